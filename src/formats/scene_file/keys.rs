//! The keys that each table of a scene file may hold.

use std::sync::LazyLock;

use super::material;

pub(super) const SCENE: &[&str] = &[
    "version",
    "base",
    "caption",
    "lesson",
    "size",
    "background",
    "color_space",
    "interpolation",
    "quads",
    "samples",
    "depth_compare",
    "depth_clear",
    "time",
    "clip",
    "camera",
    "light",
    "mesh",
    "pane",
];

pub(super) const PANE: &[&str] =
    &["source", "interpolation", "quads", "filter", "shading", "normal_interpolation", "overlay", "reversed_z"];

pub(super) const CAMERA: &[&str] = &[
    "kind",
    "eye",
    "target",
    "up",
    "fov",
    "near",
    "far",
    "keys",
    "file",
    "part",
    "view",
    "projection",
    "clip_depth",
    "reversed_z",
];

pub(super) const LIGHT: &[&str] = &["direction", "intensity", "ambient"];

/// Those that give a mesh's vertices and what joins them.
pub(super) const GEOMETRY: &[&str] = &["positions", "faces", "lines", "points", "colors", "uvs", "normals"];

pub(super) static MESH: LazyLock<Vec<&str>> =
    LazyLock::new(|| [&["name", "file", "part"], GEOMETRY, material::KEYS, MOTION, &["matrix", "keys"]].concat());

pub(super) const MOTION: &[&str] = &["translation", "rotation", "scale"];

pub(super) const CAMERA_MOTION: &[&str] = &["eye", "target", "up", "fov", "orbit", "rotation"];

pub(super) const CURVE: &[&str] = &[
    "times",
    "values",
    "before",
    "after",
    "in",
    "out",
    "curve",
    "tension",
    "continuity",
    "bias",
    "slopes",
    "degree",
    "knots",
    "weights",
];

pub(super) const TURNS: &[&str] = &["times", "values", "before", "after", "form", "method"];

pub(super) const ROTATION: &[&str] = &["axis", "degrees"];

/// Where a key should stand. In TOML, one that is added at the end of a file joins the last table.
pub(super) fn home(key: &str) -> Option<&'static str> {
    let homes = [
        (SCENE, "at the top, above every table"),
        (CAMERA, "under [camera]"),
        (LIGHT, "under [light]"),
        (&MESH[..], "under [[mesh]]"),
    ];
    homes.into_iter().find(|(keys, _)| keys.contains(&key)).map(|(_, home)| home)
}
