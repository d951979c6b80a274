//! `baryscope inspect`: the numbers behind one pixel.

use std::path::PathBuf;

use super::flags::{SCENE_HELP, SceneFlags, StandardFlag};
use super::inspection::{Evidence, Inspector, NO_GPU_DREW_IT, Swatch};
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
        let (stored, image) = image
            .map(|stored| (stored.image.clone(), Swatch { name: "the image", color: stored.image.pixel(x, y) }))
            .unzip();

        let (standard, evidence, adapter) = match image {
            Some(image) => {
                let evidence = Evidence { reference: None, judged: Ok(image), gpu: Err(NO_GPU_DREW_IT.into()) };
                (self.standard.for_image(given.clone())?, evidence, None)
            }
            None => match self.flags.gpu() {
                Ok((mut gpu, profile)) => {
                    let drawn = gpu.render(&frame).map(|image| Swatch { name: "the GPU", color: image.pixel(x, y) });
                    let evidence = Evidence {
                        reference: None,
                        judged: drawn.map_err(|error| error.to_string()),
                        gpu: gpu.inspect(&frame, x, y).map_err(|error| error.to_string()),
                    };
                    (self.standard.for_gpu().with(profile), evidence, Some(gpu.adapter().to_string()))
                }
                // An adapter that was asked for by name has to be there.
                Err(error) if self.flags.adapter.is_some() => return Err(error),
                Err(why) => {
                    let evidence =
                        Evidence { reference: None, judged: Err("there is no GPU".into()), gpu: Err(why.to_string()) };
                    (self.standard.for_image(given.clone())?, evidence, None)
                }
            },
        };

        // Not the adapter's profile: the CPU's numbers are the same on every machine.
        let profile = given.unwrap_or_default();
        let mirrored = stored.map_or(Ok(false), |image| Judge::is_mirrored(&frame, &standard, &image, &[]))?;
        let inspection = Inspector::new(&scene, &frame, &profile, (&standard, mirrored))?.inspect([x, y], evidence)?;
        let mut json = inspection.json();
        json["adapter"] = adapter.into();
        self.report.print(&inspection.to_string(), &json)
    }
}
