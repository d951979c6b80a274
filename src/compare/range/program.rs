//! The colours that a user's shader may give, from the weights that its face may have.

use glam::{DVec2, DVec4, UVec2, Vec4, dvec2, dvec4};
use smallvec::{SmallVec, smallvec};

use super::interval::Interval;
use super::lod::{Footprints, explicit_lods, lods};
use super::query::Query;
use super::texels::{ANYTHING, MOST_TEXELS};
use super::texture::{self, projected, transformed};
use super::tolerances::{LIGHTING_ERROR, TEXEL_ERROR, TRANSFORM_ERROR};
use super::weight_bounds::WeightBounds;
use crate::compare::Cause;
use crate::render::exact::program::block;
use crate::render::exact::shade::Shader;
use crate::render::exact::texture::Lookup;
use crate::scene::{Attribute, TexelFilter};
use crate::shader::hazard::{Blame, Hazard};
use crate::shader::interval::{Errors, Interval as Scalar};
use crate::shader::program::{ACCESS_OPERANDS, Access};
use crate::shader::range::Assumptions;
use crate::shader::{Binding, Input, Outcome, Surroundings, Varyings};

/// `weights` are those of the face at a step from the pixel's own point.
pub(super) fn run(
    query: &Query,
    shader: &Shader,
    binding: &Binding,
    weights: impl Fn(DVec2) -> WeightBounds,
) -> Outcome {
    let program = if query.is_traced() { binding.shader.traced() } else { binding.program() };
    let errors = match query.freedoms.has(Cause::ShaderPrecision) {
        true if query.pixel.profile.bounds.confirmed.accurate_sines => Errors::AccurateSines,
        true => Errors::Counted,
        false => Errors::Ignored,
    };
    let is_open = errors != Errors::Ignored || query.freedoms.has(Cause::MipLevel);
    let derivatives = (!is_open).then(|| query.pixel.profile.derivatives.control());
    let assumptions =
        Assumptions { errors, derivatives, ..query.study.map(|study| study.assumptions).unwrap_or_default() };
    let texture = |access, operands: &_| read(query, &shader.lookup()?, access, operands);
    let in_block = |position: UVec2| {
        let (steps, own) = block(position, program);
        let at = |step| varyings(query, shader, binding, &weights(step), query.pixel.center() + step);
        let varyings: SmallVec<[_; 4]> = steps.map(at).collect();
        binding.range(program, Surroundings { varyings: &varyings, own, texture: &texture }, assumptions)
    };
    let outcome = in_block(query.pixel.position);
    // OpenGL counts its 2×2 blocks from the bottom, so in a picture of odd height they start a row above ours.
    let is_shifted =
        query.tolerances.any_derivatives && query.pixel.frame.size[1] % 2 == 1 && query.freedoms.has(Cause::MipLevel);
    match program.has_derivatives && is_shifted {
        true => outcome.or(&in_block(query.pixel.position + UVec2::Y), Blame::default()),
        false => outcome,
    }
}

fn varyings(query: &Query, shader: &Shader, binding: &Binding, weights: &WeightBounds, center: DVec2) -> Varyings {
    let draw = shader.draw;
    let rounded = |it: Interval, by: f64| {
        if weights.relative > 0.0 { it.widened(it.high.abs().max(it.low.abs()) * by) } else { it }
    };
    let padded = |it: Interval| Interval { low: it.low.with_w(1.0), high: it.high.with_w(1.0) };
    let value = |input| match input {
        Input::Uv => padded(weights.apply(shader.corners(Attribute::Uv))),
        Input::Color if draw.geometry.colors().is_none() => Interval::point(draw.color.into()),
        Input::Color if Attribute::Color.is_flat(draw.state.varyings) && draw.color == Vec4::ONE => {
            Interval::point(shader.corners(Attribute::Color)[0])
        }
        Input::Color => {
            let color = weights.apply(shader.corners(Attribute::Color));
            rounded(color.times(Interval::point(draw.color.into())), TRANSFORM_ERROR)
        }
        Input::Normal => {
            let normals = Shader { front: true, ..*shader }.normals().map(|normal| normal.extend(0.0));
            // A component that is zero at every corner may have been turned to zero, or all but.
            let error = if weights.relative > 0.0 { LIGHTING_ERROR * weights.centre.abs().element_sum() } else { 0.0 };
            padded(weights.apply(normals).widened(DVec4::splat(error)))
        }
        Input::WorldPosition => padded(rounded(
            projected(transformed(draw.world_from_object.as_mat4().as_dmat4(), shader, weights)),
            TRANSFORM_ERROR,
        )),
        Input::Position => {
            let mut depth = Interval::point(DVec4::ZERO);
            if binding.reads_place() || query.is_traced() {
                let clip = transformed(draw.clip_from_object.as_dmat4(), shader, weights);
                depth = rounded(
                    projected(Interval { low: clip.low.with_x(1.0), high: clip.high.with_x(1.0) }),
                    TRANSFORM_ERROR,
                );
            }
            let [low, high] = [depth.low, depth.high].map(|end| dvec4(center.x, center.y, end.z, end.x));
            Interval { low, high }
        }
        Input::FrontFacing => Interval::point(DVec4::splat(shader.front.into())),
    };
    Input::gather(|input| {
        // The inspector's program reads what the other has no use for.
        let Interval { low, high } = if binding.reads(input) || query.is_traced() { value(input) } else { ANYTHING };
        [0, 1, 2, 3]
            .map(|i| if (high[i] - low[i]).is_finite() { Scalar::new(low[i], high[i]) } else { Scalar::ANYTHING })
    })
}

