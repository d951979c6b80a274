//! The GLB form: glTF 2.0, with what that lacks in `extras`.

use std::collections::BTreeMap;
use std::path::Path;

use bytemuck::cast_slice;
use glam::{Vec3, Vec4};
use serde_json::{Value, json};

use super::glb_camera::{Placed, Stage};
use super::{Export, Loss, json, textures};
use crate::formats::encode_png;
use crate::scene::{
    AlphaMode, ColorSpace, CullMode, DepthCompare, FlatDraw, Frame, FrontFace, Interpolation, MipFilter,
    NormalInterpolation, SampleCount, Shading, TexelFilter, Varyings, Wrap,
};
use crate::{Error, Result};

const UNLIT: &str = "KHR_materials_unlit";

// OpenGL's codes.
const POINTS: u32 = 0;
const LINES: u32 = 1;
const TRIANGLES: u32 = 4;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

pub(super) fn encode(frame: &Frame, draws: &[FlatDraw], path: &Path, export: &mut Export) -> Result<Vec<u8>> {
    let (mut file, stage) = (File::default(), Stage::new(frame, draws));
    warn(frame, draws, &stage, export);

    let (textures, places) = textures(draws);
    let mut images = Vec::new();
    for levels in textures {
        let embedded = levels.iter().map(|level| {
            let view = file.view(&encode_png(level)?, None);
            Ok(file.add("images", json!({ "bufferView": view, "mimeType": "image/png" })))
        });
        images.push(embedded.collect::<Result<Vec<_>>>()?);
    }
    let mut nodes = Vec::new();
    for (draw, texture) in draws.iter().zip(places) {
        let material = file.material(draw, texture.map(|index| &images[index][..]));
        nodes.push(file.node(draw, stage.place(draw), material));
    }
    let camera = file.add("cameras", stage.camera);
    nodes.push(file.add("nodes", json!({ "name": "camera", "camera": camera, "matrix": stage.pose.to_cols_array() })));
    let mut extras = json::header(frame);
    extras["exact_camera"] = stage.is_exact.into();
    file.add("scenes", json!({ "nodes": nodes, "extras": extras }));

    let generator = concat!("Baryscope ", env!("CARGO_PKG_VERSION"));
    let mut document = json!({ "asset": { "version": "2.0", "generator": generator }, "scene": 0 });
    if draws.iter().any(|draw| draw.shading == Shading::Unlit) {
        document["extensionsUsed"] = json!([UNLIT]);
    }
    file.finish(document).ok_or_else(|| Error::in_file(path, "a GLB holds at most 4 GiB"))
}

/// Says what a reader that knows only glTF will draw otherwise.
fn warn(frame: &Frame, draws: &[FlatDraw], stage: &Stage, export: &mut Export) {
    let losses: [Loss<FlatDraw>; 3] = [
        ("glTF has no quads, so they are split", |draw| !draw.quads.is_empty()),
        ("glTF's lighting is not ours, which only `extras` describe", |draw| draw.shading != Shading::Unlit),
        ("glTF has no vertex colours outside 0 to 1, so a reader may clamp them", |draw| {
            draw.colors.iter().any(|&color| color != color.clamp(Vec4::ZERO, Vec4::ONE))
        }),
    ];
    for (what, test) in losses {
        export.warn(draws.iter().filter(|draw| test(draw)).map(|draw| draw.mesh), what);
    }
    let any = |test: &dyn Fn(&FlatDraw) -> bool| draws.iter().any(test);
    let usual_test = if frame.reversed_camera { DepthCompare::Greater } else { DepthCompare::Less };
    let settings = [
        ("color_space", frame.color_space != ColorSpace::Srgb),
        ("samples", frame.samples != SampleCount::One),
        ("interpolation", frame.interpolation != Interpolation::Perspective),
        ("reversed_z", frame.reversed_camera),
        ("depth_clear", frame.depth_clear != f32::from(!frame.reversed_camera)),
        ("depth_compare", any(&|it| it.depth_compare != usual_test)),
        ("depth_write", any(&|it| it.depth_write != matches!(it.alpha, AlphaMode::Opaque | AlphaMode::Mask))),
        ("alpha", any(&|it| matches!(it.alpha, AlphaMode::Premultiplied | AlphaMode::Add))),
        ("varyings", any(&|it| it.varyings != Varyings::Center)),
        ("mip_bias", any(&|it| it.mip_bias != 0.0)),
        ("anisotropy", any(&|it| it.anisotropy > 1)),
        ("normal_interpolation", any(&|it| it.normal_interpolation != NormalInterpolation::NormalizedLerp)),
        ("levels", frame.draws.iter().any(crate::scene::Draw::has_own_mips)),
    ];
    let keys: Vec<_> = settings.iter().filter(|setting| setting.1).map(|setting| format!("`{}`", setting.0)).collect();
    if !keys.is_empty() {
        export.warnings.push(format!("glTF cannot express this scene's {}; see the file's `extras`", keys.join(", ")));
    }
    if !stage.is_exact {
        export.warnings.push("no glTF camera gives these depths, which only `_CLIP_POSITION` holds".to_owned());
    }
}

