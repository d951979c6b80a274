//! `baryscope check`: another renderer's image against what a device may draw.

use std::path::PathBuf;
use std::process::ExitCode;

use serde_json::{Value, json};

use super::flags::{SCENE_HELP, SceneFlags, StandardFlag};
use super::output::{counted, file_name};
use super::side_by_side::Panel;
use super::silhouette::silhouettes;
use super::user_image::{is_image, read_mask, read_picture, scene_needed};
use super::verdict::{Outputs, Verdict};
use crate::compare::alpha::to_framebuffer;
use crate::compare::diagnosis::{Account, Diagnosis, Stage};
use crate::compare::explanation::explain_case_with;
use crate::compare::{Case, StandardKind};
use crate::formats::image::{StoredImage, read_image};
use crate::{Error, Result};

/// Judge an image that another renderer made, and name its mistakes
///
/// The image passes if any conforming device could have drawn each of its pixels or, with --profile,
/// if that device could have. No graphics adapter is needed.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  baryscope check cube mine.ppm --quads split --report report.html")]
pub(super) struct Check {
    #[arg(help = SCENE_HELP)]
    scene: PathBuf,
    /// Your picture of the scene: PNG, PPM, BMP, TGA or lossless WebP
    image: PathBuf,
    /// Judge only which pixels are drawn, not their colours: those that differ from your background
    #[arg(long)]
    coverage_only: bool,
    /// Leave pixels unjudged where this image is neither black nor transparent
    #[arg(long, value_name = "MASK.png")]
    ignore: Option<PathBuf>,
    #[command(flatten)]
    outputs: Outputs,
    #[command(flatten)]
    standard: StandardFlag,
    #[command(flatten)]
    flags: SceneFlags,
}

impl Check {
    pub(super) fn run(self) -> Result<ExitCode> {
        let (scene, mut frame) = self.flags.open(&self.scene)?;
        // An image is a scene too, as a texture on a tilted quad. But one of the picture's size is likelier its rival.
        let as_texture = is_image(&self.scene).then(|| read_image(&self.scene).map(|it| it.size())).transpose()?;
        if as_texture.is_some() && read_image(&self.image)?.size() != frame.size() {
            let [width, height] = frame.size();
            let more =
                format!("To check a picture of it on the tilted quad, draw that at {width}x{height} or give --size");
            return Err(Error::Invalid(format!("{}. {more}", scene_needed(&self.scene))));
        }
        let StoredImage { mut image, has_alpha, .. } = read_picture(&self.image, &mut frame)?;
        let ignored = self.ignore.as_deref().map(|path| read_mask(path, &frame)).transpose()?.unwrap_or_default();
        let standard = self.standard.for_image(self.flags.profile()?)?;
        let alpha = to_framebuffer(&frame, &standard, &mut image)?;
        if self.coverage_only {
            (frame, image) = silhouettes(&frame, &image, &standard, &ignored)?;
        }
        let mut cpu = self.flags.cpu()?;
        cpu.set_profile(&standard.drawing())?;
        let ours = &cpu.render(&frame);
        // What is ignored is no difference either.
        for ((theirs, ours), _) in image.pixels_mut().iter_mut().zip(ours.pixels()).zip(&ignored).filter(|it| *it.1) {
            *theirs = *ours;
        }
        let case = Case::new(&frame, &image, &standard, &ignored)?;
        let explanation = &super::output::with_rows(case.frame, |progress| explain_case_with(case, ours, progress))?;
        if as_texture == Some(image.size()) && explanation.unexplained() > 0 {
            return Err(scene_needed(&self.scene));
        }

        let ignored = ignored.iter().filter(|&&ignored| ignored).count();
        let mut against = match standard.kind() {
            StandardKind::Profile => "the given profile".to_owned(),
            kind => kind.meaning().to_owned(),
        };
        against.extend(
            self.coverage_only.then_some(", on coverage alone").or((!has_alpha).then_some(", on colour alone")),
        );
        against.extend(alpha.map(|alpha| format!(", with {alpha} alpha")));
        against.extend(self.ignore.as_ref().map(|_| format!(", but for {} ignored", counted(ignored, "pixel"))));
        let theirs = Panel { title: "image", detail: &file_name(&self.image), image: &image };
        let verdict =
            Verdict { source: &self.scene, scene: &scene, ours, theirs, file: Some(&self.image), explanation };
        self.outputs.tell(&verdict, ("judged against".into(), against), || {
            let diagnosis = Diagnosis::new(case, ours, explanation)?;
            let mut notes = diagnosis.lines();
            if as_texture.is_some() && explanation.unexplained() > 0 && diagnosis.accounts.is_empty() {
                notes
                    .push(format!("If it was not meant as a texture on a tilted quad: {}.", scene_needed(&self.scene)));
            }
            let keys = json!({
                "diagnosis": diagnosis.mistakes().iter().map(ToString::to_string).collect::<Vec<_>>(),
                "accounts": diagnosis.accounts.iter().map(account_json).collect::<Vec<_>>(),
                "stage": diagnosis.stage.map(Stage::name), "coverage_only": self.coverage_only, "ignored": ignored,
                "alpha": alpha.map(|alpha| alpha.to_string()),
            });
            Ok((notes, keys))
        })
    }
}

fn account_json(account: &Account) -> Value {
    let mistakes = account.mistakes.iter();
    let mistakes = mistakes.map(|(it, how)| json!({ "name": it.to_string(), "how": how, "remedy": it.remedy() }));
    json!({ "mistakes": mistakes.collect::<Vec<_>>(), "remaining": account.remaining })
}
