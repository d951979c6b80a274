//! sRGB, mip levels and the sampler.

use std::sync::{Arc, Mutex};

use baryscope::glam::{DVec2, DVec3, DVec4, dvec2, dvec3, dvec4};
use baryscope::scene::{ColorSpace, Filter, Material, Texture, Wrap};

use super::device::{Device, Fault, quantize};

pub fn decode(space: ColorSpace, stored: DVec4) -> DVec4 {
    let light = |it: f64| if it <= 0.04045 { it / 12.92 } else { ((it + 0.055) / 1.055).powf(2.4) };
    if space == ColorSpace::Raw { stored } else { dvec4(light(stored.x), light(stored.y), light(stored.z), stored.w) }
}

/// What a target of bytes keeps of a colour, from 0 to 1.
pub fn store(space: ColorSpace, color: DVec4) -> DVec4 {
    let raw = space == ColorSpace::Raw;
    let byte = |it: f64| f64::from((it.clamp(0.0, 1.0) as f32 * 255.0).round()) / 255.0;
    let encoded = |it: f64| if it <= 0.003_130_8 { it * 12.92 } else { 1.055 * it.powf(1.0 / 2.4) - 0.055 };
    let channel = |it: f64| byte(if raw { it } else { encoded(it) });
    dvec4(channel(color.x), channel(color.y), channel(color.z), byte(color.w))
}

/// One mip level, decoded.
struct Level {
    size: [usize; 2],
    texels: Vec<DVec4>,
}

impl Level {
    fn halved(&self, space: ColorSpace) -> Self {
        let size = self.size.map(|side| (side / 2).max(1));
        let under = |axis: usize, index: usize| {
            let scale = self.size[axis] as f64 / size[axis] as f64;
            let (from, to) = (index as f64 * scale, (index + 1) as f64 * scale);
            let share = |old: usize| (old, (to.min(old as f64 + 1.0) - from.max(old as f64)) / scale);
            (from as usize..self.size[axis].min(to.ceil() as usize)).map(share).collect::<Vec<_>>()
        };
        let [columns, rows] = [0, 1].map(|axis| (0..size[axis]).map(|index| under(axis, index)).collect::<Vec<_>>());
        let mut texels = Vec::new();
        for row in &rows {
            for column in &columns {
                let mut mean = DVec4::ZERO;
                for (y, height) in row {
                    for (x, width) in column {
                        mean += self.texels[y * self.size[0] + x] * (width * height);
                    }
                }
                texels.push(decode(space, store(space, mean)));
            }
        }
        Self { size, texels }
    }
}

/// A texture's levels. Unoptimised code is slow to make them, so all devices share them.
fn upload(texture: &Arc<Texture>, space: ColorSpace) -> Arc<[Level]> {
    type Upload = (Arc<Texture>, ColorSpace, Arc<[Level]>);
    static UPLOADS: Mutex<Vec<Upload>> = Mutex::new(Vec::new());

    let (mut uploads, image) = (UPLOADS.lock().unwrap(), texture.image());
    if let Some((.., levels)) =
        uploads.iter().find(|(known, its_space, _)| *its_space == space && known.image() == image)
    {
        return Arc::clone(levels);
    }
    let texels = image.pixels().iter().map(|texel| decode(space, DVec4::from(texel.map(f64::from)) / 255.0));
    let first = Level { size: image.size().map(|side| side as usize), texels: texels.collect() };
    let levels = std::iter::successors(Some(first), |last| (last.size != [1, 1]).then(|| last.halved(space))).collect();
    uploads.push((Arc::clone(texture), space, Arc::clone(&levels)));
    levels
}

/// A material's texture, as one device reads it.
pub struct TextureUnit<'a> {
    device: &'a Device,
    material: &'a Material,
    levels: Arc<[Level]>,
    /// What is left to decode after filtering.
    filtered: ColorSpace,
}

