//! What may be left in a pixel after every face that may cover it.

use glam::DVec4;
use smallvec::{SmallVec, smallvec};

use super::coverage::{BySample, Case, Conditions, Unknowns};
use super::face::Face;
use super::interval::{Allowed, Bytes, Depths, Interval};
use super::layer::Layers;
use super::maybe::Maybe;
use super::query::{Order, Query};
use super::texture::byte_step;
use super::tolerances::DECODING_ERROR;
use super::{line, quad, shade, triangle};
use crate::render::exact::primitive::Shape;
use crate::scene::state::Blend;
use crate::scene::{ColorSpace, Draw};
use crate::weights::Winding;

/// Beyond this many histories of one sample, further ones are joined to the last.
const MOST_STATES: usize = 16;

/// What one sample may hold after some of the faces.
#[derive(Clone, Copy, PartialEq)]
struct State {
    depths: Depths,
    /// The [twin](Face::twin) of the face that left them.
    twin: Option<u64>,
    color: Bytes,
}

type States = SmallVec<[State; 4]>;

/// What a face may do to a sample: nothing, or draw one of its sides.
#[derive(Clone, Copy)]
struct Choices {
    nothing: bool,
    sides: [bool; 2],
}

pub(super) fn pixel<'a>(query: Query, faces: impl Iterator<Item = &'a Face>, background: Bytes) -> Allowed {
    let order = query.order;
    let mut unknowns: SmallVec<[Unknowns; 1]> = query.pixel.samples().map(|_| Unknowns::default()).collect();
    let mut near: SmallVec<[(&Face, BySample); 4]> = SmallVec::new();
    // Most faces behind a solid quad can be set aside by their corners' depths alone.
    let mut horizon = f32::INFINITY;
    for face in faces {
        let samples = query.pixel.samples().zip(&mut unknowns);
        let conditions: SmallVec<_> =
            samples.map(|(sample, unknowns)| unknowns.conditions(&query, face, sample)).collect();
        if !face.folds && conditions.iter().all(Conditions::is_empty) {
            continue;
        }
        let draw = &query.pixel.frame.draws[face.primitive.draw];
        let solid = !face.folds && order.hides_behind(draw);
        let covers = |conditions: &Conditions| conditions.iter().any(|it| it.is_certain() && !draw.culls(it.winding));
        if let Some([_, farthest]) =
            face.depths.map(|it| order.by_distance(it)).filter(|_| solid && conditions.iter().all(covers))
        {
            horizon = farthest.min(horizon);
        }
        near.push((face, conditions));
    }
    near.retain(|(face, _)| face.depths.is_none_or(|depths| order.by_distance(depths)[0] <= horizon));
    let alone = near.len() == 1 && [0.0, 1.0].contains(&query.pixel.frame.depth_clear);
    let layers: SmallVec<[Layers; 2]> =
        near.into_iter().filter_map(|(face, conditions)| layers(&query, face, conditions, alone)).collect();
    if layers.is_empty() {
        return Allowed::one(background);
    }
    let samples = unknowns.iter().enumerate().map(|(sample, unknowns)| {
        let mut allowed = Allowed::default();
        for case in unknowns.cases() {
            for state in draw(&query, &layers, sample, case, background) {
                allowed.add(state.color);
            }
        }
        allowed
    });
    resolve(&query, samples.collect())
}

/// `None` if the face cannot cover any sample. It is `alone` if no other face can.
fn layers<'a>(query: &Query, face: &'a Face, conditions: BySample, alone: bool) -> Option<Layers<'a>> {
    let (beyond_outline, boxed) = ([Maybe::NO; 2], [Maybe::known(true); 4]);
    let mut layers = Layers { face, conditions, beyond_outline, boxed, folds: false, sides: Default::default() };
    match &face.primitive.shape {
        Shape::Triangle(shape) => triangle::place_sides(query, shape, &mut layers),
        Shape::Quad(shape) => quad::place_sides(query, shape, &mut layers, alone),
        Shape::Line(shape) => line::place_sides(query, shape, &mut layers),
    }
    let draw = &query.pixel.frame.draws[face.primitive.draw];
    for (side, winding) in layers.sides.iter_mut().zip(Winding::BOTH) {
        side.drawn = side.drawn.and(Maybe::known(!draw.culls(winding)));
    }
    layers.sides.iter().any(|side| side.drawn.possible).then_some(layers)
}

