//! `baryscope rotation resample`, run as a user runs it.

use std::fs;
use std::process::Command;

use baryscope::glam::DQuat;
use baryscope::rotation::angle_between;
use serde_json::{Value, json};

/// 0° to 90° about z in one second, while moving 2 along x.
const TUM: &str = "1305031098.6659 0 0 0 0 0 0 1\n1305031099.6659 2 0 0 0 0 0.7071 0.7071\n";
const EUROC: &str = "\
#timestamp, p_RS_R_x [m], p_RS_R_y [m], p_RS_R_z [m], q_RS_w [], q_RS_x [], q_RS_y [], q_RS_z []
1403715524907143169,0,0,0,1,0,0,0
1403715525907143169,2,0,0,-0.7071,0,0,-0.7071
";
const KITTI: &str = "1 0 0 0 0 1 0 0 0 0 1 0\n0 -1 0 2 1 0 0 0 0 0 1 0\n";

struct Run {
    status: i32,
    out: String,
    said: String,
}

/// Resamples a file named `in`, beside a file named `list`.
fn run(file: &str, list: &str, flags: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in"), file).unwrap();
    fs::write(folder.path().join("list"), list).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_baryscope"));
    let output = command.current_dir(&folder).args(["rotation", "resample", "in"]).args(flags.split_whitespace());
    let output = output.output().unwrap();
    let [out, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run {
        status: output.status.code().unwrap(),
        out: fs::read_to_string(folder.path().join("out")).unwrap_or(out),
        said,
    }
}

impl Run {
    #[track_caller]
    fn rows(&self) -> Vec<Vec<f64>> {
        assert_eq!(self.status, 0, "{}", self.said);
        self.out.lines().skip(1).map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect()).collect()
    }

    fn times(&self) -> Vec<&str> {
        self.out.lines().skip(1).map(|row| row.split(',').next().unwrap()).collect()
    }

    #[track_caller]
    fn says(&self, status: i32, words: &str) -> &Self {
        assert!(self.status == status && self.said.contains(words), "no `{words}` in {}: {}", self.status, self.said);
        self
    }
}

fn rotation(row: &[f64]) -> DQuat {
    DQuat::from_xyzw(row[2], row[3], row[4], row[1])
}

#[track_caller]
fn assert_turn(row: &[f64], degrees: f64) {
    assert!(angle_between(rotation(row), DQuat::from_rotation_z(degrees.to_radians())) < 1e-9, "{row:?}");
}

#[test]
fn every_layout_is_recognised_and_can_be_written_back() {
    let ros = "stamp.sec,stamp.nanosec,frame,position.x,position.y,position.z,orientation.x,orientation.y,\
               orientation.z,orientation.w\n7,750000000,map,0,0,0,0,0,0,1\n8,750000000,map,2,0,0,0,0,.7071,.7071";
    let sheet =
        "\u{feff}Run 3\r\nQZ;Time (ms);X;Y;Z;q_x;Quat.Y;qW\r\n0;0;0;0;0;0;0;1\r\n0,7071;1000;2;0;0;0;0;0,7071\r\n";
    for (file, flags, taken, middle) in [
        (TUM, "", "TUM (w last, by its convention)", "1305031099.1659"),
        (&format!("# t x y z qx qy qz qw\n{TUM}"), "", "TUM", "1305031099.1659"),
        (&TUM.replace(' ', ","), "--format tum", "TUM", "1305031099.1659"),
        (EUROC, "", "EuRoC", "1403715525.407143169"),
        (KITTI, "", "rows count as 1 s apart", "0.5"),
        (ros, "", "not read: column `frame`", "8.25"),
        (sheet, "", "milliseconds", "0.5"),
        ("# t x y z qw qx qy qz\n0 0 0 0 1 0 0 0\n1 2 0 0 .7071 0 0 .7071", "", "CSV", "0.5"),
        ("t,yaw [deg],pitch [deg],roll [deg],x,y,z\n-1,0,0,0,0,0,0\n0,90,0,0,2,0,0", "", "degrees", "-0.5"),
        ("t,q0,q1,q2,q3,x,y,z\n0,1,0,0,0,0,0,0\n1,.7071,0,0,.7071,2,0,0", "--order wxyz", "wxyz", "0.5"),
        ("0,0,0,0,0,0,0\n1e6,2,0,0,0,0,90", "--order rpy --degrees --time-unit us", "microseconds", "0.5"),
        ("1,0,0,0,0,0,0,0\n.7071,0,0,.7071,1,2,0,0", "--columns qw,qx,qy,qz,t,x,y,z", "CSV", "0.5"),
    ] {
        let own = run(file, "", &format!("--rate 4 --same-format -o out {flags}")).out;
        let again = if file == KITTI { "--input-rate 4" } else { flags };
        let found = [run(file, "", &format!("--rate 2 {flags}")), run(&own, "", &format!("--rate 2 {again}"))];
        found[0].says(0, taken);
        for found in found {
            let rows = found.rows();
            assert!(found.out.starts_with("t,qw,qx,qy,qz,x,y,z\n"), "{file}");
            assert_eq!((rows.len(), found.times()[1], &rows[1][5..]), (3, middle, &[1.0, 0.0, 0.0][..]), "{file}");
            assert_turn(&rows[1], 45.0);
        }
    }
}

