//! The JSON form, with its textures beside it.

use std::path::Path;

use bytemuck::cast_slice;
use serde::Serialize;
use serde_json::{Value, json};

use super::{Export, VERSION, rows, textures};
use crate::choice::Choice;
use crate::formats::scene_file::CameraKind;
use crate::formats::{encode_png, paths};
use crate::scene::{FlatDraw, Frame};
use crate::{Error, Result};

// The lists are borrowed, since a `Value` takes eight times the room of an `f32`.
#[derive(Serialize)]
struct File<'a> {
    #[serde(flatten)]
    header: Value,
    draws: Vec<Lists<'a>>,
}

#[derive(Serialize)]
struct Lists<'a> {
    #[serde(flatten)]
    settings: Value,
    cull: &'static str,
    front_face: &'static str,
    texture: &'a [String],
    model: [[f64; 4]; 4],
    clip_positions: &'a [[f32; 4]],
    colors: &'a [[f32; 4]],
    uvs: &'a [[f32; 2]],
    normals: &'a [[f32; 3]],
    positions: &'a [[f32; 4]],
    object_normals: &'a [[f32; 3]],
    triangles: &'a [[u32; 3]],
    quads: Vec<[u32; 4]>,
    quad_starts: Vec<usize>,
    lines: &'a [[u32; 2]],
    points: &'a [u32],
}

pub(super) fn encode(frame: &Frame, draws: &[FlatDraw], path: &Path, export: &mut Export) -> Result<Vec<u8>> {
    let (textures, places) = textures(draws);
    let mut names = vec![Vec::new(); textures.len()];
    for (index, levels) in textures.iter().enumerate() {
        for (level, image) in levels.iter().enumerate() {
            let name = format!("{}.{index}.{level}.png", paths::stem(path));
            export.files.push((path.with_file_name(&name), encode_png(image)?));
            names[index].push(name);
        }
    }
    let draws = draws.iter().zip(places).map(|(draw, texture)| Lists {
        settings: settings(draw),
        cull: draw.cull.name(),
        front_face: draw.front_face.name(),
        texture: texture.map_or(&[], |index| &names[index]),
        model: rows(draw.model),
        clip_positions: cast_slice(&draw.clip_positions),
        colors: cast_slice(&draw.colors),
        uvs: cast_slice(&draw.uvs),
        normals: cast_slice(&draw.normals),
        positions: cast_slice(draw.positions),
        object_normals: cast_slice(draw.object_normals),
        triangles: &draw.triangles,
        quads: draw.quads.iter().map(|quad| quad.0).collect(),
        quad_starts: draw.quads.iter().map(|quad| quad.1).collect(),
        lines: &draw.lines,
        points: &draw.points,
    });
    let file = File { header: header(frame), draws: draws.collect() };
    let mut bytes = serde_json::to_vec(&file).map_err(|error| Error::in_file(path, error))?;
    bytes.push(b'\n');
    Ok(bytes)
}

/// Every key but `draws`.
pub(super) fn header(frame: &Frame) -> Value {
    let ((kind, view), light) = (CameraKind::of(frame.camera), frame.light);
    json!({
        "version": VERSION, "size": frame.size, "background": frame.background.to_array(),
        "color_space": frame.color_space.name(), "samples": frame.samples.count(),
        "interpolation": frame.interpolation.name(), "depth_clear": frame.depth_clear,
        "camera": {
            "kind": kind.name(), "reversed_z": frame.reversed_camera,
            "view": rows(frame.view()), "projection": rows(frame.projection()),
            "eye": view.map(|it| it.eye.to_array()), "target": view.map(|it| it.target.to_array()),
            "up": view.map(|it| it.up.to_array()), "fov": view.map(|it| it.fov_degrees),
            "near": view.map(|it| it.near), "far": view.map(|it| it.far),
        },
        "light": {
            "direction": light.direction.to_array(), "halfway": light.halfway.to_array(),
            "intensity": light.intensity, "ambient": light.ambient,
        },
    })
}

/// The keys of a draw that the GLB has too.
pub(super) fn settings(draw: &FlatDraw) -> Value {
    json!({
        "mesh": draw.mesh, "quad_mode": draw.quad_mode.name(),
        "min_filter": draw.min_filter.name(), "mag_filter": draw.mag_filter.name(), "mip_filter": draw.mip_filter.name(),
        "wrap": draw.wrap.map(Choice::name), "mip_bias": draw.mip_bias, "anisotropy": draw.anisotropy,
        "depth_compare": draw.depth_compare.name(), "depth_write": draw.depth_write,
        "alpha": draw.alpha.name(), "alpha_cutoff": draw.alpha_cutoff, "varyings": draw.varyings.name(),
        "shading": draw.shading.name(), "normal_interpolation": draw.normal_interpolation.name(),
        "specular": draw.specular, "shininess": draw.shininess,
    })
}
