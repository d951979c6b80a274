//! How far each corner of a face may be from where `exact` puts it.

use std::hash::{DefaultHasher, Hasher};

use glam::{DVec2, DVec3, DVec4, IVec2, Mat4, UVec2, Vec4, Vec4Swizzles};
use smallvec::SmallVec;

use super::interval::Depths;
use super::tolerances::{QUAD_DEPTH_ERROR, SET_UP_ERROR, TRANSFORM_ERROR, Tolerances, VIEWPORT_ERROR};
use crate::render::bounds::PROBED_VIEWPORT;
use crate::render::exact::primitive::{Primitive, Shape};
use crate::render::exact::quad::Quad;
use crate::render::exact::triangle::{Edges, Triangle};
use crate::render::rules::{ClipDepth, Outline, SUBPIXELS, Viewport, to_clip};
use crate::render::{Attributes, Profile};
use crate::scene::state::Topology;
use crate::scene::{Draw, Frame, Interpolation, QuadMode};

/// A primitive, with its room to move.
pub(super) struct Face {
    /// Its rows and columns take in all that it may cover.
    pub primitive: Primitive,
    /// For each of [`Face::triangles`].
    pub corners: SmallVec<[[Corner; 3]; 2]>,
    /// The farthest that any end of an edge may move.
    reach: f64,
    /// How far a quad's own corners may move along each axis, in pixels.
    pub quad_moves: [DVec2; 4],
    /// It is a quad that is not convex, or would not be if they did.
    pub folds: bool,
    /// Its corners' clip w.
    clip_w: [f32; 4],
    /// How much a quad's [scales](Face::scales) may change, as a fraction of them. From 1 on, they may be any.
    pub rescaling: f64,
    /// What rounding may add to X and Y, in pixels times w, of a corner that is not snapped.
    pub unsnapped_error: f64,
    /// What rounding in the transform may add to z and to w.
    pub depth_error: f64,
    /// Depths that a quad wholly within the depth range stays between, whatever the device.
    pub depths: Option<Depths>,
    /// How far off the corner is that a device with the deviation `distant-corner` measures its planes from; else 0.
    pub distant_origin: DVec2,
    /// What rounding may then add to 1/w, anywhere on the face.
    pub distant_error: f64,
    /// Faces with the same one have the same depths on any device, as two passes over a mesh rely on.
    pub twin: Option<u64>,
    /// Its corners have one depth, which is then the same on every device.
    pub level: bool,
}

/// How far one corner may move along each axis, in pixels.
#[derive(Clone, Copy, Default)]
pub(super) struct Corner {
    /// The position that decides coverage, by snapping.
    pub edge: f32,
    /// The position that attributes are taken from, by snapping.
    pub attribute: f32,
    /// That position by rounding, as a pixel sees it, if it is made by a cut or may be cut off; else 0.
    pub cut: f32,
    /// The same for coverage. Where a depth plane cuts an edge is ill-defined if the edge grazes it.
    pub slide: f32,
}

