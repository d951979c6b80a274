//! Draws on a real device, into a screen that fails when it is told to.

use std::collections::VecDeque;

use egui::{Color32, ColorImage, Pos2, Rect, TextureHandle, TextureOptions, pos2, vec2};
use wgpu::TextureFormat;

use super::*;
use crate::Error;
use crate::render::gpu::{Shape, Target};
use crate::scene::SampleCount;

const GREY: [u8; 4] = [128, 128, 128, 255];
const RED: [u8; 4] = [255, 0, 0, 255];

struct TestScreen {
    format: TextureFormat,
    target: Option<Target>,
    faults: VecDeque<Fault>,
    /// How many more times opening a device fails.
    refusals: u32,
    calls: Vec<&'static str>,
}

impl Screen for TestScreen {
    fn open(&mut self) -> Result<Device> {
        self.calls.push("open");
        self.target = None;
        if self.refusals > 0 {
            self.refusals -= 1;
            return Err(Error::Unavailable("the driver is restarting".into()));
        }
        Device::open(None)
    }

    fn recreate(&mut self) -> Result<()> {
        self.calls.push("recreate");
        self.target = None;
        Ok(())
    }

    fn configure(&mut self, device: &Device, size: [u32; 2]) -> Result<()> {
        self.calls.push("configure");
        self.target = Some(Target::new(device, Shape { size, format: self.format, samples: SampleCount::One })?);
        Ok(())
    }

    fn present(&mut self, _: &Device, draw: impl FnOnce(&wgpu::Texture)) -> std::result::Result<(), Fault> {
        self.faults.pop_front().map_or(Ok(()), Err)?;
        self.calls.push("present");
        draw(self.target.as_ref().expect("a configured surface").texture());
        Ok(())
    }
}

/// A window that shows a grey and a red texel, each 20 pixels wide, above a line of text.
struct Bench {
    display: Display<TestScreen>,
    context: egui::Context,
    texture: TextureHandle,
    text: &'static str,
}

impl Bench {
    fn new(format: TextureFormat) -> Self {
        let screen = TestScreen { format, target: None, faults: VecDeque::new(), refusals: 0, calls: Vec::new() };
        let context = egui::Context::default();
        context.set_fonts(crate::viewer::theme::fonts());
        let image = ColorImage::from_rgba_unmultiplied([2, 1], [GREY, RED].as_flattened());
        let texture = context.load_texture("", image, TextureOptions::NEAREST);
        Self { display: Display::new(screen).unwrap(), context, texture, text: "abc" }
    }

    fn lay_out(&mut self, size: [u32; 2]) -> Painting {
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(size[0] as f32, size[1] as f32)));
        let mut output = self.context.run_ui(egui::RawInput { screen_rect, ..Default::default() }, |ui| {
            let [rect, uv] = [pos2(40.0, 20.0), pos2(1.0, 1.0)].map(|max| Rect::from_min_max(Pos2::ZERO, max));
            ui.painter().image(self.texture.id(), rect, uv, Color32::WHITE);
            ui.painter().text(
                rect.left_bottom(),
                egui::Align2::LEFT_TOP,
                self.text,
                Default::default(),
                Color32::GREEN,
            );
        });
        self.display.update_textures(&mut output.textures_delta);
        Painting { primitives: self.context.tessellate(output.shapes, 1.0), size, pixels_per_point: 1.0 }
    }

    /// What came of a frame, and what was asked of the screen for it.
    fn show(&mut self, size: [u32; 2]) -> (Outcome, String) {
        self.display.screen.calls.clear();
        let painting = self.lay_out(size);
        (self.display.show(&painting).unwrap(), self.display.screen.calls.join(" "))
    }

    fn pixels(&mut self) -> Vec<[u8; 4]> {
        self.display.screen.target.as_mut().unwrap().read(&self.display.painter.device).unwrap()
    }

    fn lose_device(&self) {
        let device = &self.display.painter.device;
        device.device.destroy();
        device.device.poll(wgpu::PollType::wait_indefinitely()).ok();
    }
}

