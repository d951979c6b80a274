//! The Weights tab.

use super::*;

#[test]
fn dragged_probe_moves_in_both_weights_panes_and_keys_stay_in_their_tab() {
    const INTERPOLATED: [u8; 3] = [112, 184, 255];
    const EXTRAPOLATED: [u8; 3] = [245, 196, 96];
    let probes = |desktop: &Desktop| [240..760, 760..1280].map(|columns| desktop.mark_in(columns));
    let mut desktop = Desktop::open();
    desktop.xdotool(&["key", "F2"]);
    desktop.wait_until("both panes had a probe", |desktop| {
        probes(desktop).iter().all(Option::is_some) && desktop.count(RED) == 0 && desktop.count(INTERPOLATED) > 2000
    });
    assert_eq!(desktop.count(EXTRAPOLATED), 0);

    let before = probes(&desktop).map(Option::unwrap);
    let (x, y) = before[0];
    let [x, y, right, up] = [x, y, x + 150, y - 100].map(|number| number.to_string());
    desktop.xdotool(&["mousemove", &x, &y, "mousedown", "1", "mousemove", &right, &up, "mouseup", "1"]);
    // The server draws the pointer into the screen, where it would hide the dot.
    desktop.xdotool(&["mousemove", "100", "600"]);
    desktop.wait_until("both probes had left the triangle", |desktop| {
        let moved = probes(desktop)
            .into_iter()
            .zip(before)
            .all(|(now, (x, y))| now.is_some_and(|now| now.0.abs_diff(x + 150) <= 1 && now.1.abs_diff(y - 100) <= 1));
        moved && desktop.count(EXTRAPOLATED) > 2000
    });
    desktop.wait_for_rest();

    // Had the first space or the 2 reached the pictures, they would not end as two affine ones.
    desktop.xdotool(&["key", "space", "2", "F1", "space"]);
    desktop.wait_for_rest();
    desktop.wait_for_share([RED, GREEN], 0.5);
}
