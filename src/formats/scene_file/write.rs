//! Writes a scene file's settings, camera and light.

use std::path::Path;

use super::assets::Assets;
use super::{CameraKind, VERSION, write_keys, write_mesh};
use crate::formats::loader::Loader;
use crate::formats::toml_text::layout::{Lines, number, numbers, quoted, three_or_four, vector};
use crate::formats::{image, model_file, paths, write_atomically};
use crate::scene::{Camera, CameraMotion, Light, Scene, View, limits};
use crate::{Error, Result};

/// Writes a scene file that opens to the same picture, whole or not at all.
///
/// Models and textures that still match their files are saved by name. Other meshes are written
/// out, and other textures become PNG files beside the scene file. Keys are kept; a part that no longer matches
/// its model is written as it is at the scene's time.
pub fn save_scene(scene: &Scene, path: impl AsRef<Path>) -> Result<()> {
    let path = path.as_ref();
    if model_file::is_model(path) || image::format_by_extension(path).is_some() {
        return Err(Error::in_file(path, "this is the name of a model or an image; save a scene as .toml"));
    }
    // What cannot be drawn could not be read back either.
    scene.frame().map_err(|error| Error::in_file(path, format!("cannot be written: {error}")))?;

    let (folder, mut loader) = (paths::absolute(paths::folder(path)), Loader::default());
    let mut assets = Assets::new(&mut loader, Some(&folder));
    let tables = [("[camera]", camera(scene, &mut assets)), ("[light]", light(scene.light))];
    let meshes = write_mesh::tables(scene, path, &mut assets)?.into_iter().map(|lines| ("[[mesh]]", lines));
    let mut text = settings(scene, scene.clip.as_ref().filter(|clip| assets.has_clip(clip))).0;
    for (header, Lines(lines)) in tables.into_iter().chain(meshes).filter(|(_, lines)| !lines.0.is_empty()) {
        text.extend(["\n", header, "\n", &lines]);
    }
    if text.len() as u64 > limits::SCENE_FILE_BYTES {
        let limit = limits::SCENE_FILE_BYTES >> 20;
        return Err(Error::in_file(path, format!("cannot be written: its meshes would pass the limit of {limit} MiB")));
    }
    write_atomically(path, text)
}

fn settings(scene: &Scene, clip: Option<&String>) -> Lines {
    let (mut lines, default) = (Lines::default(), Scene::default());
    lines.put("version", number(VERSION));
    lines.put_changed("caption", &scene.caption, &default.caption, quoted);
    lines.put("size", numbers(scene.size));
    lines.put_changed("background", scene.background, default.background, three_or_four);
    lines.put_changed("color_space", scene.color_space, default.color_space, quoted);
    lines.put("interpolation", quoted(scene.interpolation));
    lines.put("quads", quoted(scene.quads));
    lines.put_changed("samples", scene.samples.count(), default.samples.count(), number);
    lines.put_changed("time", scene.time, default.time, number);
    clip.into_iter().for_each(|clip| lines.put("clip", quoted(clip)));
    lines
}

fn camera(scene: &Scene, assets: &mut Assets) -> Lines {
    let Some(camera) = scene.camera else { return Lines::default() };
    let mut lines = lens(camera);
    // Only a camera with a view can move.
    match scene.camera_motion.as_ref().filter(|_| CameraKind::of(camera).1.is_some()) {
        None => {}
        Some(CameraMotion::Keyed(keys)) => write_keys::put_camera(&mut lines, keys),
        Some(CameraMotion::Carried { rig, number, .. }) => {
            let name = assets.name_of(&rig.origin);
            let has_it = |name: &String| assets.model(name).is_ok_and(|model| *number < model.cameras.len());
            let Some(name) = name.filter(has_it) else { return lens(scene.camera_or_framing()) };
            lines.put("file", quoted(name));
            lines.put("part", number.to_string());
        }
    }
    lines
}

fn lens(camera: Camera) -> Lines {
    let (kind, view) = CameraKind::of(camera);
    let mut lines = Lines::default();
    lines.put("kind", quoted(kind));
    if let Some(view) = view {
        lines.put("eye", vector(view.eye));
        lines.put("target", vector(view.target));
        lines.put_changed("up", view.up, View::default().up, vector);
        lines.put("fov", number(view.fov_degrees));
        lines.put("near", number(view.near));
        lines.put("far", number(view.far));
    }
    lines
}

fn light(light: Light) -> Lines {
    let (mut lines, default) = (Lines::default(), Light::default());
    if let Some(direction) = light.direction {
        lines.put("direction", vector(direction));
    }
    lines.put_changed("intensity", light.intensity, default.intensity, number);
    lines.put_changed("ambient", light.ambient, default.ambient, number);
    lines
}
