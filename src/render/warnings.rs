//! What a renderer will draw otherwise than it was asked to.

use rayon::prelude::*;

use super::Profile;
use super::rules::{Viewport, to_clip};
use crate::scene::{Frame, NO_CORNER, QuadMode};

/// One line for each setting that is unlikely to do what was meant, and for each mesh with projective quads that are
/// not convex in this view, and so are bilinear.
pub fn warnings(frame: &Frame) -> Vec<String> {
    let viewport = Viewport::new(frame.size, &Profile::default());
    let projective = frame.draws.iter().filter(|draw| draw.state.primitive.quads == QuadMode::Projective);
    let warnings = projective.filter_map(|draw| {
        let falls_back = |corners: &[u32; 4]| {
            let clip =
                corners.map(|vertex| to_clip(&draw.clip_from_object, draw.geometry.positions()[vertex as usize]));
            viewport.quad(clip, QuadMode::Projective, frame.interpolation).is_some_and(|quad| quad.falls_back)
        };
        let faces = draw.geometry.corners().par_iter();
        let faces: Vec<usize> = faces.positions(|corners| corners[3] != NO_CORNER && falls_back(corners)).collect();
        let which = match faces[..] {
            [] => return None,
            [face] => format!("face {face} is not convex in this view, so it is"),
            [face, ..] => format!("face {face} and {} more are not convex in this view, so they are", faces.len() - 1),
        };
        Some(format!("mesh {}: {which} drawn bilinear, not projective", draw.mesh))
    });
    frame.doubts.iter().cloned().chain(warnings).collect()
}
