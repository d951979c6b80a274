//! What lies under one pixel, in numbers.

use glam::{DVec2, UVec2};

use super::ExactRenderer;
use super::pixel::{Hit, Pixel, Place};
use super::primitive::{self, Primitive};
use crate::Result;
use crate::render::Attributes;
use crate::scene::{AlphaMode, Frame, Interpolation};

/// One face at one pixel.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fragment {
    /// The mesh's place in the scene, from 0.
    pub mesh: usize,
    /// The face's place in the mesh, from 0.
    pub face: usize,
    /// Whether the face shows its front.
    pub front: bool,
    /// For each corner of the face, its weight in the pixel's position among the projected corners.
    pub screen_weights: Vec<f64>,
    /// For each corner of the face, the weight that its attributes are given.
    pub weights: Vec<f64>,
    /// The texture coordinates.
    pub uv: DVec2,
    /// Where the point lies in the unit square, if the face is a quad that is not split.
    pub quad_uv: Option<DVec2>,
    /// The depth at the nearest sample covered, from 0 to 1.
    pub depth: f32,
    /// The mip level, if there is a texture.
    pub mip_level: Option<f64>,
    /// How many of the pixel's samples are covered.
    pub samples: usize,
    /// The shaded colour and alpha, before they are merged with other fragments.
    pub color: [u8; 4],
    /// Whether it is part of the pixel's colour: not hidden, and not masked out.
    pub visible: bool,
}

impl ExactRenderer {
    /// Every fragment at a pixel, hidden ones too, nearest first. Fails outside the image.
    pub fn inspect(&self, frame: &Frame, x: u32, y: u32) -> Result<Vec<Fragment>> {
        frame.check_pixel([x, y])?;
        let pixel = Pixel { frame, profile: &self.profile, position: UVec2::new(x, y) };
        let primitives = primitive::prepare(frame, &self.profile);
        let near: Vec<_> = primitives.iter().filter(|primitive| pixel.is_near(primitive)).collect();
        Ok(fragments(&pixel, &near).into_iter().map(|(fragment, _)| fragment).collect())
    }
}

/// The fragments of the primitives that are `near` a pixel, nearest first, each with its hit.
pub(crate) fn fragments<'a>(pixel: &Pixel<'a>, near: &[&'a Primitive]) -> Vec<(Fragment, Hit<'a>)> {
    let mut samples = pixel.cleared();
    let mut fragments = Vec::new();
    // For each sample, the fragments that show in it.
    let mut showing: [Vec<usize>; 4] = Default::default();
    for hit in near.iter().flat_map(|primitive| pixel.hits(primitive, Attributes::Snapped)).flatten() {
        let changed = pixel.merge(&hit, &mut samples);
        for (layers, _) in showing.iter_mut().zip(changed).filter(|&(_, changed)| changed) {
            if pixel.frame.draws[hit.primitive.mesh].material.alpha != AlphaMode::Blend {
                layers.clear();
            }
            layers.push(fragments.len());
        }
        fragments.push((describe(pixel, &hit), hit));
    }
    for &index in showing.iter().flatten() {
        fragments[index].0.visible = true;
    }
    fragments.sort_by(|a, b| a.0.depth.total_cmp(&b.0.depth));
    fragments
}

fn describe(pixel: &Pixel, hit: &Hit) -> Fragment {
    let (shader, shaded) = (pixel.shader(hit), pixel.shade(hit));
    let (screen_weights, quad_uv) = match hit.place {
        Place::Triangle(triangle, point) => (triangle.weights(point, Interpolation::Affine), None),
        Place::Quad(quad, root) => {
            let screen = crate::weights::bilinear(root.uv).to_screen(quad.surface.corners.map(|corner| corner.w));
            (screen.map(|screen| screen.0), Some(root.uv))
        }
    };
    let corners = shader.draw.geometry.face(shader.face).vertices().len();
    // Adding zero turns −0 into 0.
    let listed = |weights: [f64; 4]| weights[..corners].iter().map(|weight| weight + 0.0).collect();
    Fragment {
        mesh: hit.primitive.mesh,
        face: hit.primitive.face,
        front: shader.front,
        screen_weights: listed(screen_weights.unwrap_or(shaded.weights).to_array()),
        weights: listed(shaded.weights.to_array()),
        uv: shader.uv(shaded.weights),
        quad_uv,
        depth: hit.depths.into_iter().flatten().fold(1.0, f32::min),
        mip_level: shaded.mip_level,
        samples: hit.depths.iter().flatten().count(),
        color: pixel.bytes(shaded.color),
        visible: false,
    }
}
