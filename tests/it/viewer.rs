//! The real viewer, on an X server of its own, worked with xdotool.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use baryscope::formats;
use tempfile::TempDir;

/// Far more than any step needs; it only keeps a failure from hanging.
const PATIENCE: Duration = Duration::from_secs(180);

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];
/// The frame round a pinned pixel.
const PIN: [u8; 3] = [190, 255, 90];
const GREY: [u8; 3] = [128; 3];

/// A quad over the whole image, red up to u = 1/2 and green beyond, with w = 1 on the left and 3 on
/// the right. The colours meet at 3/4 of the width in perspective, and at 1/2 when affine.
const HALVES: &str = r#"
version = 1
size = [200, 150]
[camera]
kind = "clip"
[[mesh]]
positions = [[-1, -1, 0.5, 1], [3, -3, 1.5, 3], [3, 3, 1.5, 3], [-1, 1, 0.5, 1]]
uvs = [[0, 1], [1, 1], [1, 0], [0, 0]]
faces = [[0, 1, 2, 3]]
texture = "halves.png"
filter = "nearest"
"#;

/// A child process that ends with the test.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

struct Desktop {
    viewer: Process,
    _server: Process,
    display: String,
    folder: TempDir,
}

fn viewer(folder: &TempDir, display: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_baryscope"));
    command.current_dir(folder).env("DISPLAY", display).env("WINIT_X11_SCALE_FACTOR", "1");
    command.env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET").env_remove("EGL_PLATFORM");
    command
}

