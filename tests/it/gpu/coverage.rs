//! Which pixels the device covers.

use baryscope::glam::{Vec2, Vec4, vec2};
use baryscope::scene::{AlphaMode, Face, Geometry, Mesh, SampleCount};
use fastrand::Rng;

use super::{clip, differences, is_known, pair, scene};

/// Faces that share no pixel of their bounding boxes, so that none can hide a fault in another.
#[derive(Default)]
struct Sheet {
    boxes: Vec<[Vec2; 2]>,
    positions: Vec<Vec4>,
}

/// Sheets of `count` random polygons inside the image, from 2 pixels across to all of it.
///
/// On `grid`, corners lie on sixteenths of a pixel with w a power of two, so no device rounds them.
fn sheets(side: u32, count: usize, corners: usize, grid: bool) -> Vec<Sheet> {
    let mut rng = Rng::with_seed(2);
    let mut sheets: Vec<Sheet> = Vec::new();
    for _ in 0..count {
        let extent = (1 << rng.u32(1..=side.ilog2())) as f32 - 0.25;
        let low = 0.125 + vec2(rng.f32(), rng.f32()) * (side as f32 - 0.25 - extent);
        let (from, to) = (low - 1.0, low + extent + 1.0);
        let free = |sheet: &Sheet| sheet.boxes.iter().all(|[a, b]| to.cmplt(*a).any() || from.cmpgt(*b).any());
        let index = sheets.iter().position(free).unwrap_or_else(|| {
            sheets.push(Sheet::default());
            sheets.len() - 1
        });
        sheets[index].boxes.push([from, to]);
        sheets[index].positions.extend((0..corners).map(|_| {
            let (point, w) = (low + vec2(rng.f32(), rng.f32()) * extent, 0.5 + 4.0 * rng.f32());
            if grid {
                clip(side, (point * 16.0).round() / 16.0, 0.5, (1 << w as u32) as f32)
            } else {
                clip(side, point, 0.5, w)
            }
        }));
    }
    sheets
}

#[test]
fn random_triangles_cover_the_same_pixels() {
    let mut pair = pair();
    let mut cpu = baryscope::render::CpuRenderer::new();
    cpu.set_profile(&pair.profile).unwrap();
    // Judging by ranges takes far longer than comparing bytes.
    let (side, count) = if is_known() { (512, 3000) } else { (64, 600) };
    let mut covered = 0;
    for Sheet { boxes, positions } in sheets(side, count, 3, false) {
        let faces = (0..boxes.len() as u32).map(|i| Face::Triangle([3 * i, 3 * i + 1, 3 * i + 2]));
        let scene = scene([side; 2], [Mesh::new(Geometry::homogeneous(positions, faces).unwrap())]);
        let ours = cpu.render(&scene.frame().unwrap());
        covered += ours.pixels().iter().filter(|pixel| pixel[3] > 0).count();
        if let Some(theirs) = pair.render_known(&scene) {
            assert!(theirs == ours, "on {}: {:?}", pair.gpu.adapter(), differences(&[theirs, ours], 0));
        }
    }
    // A random triangle fills 11/144 of its square on average, and the squares' mean area is 38,800 or 880.
    let expected = if is_known() { 7_000_000..11_000_000 } else { 28_000..52_000 };
    assert!(expected.contains(&covered), "{covered}");
}

#[test]
fn random_quads_cover_the_same_samples() {
    let mut pair = pair();
    for Sheet { boxes, positions } in sheets(64, 600, 4, true) {
        let faces = (0..boxes.len() as u32).map(|i| Face::Quad([0, 1, 2, 3].map(|corner| 4 * i + corner)));
        let mut scene = scene([64; 2], [Mesh::new(Geometry::homogeneous(positions, faces).unwrap())]);
        for samples in [SampleCount::One, SampleCount::Four] {
            scene.samples = samples;
            // Half of 255 may round either way; a sample is worth 64.
            assert_eq!(pair.differences(&scene, 1), [], "{samples} samples on {}", pair.gpu.adapter());
        }
    }
}

#[test]
fn quads_and_triangles_share_edges_once() {
    let mut rng = Rng::with_seed(3);
    // Half-pixel positions put many centres on edges. The mesh reaches past the image on all sides.
    let mut jitter = || rng.i32(-3..=3) as f32 / 2.0;
    let positions = (0..100).map(|i| vec2((i % 10) as f32, (i / 10) as f32) * 8.0 - 4.0 + vec2(jitter(), jitter()));
    let positions = positions.map(|point| clip(64, point, 0.5, 1.0)).collect();
    let faces = (0..90).filter(|i| i % 10 < 9).flat_map(|i| match i % 3 {
        0 => vec![Face::Triangle([i, i + 1, i + 10]), Face::Triangle([i + 1, i + 11, i + 10])],
        _ => vec![Face::Quad([i, i + 1, i + 11, i + 10])],
    });
    let mut mesh = Mesh::new(Geometry::homogeneous(positions, faces).unwrap());
    mesh.material.color.w = 0.4;
    mesh.material.alpha = AlphaMode::Blend;
    if let Some(image) = pair().render_known(&scene([64; 2], [mesh])) {
        assert_eq!(image.pixels().iter().filter(|pixel| pixel[0].abs_diff(102) > 1).count(), 0);
    }
}
