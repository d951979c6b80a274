//! `baryscope check`: another renderer's image against what a device may draw.

use std::path::PathBuf;
use std::process::ExitCode;

use serde_json::{Value, json};

use super::flags::{SCENE_HELP, SceneFlags, StandardFlag};
use super::output::file_name;
use super::side_by_side::Panel;
use super::user_image::read_picture;
use super::verdict::{Outputs, Verdict};
use crate::Result;
use crate::compare::diagnosis::{Account, accounts};
use crate::compare::{Judge, StandardKind, explain_as};
use crate::formats::image::StoredImage;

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
        let StoredImage { image, has_alpha, .. } = read_picture(&self.image, &mut frame)?;
        let standard = self.standard.for_image(self.flags.profile()?)?;
        let mut cpu = self.flags.cpu()?;
        cpu.set_profile(&standard.drawing())?;
        let ours = &cpu.render(&frame);
        let mirrored = Judge::is_mirrored(&frame, &standard, &image)?;
        let explanation = &explain_as(&frame, [ours, &image], &standard, mirrored)?;

        let (mut found, mut notes) = (Vec::new(), Vec::new());
        if explanation.unexplained() > 0 {
            found = accounts(&frame, &image, &standard, mirrored)?;
            notes = sentences(&found, explanation.unexplained());
        }
        let diagnosis: Vec<_> = Account::diagnosis(&found).iter().map(ToString::to_string).collect();
        let keys = json!({ "diagnosis": diagnosis, "accounts": found.iter().map(account_json).collect::<Vec<_>>() });

        let theirs = Panel { title: "image", detail: &file_name(&self.image), image: &image };
        let verdict =
            Verdict { source: &self.scene, scene: &scene, ours, theirs, file: Some(&self.image), explanation };
        let against = match standard.kind() {
            StandardKind::Profile => "the given profile",
            kind => kind.meaning(),
        };
        let against = format!("{against}{}", if has_alpha { "" } else { ", on colour alone" });
        self.outputs.tell(&verdict, ("judged against".into(), against), notes, keys)
    }
}

fn sentences(accounts: &[Account], unexplained: usize) -> Vec<String> {
    if accounts.is_empty() {
        return vec!["No classic mistake accounts for the image, alone or with one or two others.".into()];
    }
    let mut lines = Vec::new();
    for (index, Account { mistakes, remaining }) in accounts.iter().enumerate() {
        let subject = if mistakes.len() == 1 { "This mistake accounts" } else { "These mistakes together account" };
        lines.push(match (index, remaining) {
            (0, 0) => format!("{subject} for every pixel:"),
            (_, 0) => "Or, since this scene cannot tell them apart:".into(),
            _ => format!("{subject} for most of it, but {remaining} of the {unexplained} would be left:"),
        });
        for (mistake, how) in mistakes {
            lines.extend([format!("  {mistake}: {how}."), format!("    {}", mistake.remedy())]);
        }
    }
    lines
}

fn account_json(account: &Account) -> Value {
    let mistakes = account.mistakes.iter();
    let mistakes = mistakes.map(|(it, how)| json!({ "name": it.to_string(), "how": how, "remedy": it.remedy() }));
    json!({ "mistakes": mistakes.collect::<Vec<_>>(), "remaining": account.remaining })
}
