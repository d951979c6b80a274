//! Reads a scene file's settings, camera and light.

use std::path::Path;

use super::assets::Assets;
use super::material::Setting;
use super::{CameraKind, VERSION, keys, read_keys, read_mesh};
use crate::formats::loader::Loader;
use crate::formats::read_text;
use crate::formats::toml_text::value::{Document, Format, Value, check_room};
use crate::scene::presentation::{MOST_PANES, Overrides, Pane};
use crate::scene::{Camera, CameraMotion, Light, Matrices, Scene, View, limits};
use crate::{Error, Result};

/// The scene in `text`. Errors name `path`, and files are looked for in `folder`, if there is one.
///
/// `base` opens the scene that this one starts from, by the folder and its name.
pub(in crate::formats) fn read(
    loader: &mut Loader,
    path: &Path,
    folder: Option<&Path>,
    text: &str,
    base: fn(&mut Loader, Option<&Path>, &str) -> Result<Scene>,
) -> Result<Scene> {
    // Parsing that many would take seconds.
    if text.matches("[[mesh]]").nth(limits::NODES).is_some() {
        return Err(Error::in_file(path, format!("the scene has more meshes than the limit of {}", limits::NODES)));
    }
    let document = Document::parse(Format { name: "scene", version: VERSION, home: keys::home }, path, text)?;
    let root = document.root();
    root.check_keys(keys::SCENE)?;

    let mut scene = Scene::default();
    root.set("base", &mut scene, |value| value.blame(base(loader, folder, value.string()?)))?;
    let mut assets = Assets::new(loader, folder);
    root.set("caption", &mut scene.caption, |value| Ok(value.string()?.to_owned()))?;
    if root.get("caption").is_some() {
        // The lesson of a `base` would be shown in its place.
        scene.presentation.lesson.clear();
    }
    root.set("lesson", &mut scene.presentation.lesson, |value| Ok(value.string()?.to_owned()))?;
    root.set("pane", &mut scene.presentation.panes, panes)?;
    root.set("size", &mut scene.size, size)?;
    scene.presentation.sized |= root.get("size").is_some();
    root.set("background", &mut scene.background, Value::color)?;
    root.set("color_space", &mut scene.color_space, Value::choice)?;
    root.set("interpolation", &mut scene.interpolation, Value::choice)?;
    root.set("quads", &mut scene.quads, Value::choice)?;
    root.set("samples", &mut scene.samples, Value::choice)?;
    root.set("depth_compare", &mut scene.depth_compare, Setting::read)?;
    root.set("depth_clear", &mut scene.depth_clear, |value| match value.single()? {
        depth @ 0.0..=1.0 => Ok(Some(depth)),
        _ => Err(value.expected("a number from 0 to 1")),
    })?;
    root.set("time", &mut scene.time, Value::number)?;
    if let Some(table) = root.get("camera") {
        let (camera, motion) = camera(table, &mut assets)?;
        (scene.camera, scene.camera_motion) = (Some(camera), motion);
        scene.reversed_z = table.get("reversed_z").map_or(Ok(false), Value::boolean)?;
    }
    root.set("light", &mut scene.light, light)?;
    if let Some(meshes) = root.get("mesh") {
        read_mesh::check_copies(meshes, &scene.meshes, &mut assets)?;
        for table in meshes.items("double brackets, [[mesh]]")? {
            scene.meshes.extend(read_mesh::read(table, &mut assets)?);
        }
    }
    if let Some(clip) = root.get("clip") {
        scene.clip = Some(clip.string()?.to_owned());
        clip.blame(scene.check_clip())?;
    }
    Ok(scene)
}

/// Whether a file is TOML that is plainly meant for something else: it has keys that no scene has,
/// and none that only a scene has. A damaged file may well be a scene.
pub(crate) fn is_other_toml(path: &Path) -> bool {
    let Ok(text) = read_text(path, limits::SCENE_FILE_BYTES) else { return false };
    check_room(&text).is_ok()
        && toml::de::DeTable::parse(&text).is_ok_and(|table| {
            let keys = table.get_ref().keys().map(|key| key.get_ref().as_ref());
            let own: Vec<&str> = keys.filter(|&key| key != "version").collect();
            !own.is_empty() && !own.iter().any(|key| keys::SCENE.contains(key))
        })
}