impl Face {
    pub fn new(mut primitive: Primitive, frame: &Frame, profile: &Profile, tolerances: &Tolerances) -> Self {
        let draw = &frame.draws[primitive.draw];
        let viewport = Viewport::new(frame.size, profile);
        let (half, size) = (viewport.half.as_dvec2(), UVec2::from(frame.size).as_dvec2());
        let positions = draw.geometry.face(primitive.face).four_corners().map(|i| draw.geometry.positions()[i]);
        let clip = positions.map(|position| to_clip(&draw.clip_from_object, position));
        let sizes = positions.map(|position| to_clip(&draw.clip_from_object.abs(), position.abs()).as_dvec4());
        let largest = sizes.into_iter().fold(DVec4::ZERO, DVec4::max);

        let moved = |error: DVec4, at: DVec2, w: f64| moved_by_axis(half, error, at, w).max_element();
        let mut quad_moves = [DVec2::splat(tolerances.snapping); 4];
        let own = [0, 1, 2, 3].map(|i| {
            let point = Viewport::within(clip[i], viewport.guard).then(|| viewport.project(clip[i]))?;
            let at = point.unsnapped.as_dvec2();
            let error = position_error(half, sizes[i], at, clip[i].w);
            let grid = f64::from(viewport.grid);
            let jump = |by: DVec2| {
                ((at + by).map(|x| viewport.rounding.apply(x * grid) / grid) - point.snapped_pixels()).abs()
            };
            quad_moves[i] = jump(-error).max(jump(error)).max(quad_moves[i]);
            let edge = quad_moves[i].max_element();
            let unsnapped = profile.attributes == Attributes::Unsnapped;
            let corner = Corner {
                edge: edge as f32,
                attribute: if unsnapped { error.max_element() } else { edge } as f32,
                ..Corner::default()
            };
            Some((at, corner))
        });

        // A cut's place along an edge is a ratio of distances from the plane, each as rough as z.
        let grazing = [clip.map(|p| p.z), clip.map(|p| p.w - p.z)].into_iter().fold(1.0, |worst: f64, distances| {
            let (low, high) =
                distances.into_iter().fold((f32::MAX, f32::MIN), |(low, high), d| (low.min(d), high.max(d)));
            if low < 0.0 { worst.max((largest.z + largest.w) / f64::from(high - low)) } else { worst }
        });
        let band = half.min(DVec2::splat(f64::from(PROBED_VIEWPORT) / 2.0)) * profile.bounds.confirmed.guard_band;
        let corner = |at: DVec2, w: f64| {
            let known = own.iter().flatten().find(|(position, _)| *position == at).map(|&(_, corner)| corner);
            let is_kept = known.is_some() && (at - half).abs().cmple(half.max(band)).all();
            let error = if is_kept { DVec4::ZERO } else { largest * (TRANSFORM_ERROR + SET_UP_ERROR) };
            let made =
                Corner { edge: tolerances.snapping as f32, attribute: tolerances.snapping as f32, ..Corner::default() };
            let slide = moved(error, at, w) * if known.is_some() { 1.0 } else { grazing };
            // An error in w scales the surface about the image's centre. However far out the corner is, a pixel is not.
            let cut = moved(
                error,
                if frame.interpolation == Interpolation::Affine { at } else { at.clamp(DVec2::ZERO, size) },
                w,
            );
            Corner { cut: cut as f32, slide: slide as f32, ..known.unwrap_or(made) }
        };
        let corners: SmallVec<[[Corner; 3]; 2]> = match &primitive.shape {
            Shape::Triangle(triangle) => {
                [[0, 1, 2].map(|i| corner(triangle.edges.unsnapped[i], triangle.w[i]))].into_iter().collect()
            }
            Shape::Quad(quad) => (quad.triangles.iter().zip(&quad.triangle_w))
                .map(|(edges, w)| [0, 1, 2].map(|i| corner(edges.unsnapped[i], w[i])))
                .collect(),
            Shape::Line(line) => {
                let end = |i: usize| {
                    corner(line.segment.ends[i].unsnapped.into(), f64::from(line.segment.ends[i].inverse_w).recip())
                };
                [[0, 1, 0].map(end)].into_iter().collect()
            }
        };

        let reach = corners.iter().flatten().map(|corner| corner.edge + corner.slide).fold(0.0, f32::max);
        let reach = f64::from(reach) + tolerances.clipping;
        let room = room(reach);
        for (range, side) in [&mut primitive.columns, &mut primitive.rows].into_iter().zip(frame.size) {
            *range = range.start.saturating_sub(room)..range.end.saturating_add(room).min(side);
        }
        let depth_error = (largest.z + largest.w) * TRANSFORM_ERROR;
        // A quad's root is clamped to it, so its depth lies between those of its corners.
        let [low, high] = clip.map(|p| p.as_dvec4()).iter().fold([f64::MAX, f64::MIN], |[low, high], p| {
            let error = if p.w > 0.0 { depth_error / p.w + QUAD_DEPTH_ERROR } else { f64::INFINITY };
            [(p.z / p.w - error).min(low), (p.z / p.w + error).max(high)]
        });
        let bounded =
            matches!(primitive.shape, Shape::Quad(_)) && low > 0.0 && high < 1.0 && clip.iter().all(|p| p.w > 0.0);
        let (convex, doubt) = match &primitive.shape {
            Shape::Quad(quad) => (is_convex(quad), area_doubt(quad, quad_moves)),
            Shape::Triangle(_) | Shape::Line(_) => (true, 0.0),
        };
        let may_be_projective = draw.state.primitive.quads == QuadMode::Projective && (convex || doubt >= 1.0);
        let (distant_origin, distant_error) = match &primitive.shape {
            Shape::Triangle(triangle) if profile.bounds.distant_corner => distant_corner(triangle, clip, half, profile),
            Shape::Triangle(_) | Shape::Quad(_) | Shape::Line(_) => (DVec2::ZERO, 0.0),
        };
        let all_snapped = own.iter().all(Option::is_some);
        // A quad's shader works its depth out, and two shaders may round differently.
        let used = match &primitive.shape {
            Shape::Triangle(triangle) => Some(triangle.in_face.iter().sum::<DVec4>().cmpgt(DVec4::ZERO).bitmask()),
            Shape::Line(_) => Some(0),
            Shape::Quad(_) => None,
        };
        let twin = used.map(|used| {
            let mut hasher = DefaultHasher::new();
            hasher
                .write(bytemuck::bytes_of(&[Mat4::from_cols_array(&bytemuck::cast(positions)), draw.clip_from_object]));
            hasher.write_u32(used << 8 | draw.state.primitive.topology as u32);
            hasher.finish()
        });
        Self {
            primitive,
            twin,
            corners,
            reach,
            clip_w: clip.map(|corner| corner.w),
            quad_moves,
            unsnapped_error: if all_snapped { 0.0 } else { moved(largest * TRANSFORM_ERROR, size, 1.0) },
            depth_error,
            distant_origin,
            distant_error,
            depths: bounded.then_some([low as f32, high as f32]),
            folds: !convex || doubt >= 1.0,
            rescaling: if may_be_projective { doubt } else { 0.0 },
            level: clip.iter().all(|p| (p.z, p.w) == (clip[0].z, 1.0))
                && sizes.iter().all(|size| size.z == f64::from(clip[0].z)),
        }
    }

