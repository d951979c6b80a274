//! The level of detail (LOD) that a device reads at, against the size, angle and elongation of the footprint.
//!
//! The LOD is read off a texture in which each level raises another channel. If no formula of the profile gives
//! every reading, the readings themselves become bounds.

use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DMat2, DVec2, Vec2, dvec2};

use super::target::{ProbeTarget, UNIT_SQUARE, flat, quads, stage};
use crate::Result;
use crate::choice::Choice;
use crate::compare::range::tolerances::{CONFORMING_LOD, FOOTPRINT_ERROR, REQUIRED_BITS};
use crate::render::bounds::{ANGLES, LodBounds, footprint_sizes};
use crate::render::exact::texture::lod;
use crate::render::{Footprint, Logarithm, Profile};
use crate::scene::{Image, Mesh, QuadMode, Scene, Texture, Wrap};

/// What a channel gains over its level: three of the four texels that are averaged into the corner are white.
const RISE: f64 = 191.0;

/// What a reading may be off by: a byte in filtering, and a byte in storing.
const READING_ERROR: f64 = 2.0 / RISE;

/// The readings in a level, where the footprint is an upright square.
const STEPS: u32 = 128;

/// The sizes that each other footprint is drawn at, so that one falls where the mip weight is changing.
const SIZES: usize = 4;

/// A pixel's steps in texels along x and along y.
type Steps = [DVec2; 2];

/// What a device made of one footprint.
pub(super) struct Reading {
    steps: Steps,
    pub lod: f64,
}

/// A device's readings with one kind of derivative.
struct Sweep {
    mode: QuadMode,
    /// Upright squares, on which all ways of measuring a footprint agree, from the smallest.
    squares: Vec<Reading>,
    /// Other shapes, each at [`SIZES`] sizes.
    shapes: Vec<Reading>,
}

impl Sweep {
    /// Split quads take the device's own derivatives, and bilinear ones hand it explicit gradients.
    fn draw(target: &mut ProbeTarget, mode: QuadMode) -> Result<Self> {
        let mut squares = Vec::new();
        for (first, levels) in [(0, 0..2), (2, 3..4), (5, 6..7)] {
            let lods = (levels.start * STEPS..levels.end * STEPS).map(|step| f64::from(step) / f64::from(STEPS));
            squares.extend(read(
                target,
                (mode, 1),
                first,
                lods.map(|lod| DVec2::AXES.map(|axis| axis * libm::exp2(lod))),
            )?);
        }
        let mut shapes = Vec::new();
        for elongation in [1.0, 0.75, 0.5, 0.25, 0.0] {
            for angles in 0..16 * 8 {
                let [in_texture, on_screen] = [f64::from(angles / 8) / 16.0, f64::from(angles % 8) / 8.0];
                let [a, b] = [in_texture, on_screen].map(|half_turns| DMat2::from_angle(PI * half_turns));
                let shape = a * DMat2::from_diagonal(dvec2(1.0, elongation)) * b;
                let unit = shape / footprint_sizes([shape.x_axis, shape.y_axis])[0];
                // By the golden ratio, so that no two shapes meet the stairs of a coarse mip weight alike.
                let phase = ((shapes.len() / SIZES) as f64 * 0.618_034).fract();
                let sized = (0..SIZES).map(|size| unit * libm::exp2(0.85 + (size as f64 + phase) / SIZES as f64));
                shapes.extend(sized.map(|steps| [steps.x_axis, steps.y_axis]));
            }
        }
        Ok(Self { mode, squares, shapes: read(target, (mode, 1), 0, shapes.into_iter())? })
    }

    /// How far each reading lies from a profile's formulas: from the LOD that they give, and from what they allow.
    fn misses(&self, profile: &Profile) -> impl Iterator<Item = [f64; 2]> {
        /// With the error of a reading, this is what the ranges allow round a formula.
        const ROOM: f64 = 0.005;
        let stairs = f64::from(1 << profile.mip_weight_bits.unwrap_or(16));
        self.squares.iter().chain(&self.shapes).map(move |reading| {
            let exact = lod(profile, reading.steps).max(0.0);
            let (low, high) = (((exact - ROOM) * stairs).floor() / stairs, ((exact + ROOM) * stairs).ceil() / stairs);
            let beyond = (low - reading.lod).max(reading.lod - high) - READING_ERROR;
            [reading.lod - (exact * stairs).floor() / stairs, beyond]
        })
    }

    fn fits(&self, profile: &Profile) -> bool {
        self.misses(profile).all(|[_, beyond]| beyond <= 0.0)
    }

    /// log₂ of each square's side, and its LOD.
    fn curve(&self) -> Vec<[f64; 2]> {
        self.squares.iter().map(|reading| [libm::log2(reading.steps[0].x), reading.lod]).collect()
    }

