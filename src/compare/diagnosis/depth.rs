//! Mistakes in depth.

use glam::{DVec2, DVec4, UVec2, Vec4, Vec4Swizzles};

use super::faces::clip_first;
use super::rebuild::{Corner, Polygon, clip_positions, move_vertices, replace, triangles};
use crate::Result;
use crate::scene::{DepthCompare, Frame};

/// What is kept for depth in place of z/w mixed on the screen.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum WrongDepth {
    /// The distance ahead, which is w, mixed on the screen.
    ViewZ,
    /// Clip z, not divided, mixed on the screen.
    ClipZ,
    /// z/w, mixed by the perspective-correct weights.
    Corrected,
}

/// Lets the other of two depths win, and clears to the other end.
pub(super) fn reverse_test(frame: &mut Frame) {
    frame.depth_clear = 1.0 - frame.depth_clear;
    for draw in &mut frame.draws {
        draw.state.depth.compare = match draw.state.depth.compare {
            DepthCompare::Less => DepthCompare::Greater,
            DepthCompare::LessEqual => DepthCompare::GreaterEqual,
            DepthCompare::Greater => DepthCompare::Less,
            DepthCompare::GreaterEqual => DepthCompare::LessEqual,
            even => even,
        };
    }
}

/// Whether w differs among the vertices.
pub(super) fn has_perspective(frame: &Frame) -> bool {
    let mut all = frame.draws.iter().flat_map(clip_positions).map(|clip| clip.w);
    all.next().is_some_and(|first| all.any(|w| w != first))
}

/// Whether any vertex before the eye lies beyond the far plane, which another kind of depth would no longer cut.
pub(super) fn passes_far_plane(frame: &Frame) -> bool {
    frame
        .draws
        .iter()
        .flat_map(clip_positions)
        .any(|clip| clip.w > 0.0 && (clip.z > clip.w || frame.reversed_z && clip.z < 0.0))
}

impl WrongDepth {
    pub(super) fn apply(self, frame: &mut Frame) -> Result<()> {
        clip_first(frame)?;
        let mixed: fn(Vec4) -> f32 = match self {
            Self::ViewZ => |clip| clip.w,
            Self::ClipZ => |clip| clip.z,
            Self::Corrected => return curve_depth(frame),
        };
        // Any scale keeps the order. This one keeps clear of both planes.
        let most = frame.draws.iter().flat_map(clip_positions).map(mixed).fold(f32::MIN_POSITIVE, f32::max);
        let turned = frame.reversed_z && self == Self::ViewZ;
        move_vertices(frame, |clip| {
            let depth = 0.01 + 0.98 * mixed(clip) / most;
            clip.with_z(clip.w * if turned { 1.0 - depth } else { depth })
        })
    }
}

/// No triangle has a depth that curves on the screen, so each is cut into pieces that follow the curve.
fn curve_depth(frame: &mut Frame) -> Result<()> {
    const MOST_PIECES: usize = 30_000;
    let faces: usize = frame.draws.iter().map(|draw| draw.geometry.faces().len()).sum();
    let (cuts, half) = ((MOST_PIECES / faces.max(1)).max(1).ilog2(), UVec2::from(frame.size).as_dvec2() / 2.0);
    move_vertices(frame, |clip| clip)?;
    replace(frame, |face, quads| {
        let depths: DVec4 = face.iter().map(|corner| corner.weights * (corner.clip.z / corner.clip.w)).sum();
        let mut pieces = Vec::new();
        for triangle in triangles(face, quads) {
            bisect([triangle[0], triangle[1], triangle[2]], half, cuts, &mut pieces);
        }
        for corner in pieces.iter_mut().flatten() {
            corner.position.z = corner.weights.dot(depths) * corner.position.w;
        }
        pieces
    })
}

/// Halves the edge along which depth curves most, until none does. Faces cut a shared edge alike, so no crack opens.
fn bisect(corners: [Corner; 3], half: DVec2, cuts: u32, pieces: &mut Vec<Polygon>) {
    /// In pixels: how far a depth may lie from its place on the curve.
    const MOST_ERROR: f64 = 0.02;
    let error = |first: usize| {
        let [a, b] = [first, (first + 1) % 3].map(|i| corners[i].clip);
        ((a.xy() / a.w - b.xy() / b.w) * half).length() * (a.w / b.w).ln().abs() / 4.0
    };
    let worst = (0..3).map(|first| (first, error(first))).max_by(|a, b| a.1.total_cmp(&b.1));
    let Some((first, _)) = worst.filter(|&(_, error)| error > MOST_ERROR && cuts > 0) else {
        return pieces.push(corners.to_vec());
    };
    let [a, b, c] = [0, 1, 2].map(|i| corners[(first + i) % 3]);
    // The point whose w is the geometric mean leaves the halves equally curved.
    let along = a.clip.w.sqrt() / (a.clip.w.sqrt() + b.clip.w.sqrt());
    let middle = a.scaled(1.0 - along).plus(b.scaled(along));
    bisect([a, middle, c], half, cuts - 1, pieces);
    bisect([middle, b, c], half, cuts - 1, pieces);
}
