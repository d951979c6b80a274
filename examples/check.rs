//! Judges a picture from another renderer, and names its mistake. Here that renderer forgets to divide by w.

use baryscope::compare::{Standard, diagnose, explain};
use baryscope::formats::open_scene;
use baryscope::render::CpuRenderer;
use baryscope::scene::Interpolation;

fn main() -> baryscope::Result<()> {
    let mut scene = open_scene("floor")?.scene;
    scene.size = [160, 120];
    let frame = scene.frame()?;
    let reference = CpuRenderer::new().render(&frame);

    // Yours would come from `formats::read_image` or `Image::new`.
    scene.interpolation = Interpolation::Affine;
    let mine = CpuRenderer::new().render(&scene.frame()?);

    let explanation = explain(&frame, &reference, &mine, &Standard::AnyDevice)?;
    println!("{} of {} pixels are unexplained", explanation.unexplained(), explanation.pixel_count());
    for mistake in diagnose(&frame, &mine, &Standard::AnyDevice)? {
        println!("{mistake}: {}", mistake.remedy());
    }
    Ok(())
}
