//! What lies under one pixel, in numbers.

use glam::{DVec2, UVec2};

use super::ExactRenderer;
use super::pixel::{Hit, Pixel, Place};
use super::primitive::{self, Primitive};
use crate::render::Attributes;
use crate::scene::{AlphaMode, Frame, Interpolation};
use crate::{Error, Result};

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

/// A face that would cover other samples of a pixel if its corners were not snapped.
#[cfg(feature = "cli")]
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(crate) struct Snapping {
    pub mesh: usize,
    pub face: usize,
    /// How many samples it covers.
    pub samples: u32,
    /// How many it would cover.
    pub unsnapped_samples: u32,
}

impl ExactRenderer {
    /// Every fragment at a pixel, hidden ones too, nearest first. Fails outside the image.
    pub fn inspect(&self, frame: &Frame, x: u32, y: u32) -> Result<Vec<Fragment>> {
        let (pixel, primitives) = self.surroundings(frame, x, y)?;
        let mut samples = pixel.cleared();
        let mut fragments = Vec::new();
        // For each sample, the fragments that show in it.
        let mut showing: [Vec<usize>; 4] = Default::default();
        for hit in primitives.iter().flat_map(|primitive| pixel.hits(primitive, Attributes::Snapped)).flatten() {
            let changed = pixel.merge(&hit, &mut samples);
            for (layers, _) in showing.iter_mut().zip(changed).filter(|&(_, changed)| changed) {
                if frame.draws[hit.primitive.mesh].material.alpha != AlphaMode::Blend {
                    layers.clear();
                }
                layers.push(fragments.len());
            }
            fragments.push(describe(&pixel, &hit));
        }
        for &index in showing.iter().flatten() {
            fragments[index].visible = true;
        }
        fragments.sort_by(|a, b| a.depth.total_cmp(&b.depth));
        Ok(fragments)
    }

    /// A pixel's bytes, and the faces whose coverage of it hangs on snapping.
    #[cfg(feature = "cli")]
    pub(crate) fn color_and_snapping(&self, frame: &Frame, x: u32, y: u32) -> Result<([u8; 4], Vec<Snapping>)> {
        let (pixel, primitives) = self.surroundings(frame, x, y)?;
        let faces = primitives.chunk_by(|a, b| (a.mesh, a.face) == (b.mesh, b.face));
        let snapping = faces.filter_map(|pieces| {
            let [with, without] = [Attributes::Snapped, Attributes::Unsnapped].map(|edges| {
                let hits = pieces.iter().flat_map(|piece| pixel.hits(piece, edges)).flatten();
                hits.fold(0, |mask, hit| (0..4).fold(mask, |mask, i| mask | u8::from(hit.depths[i].is_some()) << i))
            });
            let Primitive { mesh, face, .. } = pieces[0];
            let (samples, unsnapped_samples) = (with.count_ones(), without.count_ones());
            (with != without).then_some(Snapping { mesh, face, samples, unsnapped_samples })
        });
        Ok((pixel.color(&primitives.iter().collect::<Vec<_>>()), snapping.collect()))
    }

    /// A pixel, and the primitives that may cover it.
    fn surroundings<'a>(&'a self, frame: &'a Frame, x: u32, y: u32) -> Result<(Pixel<'a>, Vec<Primitive>)> {
        let [width, height] = frame.size;
        if x >= width || y >= height {
            return Err(Error::Invalid(format!(
                "pixel ({x}, {y}) is outside the {width}x{height} image (they count from 0)"
            )));
        }
        let pixel = Pixel { frame, profile: &self.profile, position: UVec2::new(x, y) };
        let mut primitives = primitive::prepare(frame, &self.profile);
        primitives.retain(|primitive| pixel.is_near(primitive));
        Ok((pixel, primitives))
    }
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
