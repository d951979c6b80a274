use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, PI};

use glam::{DQuat, DVec3, dvec3};

use super::keys::Cell;
use super::*;
use crate::rotation::{Form, angle_between};
use crate::viewer::tab_files::wait;

fn new_tab() -> RotationsTab {
    RotationsTab::new(&egui::Context::default())
}

/// Types a form's numbers for the selected key, and returns what is said of them.
fn enter(tab: &mut RotationsTab, form: Form, texts: &str) -> Option<Remark> {
    tab.work.keys.current_mut().enter(form, texts.split(' ').map(Cell::typed).collect(), tab.unit);
    tab.work.keys.current().remark(form, tab.unit)
}

fn assert_shows(tab: &RotationsTab, form: Form, expected: &[f64]) {
    let numbers = tab.work.keys.current().numbers(form, tab.unit).unwrap();
    assert!(numbers.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-4), "{form}: {numbers:?}");
}

#[test]
fn tab_opens_on_the_published_case() {
    let tab = new_tab();
    assert_shows(&tab, Form::Wxyz, &[0.2706, 0.6533, 0.6533, -0.2706]);
    let even = |track: Track| {
        let speeds = speed::sampled(&track, tab.samples);
        (track.method.to_string(), speeds.iter().all(|point| (point[1] - speeds[0][1]).abs() < 1e-9))
    };
    let found: Vec<_> = tab.tracks().map(|track| even(track.unwrap())).collect();
    let expected = [("slerp", true), ("nlerp", false), ("euler:ZXZ", true), ("rpy", false)];
    assert_eq!(found, expected.map(|(name, even)| (name.to_owned(), even)));
}

#[test]
fn every_example_has_a_path_for_each_method_that_it_names() {
    for (index, example) in EXAMPLES.iter().enumerate() {
        let mut tab = new_tab();
        tab.open_example(index);
        assert_eq!(tab.tracks().flatten().count(), example.methods.len());
    }
}

#[test]
fn typing_one_form_updates_the_others_in_either_unit() {
    let mut tab = new_tab();
    assert_eq!(enter(&mut tab, Form::AxisAngle, "0 0 2 90"), None);
    assert_shows(&tab, Form::AxisAngle, &[0.0, 0.0, 2.0, 90.0]);
    assert_shows(&tab, Form::Wxyz, &[FRAC_1_SQRT_2, 0.0, 0.0, FRAC_1_SQRT_2]);
    tab.press(Key::U);
    assert_shows(&tab, Form::AxisAngle, &[0.0, 0.0, 1.0, FRAC_PI_2]);
    assert_eq!(enter(&mut tab, Form::RollPitchYaw, "−3pi/4 0 0"), None);
    assert_shows(&tab, Form::RotationVector, &[-0.75 * PI, 0.0, 0.0]);
}

#[test]
fn bad_entry_is_explained_and_kept_and_leaves_the_key() {
    let mut tab = new_tab();
    let before = tab.work.keys.current().rotation();
    for (form, texts, cause) in [
        (Form::RollPitchYaw, "0 ten 0", "pitch is `ten`"),
        (Form::RotationVector, "1/0 0 0", "x is `1/0`"),
        (Form::Wxyz, "0 0 0 0", "zero"),
        (Form::Matrix, "0 -2 0 2 0 0 0 0 2", "determinant is 8"),
    ] {
        let remark = enter(&mut tab, form, texts);
        assert!(matches!(&remark, Some(Remark::Refusal(why)) if why.contains(cause)), "{remark:?}");
        assert_eq!(tab.work.keys.current().rotation(), before);
    }
    assert_shows(&tab, Form::Matrix, &[0.0, -2.0, 0.0]);
    let nearest = tab.work.keys.current().projection(Form::Matrix, tab.unit).unwrap();
    assert!(angle_between(nearest, DQuat::from_rotation_z(FRAC_PI_2)) < 1e-9);
}

#[test]
fn gimbal_lock_warns_and_keeps_the_typed_angles() {
    let mut tab = new_tab();
    assert!(matches!(enter(&mut tab, Form::RollPitchYaw, "20 90 50"), Some(Remark::Warning(_))));
    assert_shows(&tab, Form::RollPitchYaw, &[20.0, 90.0, 50.0]);
    assert_shows(&tab, "euler:ZYX".parse().unwrap(), &[30.0, 90.0, 0.0]);
}

#[test]
fn times_out_of_order_wait_until_all_are_good() {
    let mut keys = EXAMPLES[0].keys();
    keys.all[0].time_cell = Cell::typed("2");
    keys.retime();
    assert_eq!((keys.span(), keys.typed_times().unwrap_err().0), ([0.0, 1.0], 1));
    keys.all[1].time_cell = Cell::typed("5");
    keys.retime();
    assert_eq!(keys.span(), [2.0, 5.0]);
}

