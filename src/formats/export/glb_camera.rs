//! A glTF camera for any frame: its own if glTF has that kind, or else one that shows baked clip positions.

use glam::{DMat3, DMat4, DVec2, DVec4, Vec3, Vec4, dvec2, vec3};
use serde_json::{Value, json};

use crate::scene::{Camera, FlatDraw, Frame};

/// How far z may be from a fitted camera's, as a share of its terms: some dozens of `f32` roundings.
const DEPTH_FIT: f64 = 1e-5;

/// The largest cosine between a matrix's columns that rounding in `f32` accounts for.
const RIGHT_ANGLE: f64 = 1e-6;

/// Where the vertices are put.
#[derive(Clone, Copy)]
enum Space {
    World,
    /// Before an orthographic camera at the origin.
    Flat,
    /// Before a perspective camera of 90° at the origin.
    Frustum,
}

pub(super) struct Stage {
    space: Space,
    aspect: f64,
    /// The entry of `cameras`.
    pub camera: Value,
    /// The matrix of the camera's node.
    pub pose: DMat4,
    /// Whether it gives each vertex its depth, and not only its place in the image.
    pub is_exact: bool,
}

/// A draw's vertices under its node.
pub(super) struct Placed {
    pub matrix: DMat4,
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
}

impl Stage {
    pub fn new(frame: &Frame, draws: &[FlatDraw]) -> Self {
        let aspect = f64::from(frame.size[0]) / f64::from(frame.size[1]);
        let perspective = |fov: f64, near: f64, far: f64| {
            let mut lens = json!({ "aspectRatio": aspect, "yfov": fov.to_radians(), "znear": near });
            if far.is_finite() {
                lens["zfar"] = far.into();
            }
            json!({ "type": "perspective", "perspective": lens })
        };
        let orthographic = |half: f64, near: f64, far: f64| {
            let lens = json!({ "xmag": half * aspect, "ymag": half, "znear": near, "zfar": far });
            json!({ "type": "orthographic", "orthographic": lens })
        };
        let is_affine = draws.iter().all(|it| it.model.row(3) == DVec4::W && it.positions.iter().all(|p| p.w == 1.0));
        let corners = || draws.iter().flat_map(|draw| &draw.clip_positions);
        let (space, camera, is_exact) = match frame.camera {
            Camera::Perspective(view) if is_affine => {
                (Space::World, perspective(view.fov_degrees, view.near, view.far), true)
            }
            Camera::Orthographic(view) if is_affine && view.near >= 0.0 => {
                let half = view.half_height() * view.eye.distance(view.target);
                (Space::World, orthographic(half, view.near, view.far), true)
            }
            _ if corners().all(|corner| corner.w == 1.0) => (Space::Flat, orthographic(1.0, 1.0, 2.0), true),
            _ => {
                let depths: Vec<_> = corners().map(|it| dvec2(it.w.into(), it.z.into())).collect();
                let fitted = planes(&depths);
                let nearest = depths.iter().map(|it| it.x).filter(|&w| w > 0.0).fold(1.0, f64::min);
                let [near, far] = fitted.unwrap_or([nearest / 16.0, f64::INFINITY]);
                (Space::Frustum, perspective(90.0, near, far), fitted.is_some())
            }
        };
        let pose = if matches!(space, Space::World) { frame.view().inverse() } else { DMat4::IDENTITY };
        Self { space, aspect, camera, pose, is_exact }
    }

    pub fn place(&self, draw: &FlatDraw) -> Placed {
        let baked = |positions| Placed { matrix: DMat4::IDENTITY, positions, normals: draw.normals.clone() };
        let from_clip = |depth: fn(&Vec4) -> f32| {
            let place = |it: &Vec4| vec3((f64::from(it.x) * self.aspect) as f32, it.y, -depth(it));
            baked(draw.clip_positions.iter().map(place).collect())
        };
        match self.space {
            Space::World if suits_a_node(draw.model) => Placed {
                matrix: draw.model,
                positions: draw.positions.iter().map(|position| position.truncate()).collect(),
                normals: draw.object_normals.iter().map(|normal| normal.normalize_or_zero()).collect(),
            },
            Space::World => {
                baked(draw.positions.iter().map(|it| (draw.model * it.as_dvec4()).truncate().as_vec3()).collect())
            }
            Space::Flat => from_clip(|corner| 1.0 + corner.z),
            Space::Frustum => from_clip(|corner| corner.w),
        }
    }
}

/// A node's matrix must be a scale, a rotation and a translation: it may not shear or flatten.
fn suits_a_node(matrix: DMat4) -> bool {
    let linear = DMat3::from_mat4(matrix);
    let [x, y, z] = [0, 1, 2].map(|axis| linear.col(axis).normalize());
    [x.dot(y), y.dot(z), z.dot(x)].iter().all(|cosine| cosine.abs() < RIGHT_ANGLE)
}

/// The near and far planes of the perspective camera that gives each (w, z), if there is one.
///
/// It has z = slope · (w − near), with slope = far/(far − near), which is at least 1.
fn planes(depths: &[DVec2]) -> Option<[f64; 2]> {
    let by_w = |a: &&DVec2, b: &&DVec2| a.x.total_cmp(&b.x);
    let (least, most) = (*depths.iter().min_by(by_w)?, *depths.iter().max_by(by_w)?);
    let slope = if most.x > least.x { ((most.y - least.y) / (most.x - least.x)).max(1.0) } else { 1.0 };
    let near = least.x - least.y / slope;
    let fits = |it: &DVec2| (slope * (it.x - near) - it.y).abs() <= DEPTH_FIT * slope * (it.x.abs() + near);
    (near > 0.0 && depths.iter().all(fits)).then(|| [near, near * slope / (slope - 1.0)])
}
