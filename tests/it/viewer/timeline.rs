//! Playing a scene that moves.

use super::{Desktop, GREEN, HALVES, RED};

#[test]
fn keys_step_and_play_a_scene_that_moves() {
    let mut desktop = Desktop::open();
    // For a second the quad is pushed aside, so that only its green part is left in view.
    let keys =
        "keys.translation = { curve = 'step', times = [0, 0.02, 1], values = [[0, 0, 0], [-1.5, 0, 0], [0, 0, 0]] }";
    std::fs::write(desktop.folder.path().join("halves.toml"), format!("time = 0.03\n{HALVES}{keys}")).unwrap();
    let is_aside = |desktop: &Desktop| desktop.count(RED) < 1000 && desktop.count(GREEN) > 5000;
    desktop.wait_until("the file's own time was shown", is_aside);
    desktop.xdotool(&["key", "comma"]);
    desktop.wait_for_share([RED, GREEN], 0.75);
    desktop.xdotool(&["key", "k"]);
    desktop.wait_until("it played", is_aside);
}
