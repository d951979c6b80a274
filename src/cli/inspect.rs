//! `baryscope inspect`: the numbers behind one pixel.

use std::path::PathBuf;

use super::flags::{SCENE_HELP, SceneFlags, StandardFlag};
use super::inspection::{Evidence, Inspector, Swatch};
use super::output::Report;
use super::user_image::read_picture;
use crate::Result;
use crate::compare::Judge;

/// Show how the CPU and the GPU each worked out one pixel, and why they differ
#[derive(clap::Args)]
#[command(allow_negative_numbers = true, after_help = "Example:\n  baryscope inspect spot.obj 320 240 --json")]
pub(super) struct Inspect {
    #[arg(help = SCENE_HELP)]
    scene: PathBuf,
    /// The column, from 0 at the left
    x: u32,
    /// The row, from 0 at the top
    y: u32,
    /// Judge this image's pixel in place of the GPU's, as `check` does
    #[arg(long, value_name = "FILE")]
    image: Option<PathBuf>,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    standard: StandardFlag,
    #[command(flatten)]
    flags: SceneFlags,
}

impl Inspect {
    pub(super) fn run(self) -> Result<()> {
        let Self { x, y, .. } = self;
        let (scene, mut frame) = self.flags.open(&self.scene)?;
        frame.check_pixel([x, y])?;
        let given = self.flags.profile()?;
        let image = self.image.as_deref().map(|path| read_picture(path, &mut frame)).transpose()?;
        let mut stored = image.map(|stored| stored.image);
        if let Some(image) = &mut stored {
            crate::compare::alpha::to_framebuffer(&frame, &self.standard.for_image(given.clone())?, image)?;
        }
        let image = stored.as_ref().map(|image| Swatch { name: "the image", color: image.pixel(x, y) });

        let mut device = match self.flags.gpu() {
            // An adapter that was asked for by name has to be there.
            Err(error) if self.flags.adapter.is_some() => return Err(error),
            opened => opened.map_err(|error| error.to_string()),
        };
        let standard = match &device {
            Ok((_, profile)) if image.is_none() => self.standard.for_gpu().with(profile.clone()),
            _ => self.standard.for_image(given.clone())?,
        };
        let evidence = match &mut device {
            Ok((gpu, _)) => Evidence {
                reference: None,
                judged: image.map_or_else(
                    || match gpu.render(&frame) {
                        Ok(image) => Ok(Swatch { name: "the GPU", color: image.pixel(x, y) }),
                        Err(error) => Err(error.to_string()),
                    },
                    Ok,
                ),
                gpu: gpu.inspect(&frame, x, y).map_err(|error| error.to_string()),
            },
            Err(why) => {
                Evidence { reference: None, judged: image.ok_or("there is no GPU".into()), gpu: Err(why.clone()) }
            }
        };

        // Not the adapter's profile: the CPU's numbers are the same on every machine.
        let profile = given.unwrap_or_default();
        let mirrored = stored.map_or(Ok(false), |image| Judge::is_mirrored(&frame, &standard, &image, &[]))?;
        let inspection = Inspector::new(&scene, &frame, &profile, (&standard, mirrored))?.inspect([x, y], evidence)?;
        let mut json = inspection.json();
        json["adapter"] = device.as_ref().ok().map(|(gpu, _)| gpu.adapter()).into();
        self.report.print(&inspection.to_string(), &json)
    }
}
