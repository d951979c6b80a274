//! STL, as text and binary.

use super::{Folder, assert_says, distance, picture};

const TEXT: &str = "solid my vertex\n facet normal nan nan nan\n  outer loop\n   vertex 0 0 0\n   vertex 1.5e0 0 0\n   vertex 0 1 0\n  \
    endloop\n endfacet\nendsolid my vertex\n";

fn binary(header: &[u8], count: u32, bits: u16) -> Vec<u8> {
    let numbers = [0., 0., 0., 0., 0., 0., 1.5, 0., 0., 0., 1., 0.].map(f32::to_le_bytes);
    [header, &[b' '; 80][header.len()..], &count.to_le_bytes(), numbers.as_flattened(), &bits.to_le_bytes()].concat()
}

#[test]
fn every_form_gives_the_same_triangle() {
    let folder = Folder::new();
    let scene = folder.open("a.stl", TEXT).scene;
    assert_eq!(scene.meshes[0].geometry.normals().unwrap()[0].to_array(), [0.0, 0.0, 1.0]);
    assert_eq!(
        distance(&picture(&scene), &picture(&folder.open("a.obj", "v 0 0 0\nv 1.5 0 0\nv 0 1 0\nf 1 2 3").scene), 0),
        0
    );
    let texts = [
        TEXT.to_uppercase(),
        TEXT.replace('\n', "\r").replace('.', ","),
        TEXT.replace('\n', " "),
        format!("\u{feff}A part\n{TEXT}"),
    ];
    let binaries =
        [binary(b"solid vertex endsolid", 1, 0), binary(b"", 0, 0), [binary(b"solid", 1, 0), vec![0; 9]].concat()];
    for (form, bytes) in texts.map(String::into_bytes).into_iter().chain(binaries).enumerate() {
        let opened = folder.open("b.STL", bytes);
        assert!(opened.scene.meshes[0].geometry == scene.meshes[0].geometry && opened.warnings.is_empty(), "{form}");
    }
    assert_eq!(folder.open("c.stl", TEXT.repeat(2)).scene.meshes[0].geometry.faces().len(), 2);
}

#[test]
fn colours_follow_either_convention() {
    for (header, bits, color) in [
        (&b""[..], 0x801f, [0., 0., 1.]),
        (b"COLOR=\0\xff\0\xff", 0x1f, [1., 0., 0.]),
        (b"COLOR=\0\xff\0\xff", 0x8000, [0., 1., 0.]),
    ] {
        let scene = Folder::new().open("a.stl", binary(header, 1, bits)).scene;
        assert_eq!(scene.meshes[0].geometry.colors().unwrap()[0].truncate().to_array(), color);
    }
}

#[test]
fn a_bad_file_is_refused_with_its_place() {
    let folder = Folder::new();
    assert_says(&folder.refusal("a.stl", binary(b"solid", u32::MAX, 0)), "a.stl: ", "cut short");
    assert_says(&folder.refusal("a.stl", TEXT.replace("0 1 0", "0 nan 0")), "a.stl:6: ", "not a finite number");
    assert_says(&folder.refusal("a.stl", TEXT.replace("vertex 0 1 0", "")), "a.stl:7: ", "2 corners");
    assert_says(&folder.refusal("a.stl", &TEXT[..TEXT.find("endloop").unwrap()]), "a.stl:7: ", "cut short");
    assert_says(&folder.refusal("a.stl", "solid\nendsolid\n"), "a.stl: ", "no facets");
    assert_says(&folder.refusal("a.stl", ""), "a.stl: ", "too short");
}
