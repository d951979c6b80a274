//! From whatever a user names to a scene.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DVec3, dvec3, vec2, vec3, vec4};

use super::bvh::upright;
use super::loader::Loader;
use super::{Model, built_in, model_file, paths, scene_file, spelling};
use crate::scene::up::Up;
use crate::scene::{AlphaMode, Camera, ColorSpace, Face, Geometry, Mesh, QuadMode, Scene, Texture, View, Wrap, limits};
use crate::shader::{Language, Shader};
use crate::{Error, Result};

/// A scene, and what came up while it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Opened {
    /// The scene.
    pub scene: Scene,
    /// Faults that did not stop the reading, such as a model's missing texture.
    pub warnings: Vec<String>,
    /// Every file that was read or looked for. When one changes, the scene is out of date.
    pub files: Vec<PathBuf>,
}

/// Opens a scene file, a model, an image, a shader or a scene of the [`gallery`](super::gallery).
///
/// A model is lit, and framed unless it has a camera; an image lies on a tilted quad, and a shader fills the picture. An existing file wins over a
/// gallery name.
pub fn open_scene(source: impl AsRef<Path>) -> Result<Opened> {
    let mut loader = Loader::default();
    let scene = read(&mut loader, source.as_ref())?;
    Ok(Opened { scene, warnings: loader.warnings, files: loader.files })
}

/// The scene that `path` stands for.
fn read(loader: &mut Loader, path: &Path) -> Result<Scene> {
    Ok(if let Some(text) = unless_a_file(path, built_in::scene_text) {
        scene_file::read(loader, path, None, text, base)?
    } else if is_unknown_name(path) {
        return Err(unknown_name(path, "gallery's scenes", built_in::gallery()));
    } else if model_file::is_model(path) {
        let mut scene = on_display(model_file::read(loader, path)?);
        if paths::extension(path) == "bvh" && upright::is_z_up(&scene) {
            loader.warn(Error::in_file(path, upright::GUESS));
            scene.stand(Up::Z);
        }
        scene
    } else if image::ImageFormat::from_path(path).is_ok() || paths::extension(path) == "ktx2" {
        on_tilted_quad(loader.texture(path)?, paths::stem(path))?
    } else if Language::of(path).is_some() {
        filling_the_image(loader.shader(path)?, paths::stem(path))?
    } else if paths::extension(path) == "mtl" {
        return Err(Error::in_file(path, "this file holds only materials; open the .obj file that uses them"));
    } else {
        let text = loader.text(path, limits::SCENE_FILE_BYTES)?;
        read_text_at(loader, path, &text)?
    })
}

/// The scene of a scene file at `path` that holds `text`.
pub(crate) fn read_text_at(loader: &mut Loader, path: &Path, text: &str) -> Result<Scene> {
    scene_file::read(loader, path, Some(paths::folder(path)), text, base)
}

/// The scene that a scene file in `folder` starts from. A gallery scene lies nowhere, and sees no files.
fn base(loader: &mut Loader, folder: Option<&Path>, name: &str) -> Result<Scene> {
    if loader.base_depth == limits::BASE_DEPTH {
        let limit = limits::BASE_DEPTH;
        return Err(Error::Invalid(format!("`base` leads round in a circle, or through over {limit} scenes")));
    }
    loader.base_depth += 1;
    let scene = match (folder.and_then(|folder| loader.find(folder, name)), built_in::scene_text(name)) {
        (Some(path), _) => read(loader, &path),
        (None, Some(text)) => scene_file::read(loader, Path::new(name), None, text, base),
        (None, None) => Err(spelling::missing(folder, name, "gallery's scenes", built_in::gallery())),
    };
    loader.base_depth -= 1;
    scene
}

/// A scene that is part of the program, and names no file.
pub(crate) fn embedded_scene(text: &str) -> Result<Scene> {
    embedded_scene_among("built-in scene", text, &[])
}

/// The same, but it may take its textures from `files`, by their names.
pub(crate) fn embedded_scene_among(name: &str, text: &str, files: &[(&'static str, &'static [u8])]) -> Result<Scene> {
    let mut loader = Loader::default();
    loader.embedded = files.to_vec();
    scene_file::read(&mut loader, Path::new(name), None, text, base)
}