/// `None` if a texel may not be there.
fn read(query: &Query, lookup: &Lookup, access: Access, operands: &[Scalar; ACCESS_OPERANDS]) -> Option<[Scalar; 4]> {
    let [u, v, steps @ .., level] = operands;
    let is_known = |operands: &[Scalar]| operands.iter().all(Scalar::is_bounded);
    let uv = Interval { low: dvec4(u.low, v.low, 0.0, 0.0), high: dvec4(u.high, v.high, 0.0, 0.0) };
    let Interval { low, high } = match access {
        _ if !is_known(&[*u, *v, *level]) => ANYTHING,
        Access::Load => {
            lookup.load([u.low, v.low, level.low]).and(lookup.load([u.high, v.high, level.high]))?;
            let texels = |it: &Scalar| (it.low as u32..=it.high as u32).map(f64::from);
            let all =
                texels(level).flat_map(|level| texels(v).flat_map(move |y| texels(u).map(move |x| [x, y, level])));
            match u.width().max(v.width()) > MOST_TEXELS {
                true => ANYTHING,
                false => {
                    all.filter_map(|at| lookup.load(at)).map(Interval::point).fold(Interval::EMPTY, Interval::hull)
                }
            }
        }
        Access::Implicit | Access::Gradients | Access::Level => {
            let ([a, b, c, d], doubt) = (steps.map(|it| it.middle()), steps.map(|it| it.width() / 2.0));
            let mut footprints = Footprints {
                steps: if is_known(steps) { smallvec![[dvec2(a, b), dvec2(c, d)]] } else { SmallVec::new() },
                doubt: dvec2(doubt[0].max(doubt[2]), doubt[1].max(doubt[3])),
                stretch: 0.0,
                unbounded: false,
                explicit_gradients: access == Access::Gradients,
            };
            let [least, most] = [level.low, level.high].map(|bias| Lookup { bias: bias.clamp(-32.0, 32.0), ..*lookup });
            let levels = match access {
                Access::Level => explicit_lods(query, lookup, [least.bias, most.bias]),
                _ if least.bias == most.bias => lods(query, &most, &footprints),
                _ => [lods(query, &least, &footprints)[0], lods(query, &most, &footprints)[1]],
            };
            footprints.stretch =
                footprints.doubt.length() / dvec2(a, b).length().max(dvec2(c, d).length()).max(f64::MIN_POSITIVE);
            texture::within(query, &most, levels, &footprints, &|_| uv)
        }
    };
    let is_stepped = access == Access::Load || lookup.sampler.mag_filter == TexelFilter::Nearest;
    let blame =
        Blame { site: 0, hazard: if is_stepped && u.width() + v.width() > 0.0 { Hazard::Jump } else { Hazard::None } };
    // Black and white are exact on every device.
    let room = |value: f64| if value == 0.0 || value == 1.0 { 0.0 } else { TEXEL_ERROR };
    Some([0, 1, 2, 3].map(|i| {
        let range = Scalar::new((low[i] - room(low[i])).max(0.0), (high[i] + room(high[i])).min(1.0));
        if high[i] > low[i] { range.blaming(blame) } else { range }
    }))
}
