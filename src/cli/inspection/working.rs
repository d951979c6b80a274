//! The working behind a pixel's fragments: every number on the way from corners to colour.

use glam::{DVec2, DVec4, UVec2, Vec4};
use serde::Serialize;

use super::named::{NamedValue, named_values};
use crate::Result;
use crate::render::exact::inspect::{Fragment, fragments};
use crate::render::exact::merge;
use crate::render::exact::pixel::{Coverage, Pixel};
use crate::render::exact::primitive::{self, Hit, Primitive, Shape};
use crate::render::exact::quad::Quad;
use crate::render::exact::triangle::{Triangle, edge_function};
use crate::render::rules::{SUBPIXELS, Viewport, to_clip};
use crate::render::{Attributes, Profile};
use crate::scene::{DrawTexture, Frame};
use crate::shader::Outcome;

/// A frame whose faces are placed in the image, so that many pixels can be looked into.
pub(crate) struct Survey<'a> {
    frame: &'a Frame,
    profile: &'a Profile,
    primitives: Vec<Primitive>,
}

/// All that is known of one pixel.
pub(crate) struct Findings {
    pub color: [u8; 4],
    /// Nearest first.
    pub fragments: Vec<(Fragment, Working)>,
    pub snapping: Vec<Snapping>,
    pub nearest_edge: Option<NearestEdge>,
}

/// How one fragment came about.
#[derive(Serialize)]
pub(crate) struct Working {
    pub corners: Vec<Corner>,
    /// Where in the image it is shaded.
    pub point: [f64; 2],
    /// Those that decide coverage. A quad with a corner that cannot be snapped has none.
    pub edges: Vec<Edge>,
    /// The edges are those of a piece that clipping left of the face.
    pub clipped: bool,
    /// For each corner of an unclipped triangle, twice the area opposite: α before it is scaled.
    #[serde(skip)]
    pub areas: Option<Vec<f64>>,
    /// Each corner's w on the surface that is solved. Affine and projective quads scale the clip w.
    #[serde(skip)]
    pub surface_w: Vec<f64>,
    /// The clockwise root of a quad, then the other.
    pub roots: Option<[QuadRoot; 2]>,
    pub texture_size: Option<[u32; 2]>,
    /// How many slices the texture has, if it is a volume. A texel's level is then its slice.
    pub slices: Option<usize>,
    /// How many samples are taken along the footprint: more than one only with anisotropic filtering.
    pub texture_samples: Option<u32>,
    pub texels: Vec<Texel>,
    /// The shaded colour from 0 to 255, before it is rounded.
    pub unrounded: [f64; 4],
    /// Those of the mesh's shader, if it has one.
    pub named_values: Vec<NamedValue>,
}

#[derive(Serialize)]
pub(crate) struct Corner {
    pub vertex: u32,
    pub clip: [f32; 4],
    /// Snapped, in pixels; `None` behind the eye or beyond the guard band.
    pub position: Option<[f64; 2]>,
}

/// An edge function at the shaded point: twice the area, in square pixels, positive if clockwise.
#[derive(Serialize)]
pub(crate) struct Edge {
    /// The face's corners at its ends; `None` for one that clipping made.
    pub ends: [Option<usize>; 2],
    pub value: f64,
}

#[derive(Serialize)]
pub(crate) struct QuadRoot {
    /// Not clamped; `None` if it is not real, or at infinity.
    pub uv: Option<[f64; 2]>,
    pub shown: bool,
}

#[derive(Serialize)]
pub(crate) struct Texel {
    pub level: usize,
    pub texel: [u32; 2],
    pub weight: f64,
    pub color: [u8; 4],
}

/// A face that would cover other samples of a pixel if its corners were not snapped.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Snapping {
    pub mesh: usize,
    pub face: usize,
    /// How many samples it covers.
    pub samples: u32,
    /// How many it would cover.
    pub unsnapped_samples: u32,
}

/// The snapped edge that passes closest to one of a pixel's samples.
#[derive(Clone, Copy)]
pub(crate) struct NearestEdge {
    pub mesh: usize,
    pub face: usize,
    /// In pixels.
    pub distance: f64,
}