#[test]
fn own_formats_keep_their_unit_and_order() {
    let first = |file| run(file, "", "--rate 1 --same-format").out.lines().take(2).collect::<Vec<_>>().join("\n");
    assert_eq!(first(TUM), "# timestamp tx ty tz qx qy qz qw\n1305031098.6659 0 0 0 0 0 0 1");
    assert!(EUROC.replace(", ", ",").starts_with(&first(EUROC)) && first(EUROC).ends_with("169,0,0,0,1,0,0,0"));
    assert!(first(KITTI).starts_with("1 0 0 0 0 1 0 0 0 0 1 0\n"));
}

#[test]
fn component_order_is_never_guessed() {
    let commented = format!("# time [s] x y z qw qx qy qz\n{TUM}");
    for file in [
        "1 0 0 0\n",
        "0,1,0,0,0\n",
        "t,a,b,c,d\n0,1,0,0,0\n",
        "t,q0,q1,q2,q3\n0,1,0,0,0\n",
        &TUM.replace(' ', ","),
        &commented,
    ] {
        run(file, "", "--rate 1").says(2, "--order wxyz or --order xyzw");
    }
    assert_eq!(run("1 0 0 0\n", "", "--rate 1 --order xyzw").out, "t,qw,qx,qy,qz\n0,0,1,0,0\n");
}

#[test]
fn smooth_methods_respect_uneven_times() {
    let row = |t: f64| format!("{t},0,0,{},{},{},0\n", 10.0 * t, t * t, 3.0 - t);
    let file = format!("t,roll,pitch,yaw,x,y,z\n{}", [0.0, 1.0, 4.0, 5.0].map(row).concat());
    for (method, squares) in [("slerp", [0.5, 4.75]), ("squad", [0.25, 3.0625]), ("spline", [0.25, 3.0625])] {
        let rows = run(&file, "t\n0.5\n1.75\n", &format!("--at list --degrees --method {method}")).rows();
        assert_eq!(rows.len(), 2);
        for (row, square) in rows.iter().zip(squares) {
            assert_turn(row, 10.0 * row[0]);
            assert!((row[5] - square).abs() < 1e-12 && (row[6] - 3.0 + row[0]).abs() < 1e-12, "{method}: {row:?}");
        }
    }
}

#[test]
fn flips_repeats_and_gaps_are_reported_with_their_lines() {
    let file = "t,w,x,y,z\n0,1,0,0,0\n1,-1.001,0,0,0\n1,0,1,0,0\n2,-1,0,0,0\n12,-1,0,0,0\n";
    let found = run(file, "", "--rate 1 --skip-gaps");
    found.says(0, "1 sign flip undone (line 3)").says(0, "line 4 repeats 3").says(0, "10.000 s after line 5");
    assert_eq!(found.out, "t,qw,qx,qy,qz\n0,1,0,0,0\n1,1,0,0,0\n2,1,0,0,0\n12,1,0,0,0\n");
    let report: Value = serde_json::from_str(&run(file, "", "--rate 1 --json").out).unwrap();
    let counts = ["count", "normalized", "in_gaps", "repeats"].map(|key| report[key].clone());
    assert_eq!(counts, [json!(13), json!(1), json!(9), json!([[3, 4]])]);
}

