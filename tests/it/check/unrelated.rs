//! Random scenes with faults that have no name must be given none.

use std::ops::Range;
use std::sync::Arc;

use baryscope::compare::{Mistake, Standard, diagnose};
use baryscope::formats::open_texture;
use baryscope::glam::{DMat4, Vec2, Vec4, dvec3};
use baryscope::render::CpuRenderer;
use baryscope::scene::{Image, Scene, Wrap};
use fastrand::Rng;

use super::judged;
use crate::random;

/// Spoils a scene, or one pixel of its picture, which it is given with the whole picture and a number from 0 to 1.
enum Fault {
    Scene(fn(&mut Scene, &mut Rng)),
    Pixel(fn(&Image, [u32; 2], f32) -> [u8; 4]),
}

const FAULTS: [(&str, Fault); 16] = [
    (
        "another texture",
        Fault::Scene(|scene, rng| {
            let texture = open_texture(["brick", "checker"][rng.usize(..2)]).unwrap();
            for mesh in &mut scene.meshes {
                (mesh.material.texture, mesh.material.volume) = (Some(Arc::clone(&texture)), None);
            }
        }),
    ),
    (
        "another colour",
        Fault::Scene(|scene, rng| scene.meshes[0].material.color *= Vec4::new(rng.f32(), 1.0, rng.f32(), 1.0)),
    ),
    (
        "another background",
        Fault::Scene(|scene, rng| scene.background = Vec4::new(rng.f32(), rng.f32(), rng.f32(), 1.0)),
    ),
    ("a brighter light", Fault::Scene(|scene, rng| scene.light.intensity *= 1.1 + rng.f32())),
    (
        "another wrap",
        Fault::Scene(|scene, _| scene.meshes.iter_mut().for_each(|it| it.material.sampler.wrap = [Wrap::Clamp; 2])),
    ),
    (
        "a mesh turned",
        Fault::Scene(|scene, rng| {
            scene.meshes[0].transform *= DMat4::from_axis_angle(dvec3(0.0, 0.6, 0.8), 0.1 + rng.f64());
        }),
    ),
    (
        "vertices shaken",
        Fault::Scene(|scene, rng| {
            let (geometry, reach) = (&mut scene.meshes[0].geometry, 0.2 * rng.f32());
            let shaken = geometry
                .positions()
                .iter()
                .map(|&it| it + Vec4::new(rng.f32() - 0.5, rng.f32() - 0.5, 0.0, 0.0) * reach);
            *geometry = Arc::new((**geometry).clone().with_positions(shaken.collect()).unwrap());
        }),
    ),
    (
        "uv stretched",
        Fault::Scene(|scene, rng| {
            let factor = Vec2::new(1.3 + rng.f32(), 0.7 * rng.f32());
            for geometry in scene.meshes.iter_mut().map(|mesh| &mut mesh.geometry) {
                if let Some(uvs) = geometry.uvs() {
                    *geometry =
                        Arc::new((**geometry).clone().with_uvs(uvs.iter().map(|uv| uv * factor).collect()).unwrap());
                }
            }
        }),
    ),
    ("a gain", Fault::Pixel(|image, [x, y], number| each(image.pixel(x, y), |byte| byte * (0.6 + 0.37 * number)))),
    ("a lift", Fault::Pixel(|image, [x, y], number| each(image.pixel(x, y), |byte| byte + 3.0 + 20.0 * number))),
    ("few bits", Fault::Pixel(|image, [x, y], _| each(image.pixel(x, y), |byte| (byte / 8.0).floor() * 8.0))),
    (
        "noise",
        Fault::Pixel(|image, [x, y], number| {
            each(image.pixel(x, y), |byte| {
                byte + (Rng::with_seed(u64::from(x << 16 | y)).f32() - 0.5) * (6.0 + 30.0 * number)
            })
        }),
    ),
    (
        "a blur",
        Fault::Pixel(|image, [x, y], _| {
            let near = [x.saturating_sub(1), x, (x + 1).min(image.width() - 1)].map(|x| image.pixel(x, y));
            [0, 1, 2, 3].map(|i| (near.iter().map(|pixel| u32::from(pixel[i])).sum::<u32>() / 3) as u8)
        }),
    ),
    (
        "a row missing",
        Fault::Pixel(|image, [x, y], number| {
            image.pixel(if y == (number * image.height() as f32) as u32 { 0 } else { x }, y)
        }),
    ),
    (
        "last pixels missing",
        Fault::Pixel(|image, [x, y], _| {
            let corner = image.pixel(0, 0);
            if image.pixel((x + 1).min(image.width() - 1), y) == corner { corner } else { image.pixel(x, y) }
        }),
    ),
    (
        "a shear",
        Fault::Pixel(|image, [x, y], number| image.pixel((x + (y as f32 * (0.05 + number)) as u32) % image.width(), y)),
    ),
];

fn each([r, g, b, a]: [u8; 4], change: impl Fn(f32) -> f32) -> [u8; 4] {
    let [r, g, b] = [r, g, b].map(|byte| change(byte.into()).round() as u8);
    [r, g, b, a]
}

/// The false diagnoses among the first `count` seeds of a range whose fault fails the check.
fn false_diagnoses(seeds: Range<u64>, count: usize) -> Vec<(u64, &'static str, Vec<Mistake>)> {
    let draw = |scene: &Scene| CpuRenderer::new().render(&scene.frame().unwrap());
    let tried = seeds.filter_map(|seed| {
        let (scene, rng) = (random::scene(seed).still().unwrap(), &mut Rng::with_seed(seed ^ 0xfa17));
        let (name, fault) = &FAULTS[rng.usize(..FAULTS.len())];
        let image = match fault {
            Fault::Scene(spoil) => {
                let mut wrong = scene.clone();
                wrong.camera = Some(scene.camera_or_framing());
                spoil(&mut wrong, rng);
                draw(&wrong)
            }
            Fault::Pixel(spoil) => {
                let (right, number) = (draw(&scene), rng.f32());
                Image::from_fn(right.width(), right.height(), |x, y| spoil(&right, [x, y], number)).unwrap()
            }
        };
        let fails = judged(&scene, &image, &Standard::AnyDevice).unexplained() > 0;
        fails.then(|| (seed, *name, diagnose(&scene.frame().unwrap(), &image, &Standard::AnyDevice).unwrap()))
    });
    let tried: Vec<_> = tried.take(count).collect();
    assert_eq!(tried.len(), count);
    tried.into_iter().filter(|(.., named)| !named.is_empty()).collect()
}

#[test]
fn unrelated_faults_get_no_name() {
    assert_eq!(false_diagnoses(0..100, 20), []);
}

#[test]
#[ignore = "a long sweep"]
fn five_hundred_unrelated_faults_get_no_name() {
    assert_eq!(false_diagnoses(100..2000, 500), []);
}
