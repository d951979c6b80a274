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
    // While the panes settle, they move as they do when the field for the path opens.
    desktop.wait_for_rest();

    desktop.answer("ctrl+shift+p", "shot.png");
    let shot = formats::read_image(desktop.folder.path().join("shot.png")).unwrap();
    let pixels: Vec<_> = shot.pixels().iter().map(|&[r, g, b, _]| [r, g, b]).collect();
    assert_eq!(shot.size(), [1200, 700]);
    assert!((share(&pixels, [RED, GREEN]).unwrap() - 0.75).abs() < 0.02);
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
fn narrow_window_gives_the_inspector_the_place_of_the_controls() {
    let mut desktop = Desktop::open();
    let columns = |desktop: &Desktop| {
        let screen = desktop.screen();
        let picture: Vec<_> =
            (0..screen.len()).filter(|&i| [RED, GREEN].contains(&screen[i])).map(|i| i % 1280).collect();
        picture.iter().min().zip(picture.iter().max()).map(|(&left, &right)| (left, right))
    };
    desktop.xdotool(&["mousemove", "0", "0"]);
    desktop.on_window(&["windowsize", "%1", "800", "600"]);
    // Until the window is laid out anew, its edge cuts a pane, and there is no margin.
    desktop.wait_until("the panes reached the right margin", |desktop| {
        columns(desktop).is_some_and(|(left, right)| left > 240 && (700..795).contains(&right))
    });
    desktop.xdotool(&["key", "p"]);
    desktop.wait_until("they reached the left edge", |desktop| columns(desktop).is_some_and(|(left, _)| left < 100));
}
