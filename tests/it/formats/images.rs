//! Image files.

use baryscope::formats::{open_scene, read_image, write_image};
use baryscope::scene::Image;

use super::{Folder, assert_says, swatch};

#[test]
fn the_extension_picks_a_format_that_keeps_the_pixels() {
    let (folder, image) = (Folder::new(), swatch(5, 3));
    let opaque = Image::new(5, 3, image.pixels().iter().map(|&[r, g, b, _]| [r, g, b, 255]).collect()).unwrap();
    for (name, signature, kept) in [
        ("a.PNG", &b"\x89PNG"[..], &image),
        ("a.bmp", b"BM", &image),
        ("a.webp", b"RIFF", &image),
        ("a.tga", b"\0\0", &image),
        ("a.ppm", b"P6", &opaque),
    ] {
        write_image(&image, folder.path(name)).unwrap();
        assert!(std::fs::read(folder.path(name)).unwrap().starts_with(signature), "{name}");
        assert_eq!(read_image(folder.path(name)).unwrap().pixels(), kept.pixels(), "{name}");
    }
    assert_says(&write_image(&image, folder.path("a.gif")).unwrap_err().to_string(), "", ".png");
    assert_eq!(folder.path(".").read_dir().unwrap().count(), 5, "no temporary file is left");
}

#[test]
fn content_outranks_a_wrong_extension() {
    let folder = Folder::new();
    assert_eq!(read_image(folder.write("a.jpg", "P3 1 1 255 1 2 3\n")).unwrap().pixels(), [[1, 2, 3, 255]]);
}

#[test]
fn sixteen_bits_round_to_the_nearest_byte() {
    let folder = Folder::new();
    // 257 steps make one: 128 lies just below a half, and 129 just above.
    assert_eq!(read_image(folder.write("a.ppm", "P3 1 1 65535 128 129 65535\n")).unwrap().pixels(), [[0, 1, 255, 255]]);
}

#[test]
fn a_truncated_image_is_refused() {
    let folder = Folder::new();
    for name in ["a.png", "a.jpg", "a.bmp", "a.tga", "a.webp", "a.ppm"] {
        write_image(&swatch(64, 64), folder.path(name)).unwrap();
        read_image(folder.path(name)).unwrap();
        let bytes = std::fs::read(folder.path(name)).unwrap();
        assert_says(&folder.refusal(name, &bytes[..bytes.len() * 3 / 4]), name, "the image");
    }
}

#[test]
fn a_huge_image_is_refused_from_its_header() {
    assert_says(&Folder::new().refusal("a.ppm", "P6 16000 16000 255 "), "a.ppm: ", "16000x16000");
}

#[test]
fn an_image_opens_on_a_quad_of_its_own_shape() {
    let folder = Folder::new();
    write_image(&swatch(6, 2), folder.path("a.png")).unwrap();
    let scene = open_scene(folder.path("a.png")).unwrap().scene;
    let corners = scene.meshes[0].geometry.positions();
    assert!((corners[0].distance(corners[1]) / corners[1].distance(corners[2]) - 3.0).abs() < 1e-6);
}

#[cfg(unix)]
#[test]
fn writing_follows_links_and_gives_ordinary_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new();
    let mode = |name| folder.path(name).metadata().unwrap().permissions().mode();
    folder.write("plain", "");
    write_image(&swatch(1, 1), folder.path("a.png")).unwrap();
    assert_eq!(mode("a.png"), mode("plain"));

    std::fs::set_permissions(folder.path("a.png"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("a.png", folder.path("link.png")).unwrap();
    write_image(&swatch(2, 2), folder.path("link.png")).unwrap();
    assert_eq!((read_image(folder.path("a.png")).unwrap(), mode("a.png") & 0o777), (swatch(2, 2), 0o640));
}
