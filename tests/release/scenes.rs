//! Seeded scenes and profiles that combine every feature of release ac759d3.
//!
//! Never change what this file generates: `digests.txt` records the pictures. Later features go in `tests/it/random.rs`.
//!
//! A scene is written as a version 1 scene file and then opened. Its numbers come from the generator below and from
//! IEEE's basic operations, so no dependency's version or features can change them.

use std::fmt::{Debug, Write};
use std::path::{Path, PathBuf};

use baryscope::formats::{open_scene, write_image};
use baryscope::render::{
    Attributes, Clipping, Derivatives, Footprint, Logarithm, Profile, Rounding, SampleDepth, TieRule,
};
use baryscope::scene::{Image, Scene};

/// A strip with a skin, a morph target, a clip and a camera.
const FLAG: &[u8] = include_bytes!("../fixtures/flag.glb");

/// The scene of a seed. Its faces cross each other, the border and both depth planes.
pub fn scene(seed: u64) -> Scene {
    let folder = tempfile::tempdir().unwrap();
    open_scene(write_scene(seed, folder.path())).unwrap_or_else(|error| panic!("seed {seed}: {error}")).scene
}

/// The profile that a seed is drawn with: the default for even seeds.
pub fn profile(seed: u64) -> Profile {
    let (rng, mut profile) = (&mut SplitMix(!seed), Profile::default());
    if seed.is_multiple_of(2) {
        return profile;
    }
    let roundings = [Rounding::NearestEven, Rounding::NearestUp, Rounding::Down];
    profile.subpixel_bits = rng.whole(1, 8);
    profile.snap_rounding = rng.pick(&roundings);
    profile.tie_rule = rng.pick(&[TieRule::TopLeft, TieRule::BottomLeft, TieRule::TopRight, TieRule::BottomRight]);
    profile.attributes = rng.pick(&[Attributes::Snapped, Attributes::Unsnapped]);
    profile.clipping = rng.pick(&[Clipping::GuardBand, Clipping::Border]);
    if rng.one_in(2) {
        profile.sample_positions = [0; 4].map(|_| [0; 2].map(|_| rng.whole(0, 15) as u8));
    }
    if rng.one_in(2) {
        let wrong = [SampleDepth::MirroredX, SampleDepth::MirroredY, SampleDepth::Opposite, SampleDepth::Center];
        profile.sample_depth = rng.pick(&wrong);
    }
    profile.derivatives = rng.pick(&[Derivatives::Analytic, Derivatives::Fine, Derivatives::Coarse]);
    profile.footprint = rng.pick(&[Footprint::Length, Footprint::LargestComponent]);
    profile.logarithm =
        rng.pick(&[Logarithm::Exact, Logarithm::Linear, Logarithm::LinearOfSquare, Logarithm::LinearOfFourth]);
    profile.mip_weight_bits = rng.pick(&[None, None, Some(0), Some(4), Some(8)]);
    profile.filter_weight_bits = rng.pick(&[None, None, Some(2), Some(4), Some(8)]);
    profile.color_rounding = rng.pick(&roundings);
    profile.corner_range_bits = rng.pick(&[None, Some(20)]);
    profile
}

/// Writes a seed's scene file, and the files that it names, into a folder. Returns the scene file's path.
pub fn write_scene(seed: u64, folder: &Path) -> PathBuf {
    let mut rng = SplitMix(seed);
    let size = [rng.whole(40, 150), rng.whole(30, 100)];
    let cameras = [Camera::Orthographic, Camera::Clip, Camera::Pixels, Camera::Framing];
    let camera = if rng.one_in(2) { Camera::Perspective } else { rng.pick(&cameras) };
    let mut writer = SceneWriter { rng, text: String::new(), folder, size, camera };
    writer.settings();
    writer.camera();
    writer.light();
    for index in 0..writer.rng.whole(1, 4) {
        writer.mesh(index);
    }
    let path = folder.join("scene.toml");
    std::fs::write(&path, writer.text).unwrap();
    path
}

