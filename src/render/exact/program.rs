//! A user's shader at one pixel: what it is handed, and how it reads the texture.

use glam::{DVec2, DVec4, UVec2, dvec2};

use super::pixel::Pixel;
use super::shade::Shader;
use super::texture::Lookup;
use crate::scene::Attribute;
use crate::shader::interval::Interval;
use crate::shader::program::{ACCESS_OPERANDS, Access, Program};
use crate::shader::{Binding, Input, Outcome, Surroundings, Varyings};
use crate::weights::Weights;

/// Runs one of a binding's programs; `None` if a loop does not end.
///
/// `weights` are those of the face at a step from the pixel's own point. Derivatives are differences within its 2×2 block.
pub(crate) fn run(
    pixel: &Pixel,
    shader: &Shader,
    (binding, program): (&Binding, &Program),
    weights: impl Fn(DVec2) -> Weights<4>,
) -> Option<Outcome> {
    let (steps, own) = block(pixel.position, program);
    let varyings: Vec<_> = steps.map(|step| varyings(shader, weights(step), pixel.center() + step)).collect();
    let texture = |access, operands: &[Interval; ACCESS_OPERANDS]| {
        Some(read(&shader.lookup()?, access, operands.map(|it| it.low))?.to_array().map(Interval::point))
    };
    let control = pixel.profile.derivatives.control();
    binding.exact(program, Surroundings { varyings: &varyings, own, texture: &texture }, control).ok()
}

/// The steps from a pixel to each that a program has to shade with it, and which of those is the pixel itself.
pub(crate) fn block(position: UVec2, program: &Program) -> (impl Iterator<Item = DVec2> + use<>, usize) {
    let (count, own) = if program.has_derivatives { (4, position % 2) } else { (1, UVec2::ZERO) };
    ((0..count).map(move |i| UVec2::new(i % 2, i / 2).as_dvec2() - own.as_dvec2()), (own.x + 2 * own.y) as usize)
}

fn varyings(shader: &Shader, weights: Weights<4>, center: DVec2) -> Varyings {
    let (draw, position) = (shader.draw, shader.interpolate(Attribute::Position, weights));
    let value = |input| match input {
        Input::Uv => shader.uv(weights).extend(0.0).extend(1.0),
        Input::Color => draw.color.as_dvec4() * shader.interpolate(Attribute::Color, weights),
        Input::Normal => weights.apply(Shader { front: true, ..*shader }.normals()).extend(1.0),
        Input::WorldPosition => {
            let world = draw.world_from_object.as_mat4().as_dmat4() * position;
            world / world.w
        }
        Input::Position => {
            let clip = draw.clip_from_object.as_dmat4() * position;
            center.extend(clip.z / clip.w).extend(1.0 / clip.w)
        }
        Input::FrontFacing => DVec4::splat(shader.front.into()),
    };
    Input::gather(|input| value(input).to_array().map(Interval::point))
}

/// `None` for a texel that is not there.
fn read(lookup: &Lookup, access: Access, [u, v, a, b, c, d, level]: [f64; ACCESS_OPERANDS]) -> Option<DVec4> {
    match access {
        Access::Load => lookup.load([u, v, level]),
        Access::Implicit | Access::Gradients | Access::Level => {
            let finite = |number: f64| if number.is_finite() { number } else { 0.0 };
            let lookup = Lookup { bias: finite(level), ..*lookup };
            Some(lookup.sample(lookup.reading(dvec2(u, v).map(finite).extend(0.0), || [dvec2(a, b), dvec2(c, d)])))
        }
    }
}
