//! The geometry of OBJ models.

use baryscope::glam::{DVec3, Vec3, dvec3, vec2, vec4};
use baryscope::scene::{Face, Geometry, Mesh};

use super::{Folder, assert_says};

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

fn mesh(text: impl AsRef<[u8]>) -> Mesh {
    Folder::new().open("a.obj", text).scene.meshes.remove(0)
}

/// One face through the given points.
fn polygon(points: &[[f64; 3]]) -> Mesh {
    let vertices: String = points.iter().map(|[x, y, z]| format!("v {x} {y} {z}\n")).collect();
    mesh(vertices + "f" + &(1..=points.len()).map(|index| format!(" {index}")).collect::<String>())
}

/// The signed area of each triangle, seen from +z.
fn areas(geometry: &Geometry) -> Vec<f32> {
    let area = |face| {
        let Face::Triangle(vertices) = face else { panic!("{face:?} is no triangle") };
        let [a, b, c] = vertices.map(|vertex| geometry.positions()[vertex as usize].truncate());
        (b - a).cross(c - a).z / 2.0
    };
    geometry.faces().map(area).collect()
}

#[test]
fn a_convex_quad_stays_a_quad_however_twisted() {
    for twist in [0.0, 0.5, 20.0] {
        let quad = polygon(&[[0.0, 0.0, twist], [1.0, 0.0, -twist], [1.0, 1.0, twist], [0.0, 1.0, -twist]]);
        assert!(quad.geometry.faces().eq([Face::Quad([0, 1, 2, 3])]));
    }
}

#[test]
fn concave_faces_are_covered_once_from_any_corner_and_either_side() {
    let dart = vec![[0, 0], [4, 0], [1, 1], [0, 4]];
    let u_shape = vec![[0, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]];
    for (outline, area) in [(dart, 4.0), (u_shape, 7.0)] {
        let mut points: Vec<_> = outline.iter().map(|&[x, y]| [x, y, 0].map(f64::from)).collect();
        for sign in [1.0, -1.0] {
            for _ in 0..points.len() {
                let areas = areas(&polygon(&points).geometry);
                assert!(areas.iter().all(|part| part * sign >= 0.0), "{areas:?}");
                assert_eq!(areas.iter().sum::<f32>(), area * sign);
                points.rotate_left(1);
            }
            points.reverse();
        }
    }
}

/// Two quads whose normals lie `degrees` apart on either side of +y, with a texture seam between.
fn roof(degrees: f64, first: &str, second: &str) -> usize {
    let drop = -(degrees / 2.0).to_radians().tan();
    let vertices =
        format!("v 0 0 0\nv 0 0 1\nv 1 {drop} 1\nv 1 {drop} 0\nv -1 {drop} 0\nv -1 {drop} 1\nvt 0 0\nvt 1 1\n");
    let roof = mesh(format!("{vertices}{first}\nf 1/1 2/1 3/1 4/1\n{second}\nf 2/2 1/2 5/2 6/2"));
    roof.geometry.normals().unwrap().iter().filter(|normal| normal.abs_diff_eq(Vec3::Y, 1e-6)).count()
}

#[test]
fn computed_normals_follow_smoothing_groups_or_else_the_angle() {
    const SMOOTH: usize = 4;
    const SHARP: usize = 0;
    assert_eq!(roof(20.0, "", ""), SMOOTH);
    assert_eq!(roof(90.0, "", ""), SHARP);
    assert_eq!(roof(90.0, "s 1", ""), SMOOTH);
    assert_eq!(roof(20.0, "s off", ""), SHARP);
    assert_eq!(roof(20.0, "s 1", "s 2"), SHARP);
}

#[test]
fn given_normals_are_kept_and_broken_ones_replaced() {
    let mesh = mesh(format!("{TRIANGLE}vn 1 0 0\nvn 0 0 0\nvn -nan(ind) nan nan\nf 1//1 2//2 3//3"));
    assert_eq!(mesh.geometry.normals().unwrap(), [Vec3::X, Vec3::Z, Vec3::Z]);
}

#[test]
fn v_is_flipped_and_negative_indices_count_back() {
    let mesh = mesh(format!("{TRIANGLE}vt 0.5 0.25\nvt 1\nf -3/-2 -2/-1 -1\nvt 9 9\nv 9 9 9"));
    assert_eq!(mesh.geometry.uvs().unwrap(), [vec2(0.5, 0.75), vec2(1.0, 1.0), vec2(0.0, 1.0)]);
    assert_eq!(mesh.geometry.positions()[2], vec4(0.0, 1.0, 0.0, 1.0));
}

#[test]
fn vertex_colours_may_be_fractions_or_bytes() {
    for red in ["1 0 0", "255 0 0"] {
        let mesh = mesh(format!("v 0 0 0\nv 1 0 0 {red}\nv 0 1 0 0.5\nf 1 2 3"));
        assert_eq!(mesh.geometry.colors().unwrap()[..2], [vec4(1.0, 1.0, 1.0, 1.0), vec4(1.0, 0.0, 0.0, 1.0)]);
    }
}

#[test]
fn a_model_at_map_coordinates_keeps_its_detail() {
    let points = [[500_000.01, 6e6, 0.0], [500_000.02, 6e6, 0.0], [500_000.01, 6e6 + 0.01, 0.0]];
    let mesh = polygon(&points);
    for (position, point) in mesh.geometry.positions().iter().zip(points) {
        let placed = mesh.transform.transform_point3(position.truncate().as_dvec3());
        assert!((placed - DVec3::from(point)).abs().cmplt(dvec3(1e-8, 1e-8, 1e-8)).all());
    }
}

#[test]
fn an_error_gives_its_line() {
    for (line, cause) in [
        ("f 0 1 2", "counts from 1"),
        ("f 1 2 4", "vertex 4, but the file has 3"),
        ("f 1 2 -4", "vertex -4"),
        ("f 1 2 4294967296", "vertex 4294967296"),
        ("f 1/1 2/1 3/1", "texture coordinate 1"),
        ("f 1 2", "at least 3"),
        ("f 1 2 x", "`x`"),
        ("v 1 2", "needs 3"),
        ("v 1 2 nan", "finite"),
        ("v 1 2 1e60", "`1e60`"),
        (&format!("f{}", " 1".repeat(30_000)), "limit"),
    ] {
        assert_says(&Folder::new().refusal("a.obj", format!("{TRIANGLE}\n{line}\nf 1 2 3")), "a.obj:5: ", cause);
    }
    assert_says(&Folder::new().refusal("a.obj", TRIANGLE), "a.obj: ", "no faces");
}

#[test]
fn a_file_cut_anywhere_draws_or_is_refused_by_name() {
    let folder = Folder::new();
    let text = format!("{TRIANGLE}v 1 1 é\\\nvt 0 1\nvn 0 0 1\ns 1\nusemtl é\nf 1/1/1 2/1/1 \\\n3/1/1 1 1 2")
        .replace("1 é\\", "1 # é\\");
    for end in 0..=text.len() {
        match baryscope::formats::open_scene(folder.write("a.obj", &text.as_bytes()[..end])) {
            Ok(opened) => _ = opened.scene.frame().unwrap(),
            Err(error) => assert_says(&error.to_string(), "", "a.obj:"),
        }
    }
}