#[test]
fn listed_times_keep_their_digits_and_are_not_extrapolated() {
    let list = "1403715524.907143168\n1403715524.907143170\n";
    let found = run(EUROC, list, "--at list");
    assert_eq!(found.says(0, "1 of 2 times outside").times(), ["1403715524.90714317"]);
    assert!((found.rows()[0][5] - 2e-9).abs() < 1e-20);
    assert_eq!(run(EUROC, list, "--at list --outside hold").rows()[0][1..], [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    run(EUROC, list, "--at list --outside refuse").says(2, "(line 1)");
    run(EUROC, "0.5\n", "--at list").says(2, "the file's own clock");
    run(KITTI, "t\n0,5\n", "--at list").says(2, "decimals");
    let frames = "#timestamp [ns],filename\n1403715525000000001,a.png\n";
    assert_eq!(run(EUROC, frames, "--at list").times(), ["1403715525.000000001"]);
    assert_eq!(run(TUM, "# timestamp filename\n1305031099.1 rgb/a.png\n", "--at list").times(), ["1305031099.1"]);
    assert_eq!(run(KITTI, "1.0e+00\n1.2e+00\n", "--times list --rate 10").times(), ["1", "1.1", "1.2"]);
}

#[test]
fn bad_input_is_refused_with_its_place_and_the_cure() {
    let table = |rows: &str| format!("t,qw,qx,qy,qz\n0,1,0,0,0\n{rows}");
    for (file, flags, words) in [
        (table("1,0,0,0,0"), "--rate 1", "in:3: the quaternion has length 0"),
        (table("1,2,0,0,0"), "--rate 1", "in:3: the quaternion has length 2"),
        (table("1,one,0,0,0"), "--rate 1", "in:3: column 2"),
        (table("-1,1,0,0,0"), "--rate 1", "in:3: time goes backwards"),
        (table("1,1,0,0,0"), "--rate 1e9", "past the limit"),
        (table(""), "--rate 0", "above 0"),
        (table(""), "--rate 1 --input-rate 5", "has times"),
        (KITTI.replace("-1", "1"), "--rate 1", "in:2: the matrix is not a rotation"),
        ("t,roll,pitch,yaw\n0,0,0,90".into(), "--rate 1", "--degrees"),
        ("t,qw,qx,qy,qz\n1700000000000,1,0,0,0".into(), "--rate 1", "--time-unit"),
    ] {
        run(&file, "", flags).says(2, words);
    }
    assert_eq!(run(&table("-1,1,0,0,0"), "", "--rate 1 --sort").times(), ["-1", "0"]);
}

#[test]
#[ignore = "needs ../shared"]
fn every_real_trajectory_resamples() {
    for (name, taken, flips, gaps) in [
        ("tum_fr1_xyz.txt", "TUM", 0, 1),
        ("tum_fr2_desk.txt", "TUM", 11, 10),
        ("euroc_v1_02.csv", "EuRoC", 2, 0),
        ("kitti_00.txt", "KITTI", 0, 0),
    ] {
        let file = fs::read_to_string(format!("{}/../shared/data/motion/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let rate = if taken == "KITTI" { "--rate 30 --input-rate 20" } else { "--rate 100" };
        let report: Value = serde_json::from_str(&run(&file, "", &format!("{rate} --gap 0.1 --json")).out).unwrap();
        assert_eq!(["sign_flips", "gaps"].map(|key| report[key].as_array().unwrap().len()), [flips, gaps], "{name}");
        for method in ["slerp", "squad", "bezier", "catmull-rom", "spline"] {
            let rows = run(&file, "", &format!("{rate} --method {method}")).says(0, taken).rows();
            let keys: Vec<_> = rows.iter().map(|row| rotation(row)).collect();
            assert!(keys.len() > 1000 && keys.iter().all(|key| (key.length() - 1.0).abs() < 1e-12), "{name}");
            assert!(keys.array_windows().all(|[a, b]| a.dot(*b) > 0.999), "{name} jumps under {method}");
        }
        let width = |text: &str| text.lines().last().unwrap().split([' ', ',']).count();
        assert_eq!(width(&run(&file, "", &format!("{rate} --same-format")).out), width(&file), "{name}");
    }
}
