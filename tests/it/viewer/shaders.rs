//! Shaders: reloading them, and the marks in their source.

use super::*;

/// Red up to u = 1/2, and green beyond.
const SHADER: &str = "@fragment
fn paint(@location(0) uv: vec2f) -> @location(0) vec4f {
    var split = 0.5;
    return select(vec4f(0, 1, 0, 1), vec4f(1, 0, 0, 1), uv.x < split);
}
";

/// The colour of the cause `shader-undefined`.
const UNDEFINED: [u8; 3] = [0xee, 0x33, 0x77];
/// The height of a line of the source.
const ROW: usize = 15;

impl Desktop {
    fn save_shader(&self, text: &str) {
        fs::write(self.folder.path().join("halves.wgsl"), text).unwrap();
    }

    /// Shows [`HALVES`] under a shader.
    fn with_shader(text: &str) -> Self {
        let desktop = Self::open();
        desktop.save_shader(text);
        fs::write(desktop.folder.path().join("halves.toml"), format!("{HALVES}shader = 'halves.wgsl'")).unwrap();
        desktop
    }

    /// The row of the screen at which a line is marked in a colour.
    fn marked_row(&self, color: [u8; 3]) -> Option<usize> {
        self.screen().chunks(1280).position(|row| row[15..18] == [color; 3])
    }
}

#[test]
fn saved_shader_is_drawn_and_a_bad_one_leaves_the_last_good_picture_and_marks_its_line() {
    let mut desktop = Desktop::with_shader(&SHADER.replace("0.5", "0.75"));
    desktop.wait_for_share([RED, GREEN], 0.9);
    desktop.save_shader(&SHADER.replace("0.5", "0.25"));
    desktop.wait_for_share([RED, GREEN], 0.5);

    desktop.save_shader(&SHADER.replace("0.5", "half"));
    desktop.wait_until("the line was marked", |it| it.notice_is_an_error() && it.marked_row(ERROR_EDGE).is_some());
    let third = desktop.marked_row(ERROR_EDGE).unwrap();
    desktop.save_shader(&SHADER.replace("0.5;", "0.5;\n    while split < 2.0 { split *= uv.x; }"));
    desktop.wait_until("the endless loop was marked", |it| it.marked_row(ERROR_EDGE) == Some(third + ROW));
    desktop.wait_for_share([RED, GREEN], 0.5);

    desktop.save_shader(SHADER);
    desktop.wait_for_share([RED, GREEN], 0.75);
    desktop.wait_until("the error went", |it| !it.notice_is_an_error() && it.marked_row(ERROR_EDGE).is_none());
}

#[test]
fn guilty_line_is_scrolled_to_and_framed_for_an_inspected_pixel() {
    let guilty = SHADER.replace("0.5;", "0.5 + pow(uv.x - 0.25, 2.5);");
    let mut desktop = Desktop::with_shader(&("\n".repeat(40) + &guilty));
    desktop.wait_until("the line was marked", |desktop| desktop.marked_row(UNDEFINED).is_some());
    desktop.xdotool(&["mousemove", "150", "250", "click", "1"]);
    desktop.wait_until("it was framed", |desktop| desktop.marked_row(PIN).is_some());

    desktop.save_shader(SHADER);
    desktop.wait_until("the marks went", |it| it.marked_row(UNDEFINED).or(it.marked_row(PIN)).is_none());
    desktop.quit();
}

#[test]
fn loop_that_stops_ending_as_the_time_moves_leaves_the_last_good_picture() {
    let timed = SHADER.replace("0.5;", "0.25;\n    while split < time { split *= uv.x; }");
    let mut desktop = Desktop::with_shader(&format!("@group(0) @binding(0) var<uniform> time: f32;\n{timed}"));
    desktop.wait_for_share([RED, GREEN], 0.5);
    desktop.xdotool(&["key", "k"]);
    desktop.wait_until("the loop was marked", |desktop| desktop.marked_row(ERROR_EDGE).is_some());
    desktop.wait_for_share([RED, GREEN], 0.5);
    desktop.xdotool(&["key", "k", "r"]);
    desktop.wait_until("the error went", |desktop| desktop.marked_row(ERROR_EDGE).is_none());
}
