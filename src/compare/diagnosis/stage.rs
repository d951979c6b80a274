//! Which stage of a renderer is wrong, judged from where the wrong pixels lie.

use glam::{IVec2, UVec2, Vec3};

use super::sample::{gap, spread};
use crate::compare::{Case, Explanation};
use crate::render::Profile;
use crate::render::exact::pixel::Pixel;
use crate::render::exact::primitive::{Primitive, prepare};
use crate::render::exact::{Fragment, inspect};
use crate::scene::state::Lighting;
use crate::scene::{Draw, Image};

/// How many wrong pixels are looked into, and how many of the whole image.
const LOOKED_AT: usize = 200;

/// A part of the pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    Coverage,
    Depth,
    Texture,
    Lighting,
    Color,
}

impl Stage {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Coverage => "coverage",
            Self::Depth => "depth",
            Self::Texture => "texture",
            Self::Lighting => "lighting",
            Self::Color => "color",
        }
    }

    /// What points to it, and what to look at.
    pub(crate) fn advice(self) -> &'static str {
        match self {
            Self::Coverage => {
                "faces show where they should not, or are missing. Look at the transform, clipping, culling, the bounding \
                 box and the edge test."
            }
            Self::Depth => "faces show that should be hidden. Look at how depth is interpolated, stored and compared.",
            Self::Texture => {
                "the wrong pixels lie inside textured faces. Look at the texture itself, uv, wrapping, filtering and the \
                 mip level."
            }
            Self::Lighting => {
                "the wrong pixels lie inside lit faces. Look at the normals, the light's direction, and clamping."
            }
            Self::Color => {
                "the right faces show, in other colours. Look at interpolation, blending, conversion and the background."
            }
        }
    }
}

/// The stage that the `wrong` pixels point to. `ours` is the right picture.
pub(super) fn stage(case: Case, ours: &Image, explanation: &Explanation, wrong: &[usize]) -> Stage {
    let profile = case.standard.drawing();
    let survey = Survey { case, ours, primitives: prepare(case.frame, &profile), profile };
    let judged: Vec<_> = (0..ours.pixels().len()).filter(|&index| !case.ignores(index)).collect();
    let is_wrong = |index: &usize| wrong.binary_search(index).is_ok();
    let spots: Vec<_> = spread(&judged, LOOKED_AT).map(|(index, _)| (survey.spot(index), is_wrong(&index))).collect();
    // The share that is wrong of the pixels of some kind, if there are enough to say.
    let wrong_share = |is_kind: &dyn Fn(&Spot) -> bool| {
        let kind: Vec<_> = spots.iter().filter(|(spot, _)| is_kind(spot)).collect();
        (kind.len() >= 5).then(|| kind.iter().filter(|(_, wrong)| *wrong).count() as f32 / kind.len() as f32)
    };
    // No fault in the faces spoils all of the background.
    if wrong_share(&|spot| spot.draw.is_none()) > Some(0.95) {
        return Stage::Color;
    }

    let looked: Vec<_> = spread(wrong, LOOKED_AT).map(|(index, _)| survey.spot(index)).collect();
    let count = |test: &dyn Fn(&Spot) -> bool| looked.iter().filter(|spot| test(spot)).count();
    let is_bare = |spot: &Spot| {
        spot.draw.is_none()
            && explanation.range_at(spot.pixel[0], spot.pixel[1]).is_none_or(|[low, high]| gap(low, high) <= 1)
    };
    let [coverage, depth] = [Stage::Coverage, Stage::Depth].map(|stage| count(&|spot| spot.sign == Some(stage)));
    // Nothing but coverage can touch a pixel that no face is near.
    if 50 * count(&is_bare) > looked.len() || 3 * (coverage + depth) > 2 * looked.len() {
        return if coverage >= depth || 50 * count(&is_bare) > looked.len() { Stage::Coverage } else { Stage::Depth };
    }

    // A stage is cleared if faces that lack it are as wrong as those that have it.
    let is_suspect = |has: fn(&Spot) -> bool| {
        let [with, without] = [true, false].map(|so| wrong_share(&|spot| spot.draw.is_some() && has(spot) == so));
        4 * count(&has) >= 3 * looked.len() || 2 * count(&has) >= looked.len() && without < with.map(|it| it / 4.0)
    };
    let (textured, lit) = (is_suspect(|spot| spot.is_textured()), is_suspect(|spot| spot.is_lit()));
    match (textured && !survey.keeps_pattern(&looked), lit) {
        (true, _) => Stage::Texture,
        (false, true) => Stage::Lighting,
        (false, false) => Stage::Color,
    }
}