/// Draws the faces on one sample, with the uncertain edges falling as `case` says.
fn draw(query: &Query, layers: &[Layers], sample: usize, case: Case, background: Bytes) -> States {
    let draw_of = |layer: &Layers| &query.pixel.frame.draws[layer.face.primitive.draw];
    let choices: SmallVec<[Choices; 8]> =
        layers.iter().map(|layer| choices(layer, draw_of(layer), sample, case)).collect();

    // Whatever lies beyond a face that is surely opaque here is drawn over or left out: skip shading it.
    let solid =
        layers.iter().zip(&choices).filter(|(layer, it)| !it.nothing && query.order.hides_behind(draw_of(layer)));
    let distances = |layer: &Layers, side: usize| query.order.by_distance(layer.sides[side].depths[sample]);
    let farthest = |(layer, it): (&Layers, &Choices)| {
        (0..2).filter(|&side| it.sides[side]).map(|side| distances(layer, side)[1]).fold(f32::MIN, f32::max)
    };
    let horizon = solid.map(farthest).fold(f32::INFINITY, f32::min);

    let mut states: States =
        smallvec![State { depths: [query.pixel.frame.depth_clear; 2], twin: None, color: background }];
    for (layer, choices) in layers.iter().zip(choices) {
        let draw = draw_of(layer);
        let sides = by_side(|side| choices.sides[side] && distances(layer, side)[0] <= horizon);
        if sides == [false; 2] {
            continue;
        }
        let mut next = States::new();
        for &old in &states {
            let mut stays = choices.nothing || sides != choices.sides;
            for side in (0..2).filter(|&side| sides[side]) {
                let depths = layer.sides[side].depths[sample];
                // A strict test is mostly failed by accident, by faces that two shaders may place differently.
                let (passes, test) = (draw.state.depth.compare.passes(), draw.state.depth);
                let is_strict = test.compare.is_reversed().is_some() && !passes[1];
                let may_be = match layer.face.twin {
                    Some(twin) if old.twin == Some(twin) && !is_strict => [false, true, false],
                    _ => {
                        let (less, greater) = (depths[0] < old.depths[1], depths[1] > old.depths[0]);
                        [less, depths[0] <= old.depths[1] && depths[1] >= old.depths[0], greater]
                    }
                };
                stays |= (0..3).any(|i| may_be[i] && !passes[i]);
                if !(0..3).any(|i| may_be[i] && passes[i]) {
                    continue;
                }
                let (color, discarded) =
                    *layer.sides[side].color.get_or_init(|| shade::side(query, layer, Winding::BOTH[side]));
                stays |= discarded.possible;
                if discarded.certain {
                    continue;
                }
                let solid = Interval { low: color.low.with_w(1.0), high: color.high.with_w(1.0) };
                let space = query.pixel.frame.color_space;
                let color = match draw.state.blend {
                    Blend::Replace => solid.stored(space),
                    how @ (Blend::Over | Blend::Premultiplied | Blend::Add) => blend(how, color, old.color, space),
                    Blend::Mask => {
                        stays |= (color.low.w as f32) < draw.alpha_cutoff;
                        if (color.high.w as f32) < draw.alpha_cutoff {
                            continue;
                        }
                        solid.stored(space)
                    }
                };
                let least = if passes[0] { depths[0] } else { depths[0].max(old.depths[0]) };
                let greatest = if passes[2] { depths[1] } else { depths[1].min(old.depths[1]) };
                let written = State { depths: [least.min(greatest), greatest], twin: layer.face.twin, color };
                add(&mut next, if test.write { written } else { State { color, ..old } });
            }
            if stays {
                add(&mut next, old);
            }
        }
        states = next;
    }
    states
}

/// `array::map` is not inlined here, and this is the innermost loop.
#[inline(always)]
fn by_side<T>(value: impl Fn(usize) -> T) -> [T; 2] {
    [value(0), value(1)]
}

