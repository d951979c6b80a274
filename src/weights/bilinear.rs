//! Bilinear weights of a quad, and the quadratic that inverts them.

use glam::{DVec2, dvec2};

use super::Weights;
use super::simplex::signed_area;

/// The weights (1−u)(1−v), u(1−v), uv and (1−u)v of a quad's corners, in order round it.
///
/// Outside the unit square they extrapolate. They are finite if uv is.
///
/// ```
/// use baryscope::{glam::dvec2, weights};
///
/// assert_eq!(weights::bilinear(dvec2(0.25, 0.5)).to_array(), [0.375, 0.125, 0.125, 0.375]);
/// ```
pub fn bilinear(uv: DVec2) -> Weights<4> {
    let DVec2 { x: u, y: v } = uv;
    Weights([(1.0 - u) * (1.0 - v), u * (1.0 - v), u * v, (1.0 - u) * v])
}

/// The derivatives of [`bilinear`] along u and along v.
pub(crate) fn bilinear_slopes(uv: DVec2) -> [[f64; 4]; 2] {
    let DVec2 { x: u, y: v } = uv;
    [[v - 1.0, 1.0 - v, v, -v], [u - 1.0, -u, u, 1.0 - u]]
}

/// The places (u, v) where a quad's surface passes over a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Solutions {
    /// It misses the point, or no single place can be named.
    None,
    /// It passes once.
    One(DVec2),
    /// It folds, and passes twice: first turning as x does to y, then mirrored.
    Two(DVec2, DVec2),
}

impl IntoIterator for Solutions {
    type Item = DVec2;
    type IntoIter = std::iter::Flatten<std::array::IntoIter<Option<DVec2>, 2>>;

    fn into_iter(self) -> Self::IntoIter {
        let slots = match self {
            Self::None => [None, None],
            Self::One(only) => [Some(only), None],
            Self::Two(first, second) => [Some(first), Some(second)],
        };
        slots.into_iter().flatten()
    }
}

/// Every (u, v) in the unit square whose [`bilinear`] weights give `point`.
///
/// A convex quad has one solution inside it and on its edges. A concave or crossed one folds over
/// beyond its outline, and has two there. Where a whole line of the square lands on the point, as
/// at the waist of a flat bow tie, there is none to give.
///
/// ```
/// use baryscope::glam::dvec2;
/// use baryscope::weights::{Solutions, inverse_bilinear};
///
/// let trapezoid = [dvec2(0., 0.), dvec2(4., 0.), dvec2(3., 2.), dvec2(1., 2.)];
/// assert_eq!(inverse_bilinear(trapezoid, dvec2(2., 1.)), Solutions::One(dvec2(0.5, 0.5)));
/// assert_eq!(inverse_bilinear(trapezoid, dvec2(0., 2.)), Solutions::None);
/// ```
pub fn inverse_bilinear(corners: [DVec2; 4], point: DVec2) -> Solutions {
    /// How far off the quad a point may lie, as a share of the largest coordinate. A point on an
    /// edge is off it by a few roundings, and clamping along a slanting edge multiplies that.
    const SLACK: f64 = 256.0 * f64::EPSILON;
    /// Roots closer than this are one: a double root is only known to the square root of `SLACK`.
    const APART: f64 = 1.0 / (1 << 22) as f64;

    let patch = Patch::new(corners.map(|corner| corner - point));
    let slack = SLACK * corners.iter().fold(0.0, |largest, corner| corner.abs().max_element().max(largest));
    let solution = |winding| {
        let root = Some(patch.root(winding)).filter(|root| root.is_finite())?;
        let inside = root.clamp(DVec2::ZERO, DVec2::ONE);
        let sure = inside == root && patch.discriminant() > 0.0;
        (sure || patch.at(inside).length() <= slack).then_some(inside)
    };
    match (solution(Winding::Clockwise), solution(Winding::CounterClockwise)) {
        (Some(first), Some(second)) if first.distance(second) > APART => Solutions::Two(first, second),
        (Some(only), _) | (_, Some(only)) => Solutions::One(only),
        (None, None) => Solutions::None,
    }
}

