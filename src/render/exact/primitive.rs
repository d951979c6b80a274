//! From faces to primitives, which are worked out once, and from those to what they cover of a pixel.

use std::ops::Range;

use glam::{DVec2, DVec4, Vec4};

use super::line::Line;
use super::pixel::{Coverage, Pixel};
use super::program;
use super::quad::Quad;
use super::shade::{Shaded, Shader};
use super::triangle::{Edges, Triangle};
use crate::render::rules::{ENDLESS_COLOR, Outline, Viewport, split, to_clip};
use crate::render::{Attributes, Profile};
use crate::scene::state::Topology;
use crate::scene::{Draw, Face, Frame};
use crate::shader::Outcome;
use crate::shader::program::Program;
use crate::weights::bilinear;

/// A face, or a piece of one, placed in the image.
#[derive(Debug)]
pub(crate) struct Primitive {
    /// Its draw's place in the frame, and its own in that.
    pub draw: usize,
    pub face: usize,
    pub shape: Shape,
    /// It covers nothing outside these, snapped or not. They lie within the image.
    pub columns: Range<u32>,
    pub rows: Range<u32>,
}

#[derive(Debug)]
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
    let faces = frame
        .draws
        .iter()
        .enumerate()
        .flat_map(|(index, draw)| (0..draw.geometry.corners().len()).map(move |face| (index, face)));
    faces.flat_map(|(draw, face)| of_face(frame, profile, draw, face)).collect()
}

/// Those of one face of a draw.
pub(crate) fn of_face(frame: &Frame, profile: &Profile, index: usize, face: usize) -> impl Iterator<Item = Primitive> {
    let draw = &frame.draws[index];
    let (vertices, positions) = (draw.geometry.face(face), draw.geometry.positions());
    let clip = vertices.four_corners().map(|vertex| to_clip(&draw.clip_from_object, positions[vertex]));
    shapes(vertices, clip, frame, draw, profile).into_iter().filter_map(move |shape| {
        let [low, high] = match &shape {
            Shape::Triangle(triangle) => bounds(&[triangle.edges]),
            Shape::Quad(quad) if quad.surface.outline == Outline::Unbounded => [DVec2::NEG_INFINITY, DVec2::INFINITY],
            Shape::Quad(quad) => bounds(&quad.triangles),
            // Another rule may reach this much further.
            Shape::Line(line) => [bounds(&line.halves)[0] - 2.0, bounds(&line.halves)[1] + 2.0],
        };
        let [columns, rows] = [0, 1].map(|i| low[i] as u32..(high[i].ceil() as u32).min(frame.size[i]));
        (!columns.is_empty() && !rows.is_empty()).then_some(Primitive { draw: index, face, shape, columns, rows })
    })
}

fn shapes(face: Face, clip: [Vec4; 4], frame: &Frame, draw: &Draw, profile: &Profile) -> Vec<Shape> {
    let (viewport, topology) = (&Viewport::new(frame.size, profile), draw.state.primitive.topology);
    if topology != Topology::Faces {
        let segment = viewport.segment([clip[0], clip[1]], topology, profile.line_rule_for(frame.samples));
        return segment.map(|segment| Shape::Line(Line::new(segment, [clip[0], clip[1]]))).into_iter().collect();
    }
    let triangles: &[[usize; 3]] = match (face, split(draw.state.primitive.quads)) {
        (Face::Triangle(_), _) => &[[0, 1, 2]],
        (Face::Quad(_), Some(halves)) => &{ halves },
        (Face::Quad(_), None) => return Quad::new(clip, frame, draw, viewport).map(Shape::Quad).into_iter().collect(),
    };
    triangles.iter().flat_map(|&corners| Triangle::set_up(clip, corners, viewport)).map(Shape::Triangle).collect()
}

/// The least and greatest coordinates of some triangles, with room for samples on their edges.
fn bounds(triangles: &[Edges]) -> [DVec2; 2] {
    /// Anything under the sixteenth of a pixel that samples are placed in.
    const ROOM: f64 = 1.0 / 256.0;
    let corners = triangles.iter().flat_map(|edges| edges.snapped.into_iter().chain(edges.unsnapped));
    corners.fold([DVec2::INFINITY, DVec2::NEG_INFINITY], |[low, high], p| [low.min(p), high.max(p + ROOM)])
}
