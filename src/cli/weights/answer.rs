//! What `baryscope weights` found, as text and as JSON.

use serde_json::{Value, json};

use crate::cli::numbers::rounded;
use crate::weights::{Containment, WeightedSum};
use crate::{Error, Result};

/// The corners of a hexahedron's sides, in the order of [`Containment::from_coordinates`].
/// Those below 4 are the corners of a quad's.
const CELL_SIDES: [[usize; 4]; 6] =
    [[0, 3, 7, 4], [1, 2, 6, 5], [0, 1, 5, 4], [2, 3, 7, 6], [0, 1, 2, 3], [4, 5, 6, 7]];

pub(super) struct Answer {
    weights: Vec<f64>,
    containment: Containment,
    /// The corners of the side that the point is on or beyond, if the shape has sides.
    side: Option<Vec<usize>>,
    /// (u, v) or (u, v, w).
    coordinates: Option<Vec<f64>>,
    /// The second (u, v), where a quad folds over the point.
    pub(super) other_coordinates: Option<[f64; 2]>,
    /// How far the point is off a segment's line or a triangle's plane.
    pub(super) distance: Option<f64>,
    /// The place that a mix of homogeneous points stands for.
    pub(super) point: Option<Vec<f64>>,
    value: Option<Vec<f64>>,
}

impl Answer {
    pub(super) fn new(weights: &[f64], containment: Containment) -> Self {
        Self {
            weights: without_negative_zeros(weights),
            containment,
            side: None,
            coordinates: None,
            other_coordinates: None,
            distance: None,
            point: None,
            value: None,
        }
    }

    pub(super) fn in_simplex(weights: &[f64], tolerance: f64) -> Self {
        let containment = Containment::from_weights(weights, tolerance);
        let side = side(containment).map(|opposite| (0..weights.len()).filter(|&i| i != opposite).collect());
        Self { side, ..Self::new(weights, containment) }
    }

    pub(super) fn in_cell(weights: &[f64], coordinates: &[f64], tolerance: f64) -> Self {
        let containment = Containment::from_coordinates(coordinates, tolerance);
        let side = side(containment).map(|side| CELL_SIDES[side].into_iter().filter(|&i| i < weights.len()).collect());
        Self { side, coordinates: Some(without_negative_zeros(coordinates)), ..Self::new(weights, containment) }
    }

    pub(super) fn is_finite(&self) -> bool {
        self.weights.iter().chain(&self.distance).all(|number| number.is_finite())
    }

    /// Applies the weights to one value for each corner, all of one length.
    pub(super) fn interpolate(&mut self, values: &[Vec<f64>]) -> Result<()> {
        let part = |i| f64::weighted_sum(self.weights.iter().zip(values).map(|(&weight, value)| (weight, value[i])));
        let value: Vec<f64> = (0..values[0].len()).map(part).collect();
        if !value.iter().all(|part| part.is_finite()) {
            return Err(Error::Invalid("the weighted sum of --values is too large for a 64-bit number".into()));
        }
        self.value = Some(value);
        Ok(())
    }

    pub(super) fn json(&self) -> Value {
        json!({
            "weights": self.weights,
            "containment": self.word(),
            "interpolated": self.containment.is_interpolated(),
            "side": self.side,
            "coordinates": self.coordinates,
            "other_coordinates": self.other_coordinates,
            "distance": self.distance,
            "point": self.point,
            "value": self.value,
        })
    }

    pub(super) fn text(&self) -> String {
        let axes = if self.weights.len() == 8 { "u, v, w" } else { "u, v" };
        let off = |distance| format!("{} off the corners' line or plane; its foot there is weighed", list(&[distance]));
        let rows = [
            ("weights", Some(list(&self.weights))),
            (axes, self.coordinates.as_deref().map(list)),
            ("also at", self.other_coordinates.map(|uv| format!("{}, where the quad folds over", list(&uv)))),
            ("point", self.point.as_deref().map(list)),
            ("value", self.value.as_deref().map(list)),
            ("distance", self.distance.filter(|&distance| distance > 0.0).map(off)),
            (self.word(), Some(self.verdict())),
        ];
        rows.into_iter().filter_map(|(name, row)| Some(format!("{name:<9} {}", row?))).collect::<Vec<_>>().join("\n")
    }

    fn word(&self) -> &'static str {
        match self.containment {
            Containment::Inside => "inside",
            Containment::Boundary { .. } => "boundary",
            Containment::Outside { .. } => "outside",
        }
    }

    fn verdict(&self) -> String {
        let [how, relation, sign] = match self.containment.is_interpolated() {
            true => ["interpolated", "on", "zero"],
            false => ["extrapolated", "beyond", "negative"],
        };
        match (self.side.as_deref(), side(self.containment)) {
            (Some([end]), _) => format!("{how}, {relation} the end at corner {end}"),
            (Some(corners), _) => {
                let corners: Vec<_> = corners.iter().map(usize::to_string).collect();
                format!("{how}, {relation} the side through corners {}", corners.join(", "))
            }
            (None, Some(corner)) => format!("{how}, with a {sign} weight for corner {corner}"),
            (None, None) => how.into(),
        }
    }
}

fn side(containment: Containment) -> Option<usize> {
    match containment {
        Containment::Inside => None,
        Containment::Boundary { side } | Containment::Outside { side } => Some(side),
    }
}

fn without_negative_zeros(numbers: &[f64]) -> Vec<f64> {
    numbers.iter().map(|number| number + 0.0).collect()
}

/// Numbers to twelve significant digits, which hides their rounding. The JSON has every digit.
fn list(numbers: &[f64]) -> String {
    let short = |&number: &f64| format!("{:?}", rounded(number, 12)).trim_end_matches(".0").to_owned();
    numbers.iter().map(short).collect::<Vec<_>>().join("  ")
}
