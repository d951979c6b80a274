//! The choices that make one simulated device, and the devices of the zoo.

use std::f64::consts::SQRT_2;

use baryscope::glam::{DVec2, dvec2};

#[derive(Clone, Copy, Debug)]
pub struct Device {
    /// The grid that corners snap to; `None` leaves them as `f32`.
    pub grid: Option<FixedPoint>,
    /// Whether attributes and depth come from the snapped corners too.
    pub snaps_attributes: bool,
    /// Triangles are clipped to this many times the viewport.
    pub guard_band: f64,
    /// Whether the first row is the bottom one, which mirrors the fill rule, the samples and the 2×2 blocks.
    pub bottom_origin: bool,
    /// Whether each row and column of a 2×2 block has its own derivative, or all have the first's.
    pub fine_derivatives: bool,
    /// The relative error of u and v.
    pub uv_error: f64,
    pub rho: Rho,
    /// Added to every LOD.
    pub lod_error: f64,
    pub lod_precision: Option<FixedPoint>,
    /// The weight between two levels is clamp(slope · (f − ½) + ½), for the LOD's fraction f.
    pub mip_slope: f64,
    pub texel_precision: Option<FixedPoint>,
    pub msaa: Msaa,
    /// Whether a centroid is the mean of the covered samples, or the first of them.
    pub mean_centroid: bool,
    pub fault: Option<Fault>,
}

/// A number of fractional bits, and the way to them.
#[derive(Clone, Copy, Debug)]
pub enum FixedPoint {
    Nearest(u32),
    Floor(u32),
}

pub fn quantize(value: f64, precision: Option<FixedPoint>) -> f64 {
    match precision {
        None => value,
        Some(FixedPoint::Nearest(bits)) => (value * f64::from(1 << bits)).round_ties_even() / f64::from(1 << bits),
        Some(FixedPoint::Floor(bits)) => (value * f64::from(1 << bits)).floor() / f64::from(1 << bits),
    }
}

/// How a pixel's two steps in texels become the scale factor ρ.
#[derive(Clone, Copy, Debug)]
pub enum Rho {
    Length,
    /// The longer axis of the ellipse that the steps span: Direct3D 11.3, section 7.18.11.
    Ellipse,
    /// The same, with max + min/3 for a length.
    OctagonalEllipse,
    /// From Vulkan's least, max(|mu|, |mv|), at 0, to its greatest, √2(|mu| + |mv|), at 1.
    Vulkan(f64),
}

impl Rho {
    pub fn of(self, steps: [DVec2; 2]) -> f64 {
        let [first, second] = match self {
            Self::Length | Self::Vulkan(_) => steps,
            Self::Ellipse | Self::OctagonalEllipse => ellipse_axes(steps),
        };
        let length = |step: DVec2| {
            let (max, min) = (step.abs().max_element(), step.abs().min_element());
            match self {
                Self::Length | Self::Ellipse => step.length(),
                Self::OctagonalEllipse => max + min / 3.0,
                Self::Vulkan(share) => (1.0 - share) * max + share * SQRT_2 * (max + min),
            }
        };
        length(first).max(length(second))
    }
}

/// The ellipse is x cos t + y sin t, and its axes lie where that is longest and a quarter turn on.
fn ellipse_axes([x, y]: [DVec2; 2]) -> [DVec2; 2] {
    let turn = DVec2::from_angle(dvec2(x.length_squared() - y.length_squared(), 2.0 * x.dot(y)).to_angle() / 2.0);
    [x * turn.x + y * turn.y, y * turn.x - x * turn.y]
}

/// What a device does when it is asked for four samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Msaa {
    AveragesLight,
    AveragesStored,
    DrawsOneSample,
    Refuses,
}

/// A bug that is no wrong value of one of the choices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Affine,
    HalfTexelOff,
    NoMipmaps,
    SwappedMipWeights,
    FiltersBeforeDecoding,
    NoDepthTest,
    FarthestWins,
}

