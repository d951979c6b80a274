//! The device under test, what has been found so far, and the search for the nearest model.

use glam::{Vec2, Vec4, vec2};

use super::findings::{Deviation, Probe};
use crate::compare::range::{Freedoms, Ranges};
use crate::render::{ExactRenderer, Profile};
use crate::scene::{Camera, ColorSpace, Face, Geometry, Image, Mesh, QuadMode, Scene};
use crate::{Error, Result};

pub(super) struct ProbeTarget<'a> {
    pub device: &'a mut dyn FnMut(&Scene) -> Result<Image>,
    pub found: Probe,
}

/// How far a device's images are from a model's.
#[derive(Clone, Copy, Default)]
pub(super) struct Distance {
    /// The sum of the squares of all channels' differences.
    pub squares: u64,
    /// The largest difference in a channel.
    pub largest: u8,
    /// The pixels that differ by more than the tolerance.
    pub pixels: usize,
}

impl Distance {
    /// From the `images` of some scenes to those that `profile` defines.
    pub fn new(scenes: &[Scene], images: &[Image], profile: &Profile, tolerance: u8) -> Result<Self> {
        let (mut exact, mut distance) = (ExactRenderer::new(), Self::default());
        exact.set_profile(profile)?;
        for (scene, image) in scenes.iter().zip(images) {
            for (ours, theirs) in exact.render(&scene.frame()?).pixels().iter().zip(image.pixels()) {
                let gaps = [0, 1, 2, 3].map(|i| ours[i].abs_diff(theirs[i]));
                distance.squares += gaps.iter().map(|&gap| u64::from(gap).pow(2)).sum::<u64>();
                distance.largest = gaps.into_iter().fold(distance.largest, u8::max);
                distance.pixels += usize::from(gaps.iter().any(|&gap| gap > tolerance));
            }
        }
        Ok(distance)
    }
}

impl ProbeTarget<'_> {
    pub fn draw(&mut self, scene: &Scene) -> Result<Image> {
        let image = (self.device)(scene)?;
        if image.size() != scene.size {
            let ([width, height], [across, down]) = (scene.size, image.size());
            let name = &self.found.adapter;
            return Err(Error::Invalid(format!("{name} drew a {width}x{height} scene as a {across}x{down} image")));
        }
        Ok(image)
    }

    /// How far the device's picture of `scene` is from that of the profile so far.
    pub fn distance(&mut self, scene: Scene, tolerance: u8) -> Result<Distance> {
        let image = self.draw(&scene)?;
        Distance::new(&[scene], &[image], &self.found.profile, tolerance)
    }

    /// Gives the profile's `fields` the candidate under which `scenes` look most as they do on the device.
    ///
    /// Of equally near ones, the first is kept. If it is off by more than `tolerance` anywhere, a misfit is noted
    /// and the result is `false`.
    pub fn fit<T>(
        &mut self,
        fields: &str,
        scenes: &[Scene],
        tolerance: u8,
        candidates: impl IntoIterator<Item = T>,
        set: impl Fn(&mut Profile, T),
    ) -> Result<bool> {
        let images = scenes.iter().map(|scene| self.draw(scene)).collect::<Result<Vec<_>>>()?;
        let mut best = Distance { squares: u64::MAX, ..Distance::default() };
        for candidate in candidates {
            let mut profile = self.found.profile.clone();
            set(&mut profile, candidate);
            let distance = Distance::new(scenes, &images, &profile, tolerance)?;
            if distance.squares < best.squares {
                (best, self.found.profile) = (distance, profile);
            }
            if best.squares == 0 {
                break;
            }
        }
        if best.pixels > 0 {
            let Distance { pixels, largest, .. } = best;
            let all: usize = images.iter().map(|image| image.pixels().len()).sum();
            self.misfit(format!(
                "No value of {fields} fits: the nearest is wrong at {pixels} of {all} pixels, by up to {largest}/255."
            ));
        }
        Ok(best.pixels == 0)
    }

    pub fn misfit(&mut self, sentence: String) {
        self.found.misfits.push(sentence);
    }

    pub fn deviates(&mut self, name: &str, description: String, scene: &str) {
        self.found.deviations.push(Deviation { name: name.to_owned(), description, scene: scene.to_owned() });
    }
}

/// How many pixels of a device's picture lie outside the ranges that a profile allows.
pub(super) fn outside(scene: &Scene, image: &Image, profile: &Profile) -> Result<usize> {
    let (frame, width) = (scene.frame()?, scene.size[0]);
    let ranges = Ranges::new(&frame, profile);
    let pixels = (0..).zip(image.pixels());
    Ok(pixels.filter(|&(index, &value)| !ranges.at([index % width, index / width], Freedoms::ALL).holds(value)).count())
}

/// Meshes in pixels and raw colour, on transparent black, with their quads split.
pub(super) fn stage(size: [u32; 2], meshes: impl IntoIterator<Item = Mesh>) -> Scene {
    Scene {
        size,
        background: Vec4::ZERO,
        color_space: ColorSpace::Raw,
        quads: QuadMode::Split,
        camera: Some(Camera::Pixels),
        meshes: meshes.into_iter().collect(),
        ..Scene::default()
    }
}

/// A point in pixels, at half depth.
pub(super) fn flat(point: Vec2) -> Vec4 {
    point.extend(0.5).extend(1.0)
}

/// A triangle for each three points.
pub(super) fn triangles(points: &[[Vec2; 3]]) -> Result<Geometry> {
    let faces = (0..points.len() as u32).map(|face| Face::Triangle([0, 1, 2].map(|corner| 3 * face + corner)));
    Geometry::homogeneous(points.as_flattened().iter().copied().map(flat).collect(), faces)
}

/// The corners of a quad, in order.
pub(super) const UNIT_SQUARE: [Vec2; 4] = [vec2(0.0, 0.0), vec2(1.0, 0.0), vec2(1.0, 1.0), vec2(0.0, 1.0)];

/// A quad for each four positions.
pub(super) fn quads(positions: Vec<Vec4>) -> Result<Geometry> {
    let faces = (0..positions.len() as u32 / 4).map(|face| Face::Quad([0, 1, 2, 3].map(|corner| 4 * face + corner)));
    Geometry::homogeneous(positions, faces)
}

/// A scene, and the same with x and y exchanged.
pub(super) fn both_ways([width, height]: [u32; 2], points: &[[Vec2; 3]]) -> Result<[Scene; 2]> {
    let transposed: Vec<_> = points.iter().map(|corners| corners.map(|point| vec2(point.y, point.x))).collect();
    Ok([
        stage([width, height], [Mesh::new(triangles(points)?)]),
        stage([height, width], [Mesh::new(triangles(&transposed)?)]),
    ])
}
