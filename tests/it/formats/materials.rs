//! MTL files and the textures that they name.

use baryscope::formats::{Opened, write_image};
use baryscope::glam::{Vec4, vec2, vec4};
use baryscope::scene::{AlphaMode, Image, Material, Shading, Wrap};

use super::{Folder, assert_says, swatch};

const FACE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 1 1\nf 1/1 2/1 3/1\n";

fn open(folder: &Folder, statements: &str) -> Opened {
    folder.write("my library.mtl", format!("newmtl Material #1\n{statements}"));
    folder.open("a.obj", format!("mtllib my library.mtl\nusemtl Material #1\n{FACE}"))
}

fn material(statements: &str) -> Material {
    open(&Folder::new(), statements).scene.meshes.remove(0).material
}

#[test]
fn a_model_without_materials_is_white_and_lit() {
    let opened = Folder::new().open("a.obj", FACE);
    let material = &opened.scene.meshes[0].material;
    assert_eq!((material.color, material.shading, opened.warnings.len()), (Vec4::ONE, Shading::Phong, 0));
}

#[test]
fn statements_map_to_our_shading() {
    let glass = material("Kd 0.5 0.25 1 # blue\nKs 1 1 1\nNs 96.08\nTr 0.5\nd 0.75");
    assert_eq!((glass.color, glass.alpha), (vec4(0.5, 0.25, 1.0, 0.75), AlphaMode::Blend));
    assert_eq!((glass.specular, glass.shininess), (1.0, 96));
    assert_eq!(material("Tr 0.25").color.w, 0.75);
    assert_eq!(material("Ks 1 1 1\nillum 1").specular, 0.0);
    let lamp = material("Kd 0 0 0\nKe 17 0.5 0");
    assert_eq!((lamp.color, lamp.shading), (vec4(1.0, 0.5, 0.0, 1.0), Shading::Unlit));
    assert_eq!(material("Kd 0 0 0\nKs 1 0.75 0").color, vec4(1.0, 0.75, 0.0, 1.0));
    assert_eq!(material("Kd 0 0 0\nKs 0.5 0.5 0.5").color, Vec4::W);
}

#[test]
fn transparent_parts_are_drawn_last() {
    let folder = Folder::new();
    folder.write("a.mtl", "newmtl glass\nd 0.5\nnewmtl wall");
    let scene = folder.open("a.obj", format!("usemtl glass\n{FACE}usemtl wall\n{FACE}usemtl glass\n{FACE}")).scene;
    assert!(
        scene
            .meshes
            .iter()
            .map(|mesh| (mesh.name.as_str(), mesh.geometry.faces().len()))
            .eq([("wall", 1), ("glass", 2)])
    );
}

#[test]
fn texture_paths_resolve_as_people_write_them() {
    let folder = Folder::new();
    write_image(&swatch(2, 2), folder.path("Textures/Old oak.PNG")).unwrap();
    for name in
        [r".\textures\old OAK.png", r"C:\art\Old oak.PNG", "\"Textures/Old oak.PNG\"", "-bm 1 old oak.png # new"]
    {
        let opened = open(&folder, &format!("map_Kd {name}"));
        assert_eq!(opened.warnings, [""; 0]);
        assert_eq!(opened.scene.meshes[0].material.texture.as_ref().unwrap().image(), &swatch(2, 2));
    }
}

#[test]
fn names_resolve_from_any_code_page() {
    use encoding_rs::{BIG5, SHIFT_JIS, UTF_8, WINDOWS_1250, WINDOWS_1251, WINDOWS_1253};

    // The second byte of 表 and of 功 is a backslash. The last name's accent is a character of its own.
    for (encoding, name, on_disk) in [
        (WINDOWS_1251, "я", "я"),
        (WINDOWS_1251, "дерево", "Дерево"),
        (WINDOWS_1250, "dąb", "dąb"),
        (WINDOWS_1253, "ξύλο", "ξύλο"),
        (SHIFT_JIS, "床の表", "床の表"),
        (BIG5, "木頭的成功", "木頭的成功"),
        (UTF_8, "chêne", "che\u{302}ne"),
    ] {
        let folder = Folder::new();
        write_image(&swatch(2, 2), folder.path(&format!("{on_disk}.png"))).unwrap();
        write_image(&swatch(1, 1), folder.path("другой.png")).unwrap();
        folder.write("a.mtl", encoding.encode(&format!("newmtl {name}\nmap_Kd {name}.png\n")).0);
        for own in [encoding, UTF_8] {
            let opened = folder.open("a.obj", own.encode(&format!("mtllib a.mtl\nusemtl {name}\n{FACE}")).0);
            assert_eq!(opened.warnings, [""; 0]);
            assert_eq!(opened.scene.meshes[0].material.texture.as_ref().unwrap().image(), &swatch(2, 2));
        }
    }
}

#[test]
fn texture_options_apply_before_or_after_the_name() {
    let folder = Folder::new();
    write_image(&swatch(2, 2), folder.path("1.png")).unwrap();
    for map in ["-s 2 3 1 -clamp on -o 0.5 1.png", "-blendu off -o 0.5 0 1.png -clamp on -s 2 3"] {
        let mesh = open(&folder, &format!("map_Kd {map}")).scene.meshes.remove(0);
        assert_eq!((mesh.geometry.uvs().unwrap()[0], mesh.material.sampler.wrap), (vec2(2.5, -2.0), [Wrap::Clamp; 2]));
        assert!(mesh.material.texture.is_some());
    }
}

#[test]
fn an_opacity_map_cuts_holes() {
    let folder = Folder::new();
    write_image(&Image::new(2, 1, vec![[9, 8, 7, 255]; 2]).unwrap(), folder.path("leaf.png")).unwrap();
    write_image(&Image::new(2, 1, vec![[0, 0, 0, 255], [255; 4]]).unwrap(), folder.path("mask.png")).unwrap();
    let material = open(&folder, "map_Kd leaf.png\nmap_d mask.png").scene.meshes.remove(0).material;
    assert_eq!(material.alpha, AlphaMode::Mask);
    assert_eq!(material.texture.unwrap().image().pixels(), [[9, 8, 7, 0], [9, 8, 7, 255]]);

    folder
        .write("two.mtl", ["a", "b"].map(|name| format!("newmtl {name}\nmap_Kd leaf.png\nmap_d mask.png\n")).concat());
    let meshes = folder.open("two.obj", format!("mtllib two.mtl\nusemtl a\n{FACE}\nusemtl b\n{FACE}")).scene.meshes;
    let [first, second] = [0, 1].map(|mesh| meshes[mesh].material.texture.as_ref().unwrap());
    assert!(std::sync::Arc::ptr_eq(first, second), "a pair of maps is joined once");
}

#[test]
fn what_is_missing_is_named_in_a_warning_and_watched() {
    let folder = Folder::new();
    let opened = open(&folder, "Kd red\nmap_Kd gone.png");
    assert_says(&opened.warnings[0], "", "library.mtl:2: `red` is not a number");
    assert_says(&opened.warnings[1], "", "library.mtl:3: the texture `gone.png`");
    assert!(opened.files.contains(&folder.path("gone.png")));

    let opened = folder.open("b.obj", format!("mtllib gone.mtl\nusemtl oak\n{FACE}"));
    assert_says(&opened.warnings[0], "", "b.obj:1: the material file `gone.mtl`");
    assert_says(&opened.warnings[1], "", "b.obj:2: the material `oak`");
}