/// The (u, v) nearest the unit square, in it or not, whose [`bilinear`] weights give `point`.
///
/// Returns `None` if the quad has no area, or if its surface, continued without end, folds back
/// before it reaches the point.
///
/// ```
/// use baryscope::{glam::dvec2, weights::extrapolate_bilinear};
///
/// let trapezoid = [dvec2(0., 0.), dvec2(4., 0.), dvec2(3., 2.), dvec2(1., 2.)];
/// assert_eq!(extrapolate_bilinear(trapezoid, dvec2(0., 2.)), Some(dvec2(-0.5, 1.0)));
/// ```
pub fn extrapolate_bilinear(corners: [DVec2; 4], point: DVec2) -> Option<DVec2> {
    (0..4).find_map(|i| signed_area(corners[i], corners[(i + 1) % 4], corners[(i + 2) % 4]))?;
    let patch = Patch::new(corners.map(|corner| corner - point));
    let reach = |uv: &DVec2| (*uv - 0.5).abs().max_element();
    let roots = Winding::BOTH.map(|winding| patch.root(winding));
    let real = roots.into_iter().filter(|root| root.is_finite() && patch.discriminant() > 0.0);
    inverse_bilinear(corners, point).into_iter().next().or_else(|| real.min_by(|a, b| reach(a).total_cmp(&reach(b))))
}

/// Which way a face's corners run. On a patch it is the sign of the Jacobian q_u × q_v, and tells two roots apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Winding {
    /// u turns to v as x does to y: clockwise, where y points down.
    Clockwise,
    /// The other way.
    CounterClockwise,
}

impl Winding {
    /// Both, in the order of their discriminants.
    pub(crate) const BOTH: [Self; 2] = [Self::Clockwise, Self::CounterClockwise];

    /// The winding of a signed area; `None` for zero.
    pub(crate) fn of_area(area: f64) -> Option<Self> {
        (area != 0.0).then_some(if area > 0.0 { Self::Clockwise } else { Self::CounterClockwise })
    }
}

/// The plane patch q(u, v) = a + bu + cv + duv, to be solved for q = 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patch {
    a: DVec2,
    b: DVec2,
    c: DVec2,
    d: DVec2,
}

impl Patch {
    /// The patch through four corners, measured from the point that is sought.
    pub(crate) fn new([q0, q1, q2, q3]: [DVec2; 4]) -> Self {
        Self { a: q0, b: q1 - q0, c: q3 - q0, d: (q2 - q3) - (q1 - q0) }
    }

    fn at(&self, uv: DVec2) -> DVec2 {
        self.a + self.b * uv.x + (self.c + self.d * uv.x) * uv.y
    }

    /// The derivatives q_u and q_v.
    pub(crate) fn tangents(&self, uv: DVec2) -> [DVec2; 2] {
        [self.b + self.d * uv.y, self.c + self.d * uv.x]
    }

    /// The coefficients, highest first, of the quadratics in u and in v.
    fn quadratics(&self) -> [[f64; 3]; 2] {
        let Self { a, b, c, d } = *self;
        [
            [b.perp_dot(d), a.perp_dot(d) + b.perp_dot(c), a.perp_dot(c)],
            [c.perp_dot(d), a.perp_dot(d) + c.perp_dot(b), a.perp_dot(b)],
        ]
    }

    /// The discriminant of both quadratics: the square of the Jacobian at either root.
    pub(crate) fn discriminant(&self) -> f64 {
        let [_, [k2, k1, k0]] = self.quadratics();
        k1 * k1 - 4.0 * k2 * k0
    }

    /// The root with the given winding. A negative discriminant counts as zero.
    ///
    /// A coordinate is infinite if parallel sides put the root at infinity, and NaN if any will do.
    pub(crate) fn root(&self, winding: Winding) -> DVec2 {
        let size = self.discriminant().max(0.0).sqrt();
        let jacobian = if winding == Winding::Clockwise { size } else { -size };
        // Of the two forms of a root, the one whose sum does not cancel.
        let solve = |[k2, k1, k0]: [f64; 3], radical: f64| {
            let cancels = if radical == 0.0 { k2 == 0.0 } else { k1 * radical > 0.0 };
            if cancels { 2.0 * k0 / (-k1 - radical) } else { (-k1 + radical) / (2.0 * k2) }
        };
        let [in_u, in_v] = self.quadratics();
        dvec2(solve(in_u, jacobian), solve(in_v, -jacobian))
    }
}
