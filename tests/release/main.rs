//! The CPU's picture of a released scene never changes, unless a wrong result is corrected.

mod scenes;

use std::path::Path;

use baryscope::formats::{open_scene, read_image, write_image};
use baryscope::render::CpuRenderer;
use baryscope::scene::Image;

/// Pictures that were wrong in the release: the seed, its digest now, and what was wrong.
const CORRECTIONS: &[(u64, &str, &str)] = &[
    (15, "5f2eb8c6b4205146", NORMALS),
    (21, "f8ea737cdf8fa331", WHITE),
    (50, "f27c16a28ae1ca56", NORMALS),
    (143, "bc24ed9c690777b6", WHITE),
    (211, "484fe5c33cc3b232", WHITE),
    (381, "ee2b6b0dbde9bfb4", WHITE),
    (419, "cdceb0a7c911e1e5", WHITE),
    (422, "6a7887b2fa4403f7", NORMALS),
    (449, "95192f67542c24ab", NORMALS),
    (461, "2383eb6fee5fd5f5", NORMALS),
    (470, "f5d45a82257d4559", NORMALS),
    (482, "3f9f9b0f5be49175", NORMALS),
];

const NORMALS: &str = "half of a split quad chose how to interpolate by three of the quad's four normals";
const WHITE: &str = "a white background rounded down to 254";

/// The 64-bit FNV-1a hash of the width and height, little-endian, and then the pixels; in hexadecimal.
fn digest(image: &Image) -> String {
    let size = image.size().map(u32::to_le_bytes);
    let bytes = size.iter().chain(image.pixels()).flatten();
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", bytes.fold(0xcbf2_9ce4_8422_2325, step))
}

/// The digests of the release, by seed.
fn recorded() -> Vec<&'static str> {
    let lines = include_str!("digests.txt").lines().filter(|line| !line.starts_with('#'));
    lines.enumerate().map(|(seed, line)| line.strip_prefix(&format!("{seed} ")).unwrap()).collect()
}

#[test]
fn cpu_pictures_have_their_recorded_digests() {
    let (recorded, kept) = (recorded(), Path::new(env!("CARGO_TARGET_TMPDIR")).join("digests"));
    assert_eq!(recorded.len(), 500);
    let (mut cpu, mut changed) = (CpuRenderer::new(), Vec::new());
    for (seed, released) in (0..).zip(recorded) {
        let expected = CORRECTIONS.iter().find(|correction| correction.0 == seed).map_or(released, |it| it.1);
        cpu.set_profile(&scenes::profile(seed)).unwrap();
        let image = cpu.render(&scenes::scene(seed).frame().unwrap());
        if digest(&image) != expected {
            let folder = kept.join(seed.to_string());
            std::fs::create_dir_all(&folder).unwrap();
            scenes::write_scene(seed, &folder);
            write_image(&image, folder.join("drawn.png")).unwrap();
            changed.push(format!("seed {seed} is {}, not {expected}", digest(&image)));
        }
    }
    let (count, kept) = (changed.len(), kept.display());
    assert!(count == 0, "{count} pictures changed; they and their scenes are in {kept}:\n{}", changed.join("\n"));
}

/// Unlike the golden tests proper, this neither judges nor draws with `exact`, so it is quick enough for an emulator.
#[test]
fn cpu_draws_the_goldens_byte_for_byte() {
    let files = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden").read_dir().unwrap();
    let mut scenes: Vec<_> = files.map(|entry| entry.unwrap().path()).collect();
    scenes.retain(|path| path.extension() == Some("toml".as_ref()));
    assert!(scenes.len() >= 33);
    let mut cpu = CpuRenderer::new();
    scenes.retain(|path| {
        cpu.render(&open_scene(path).unwrap().scene.frame().unwrap()) != read_image(path.with_extension("png")).unwrap()
    });
    assert!(scenes.is_empty(), "these differ from their goldens: {scenes:#?}");
}

#[test]
fn each_correction_changes_one_picture_for_a_reason() {
    let recorded = recorded();
    assert!(CORRECTIONS.is_sorted_by(|a, b| a.0 < b.0), "list each seed once, in order");
    for &(seed, digest, reason) in CORRECTIONS {
        assert!(digest != recorded[seed as usize] && !reason.is_empty(), "seed {seed}");
    }
}
