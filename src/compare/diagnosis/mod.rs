//! Naming the classic mistakes that account for a wrong image.
//!
//! A [`mistake`] has several [`form`]s. Each is a change to the frame ([`color`], [`textures`], [`faces`], [`depth`]) or
//! to the [`reading`] of the image, and some have numbers to [`estimate`]. A [`trial`] draws it. The [`search`] looks for
//! the fewest that have [`evidence`] and leave no pixel unexplained. With or without them, the [`stage`] is told.

mod clause;
pub(crate) mod color;
mod depth;
mod estimate;
mod evidence;
mod faces;
mod form;
mod mistake;
mod reading;
mod rebuild;
mod sample;
mod search;
mod stage;
pub(crate) mod textures;
mod trial;

use super::{Case, Explanation, Standard, explain_case};
use crate::Result;
use crate::choice::Choice;
use crate::render::CpuRenderer;
use crate::scene::{Frame, Image};
pub use mistake::Mistake;
pub(crate) use stage::Stage;

/// The classic mistakes that account for every pixel of `image`, alone or up to three together.
///
/// One is named only if the image shows what it predicts, so the list is empty if the image is right, blank, or wrong in
/// some other way. Where the scene cannot tell
/// two mistakes apart, both are listed, unless one is far the commoner. Fails if the image is not of the frame's size.
///
/// ```
/// use baryscope::compare::{Mistake, Standard, diagnose};
/// use baryscope::render::CpuRenderer;
///
/// let mut scene = baryscope::formats::open_scene("cube")?.scene;
/// scene.size = [96, 72];
/// let frame = scene.frame()?;
/// scene.interpolation = baryscope::scene::Interpolation::Affine;
/// let image = CpuRenderer::new().render(&scene.frame()?);
/// assert_eq!(diagnose(&frame, &image, &Standard::AnyDevice)?, [Mistake::Affine]);
/// # Ok::<(), baryscope::Error>(())
/// ```
pub fn diagnose(frame: &Frame, image: &Image, standard: &Standard) -> Result<Vec<Mistake>> {
    let (case, mut renderer) = (Case::new(frame, image, standard, &[])?, CpuRenderer::new());
    renderer.set_profile(&standard.drawing())?;
    let ours = renderer.render(frame);
    Ok(Diagnosis::new(case, &ours, &explain_case(case, &ours)?)?.mistakes())
}

/// What is known of why a picture fails. It is empty for one that passes.
#[derive(Default)]
pub(crate) struct Diagnosis {
    /// If there are several, the scene cannot tell them apart.
    pub accounts: Vec<Account>,
    pub stage: Option<Stage>,
    unexplained: usize,
}

/// Mistakes that together account for an image, or for most of what is wrong with it.
pub(crate) struct Account {
    /// Each mistake, and a clause on how it was made.
    pub mistakes: Vec<(Mistake, String)>,
    /// The pixels that are unexplained even so.
    pub remaining: usize,
}

impl Account {
    /// How all of its mistakes were made.
    pub(crate) fn clause(&self) -> String {
        self.mistakes.iter().map(|(_, how)| how.as_str()).collect::<Vec<_>>().join(", and ")
    }
}

impl Diagnosis {
    /// `explanation` is that of the case against `ours`.
    pub(crate) fn new(case: Case, ours: &Image, explanation: &Explanation) -> Result<Self> {
        let wrong: Vec<_> = explanation.unexplained_pixels().collect();
        if wrong.is_empty() {
            return Ok(Self::default());
        }
        // Any number of faults draw nothing at all.
        let mut judged = case.image.pixels().iter().enumerate().filter(|&(index, _)| !case.ignores(index));
        let is_blank = judged.all(|(_, &pixel)| sample::gap(pixel, background(case.frame)) <= 1);
        let accounts = if is_blank { Vec::new() } else { search::accounts(case, &wrong)? };
        let whole = accounts.iter().filter(|account| account.remaining == 0);
        let mut named = whole.map(|it| it.mistakes.iter().filter_map(|(mistake, _)| mistake.stage()).min());
        let agreed = named.next().flatten().filter(|&first| named.all(|other| other == Some(first)));
        let stage = agreed.unwrap_or_else(|| stage::stage(case, ours, explanation, &wrong));
        Ok(Self { accounts, stage: Some(stage), unexplained: wrong.len() })
    }

    /// The mistakes of those accounts that leave nothing unexplained; if some have only common ones, of those alone.
    pub(crate) fn mistakes(&self) -> Vec<Mistake> {
        let is_common = |account: &Account| account.mistakes.iter().all(|(mistake, _)| mistake.is_common());
        let whole = || self.accounts.iter().filter(|account| account.remaining == 0);
        let likeliest = || whole().filter(|it| is_common(it) || !whole().any(is_common)).flat_map(|it| &it.mistakes);
        Mistake::ALL.iter().copied().filter(|mistake| likeliest().any(|(named, _)| named == mistake)).collect()
    }

    /// Those of them that are in every such account.
    pub(crate) fn certain(&self) -> Vec<Mistake> {
        let is_in_all =
            |mistake: &Mistake| self.accounts.iter().all(|it| it.mistakes.iter().any(|(named, _)| named == mistake));
        self.mistakes().into_iter().filter(is_in_all).collect()
    }

    /// All of it, for people to read.
    pub(crate) fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, Account { mistakes, remaining }) in self.accounts.iter().enumerate() {
            let subject = if mistakes.len() == 1 { "This mistake accounts" } else { "These mistakes together account" };
            lines.push(match (index, remaining) {
                (0, 0) => format!("{subject} for every pixel:"),
                (_, 0) => "Or, since this scene cannot tell them apart:".into(),
                _ => format!("{subject} for most of it, but {remaining} of the {} would be left:", self.unexplained),
            });
            for (mistake, how) in mistakes {
                lines.extend([format!("  {mistake}: {how}."), format!("    {}", mistake.remedy())]);
            }
        }
        if let Some(stage) = self.stage.filter(|_| self.mistakes().is_empty()) {
            lines.extend(lines.is_empty().then(|| "No classic mistake shows in the image.".into()));
            lines.push(format!("The stage at fault seems to be {}: {}", stage.name(), stage.advice()));
        }
        lines
    }
}

/// The bytes of a pixel that no face covers.
pub(crate) fn background(frame: &Frame) -> [u8; 4] {
    let [r, g, b, a] = frame.background.as_dvec4().to_array();
    let [r, g, b] = [r, g, b].map(|working| frame.color_space.encode(working));
    [r, g, b, a].map(|stored| (255.0 * stored).round() as u8)
}
