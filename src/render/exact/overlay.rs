//! Marks that are laid over a surface's colour.

use glam::{DVec2, DVec3, DVec4, UVec2, dvec3};

use super::pixel::{Hit, Pixel, Place};
use super::shade::Shader;
use crate::render::Derivatives;
use crate::render::rules::overlay::{DIMMING, LINE_FLOOR, LINE_REACH, LINE_SPACING, MIDDLE_ERROR, lines_per_unit};
use crate::scene::Overlay;
use crate::weights::Weights;

impl Pixel<'_> {
    /// The colour of a hit, with its material's overlay.
    pub(super) fn overlaid(&self, hit: &Hit, weights: Weights<4>, color: DVec4) -> DVec4 {
        let shader = self.shader(hit);
        let mark = match shader.draw.material.overlay {
            Overlay::None | Overlay::MipLevel => return color,
            Overlay::AffineError => {
                let other = match hit.place {
                    Place::Triangle(triangle, point) => triangle.weights(point, self.frame.interpolation.other()),
                    Place::Quad(quad, root) => {
                        quad.counterpart.as_ref().and_then(|it| it.weights(it.root(self.center(), root.turn).uv))
                    }
                };
                let gap = other.map_or(DVec2::INFINITY, |other| shader.uv(other) - shader.uv(weights));
                heat((gap * UVec2::from(shader.draw.texels()).as_dvec2()).length())
            }
            Overlay::Weights | Overlay::Uv | Overlay::Wireframe => {
                let corners = contoured(&shader);
                let values = corners[0] + weights.apply(corners.map(|corner| corner - corners[0]));
                let steepness = steepness(corners, self.slopes(hit, Derivatives::Analytic));
                let offsets = (values - values.round()).abs();
                DVec3::splat(
                    (0..4).map(|i| nearness(offsets[i], steepness[i]) * fade(steepness[i])).fold(0.0, f64::max),
                )
            }
        };
        marked(color, mark)
    }
}

/// At each corner, up to four values that have a line wherever they are whole.
pub(crate) fn contoured(shader: &Shader) -> [DVec4; 4] {
    let overlay = shader.draw.material.overlay;
    let values = if overlay == Overlay::Uv { shader.uvs().map(|uv| uv.extend(0.0).extend(0.0)) } else { DVec4::AXES };
    values.map(|value| value * f64::from(lines_per_unit(overlay)))
}

/// The length of each value's gradient, from the weights' change along x and along y.
pub(crate) fn steepness(corners: [DVec4; 4], slopes: [DVec4; 2]) -> DVec4 {
    let [x, y] = slopes.map(|slope| (1..4).map(|i| (corners[i] - corners[0]) * slope[i]).sum::<DVec4>());
    (x * x + y * y).map(|square| if square.is_nan() { f64::INFINITY } else { square.sqrt() })
}

/// The ink of a line that is `offset` away in a value, which changes by `steepness` in a pixel.
pub(crate) fn nearness(offset: f64, steepness: f64) -> f64 {
    (f64::from(LINE_REACH) - (offset + f64::from(LINE_FLOOR)) / steepness).clamp(0.0, 1.0)
}

/// The strength of lines, which fall away as they crowd.
pub(crate) fn fade(steepness: f64) -> f64 {
    (2.0 - f64::from(LINE_SPACING) * steepness).clamp(0.0, 1.0)
}

/// Black through red and yellow to white, for an error in texels. No channel ever falls.
pub(crate) fn heat(error: f64) -> DVec3 {
    let middle = f64::from(MIDDLE_ERROR);
    let along = 1.0 - middle / (error + middle);
    (3.0 * along - dvec3(0.0, 1.0, 2.0)).clamp(DVec3::ZERO, DVec3::ONE)
}

/// Dims a colour, and takes each channel towards white by its mark.
pub(crate) fn marked(color: DVec4, mark: DVec3) -> DVec4 {
    (color.truncate() * f64::from(DIMMING) * (1.0 - mark) + mark).extend(color.w)
}
