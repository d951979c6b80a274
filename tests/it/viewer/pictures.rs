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
fn dragged_corner_reshapes_the_quad_and_reset_and_undo_restore_it() {
    let mut desktop = Desktop::open();
    // The first red pixel lies just beside the mark on the top left corner.
    let first = desktop.screen().iter().position(|&pixel| pixel == RED).unwrap();
    let (x, y, before) = (first % 1280 - 4, first / 1280 + 2, desktop.count(RED));
    let [x, y, lower] = [x, y, y + 200].map(|number| number.to_string());
    desktop.xdotool(&["mousemove", &x, &y, "mousedown", "1", "mousemove", &x, &lower]);
    desktop.wait_until("the quad lost a corner", |desktop| desktop.count(RED) < before * 3 / 4);
    desktop.xdotool(&["mouseup", "1"]);
    desktop.wait_for_rest();
    desktop.xdotool(&["key", "r"]);
    let is_whole = |desktop: &Desktop| desktop.count(RED) >= before * 99 / 100;
    desktop.wait_until("the quad was whole again", is_whole);
    desktop.xdotool(&["key", "ctrl+z"]);
    desktop.wait_until("the reset was undone", |desktop| desktop.count(RED) < before * 3 / 4);
    desktop.xdotool(&["key", "ctrl+z"]);
    desktop.wait_until("the drag was undone in one step", is_whole);
    desktop.xdotool(&["key", "ctrl+shift+z"]);
    desktop.wait_until("it was done again", |desktop| desktop.count(RED) < before * 3 / 4);
}

#[test]
fn click_pins_a_pixel_and_its_numbers_stay_when_the_pointer_leaves() {
    let mut desktop = Desktop::open();
    desktop.xdotool(&["key", "p"]);
    desktop.wait_until("the inspector opened", |desktop| {
        !desktop.screen().chunks(1280).any(|row| row[935..].contains(&GREEN))
    });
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

#[test]
fn pictures_fill_most_of_the_window_unless_the_file_gives_a_size() {
    let mut desktop = Desktop::open();
    let scene = "background = [0, 0, 1]\n[camera]\neye = [0, 0, 3]\n";
    fs::write(desktop.folder.path().join("halves.toml"), scene).unwrap();
    desktop.wait_until("pictures filled 65% of the window", |desktop| desktop.count(BLUE) > 1280 * 720 * 65 / 100);
    fs::write(desktop.folder.path().join("halves.toml"), format!("size = [100, 400]\n{scene}")).unwrap();
    desktop.wait_until("they had the file's shape", |desktop| (115_000..135_000).contains(&desktop.count(BLUE)));
}

#[test]
fn a_long_mesh_name_moves_nothing() {
    let mut desktop = Desktop::open();
    // The first and the last column of the pictures, in a row that crosses them.
    let span = |desktop: &Desktop| {
        let screen = desktop.screen();
        let row = &screen[330 * 1280..][..935];
        (row.iter().position(|&pixel| pixel == RED), row.iter().rposition(|&pixel| pixel == GREEN))
    };
    let inspects =
        |color| move |desktop: &Desktop| desktop.screen().chunks(1280).any(|row| row[935..].contains(&color));
    desktop.xdotool(&["key", "p", "e"]);
    desktop.wait_until("both panels were open", |desktop| !inspects(GREEN)(desktop) && span(desktop).0 > Some(200));
    desktop.wait_for_rest();
    let before = span(&desktop);

    let name = "a name that goes on ".repeat(30);
    write_texture(&desktop.folder, [GREY, GREEN]);
    fs::write(desktop.folder.path().join("halves.toml"), format!("caption = '{name}'\n{HALVES}name = '{name}'"))
        .unwrap();
    desktop.wait_for_share([GREY, GREEN], 0.75);
    write_texture(&desktop.folder, [RED, GREEN]);
    desktop.xdotool(&["mousemove", "300", "300"]);
    desktop.wait_until("a pixel of the mesh was inspected", inspects(RED));
    desktop.wait_for_rest();
    assert_eq!(span(&desktop), before);
}

#[test]
fn the_wheel_dollies_and_home_frames_the_model() {
    let mut desktop = Desktop::open();
    let scene =
        "[[mesh]]\npositions = [[0, 0], [1, 0], [0, 1]]\nfaces = [[0, 1, 2]]\ncolor = [0, 0, 1]\nshading = 'unlit'";
    fs::write(desktop.folder.path().join("halves.toml"), scene).unwrap();
    desktop.wait_until("the triangle was shown", |desktop| desktop.count(BLUE) > 100_000);
    desktop.xdotool(&["mousemove", "300", "300", "click", "--repeat", "10", "--delay", "5", "5"]);
    desktop.wait_until("it was far away", |desktop| (100..20_000).contains(&desktop.count(BLUE)));
    desktop.xdotool(&["key", "Home"]);
    desktop.wait_until("it was framed", |desktop| desktop.count(BLUE) > 60_000);
}