/// The document's lists, of which none may be empty, and the binary chunk.
#[derive(Default)]
struct File {
    lists: BTreeMap<&'static str, Vec<Value>>,
    binary: Vec<u8>,
}

impl File {
    /// Returns the entry's index.
    fn add(&mut self, list: &'static str, entry: Value) -> usize {
        let list = self.lists.entry(list).or_default();
        list.push(entry);
        list.len() - 1
    }

    fn view(&mut self, bytes: &[u8], target: Option<u32>) -> usize {
        let mut view = json!({ "buffer": 0, "byteOffset": self.binary.len(), "byteLength": bytes.len() });
        if let Some(target) = target {
            view["target"] = target.into();
        }
        self.binary.extend(bytes);
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.add("bufferViews", view)
    }

    /// An accessor, not yet added, of elements that are `width` words each.
    fn accessor(&mut self, words: &[u32], width: usize, component: u32) -> Value {
        let bytes: Vec<_> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        let view = self.view(&bytes, Some(if component == FLOAT { ARRAY_BUFFER } else { ELEMENT_ARRAY_BUFFER }));
        let kind = if width == 1 { "SCALAR".to_owned() } else { format!("VEC{width}") };
        json!({ "bufferView": view, "componentType": component, "count": words.len() / width, "type": kind })
    }

    fn attribute<T: bytemuck::Pod>(&mut self, values: &[T]) -> Value {
        let accessor = self.accessor(cast_slice(values), size_of::<T>() / 4, FLOAT);
        self.add("accessors", accessor).into()
    }

    fn node(&mut self, draw: &FlatDraw, Placed { matrix, positions, normals }: Placed, material: usize) -> usize {
        let mut accessor = self.accessor(cast_slice(&positions), 3, FLOAT);
        accessor["min"] = json!(positions.iter().copied().fold(Vec3::MAX, Vec3::min).to_array());
        accessor["max"] = json!(positions.iter().copied().fold(Vec3::MIN, Vec3::max).to_array());
        let mut attributes = json!({ "POSITION": self.add("accessors", accessor) });
        attributes["_CLIP_POSITION"] = self.attribute(&draw.clip_positions);
        attributes["COLOR_0"] = self.attribute(&draw.colors);
        attributes["TEXCOORD_0"] = self.attribute(&draw.uvs);

        // glTF culls only back faces. To cull the front, the sides change places, and so the normals turn round.
        let inside_out = draw.cull == CullMode::Front;
        if draw.shading != Shading::Unlit {
            let normals: Vec<_> = normals.iter().map(|&normal| if inside_out { -normal } else { normal }).collect();
            attributes["NORMAL"] = self.attribute(&normals);
        }
        let reversed = (draw.front_face == FrontFace::Cw) ^ (matrix.determinant() < 0.0) ^ inside_out;
        let (mode, indices) = match (&draw.lines[..], &draw.points[..]) {
            ([], []) => {
                let corners = draw.triangles.iter().flat_map(|&[a, b, c]| if reversed { [a, c, b] } else { [a, b, c] });
                (TRIANGLES, corners.collect())
            }
            ([], points) => (POINTS, points.to_vec()),
            (lines, _) => (LINES, lines.as_flattened().to_vec()),
        };
        let indices = self.accessor(&indices, 1, UNSIGNED_INT);
        let indices = self.add("accessors", indices);
        let primitive = json!({ "attributes": attributes, "indices": indices, "mode": mode, "material": material });
        let mesh = self.add("meshes", json!({ "primitives": [primitive] }));
        self.add("nodes", json!({ "mesh": mesh, "matrix": matrix.to_cols_array() }))
    }

