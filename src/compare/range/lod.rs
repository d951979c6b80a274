//! The levels of detail (LOD) that a texture may be read at.

use glam::{DVec2, UVec2, Vec4Swizzles};

use super::query::Query;
use super::tolerances::FOOTPRINT_ERROR;
use super::weight_bounds::Place;
use crate::compare::Cause;
use crate::render::bounds::footprint_sizes;
use crate::render::exact::shade::Shader;
use crate::render::exact::texture::{Lookup, lod};
use crate::scene::Attribute;

/// The least and the greatest, not yet clamped, from the pixel's own derivatives.
pub(super) fn lods(query: &Query, shader: &Shader, lookup: &Lookup, place: &Place) -> [f64; 2] {
    if !lookup.sampler.needs_lod() {
        return [0.0; 2];
    } else if place.slopes.is_empty() || place.weights.unbounded {
        return [-32.0, 32.0];
    }
    let free = query.freedoms.has(Cause::MipLevel);
    // A device takes differences of coordinates that are each a little off.
    let doubt = if free { place.weights.rounding(shader.corners(Attribute::Uv)).xy() } else { DVec2::ZERO };
    let error = query.freedoms.of(Cause::MipLevel, FOOTPRINT_ERROR);
    let (least, greatest) = ((1.0 - error) / (1.0 + place.stretch), (1.0 + error) / (1.0 - place.stretch).max(0.0));
    let bounds = query.tolerances.lod[usize::from(place.explicit_gradients)].as_ref().filter(|_| free);

    // A bias may be added to the logarithm, or scale the steps. With a crude logarithm, that is not the same.
    let scaled = (free && lookup.bias != 0.0).then(|| (libm::exp2(lookup.bias), 0.0));
    let (mut finest, mut coarsest) = (f64::INFINITY, f64::NEG_INFINITY);
    for (scale, bias) in [(1.0, lookup.bias)].into_iter().chain(scaled) {
        let texels = UVec2::from(lookup.texture.size()).as_dvec2() * scale;
        for slopes in &place.slopes {
            let (steps, doubt) = (slopes.map(|slope| shader.uv_step(slope) * texels), doubt * texels);
            let [low, high] = match bounds {
                Some(bounds) if steps.iter().all(|step| step.is_finite()) => {
                    let [sizes, doubts] = [steps, [doubt; 2]].map(footprint_sizes);
                    bounds.lods([
                        std::array::from_fn(|i| (sizes[i] - doubts[i]).max(0.0) * least),
                        std::array::from_fn(|i| (sizes[i] + doubts[i]) * greatest),
                    ])
                }
                _ => [
                    lod(lookup.profile, steps.map(|step| (step.abs() - doubt).max(DVec2::ZERO) * least)),
                    lod(lookup.profile, steps.map(|step| (step.abs() + doubt) * greatest)),
                ],
            };
            (finest, coarsest) = (finest.min(low + bias), coarsest.max(high + bias));
        }
    }
    let step = query.tolerances.mip_step;
    if free { [(finest / step).floor() * step, (coarsest / step).ceil() * step] } else { [finest, coarsest] }
}
