//! From faces to primitives, which are worked out once, and from those to what they cover of a pixel.

use std::ops::Range;

use glam::{DVec2, DVec4};

use super::line::Line;
use super::pixel::{Coverage, Pixel};
use super::program;
use super::quad::Quad;
use super::shade::{Shaded, Shader};
use super::triangle::{Edges, Triangle};
use crate::render::rules::{ENDLESS_COLOR, Outline, Viewport, split, to_clip};
use crate::render::{Attributes, Profile};
use crate::scene::state::Topology;
use crate::scene::{Face, Frame};
use crate::shader::Outcome;
use crate::shader::program::Program;
use crate::weights::{Winding, bilinear};

/// A face, or a piece of one, placed in the image.
#[derive(Clone, Debug)]
pub(crate) struct Primitive {
    /// Its draw's place in the frame, and its own in that.
    pub draw: usize,
    pub face: usize,
    pub shape: Shape,
    /// It covers nothing outside these, snapped or not. They lie within the image.
    pub columns: Range<u32>,
    pub rows: Range<u32>,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Triangle(Triangle),
    Quad(Quad),
    Line(Line),
}

/// One side of a primitive, where it covers some of a pixel's samples.
#[derive(Clone, Copy)]
pub(crate) struct Hit<'a> {
    pub primitive: &'a Primitive,
    pub coverage: Coverage,
}

impl Primitive {
    pub(crate) fn is_near(&self, pixel: &Pixel) -> bool {
        self.columns.contains(&pixel.position.x) && self.rows.contains(&pixel.position.y)
    }

    /// Where it covers a pixel. The picture is drawn with snapped `edges`; unsnapped ones tell what snapping changed.
    pub(crate) fn hits(&self, pixel: &Pixel, edges: Attributes) -> [Option<Hit<'_>>; 2] {
        let draw = &pixel.frame.draws[self.draw];
        let sides = match &self.shape {
            Shape::Triangle(triangle) => [triangle.rasterize(pixel, draw, edges), None],
            Shape::Quad(quad) => quad.rasterize(pixel, draw, edges),
            Shape::Line(line) => [line.rasterize(pixel, draw), None],
        };
        sides.map(|coverage| Some(Hit { primitive: self, coverage: coverage? }))
    }

    /// The colour of one side, if that covers any of a pixel.
    pub(crate) fn shade_side(&self, pixel: &Pixel, winding: Winding) -> Option<Shaded> {
        let mut hits = self.hits(pixel, Attributes::Snapped).into_iter().flatten();
        hits.find(|hit| hit.coverage.winding == winding).map(|hit| hit.shade(pixel))
    }
}

impl Hit<'_> {
    pub(crate) fn shader<'a>(&self, pixel: &Pixel<'a>) -> Shader<'a> {
        Shader::new(pixel, self.primitive.draw, self.primitive.face, self.coverage.winding)
    }

    pub(crate) fn shade(&self, pixel: &Pixel) -> Shaded {
        let (mut shader, Coverage { point, winding, .. }) = (self.shader(pixel), self.coverage);
        let outcome = shader.draw.shader.as_ref().map(|binding| self.run(pixel, binding.program()));
        shader.painted = outcome.as_ref().map(|outcome| match outcome {
            // What is not a number becomes zero.
            Some(outcome) => {
                outcome.color.map(|channel| if channel.low > 0.0 { channel.low.min(1.0) } else { 0.0 }).into()
            }
            None => DVec4::from(ENDLESS_COLOR.map(f64::from)) / 255.0,
        });
        let shaded = match &self.primitive.shape {
            Shape::Triangle(triangle) => triangle.shade(pixel, &shader, point),
            Shape::Quad(quad) => quad.shade(&shader, point, winding),
            Shape::Line(line) => line.shade(pixel, &shader, point),
        };
        Shaded { discarded: outcome.flatten().is_some_and(|outcome| outcome.discarded.low != 0.0), ..shaded }
    }

    /// Runs a program of its draw's shader. `None` if there is no shader, or if a loop does not end.
    pub(crate) fn run(&self, pixel: &Pixel, program: &Program) -> Option<Outcome> {
        let (shader, Coverage { point, winding, .. }) = (self.shader(pixel), self.coverage);
        let weights = |step: DVec2| match &self.primitive.shape {
            Shape::Triangle(triangle) => triangle.weights(point + step, pixel.frame.interpolation),
            Shape::Quad(quad) => quad.weights(quad.root(point + step, winding).uv),
            Shape::Line(line) => line.weights(point + step, pixel.frame.interpolation),
        };
        let binding = shader.draw.shader.as_deref()?;
        program::run(pixel, &shader, (binding, program), |step| weights(step).unwrap_or_else(|| bilinear(DVec2::ZERO)))
    }
}