fn panes(tables: Value) -> Result<Vec<Pane>> {
    fn setting<'a, T: Setting>(table: Value<'a>, key: &'a str) -> Result<Option<T>> {
        table.get(key).map(T::read).transpose()
    }
    let panes = tables.items("double brackets, [[pane]]")?;
    if panes.len() > MOST_PANES {
        return Err(tables.error(format!("a scene may have at most {MOST_PANES} panes")));
    }
    let pane = |table: Value| {
        table.check_keys(keys::PANE)?;
        let overrides = Overrides {
            interpolation: setting(table, "interpolation")?,
            quads: setting(table, "quads")?,
            filter: setting(table, "filter")?,
            shading: setting(table, "shading")?,
            normals: setting(table, "normal_interpolation")?,
            overlay: setting(table, "overlay")?,
            reversed_z: setting(table, "reversed_z")?,
        };
        Ok(Pane { source: setting(table, "source")?.unwrap_or_default(), overrides })
    };
    panes.map(pane).collect()
}

fn size(value: Value) -> Result<[u32; 2]> {
    let [width, height] = value.array(Value::whole)?;
    value.blame(limits::check_image_size(width, height))?;
    Ok([width, height])
}

fn camera(table: Value, assets: &mut Assets) -> Result<(Camera, Option<CameraMotion>)> {
    table.check_keys(keys::CAMERA)?;
    let (mut kind, mut view, mut motion) = (CameraKind::default(), View::default(), None);
    if let Some(file) = table.get("file") {
        table.exclude("file", &["keys"])?;
        let number = table.get("part").map_or(Ok(0), Value::whole)? as usize;
        let cameras = &file.blame(assets.model(file.string()?))?.cameras;
        let absent = || {
            file.error(format!("camera {number} is wanted, but the model has {} (they count from 0)", cameras.len()))
        };
        let (camera, carrier) = cameras.get(number).ok_or_else(absent)?;
        let own;
        (kind, own) = CameraKind::of(*camera);
        (view, motion) = (own.unwrap_or(view), Some(carrier.clone()));
    } else if let Some(part) = table.get("part") {
        return Err(part.error("`part` picks a camera of a model, so it needs a `file`"));
    }
    table.set("keys", &mut motion, |keys| Ok(Some(CameraMotion::Keyed(read_keys::camera(keys)?.into()))))?;
    table.set("kind", &mut kind, Value::choice)?;
    table.set("eye", &mut view.eye, Value::vector)?;
    table.set("target", &mut view.target, Value::vector)?;
    table.set("up", &mut view.up, Value::direction)?;
    table.set("fov", &mut view.fov_degrees, Value::number)?;
    table.set("near", &mut view.near, Value::number)?;
    table.set("far", &mut view.far, Value::unbounded)?;
    let mut matrices = Matrices::default();
    table.set("view", &mut matrices.view, Value::matrix)?;
    table.set("projection", &mut matrices.projection, Value::matrix)?;
    table.set("clip_depth", &mut matrices.clip_depth, Value::choice)?;
    for key in ["view", "projection", "clip_depth"] {
        let heeds = kind == CameraKind::Matrix || kind == CameraKind::Clip && key == "clip_depth";
        if let Some(value) = table.get(key).filter(|_| !heeds) {
            return Err(value.error(format!("a {kind} camera has no `{key}`; give it kind = \"matrix\"")));
        }
    }
    if kind == CameraKind::Matrix {
        table.exclude("kind", &["eye", "target", "up", "fov", "near", "far"])?;
    }
    let camera = match kind {
        CameraKind::Perspective => Camera::Perspective(view),
        CameraKind::Orthographic => Camera::Orthographic(view),
        CameraKind::Clip if matrices == Matrices::default() => Camera::Clip,
        CameraKind::Clip | CameraKind::Matrix => Camera::Matrix(matrices),
        CameraKind::Pixels => Camera::Pixels,
    };
    if motion.is_some() && CameraKind::of(camera).1.is_none() {
        return Err(table.error(format!("a {kind} camera has no eye, so it cannot have `keys` or a `file`")));
    }
    // Keys may stand in for an eye or a target that would not do; each frame is checked when it is drawn.
    if table.get("keys").is_none() {
        table.blame(camera.check())?;
    }
    Ok((camera, motion))
}

fn light(table: Value) -> Result<Light> {
    table.check_keys(keys::LIGHT)?;
    let mut light = Light::default();
    table.set("direction", &mut light.direction, |value| value.direction().map(Some))?;
    table.set("intensity", &mut light.intensity, Value::single)?;
    table.set("ambient", &mut light.ambient, Value::single)?;
    Ok(light)
}