impl<'a> Survey<'a> {
    pub(crate) fn new(frame: &'a Frame, profile: &'a Profile) -> Self {
        Self { frame, profile, primitives: primitive::prepare(frame, profile) }
    }

    /// `ranges` are those of the shaders there, if they are wanted. Fails outside the image.
    pub(crate) fn at(&self, position: [u32; 2], ranges: &[(usize, usize, Outcome)]) -> Result<Findings> {
        self.frame.check_pixel(position)?;
        let pixel = Pixel { frame: self.frame, profile: self.profile, position: UVec2::from(position) };
        let near: Vec<_> = self.primitives.iter().filter(|primitive| primitive.is_near(&pixel)).collect();
        Ok(Findings {
            color: merge::color(&pixel, &near),
            fragments: fragments(&pixel, &near)
                .into_iter()
                .map(|(it, hit)| (it, working(&pixel, &hit, ranges)))
                .collect(),
            snapping: snapping(&pixel, &near),
            nearest_edge: nearest_edge(&pixel, &near),
        })
    }
}

fn working(pixel: &Pixel, hit: &Hit, ranges: &[(usize, usize, Outcome)]) -> Working {
    let (frame, shader, shaded) = (pixel.frame, hit.shader(pixel), hit.shade(pixel));
    let viewport = Viewport::new(frame.size, pixel.profile);
    let corner = |&vertex: &u32| {
        let clip: Vec4 = to_clip(&shader.draw.clip_from_object, shader.draw.geometry.positions()[vertex as usize]);
        let position = Viewport::within(clip, viewport.guard).then(|| viewport.project(clip).snapped_pixels().into());
        Corner { vertex, clip: clip.into(), position }
    };
    let corners: Vec<_> = shader.draw.vertices(shader.face).iter().map(corner).collect();
    let lookup = shader.lookup();
    let texels = lookup.as_ref().zip(shaded.reading).into_iter().flat_map(|(lookup, reading)| {
        let mut taps = Vec::new();
        lookup.each_tap(reading, |tap, layer, _| taps.push((tap, layer)));
        taps.into_iter().map(move |(tap, layer)| {
            let color = lookup.texture.layer(layer, lookup.space).pixel(tap.texel[0], tap.texel[1]);
            Texel { level: layer, texel: tap.texel, weight: tap.weight, color }
        })
    });
    let stored = shaded.color.truncate().map(|channel| frame.color_space.encode(channel)).extend(shaded.color.w);
    let mut working = Working {
        surface_w: corners.iter().map(|corner| corner.clip[3].into()).collect(),
        corners,
        point: hit.coverage.point.into(),
        edges: Vec::new(),
        clipped: false,
        areas: None,
        roots: None,
        texture_size: lookup.map(|lookup| lookup.texture.size()),
        slices: lookup.filter(|it| matches!(it.texture, DrawTexture::Volume { .. })).map(|it| it.layer_count()),
        texture_samples: shaded.reading.map(|reading| reading.samples),
        texels: texels.collect(),
        unrounded: (stored * 255.0).into(),
        named_values: named_values(pixel, hit, ranges),
    };
    match &hit.primitive.shape {
        Shape::Triangle(triangle) => working.add_triangle(triangle, hit.coverage.point),
        Shape::Quad(quad) => working.add_quad(quad, hit.coverage),
        Shape::Line(line) => working.clipped = line.segment.weights != [0.0, 1.0],
    }
    working
}

impl Working {
    fn add_triangle(&mut self, triangle: &Triangle, point: DVec2) {
        let own = triangle.in_face.map(|weights| DVec4::AXES.iter().position(|&axis| axis == weights));
        let opposite = |corners: [DVec2; 3], i: usize| edge_function(corners[(i + 1) % 3], corners[(i + 2) % 3], point);
        let edge = |i| Edge { ends: [own[(i + 1) % 3], own[(i + 2) % 3]], value: opposite(triangle.edges.snapped, i) };
        let area =
            |corner| own.iter().position(|&it| it == Some(corner)).map_or(0.0, |i| opposite(triangle.corners, i));
        self.edges = (0..3).map(edge).collect();
        self.clipped = own.contains(&None);
        self.areas = (!self.clipped).then(|| (0..self.corners.len()).map(area).collect());
    }