/// The SplitMix64 random number generator.
struct SplitMix(u64);

impl SplitMix {
    fn bits(&mut self) -> u32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) >> 32) as u32
    }

    /// Both ends are included.
    fn whole(&mut self, low: u32, high: u32) -> u32 {
        low + self.bits() % (high - low + 1)
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.whole(1, count) == 1
    }

    fn pick<T: Copy>(&mut self, values: &[T]) -> T {
        values[self.bits() as usize % values.len()]
    }

    fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * ((self.bits() >> 8) as f32 / 16_777_216.0)
    }

    fn point(&mut self, reach: f32) -> [f32; 3] {
        [0; 3].map(|_| self.between(-reach, reach))
    }

    /// A vector of the given length.
    fn direction(&mut self, length: f32) -> [f32; 3] {
        let [x, y, z] = self.point(1.0);
        [x, y, z].map(|part| part * length / (x * x + y * y + z * z).sqrt())
    }

    fn color(&mut self, least: f32) -> [f32; 4] {
        [least, least, least, least.max(0.2)].map(|least| self.between(least, 1.0))
    }
}

fn sum(a: [f32; 3], b: [f32; 3]) -> [f32; 3] {
    [0, 1, 2].map(|i| a[i] + b[i])
}

#[derive(Clone, Copy, PartialEq)]
enum Camera {
    Perspective,
    Orthographic,
    Clip,
    Pixels,
    Framing,
}

type Shape = (Vec<[f32; 3]>, Vec<Vec<u32>>);

struct SceneWriter<'a> {
    rng: SplitMix,
    text: String,
    folder: &'a Path,
    size: [u32; 2],
    camera: Camera,
}