#[test]
fn keys_are_added_between_and_two_always_stay() {
    let mut tab = new_tab();
    for key in [Key::A, Key::K, Key::A] {
        tab.press(key);
    }
    assert_eq!(tab.work.keys.typed_times().unwrap(), [0.0, 0.5, 1.0, 2.0]);
    for _ in 0..4 {
        tab.press(Key::Delete);
    }
    assert_eq!(tab.work.keys.typed_times().unwrap(), [0.0, 2.0]);
}

#[test]
fn inner_ring_of_every_gimbal_turns_with_the_body() {
    let angles = dvec3(0.4, 1.1, -2.0);
    for sequence in EulerSequence::all() {
        let ([outer, middle, inner], rotation) = (gimbal::rings(sequence, angles), sequence.to_rotation(angles));
        assert!(outer.across.abs_diff_eq(middle.pin, 1e-12) && middle.across.abs_diff_eq(inner.pin, 1e-12));
        assert!(inner.across.abs_diff_eq(rotation * sequence.axes()[1], 1e-12), "{sequence}");
        assert!(DVec3::AXES.iter().any(|axis| axis.abs_diff_eq(outer.pin, 1e-12)));
    }
}

fn open(text: &str) -> (RotationsTab, crate::Result<Vec<String>>) {
    let (folder, mut tab) = (tempfile::tempdir().unwrap(), new_tab());
    std::fs::write(folder.path().join("poses.txt"), text).unwrap();
    tab.open(folder.path().join("poses.txt"));
    let outcome = wait(|| tab.next_news());
    (tab, outcome)
}

fn saved(tab: &mut RotationsTab) -> String {
    let folder = tempfile::tempdir().unwrap();
    tab.save(folder.path().join("saved.txt"));
    wait(|| tab.next_news()).unwrap();
    std::fs::read_to_string(folder.path().join("saved.txt")).unwrap()
}

#[test]
fn saved_recording_differs_only_in_the_pose_that_was_turned() {
    let rows: String = (0..3000).map(|row| format!("{}.6659 1.50 2 3 0.0 0 0.60 0.80\n", 1305031098 + row)).collect();
    let text = format!("# ground truth\n{rows}# the end\n");
    let (mut tab, warnings) = open(&text);
    assert!(warnings.unwrap().is_empty() && !tab.has_unsaved_work());
    assert_eq!(tab.work.keys.span().map(|seconds| (seconds * 1e9).round()), [0.0, 2999e9]);
    tab.work.show_poses(0, 30);

    for key in [Key::PageDown, Key::K, Key::Delete, Key::A] {
        tab.press(key);
    }
    enter(&mut tab, Form::Wxyz, "0 1 0 0");
    // Neither other poses nor an example may take the change away.
    for key in [Key::PageUp, Key::Num2, Key::Num3, Key::F] {
        tab.press(key);
        assert!(tab.has_unsaved_work());
    }
    tab.press(Key::R);
    tab.turn_to_unsaved_work();
    assert_eq!(
        saved(&mut tab),
        text.replace("1305031458.6659 1.50 2 3 0.0 0 0.60 0.80", "1305031458.6659 1.50 2 3 1 0 0 0")
    );
    assert!(!tab.has_unsaved_work());
}

#[test]
fn keys_reach_the_last_pose_of_a_kitti_file_at_any_spacing() {
    let (mut tab, warnings) = open(&"1 0 0 5 0 1 0 6 0 0 1 7\n".repeat(100));
    assert!(warnings.unwrap().is_empty());
    for (stride, span) in [(1, [88.0, 99.0]), (5, [44.0, 99.0]), (1000, [0.0, 99.0])] {
        tab.work.show_poses(usize::MAX, stride);
        assert_eq!(tab.work.keys.span(), span);
    }
}

#[test]
fn saved_keys_open_as_keys_that_can_be_added_to() {
    let mut first = new_tab();
    first.press(Key::A);
    assert!(first.has_unsaved_work());
    let (mut tab, _) = open(&saved(&mut first));
    assert!(angle_between(tab.work.keys.all[1].rotation(), first.work.keys.all[1].rotation()) < 1e-12);
    tab.press(Key::A);
    assert_eq!(tab.work.keys.typed_times().unwrap(), [0.0, 0.5, 1.0, 2.0]);
}

#[test]
fn what_is_assumed_of_a_file_is_said_and_a_bad_one_changes_nothing() {
    let (tab, warnings) = open("t,roll,pitch,yaw\n1,0,0,10\n0,0,0,90\n1,0,0,20\n");
    let warnings = warnings.unwrap().join("\n");
    assert!(
        ["as degrees", "not in order", "line 4 repeats line 2"].iter().all(|it| warnings.contains(it)),
        "{warnings}"
    );
    assert_shows(&tab, Form::RollPitchYaw, &[0.0, 0.0, 90.0]);
    for (text, cause) in [("0 0 0 0 0 0 0 1\n", "one pose"), ("0 0 0 0 1\n1 0 0 0 1\n", "rotation resample")] {
        let (tab, outcome) = open(text);
        assert!(outcome.unwrap_err().to_string().contains(cause) && tab.file().is_none());
    }
}
