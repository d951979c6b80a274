//! What lies under one pixel, in numbers.

use glam::DVec2;

use super::merge::{cleared, merge};
use super::pixel::{Coverage, Pixel};
use super::primitive::{Hit, Primitive, Shape};
use crate::render::Attributes;
use crate::scene::Interpolation;

/// One face at one pixel.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fragment {
    /// The mesh's place in the scene, from 0.
    pub mesh: usize,
    /// The face's place in the mesh, from 0. Lines count on from the faces, and points from those.
    pub face: usize,
    /// Whether the face shows its front.
    pub front: bool,
    /// For each corner of the face, its barycentric weight in the pixel's position among the projected corners.
    pub screen_weights: Vec<f64>,
    /// For each corner of the face, the weight that its attributes are given.
    pub weights: Vec<f64>,
    /// The texture coordinates.
    pub uv: DVec2,
    /// Where the point lies in the unit square, if the face is a quad that is not split.
    pub quad_uv: Option<DVec2>,
    /// The depth at the nearest sample covered, from 0 to 1.
    pub depth: f32,
    /// The mip level (LOD), if there is a texture.
    pub mip_level: Option<f64>,
    /// How many of the pixel's samples are covered.
    pub samples: usize,
    /// The shaded colour and alpha, before they are merged with other fragments.
    pub color: [u8; 4],
    /// Whether it is part of the pixel's colour: not hidden, and not masked out.
    pub visible: bool,
}

/// The fragments of the primitives that are `near` a pixel, nearest first, each with its hit.
pub(crate) fn fragments<'a>(pixel: &Pixel, near: &[&'a Primitive]) -> Vec<(Fragment, Hit<'a>)> {
    let mut samples = cleared(pixel);
    let mut fragments = Vec::new();
    // For each sample, the fragments that show in it.
    let mut showing: [Vec<usize>; 4] = Default::default();
    for hit in near.iter().flat_map(|primitive| primitive.hits(pixel, Attributes::Snapped)).flatten() {
        let changed = merge(pixel, &hit, &mut samples);
        for (layers, _) in showing.iter_mut().zip(changed).filter(|&(_, changed)| changed) {
            if !pixel.frame.draws[hit.primitive.draw].state.blend.reads_color() {
                layers.clear();
            }
            layers.push(fragments.len());
        }
        fragments.push((describe(pixel, &hit), hit));
    }
    for &index in showing.iter().flatten() {
        fragments[index].0.visible = true;
    }
    fragments.sort_by(|a, b| pixel.frame.by_nearness(a.0.depth, b.0.depth));
    fragments
}

fn describe(pixel: &Pixel, hit: &Hit) -> Fragment {
    let (shader, shaded) = (hit.shader(pixel), hit.shade(pixel));
    let Coverage { winding, depths, point } = hit.coverage;
    let (screen_weights, quad_uv) = match &hit.primitive.shape {
        Shape::Triangle(triangle) => (triangle.weights(point, Interpolation::Affine), None),
        Shape::Line(line) => (line.weights(point, Interpolation::Affine), None),
        Shape::Quad(quad) => {
            let root = quad.root(point, winding);
            let screen = crate::weights::bilinear(root.uv).to_screen(quad.surface.corners.map(|corner| corner.w));
            (screen.map(|screen| screen.0), Some(root.uv))
        }
    };
    let corners = shader.draw.vertices(shader.face).len();
    // Adding zero turns −0 into 0.
    let listed = |weights: [f64; 4]| weights[..corners].iter().map(|weight| weight + 0.0).collect();
    Fragment {
        mesh: shader.draw.mesh,
        face: shader.draw.first_face + shader.face,
        front: shader.front,
        screen_weights: listed(screen_weights.unwrap_or(shaded.weights).to_array()),
        weights: listed(shaded.weights.to_array()),
        uv: shader.uv(shaded.weights),
        quad_uv,
        depth: depths.into_iter().flatten().min_by(|&a, &b| pixel.frame.by_nearness(a, b)).unwrap_or_default(),
        mip_level: shaded.reading.map(|reading| reading.lod),
        samples: depths.iter().flatten().count(),
        color: pixel.bytes(shaded.color),
        visible: false,
    }
}