impl SceneWriter<'_> {
    fn table(&mut self, header: &str) {
        writeln!(self.text, "\n{header}").unwrap();
    }

    /// `Debug` writes numbers, names and lists as TOML does.
    fn set<T: Debug>(&mut self, key: &str, value: impl FnOnce(&mut SplitMix) -> T) {
        writeln!(self.text, "{key} = {:?}", value(&mut self.rng)).unwrap();
    }

    /// Sets a key to one of some words. A word that is repeated is the more likely.
    fn choose(&mut self, key: &str, words: &str) {
        self.set(key, |rng| rng.pick(&words.split(' ').collect::<Vec<_>>()));
    }

    fn list<T: Debug>(&mut self, key: &str, count: usize, mut item: impl FnMut(&mut SplitMix) -> T) {
        self.set(key, |rng| (0..count).map(|_| item(rng)).collect::<Vec<_>>());
    }

    fn settings(&mut self) {
        let size = self.size;
        self.set("version", |_| 1);
        self.set("size", |_| size);
        self.set("background", |rng| {
            let any = rng.color(0.0);
            rng.pick(&[any, any, any, [1.0; 4], [0.0, 0.0, 0.0, 1.0], [0.0; 4]])
        });
        self.choose("color_space", "srgb raw");
        self.choose("interpolation", "perspective perspective affine");
        self.choose("quads", "bilinear split split-flipped projective");
        self.set("samples", |rng| rng.pick(&[1, 1, 4]));
        self.set("time", |rng| rng.between(-0.5, 2.5));
    }

    fn camera(&mut self) {
        let kind = match self.camera {
            Camera::Framing => return,
            Camera::Perspective => "perspective",
            Camera::Orthographic => "orthographic",
            Camera::Clip => "clip",
            Camera::Pixels => "pixels",
        };
        self.table("[camera]");
        self.set("kind", |_| kind);
        if matches!(self.camera, Camera::Clip | Camera::Pixels) {
            return;
        }
        let farthest = if self.camera == Camera::Perspective { f32::INFINITY } else { 6.0 };
        self.set("near", |rng| rng.pick(&[0.1, 0.25, 1.0]));
        self.set("far", |rng| rng.pick(&[3.5, 20.0, farthest]));
        if self.rng.one_in(16) {
            return self.flag();
        }
        let distance = self.rng.between(1.2, 3.0);
        let eye = self.rng.direction(distance);
        self.set("eye", |_| eye);
        self.set("target", |rng| rng.point(0.3));
        self.set("fov", |rng| rng.between(35.0, 100.0));
        if self.rng.one_in(3) {
            self.set("up", |rng| rng.direction(1.0));
        }
        match self.rng.whole(0, 15) {
            0 => self.keys("keys.eye", |rng| sum(eye, rng.point(0.2))),
            1 => self.keys("keys.target", |rng| rng.point(0.2)),
            2 => self.keys("keys.up", |rng| sum([0.0, 1.0, 0.0], rng.point(0.3))),
            3 => self.keys("keys.fov", |rng| rng.between(60.0, 70.0)),
            4 => self.rotation_keys("keys.orbit", 170.0),
            5 => self.rotation_keys("keys.rotation", 12.0),
            _ => {}
        }
    }

    fn light(&mut self) {
        self.table("[light]");
        if self.rng.one_in(2) {
            self.set("direction", |rng| rng.direction(2.0));
        }
        if self.rng.one_in(2) {
            self.set("intensity", |rng| rng.between(0.3, 1.3));
            self.set("ambient", |rng| rng.between(0.0, 0.5));
        }
    }

    fn keys<T: Debug>(&mut self, table: &str, value: impl FnMut(&mut SplitMix) -> T) {
        self.key_times(table);
        self.list(&format!("{table}.values"), 4, value);
        if self.rng.one_in(4) {
            self.choose(&format!("{table}.in"), "smooth flat linear step");
            self.choose(&format!("{table}.out"), "smooth flat linear step");
        } else {
            let kinds = "catmull-rom step linear hermite natural clamped centripetal chordal cardinal kochanek-bartels \
                bezier b-spline uniform-b-spline nurbs";
            self.choose(&format!("{table}.curve"), kinds);
        }
    }

    fn rotation_keys(&mut self, table: &str, degrees: f32) {
        self.key_times(table);
        self.list(&format!("{table}.values"), 4, |rng| rng.point(degrees));
        self.choose(&format!("{table}.form"), "rpy euler:ZXZ");
        let methods = "slerp slerp-long nlerp lerp matrix rpy rpy-unwrapped euler:ZXZ squad bezier catmull-rom spline";
        self.choose(&format!("{table}.method"), methods);
    }

    fn key_times(&mut self, table: &str) {
        self.set(&format!("{table}.times"), |rng| [0.0, rng.between(0.5, 0.8), rng.between(1.2, 1.5), 2.0]);
        for end in ["before", "after"] {
            self.choose(&format!("{table}.{end}"), "constant linear cycle cycle-offset bounce");
        }
    }

    fn flag(&mut self) {
        std::fs::write(self.folder.join("flag.glb"), FLAG).unwrap();
        self.set("file", |_| "flag.glb");
    }

    fn mesh(&mut self, index: u32) {
        self.table("[[mesh]]");
        let kind = self.rng.whole(0, 15);
        // Corners on a lattice of half pixels put samples on edges, and faces at equal depths.
        let on_lattice = self.camera == Camera::Pixels && kind > 3 && self.rng.one_in(2);
        match kind {
            0..=2 => self.set("file", |_| "torus"),
            3 => self.flag(),
            4..=7 => self.geometry(height_field, on_lattice),
            _ => self.geometry(loose_faces, on_lattice),
        }
        self.texture(index);
        self.material();
        if !on_lattice {
            self.transform();
        }
    }

    fn geometry(&mut self, shape: fn(&mut SplitMix) -> Shape, on_lattice: bool) {
        let (points, faces) = shape(&mut self.rng);
        let ([width, height], count) = (self.size.map(|side| side as f32), points.len());
        // The framing camera is for finite things.
        let reaches_infinity = self.camera != Camera::Framing && self.rng.one_in(10);
        let is_homogeneous = self.rng.one_in(if self.camera == Camera::Clip { 2 } else { 6 });
        let position = |rng: &mut SplitMix, [x, y, z]: [f32; 3]| {
            if on_lattice {
                let [x, y] = [(x + 1.0) * width, (y + 1.0) * height].map(|halves| halves.round() / 2.0);
                return [x, y, (z + 2.0).round() / 4.0, 1.0];
            }
            if reaches_infinity && rng.one_in(5) {
                return [x, y, z, rng.pick(&[0.0, 0.0, -0.5])];
            }
            let w = if is_homogeneous { rng.between(0.3, 3.0) } else { 1.0 };
            [x * w, y * w, z * w, w]
        };
        self.set("positions", |rng| points.into_iter().map(|point| position(rng, point)).collect::<Vec<_>>());
        self.set("faces", |_| faces);
        if !self.rng.one_in(8) {
            let reach = self.rng.pick(&[0.2, 1.5, 1.5, 5.0]);
            self.list("uvs", count, |rng| [0; 2].map(|_| 0.5 + rng.between(-reach, reach)));
        }
        if !self.rng.one_in(3) {
            self.list("colors", count, |rng| rng.color(0.0));
        }
        if self.rng.one_in(2) {
            let (mean, spread) = (self.rng.direction(1.0), self.rng.pick(&[0.1, 0.5, 0.5]));
            self.list("normals", count, |rng| sum(mean, rng.point(spread)));
        }
    }

    fn texture(&mut self, index: u32) {
        let slices = match self.rng.whole(0, 11) {
            0..=3 => return self.set("texture", |_| ""),
            4 | 5 => return self.choose("texture", "checker grid brick"),
            6..=9 => {
                let size = self.rng.pick(&[[1, 1], [2, 7], [16, 16], [37, 21], [128, 64]]);
                return self.noise(index, size);
            }
            10 => {
                self.noise(index, [12, 10]);
                self.rng.pick(&[[1, 1], [3, 2], [1, 5]])
            }
            _ => {
                self.set("texture", |_| "shells");
                [8, 8]
            }
        };
        self.set("volume.slices", |_| slices);
        let (centre, half) = self.visible_box();
        for (key, side) in [("volume.from", -1.0), ("volume.to", 1.0)] {
            self.set(key, |rng| [0, 1, 2].map(|i| centre[i] + side * half[i] * rng.between(0.6, 1.6)));
        }
    }

    fn noise(&mut self, index: u32, [width, height]: [u32; 2]) {
        let (name, least_alpha) = (format!("noise-{index}.png"), self.rng.pick(&[0, 0, 255]));
        let texel = |_, _| {
            let [r, g, b, a] = self.rng.bits().to_le_bytes();
            [r, g, b, a.max(least_alpha)]
        };
        write_image(&Image::from_fn(width, height, texel).unwrap(), self.folder.join(&name)).unwrap();
        self.set("texture", |_| name);
    }

    fn material(&mut self) {
        if self.rng.one_in(2) {
            self.set("color", |rng| rng.color(0.6));
        }
        self.choose("filter", "trilinear trilinear bilinear nearest");
        self.list("wrap", 2, |rng| rng.pick(&["repeat", "clamp", "mirror"]));
        self.choose("shading", "unlit gouraud phong phong");
        self.choose("normal_interpolation", "normalized-lerp lerp slerp spherical-area spherical-mean");
        self.set("specular", |rng| rng.between(-0.3, 1.0).max(0.0));
        self.set("shininess", |rng| rng.whole(1, 100));
        self.choose("cull", "none none none back front");
        self.choose("alpha", "opaque opaque mask blend");
        self.set("alpha_cutoff", |rng| rng.between(0.2, 0.5));
        self.choose("varyings", "center center centroid flat");
        if self.rng.one_in(3) {
            self.choose("overlay", "weights uv wireframe mip-level affine-error");
        }
    }

    /// The centre and the half sides of a box in the world that about fills the picture.
    fn visible_box(&self) -> ([f32; 3], [f32; 3]) {
        let [x, y] = self.size.map(|side| side as f32 / 2.0);
        match self.camera {
            Camera::Clip => ([0.0, 0.0, 0.5], [1.0, 1.0, 0.4]),
            Camera::Pixels => ([x, y, 0.5], [x, y, 0.4]),
            _ => ([0.0; 3], [1.0; 3]),
        }
    }

    fn transform(&mut self) {
        if matches!(self.camera, Camera::Clip | Camera::Pixels) || self.rng.one_in(8) {
            return self.matrix();
        }
        match self.rng.whole(0, 7) {
            0 => self.keys("keys.scale", |rng| sum([1.0; 3], rng.point(0.3))),
            1..=4 => self.set("scale", |rng| [0; 3].map(|_| rng.between(0.4, 1.8) * rng.pick(&[1.0, 1.0, 1.0, -1.0]))),
            _ => {}
        }
        match self.rng.whole(0, 7) {
            0 => self.rotation_keys("keys.rotation", 170.0),
            1..=4 => {
                self.set("rotation.axis", |rng| rng.direction(1.0));
                self.set("rotation.degrees", |rng| rng.between(-180.0, 180.0));
            }
            _ => {}
        }
        match self.rng.whole(0, 7) {
            0 => self.keys("keys.translation", |rng| rng.point(0.5)),
            1..=4 => self.set("translation", |rng| rng.point(0.5)),
            _ => {}
        }
    }

    /// Shears a mesh, may mirror it, and fits it to the visible box. Under a clip camera it may add perspective.
    fn matrix(&mut self) {
        let (centre, half) = self.visible_box();
        let tilt = if self.camera == Camera::Clip && self.rng.one_in(2) { 0.6 } else { 0.0 };
        self.set("matrix", |rng| {
            let [x, y, z] = [0, 1, 2].map(|axis| {
                let mut row = rng.point(0.4);
                row[axis] = rng.pick(&[0.8, 0.8, -0.8]);
                [row[0] * half[axis], row[1] * half[axis], row[2] * half[axis], centre[axis]]
            });
            let [a, b, c] = rng.point(tilt);
            [x, y, z, [a, b, c, 1.0]]
        });
    }
}

