//! Which pixels a line covers, with one sample and with four.

use glam::{Vec2, vec2};

use super::target::{Distance, ProbeTarget, flat, outside, stage};
use crate::choice::Choice;
use crate::formats::embedded_scene;
use crate::render::LineRule;
use crate::scene::{Face, Geometry, Mesh, SampleCount, Scene};
use crate::{Error, Result};

/// The side of the square that each line lies in.
const CELL: f32 = 16.0;

pub(super) fn measure(target: &mut ProbeTarget) -> Result<()> {
    let counts = if target.found.lacks.is_empty() { SampleCount::ALL } else { &[SampleCount::One] };
    for &samples in counts {
        let scene = Scene { samples, ..star()? };
        let image = match target.draw(&scene) {
            Ok(image) if image.pixels().iter().any(|pixel| pixel[3] > 0) => image,
            // A renderer need not draw lines.
            Ok(_) | Err(Error::Unavailable(_)) => return Ok(()),
            Err(error) => return Err(error),
        };
        let mut rules = Vec::new();
        for &rule in [target.found.profile.line_rule_for(samples)].iter().chain(LineRule::ALL) {
            let mut profile = target.found.profile.clone();
            *if samples == SampleCount::One { &mut profile.line_rule } else { &mut profile.msaa_line_rule } = rule;
            let distance = Distance::new(std::slice::from_ref(&scene), std::slice::from_ref(&image), &profile, 0)?;
            rules.push(((outside(&scene, &image, &profile)?, distance.squares), profile));
        }
        let ((wrong, _), profile) = rules.into_iter().min_by_key(|rule| rule.0).expect("there are rules");
        target.found.profile = profile;
        if wrong > 0 {
            target.found.profile.bounds.any_line_rule = true;
            target.misfit(format!("Lines fit no rule at {wrong} pixels, so they may follow any that is allowed."));
        }
    }
    behind_eye(target)?;
    bounds(target)
}

fn behind_eye(target: &mut ProbeTarget) -> Result<()> {
    const SCENE: &str = include_str!("scenes/line-behind-eye.toml");

    if target.draw(&embedded_scene(SCENE)?)?.pixels().iter().all(|pixel| pixel[3] == 0) {
        target.found.profile.bounds.line_behind_eye = true;
        target.deviates("line-behind-eye", "A line with an end behind the eye is not drawn.".to_owned(), SCENE);
    }
    Ok(())
}

/// llvmpipe bounds a line by pixel centres even with MSAA, and so skips a tile that only its other samples reach.
fn bounds(target: &mut ProbeTarget) -> Result<()> {
    const SCENE: &str = include_str!("scenes/line-bounds.toml");

    if target.found.lacks.is_empty() && target.draw(&embedded_scene(SCENE)?)?.pixel(8, 63)[3] == 0 {
        target.found.profile.bounds.line_bounds = true;
        let description = "With four samples, a line may lose its first row or column where that ends a tile.";
        target.deviates("line-bounds", description.to_owned(), SCENE);
    }
    Ok(())
}

/// 64 lines that point every way, with their ends all over their pixels.
fn star() -> Result<Scene> {
    let ends = (0..64_u8).flat_map(|index| {
        let (turn, cell) = (f32::from(index), vec2(f32::from(index % 8), f32::from(index / 8)));
        let center = (cell + 0.5) * CELL + (vec2(0.618, 0.271) * turn).fract();
        let (sine, cosine) = libm::sincosf(0.1 * turn);
        [-5.3, 5.3].map(|reach| flat(center + vec2(cosine, sine) * reach))
    });
    // A renderer that knows no lines is still given a face, outside the image.
    let positions = ends.chain([-Vec2::ONE, vec2(-2.0, -1.0), vec2(-1.0, -2.0)].map(flat)).collect();
    let geometry = Geometry::homogeneous(positions, [Face::Triangle([128, 129, 130])])?;
    Ok(stage([128; 2], [Mesh::new(geometry.with_lines((0..64).map(|line| [2 * line, 2 * line + 1]).collect())?)]))
}
