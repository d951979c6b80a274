//! The levels of detail (LOD) that a texture may be read at.

use glam::{DVec2, UVec2, Vec4Swizzles};

use smallvec::SmallVec;

use super::query::Query;
use super::tolerances::FOOTPRINT_ERROR;
use super::weight_bounds::Place;
use crate::compare::Cause;
use crate::render::bounds::LodBounds;
use crate::render::exact::shade::Shader;
use crate::render::exact::texture::{Lookup, lod};
use crate::scene::Attribute;

/// The footprints that a pixel may have in a texture.
pub(super) struct Footprints {
    /// The steps in uv along x and along y, in each way that they may be taken.
    pub steps: SmallVec<[[DVec2; 2]; 5]>,
    /// How far each may be off.
    pub doubt: DVec2,
    /// These three are as in [`Place`].
    pub stretch: f64,
    pub unbounded: bool,
    pub explicit_gradients: bool,
}

impl Footprints {
    /// Those of the face's own uv.
    pub fn of(query: &Query, shader: &Shader, place: &Place) -> Self {
        // A device takes differences of coordinates that are each a little off.
        let is_rough = query.freedoms.has(Cause::MipLevel) && !place.slopes.is_empty();
        Self {
            steps: place.slopes.iter().map(|slopes| slopes.map(|slope| shader.uv_step(slope))).collect(),
            doubt: if is_rough { place.weights.rounding(shader.corners(Attribute::Uv)).xy() } else { DVec2::ZERO },
            stretch: place.stretch,
            unbounded: place.weights.unbounded,
            explicit_gradients: place.explicit_gradients,
        }
    }
}

/// The same as [`lods`], where a shader names a level between two. Only the weight between whole levels is in doubt.
pub(super) fn explicit_lods(query: &Query, lookup: &Lookup, [least, greatest]: [f64; 2]) -> [f64; 2] {
    if !lookup.sampler.needs_lod() {
        return [0.0; 2];
    } else if !query.freedoms.has(Cause::MipLevel) {
        return [least, greatest];
    }
    let bent = query.tolerances.lod.iter().flatten().map(|bounds| {
        LodBounds { footprints: [[0.0; 2]; 4], curve: bounds.curve, lengths: None }
            .lods([least, greatest].map(|lod| [libm::exp2(lod); 4]))
    });
    let [low, high] = bent.fold([least, greatest], |[low, high], it| [low.min(it[0]), high.max(it[1])]);
    let step = query.tolerances.mip_step;
    [((low / step).floor() * step).max(least.floor()), ((high / step).ceil() * step).min(greatest.ceil())]
}

/// The least and the greatest, not yet clamped, from the pixel's own derivatives.
pub(super) fn lods(query: &Query, lookup: &Lookup, place: &Footprints) -> [f64; 2] {
    if !lookup.sampler.needs_lod() {
        return [0.0; 2];
    } else if place.steps.is_empty() || place.unbounded {
        return [-32.0, 32.0];
    }
    let free = query.freedoms.has(Cause::MipLevel);
    let error = query.freedoms.of(Cause::MipLevel, FOOTPRINT_ERROR);
    let (least, greatest) = ((1.0 - error) / (1.0 + place.stretch), (1.0 + error) / (1.0 - place.stretch).max(0.0));
    let bounds = query.tolerances.lod[usize::from(place.explicit_gradients)].as_ref().filter(|_| free);

    // A bias may be added to the logarithm, or scale the steps. With a crude logarithm, that is not the same.
    let scaled = (free && lookup.bias != 0.0).then(|| (libm::exp2(lookup.bias), 0.0));
    let (mut finest, mut coarsest) = (f64::INFINITY, f64::NEG_INFINITY);
    for (scale, bias) in [(1.0, lookup.bias)].into_iter().chain(scaled) {
        let texels = UVec2::from(lookup.texture.size()).as_dvec2() * scale;
        for steps in &place.steps {
            let (steps, doubt) = (steps.map(|step| step * texels), place.doubt * texels);
            let [low, high] = match bounds {
                Some(bounds) if steps.iter().all(|step| step.is_finite()) => {
                    let [low, high] = bounds.sizes(steps, doubt, greatest - 1.0);
                    bounds.lods([low.map(|size| size * least), high.map(|size| size * greatest)])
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
