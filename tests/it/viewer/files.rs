//! Opening, watching and saving files.

use super::*;

#[test]
fn changed_files_are_shown_and_a_bad_one_leaves_the_last_good_scene() {
    const ERROR_TEXT: [u8; 3] = [255, 138, 128];
    let mut desktop = Desktop::open();
    write_texture(&desktop.folder, [GREY, RED]);
    desktop.wait_for_share([GREY, RED], 0.75);

    let scene = desktop.folder.path().join("halves.toml");
    let reddish = |desktop: &Desktop| {
        let near = |pixel: &[u8; 3]| pixel.iter().zip(ERROR_TEXT).all(|(a, b)| a.abs_diff(b) < 40);
        desktop.screen()[..1280 * 80].iter().any(near)
    };
    assert!(!reddish(&desktop));
    fs::write(&scene, HALVES.replace("faces", "facse")).unwrap();
    desktop.wait_until("the error was shown", reddish);
    desktop.wait_for_share([GREY, RED], 0.75);

    fs::write(&scene, format!("interpolation = \"affine\"\n{HALVES}")).unwrap();
    desktop.wait_for_share([GREY, RED], 0.5);
    desktop.wait_until("the error went", |desktop| !reddish(desktop));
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