impl<'a> TextureUnit<'a> {
    pub fn bind(device: &'a Device, material: &'a Material, space: ColorSpace) -> Option<Self> {
        let is_late = device.fault == Some(Fault::FiltersBeforeDecoding);
        let (before, filtered) = if is_late { (ColorSpace::Raw, space) } else { (space, ColorSpace::Raw) };
        Some(Self { device, material, levels: upload(material.texture.as_ref()?, before), filtered })
    }

    /// The colour at `uv`, or for a volume at the point `world`. `steps` gives the derivatives of uv along x and y.
    pub fn sample(&self, uv: DVec2, world: DVec4, steps: impl FnOnce() -> [DVec2; 2]) -> DVec4 {
        let color = if let Some(volume) = self.material.volume {
            let at = (world.truncate() / world.w - volume.from) / (volume.to - volume.from);
            self.filter(0, dvec3(at.x, 1.0 - at.y, at.z), volume.slices.map(|count| count as usize))
        } else if self.material.sampler.filter == Filter::Trilinear && self.device.fault != Some(Fault::NoMipmaps) {
            self.trilinear(uv, steps())
        } else {
            self.filter(0, uv.extend(0.5), [1, 1])
        };
        decode(self.filtered, color)
    }

    fn trilinear(&self, uv: DVec2, [along_x, along_y]: [DVec2; 2]) -> DVec4 {
        let (device, size) = (self.device, dvec2(self.levels[0].size[0] as f64, self.levels[0].size[1] as f64));
        let lod = device.rho.of([along_x * size, along_y * size]).log2() + device.lod_error;
        let lod = quantize(lod, device.lod_precision).clamp(0.0, (self.levels.len() - 1) as f64);
        let weight = (device.mip_slope * (lod.fract() - 0.5) + 0.5).clamp(0.0, 1.0);
        let weight = if device.fault == Some(Fault::SwappedMipWeights) { 1.0 - weight } else { weight };
        let level = |level: usize| self.filter(level.min(self.levels.len() - 1), uv.extend(0.5), [1, 1]);
        if weight > 0.0 { level(lod as usize).lerp(level(lod as usize + 1), weight) } else { level(lod as usize) }
    }

    /// Filters a level that is cut into `columns` × `rows` slices.
    fn filter(&self, level: usize, at: DVec3, [columns, rows]: [usize; 2]) -> DVec4 {
        let (Level { size, texels }, [wrap_u, wrap_v]) = (&self.levels[level], self.material.sampler.wrap);
        let (width, height) = (size[0] / columns, size[1] / rows);
        let ([x0, x1], right) = self.taps(at.x, width, wrap_u);
        let ([y0, y1], down) = self.taps(at.y, height, wrap_v);
        let ([z0, z1], deeper) = self.taps(at.z, columns * rows, wrap_u);
        let slice = |z: usize| {
            let row = |y: usize| {
                let start = (z / columns * height + y) * size[0] + z % columns * width;
                texels[start + x0].lerp(texels[start + x1], right)
            };
            row(y0).lerp(row(y1), down)
        };
        if z0 == z1 { slice(z0) } else { slice(z0).lerp(slice(z1), deeper) }
    }

    /// The two texels that are mixed along one axis, and the weight of the second.
    fn taps(&self, coordinate: f64, count: usize, wrap: Wrap) -> ([usize; 2], f64) {
        let slip = if self.device.fault == Some(Fault::HalfTexelOff) { 0.5 } else { 0.0 };
        let place = quantize(coordinate * count as f64 + slip, self.device.texel_precision);
        let place = if self.material.sampler.filter == Filter::Nearest { place.floor() } else { place - 0.5 };
        let (first, count) = (place.floor() as i64, count as i64);
        let wrapped = |index: i64| match wrap {
            Wrap::Repeat => index.rem_euclid(count),
            Wrap::Clamp => index.clamp(0, count - 1),
            Wrap::Mirror => index.rem_euclid(2 * count).min(2 * count - 1 - index.rem_euclid(2 * count)),
            _ => panic!("the zoo has no {wrap:?}"),
        } as usize;
        ([wrapped(first), wrapped(first.saturating_add(1))], place - place.floor())
    }
}
