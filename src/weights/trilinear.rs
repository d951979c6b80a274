//! Trilinear weights of a hexahedron, and the search that inverts them.

use glam::{DVec3, Vec3Swizzles, dvec3};

use super::simplex::{blur, extent, signed_volume};
use super::{Containment, Weights, bilinear};

/// The weights of a hexahedron's corners at (u, v, w).
///
/// Corners 0 to 3 run round the face w = 0 as those of [`bilinear`] do, and 4 to 7 lie over them at
/// w = 1. Outside the unit cube the weights extrapolate. They are finite if uvw is.
///
/// ```
/// use baryscope::{glam::dvec3, weights};
///
/// let weights = weights::trilinear(dvec3(0.5, 0.0, 0.25));
/// assert_eq!(weights.to_array(), [0.375, 0.375, 0., 0., 0.125, 0.125, 0., 0.]);
/// ```
pub fn trilinear(uvw: DVec3) -> Weights<8> {
    let (face, layers) = (bilinear(uvw.xy()).to_array(), [1.0 - uvw.z, uvw.z]);
    Weights(std::array::from_fn(|i| face[i % 4] * layers[i / 4]))
}

/// The (u, v, w) whose [`trilinear`] weights give `point`, in a hexahedron of any shape.
///
/// There is no closed form, so Newton's method runs from the centre and then, until it ends in the
/// unit cube, from 27 places spread through it. For a point outside, the result is the solution
/// found nearest the cube; [`Containment::from_coordinates`] tells which face was crossed. A
/// hexahedron that folds over itself has several solutions inside, and this is one of them.
///
/// Returns `None` if the hexahedron is flat, if a number is not finite, or if no solution is found,
/// as may be outside a distorted one. None is given whose weights' sizes sum to over half a
/// million, some 40 cells away along a diagonal, since rounding would then hide a miss.
///
/// ```
/// use baryscope::{glam::dvec3, weights::inverse_trilinear};
///
/// let frustum = [
///     dvec3(0., 0., 0.), dvec3(4., 0., 0.), dvec3(4., 4., 0.), dvec3(0., 4., 0.),
///     dvec3(1., 1., 2.), dvec3(3., 1., 2.), dvec3(3., 3., 2.), dvec3(1., 3., 2.),
/// ];
/// let uvw = inverse_trilinear(frustum, dvec3(1.25, 2., 1.)).unwrap();
/// assert!(uvw.distance(dvec3(0.25, 0.5, 0.5)) < 1e-14);
/// ```
pub fn inverse_trilinear(corners: [DVec3; 8], point: DVec3) -> Option<DVec3> {
    /// A solution this near the cube is on a face but for rounding, and ends the search.
    const ON_A_FACE: f64 = 1e-9;
    const CENTRE: DVec3 = DVec3::splat(0.5);

    let cell = Cell(corners.map(|corner| corner - corners[0]));
    let spread = (0..27).map(|i| dvec3(f64::from(i % 3), f64::from(i / 3 % 3), f64::from(i / 9)) * 0.45 + 0.05);
    let reach = |uvw: DVec3| (uvw - CENTRE).abs().max_element();
    // Where there is no volume, a point that fits has no one (u, v, w).
    let starts = std::iter::once(CENTRE).chain(spread).filter(|&start| cell.has_volume(start, blur(&corners)));
    let mut nearest = None;
    for found in starts.filter_map(|start| cell.solve(point - corners[0], start)) {
        if Containment::from_coordinates(&found.to_array(), ON_A_FACE).is_interpolated() {
            return Some(found);
        }
        nearest = nearest.filter(|&nearest| reach(nearest) <= reach(found)).or(Some(found));
    }
    nearest
}

/// A hexahedron measured from its corner 0, so that distance from the origin costs no digits.
struct Cell([DVec3; 8]);

impl Cell {
    /// Whether the Jacobian at `uvw` is more than moving the corners by `blur` could make it.
    fn has_volume(&self, uvw: DVec3, blur: DVec3) -> bool {
        let [u, v, w] = self.tangents(uvw);
        let doubt = blur.dot(v.cross(w).abs() + w.cross(u).abs() + u.cross(v).abs());
        signed_volume([u, v, w]).is_some_and(|volume| volume.abs() > doubt)
    }

    /// Newton's method from one start.
    fn solve(&self, point: DVec3, start: DVec3) -> Option<DVec3> {
        /// A simple root takes about five steps. A double one, as on a collapsed edge, gains a bit a step.
        const STEPS: usize = 64;
        /// A position is a sum of eight terms, each rounded six times before and seven times in it.
        const ROUNDING: f64 = 8.0 * f64::EPSILON;
        /// Rounding grows with the weights. Past this it would hide a miss of a billionth of the cell.
        const LARGEST_WEIGHTS: f64 = 1e-9 / ROUNDING;

        let extent = extent(&self.0);
        let mut uvw = start;
        for _ in 0..STEPS {
            let weights = trilinear(uvw);
            let miss = point - weights.apply(self.0);
            let size: f64 = weights.0.iter().map(|weight| weight.abs()).sum();
            if size < LARGEST_WEIGHTS && miss.abs().cmple(extent * size * ROUNDING).all() {
                return Some(uvw);
            }
            let [u, v, w] = self.tangents(uvw);
            let step = dvec3(miss.dot(v.cross(w)), miss.dot(w.cross(u)), miss.dot(u.cross(v)));
            // Near a fold a full step would leap far off, so none more than doubles the distance gone.
            uvw += (step / signed_volume([u, v, w])?).clamp_length_max(uvw.distance(start).max(0.5));
        }
        None
    }

    /// The derivatives along u, v and w: each a bilinear mix of the four edges that run that way.
    fn tangents(&self, uvw: DVec3) -> [DVec3; 3] {
        [
            (uvw.yz(), [(0, 1), (3, 2), (7, 6), (4, 5)]),
            (uvw.xz(), [(0, 3), (1, 2), (5, 6), (4, 7)]),
            (uvw.xy(), [(0, 4), (1, 5), (2, 6), (3, 7)]),
        ]
        .map(|(across, edges)| bilinear(across).apply(edges.map(|(from, to)| self.0[to] - self.0[from])))
    }
}
