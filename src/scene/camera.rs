//! From world space to clip space, and a camera that frames a scene that has none.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DMat3, DMat4, DVec3, DVec4, dvec3, dvec4};

use super::geometry::cofactors;
use super::{Geometry, Mesh, NO_CORNER};
use crate::choice::choice;
use crate::{Error, Result};

/// How positions become clip coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Camera {
    /// Far things look smaller.
    Perspective(View),
    /// Parallel rays, which show as much of the target's plane as the perspective camera does.
    Orthographic(View),
    /// Positions are x, y, z, w as wgpu takes them.
    Clip,
    /// Positions are pixels: x right, y down, and z is depth from 0 to 1.
    Pixels,
    /// An engine's own matrices.
    Matrix(Matrices),
}

/// A view and a projection, which act on column vectors. The default does nothing.
///
/// Neither counts as a mirror: faces are culled by their winding in the image, as a graphics card culls them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Matrices {
    /// From world space to the camera's.
    pub view: DMat4,
    /// From there to clip space.
    pub projection: DMat4,
    /// The values of z/w that the projection gives between its near and far planes.
    pub clip_depth: DepthRange,
}

choice! {
    /// The values of z/w that are drawn.
    DepthRange {
        /// As in WebGPU, Vulkan, Direct3D and Metal.
        ZeroToOne = "zero-to-one",
        /// As in OpenGL and WebGL.
        MinusOneToOne = "minus-one-to-one",
    }
}

/// Where a camera stands and what it takes in.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// The camera's position.
    pub eye: DVec3,
    /// The point at the centre of the image.
    pub target: DVec3,
    /// The direction that points up the image.
    pub up: DVec3,
    /// The vertical field of view, in degrees.
    pub fov_degrees: f64,
    /// The distance at which depth is 0.
    pub near: f64,
    /// The distance at which depth is 1; a perspective camera takes infinity too.
    pub far: f64,
}

impl Default for View {
    fn default() -> Self {
        Self { eye: dvec3(0.0, 1.0, 3.0), target: DVec3::ZERO, up: DVec3::Y, fov_degrees: 60.0, near: 0.1, far: 100.0 }
    }
}

impl View {
    /// Columns that point right, up and towards the viewer.
    pub(super) fn axes(&self) -> DMat3 {
        let back = (self.eye - self.target).normalize();
        // Looking along `up`, any direction would do; this one lays a ground plane out like a map.
        let right = self.up.cross(back).try_normalize();
        let right = right.unwrap_or_else(|| DVec3::X.reject_from(back).normalize_or(DVec3::Z));
        DMat3::from_cols(right, back.cross(right), back)
    }

    fn view_from_world(&self) -> DMat4 {
        DMat4::from_mat3(self.axes().transpose()) * DMat4::from_translation(-self.eye)
    }

    /// Looks at a sphere from `distance` along `back`.
    pub(crate) fn framing(self, target: DVec3, back: DVec3, distance: f64, radius: f64) -> Self {
        // Depth is most precise when the near plane is close to the content.
        let (near, far) = ((distance - radius) / 2.0, (distance + radius) * 2.0);
        Self { eye: target + back * distance, target, near, far, ..self }
    }

    /// Half the image's height, at distance 1.
    pub(crate) fn half_height(&self) -> f64 {
        libm::tan(self.fov_degrees.to_radians() / 2.0)
    }
}

impl Camera {
    /// Columns that point right, up and towards the viewer, as normals are measured.
    pub(crate) fn axes(&self) -> DMat3 {
        match self {
            Self::Perspective(view) | Self::Orthographic(view) => view.axes(),
            Self::Clip => DMat3::IDENTITY,
            Self::Pixels => DMat3::from_diagonal(dvec3(1.0, -1.0, -1.0)),
            Self::Matrix(Matrices { view, projection, .. }) => {
                let own = DMat3::from_mat4(*view).inverse();
                // A left-handed projection looks along +z.
                let back = if projection.z_axis.w > 0.0 { -own.z_axis } else { own.z_axis };
                let [x, y, z] = [own.x_axis, own.y_axis, back].map(DVec3::normalize_or_zero);
                DMat3::from_cols(x, y, z)
            }
        }
    }

