//! The Delaunay triangulation of some points, by whichever of two ways is quick for them.

use glam::DVec2;
use spade::{DelaunayTriangulation, InsertionError, Point2};

use super::boxes::bounds;
use crate::{Error, Result};

/// Stands for the neighbour across an edge that has none.
pub(super) const BOUNDARY: u32 = u32::MAX;

/// Each triangle's points, and for each of its corners the triangle across the opposite edge.
type Mesh = (Vec<[usize; 3]>, Vec<[u32; 3]>);
type Delaunay = DelaunayTriangulation<Point2<f64>>;

/// A sweep is the quicker, but takes quadratic time on points along a few lines. Insertion in a random order never does.
pub(super) fn triangulate(points: &[DVec2]) -> Result<Mesh> {
    /// So many points show how all lie, and twice as many are swept quickly however they do.
    const TRIAL: usize = 2000;
    let point = |index: usize| spade::mitigate_underflow(Point2::new(points[index].x, points[index].y));
    let failed = |error: InsertionError| Error::Invalid(format!("the samples cannot be triangulated: {error}"));
    let is_tried = |index: &usize| scrambled(*index) % (points.len() as u64) < TRIAL as u64;
    if points.len() > 2 * TRIAL && are_slivers((0..points.len()).filter(is_tried).map(point).collect()) {
        let order = insertion_order(points);
        let mut mesh = Delaunay::default();
        order
            .iter()
            .try_for_each(|&index| spade::Triangulation::insert(&mut mesh, point(index)).map(drop))
            .map_err(failed)?;
        return read(&mesh, points.len(), |vertex| order[vertex]);
    }
    let mesh = Delaunay::bulk_load_stable((0..points.len()).map(point).collect()).map_err(failed)?;
    read(&mesh, points.len(), |vertex| vertex)
}

/// Random rounds that double in size, each along a curve that keeps near points together (Amenta, Choi and Rote's order).
fn insertion_order(points: &[DVec2]) -> Vec<usize> {
    let ([low, high], mut order) = (bounds(points.iter().copied()), Vec::from_iter(0..points.len()));
    let morton = |point: DVec2| {
        let cell = ((point - low) / (high - low).max_element() * f64::from(u32::MAX)).as_u64vec2();
        (0..32).fold(0, |code, bit| code | (cell.x >> bit & 1) << (2 * bit) | (cell.y >> bit & 1) << (2 * bit + 1))
    };
    order.sort_by_cached_key(|&index| (std::cmp::Reverse(scrambled(index).trailing_zeros()), morton(points[index])));
    order
}

/// SplitMix64's finaliser, which gives no two numbers the same result.
fn scrambled(index: usize) -> u64 {
    let mix = |bits: u64, (shift, factor): (u32, u64)| (bits ^ bits >> shift).wrapping_mul(factor);
    let bits = [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb)].into_iter().fold(index as u64, mix);
    bits ^ bits >> 31
}

/// Whether many triangles between some points are far longer than they are wide. Among random points, few are.
fn are_slivers(points: Vec<Point2<f64>>) -> bool {
    use spade::Triangulation;
    let Ok(mesh) = Delaunay::bulk_load(points) else { return false };
    let is_sliver = |face: &spade::handles::FaceHandle<_, _, _, _, _>| {
        let longest = face.adjacent_edges().map(|edge| edge.length_2()).into_iter().fold(0.0, f64::max);
        16.0 * face.area() < longest
    };
    3 * mesh.inner_faces().filter(is_sliver).count() >= mesh.num_inner_faces()
}

/// `index` gives the point of each vertex.
fn read(
    mesh: &impl spade::Triangulation<Vertex = Point2<f64>>,
    count: usize,
    index: impl Fn(usize) -> usize,
) -> Result<Mesh> {
    if mesh.num_vertices() < count {
        let least = spade::MIN_ALLOWED_VALUE;
        return Err(Error::Invalid(format!("two samples are less than {least:.0e} apart; use a smaller unit")));
    } else if mesh.num_inner_faces() == 0 {
        return Err(Error::Invalid("triangles need at least three samples that are not on one line".into()));
    }
    // Face 0 is the outside, and wraps round to `BOUNDARY`.
    let faces = mesh.inner_faces().map(|face| {
        let edges = face.adjacent_edges();
        let corners = [2, 0, 1].map(|edge| index(edges[edge].from().fix().index()));
        (corners, edges.map(|edge| (edge.rev().face().fix().index() as u32).wrapping_sub(1)))
    });
    Ok(faces.unzip())
}
