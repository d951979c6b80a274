//! What a graphics adapter says that it computed.

use glam::Vec2;

/// One face at one pixel, as an adapter's rasterizer and interpolators gave it to the fragment shader.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GpuFragment {
    /// The mesh's place in the scene, from 0.
    pub mesh: usize,
    /// The face's place in the mesh, from 0.
    pub face: usize,
    /// For each corner of the face, the weight that its attributes are given.
    pub weights: Vec<f32>,
    /// The texture coordinates.
    pub uv: Vec2,
    /// Where the point lies in the unit square, if the face is a quad that is not split.
    pub quad_uv: Option<Vec2>,
    /// The depth that the shader sees: with several samples, that at the pixel's centre.
    pub depth: f32,
}