#[test]
fn grey_and_red_reach_every_kind_of_surface_unchanged() {
    for format in FORMATS {
        let mut bench = Bench::new(format);
        bench.show([64, 64]);
        let mut pixels = bench.pixels();
        if format.remove_srgb_suffix() == TextureFormat::Bgra8Unorm {
            pixels.iter_mut().for_each(|pixel| pixel.swap(0, 2));
        }
        assert_eq!([pixels[640 + 10], pixels[640 + 30]], [GREY, RED], "{format:?}");
    }
}

#[test]
fn frame_after_minimising_equals_the_one_before() {
    let mut bench = Bench::new(TextureFormat::Rgba8Unorm);
    assert_eq!(bench.show([800, 600]).0, Outcome::Shown);
    let first = bench.pixels();
    for size in [[0, 0], [640, 0]] {
        assert_eq!(bench.show(size), (Outcome::Skipped, String::new()));
    }
    assert_eq!(bench.show([800, 600]).0, Outcome::Shown);
    assert!(bench.pixels() == first && first.contains(&RED));
}

#[test]
fn surface_faults_are_mended_or_skipped() {
    let mut bench = Bench::new(TextureFormat::Rgba8Unorm);
    bench.show([64, 64]);
    let first = bench.pixels();
    for (faults, outcome, calls) in [
        (&[Fault::Outdated][..], Outcome::Shown, "configure present"),
        (&[Fault::TimedOut], Outcome::TryAgain, ""),
        (&[Fault::Hidden], Outcome::Skipped, ""),
        (&[Fault::Lost], Outcome::Shown, "recreate configure present"),
        (&[Fault::Lost, Fault::Outdated], Outcome::TryAgain, "recreate configure"),
    ] {
        bench.display.screen.faults.extend(faults);
        assert_eq!(bench.show([64, 64]), (outcome, calls.into()), "{faults:?}");
        assert_eq!(bench.show([64, 64]).0, Outcome::Shown);
        assert!(bench.pixels() == first);
    }
}

#[test]
fn new_device_gets_the_pictures_and_letters_of_the_lost_one() {
    let mut bench = Bench::new(TextureFormat::Rgba8Unorm);
    bench.show([64, 64]);
    // New letters arrive as patches to the font's texture.
    bench.text = "ЖЩЮ";
    bench.show([64, 64]);
    let first = bench.pixels();
    assert!(first.iter().any(|&[red, green, ..]| red == 0 && green > 128));

    bench.lose_device();
    bench.display.screen.refusals = 1;
    assert_eq!(bench.show([64, 64]), (Outcome::TryAgain, "open".into()));
    assert_eq!(bench.show([64, 64]), (Outcome::Shown, "open configure present".into()));
    assert!(bench.pixels() == first);
}

#[test]
fn device_that_never_comes_back_ends_in_an_error() {
    let mut bench = Bench::new(TextureFormat::Rgba8Unorm);
    let painting = bench.lay_out([64, 64]);
    bench.lose_device();
    bench.display.screen.refusals = u32::MAX;
    let error = (0..MOST_FAILURES).find_map(|_| bench.display.show(&painting).err());
    assert!(matches!(error, Some(Error::Unavailable(_))));
}

#[test]
fn screenshot_is_right_at_any_width() {
    let mut bench = Bench::new(TextureFormat::Bgra8UnormSrgb);
    for width in [1, 63, 64, 65] {
        let painting = bench.lay_out([width, 16]);
        let expected = Image::from_fn(width, 16, |x, _| *[GREY, RED].get(x as usize / 20).unwrap_or(&[0, 0, 0, 255]));
        assert_eq!(bench.display.capture(&painting).unwrap(), expected.unwrap());
    }
}