/// The primitives that reach the image, in drawing order.
pub(crate) fn prepare(frame: &Frame, profile: &Profile) -> Vec<Primitive> {
    let mut primitives = Vec::new();
    for (index, draw) in frame.draws.iter().enumerate() {
        for face in 0..draw.geometry.corners().len() {
            of_face(frame, profile, index, face, |primitive| primitives.push(primitive));
        }
    }
    primitives
}

/// Visits those of one face of a draw.
#[inline]
pub(crate) fn of_face(frame: &Frame, profile: &Profile, index: usize, face: usize, mut visit: impl FnMut(Primitive)) {
    let (draw, viewport) = (&frame.draws[index], &Viewport::new(frame.size, profile));
    let (vertices, positions) = (draw.geometry.face(face), draw.geometry.positions());
    let clip = vertices.four_corners().map(|vertex| to_clip(&draw.clip_from_object, positions[vertex]));
    let mut add = |[low, high]: [DVec2; 2], shape| {
        let [columns, rows] = [0, 1].map(|i| low[i] as u32..(high[i].ceil() as u32).min(frame.size[i]));
        if !columns.is_empty() && !rows.is_empty() {
            visit(Primitive { draw: index, face, shape, columns, rows });
        }
    };

    let topology = draw.state.primitive.topology;
    if topology != Topology::Faces {
        if let Some(segment) = viewport.segment([clip[0], clip[1]], topology, profile.line_rule_for(frame.samples)) {
            let line = Line::new(segment, [clip[0], clip[1]]);
            // Another rule may reach this much further.
            add([bounds(&line.halves)[0] - 2.0, bounds(&line.halves)[1] + 2.0], Shape::Line(line));
        }
        return;
    }
    let triangles: &[[usize; 3]] = match (vertices, split(draw.state.primitive.quads)) {
        (Face::Triangle(_), _) => &[[0, 1, 2]],
        (Face::Quad(_), Some(halves)) => &{ halves },
        (Face::Quad(_), None) => {
            let Some(quad) = Quad::new(clip, frame, draw, viewport) else { return };
            let is_unbounded = quad.surface.outline == Outline::Unbounded;
            let bounds = if is_unbounded { [DVec2::NEG_INFINITY, DVec2::INFINITY] } else { bounds(&quad.triangles) };
            return add(bounds, Shape::Quad(quad));
        }
    };
    for &corners in triangles {
        for triangle in Triangle::set_up(clip, corners, viewport) {
            add(bounds(&[triangle.edges]), Shape::Triangle(triangle));
        }
    }
}

/// The least and greatest coordinates of some triangles, with room for samples on their edges.
fn bounds(triangles: &[Edges]) -> [DVec2; 2] {
    /// Anything under the sixteenth of a pixel that samples are placed in.
    const ROOM: f64 = 1.0 / 256.0;
    let (mut low, mut high) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
    for &corner in triangles.iter().flat_map(|edges| [&edges.snapped, &edges.unsnapped]).flatten() {
        (low, high) = (low.min(corner), high.max(corner));
    }
    [low, high + ROOM]
}