/// Opens an image file, or the built-in texture `checker`, `grid`, `brick` or `shells`.
///
/// An existing file wins over a built-in name.
pub fn open_texture(source: impl AsRef<Path>) -> Result<Arc<Texture>> {
    let path = source.as_ref();
    match unless_a_file(path, built_in::texture) {
        Some(texture) => Ok(texture),
        None if is_unknown_name(path) => Err(unknown_name(path, "built-in textures", built_in::texture_names())),
        None => Loader::default().texture(path),
    }
}

fn unless_a_file<T>(path: &Path, built_in: impl FnOnce(&str) -> Option<T>) -> Option<T> {
    path.to_str().filter(|_| !paths::is_present(path)).and_then(built_in)
}

/// Whether `path` is one bare word that names no file.
fn is_unknown_name(path: &Path) -> bool {
    path.extension().is_none() && path.components().count() <= 1 && !path.exists()
}

fn unknown_name(path: &Path, what: &str, known: impl Iterator<Item = &'static str>) -> Error {
    Error::in_file(path, format!("there is no such file; {}", spelling::hint(&path.to_string_lossy(), what, known)))
}

/// A model by itself, on grey if a part of it is too dark to be seen on black.
fn on_display(Model { parts, cameras }: Model) -> Scene {
    let (camera, camera_motion) = cameras.into_iter().next().unzip();
    let mut scene = Scene { meshes: parts, camera, camera_motion, ..Scene::default() };
    if scene
        .meshes
        .iter()
        .any(|Mesh { material, .. }| material.alpha != AlphaMode::Add && material.color.truncate().max_element() < 0.1)
    {
        scene.background = vec4(0.3, 0.3, 0.3, 1.0);
    }
    scene
}

/// A quad of the image's own shape, seen from below and to one side so that both axes recede.
fn on_tilted_quad(texture: Arc<Texture>, name: String) -> Result<Scene> {
    let [width, height] = texture.image().size().map(|side| side as f32);
    let half = vec2(width, height) / (width / 1.3).max(height);
    let uvs = [vec2(0.0, 1.0), vec2(1.0, 1.0), vec2(1.0, 0.0), vec2(0.0, 0.0)];
    let corners = uvs.map(|uv| vec3((2.0 * uv.x - 1.0) * half.x, (1.0 - 2.0 * uv.y) * half.y, 0.0));
    let mut mesh = Mesh::new(Geometry::new(corners, [Face::Quad([0, 1, 2, 3])])?.with_uvs(uvs.to_vec())?);
    mesh.name = name;
    mesh.material.sampler.wrap = [Wrap::Clamp; 2];
    if texture.image().has_transparency() {
        mesh.material.alpha = AlphaMode::Blend;
    }
    mesh.material.texture = Some(texture);
    let view = View {
        eye: dvec3(-1.5, -1.0, 2.35),
        target: dvec3(-0.25, -0.05, 0.0),
        up: DVec3::Y,
        fov_degrees: 52.0,
        ..View::default()
    };
    Ok(Scene { camera: Some(Camera::Perspective(view)), meshes: vec![mesh], ..Scene::default() })
}

/// A raw scene of one quad, split as an engine would. A shader that reads a texture gets the checker.
fn filling_the_image(shader: Arc<Shader>, name: String) -> Result<Scene> {
    let uvs = [vec2(0.0, 1.0), vec2(1.0, 1.0), vec2(1.0, 0.0), vec2(0.0, 0.0)];
    let corners = uvs.map(|uv| vec3(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0));
    let mut mesh = Mesh::new(Geometry::new(corners, [Face::Quad([0, 1, 2, 3])])?.with_uvs(uvs.to_vec())?);
    mesh.name = name;
    mesh.material.texture = built_in::texture("checker").filter(|_| shader.is_textured());
    mesh.material.shader = Some(shader);
    mesh.material.binding(Default::default())?;
    let (camera, color_space, quads) = (Some(Camera::Clip), ColorSpace::Raw, QuadMode::Split);
    Ok(Scene { camera, color_space, quads, meshes: vec![mesh], ..Scene::default() })
}