/// A frame, ready to be looked into.
struct Survey<'a> {
    case: Case<'a>,
    ours: &'a Image,
    profile: Profile,
    primitives: Vec<Primitive>,
}

/// What should be at a pixel.
struct Spot<'a> {
    pixel: [u32; 2],
    /// That of the nearest face that shows.
    draw: Option<&'a Draw>,
    /// Coverage or depth, if the image shows something other than that face.
    sign: Option<Stage>,
}

impl Spot<'_> {
    fn is_textured(&self) -> bool {
        self.draw.is_some_and(|draw| draw.texture.is_some())
    }

    fn is_lit(&self) -> bool {
        self.draw.is_some_and(|draw| draw.state.shading != Lighting::Unlit)
    }
}

impl Survey<'_> {
    fn spot(&self, index: usize) -> Spot<'_> {
        let (frame, pixel @ [x, y]) = (self.case.frame, self.case.place(index));
        let reaches = |it: &&Primitive| {
            it.columns.start <= x + 1 && x <= it.columns.end && it.rows.start <= y + 1 && y <= it.rows.end
        };
        let near: Vec<_> = self.primitives.iter().filter(reaches).collect();
        let fragments = |position: UVec2| {
            let pixel = Pixel { frame, profile: &self.profile, position };
            let near: Vec<_> = near.iter().copied().filter(|primitive| primitive.is_near(&pixel)).collect();
            let all = inspect::fragments(&pixel, &near).into_iter();
            all.map(|(fragment, hit)| (fragment, &frame.draws[hit.primitive.draw])).collect::<Vec<(Fragment, _)>>()
        };
        let (here, seen) = (fragments(pixel.into()), self.case.image.pixel(x, y));
        let draw = here.iter().find(|(fragment, _)| fragment.visible).map(|&(_, draw)| draw);
        // Where an outline passes, the number of faces changes.
        let is_on_outline = || {
            let shows = |[x, y]: [u32; 2]| gap(self.ours.pixel(x, y), seen) <= 8;
            here.iter().any(|(fragment, _)| fragment.samples < frame.samples.count())
                || self.neighbours(pixel).any(|next| shows(next) && fragments(next.into()).len() != here.len())
        };
        let sign = if draw.is_none() || gap(seen, super::background(frame)) <= 1 || is_on_outline() {
            Some(Stage::Coverage)
        } else {
            here.iter().any(|(fragment, _)| !fragment.visible && gap(fragment.color, seen) <= 4).then_some(Stage::Depth)
        };
        Spot { pixel, draw, sign }
    }

    fn neighbours(&self, pixel: [u32; 2]) -> impl Iterator<Item = [u32; 2]> {
        let size = UVec2::from(self.case.frame.size);
        let steps = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y].into_iter();
        let next = steps.filter_map(move |step| UVec2::from(pixel).checked_add_signed(step));
        next.filter(move |next| next.cmplt(size).all()).map(Into::into)
    }

    /// Whether the image has the textures' own pattern, only in other shades: from pixel to pixel it rises, falls and
    /// stays level where ours does. Steps are ratios, which light does not change.
    fn keeps_pattern(&self, spots: &[Spot]) -> bool {
        let step = |image: &Image, ends: [[u32; 2]; 2]| {
            let [from, to] =
                ends.map(|[x, y]| Vec3::from([0, 1, 2].map(|i| (f32::from(image.pixel(x, y)[i]) + 8.0).ln())));
            to - from
        };
        let (mut kept, mut lost, background) = (0, 0, super::background(self.case.frame));
        for spot in spots.iter().filter(|spot| spot.is_textured()) {
            for next in self.neighbours(spot.pixel).filter(|&[x, y]| self.ours.pixel(x, y) != background) {
                let [ours, theirs] = [self.ours, self.case.image].map(|image| step(image, [spot.pixel, next]));
                let [a, b] = [ours, theirs].map(Vec3::length);
                if a.max(b) > 0.3 {
                    let is_alike = ours.dot(theirs) > 0.8 * a * b && a.max(b) < 3.0 * a.min(b);
                    *if is_alike { &mut kept } else { &mut lost } += 1;
                }
            }
        }
        kept >= 20 && kept > 4 * lost
    }
}
