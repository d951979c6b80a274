//! Naming the classic mistakes that account for a wrong image.
//!
//! A [`mistake`] has several [`form`]s. Each is a change to the frame ([`color`], [`faces`]) or to
//! how the image is read, so a [`trial`] of it is judged like any picture, with a device's
//! freedoms. The [`search`] looks for the fewest that leave no pixel unexplained.

mod color;
mod faces;
mod form;
mod mistake;
mod search;
mod trial;

use super::{Judge, Standard};
use crate::Result;
use crate::scene::{Frame, Image};
pub use mistake::Mistake;
pub(crate) use search::{Account, accounts};

/// The classic mistakes that account for every pixel of `image`, alone or up to three together.
///
/// The list is empty if the image is right, or wrong in some other way. Where the scene cannot tell
/// two mistakes apart, both are listed. Fails if the image is not of the frame's size.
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
    Ok(Account::diagnosis(&accounts(frame, image, standard, Judge::is_mirrored(frame, standard, image)?)?))
}