    /// Says what is wrong with a camera that cannot make a picture.
    pub(crate) fn check(&self) -> Result<()> {
        if let Self::Matrix(Matrices { view, projection, .. }) = self
            && !(projection.is_finite() && view.is_finite() && DMat3::from_mat4(*view).determinant().is_normal())
        {
            return Err(Error::Invalid(
                "the camera's matrices must be finite, and its view must have an inverse".into(),
            ));
        }
        let (Self::Perspective(view) | Self::Orthographic(view)) = self else {
            return Ok(());
        };
        let View { eye, target, up, fov_degrees, near, far } = *view;
        let perspective = matches!(self, Self::Perspective(_));
        let problem = if !(eye.is_finite() && target.is_finite() && up.is_finite() && near.is_finite()) {
            "eye, target, up and near must be finite".to_owned()
        } else if (eye - target).try_normalize().is_none() {
            "eye and target must be different points".to_owned()
        } else if !(fov_degrees > 0.0 && fov_degrees < 180.0) {
            format!("fov is {fov_degrees}, but must lie between 0 and 180 degrees")
        } else if perspective && near <= 0.0 {
            format!("near is {near}, but must be above 0")
        } else if far.is_nan() || far <= near {
            format!("far is {far}, but must be beyond near ({near})")
        } else if !perspective && far.is_infinite() {
            "far must be finite when it is orthographic".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::Invalid(format!("the camera's {problem}")))
    }

    /// The matrix from world space to clip space, for an image of the given size.
    pub(crate) fn clip_from_world(&self, size: [u32; 2], reversed_z: bool) -> DMat4 {
        let projection = self.own_projection(size);
        self.with_our_depth(self.view().map_or(projection, |view| projection * view), reversed_z)
    }

    /// The first part of that matrix, if the camera has a space of its own.
    pub(super) fn view(&self) -> Option<DMat4> {
        match self {
            Self::Perspective(view) | Self::Orthographic(view) => Some(view.view_from_world()),
            Self::Matrix(matrices) => Some(matrices.view),
            Self::Clip | Self::Pixels => None,
        }
    }

    /// The rest of it.
    pub(super) fn projection(&self, size: [u32; 2], reversed_z: bool) -> DMat4 {
        self.with_our_depth(self.own_projection(size), reversed_z)
    }

    fn with_our_depth(&self, own: DMat4, reversed_z: bool) -> DMat4 {
        // In f64, so that the small depths of a reversed projection keep all the digits of an f32.
        let with_depth = |z: f64, w: f64| DMat4::from_cols(DVec4::X, DVec4::Y, DVec4::Z * z, DVec4::W + DVec4::Z * w);
        match self {
            Self::Perspective(_) | Self::Orthographic(_) if reversed_z => with_depth(-1.0, 1.0) * own,
            Self::Matrix(Matrices { clip_depth: DepthRange::MinusOneToOne, .. }) => with_depth(0.5, 0.5) * own,
            _ => own,
        }
    }

    /// Whether its own matrix gives far things the lesser depth; `None` if it has no perspective to tell by.
    pub(crate) fn has_reversed_matrix(&self) -> Option<bool> {
        let Self::Matrix(Matrices { view, projection, .. }) = self else { return None };
        // z = a·w + b, so that the depth is a + b/w.
        let [z, w] = [2, 3].map(|row| (*projection * *view).row(row));
        let b = z.w - w.w * z.truncate().dot(w.truncate()) / w.truncate().length_squared();
        b.is_normal().then_some(b > 0.0)
    }