    /// `levels` has the image of each mip level.
    fn material(&mut self, draw: &FlatDraw, levels: Option<&[usize]>) -> usize {
        let mut material = json!({
            "pbrMetallicRoughness": { "metallicFactor": 0 },
            "doubleSided": draw.cull == CullMode::None,
            "extras": json::settings(draw),
        });
        match draw.alpha {
            AlphaMode::Opaque => {}
            AlphaMode::Mask => {
                material["alphaMode"] = "MASK".into();
                material["alphaCutoff"] = draw.alpha_cutoff.max(0.0).into();
            }
            AlphaMode::Blend | AlphaMode::Premultiplied | AlphaMode::Add => material["alphaMode"] = "BLEND".into(),
        }
        if draw.shading == Shading::Unlit {
            material["extensions"] = json!({ UNLIT: {} });
        }
        if let Some(levels) = levels {
            let sampler = self.add("samplers", sampler(draw));
            let texture = json!({ "source": levels[0], "sampler": sampler, "extras": { "levels": levels } });
            material["pbrMetallicRoughness"]["baseColorTexture"] = json!({ "index": self.add("textures", texture) });
        }
        self.add("materials", material)
    }

    /// The whole file, unless it is too long for its header.
    fn finish(mut self, mut document: Value) -> Option<Vec<u8>> {
        if !self.binary.is_empty() {
            self.add("buffers", json!({ "byteLength": self.binary.len() }));
        }
        for (name, list) in self.lists {
            document[name] = list.into();
        }
        let mut text = document.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');

        let mut bytes = [*b"glTF", 2_u32.to_le_bytes(), [0; 4]].concat();
        for (kind, chunk) in [(b"JSON", text), (b"BIN\0", self.binary)].iter().filter(|it| !it.1.is_empty()) {
            bytes.extend(u32::try_from(chunk.len()).ok()?.to_le_bytes());
            bytes.extend(*kind);
            bytes.extend(chunk);
        }
        let length = u32::try_from(bytes.len()).ok()?;
        bytes[8..12].copy_from_slice(&length.to_le_bytes());
        Some(bytes)
    }
}

fn sampler(draw: &FlatDraw) -> Value {
    let linear = |filter| u32::from(filter == TexelFilter::Linear);
    let nearest = match draw.mip_filter {
        MipFilter::None => 9728,
        MipFilter::Nearest => 9984,
        MipFilter::Linear => 9986,
    };
    let [s, t] = draw.wrap.map(|wrap| match wrap {
        Wrap::Repeat => 10497,
        Wrap::Clamp => 33071,
        Wrap::Mirror => 33648,
    });
    let (min, mag) = (nearest + linear(draw.min_filter), 9728 + linear(draw.mag_filter));
    json!({ "minFilter": min, "magFilter": mag, "wrapS": s, "wrapT": t })
}