    /// The first pixel and the one past the last of a box that holds what [`Self::new`] makes of a face, and is far quicker
    /// to find. `None` for lines and points, and unless its corners lie well within the image.
    pub fn rough_bounds(
        frame: &Frame,
        draw: &Draw,
        face: usize,
        profile: &Profile,
        tolerances: &Tolerances,
    ) -> Option<[UVec2; 2]> {
        let viewport = Viewport::new(frame.size, profile);
        let (mut low, mut high, mut error) = (DVec2::INFINITY, DVec2::NEG_INFINITY, 0.0_f64);
        for &vertex in draw.geometry.face(face).vertices() {
            let position = draw.geometry.positions()[vertex as usize];
            let clip = to_clip(&draw.clip_from_object, position);
            if draw.state.primitive.topology != Topology::Faces || !viewport.keeps(clip, ClipDepth::Cut) {
                return None;
            }
            let at = viewport.project(clip).unsnapped.as_dvec2();
            let sizes = to_clip(&draw.clip_from_object.abs(), position.abs()).as_dvec4();
            error = error.max(position_error(viewport.half.as_dvec2(), sizes, at, clip.w).max_element());
            (low, high) = (low.min(at), high.max(at));
        }
        // Snapping moves a corner by up to a step of the grid, and so does a jump to the next step.
        let step = 1.0 / f64::from(viewport.grid);
        let room = room(error + 2.0 * step + tolerances.snapping + tolerances.clipping);
        let (first, end) = (low - 2.0 * step - f64::from(room), high + 2.0 * step + f64::from(room) + 1.0);
        let is_within = first.cmpge(DVec2::ZERO).all() && end.cmplt(UVec2::from(frame.size).as_dvec2() + 1.0).all();
        is_within.then(|| [first.as_uvec2(), end.as_uvec2()])
    }

    /// What a quad's corners have been scaled by, to make it affine or projective.
    pub fn scales(&self, quad: &Quad) -> [f64; 4] {
        [0, 1, 2, 3]
            .map(|i| if self.clip_w[i] == 0.0 { 1.0 } else { quad.surface.corners[i].w / f64::from(self.clip_w[i]) })
    }

    /// A quick test of whether a sample lies far outside one of its triangles.
    pub fn rules_out(&self, edges: &Edges, sample: DVec2) -> bool {
        !self.sure_sides(edges, sample).contains(&0)
    }

    /// A bit for each edge that a point is surely on one side of, and the same for the other side.
    fn sure_sides(&self, edges: &Edges, point: DVec2) -> [u32; 2] {
        let [a, b, c] = edges.snapped.map(|corner| corner - point);
        let values = DVec3::new(a.perp_dot(b), b.perp_dot(c), c.perp_dot(a));
        let reach = DVec3::splat(self.reach * ((a.abs() + b.abs() + c.abs()).element_sum() + 2.0 * self.reach));
        [values.cmpgt(reach).bitmask(), values.cmplt(-reach).bitmask()]
    }

