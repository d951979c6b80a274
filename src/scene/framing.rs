//! A camera for a scene that has none.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DMat3, DVec3, dvec3};

use super::geometry::cofactors;
use super::{Camera, Geometry, Mesh, View};

impl Camera {
    /// A camera that shows every face whole, from the side that is likely to say the most.
    ///
    /// It also shows those of `later`: the meshes that move, at other times.
    pub(super) fn framing(meshes: &[Mesh], later: impl Iterator<Item = Vec<Mesh>>, size: [u32; 2]) -> Self {
        /// The share of the image's half-width or half-height that the content reaches.
        const FILL: f64 = 0.9;

        let points = Points::new(meshes);
        let (low, high) = bounds(points.iter());
        let back = way_to_eye(&points, (low + high) / 2.0, high - low).normalize();
        let later: Vec<_> = later.flat_map(|meshes| outermost(Points::new(&meshes).iter())).collect();
        let (least, greatest) = bounds(later.iter().copied());
        let (low, high) = (low.min(least), high.max(greatest));
        let radius = low.distance(high) / 2.0;
        if !radius.is_normal() {
            return Self::Perspective(View::default());
        }

        let target = (low + high) / 2.0;
        let mut view = View { eye: target + back * radius, target, fov_degrees: 35.0, ..View::default() };
        let reach_y = view.half_height() * FILL;
        let reach_x = reach_y * f64::from(size[0]) / f64::from(size[1]);
        let to_view = view.axes().transpose();
        let distance = points
            .iter()
            .chain(later)
            .map(|point| to_view * (point - target))
            .map(|point| point.z + (point.x.abs() / reach_x).max(point.y.abs() / reach_y))
            .fold(radius * 1.25, f64::max);
        view.eye = target + back * distance;
        // Depth is most precise when the near plane is close to the content.
        view.near = (distance - radius) / 2.0;
        view.far = (distance + radius) * 2.0;
        Self::Perspective(view)
    }
}

fn bounds(points: impl Iterator<Item = DVec3>) -> (DVec3, DVec3) {
    points.fold((DVec3::INFINITY, DVec3::NEG_INFINITY), |(low, high), point| (low.min(point), high.max(point)))
}

/// The farthest point towards each face, edge and corner of a cube: nearly the hull, in little room.
fn outermost(points: impl Iterator<Item = DVec3>) -> Vec<DVec3> {
    let ways = (0..27).map(|n| glam::ivec3(n / 9 - 1, n / 3 % 3 - 1, n % 3 - 1).as_dvec3());
    let mut farthest: Vec<_> = ways.map(|way| (way, f64::NEG_INFINITY, None)).collect();
    points.for_each(|point| {
        for (way, reach, found) in &mut farthest {
            let along = point.dot(*way);
            if along >= *reach {
                (*reach, *found) = (along, Some(point));
            }
        }
    });
    farthest.into_iter().filter_map(|(.., found)| found).collect()
}

/// The vertices that faces use, in world space, except those at infinity.
///
/// They are worked out anew on each pass, since copies of one geometry can add up to more than memory holds.
struct Points<'a> {
    meshes: &'a [Mesh],
    used: HashMap<*const Geometry, Vec<bool>>,
}

impl<'a> Points<'a> {
    fn new(meshes: &'a [Mesh]) -> Self {
        let mut all = HashMap::new();
        for Mesh { geometry, .. } in meshes {
            all.entry(Arc::as_ptr(geometry)).or_insert_with(|| {
                let mut used = vec![false; geometry.positions().len()];
                for face in geometry.faces() {
                    face.vertices().iter().for_each(|&vertex| used[vertex as usize] = true);
                }
                used
            });
        }
        Self { meshes, used: all }
    }

    fn iter(&self) -> impl Iterator<Item = DVec3> {
        self.meshes.iter().flat_map(|Mesh { geometry, transform, .. }| {
            let positions = geometry.positions().iter().zip(&self.used[&Arc::as_ptr(geometry)]);
            let placed = positions.filter(|(_, used)| **used).map(|(position, _)| *transform * position.as_dvec4());
            placed.map(|point| point.truncate() / point.w).filter(|point| point.is_finite())
        })
    }
}

/// From the content's centre towards the eye. With no other clue, that is +z, to the right and above.
fn way_to_eye(points: &Points, centre: DVec3, extent: DVec3) -> DVec3 {
    /// Content this many times as deep as it is wide would hide itself if seen end on.
    const LONG: f64 = 1.5;
    /// An empty box that lacks one wall has an imbalance of 0.2, and a furnished one less.
    const OPEN: f64 = 0.08;

    // Flat content is seen from its broad side.
    let thin = extent.cmplt(DVec3::splat(extent.length() / 20.0));
    let from_above = dvec3(0.2, 1.0, 1.0);
    match (thin.x, thin.y, thin.z) {
        (_, _, true) => return dvec3(0.35, 0.22, 1.0),
        (_, true, _) => return from_above,
        (true, _, _) => return dvec3(1.0, 0.22, 0.35),
        _ => {}
    }

    let imbalance = imbalance(points.meshes);
    let sideways = imbalance.with_y(0.0);
    if imbalance.y.abs() > 0.7 {
        from_above
    } else if sideways.length() > OPEN.max(imbalance.y.abs()) {
        // A room is seen through its open side, nearly straight on.
        let front = sideways.normalize();
        front + DVec3::Y.cross(front) * 0.1 + DVec3::Y * 0.06
    } else if extent.z > LONG * extent.x {
        // Files do not agree on which way is forward, but an animal carries its head high.
        let top = |side: f64| {
            let end = points.iter().filter(|point| (point.z - centre.z) * side > extent.z / 4.0);
            end.map(|point| point.y).fold(f64::NEG_INFINITY, f64::max)
        };
        dvec3(1.0, 0.3, if top(-1.0) > top(1.0) + extent.y / 10.0 { -0.9 } else { 0.9 })
    } else {
        dvec3(0.5, 0.42, 1.0)
    }
}

/// The mean of the faces' normals by area: zero for a closed surface, and one long for a plane.
///
/// In a room it points to the missing wall.
fn imbalance(meshes: &[Mesh]) -> DVec3 {
    let (mut sum, mut area) = (DVec3::ZERO, 0.0);
    for Mesh { geometry, transform, .. } in meshes {
        let cofactors = cofactors(DMat3::from_mat4(*transform));
        for normal in geometry.faces().map(|face| cofactors * geometry.area_normal(face)) {
            sum += normal;
            area += normal.length();
        }
    }
    if area.is_normal() { sum / area } else { DVec3::ZERO }
}
