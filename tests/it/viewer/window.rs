//! The window and its display.

use super::*;

#[test]
fn viewer_comes_to_rest() {
    Desktop::open().wait_for_rest();
}

#[test]
fn screenshot_holds_the_window_after_it_shrank_and_grew() {
    let mut desktop = Desktop::open();
    desktop.on_window(&["windowsize", "%1", "1", "1"]);
    desktop.wait_until("the picture went", |desktop| !desktop.screen().contains(&RED));
    desktop.on_window(&["windowsize", "%1", "1200", "700"]);
    desktop.wait_for_share([RED, GREEN], 0.75);
    desktop.wait_for_rest();

    desktop.answer("ctrl+shift+p", "shot.png");
    let shot = formats::read_image(desktop.folder.path().join("shot.png")).unwrap();
    let pixels: Vec<_> = shot.pixels().iter().map(|&[r, g, b, _]| [r, g, b]).collect();
    assert_eq!(shot.size(), [1200, 700]);
    assert!((share(&pixels, [RED, GREEN]).unwrap() - 0.75).abs() < 0.02);
}

#[test]
fn overlays_move_nothing() {
    let mut desktop = Desktop::open();
    desktop.wait_for_rest();
    let lower_half = |desktop: &Desktop| {
        desktop.screen()[1280 * 360..].iter().map(|pixel| [RED, GREEN].contains(pixel)).collect::<Vec<_>>()
    };
    let before = lower_half(&desktop);
    fs::write(desktop.folder.path().join("halves.toml"), "version = [").unwrap();
    desktop.xdotool(&["key", "ctrl+shift+o"]);
    desktop.wait_until("both were shown", |it| it.notice_is_an_error() && it.shows_edge(FIELD_EDGE, 36..42));
    desktop.wait_for_rest();
    assert!(lower_half(&desktop) == before);
}

#[test]
fn damaged_settings_are_replaced_and_theme_and_size_come_back() {
    const LIGHT_PANEL: [u8; 3] = [246, 247, 249];
    let mut desktop = Desktop::open();
    desktop.quit();
    fs::write(desktop.folder.path().join("config/viewer.json"), r#"{"version": 1, "theme": "li"#).unwrap();
    desktop.start_again();
    assert!(desktop.screen()[1280 * 2 + 1275] != LIGHT_PANEL);
    desktop.xdotool(&["key", "ctrl+t"]);
    desktop.on_window(&["windowsize", "%1", "1200", "700"]);
    let is_light_and_smaller =
        |desktop: &Desktop| [1195, 1205].map(|x| desktop.screen()[1280 * 2 + x]) == [LIGHT_PANEL, [0; 3]];
    desktop.wait_until("the window was light and smaller", is_light_and_smaller);
    desktop.quit();
    desktop.start_again();
    assert!(is_light_and_smaller(&desktop));
}

#[test]
fn window_fits_the_screen_at_scale_2() {
    let folder = tempfile::tempdir().unwrap();
    let (_server, display) = start_server(&folder);
    let _viewer = Process(viewer(&folder, &display).env("WINIT_X11_SCALE_FACTOR", "2").spawn().unwrap());
    let search = ["search", "--sync", "--onlyvisible", "--name", "Baryscope", "getwindowgeometry"];
    let output = Command::new("timeout").args(["180", "xdotool"]).args(search).env("DISPLAY", &display).output();
    let geometry = String::from_utf8(output.unwrap().stdout).unwrap();
    // The least width fits the screen exactly, and the height is cut to nine tenths.
    assert!(geometry.contains("1280x648"), "{geometry}");
}

#[test]
fn no_display_or_adapter_is_status_3_with_advice() {
    let folder = tempfile::tempdir().unwrap();
    let (_server, display) = start_server(&folder);
    for (output, advice) in [
        (viewer(&folder, "").env_remove("DISPLAY").output(), "baryscope render"),
        (viewer(&folder, &display).env("WGPU_BACKEND", "metal").output(), "Install"),
    ] {
        let output = output.unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(3) && message.contains(advice), "{}: {message}", output.status);
    }
}

#[test]
fn narrow_window_is_filled_by_the_pictures_until_the_inspector_opens() {
    let mut desktop = Desktop::open();
    let columns = |desktop: &Desktop| {
        let screen = desktop.screen();
        let picture: Vec<_> =
            (0..screen.len()).filter(|&i| [RED, GREEN].contains(&screen[i])).map(|i| i % 1280).collect();
        picture.iter().min().zip(picture.iter().max()).map(|(&left, &right)| (left, right))
    };
    desktop.xdotool(&["mousemove", "0", "0"]);
    desktop.on_window(&["windowsize", "%1", "800", "600"]);
    desktop.wait_for_share([RED, GREEN], 0.75);
    desktop.wait_until("they reached both edges", |desktop| {
        columns(desktop).is_some_and(|(left, right)| left < 10 && (790..800).contains(&right))
    });
    desktop.xdotool(&["key", "p"]);
    desktop.wait_until("they made room", |desktop| columns(desktop).is_some_and(|(_, right)| right < 600));
}
