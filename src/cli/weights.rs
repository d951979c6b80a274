//! `baryscope weights`: corners and a point in, weights out.

use std::ops::RangeInclusive;

use clap::ValueEnum;
use glam::{DVec2, DVec3, DVec4};
use serde_json::{Value, json};

use super::flags::spelling;
use super::numbers::{Numbers, rounded};
use super::output::Report;
use crate::weights::{self, Containment, ProjectiveMap, WeightedSum};
use crate::{Error, Result};

const AFTER_HELP: &str = "\
Example:
  baryscope weights triangle 0,0 4,0 0,4 --at -1,2 --values 10 20 30
  baryscope weights bilinear 0,0 4,0 3,2 1,2 --at 2,1 --json
  baryscope weights hyperbolic 0,0,0,1 2,0,0,2 --at 0.5,0.5";

/// Work out the weights of a point among corners, and whether it is inside them
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Weights {
    /// The shape, and how to weigh its corners
    kind: Kind,
    /// Each corner's coordinates, joined by commas
    #[arg(required = true, value_name = "CORNER")]
    corners: Vec<Numbers>,
    /// The point; for `hyperbolic`, each corner's share of the mix
    #[arg(long, value_name = "POINT")]
    at: Numbers,
    /// Interpolate these: for each corner a number, or a vector joined by commas
    #[arg(long, num_args = 1.., value_name = "VALUE")]
    values: Vec<Numbers>,
    /// How near a side counts as on it, as a share of the shape
    #[arg(long, default_value = "1e-9", value_name = "SHARE", value_parser = tolerance)]
    tolerance: f64,
    #[command(flatten)]
    report: Report,
}

impl Weights {
    pub(super) fn run(self) -> Result<()> {
        let mut answer = self.kind.weigh(&self.corners, &self.at, self.tolerance)?;
        if !self.values.is_empty() {
            answer.interpolate(&self.corner_values()?)?;
        }
        self.report.print(&answer.text(), &answer.json())
    }

    /// One value for each corner, all of one length. A lone list holds a number for each.
    fn corner_values(&self) -> Result<Vec<Vec<f64>>> {
        let values: Vec<_> = match &self.values[..] {
            [Numbers(list)] if self.corners.len() > 1 => list.iter().map(|&value| vec![value]).collect(),
            values => values.iter().map(|value| value.0.clone()).collect(),
        };
        let (given, needed) = (values.len(), self.corners.len());
        if given != needed {
            return Err(Error::Invalid(format!("--values needs one for each of the {needed} corners, not {given}")));
        }
        match values.iter().position(|value| value.len() != values[0].len()) {
            Some(odd) => Err(Error::Invalid(format!(
                "--values must all be of one length, but that of corner 0 is {} and that of corner {odd} is {}",
                values[0].len(),
                values[odd].len()
            ))),
            None => Ok(values),
        }
    }
}

fn tolerance(text: &str) -> std::result::Result<f64, &'static str> {
    text.trim().parse().ok().filter(|share| (0.0..1.0).contains(share)).ok_or("give a number from 0 to below 1")
}

/// The corners of a hexahedron's sides, in the order of [`Containment::from_coordinates`].
/// Those below 4 are the corners of a quad's.
const CELL_SIDES: [[usize; 4]; 6] =
    [[0, 3, 7, 4], [1, 2, 6, 5], [0, 1, 5, 4], [2, 3, 7, 6], [0, 1, 2, 3], [4, 5, 6, 7]];

/// What was found, as text and as JSON.
struct Answer {
    weights: Vec<f64>,
    containment: Containment,
    /// The corners of the side that the point is on or beyond, if the shape has sides.
    side: Option<Vec<usize>>,
    /// (u, v) or (u, v, w).
    coordinates: Option<Vec<f64>>,
    /// The second (u, v), where a quad folds over the point.
    other_coordinates: Option<[f64; 2]>,
    /// How far the point is off a segment's line or a triangle's plane.
    distance: Option<f64>,
    /// The place that a mix of homogeneous points stands for.
    point: Option<Vec<f64>>,
    value: Option<Vec<f64>>,
}

