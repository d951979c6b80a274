//! `rotation convert` and `rotation path`.

use crate::cli::{Folder, report, text};

#[track_caller]
fn assert_refused(line: &str, cause: &str) {
    let output = Folder::new().run(line);
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(2) && message.contains(cause), "{line}: {message}");
}

#[test]
fn convert_takes_negative_numbers_and_prints_plain_ones() {
    for (arguments, expected) in [
        ("--from rpy --to axis-angle --degrees -90 -0 0", "-1 0 0 90"),
        ("--from wxyz --to xyzw -.5 0.5 -5e-1 0.5", "0.5 -0.5 0.5 -0.5"),
        ("--from rotvec --to matrix --degrees [0, 0, 90]", "0 -1 0 1 0 0 0 0 1"),
        ("--from matrix --to xyzw 1 0 0 0 -1 0 0 0 -1", "1 0 0 0"),
        ("--from rotvec --to wxyz 2e-20,0,0", "1 1e-20 0 0"),
        ("--from matrix --to wxyz --project 2 0 0 0 2 0 0 0 3", "1 0 0 0"),
    ] {
        assert_eq!(text(Folder::new().run(&format!("rotation convert {arguments}"))).trim_end(), expected);
    }
}

#[test]
fn gimbal_lock_is_a_warning_beside_the_right_answer() {
    let output = Folder::new().run("rotation convert --from euler:ZYX --to euler:ZYX --degrees 50 90 20");
    assert!(String::from_utf8_lossy(&output.stderr).contains("warning: gimbal lock"));
    assert_eq!(text(output), "30 90 0\n");
}

#[test]
fn nothing_is_guessed() {
    assert_refused("rotation convert --to matrix 0 0 0 1", "--from wxyz or --from xyzw");
    assert_refused("rotation convert --from quaternion --to matrix 0 0 0 1", "wxyz or xyzw");
    assert_refused("rotation convert --from rpy --to matrix 10,5 20", "decimal");
    assert_refused("rotation convert --from matrix --to wxyz 2 0 0 0 1 0 0 0 1", "--project");
    assert_refused("rotation path --from rpy 0,0,0 1,2", "key 2");
    assert_refused("rotation path --times 1,-1", "must be finite and rise");
}

#[test]
fn path_defaults_to_the_published_case_and_writes_each_format() {
    let folder = Folder::new();
    let found = report(folder.run("rotation path -o a.csv -o a.png -o a.svg --json"));
    assert_eq!(found["methods"][2]["method"], "euler:ZXZ");
    assert!((found["methods"][2]["v"][1].as_f64().unwrap() - 0.028894).abs() < 5e-7);
    let read = |name| std::fs::read_to_string(folder.0.path().join(name)).unwrap();
    assert_eq!(read("a.csv").lines().count(), 51);
    assert!(
        roxmltree::Document::parse(&read("a.svg"))
            .unwrap()
            .descendants()
            .any(|it| it.text().is_some_and(|it| it.trim() == "nlerp"))
    );
    assert!(folder.image("a.png").pixels().contains(&[213, 94, 0, 255]));

    let table =
        text(folder.run("rotation path --from rpy --degrees 0,0,0 0,0,-90 --times -1,1 --method slerp --count 3"));
    let rows: Vec<Vec<_>> = table.lines().map(|row| row.split(',').collect()).collect();
    assert_eq!((rows[0][7], rows[2][0]), ("wz", "0"));
    assert!((rows[2][7].parse::<f64>().unwrap() + 45.0).abs() < 1e-8);
}
