//! The Curves tab.

use std::fmt::Write;

use baryscope::curve::Curve;

use super::*;

const POINTS: &str = include_str!("../../fixtures/version-1/points.json");

fn open_tab() -> Desktop {
    let mut desktop = Desktop::open();
    desktop.xdotool(&["key", "F4"]);
    desktop.wait_until("a point was selected", |desktop| desktop.count(RED) == 0 && desktop.mark().is_some());
    desktop
}

/// Opens the field for a path and fills it in.
fn ask(desktop: &mut Desktop, keys: &str, path: &str) {
    for step in [["key", keys], ["type", path], ["key", "Return"]] {
        desktop.xdotool(&step);
        desktop.wait_for_rest();
    }
}

fn save(desktop: &mut Desktop, name: &str) -> String {
    ask(desktop, "ctrl+shift+s", name);
    let path = desktop.folder.path().join(name);
    desktop.wait_until("the file was written", |_| path.exists());
    fs::read_to_string(path).unwrap()
}

#[test]
fn version_1_points_survive_undone_edits_and_a_bad_file() {
    let mut desktop = open_tab();
    fs::write(desktop.folder.path().join("a.json"), POINTS).unwrap();
    fs::write(desktop.folder.path().join("b.json"), POINTS.replace("4.0}", "-4.0}")).unwrap();
    ask(&mut desktop, "ctrl+shift+o", "a.json");
    let is_at = |desktop: &Desktop, (x, y): (usize, usize)| {
        desktop.mark().is_some_and(|now| now.0.abs_diff(x) <= 1 && now.1.abs_diff(y) <= 1)
    };
    let start = desktop.mark().unwrap();
    let end = (start.0 + 90, start.1 + 120);
    let [x, y, right, down] = [start.0, start.1, end.0, end.1].map(|number| number.to_string());
    desktop.xdotool(&["mousemove", &x, &y, "mousedown", "1", "mousemove", &right, &down, "mouseup", "1"]);
    // The server draws the pointer into the screen, where it would hide the mark.
    desktop.xdotool(&["mousemove", "900", "20"]);
    desktop.wait_until("the point had followed", |desktop| is_at(desktop, end));
    for (keys, place) in [("ctrl+z", start), ("ctrl+y", end), ("ctrl+z", start)] {
        desktop.xdotool(&["key", keys]);
        desktop.wait_until(&format!("{keys} had moved the point"), |desktop| is_at(desktop, place));
    }
    desktop.xdotool(&["mousemove", &right, &down, "click", "3", "mousemove", "900", "20"]);
    desktop.wait_until("a point was added", |desktop| is_at(desktop, end));
    desktop.xdotool(&["key", "Delete"]);
    desktop.wait_until("it was deleted", |desktop| !is_at(desktop, end));

    assert!(!desktop.notice_is_an_error());
    ask(&mut desktop, "ctrl+shift+o", "b.json");
    desktop.wait_until("the negative weight was refused", Desktop::notice_is_an_error);
    assert_eq!(save(&mut desktop, "c.json"), POINTS);
}

#[test]
fn quitting_shows_unsaved_curves_and_waits_for_an_answer() {
    let mut desktop = open_tab();
    desktop.xdotool(&["key", "Delete", "F1"]);
    desktop.wait_until("the pictures were back", |desktop| desktop.count(RED) > 0);
    desktop.xdotool(&["keydown", "ctrl+q"]);
    desktop.wait_until("the curves were shown", |desktop| desktop.count(RED) == 0);
    // The server repeats a key that is held.
    desktop.xdotool(&["sleep", "2", "keyup", "ctrl+q"]);
    desktop.wait_for_rest();
    assert_eq!(desktop.viewer.0.try_wait().unwrap(), None);

    desktop.xdotool(&["key", "ctrl+d"]);
    desktop.wait_for_exit();
}

#[test]
fn column_of_cubes_is_fitted_by_two_keys_that_the_channel_editor_saves() {
    let mut desktop = open_tab();
    let mut table = "t,level,cube\n".to_owned();
    (0..=100).for_each(|time: i32| writeln!(table, "{time},{},{}", time % 2, time.pow(3)).unwrap());
    fs::write(desktop.folder.path().join("a.csv"), table).unwrap();
    ask(&mut desktop, "ctrl+shift+o", "a.csv");
    desktop.wait_until("the samples were shown", |desktop| desktop.mark().is_none());
    desktop.xdotool(&["key", "Down", "e"]);
    desktop.wait_until("the keys were in the editor", |desktop| desktop.mark().is_some());
    save(&mut desktop, "b.json");

    let clip = formats::read_clip(desktop.folder.path().join("b.json")).unwrap();
    let [(name, channel)] = clip.channels() else { panic!("{clip:?}") };
    assert_eq!((name.as_str(), channel.keys().len()), ("cube", 2));
    // One cubic piece fits it exactly, whatever the tolerance.
    assert!((0..=100).all(|time: i32| (channel.at(time.into()) - f64::from(time.pow(3))).abs() <= 0.01));
}
