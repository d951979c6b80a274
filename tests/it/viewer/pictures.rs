//! The keys and the pointer in the Pictures tab.

use super::*;

#[test]
fn space_switches_the_picture_to_affine_and_back() {
    let mut desktop = Desktop::open();
    desktop.xdotool(&["key", "space"]);
    desktop.wait_for_share([RED, GREEN], 0.5);
    // Tab gives a button the focus, and a focused button would take the space bar for a click.
    desktop.xdotool(&["key", "Tab", "space"]);
    desktop.wait_for_share([RED, GREEN], 0.75);

    // Affine beside correct shows one of each.
    desktop.xdotool(&["key", "2"]);
    desktop.wait_for_share([RED, GREEN], 0.625);
}

#[test]
fn dragged_corner_reshapes_the_quad_and_reset_restores_it() {
    let mut desktop = Desktop::open();
    // The first red pixel lies just beside the mark on the top left corner.
    let first = desktop.screen().iter().position(|&pixel| pixel == RED).unwrap();
    let (x, y, before) = (first % 1280 - 4, first / 1280 + 2, desktop.count(RED));
    let [x, y, lower] = [x, y, y + 200].map(|number| number.to_string());
    desktop.xdotool(&["mousemove", &x, &y, "mousedown", "1", "mousemove", &x, &lower]);
    desktop.wait_until("the quad lost a corner", |desktop| desktop.count(RED) < before * 3 / 4);
    desktop.xdotool(&["mouseup", "1", "key", "r"]);
    desktop.wait_until("the quad was whole again", |desktop| desktop.count(RED) >= before * 99 / 100);
}

#[test]
fn click_pins_a_pixel_and_its_numbers_stay_when_the_pointer_leaves() {
    let mut desktop = Desktop::open();
    let first = desktop.screen().iter().position(|&pixel| pixel == RED).unwrap();
    let (x, y) = (first % 1280 + 60, first / 1280 + 60);
    // The inspector's swatches are the only red or green at the right of the window.
    let shows = |desktop: &Desktop, color| desktop.screen().chunks(1280).any(|row| row[935..].contains(&color));
    let point = |desktop: &Desktop, x: usize| desktop.xdotool(&["mousemove", &x.to_string(), &y.to_string()]);
    let green = desktop.screen()[y * 1280..].iter().position(|&pixel| pixel == GREEN).unwrap() + 10;
    point(&desktop, green);
    desktop.wait_until("the green pixel was inspected", |desktop| shows(desktop, GREEN));

    point(&desktop, x);
    desktop.xdotool(&["click", "1"]);
    point(&desktop, green);
    desktop.wait_until("the red pixel was pinned", |desktop| {
        desktop.screen()[y * 1280..][x - 12..x + 12].contains(&PIN) && shows(desktop, RED) && !shows(desktop, GREEN)
    });
    desktop.xdotool(&["key", "u"]);
    desktop.wait_until("the pin went", |desktop| desktop.count(PIN) == 0 && shows(desktop, GREEN));
}

#[test]
fn key_jumps_from_one_unexplained_pixel_to_the_next_and_round() {
    let mut desktop = Desktop::open_with(&["--image", "mine.png"]);
    for around in [[RED, GREEN], [GREEN, RED], [RED, GREEN]] {
        desktop.xdotool(&["key", "n"]);
        desktop.wait_for_share(around, 1.0);
        // Zoomed to 16, less the grid's lines.
        desktop
            .wait_until("the blue pixel was large", |desktop| desktop.count(BLUE) >= 14 * 14 && desktop.count(PIN) > 0);
    }
}
