//! Which extensions are read, which can be done without, and which cannot.

use super::Source;
use super::schema::Document;
use crate::formats::text::quote;
use crate::{Error, Result};

const READ: [&str; 13] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_basisu",
    "KHR_texture_transform",
];

/// Parts of the names of those that leave the picture as it is, at least until a program acts on them.
const UNSEEN: [&str; 12] = [
    "_xmp",
    "metadata",
    "_features",
    "_audio",
    "_physics",
    "_collision",
    "_implicit_shapes",
    "_materials_variants",
    "_selectability",
    "_hoverability",
    "_lod",
    "_interactivity",
];

/// The same for those that leave the geometry as it is.
const OF_APPEARANCE: [&str; 7] =
    ["_materials_", "_lights_", "_texture_", "_techniques_", "_blend", "_packing_", "_animation_pointer"];

fn is_among(name: &str, parts: &[&str]) -> bool {
    parts.iter().any(|part| name.contains(part))
}

/// Refuses a model whose geometry may be wrong without an extension that it requires.
pub(super) fn check(required: &[String]) -> Result<()> {
    let is_lacking =
        |name: &&String| !(READ.contains(&name.as_str()) || is_among(name, &UNSEEN) || is_among(name, &OF_APPEARANCE));
    required.iter().find(is_lacking).map_or(Ok(()), |name| {
        Err(Error::Invalid(format!(
            "the model needs the extension {}, which cannot be read; export it without",
            quote(name)
        )))
    })
}

/// One warning for all that would change the picture.
pub(super) fn warn_of_unread(source: &mut Source, document: &Document) {
    const SHOWN: usize = 12;
    let names = document.extensions_used.iter().chain(document.extensions_required.iter());
    let unread = names.filter(|name| !READ.contains(&name.as_str()) && !is_among(name, &UNSEEN));
    let unread: Vec<_> =
        unread.collect::<std::collections::BTreeSet<_>>().into_iter().take(SHOWN).map(|it| quote(it)).collect();
    if !unread.is_empty() {
        source.warn(format!("what these extensions add is left out: {}", unread.join(", ")));
    }
}
