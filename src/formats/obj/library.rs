//! Finds a model's MTL files and the materials in them. Every fault here is only a warning.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::material::{Definition, Surface, find_named};
use super::parse::{Mention, Model};
use super::statement::{statements, without_comment};
use crate::Error;
use crate::formats::loader::Loader;
use crate::formats::paths;
use crate::formats::text::code_page::spellings;
use crate::formats::text::quote;
use crate::scene::limits;

/// A surface for each of the model's materials.
pub(super) fn surfaces(loader: &mut Loader, path: &Path, model: &Model) -> Vec<Surface> {
    let mut files: Vec<PathBuf> = Vec::new();
    for mention in &model.libraries {
        for file in find_libraries(loader, path, mention) {
            if !files.contains(&file) {
                files.push(file);
            }
        }
    }
    if files.is_empty() && model.materials.iter().any(|material| !material.name.is_empty()) {
        // A model and its library are often renamed together, without a change to the text.
        files.extend(loader.find(paths::folder(path), &format!("{}.mtl", paths::stem(path))));
    }
    let mut definitions = Vec::new();
    for file in &files {
        read_library(loader, file, &mut definitions);
    }

    // Of two with one name the first holds, and the exact name is preferred to a loose one.
    let exactly: HashMap<_, _> = definitions.iter().rev().map(|(name, found)| (name, found)).collect();
    let loosely: HashMap<_, _> = (definitions.iter().rev())
        .flat_map(|(name, found)| spellings(without_comment(name)).map(move |spelling| (spelling, found)))
        .collect();
    let loose = |name: &str| spellings(without_comment(name)).find_map(|spelling| loosely.get(&spelling));
    let surface = |Mention { name, line }: &Mention| {
        if let Some(definition) = exactly.get(name).or_else(|| loose(name)) {
            return definition.surface(loader, paths::folder(path));
        }
        // Blender writes the last two for faces without a material.
        if !["", "None", "(null)"].contains(&name.as_str()) {
            loader.warn(Error::at_line(
                path,
                *line,
                format!("the material {} is not defined, so it is drawn plain", quote(name)),
            ));
        }
        Surface::plain()
    };
    model.materials.iter().map(surface).collect()
}

/// The files on one `mtllib` line, which holds one name with spaces or several without.
fn find_libraries(loader: &mut Loader, path: &Path, Mention { name, line }: &Mention) -> Vec<PathBuf> {
    let folder = [paths::folder(path)];
    if let Some(file) = find_named(loader, &folder, name) {
        return vec![file];
    }
    let mut names: Vec<_> = without_comment(name).split_whitespace().collect();
    if !names.iter().all(|name| name.contains('.')) {
        names = vec![name];
    }
    let find = |name: &str| {
        let file = find_named(loader, &folder, name);
        if file.is_none() {
            loader.warn(Error::at_line(path, *line, format!("the material file {} is missing", quote(name))));
        }
        file
    };
    names.into_iter().filter_map(find).collect()
}

fn read_library<'a>(loader: &mut Loader, path: &'a Path, definitions: &mut Vec<(String, Definition<'a>)>) {
    let text = match loader.text(path, limits::FILE_BYTES) {
        Ok(text) => text,
        Err(error) => return loader.warn(error),
    };
    let start = definitions.len();
    for statement in statements(&text) {
        if statement.keyword == "newmtl" {
            definitions.push((statement.rest.into_owned(), Definition::new(path)));
        } else if let Some((_, definition)) = definitions[start..].last_mut()
            && let Err(error) = definition.take(&statement)
        {
            loader.warn(Error::at_line(path, statement.line, format!("{error}; the line is ignored")));
        }
    }
}
