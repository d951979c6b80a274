//! The Rotations tab.

use super::*;

fn editor_shows_an_error(desktop: &Desktop) -> bool {
    desktop.shows_an_error(970..1280, 0..720)
}

#[test]
fn key_follows_a_drag_and_a_bad_entry_is_marked_until_it_is_mended() {
    /// The first number of the quaternion.
    const W: [&str; 2] = ["1010", "205"];
    let mut desktop = Desktop::open();
    desktop.xdotool(&["key", "F3"]);
    desktop.wait_until("the sphere had a key", |desktop| desktop.count(RED) == 0 && desktop.mark().is_some());
    desktop.wait_for_rest();
    let is_at = |desktop: &Desktop, (x, y): (usize, usize)| {
        desktop.mark().is_some_and(|now| now.0.abs_diff(x) <= 2 && now.1.abs_diff(y) <= 2)
    };
    let start = desktop.mark().unwrap();
    let end = (start.0 - 60, start.1 - 150);
    let [x, y, left, up] = [start.0, start.1, end.0, end.1].map(|number| number.to_string());
    desktop.xdotool(&["mousemove", &x, &y, "mousedown", "1"]);
    desktop.wait_for_rest();
    desktop.xdotool(&["mousemove", &left, &up]);
    desktop.wait_for_rest();
    desktop.xdotool(&["mouseup", "1", "mousemove", W[0], W[1]]);
    desktop.wait_until("the key had followed", |desktop| is_at(desktop, end));

    assert!(!editor_shows_an_error(&desktop));
    desktop.xdotool(&["click", "1"]);
    desktop.wait_for_rest();
    // Had the digit reached the tab as a key, it would have opened another example.
    desktop.xdotool(&["type", "5o"]);
    desktop.wait_until("the entry was refused", editor_shows_an_error);
    desktop.xdotool(&["key", "BackSpace"]);
    desktop.wait_until("the entry was taken", |desktop| !editor_shows_an_error(desktop) && !is_at(desktop, end));
    desktop.xdotool(&["key", "Return"]);
    desktop.wait_for_rest();
    desktop.xdotool(&["key", "r"]);
    desktop.wait_until("the key was back", |desktop| is_at(desktop, start));
}

#[test]
fn play_button_sets_the_bodies_moving() {
    let mut desktop = Desktop::open();
    desktop.xdotool(&["key", "F3"]);
    desktop.wait_until("the sphere had a key", |desktop| desktop.count(RED) == 0 && desktop.mark().is_some());
    desktop.wait_for_rest();
    let sphere = |desktop: &Desktop| desktop.screen()[1280 * 80..1280 * 470].to_vec();
    let still = sphere(&desktop);
    desktop.xdotool(&["mousemove", "280", "502", "click", "1"]);
    desktop.wait_until("they had moved", |desktop| sphere(desktop) != still);
}
