//! The real viewer, on an X server of its own, worked with xdotool.

mod curves;
mod files;
mod pictures;
mod rotations;
mod shaders;
mod timeline;
mod weights;
mod window;

use std::fs;
use std::io::{BufRead, BufReader};
use std::ops::Range;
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
/// The edges of the overlays: the field for a path, the question about unsaved edits, and an error.
const FIELD_EDGE: [u8; 3] = [112, 184, 255];
const QUESTION_EDGE: [u8; 3] = [245, 196, 96];
const ERROR_EDGE: [u8; 3] = [255, 138, 128];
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
    command.env("BARYSCOPE_CONFIG", folder.path().join("config"));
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

    /// The middle of the mark of what is selected, between two columns.
    fn mark_in(&self, columns: Range<usize>) -> Option<(usize, usize)> {
        let screen = self.screen();
        let mark: Vec<_> = (0..screen.len()).filter(|&i| screen[i] == PIN && columns.contains(&(i % 1280))).collect();
        let mean = |part: fn(&usize) -> usize| mark.iter().map(part).sum::<usize>().checked_div(mark.len());
        mean(|i| i % 1280).zip(mean(|i| i / 1280))
    }

    fn mark(&self) -> Option<(usize, usize)> {
        self.mark_in(0..1280)
    }

    /// Whether there is red text in a part of the screen.
    fn shows_an_error(&self, columns: Range<usize>, rows: Range<usize>) -> bool {
        let reddish = |pixel: &[u8; 3]| pixel[0] > 180 && pixel[0] > pixel[1].saturating_add(60);
        self.screen()[1280 * rows.start..1280 * rows.end]
            .chunks(1280)
            .any(|row| row[columns.clone()].iter().any(reddish))
    }

    /// Whether one of some rows has the edge of an overlay across its middle.
    fn shows_edge(&self, color: [u8; 3], rows: Range<usize>) -> bool {
        self.screen()[1280 * rows.start..1280 * rows.end].chunks(1280).any(|row| row[450..830] == [color; 380])
    }

    fn notice_is_an_error(&self) -> bool {
        self.shows_edge(ERROR_EDGE, 86..92)
    }

    fn asks_about_edits(&self) -> bool {
        self.shows_edge(QUESTION_EDGE, 260..360)
    }

    fn quit(&mut self) {
        self.xdotool(&["key", "ctrl+q"]);
        self.wait_for_exit();
    }

    fn start_again(&mut self) {
        self.viewer = Process(viewer(&self.folder, &self.display).arg("halves.toml").spawn().unwrap());
        self.wait_for_share([RED, GREEN], 0.75);
        self.on_window(&["windowfocus", "--sync"]);
    }

    fn wait_for_exit(&mut self) {
        let start = Instant::now();
        while self.viewer.0.try_wait().unwrap().is_none() || self.count(RED) > 0 {
            assert!(start.elapsed() < PATIENCE, "gave up waiting for the viewer to end");
            std::thread::sleep(Duration::from_millis(50));
        }
        assert!(self.viewer.0.wait().unwrap().success());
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
        self.xdotool(&["key", keys]);
        self.wait_until("the field opened", |desktop| desktop.shows_edge(FIELD_EDGE, 36..42));
        self.xdotool(&["type", path]);
        self.xdotool(&["key", "Return"]);
        self.wait_until("the file was written", |desktop| desktop.folder.path().join(path).exists());
    }
}