    /// What the device makes of a single step at each angle. Over a whole level, the mip weight's curve cancels out.
    fn lengths(&self, target: &mut ProbeTarget) -> Result<[f64; ANGLES]> {
        const EACH: usize = 31;
        let steps = (0..ANGLES * EACH).map(|index| {
            let direction = DVec2::from_angle(PI * (index / EACH) as f64 / ANGLES as f64);
            [direction * libm::exp2(0.85 + (index % EACH) as f64 / EACH as f64), DVec2::ZERO]
        });
        let readings = read(target, (self.mode, 1), 0, steps)?;
        let mean = |angle: usize| readings[angle * EACH..][..EACH].iter().map(|it| it.lod).sum::<f64>() / EACH as f64;
        Ok(std::array::from_fn(|angle| (((mean(angle) - mean(0)) * 1e3).round() / 1e3).clamp(-1.0, 1.0)))
    }

    /// The least bounds that account for every reading, and a little more.
    fn bounds(&self, lengths: Option<[f64; ANGLES]>) -> LodBounds {
        /// Between the shapes that were drawn, a device may stray this much further, as a fraction of its spread.
        const UNSEEN: f64 = 0.1;

        // The curve over its second level, repeated: what it says of the square that gives a LOD.
        let curve = self.curve();
        let level = &curve[STEPS as usize..][..STEPS as usize];
        let repeated = (-2..3).flat_map(|shift| level.iter().map(move |point| point.map(|x| x + f64::from(shift))));
        let repeated: Vec<_> = repeated.collect();
        let side_for = |lod: f64| {
            let below = repeated.partition_point(|point| point[1] < lod - READING_ERROR).saturating_sub(1);
            let above = repeated.partition_point(|point| point[1] <= lod + READING_ERROR).min(repeated.len() - 1);
            [repeated[below][0], repeated[above][0]]
        };
        let rounded = |[low, high]: [f64; 2]| {
            [(low * 1e3).floor() / 1e3, (high * 1e3).ceil() / 1e3].map(|it| it.clamp(-4.0, 4.0))
        };
        let curve = LodBounds::curve_round(&curve, READING_ERROR).map(rounded);
        let mut bounds = LodBounds { footprints: [[0.0; 2]; 4], curve, lengths };
        let offsets = self.shapes.iter().map(|it| {
            let ([below, above], [low, high]) =
                (side_for(it.lod), bounds.sizes(it.steps, DVec2::ZERO, FOOTPRINT_ERROR));
            [0, 1, 2, 3].map(|i| [below - libm::log2(high[i]), above - libm::log2(low[i])])
        });
        let offsets: Vec<_> = offsets.collect();
        // A reading gives an offset only roughly, but of so many, some lie at each end of that doubt.
        bounds.footprints = std::array::from_fn(|measure| {
            let each = offsets.iter().map(|it| it[measure]);
            let [least, greatest] = each.fold([0.0_f64; 2], |[low, high], [a, b]| [low.min(b), high.max(a)]);
            rounded([least - UNSEEN * (greatest - least), greatest + UNSEEN * (greatest - least)])
        });
        bounds
    }

    /// How many levels the device's footprints lie beyond those that a conforming device may have; 0 if none does.
    fn excess(&self) -> f64 {
        /// A mip weight of 4 bits and a crude logarithm together move the mean by no more than this.
        const ROOM: f64 = 0.15;
        // Over its sizes, which fill a level evenly, the mip weight's curve cancels out of a shape's mean.
        let excess = self.shapes.chunks(SIZES).map(|sizes| {
            let mean = |value: &dyn Fn(&Reading) -> f64| sizes.iter().map(value).sum::<f64>() / SIZES as f64;
            let beyond = |measure: usize| {
                let (offset, [low, high]) = (
                    mean(&|it| it.lod - libm::log2(footprint_sizes(it.steps)[measure])),
                    CONFORMING_LOD.footprints[measure],
                );
                (low - offset).max(offset - high)
            };
            (0..4).map(beyond).fold(0.0, f64::max)
        });
        Some(excess.fold(0.0, f64::max)).filter(|&excess| excess > ROOM).unwrap_or(0.0)
    }

    /// The bounds that the device is held to, with a note; or none and a deviation, if its footprints are not allowed.
    ///
    /// A wrong level is the very kind of fault that a comparison is to find, so measuring it must not excuse it.
    fn settle(&self, target: &mut ProbeTarget, what: &str) -> Result<Option<Box<LodBounds>>> {
        let excess = self.excess();
        if excess > 0.0 {
            let description =
                format!("{what} is up to {excess:.2} levels beyond what Vulkan allows. Such pixels stay unexplained.");
            target.deviates("mip-level", description, include_str!("scenes/mip-weights.toml"));
            return Ok(None);
        }
        let misses = self.misses(&target.found.profile).map(|[miss, _]| miss);
        let [low, high] = misses.fold([0.0, 0.0], |[low, high], miss| [miss.min(low), miss.max(high)]);
        target.misfit(format!(
            "{what} fits no formula: it is {low:+.2} to {high:+.2} from the nearest, so it has measured bounds."
        ));
        let [plain, own] = [None, Some(self.lengths(target)?)].map(|lengths| self.bounds(lengths));
        let spread = |bounds: &LodBounds| bounds.footprints.iter().map(|[low, high]| high - low).fold(8.0, f64::min);
        Ok(Some(Box::new(if spread(&own) + READING_ERROR < spread(&plain) { own } else { plain })))
    }
}

