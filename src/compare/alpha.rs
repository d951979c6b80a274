//! Telling whether a user's picture has straight alpha.

use rayon::prelude::*;

use super::Standard;
use super::judge::Judge;
use crate::Result;
use crate::render::CpuRenderer;
use crate::scene::alpha::Alpha;
use crate::scene::{Frame, Image};

/// Gives a picture of a frame the framebuffer's values, and says which kind of alpha it had, if that makes a difference.
///
/// The whole picture is of one kind: that under which fewer pixels fail or, if as many do, that which lies nearer to ours.
pub(crate) fn to_framebuffer(frame: &Frame, standard: &Standard, image: &mut Image) -> Result<Option<Alpha>> {
    /// The most pixels that are judged to tell.
    const EVIDENCE: usize = 4096;
    if frame.background.w == 1.0 || image.size() != frame.size {
        return Ok(None);
    }
    let mut cpu = CpuRenderer::new();
    cpu.set_profile(&standard.drawing())?;
    let (ours, width) = (cpu.render(frame), frame.size[0]);
    let pairs = image.pixels().par_iter().zip(ours.pixels());
    let converted: Vec<_> = pairs
        .map(|(&it, &ours)| if it == ours && it[3] == 0 { it } else { frame.framebuffer_value(it, ours) })
        .collect();
    let differing: Vec<_> = (0..converted.len()).filter(|&index| converted[index] != image.pixels()[index]).collect();
    if differing.is_empty() {
        return Ok(None);
    }
    let judge = Judge::new(frame, standard, false)?;
    let misfit = |pixels: &[[u8; 4]]| {
        let evidence = differing.iter().step_by(differing.len().div_ceil(EVIDENCE));
        evidence.fold((0, 0), |(failing, distance), &index| {
            let (pixel, ours) = (pixels[index], ours.pixels()[index]);
            let fails = !judge.allows([index as u32 % width, index as u32 / width], pixel);
            (failing + u32::from(fails), distance + (0..3).map(|i| u32::from(pixel[i].abs_diff(ours[i]))).sum::<u32>())
        })
    };
    if misfit(image.pixels()) <= misfit(&converted) {
        return Ok(Some(Alpha::Premultiplied));
    }
    image.pixels_mut().copy_from_slice(&converted);
    Ok(Some(Alpha::Straight))
}
