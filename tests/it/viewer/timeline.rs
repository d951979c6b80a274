//! The bars below the panes: playing a scene that moves, and moving slices.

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

#[test]
fn slider_moves_the_slices_and_reset_brings_them_back() {
    let mut desktop = Desktop::open();
    std::fs::write(desktop.folder.path().join("halves.toml"), "base = 'volume'").unwrap();
    // The texture's cream core lies in its middle, and is drawn in the first pane.
    let core = |desktop: &Desktop| {
        let screen = desktop.screen();
        let pane = screen.chunks(1280).take(560).skip(150).flat_map(|row| &row[..630]);
        pane.filter(|pixel| pixel.iter().all(|&byte| byte > 200) && pixel[0] > pixel[2].saturating_add(10)).count()
    };
    desktop.wait_until("the core was shown", |desktop| desktop.count(RED) < 1000 && core(desktop) > 200);
    desktop.xdotool(&["mousemove", "70", "621", "mousedown", "1"]);
    desktop.wait_until("the slices had left the core", |desktop| core(desktop) < 20);
    desktop.xdotool(&["mouseup", "1"]);
    desktop.wait_for_rest();
    desktop.xdotool(&["key", "r"]);
    desktop.wait_until("they were back", |desktop| core(desktop) > 200);
}