impl Answer {
    fn new(weights: &[f64], containment: Containment) -> Self {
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

    fn in_simplex(weights: &[f64], tolerance: f64) -> Self {
        let containment = Containment::from_weights(weights, tolerance);
        let side = side(containment).map(|opposite| (0..weights.len()).filter(|&i| i != opposite).collect());
        Self { side, ..Self::new(weights, containment) }
    }

    fn in_cell(weights: &[f64], coordinates: &[f64], tolerance: f64) -> Self {
        let containment = Containment::from_coordinates(coordinates, tolerance);
        let side = side(containment).map(|side| CELL_SIDES[side].into_iter().filter(|&i| i < weights.len()).collect());
        Self { side, coordinates: Some(without_negative_zeros(coordinates)), ..Self::new(weights, containment) }
    }

    fn is_finite(&self) -> bool {
        self.weights.iter().chain(&self.distance).all(|number| number.is_finite())
    }

    /// Applies the weights to one value for each corner, all of one length.
    fn interpolate(&mut self, values: &[Vec<f64>]) -> Result<()> {
        let part = |i| f64::weighted_sum(self.weights.iter().zip(values).map(|(&weight, value)| (weight, value[i])));
        let value: Vec<f64> = (0..values[0].len()).map(part).collect();
        if !value.iter().all(|part| part.is_finite()) {
            return Err(Error::Invalid("the weighted sum of --values is too large for a 64-bit number".into()));
        }
        self.value = Some(value);
        Ok(())
    }

    fn json(&self) -> Value {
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

    fn text(&self) -> String {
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

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// 2 ends: X, X,Y or X,Y,Z
    Segment,
    /// 3 corners: X,Y or X,Y,Z
    Triangle,
    /// 4 corners: X,Y,Z
    Tetrahedron,
    /// 4 corners in order round a quad: X,Y
    Bilinear,
    /// 4 corners in order round a convex quad: X,Y
    Projective,
    /// 8 corners, round one face and then round the opposite one: X,Y,Z
    Trilinear,
    /// Any count of homogeneous points: X,W, X,Y,W or X,Y,Z,W, with W = 0 at infinity
    Hyperbolic,
    /// 3 directions, the corners of a triangle on the sphere: X,Y,Z
    Spherical,
}

impl Kind {
    fn weigh(self, corners: &[Numbers], at: &Numbers, tolerance: f64) -> Result<Answer> {
        self.check(corners, at).map_err(Error::Invalid)?;
        let answer = self.answer(corners, &at.0, tolerance).filter(Answer::is_finite);
        answer.ok_or_else(|| Error::Invalid(format!("there are no {} weights: {}", spelling(&self), self.failure())))
    }

    /// How many corners it takes, if that is fixed, and how many coordinates each may have.
    fn shape(self) -> (Option<usize>, RangeInclusive<usize>) {
        match self {
            Self::Segment => (Some(2), 1..=3),
            Self::Triangle => (Some(3), 2..=3),
            Self::Tetrahedron => (Some(4), 3..=3),
            Self::Bilinear | Self::Projective => (Some(4), 2..=2),
            Self::Trilinear => (Some(8), 3..=3),
            Self::Hyperbolic => (None, 2..=4),
            Self::Spherical => (Some(3), 3..=3),
        }
    }

    fn failure(self) -> &'static str {
        match self {
            Self::Segment => "the ends coincide, or the numbers are too large or small",
            Self::Triangle => "the corners lie on one line, or the numbers are too large or small",
            Self::Tetrahedron => "the corners lie in one plane, or the numbers are too large or small",
            Self::Bilinear => {
                "the quad has no area, or no single (u, v) reaches the point; list corners in order round it"
            }
            Self::Projective => "the quad is not strictly convex, or the point is on its horizon",
            Self::Trilinear => "the hexahedron is flat, or no (u, v, w) was found that reaches the point",
            Self::Hyperbolic => "the mix is at infinity, since its w is zero",
            Self::Spherical => "a direction is zero, the corners are on a great circle, or the point is behind them",
        }
    }

    fn check(self, corners: &[Numbers], at: &Numbers) -> std::result::Result<(), String> {
        let (name, (count, allowed)) = (spelling(&self), self.shape());
        let (given, axes, in_point) = (corners.len(), corners[0].0.len(), at.0.len());
        if let Some(count) = count.filter(|&count| count != given) {
            return Err(format!(
                "{name} takes {count} corners, not {given}; put spaces between corners, commas within"
            ));
        }
        if !allowed.contains(&axes) {
            let (least, most) = allowed.into_inner();
            let allowed = if least == most { least.to_string() } else { format!("{least} to {most}") };
            return Err(format!("{name} takes corners of {allowed} coordinates, but corner 0 has {axes}"));
        }
        if let Some(odd) = corners.iter().position(|corner| corner.0.len() != axes) {
            return Err(format!("corner 0 has {axes} coordinates, but corner {odd} has {}", corners[odd].0.len()));
        }
        match count {
            None if in_point != given => Err(format!("--at needs {given} shares, one for each corner, not {in_point}")),
            Some(_) if in_point != axes => Err(format!("--at needs {axes} coordinates, like a corner, not {in_point}")),
            _ => Ok(()),
        }
    }

    fn answer(self, given: &[Numbers], at: &[f64], tolerance: f64) -> Option<Answer> {
        let (corners, point): (Vec<_>, _) = (given.iter().map(|corner| in_space(&corner.0)).collect(), in_space(at));
        let quad = || corners.first_chunk::<4>().map(|quad| quad.map(DVec3::truncate));
        let in_quad = |uv: DVec2| Answer::in_cell(&weights::bilinear(uv).to_array(), &uv.to_array(), tolerance);
        match self {
            Self::Segment => simplex(weights::segment, &corners, at, tolerance),
            Self::Triangle => simplex(weights::triangle_in_space, &corners, at, tolerance),
            Self::Tetrahedron => simplex(weights::tetrahedron, &corners, at, tolerance),
            Self::Bilinear => {
                let mut answer = in_quad(weights::extrapolate_bilinear(quad()?, point.truncate())?);
                let second = weights::inverse_bilinear(quad()?, point.truncate()).into_iter().nth(1);
                answer.other_coordinates = second.map(|uv| uv.to_array());
                Some(answer)
            }
            Self::Projective => ProjectiveMap::new(quad()?)?.to_uv(point.truncate()).map(in_quad),
            Self::Trilinear => {
                let uvw = weights::inverse_trilinear(*corners.first_chunk()?, point)?;
                Some(Answer::in_cell(&weights::trilinear(uvw).to_array(), &uvw.to_array(), tolerance))
            }
            Self::Spherical => {
                let weights = weights::spherical_triangle(*corners.first_chunk()?, point)?;
                Some(Answer::in_simplex(&weights.to_array(), tolerance))
            }
            Self::Hyperbolic => hyperbolic(given, at, tolerance),
        }
    }
}

/// Coordinates that were left out are zero.
fn in_space(coordinates: &[f64]) -> DVec3 {
    DVec3::from_array(std::array::from_fn(|axis| coordinates.get(axis).copied().unwrap_or(0.0)))
}

fn simplex<const N: usize>(
    weigh: fn([DVec3; N], DVec3) -> Option<weights::Weights<N>>,
    corners: &[DVec3],
    at: &[f64],
    tolerance: f64,
) -> Option<Answer> {
    let (corners, point) = (*corners.first_chunk()?, in_space(at));
    let weights = weigh(corners, point)?;
    let mut answer = Answer::in_simplex(&weights.to_array(), tolerance);
    if N <= at.len() {
        let offsets = corners.map(|corner| corner - corners[0]);
        let distance = weights.apply(offsets).distance(point - corners[0]);
        let size = offsets.iter().fold(0.0, |size, offset| offset.length().max(size));
        answer.distance = Some(if distance > tolerance * size { distance } else { 0.0 });
    }
    Some(answer)
}

fn hyperbolic(corners: &[Numbers], shares: &[f64], tolerance: f64) -> Option<Answer> {
    let homogeneous = |corner: &Numbers| corner.0.split_last().map(|(&w, place)| in_space(place).extend(w));
    let points: Vec<DVec4> = corners.iter().map(homogeneous).collect::<Option<_>>()?;
    let mix = weights::hyperbolic(&points, shares)?;
    let mut answer = Answer::new(mix.as_slice(), Containment::from_weights(mix.as_slice(), tolerance));
    answer.point = Some(mix.point().to_array()[..corners[0].0.len() - 1].to_vec());
    Some(answer)
}