/// Finds the nearest formulas, and bounds if they do not hold.
pub(super) fn measure(target: &mut ProbeTarget) -> Result<()> {
    let sweep = Sweep::draw(target, QuadMode::Split)?;
    let formulas = Footprint::ALL.iter().flat_map(|&footprint| Logarithm::ALL.iter().map(move |&log| (footprint, log)));
    let candidates = formulas.map(|(footprint, logarithm)| {
        let profile = Profile { footprint, logarithm, ..target.found.profile.clone() };
        (sweep.misses(&profile).map(|[miss, _]| miss * miss).sum::<f64>(), profile)
    });
    target.found.profile = candidates.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are formulas").1;
    if !sweep.fits(&target.found.profile) {
        target.found.profile.bounds.lod = sweep.settle(target, "The mip level")?;
    }

    let coarse = target.found.profile.mip_weight_bits.filter(|&bits| bits < REQUIRED_BITS);
    if coarse.is_some() || target.found.profile.bounds.lod.as_ref().is_some_and(|lod| lod.is_bent()) {
        let weight = sweep.squares[STEPS as usize / 4].lod;
        let kept = coarse.map(|bits| format!(", and keeps {bits} bits")).unwrap_or_default();
        let description = format!(
            "At mip level 0.25 the coarser level has a weight of {weight:.2}{kept}; Vulkan requires {REQUIRED_BITS} bits."
        );
        target.deviates("mip-weights", description, include_str!("scenes/mip-weights.toml"));
    }
    Ok(())
}

/// The same as [`measure`] with explicit gradients, which our own shaders use for quads and at centroids.
#[cfg(feature = "gpu")]
pub(super) fn measure_gradients(target: &mut ProbeTarget) -> Result<()> {
    let sweep = Sweep::draw(target, QuadMode::Bilinear)?;
    if target.found.profile.bounds.lod.is_some() || !sweep.fits(&target.found.profile) {
        target.found.profile.bounds.gradient_lod = sweep.settle(target, "With explicit gradients, the mip level")?;
    }
    Ok(())
}

/// Draws a cell of 2×2 pixels for each footprint, with a texture that tells the three levels from `first` on.
pub(super) fn read(
    target: &mut ProbeTarget,
    (mode, anisotropy): (QuadMode, u32),
    first: u32,
    all: impl Iterator<Item = Steps>,
) -> Result<Vec<Reading>> {
    const ACROSS: u32 = 32;

    let (all, side) = (all.collect::<Vec<_>>(), 8 << first);
    let origin = |index: u32| [2 * (index % ACROSS), 2 * (index / ACROSS)];
    // All coordinates are negative, so only the top left texel of each level is read.
    let corners = (0..).zip(&all).flat_map(|(index, &[x, y])| {
        UNIT_SQUARE.map(|corner| {
            let before = (x.abs() + y.abs()) * if anisotropy > 1 { 4.0 } else { 1.0 };
            let texels = 2.0 * (x * f64::from(corner.x) + y * f64::from(corner.y) - before);
            (flat(Vec2::from(origin(index).map(|it| it as f32)) + 2.0 * corner), (texels / f64::from(side)).as_vec2())
        })
    });
    let (positions, uvs) = corners.unzip();
    let mut mesh = Mesh::new(quads(positions)?.with_uvs(uvs)?);
    let rings = |x: u32, y: u32| [1, 2, 4, 0].map(|ring| if x.max(y) >> first >= ring { u8::MAX } else { 0 });
    mesh.material.texture = Some(Arc::new(Texture::new(Image::from_fn(side, side, rings)?)));
    (mesh.material.sampler.wrap, mesh.material.sampler.anisotropy) = ([Wrap::Clamp; 2], Some(anisotropy));
    let size = [2 * ACROSS, (2 * (all.len() as u32).div_ceil(ACROSS)).next_power_of_two()];
    let image = target.draw(&Scene { quads: mode, ..stage(size, [mesh]) })?;
    let reading = |(index, steps)| {
        let color = image.pixel(origin(index)[0], origin(index)[1]);
        let channel = (0..3).rfind(|&channel| color[channel] > 0).unwrap_or(0);
        Reading { steps, lod: f64::from(first) + channel as f64 + (f64::from(color[channel]) / RISE).min(1.0) }
    };
    Ok((0..).zip(all).map(reading).collect())
}
