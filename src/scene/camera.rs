//! From world space to clip space.

use glam::{DMat3, DMat4, DVec3, DVec4, dvec3, dvec4};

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

    /// Half the image's height, at distance 1.
    pub(super) fn half_height(&self) -> f64 {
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
        }
    }

    /// Says what is wrong with a camera that cannot make a picture.
    pub(crate) fn check(&self) -> Result<()> {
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
    pub(crate) fn clip_from_world(&self, size: [u32; 2]) -> DMat4 {
        let [width, height] = size.map(f64::from);
        let columns = |x: f64, y: f64, z: DVec4, w: DVec4| DMat4::from_cols(DVec4::X * x, DVec4::Y * y, z, w);
        match self {
            Self::Clip => DMat4::IDENTITY,
            Self::Pixels => columns(2.0 / width, -2.0 / height, DVec4::Z, dvec4(-1.0, 1.0, 0.0, 1.0)),
            Self::Perspective(view) => {
                let scale = 1.0 / view.half_height();
                let depth = 1.0 / (view.near / view.far - 1.0);
                let z = dvec4(0.0, 0.0, depth, -1.0);
                columns(scale * height / width, scale, z, DVec4::Z * (depth * view.near)) * view.view_from_world()
            }
            Self::Orthographic(view) => {
                let scale = 1.0 / (view.half_height() * view.eye.distance(view.target));
                let depth = 1.0 / (view.near - view.far);
                let w = dvec4(0.0, 0.0, depth * view.near, 1.0);
                columns(scale * height / width, scale, DVec4::Z * depth, w) * view.view_from_world()
            }
        }
    }
}
