//! Opening, watching and saving files.

use super::*;

#[test]
fn changed_files_are_shown_and_a_bad_one_leaves_the_last_good_scene() {
    let mut desktop = Desktop::open();
    write_texture(&desktop.folder, [GREY, RED]);
    desktop.wait_for_share([GREY, RED], 0.75);

    let scene = desktop.folder.path().join("halves.toml");
    assert!(!desktop.notice_is_an_error());
    fs::write(&scene, HALVES.replace("faces", "facse")).unwrap();
    desktop.wait_until("the error was shown", Desktop::notice_is_an_error);
    desktop.wait_for_share([GREY, RED], 0.75);

    fs::write(&scene, format!("interpolation = \"affine\"\n{HALVES}")).unwrap();
    desktop.wait_for_share([GREY, RED], 0.5);
    desktop.wait_until("the error went", |desktop| !desktop.notice_is_an_error());
}

#[test]
fn users_image_is_opened_by_dialog_judged_and_read_again() {
    const UNEXPLAINED: [u8; 3] = [255; 3];
    let mut desktop = Desktop::open();
    write_own_picture(&desktop.folder, 100);
    desktop.answer("ctrl+shift+i", "mine.png");
    desktop.wait_for_share([RED, GREEN], 0.625);
    desktop.wait_until("a quarter of the picture was unexplained", |desktop| desktop.count(UNEXPLAINED) > 10_000);

    write_own_picture(&desktop.folder, 150);
    desktop.wait_for_share([RED, GREEN], 0.75);
    desktop.wait_until("the band was gone", |desktop| desktop.count(UNEXPLAINED) < 2_000);
}

#[test]
fn scene_is_saved_with_the_chosen_settings() {
    let mut desktop = Desktop::open();
    desktop.xdotool(&["key", "space"]);
    desktop.wait_for_share([RED, GREEN], 0.5);
    desktop.answer("ctrl+shift+s", "my copy.toml");
    let saved = formats::open_scene(desktop.folder.path().join("my copy.toml")).unwrap().scene;
    assert_eq!(saved.interpolation, baryscope::scene::Interpolation::Affine);
}

#[test]
fn quitting_with_a_dragged_corner_asks_and_saving_keeps_the_comments() {
    let mut desktop = Desktop::open();
    let scene = desktop.folder.path().join("halves.toml");
    let own = HALVES.replace("[[mesh]]", "# The quad.\n[[mesh]]").replace("[[0, 1],", "[[0.0, 1.0],");
    fs::write(&scene, &own).unwrap();
    write_texture(&desktop.folder, [RED, GREY]);
    desktop.wait_for_share([RED, GREY], 0.75);
    desktop.wait_for_rest();
    let first = desktop.screen().iter().position(|&pixel| pixel == RED).unwrap();
    let (x, y, before) = (first % 1280 - 4, first / 1280 + 2, desktop.count(RED));
    let [x, y, lower] = [x, y, y + 300].map(|number| number.to_string());
    desktop.xdotool(&["mousemove", &x, &y, "mousedown", "1", "mousemove", &x, &lower]);
    desktop.wait_until("the quad lost a corner", |desktop| desktop.count(RED) < before * 9 / 10);
    desktop.xdotool(&["mouseup", "1", "key", "ctrl+q"]);
    desktop.wait_until("it asked", Desktop::asks_about_edits);
    desktop.xdotool(&["key", "ctrl+s"]);
    desktop.wait_for_exit();

    let saved = fs::read_to_string(scene).unwrap();
    let lost: Vec<_> = own.lines().filter(|line| !saved.contains(line)).collect();
    assert!(matches!(lost[..], [line] if line.starts_with("positions")), "{saved}");
}