/// The textbook's choices, at Direct3D's precision.
pub const PLAIN: Device = Device {
    grid: Some(FixedPoint::Nearest(8)),
    snaps_attributes: true,
    guard_band: 16.0,
    bottom_origin: false,
    fine_derivatives: false,
    uv_error: 0.0,
    rho: Rho::Length,
    lod_error: 0.0,
    lod_precision: Some(FixedPoint::Floor(8)),
    mip_slope: 1.0,
    texel_precision: Some(FixedPoint::Nearest(8)),
    msaa: Msaa::AveragesLight,
    mean_centroid: false,
    fault: None,
};

/// Intel under Metal, in a compute shader: the weight is 0 up to f = 0.375, and 1 from 0.625. It does not conform.
pub const INTEL: Device = Device { mip_slope: 4.0, ..PLAIN };

/// Each published card, each freedom by itself, and mixtures of them all.
pub fn conforming() -> Vec<(String, Device)> {
    let named = [
        ("direct3d", Device { rho: Rho::Ellipse, ..PLAIN }),
        ("nvidia", Device { rho: Rho::OctagonalEllipse, ..PLAIN }),
        ("amd", Device { mip_slope: 1.25, ..PLAIN }),
        ("vulkan-finest", Device { rho: Rho::Vulkan(0.0), ..PLAIN }),
        ("vulkan-coarsest", Device { rho: Rho::Vulkan(1.0), ..PLAIN }),
        ("opengl", Device { bottom_origin: true, ..PLAIN }),
        ("lod-high", Device { lod_error: 1.0 / 32.0, ..PLAIN }),
        ("lod-low", Device { lod_error: -1.0 / 32.0, ..PLAIN }),
        ("uv-off", Device { uv_error: 1e-5, ..PLAIN }),
        ("grid-4", Device { grid: Some(FixedPoint::Nearest(4)), ..PLAIN }),
        ("grid-12", Device { grid: Some(FixedPoint::Nearest(12)), ..PLAIN }),
        ("no-grid", Device { grid: None, ..PLAIN }),
        ("stored-resolve", Device { msaa: Msaa::AveragesStored, ..PLAIN }),
        ("one-sample", Device { msaa: Msaa::DrawsOneSample, ..PLAIN }),
    ];
    let random = (0..6).map(|seed| (format!("random-{seed}"), random(seed)));
    named.into_iter().map(|(name, device)| (name.to_owned(), device)).chain(random).collect()
}

/// A conforming device. Successive seeds go through the grids.
pub fn random(seed: u64) -> Device {
    fn pick<T: Copy>(rng: &mut fastrand::Rng, values: &[T]) -> T {
        values[rng.u32(..values.len() as u32) as usize]
    }
    let rng = &mut fastrand::Rng::with_seed(seed);
    let either_way = |rng: &mut _, bits| Some(pick(rng, &[FixedPoint::Nearest(bits), FixedPoint::Floor(bits)]));
    let [lod_bits, texel_bits] = [0; 2].map(|_| pick(rng, &[4, 5, 6, 8, 16]));
    let share = rng.f64();
    Device {
        grid: either_way(rng, [4, 5, 6, 7, 8, 10][seed as usize % 6]),
        snaps_attributes: rng.bool(),
        guard_band: pick(rng, &[1.0, 2.0, 16.0]),
        bottom_origin: rng.bool(),
        fine_derivatives: rng.bool(),
        uv_error: (2.0 * rng.f64() - 1.0) * 1e-5,
        rho: pick(rng, &[Rho::Length, Rho::Ellipse, Rho::OctagonalEllipse, Rho::Vulkan(share), Rho::Vulkan(share)]),
        // Vulkan's four bits of LOD are all the room that there is, for this error and for rounding.
        lod_error: (2.0 * rng.f64() - 1.0) * (1.0 / 16.0 - 0.5f64.powi(lod_bits as i32)),
        lod_precision: either_way(rng, lod_bits),
        mip_slope: pick(rng, &[1.0, 1.0, 1.25]),
        texel_precision: either_way(rng, texel_bits),
        msaa: pick(rng, &[Msaa::AveragesLight, Msaa::AveragesStored]),
        mean_centroid: rng.bool(),
        fault: None,
    }
}
