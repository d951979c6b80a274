//! PLY, as text and binary.

use baryscope::formats::{open_scene, save_scene, write_image};
use baryscope::scene::{Face, Shading};

use super::{Folder, assert_says, picture, swatch};

const HEADER: &str = "element vertex 5\nproperty float x\nproperty float y\nproperty double z\nproperty uchar red\n\
    property uchar green\nproperty uchar blue\nproperty float s\nproperty float t\n\
    element face 2\nproperty short flags\nproperty list uchar int vertex_indices\nend_header\n";
const POINTS: [[u8; 2]; 5] = [[0, 0], [1, 0], [1, 1], [0, 1], [2, 0]];
const FACES: [&[i32]; 2] = [&[0, 1, 2, 3], &[1, 4, 2]];

fn text() -> String {
    let points = POINTS.map(|[x, y]| format!("{x} {y} 0.5 {} 51 0 {x} {y}\n", 255 * y)).concat();
    format!("ply\nformat ascii 1.0\ncomment made by hand\n{HEADER}{points}7 4 0 1 2 3\n7 3 1 4 2\n")
}

fn binary(order: &str, line_end: &str) -> Vec<u8> {
    let mut bytes = format!("ply\nformat binary_{order}_endian 1.0\n{HEADER}").replace('\n', line_end).into_bytes();
    let mut put = |number: &[u8]| if order == "big" { bytes.extend(number.iter().rev()) } else { bytes.extend(number) };
    for [x, y] in POINTS {
        let place = [x, y].map(|it| f32::from(it).to_le_bytes());
        [&place[0][..], &place[1], &0.5_f64.to_le_bytes(), &[255 * y], &[51], &[0], &place[0], &place[1]]
            .into_iter()
            .for_each(&mut put);
    }
    for face in FACES {
        [&[7, 0][..], &[face.len() as u8]].into_iter().for_each(&mut put);
        face.iter().for_each(|vertex| put(&vertex.to_le_bytes()));
    }
    bytes
}

#[test]
fn every_form_gives_the_same_quads_colours_and_uvs() {
    let folder = Folder::new();
    let opened = folder.open("a.ply", text());
    let geometry = &opened.scene.meshes[0].geometry;
    assert!(
        matches!(geometry.faces().collect::<Vec<_>>()[..], [Face::Quad(_), Face::Triangle(_)])
            && opened.warnings.is_empty()
    );
    assert_eq!(geometry.positions()[2].to_array(), [1.0, 1.0, 0.5, 1.0]);
    assert_eq!(
        (geometry.colors().unwrap()[2].to_array(), geometry.uvs().unwrap()[2].to_array()),
        ([1.0, 0.2, 0.0, 1.0], [1.0, 0.0])
    );

    let utf16: Vec<u8> = format!("\u{feff}{}", text()).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let typed = text().to_uppercase().replace('\n', "\r\n\r\n").replace('.', ",").into_bytes();
    for (form, bytes) in
        [binary("little", "\n"), binary("big", "\n"), binary("little", "\r\n"), utf16, typed].iter().enumerate()
    {
        assert!(folder.open("b.PLY", bytes).scene.meshes[0].geometry == *geometry, "{form}");
    }
    save_scene(&opened.scene, folder.path("a.toml")).unwrap();
    assert!(std::fs::read_to_string(folder.path("a.toml")).unwrap().contains("file = \"a.ply\""));
    assert!(picture(&open_scene(folder.path("a.toml")).unwrap().scene) == picture(&opened.scene));
}

fn cloud(count: usize, more: &str, body: &str) -> String {
    format!(
        "ply\nformat ascii 1.0\nelement vertex {count}\nproperty float x\nproperty float y\nproperty float z\n{more}end_header\n{body}"
    )
}

#[test]
fn vertices_alone_are_points_and_lost_ones_are_left_out() {
    let opened = Folder::new().open("a.ply", cloud(3, "element face 0\n", "0 0 0\nnan nan nan\n1 1 1\n"));
    let mesh = &opened.scene.meshes[0];
    assert_eq!(
        (mesh.geometry.points(), mesh.material.shading, opened.warnings.len()),
        (&[0, 2][..], Shading::Unlit, 1)
    );
    assert_eq!(picture(&opened.scene).pixels().iter().filter(|pixel| pixel[0] == 255).count(), 2);
}

#[test]
fn faces_may_have_their_own_uvs_and_colours_and_edges_are_lines() {
    let folder = Folder::new();
    write_image(&swatch(4, 4), folder.path("My Skin.png")).unwrap();
    let more = "comment TextureFile My Skin.png\nelement face 1\nproperty list uchar int vertex_index\n\
        property list uchar float texcoord\nproperty float red\nproperty float green\nproperty float blue\n\
        element edge 1\nproperty int vertex1\nproperty int vertex2\n";
    let opened = folder.open("a.ply", cloud(3, more, "0 0 0\n1 0 0\n0 1 0\n3 0 1 2 6 0 0 1 0 0 0.25 255 0 51\n0 2\n"));
    let [faces, lines] = &opened.scene.meshes[..] else { panic!("{:?}", opened.scene.meshes) };
    assert_eq!(
        (faces.geometry.uvs().unwrap()[2].y, faces.geometry.colors().unwrap()[1].to_array()),
        (0.75, [1.0, 0.0, 0.2, 1.0])
    );
    assert!(faces.material.texture.is_some() && lines.geometry.lines() == [[0, 2]] && opened.warnings.is_empty());
}

#[test]
fn a_bad_file_is_refused_with_its_place() {
    let (folder, bytes) = (Folder::new(), binary("little", "\n"));
    for (old, new, start, cause) in [
        ("1 4 2", "1 5 2", "a.ply:23: ", "face 2 of 2: it uses vertex 5"),
        ("1 4 2", "1 4", "a.ply:23: ", "fewer numbers"),
        ("2 0 0.5", "2 nan 0.5", "a.ply: ", "vertex 4 is used, but is not finite"),
        ("double", "real", "a.ply:7: ", "`real` is not a type"),
        ("vertex 5", "vertex 50000001", "a.ply:4: ", "limit"),
        ("float y", "float w", "a.ply: ", "x, y and z"),
    ] {
        assert_says(&folder.refusal("a.ply", text().replace(old, new)), start, cause);
    }
    (0..bytes.len()).for_each(|end| assert_says(&folder.refusal("a.ply", &bytes[..end]), "a.ply", ""));
}