/// Starts an X server that keeps its screen in a file in `folder`, and returns its name.
fn start_server(folder: &TempDir) -> (Process, String) {
    let mut command = Command::new("Xvfb");
    command.args(["-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp", "-noreset", "-fbdir"]);
    let server = command.arg(folder.path()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
    let mut server = Process(server.expect("Xvfb is needed; `scripts/test` installs it"));
    let mut number = String::new();
    BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
    assert!(!number.is_empty(), "Xvfb did not start");
    (server, format!(":{}", number.trim()))
}

fn write_texture(folder: &TempDir, colors: [[u8; 3]; 2]) {
    let image = baryscope::scene::Image::new(2, 1, colors.map(|[r, g, b]| [r, g, b, 255]).into()).unwrap();
    formats::write_image(&image, folder.path().join("halves.png")).unwrap();
}

/// Writes `mine.png`: red up to column `split` and green beyond, with a blue pixel in each part.
fn write_own_picture(folder: &TempDir, split: u32) {
    let image = baryscope::scene::Image::from_fn(200, 150, |x, y| {
        let right = if x < split { RED } else { GREEN };
        let [r, g, b] = if [(30, 60), (180, 100)].contains(&(x, y)) { BLUE } else { right };
        [r, g, b, 255]
    });
    formats::write_image(&image.unwrap(), folder.path().join("mine.png")).unwrap();
}

/// The share of `first` among the pixels that have either colour, once there are pictures of them.
fn share(screen: &[[u8; 3]], [first, second]: [[u8; 3]; 2]) -> Option<f64> {
    let [first, second] = [first, second].map(|color| screen.iter().filter(|&&pixel| pixel == color).count());
    (first + second > 50_000).then(|| first as f64 / (first + second) as f64)
}

impl Desktop {
    /// The viewer, showing [`HALVES`] and holding the keyboard.
    fn open() -> Self {
        Self::open_with(&[])
    }

    /// The same with more arguments. `mine.png` is the right picture, but for two blue pixels.
    fn open_with(arguments: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("halves.toml"), HALVES).unwrap();
        write_texture(&folder, [RED, GREEN]);
        write_own_picture(&folder, 150);
        let (server, display) = start_server(&folder);
        let viewer = Process(viewer(&folder, &display).arg("halves.toml").args(arguments).spawn().unwrap());
        let mut desktop = Self { viewer, _server: server, display, folder };
        desktop.wait_for_share([RED, GREEN], 0.75);
        // With no window manager, nothing else gives the window the focus.
        desktop.on_window(&["windowfocus", "--sync"]);
        desktop
    }

    fn xdotool(&self, arguments: &[&str]) {
        let status = Command::new("xdotool").args(arguments).env("DISPLAY", &self.display).status();
        assert!(status.expect("xdotool is needed; `scripts/test` installs it").success(), "xdotool {arguments:?}");
    }

    fn on_window(&self, arguments: &[&str]) {
        self.xdotool(&[&["search", "--name", "Baryscope"], arguments].concat());
    }

    /// The screen's pixels, which end an XWD file as blue, green, red and a spare byte.
    fn screen(&self) -> Vec<[u8; 3]> {
        let file = fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        file[file.len() - 1280 * 720 * 4..].chunks(4).map(|pixel| [pixel[2], pixel[1], pixel[0]]).collect()
    }

    fn count(&self, color: [u8; 3]) -> usize {
        self.screen().iter().filter(|&&pixel| pixel == color).count()
    }

    fn wait_until(&mut self, what: &str, holds: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while !holds(self) {
            assert_eq!(self.viewer.0.try_wait().unwrap(), None, "the viewer ended before {what}");
            assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    /// Waits for the CPU's and the GPU's pane: one of them alone would move the share half as far.
    fn wait_for_share(&mut self, colors: [[u8; 3]; 2], expected: f64) {
        self.wait_until(&format!("{:?} took {expected} of the picture", colors[0]), |desktop| {
            share(&desktop.screen(), colors).is_some_and(|share| (share - expected).abs() < 0.02)
        });
    }

    fn wait_for_rest(&mut self) {
        // The window's thread is the first. Each wait that ends, for a frame or a timer, is counted here.
        let wakings = |desktop: &Desktop| {
            let status = fs::read_to_string(format!("/proc/{}/status", desktop.viewer.0.id())).unwrap();
            status.lines().filter(|line| line.contains("ctxt_switches")).collect::<String>()
        };
        assert!(!wakings(self).is_empty());
        self.wait_until("the window slept for a second", |desktop| {
            let before = wakings(desktop);
            std::thread::sleep(Duration::from_secs(1));
            wakings(desktop) == before
        });
    }

    /// Opens the field for a path, and fills it in.
    fn answer(&mut self, keys: &str, path: &str) {
        let picture_top = |desktop: &Self| desktop.screen().iter().position(|&pixel| pixel == RED);
        let before = picture_top(self);
        self.xdotool(&["key", keys]);
        self.wait_until("the field pushed the panes down", |desktop| picture_top(desktop) > before);
        self.xdotool(&["type", path]);
        self.xdotool(&["key", "Return"]);
        self.wait_until("the file was written", |desktop| desktop.folder.path().join(path).exists());
    }
}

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
fn dragged_corner_reshapes_the_quad_and_reset_restores_it() {
    let mut desktop = Desktop::open();
    let reds = |desktop: &Desktop| desktop.screen().iter().filter(|&&pixel| pixel == RED).count();
    // The first red pixel lies just beside the mark on the top left corner.
    let first = desktop.screen().iter().position(|&pixel| pixel == RED).unwrap();
    let (x, y, before) = (first % 1280 - 4, first / 1280 + 2, reds(&desktop));
    let [x, y, lower] = [x, y, y + 200].map(|number| number.to_string());
    desktop.xdotool(&["mousemove", &x, &y, "mousedown", "1", "mousemove", &x, &lower]);
    desktop.wait_until("the quad lost a corner", |desktop| reds(desktop) < before * 3 / 4);
    desktop.xdotool(&["mouseup", "1", "key", "r"]);
    desktop.wait_until("the quad was whole again", |desktop| reds(desktop) >= before * 99 / 100);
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
fn dragged_probe_moves_in_both_weights_panes_and_keys_stay_in_their_tab() {
    const INTERPOLATED: [u8; 3] = [112, 184, 255];
    const EXTRAPOLATED: [u8; 3] = [245, 196, 96];
    // The middle of the probe's dot, between two columns.
    let probe = |desktop: &Desktop, columns: std::ops::Range<usize>| {
        let screen = desktop.screen();
        let dot: Vec<_> = (0..screen.len()).filter(|&i| screen[i] == PIN && columns.contains(&(i % 1280))).collect();
        let mean = |part: fn(&usize) -> usize| dot.iter().map(part).sum::<usize>().checked_div(dot.len());
        mean(|i| i % 1280).zip(mean(|i| i / 1280))
    };
    let probes = |desktop: &Desktop| [240..760, 760..1280].map(|columns| probe(desktop, columns));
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

#[test]
fn viewer_comes_to_rest() {
    Desktop::open().wait_for_rest();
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
fn screenshot_holds_the_window_after_it_shrank_and_grew() {
    let mut desktop = Desktop::open();
    desktop.on_window(&["windowsize", "%1", "1", "1"]);
    desktop.wait_until("the picture went", |desktop| !desktop.screen().contains(&RED));
    desktop.on_window(&["windowsize", "%1", "1200", "700"]);
    desktop.wait_for_share([RED, GREEN], 0.75);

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