    fn own_projection(&self, size: [u32; 2]) -> DMat4 {
        let [width, height] = size.map(f64::from);
        let columns = |x: f64, y: f64, z: DVec4, w: DVec4| DMat4::from_cols(DVec4::X * x, DVec4::Y * y, z, w);
        match self {
            Self::Clip => DMat4::IDENTITY,
            Self::Matrix(matrices) => matrices.projection,
            Self::Pixels => columns(2.0 / width, -2.0 / height, DVec4::Z, dvec4(-1.0, 1.0, 0.0, 1.0)),
            Self::Perspective(view) => {
                let scale = 1.0 / view.half_height();
                let depth = 1.0 / (view.near / view.far - 1.0);
                let z = dvec4(0.0, 0.0, depth, -1.0);
                columns(scale * height / width, scale, z, DVec4::Z * (depth * view.near))
            }
            Self::Orthographic(view) => {
                let scale = 1.0 / (view.half_height() * view.eye.distance(view.target));
                let depth = 1.0 / (view.near - view.far);
                let w = dvec4(0.0, 0.0, depth * view.near, 1.0);
                columns(scale * height / width, scale, DVec4::Z * depth, w)
            }
        }
    }

    /// A camera that shows every face whole, from the side that is likely to say the most.
    ///
    /// It also shows the points of `later`, where the meshes that move are at other times.
    pub(super) fn framing(meshes: &[Mesh], later: &[DVec3], size: [u32; 2]) -> Self {
        /// The share of the image's half-width or half-height that the content reaches.
        const FILL: f64 = 0.9;

        let points = Points::new(meshes);
        let (low, high) = bounds(points.iter());
        let back = way_to_eye(&points, (low + high) / 2.0, high - low).normalize();

        let (least, greatest) = bounds(later.iter().copied());
        let (low, high) = (low.min(least), high.max(greatest));
        let radius = low.distance(high) / 2.0;
        if !radius.is_normal() {
            return Self::Perspective(View::default());
        }

        let target = (low + high) / 2.0;
        let view = View { eye: target + back * radius, target, fov_degrees: 35.0, ..View::default() };
        let reach_y = view.half_height() * FILL;
        let reach_x = reach_y * f64::from(size[0]) / f64::from(size[1]);
        let to_view = view.axes().transpose();
        let distance = points
            .iter()
            .chain(later.iter().copied())
            .map(|point| to_view * (point - target))
            .map(|point| point.z + (point.x.abs() / reach_x).max(point.y.abs() / reach_y))
            .fold(radius * 1.25, f64::max);
        Self::Perspective(view.framing(target, back, distance, radius))
    }
}

pub(super) fn bounds(points: impl Iterator<Item = DVec3>) -> (DVec3, DVec3) {
    points.fold((DVec3::INFINITY, DVec3::NEG_INFINITY), |(low, high), point| (low.min(point), high.max(point)))
}

/// The farthest point towards each face, edge and corner of a cube: nearly the hull, in little room.
pub(super) fn outermost(meshes: &[Mesh]) -> Vec<DVec3> {
    let ways = (0..27).map(|n| glam::ivec3(n / 9 - 1, n / 3 % 3 - 1, n % 3 - 1).as_dvec3());
    let mut farthest: Vec<_> = ways.map(|way| (way, f64::NEG_INFINITY, None)).collect();
    Points::new(meshes).iter().for_each(|point| {
        for (way, reach, found) in &mut farthest {
            let along = point.dot(*way);
            if along >= *reach {
                (*reach, *found) = (along, Some(point));
            }
        }
    });
    farthest.into_iter().filter_map(|(.., found)| found).collect()
}

/// The vertices that are drawn, in world space, except those at infinity.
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
                let others = geometry.lines().as_flattened().iter().chain(geometry.points());
                for &vertex in geometry.corners().as_flattened().iter().chain(others).filter(|&&it| it != NO_CORNER) {
                    used[vertex as usize] = true;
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