    /// Whether it may cover a sample in a box of pixels. The points that are surely on one side of an edge are a convex
    /// set, so what the same edges [rule out](Self::rules_out) at the box's corners, they rule out within it.
    pub fn may_reach(&self, first: UVec2, size: UVec2) -> bool {
        let (Primitive { columns, rows, shape, .. }, end) = (&self.primitive, first + size);
        let misses = |edges: &Edges| {
            let corners = [first, first.with_x(end.x), end, first.with_y(end.y)];
            let sides = corners.map(|corner| self.sure_sides(edges, corner.as_dvec2()));
            (0..2).all(|side| sides.iter().fold(u32::MAX, |shared, it| shared & it[side]) != 0)
        };
        let is_near = columns.start < end.x && first.x < columns.end && rows.start < end.y && first.y < rows.end;
        is_near && (self.folds || matches!(shape, Shape::Line(_)) || !self.triangles().iter().all(misses))
    }

    /// The triangles whose edges decide its coverage.
    pub fn triangles(&self) -> &[Edges] {
        match &self.primitive.shape {
            Shape::Triangle(triangle) => std::slice::from_ref(&triangle.edges),
            Shape::Quad(quad) => &quad.triangles,
            Shape::Line(_) => &[],
        }
    }
}

/// What an error in each clip coordinate does to a position in an image of twice the size `half`.
fn moved_by_axis(half: DVec2, error: DVec4, at: DVec2, w: f64) -> DVec2 {
    (error.xy() * half + error.w * (at - half).abs()) / w
}

/// How far rounding may move a corner, if the terms of its clip coordinates add up to `sizes` without their signs.
fn position_error(half: DVec2, sizes: DVec4, at: DVec2, w: f32) -> DVec2 {
    moved_by_axis(half, sizes * TRANSFORM_ERROR, at, w.into()) + (at.abs() + half) * VIEWPORT_ERROR
}

/// The rows and columns to add on each side of a face whose edges may move so far. Those that it has end on whole pixels,
/// an eighth of a pixel or more beyond the outermost samples.
fn room(reach: f64) -> u32 {
    (reach - 0.125).ceil() as u32
}

/// A triangle's [`Face::distant_origin`] and [`Face::distant_error`].
fn distant_corner(triangle: &Triangle, clip: [Vec4; 4], half: DVec2, profile: &Profile) -> (DVec2, f64) {
    let used = triangle.in_face.iter().sum::<DVec4>();
    let mut corners: SmallVec<[_; 4]> = (0..4).filter(|&i| used[i] > 0.0).map(|i| clip[i].as_dvec4()).collect();
    corners.sort_by(|a, b| a.w.total_cmp(&b.w));
    let &[origin, first, second] = &corners[..] else { return (DVec2::ZERO, 0.0) };
    if first.w != second.w {
        return (DVec2::ZERO, 0.0);
    }
    let range = libm::exp2(profile.corner_range_bits.unwrap_or(32).into());
    let w = origin.w.abs().max((origin.xy() * half).abs().max_element() / range).copysign(origin.w);
    let at = origin.xy() * half / w;
    // The area is a difference of two products. As 1/w is reckoned from the origin's, it is off by that share of it.
    let [a, b] = [first, second].map(|corner| corner.xy() * half / corner.w - at);
    let roughness = SET_UP_ERROR * ((a.x * b.y).abs() + (a.y * b.x).abs()) / a.perp_dot(b).abs();
    (at.abs(), if at.abs().cmpgt(2.0 * half).any() { roughness / w.abs() } else { 0.0 })
}

pub(super) fn in_pixels(snapped: [[i32; 2]; 4]) -> [DVec2; 4] {
    snapped.map(|corner| IVec2::from(corner).as_dvec2() / f64::from(SUBPIXELS))
}

pub(super) fn largest_move(moves: [DVec2; 4]) -> f64 {
    moves.into_iter().fold(DVec2::ZERO, DVec2::max).max_element()
}

/// How much moving its corners may change the area that one of them makes with its neighbours, as a fraction of it.
///
/// From 1 on, a convex outline may fold, or the reverse. A projective quad's corners are scaled by
/// these areas.
fn area_doubt(quad: &Quad, moves: [DVec2; 4]) -> f64 {
    let shift = largest_move(moves);
    let Some(corners) = quad.surface.snapped.filter(|_| shift > 0.0).map(in_pixels) else {
        return 0.0;
    };
    let doubts = [0, 1, 2, 3].map(|i| {
        let (before, after) = (corners[i] - corners[(i + 3) % 4], corners[(i + 1) % 4] - corners[i]);
        (2.0 * shift * (before.abs() + after.abs()).element_sum() + 8.0 * shift * shift) / before.perp_dot(after).abs()
    });
    doubts.into_iter().fold(0.0, f64::max)
}

pub(super) fn is_convex(quad: &Quad) -> bool {
    matches!(quad.surface.outline, Outline::Convex(_))
}
