//! Tables, trajectories and motion as people save them give the results of clean ones.

use encoding_rs::WINDOWS_1252;

use crate::cli::{Folder, text};

const FIELD: &str = "x,y,height\n0,0,1.5\n4,0,-2.25\n0,4,3\n4,4.5,0.125\n";
const CURVE: &str = "t,a,b\n0,1.5,2\n0.5,-2.25,3\n2,4,0.125\n";
const POSES: &str = "t,qw,qx,qy,qz\n-1,1,0,0,0\n0.5,0.6,0.8,0,0\n2,0,0.6,0.8,0\n";
const TUM: &str = "# timestamp tx ty tz qx qy qz qw\n0.5 1.5 2 3 0 0 0 1\n1.5 2.5 2 3 0.6 0 0 0.8\n";
const BVH: &str = "HIERARCHY\nROOT 1\n{\nOFFSET 0 0.5 0\nCHANNELS 2 Xposition Zrotation\n}\n\
    MOTION\nFrames: 2\nFrame Time: 0.5\n1.5 -20.25\n2 30\n";

/// Each differs from `clean`, whose cells are set off by `separator`, in a way that its name gives.
fn variants(clean: &str, separator: char) -> Vec<(&'static str, Vec<u8>)> {
    let titled = format!("Relevé du 3 août, à 25°C\n\n{clean}");
    let marked = format!("\u{feff}{clean}");
    let wider = if separator == ',' { ";" } else { " " };
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16, big end first and unmarked", clean.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("title", titled.clone().into()),
        ("code page", WINDOWS_1252.encode(&titled).0.into()),
        ("CRLF", clean.replace('\n', "\r\n").into()),
        ("CR", clean.replace('\n', "\r").into()),
        ("no last line end", clean.trim_end().into()),
        ("capitals", clean.to_uppercase().into()),
        ("small letters", clean.to_lowercase().into()),
        ("blank rows", format!("\n{}", clean.replace('\n', "\n\n")).into()),
        ("typeset minus", clean.replace('-', "−").into()),
        ("tabs", clean.replace(separator, "\t").into()),
        ("semicolons", clean.replace(separator, wider).into()),
        ("decimal commas", clean.replace(separator, wider).replace('.', ",").into()),
    ]
}

#[test]
fn every_variant_gives_the_clean_result() {
    for (command, extension, clean, separator) in [
        ("field FILE --method linear --grid 3x3", "csv", FIELD, ','),
        ("curve sample FILE --count 5", "csv", CURVE, ','),
        ("rotation resample FILE --rate 4", "csv", POSES, ','),
        ("rotation resample FILE --rate 4", "txt", TUM, ' '),
        ("curve sample FILE --count 5", "bvh", BVH, ' '),
    ] {
        let folder = Folder::new();
        let result = |name: String, bytes: &[u8]| {
            std::fs::write(folder.0.path().join(&name), bytes).unwrap();
            text(folder.run(&command.replace("FILE", &name))).to_lowercase()
        };
        let wanted = result(format!("a.{extension}"), clean.as_bytes());
        assert!(wanted.lines().count() > 5, "{wanted}");
        for (name, bytes) in variants(clean, separator) {
            assert_eq!(result(format!("b.{}", extension.to_uppercase()), &bytes), wanted, "{command}: {name}");
        }
    }
}

#[test]
fn remarks_and_a_row_of_units_change_no_number() {
    let folder = Folder::new();
    let rows = |command: &str, table: &str| {
        std::fs::write(folder.0.path().join("a.csv"), table).unwrap();
        text(folder.run(command)).lines().skip(1).map(str::to_owned).collect::<Vec<_>>()
    };
    let [field, curve, poses] =
        ["field a.csv --method linear --grid 3x3", "curve sample a.csv --count 5", "rotation resample a.csv --rate 4"];
    let with_remarks = |clean: &str| clean.lines().map(|row| format!("note,{row}\n")).collect::<String>();
    for (command, clean, other) in [
        (field, FIELD, &*with_remarks(FIELD)),
        (curve, CURVE, &with_remarks(CURVE)),
        (poses, POSES, &with_remarks(POSES)),
        ("curve sample a.csv --count 5 --channels a", CURVE, "t (s),A (m)\n0,1.5\n0.5,-2.25\n2,4\n"),
        (curve, CURVE, "a,t,b\n[m],[s],[-]\n1.5,0,2\n-2.25,0.5,3\n4,2,0.125\n"),
        (
            poses,
            "t,roll_deg,pitch_deg,yaw_deg\n0,0,0,0\n1,3,2,1\n",
            "t,roll,pitch,yaw\nms,deg,deg,deg\n0,0,0,0\n1000,3,2,1\n",
        ),
    ] {
        assert_eq!(rows(command, other), rows(command, clean), "{other}");
    }

    let spaced = "t roll pitch yaw\nms deg deg deg\n0 0 0 0\n1000 90 0 0\n";
    let before = rows(poses, spaced);
    let written = text(folder.run("rotation resample a.csv --rate 1 --same-format"));
    let numbers =
        |rows: Vec<String>| -> Vec<f64> { rows.join(",").split(',').map(|cell| cell.parse().unwrap()).collect() };
    let (before, after) = (numbers(before), numbers(rows(poses, &written)));
    assert_eq!(after.len(), before.len(), "{written}");
    assert!(before.iter().zip(after).all(|(before, after)| (before - after).abs() < 1e-9), "{written}");
}

#[test]
fn column_names_keep_their_letters_in_each_code_page() {
    use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251};

    for (encoding, names) in [
        (WINDOWS_1252, "Höhe,Größe"),
        (WINDOWS_1252, "T (°C),µm"),
        (WINDOWS_1250, "wysokość,prędkość"),
        (WINDOWS_1251, "высота,скорость"),
        (SHIFT_JIS, "高さの表,速さ"),
        (GBK, "高度测量,运动速度"),
    ] {
        let folder = Folder::new();
        std::fs::write(folder.0.path().join("a.csv"), encoding.encode(&CURVE.replace("a,b", names)).0).unwrap();
        assert_eq!(text(folder.run("curve sample a.csv --count 2")).lines().next().unwrap(), format!("t,{names}"));
    }
}