    fn add_quad(&mut self, quad: &Quad, Coverage { point, winding, .. }: Coverage) {
        if let Some(outline) = outline(quad) {
            let edge = |[from, to]: [usize; 2]| Edge {
                ends: [Some(from), Some(to)],
                value: edge_function(outline[from], outline[to], point),
            };
            self.edges = (0..4).map(|i| edge([i, (i + 1) % 4])).collect();
        }
        self.surface_w = quad.surface.corners.map(|corner| corner.w).into();
        let (patch, roots) = (quad.patch(point), quad.roots(point));
        self.roots = Some(roots.both.map(|root| {
            let shown = root.winding == winding;
            let uv = Some(patch.root(root.winding)).filter(|uv| uv.is_finite() && roots.discriminant >= 0.0);
            QuadRoot { uv: uv.map(|uv| (uv + 0.0).into()), shown }
        }));
    }
}

/// A quad's snapped corners, in pixels.
fn outline(quad: &Quad) -> Option<[DVec2; 4]> {
    Some(quad.surface.snapped?.map(|corner| DVec2::from(corner.map(f64::from)) / f64::from(SUBPIXELS)))
}

fn snapping(pixel: &Pixel, near: &[&Primitive]) -> Vec<Snapping> {
    let faces = near.chunk_by(|a, b| (a.draw, a.face) == (b.draw, b.face));
    let snapping = faces.filter_map(|pieces| {
        let [with, without] = [Attributes::Snapped, Attributes::Unsnapped].map(|edges| {
            let hits = pieces.iter().flat_map(|piece| piece.hits(pixel, edges)).flatten();
            hits.fold(0, |mask, hit| {
                (0..4).fold(mask, |mask, i| mask | u8::from(hit.coverage.depths[i].is_some()) << i)
            })
        });
        let (mesh, face) = numbers(pixel, pieces[0]);
        let (samples, unsnapped_samples) = (with.count_ones(), without.count_ones());
        (with != without).then_some(Snapping { mesh, face, samples, unsnapped_samples })
    });
    snapping.collect()
}

/// The numbers that a user knows a primitive's mesh and face by.
fn numbers(pixel: &Pixel, primitive: &Primitive) -> (usize, usize) {
    let draw = &pixel.frame.draws[primitive.draw];
    (draw.mesh, draw.first_face + primitive.face)
}

fn nearest_edge(pixel: &Pixel, near: &[&Primitive]) -> Option<NearestEdge> {
    let mut found = Vec::new();
    for &primitive in near {
        let (mesh, face) = numbers(pixel, primitive);
        let polygons: Vec<Vec<DVec2>> = match &primitive.shape {
            Shape::Line(line) => vec![line.halves[0].snapped.into_iter().chain([line.halves[1].snapped[2]]).collect()],
            Shape::Triangle(triangle) => vec![triangle.edges.snapped.into()],
            Shape::Quad(quad) => match outline(quad) {
                Some(corners) => vec![corners.into()],
                None => quad.triangles.iter().map(|edges| edges.snapped.into()).collect(),
            },
        };
        for (&from, &to) in polygons.iter().flat_map(|corners| corners.iter().zip(corners.iter().cycle().skip(1))) {
            for sample in pixel.samples() {
                let distance = if (sample - from).dot(to - from) > 0.0 && (sample - to).dot(from - to) > 0.0 {
                    edge_function(from, to, sample).abs() / from.distance(to)
                } else {
                    sample.distance(from).min(sample.distance(to))
                };
                found.push(NearestEdge { mesh, face, distance });
            }
        }
    }
    found.into_iter().min_by(|a, b| a.distance.total_cmp(&b.distance))
}
