//! The kinds of weights: what each takes, which function it calls, and why that may fail.

use std::ops::RangeInclusive;

use clap::ValueEnum;
use glam::{DVec2, DVec3, DVec4};

use super::Numbers;
use super::answer::Answer;
use crate::cli::flags::spelling;
use crate::weights::{self, Containment, ProjectiveMap, Weights};
use crate::{Error, Result};

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Kind {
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
    pub(super) fn weigh(self, corners: &[Numbers], at: &Numbers, tolerance: f64) -> Result<Answer> {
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
    weigh: fn([DVec3; N], DVec3) -> Option<Weights<N>>,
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