fn add(states: &mut States, state: State) {
    if states.contains(&state) {
        return;
    }
    match states.get_mut(MOST_STATES - 1) {
        None => states.push(state),
        Some(last) => {
            let depths = [last.depths[0].min(state.depths[0]), last.depths[1].max(state.depths[1])];
            *last = State { depths, twin: None, color: last.color.hull(state.color) };
        }
    }
}

fn choices(layer: &Layers, draw: &Draw, sample: usize, case: Case) -> Choices {
    let mut wound = [Maybe::NO; 2];
    for condition in &layer.conditions[sample] {
        let (side, holds) = (condition.winding as usize, condition.given(case));
        wound[side] =
            Maybe { possible: wound[side].possible || holds.possible, certain: wound[side].certain || holds.certain };
    }
    if !layer.folds && !wound[0].possible && !wound[1].possible {
        return Choices { nothing: true, sides: [false; 2] };
    }
    let not = |maybe: Maybe| Maybe { possible: !maybe.certain, certain: !maybe.possible };
    let drawn = by_side(|side| layer.sides[side].drawn);
    // Where a folded quad's two triangles overlap, they cancel.
    let once = by_side(|side| if layer.folds { wound[side].and(not(wound[1 - side])) } else { wound[side] });
    let outside = not(once[0]).and(not(once[1])).and(layer.boxed[sample]);
    let twice = by_side(|side| outside.and(layer.beyond_outline[side]).and(drawn[side]));
    let order = if draw.state.depth.reversed { Order::GreaterWins } else { Order::LessWins };
    let depths = by_side(|side| order.by_distance(layer.sides[side].depths[sample]));
    let sides = by_side(|side| {
        let hidden = twice[1 - side].certain && depths[side][0] > depths[1 - side][1];
        once[side].and(drawn[side]).possible || twice[side].possible && !hidden
    });
    Choices { nothing: !(0..2).any(|side| once[side].and(drawn[side]).certain || twice[side].certain), sides }
}

/// Mixes a colour with what is stored.
fn blend(how: Blend, color: Interval, old: Bytes, space: ColorSpace) -> Bytes {
    // Blending needs no more precision than the target has: the source may be made bytes first.
    let (color, mut old) = (color.stored(space).decoded(space), old.decoded(space));
    let solid = Interval { low: color.low.with_w(1.0), high: color.high.with_w(1.0) };
    if space == ColorSpace::Srgb {
        old = old.widened((byte_step(old.high.truncate()) * DECODING_ERROR).extend(0.0));
    }
    let scaled = |values: Interval, by: f64| values.times(Interval::point(DVec4::splat(by)));
    let [least, greatest] = [color.low.w, color.high.w].map(|alpha| match how {
        Blend::Replace | Blend::Mask => solid,
        Blend::Over => old.lerp(solid, alpha),
        Blend::Premultiplied => color.plus(scaled(old, 1.0 - alpha)),
        Blend::Add => old.plus(scaled(solid, alpha)),
    });
    least.hull(greatest).saturated().stored(space)
}

/// The MSAA resolve: averages the samples, for every way of choosing a value for each.
fn resolve(query: &Query, mut samples: SmallVec<[Allowed; 4]>) -> Allowed {
    /// The most values of one sample that are kept apart: their combinations grow as the fourth power.
    const MOST: usize = 3;

    if samples.len() == 1 {
        return samples.swap_remove(0);
    }
    for sample in samples.iter_mut().filter(|sample| sample.0.len() > MOST) {
        *sample = Allowed::one(sample.hull());
    }
    let own = query.pixel.frame.color_space;
    let spaces = [Some(own), (query.tolerances.stored_resolve && own != ColorSpace::Raw).then_some(ColorSpace::Raw)];
    let mut allowed = Allowed::default();
    for space in spaces.into_iter().flatten() {
        for mut way in 0..samples.iter().map(|sample| sample.0.len()).product() {
            let mut sum = Interval::point(DVec4::ZERO);
            for sample in &samples {
                sum = sum.plus(sample.0[way % sample.0.len()].decoded(space));
                way /= sample.0.len();
            }
            allowed.add(sum.times(Interval::point(DVec4::splat(0.25))).stored(space));
        }
    }
    allowed
}
