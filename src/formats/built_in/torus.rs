//! A ring of few, large quads, none of them flat.

use std::f64::consts::TAU;

use glam::{DVec3, dvec3, vec2};

use crate::Result;
use crate::scene::{Face, Geometry};

/// Quads along the ring, and round the tube.
const SEGMENTS: u32 = 8;
const SIDES: u32 = 8;

/// The tube turns by this many sides in one lap, which twists every quad.
const TWIST: u32 = 4;

const TUBE_RADIUS: f64 = 0.52;

/// A closed ring of radius 1 about the y axis, with texture coordinates and normals.
pub(super) fn geometry() -> Result<Geometry> {
    // Angles are reduced as integers, so that both sides of a texture seam get the same bits.
    let turn = |step: u32, steps: u32| libm::sincos(TAU * f64::from(step % steps) / f64::from(steps));
    let (mut positions, mut normals, mut uvs) = (Vec::new(), Vec::new(), Vec::new());
    for segment in 0..=SEGMENTS {
        let (x, z) = turn(segment, SEGMENTS);
        let centre = dvec3(x, 0.0, z);
        for side in 0..=SIDES {
            let step = side * SEGMENTS + segment * TWIST;
            let (up, out) = turn(step, SIDES * SEGMENTS);
            let normal = centre * out + DVec3::Y * up;
            positions.push((centre + normal * TUBE_RADIUS).as_vec3());
            normals.push(normal.as_vec3());
            // The texture repeats every `TWIST` sides, so it meets itself after a lap.
            uvs.push(vec2(2.0 * segment as f32 / SEGMENTS as f32, (SIDES - side) as f32 / TWIST as f32));
        }
    }
    let vertex = |segment, side| segment * (SIDES + 1) + side;
    let quad = |i, j| Face::Quad([vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)]);
    let faces = (0..SEGMENTS).flat_map(|i| (0..SIDES).map(move |j| quad(i, j)));
    Geometry::new(positions, faces)?.with_uvs(uvs)?.with_normals(normals)
}
