//! Which side of each edge a sample may be on.
//!
//! An edge that may fall either way is one unknown, shared by the faces that meet at it. So a sample
//! there may show either face, but never a crack between them, nor both blended.

use glam::DVec2;
use smallvec::SmallVec;

use super::face::{Corner, Face};
use super::maybe::Maybe;
use super::outline;
use super::query::Query;
use crate::compare::Cause;
use crate::render::exact::primitive::Shape;
use crate::render::exact::triangle::{Edges, edge_function, side};
use crate::weights::Winding;

/// The most unknowns at one sample whose every combination is tried. Only a sample on a corner
/// where many faces meet has more; a face that hangs on those may or may not cover it.
const MOST_UNKNOWNS: usize = 8;

/// How many are tried where there are too many. The rest may open a crack there whatever these do.
const FEW_UNKNOWNS: usize = 2;

/// The edges that may fall either way at one sample.
#[derive(Default)]
pub(super) struct Unknowns {
    ends: SmallVec<[[DVec2; 2]; MOST_UNKNOWNS]>,
    are_too_many: bool,
}

/// One way for them to fall.
#[derive(Clone, Copy)]
pub(super) struct Case {
    /// A bit for each that is tried, and its value.
    tried: u32,
    values: u32,
}

/// What it takes for one triangle to cover one sample, with one winding.
#[derive(Clone, Copy)]
pub(super) struct Condition {
    pub winding: Winding,
    /// The unknowns that matter, and the values that they must have.
    care: u32,
    want: u32,
    /// It also hangs on an edge that is not among the unknowns.
    loose: bool,
}

impl Condition {
    pub fn is_certain(self) -> bool {
        self.care == 0 && !self.loose
    }

    #[inline]
    pub fn given(self, case: Case) -> Maybe {
        let possible = (case.values ^ self.want) & self.care & case.tried == 0;
        Maybe { possible, certain: possible && !self.loose && self.care & !case.tried == 0 }
    }
}

pub(super) type Conditions = SmallVec<[Condition; 2]>;

/// A face's conditions at each sample of a pixel.
pub(super) type BySample = SmallVec<[Conditions; 1]>;

impl Unknowns {
    /// The combinations of their values.
    pub fn cases(&self) -> impl Iterator<Item = Case> {
        let tried = (1 << if self.are_too_many { FEW_UNKNOWNS } else { self.ends.len() }) - 1;
        (0..=tried).map(move |values| Case { tried, values })
    }

    /// The ways in which a face's triangles may cover a sample.
    pub fn conditions(&mut self, query: &Query, face: &Face, sample: DVec2) -> Conditions {
        let mut conditions = Conditions::new();
        if let Shape::Line(line) = &face.primitive.shape {
            let (covered, draw) =
                (outline::covers(query, line, face, sample), &query.pixel.frame.draws[face.primitive.draw]);
            let winding = draw.state.primitive.front_face;
            conditions.extend(covered.possible.then_some(Condition {
                winding,
                care: 0,
                want: 0,
                loose: !covered.certain,
            }));
        }
        for (edges, corners) in face.triangles().iter().zip(&face.corners) {
            if face.rules_out(edges, sample) {
                continue;
            }
            let moves = [0, 1, 2].map(|i| end_moves(query, corners[i], corners[(i + 1) % 3]));
            let sides =
                [0, 1, 2].map(|i| known_side(query, edges.snapped[i], edges.snapped[(i + 1) % 3], moves[i], sample));
            for winding in Winding::BOTH {
                let opposed = sides.iter().any(|side| side.is_some_and(|side| side != Some(winding)));
                if !opposed && box_holds(edges, moves, sample) {
                    // A folded quad goes by its whole edge on our grid, where a device may cut its neighbour's or snap
                    // it otherwise. So the two need not fall alike.
                    let off_grid = query.tolerances.snapping > 0.0;
                    let apart = [0, 1, 2]
                        .map(|i| face.folds && (off_grid || corners[i].cut.max(corners[(i + 1) % 3].cut) > 0.0));
                    conditions.push(self.condition(edges, sides, apart, winding));
                }
            }
        }
        conditions
    }

    fn condition(
        &mut self,
        edges: &Edges,
        sides: [Option<Option<Winding>>; 3],
        apart: [bool; 3],
        winding: Winding,
    ) -> Condition {
        let mut condition = Condition { winding, care: 0, want: 0, loose: false };
        for i in (0..3).filter(|&i| sides[i].is_none()) {
            let (from, to) = (edges.unsnapped[i], edges.unsnapped[(i + 1) % 3]);
            let forwards = from.to_array() < to.to_array();
            let ends = if forwards { [from, to] } else { [to, from] };
            match (self.ends.contains(&ends), self.ends.len()) {
                (true, _) => {}
                (false, MOST_UNKNOWNS) => self.are_too_many = true,
                (false, _) => self.ends.push(ends),
            }
            match self.ends.iter().position(|&known| known == ends).filter(|_| !apart[i]) {
                Some(bit) => {
                    condition.care |= 1 << bit;
                    condition.want |= u32::from(forwards == (winding == Winding::Clockwise)) << bit;
                }
                None => condition.loose = true,
            }
        }
        condition
    }
}

/// How far each end of an edge may move. An edge that may be cut may get a new end anywhere along it.
fn end_moves(query: &Query, from: Corner, to: Corner) -> [f64; 2] {
    if !query.freedoms.move_edges {
        return [0.0; 2];
    }
    let resnapped = if from.cut.max(to.cut) > 0.0 { query.tolerances.clipping } else { 0.0 };
    [from, to].map(|end| {
        query.freedoms.of(Cause::Snapping, end.edge.into())
            + query.freedoms.of(Cause::Clipping, resnapped + f64::from(end.slide))
    })
}

/// The side of an edge that a sample is on (none, if the edge has no length); `None` if either may be.
fn known_side(query: &Query, from: DVec2, to: DVec2, moves: [f64; 2], sample: DVec2) -> Option<Option<Winding>> {
    // The edge function is (from − sample) × (to − sample), so each end's move is levered by the other.
    let lever = |end: DVec2| (end - sample).abs().element_sum();
    let reach = moves[0] * lever(to) + moves[1] * lever(from) + 2.0 * moves[0] * moves[1];
    let free_ties =
        query.tolerances.ties && query.freedoms.move_edges && query.freedoms.has(Cause::EdgeTie) && from != to;
    let open = edge_function(from, to, sample).abs() <= reach && (moves != [0.0; 2] || free_ties);
    (!open).then(|| side(from, to, sample, query.pixel.profile.tie_rule))
}

/// Whether a sample is near enough to a triangle's corners: a sliver's edges run on beyond them.
fn box_holds(edges: &Edges, moves: [[f64; 2]; 3], sample: DVec2) -> bool {
    let room = moves.as_flattened().iter().copied().fold(0.0, f64::max);
    let [a, b, c] = edges.snapped;
    sample.cmpge(a.min(b).min(c) - room).all() && sample.cmple(a.max(b).max(c) + room).all()
}