/// Faces that share no vertex. Quads are twisted, concave or crossed as chance has it.
fn loose_faces(rng: &mut SplitMix) -> Shape {
    let (count, reach) = rng.pick(&[(2, 2.5), (6, 0.9), (6, 1.4), (40, 0.3)]);
    let (mut points, mut faces) = (Vec::new(), Vec::new());
    for face in 0..count {
        let (start, along, across) = (rng.point(1.0), rng.point(reach), rng.point(reach));
        let twist = rng.between(0.0, reach);
        let opposite = sum(sum(start, along), sum(across, rng.point(twist)));
        points.extend([start, sum(start, along), opposite, sum(start, across)]);
        faces.push((0..rng.whole(3, 4)).map(|corner| 4 * face + corner).collect());
    }
    (points, faces)
}

/// A bumpy sheet of quads and pairs of triangles, which share their vertices.
fn height_field(rng: &mut SplitMix) -> Shape {
    let (cells, bumps) = (rng.pick(&[1, 2, 5, 12]), rng.pick(&[0.0, 0.1, 0.5]));
    let (mut points, mut faces) = (Vec::new(), Vec::new());
    let vertex = |column: u32, row: u32| row * (cells + 1) + column;
    for (column, row) in (0..=cells).flat_map(|row| (0..=cells).map(move |column| (column, row))) {
        let [x, y] = [column, row].map(|step| 2.4 * step as f32 / cells as f32 - 1.2);
        points.push(sum([x, y, rng.between(-bumps, bumps)], rng.point(0.3 / cells as f32)));
        if column < cells && row < cells {
            let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| vertex(column + i, row + j));
            faces.extend(if rng.one_in(3) { vec![vec![a, b, c], vec![a, c, d]] } else { vec![vec![a, b, c, d]] });
        }
    }
    (points, faces)
}
