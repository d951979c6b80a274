//! glTF and GLB, from files that the tests build.

mod faults;
mod looks;
mod motion;
mod reading;

use baryscope::formats::Opened;
use baryscope::glam::{DVec3, dvec3};
use baryscope::scene::Scene;
use base64::Engine;
use serde_json::{Value, json};

use super::Folder;

const CORNERS: [DVec3; 3] = [dvec3(0.0, 0.0, 0.0), dvec3(1.0, 0.0, 0.0), dvec3(0.0, 1.0, 0.0)];

/// A document, and its one buffer.
#[derive(Clone)]
struct Model {
    json: Value,
    bytes: Vec<u8>,
}

impl Model {
    /// One node that shows a triangle between [`CORNERS`], which are accessor 0.
    fn triangle() -> Self {
        let json = json!({
            "asset": { "version": "2.0" },
            "nodes": [{ "mesh": 0 }],
            "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 } }] }],
            "accessors": [],
            "bufferViews": [],
            "buffers": [{}],
        });
        let mut model = Self { json, bytes: Vec::new() };
        model.floats("VEC3", &[0., 0., 0., 1., 0., 0., 0., 1., 0.]);
        model
    }

    fn push(&mut self, list: &str, entry: Value) -> usize {
        if self.json[list].is_null() {
            self.json[list] = json!([]);
        }
        let list = self.json[list].as_array_mut().unwrap();
        list.push(entry);
        list.len() - 1
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({ "buffer": 0, "byteOffset": self.bytes.len(), "byteLength": bytes.len() });
        self.bytes.extend(bytes);
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        self.json["buffers"][0]["byteLength"] = json!(self.bytes.len());
        self.push("bufferViews", view)
    }

    fn accessor(&mut self, kind: &str, component: u32, numbers: usize, bytes: &[u8]) -> usize {
        let width = ["SCALAR", "VEC2", "VEC3", "VEC4"].iter().position(|&it| it == kind).map_or(16, |at| at + 1);
        let (view, count) = (self.view(bytes), numbers / width);
        self.push("accessors", json!({ "bufferView": view, "type": kind, "componentType": component, "count": count }))
    }

    fn floats(&mut self, kind: &str, numbers: &[f32]) -> usize {
        self.accessor(kind, 5126, numbers.len(), &numbers.iter().flat_map(|it| it.to_le_bytes()).collect::<Vec<_>>())
    }

    fn unsigned_bytes(&mut self, kind: &str, numbers: &[u8]) -> usize {
        self.accessor(kind, 5121, numbers.len(), numbers)
    }

    fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    fn attribute(&mut self, name: &str, accessor: usize) {
        self.primitive()["attributes"][name] = json!(accessor);
    }

    /// Adds a clip that moves node 0.
    fn animate(&mut self, path: &str, mode: &str, times: &[f32], values: &[f32]) {
        let kind = match path {
            "rotation" => "VEC4",
            "weights" => "SCALAR",
            _ => "VEC3",
        };
        let (input, output) = (self.floats("SCALAR", times), self.floats(kind, values));
        let samplers = json!([{ "input": input, "output": output, "interpolation": mode }]);
        let channels = json!([{ "sampler": 0, "target": { "node": 0, "path": path } }]);
        self.push("animations", json!({ "samplers": samplers, "channels": channels }));
    }

    /// Gives the primitive material 0, whose texture is `image`.
    fn texture(&mut self, image: Value) {
        let uvs = self.floats("VEC2", &[0., 0., 1., 0., 0., 1.]);
        self.attribute("TEXCOORD_0", uvs);
        self.primitive()["material"] = json!(0);
        self.push("materials", json!({ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } }));
        self.push("textures", json!({ "source": 0 }));
        self.push("images", image);
    }

    fn glb(&self) -> Vec<u8> {
        let mut json = self.json.to_string().into_bytes();
        json.resize(json.len().next_multiple_of(4), b' ');
        let word = |number: usize| (number as u32).to_le_bytes();
        let header = [*b"glTF", word(2), word(28 + json.len() + self.bytes.len()), word(json.len()), *b"JSON"];
        [header.as_flattened(), &json, &word(self.bytes.len()), b"BIN\0", &self.bytes].concat()
    }

    /// The JSON, with its buffer at `uri`.
    fn text(&self, uri: &str) -> String {
        let mut json = self.json.clone();
        json["buffers"][0]["uri"] = json!(uri);
        json.to_string()
    }

    fn open(&self) -> Opened {
        Folder::new().open("a.glb", self.glb())
    }

    fn refusal(&self) -> String {
        Folder::new().refusal("a.glb", self.glb())
    }

    /// Every vertex in the world, at a time.
    fn points(&self, time: f64) -> Vec<DVec3> {
        points(&self.open().scene, time)
    }
}

fn points(scene: &Scene, time: f64) -> Vec<DVec3> {
    let mut scene = scene.clone();
    scene.time = time;
    let mut points = Vec::new();
    for mesh in scene.still().unwrap().meshes {
        points.extend(mesh.geometry.positions().iter().map(|point| (mesh.transform * point.as_dvec4()).truncate()));
    }
    points
}

fn data_uri(bytes: &[u8]) -> String {
    format!("data:application/octet-stream;base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes))
}

fn png() -> Vec<u8> {
    let folder = Folder::new();
    baryscope::formats::write_image(&super::swatch(4, 4), folder.path("a.png")).unwrap();
    std::fs::read(folder.path("a.png")).unwrap()
}

/// To the precision of `f32`, which files and vertices have.
#[track_caller]
fn assert_near(found: &[DVec3], wanted: &[DVec3]) {
    let near = found.iter().zip(wanted).all(|(found, wanted)| found.abs_diff_eq(*wanted, 1e-6));
    assert!(near && found.len() == wanted.len(), "found {found:?}, wanted {wanted:?}");
}
