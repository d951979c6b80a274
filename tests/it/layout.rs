//! The shape of the source: which way imports run, and what the library knows of the program.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Each module, and all that it may import from.
const LAYERS: [(&str, &str); 10] = [
    ("weights", ""),
    ("rotation", ""),
    ("curve", "rotation"),
    ("shader", ""),
    ("scene", "weights rotation curve shader"),
    ("formats", "weights rotation curve shader scene"),
    ("render", "weights rotation curve shader scene"),
    ("compare", "weights rotation curve shader scene formats render"),
    ("cli", "weights rotation curve shader scene formats render compare"),
    ("viewer", "weights rotation curve shader scene formats render compare cli"),
];

/// The layers that are no part of the library, each behind the feature of its name.
const PROGRAM: [&str; 2] = ["cli", "viewer"];

/// The segments of a path, such as a module's from the crate's root.
type Segments = Vec<String>;

/// The text of each module that has a file.
fn sources() -> BTreeMap<Segments, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let files = walkdir::WalkDir::new(&root).into_iter().map(|entry| entry.unwrap().into_path());
    let source = |file: std::path::PathBuf| {
        let stem = file.strip_prefix(&root).unwrap().with_extension("");
        let segments = stem.iter().map(|part| part.to_str().unwrap().to_owned());
        (segments.filter(|part| part != "mod" && part != "lib").collect(), std::fs::read_to_string(&file).unwrap())
    };
    files.filter(|file| file.extension() == Some("rs".as_ref())).map(source).collect()
}

/// What one file names.
#[derive(Default)]
struct Names {
    paths: Vec<Segments>,
    /// The path behind each name that a `use` brings in.
    used: BTreeMap<String, Segments>,
}

impl Names {
    /// Comments and the unit tests at the end do not count.
    fn of(text: &str) -> Self {
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let mut spaced = String::new();
        for letter in code.lines().flat_map(|line| line.split("//").next().unwrap().chars().chain([' '])) {
            match letter {
                '_' | 'a'..='z' | 'A'..='Z' | '0'..='9' => spaced.push(letter),
                _ => spaced.extend([' ', letter, ' ']),
            }
        }
        let tokens: Vec<_> = spaced.split_whitespace().collect();
        let (mut names, mut rest) = (Self::default(), &tokens[..]);
        while !rest.is_empty() {
            rest = match rest {
                ["use", rest @ ..] => names.read_path(rest, Vec::new(), true),
                [_, ":", ":", ..] => names.read_path(rest, Vec::new(), false),
                _ => &rest[1..],
            };
        }
        names
    }

    /// Notes the path or the group of paths at the start of `tokens`, and returns what follows.
    fn read_path<'a>(&mut self, tokens: &'a [&'a str], mut path: Segments, is_use: bool) -> &'a [&'a str] {
        let (last, name, rest) = match tokens {
            ["{" | ",", "}", rest @ ..] | ["}", rest @ ..] => return rest,
            ["{" | ",", rest @ ..] => {
                let rest = self.read_path(rest, path.clone(), is_use);
                return self.read_path(rest, path, is_use);
            }
            [segment, ":", ":", rest @ ..] => {
                path.push(segment.to_string());
                return self.read_path(rest, path, is_use);
            }
            [last, "as", name, rest @ ..] => (last, name, rest),
            [last, rest @ ..] => (last, last, rest),
            [] => return tokens,
        };
        path.extend((*last != "self").then(|| last.to_string()));
        if is_use && *last != "*" {
            self.used
                .insert(if *name == "self" { path[path.len() - 1].clone() } else { name.to_string() }, path.clone());
        }
        self.paths.push(path);
        rest
    }
}

/// The module that defines what `path` means in `module`, through any re-exports. Another crate's path gives `module`.
fn home(modules: &BTreeMap<Segments, Names>, mut module: Segments, path: &[String]) -> Segments {
    for segment in path {
        let child = [&module[..], std::slice::from_ref(segment)].concat();
        match (segment.as_str(), modules[&module].used.get(segment)) {
            ("crate", _) => module.clear(),
            ("super", _) => _ = module.pop(),
            ("self", _) => {}
            _ if modules.contains_key(&child) => module = child,
            (_, Some(origin)) if origin[0] != *segment => module = home(modules, module, origin),
            _ => break,
        }
    }
    module
}

/// Each import between two files or subfolders of one folder, with a module that makes it.
///
/// A folder's own `mod.rs` is neither: it may define what its files share, and call on them.
fn imports(sources: &BTreeMap<Segments, String>) -> BTreeMap<[String; 2], String> {
    let modules: BTreeMap<_, _> = sources.iter().map(|(module, text)| (module.clone(), Names::of(text))).collect();
    let mut imports = BTreeMap::new();
    for (module, names) in &modules {
        for target in names.paths.iter().map(|path| home(&modules, module.clone(), path)) {
            if let Some(fork) = module.iter().zip(&target).position(|(ours, theirs)| ours != theirs) {
                imports.insert([module, &target].map(|side| side[..=fork].join("/")), module.join("/"));
            }
        }
    }
    imports
}

/// The imports that lie on a circle.
fn circles(sources: &BTreeMap<Segments, String>) -> Vec<String> {
    let imports = imports(sources);
    let leads_back = |[from, to]: &[String; 2]| {
        let (mut seen, mut waiting) = (BTreeSet::new(), vec![to]);
        while let Some(next) = waiting.pop() {
            waiting.extend(imports.keys().filter(|[a, b]| a == next && seen.insert(b)).map(|[_, b]| b));
        }
        seen.contains(from)
    };
    imports.iter().filter(|(pair, _)| leads_back(pair)).map(|([_, to], file)| format!("{file} imports {to}")).collect()
}

#[test]
fn imports_run_one_way() {
    let allowed = BTreeMap::from(LAYERS);
    for ([from, to], file) in imports(&sources()) {
        if let (Some(allowed), true) = (allowed.get(&*from), allowed.contains_key(&*to)) {
            assert!(allowed.split(' ').any(|layer| layer == to), "{file} imports {to}");
        }
    }
}

#[test]
fn no_folder_has_a_circle_of_imports() {
    let found = circles(&sources());
    assert!(found.is_empty(), "these imports lie on a circle:\n{}", found.join("\n"));
}

#[test]
fn a_circle_is_found_through_groups_re_exports_and_subfolders() {
    let found = |last: &str| {
        let files = [
            ("", ""),
            ("top", "pub use self::a::A as Renamed; fn run() { a::go() }"),
            ("top a", "use super::{b::{self, B}, run}; use egui::Key; use Key::*;"),
            ("top b", "pub use inner::B;"),
            ("top b inner", last),
        ];
        circles(&files.map(|(path, text)| (path.split_whitespace().map(String::from).collect(), text.into())).into())
    };
    assert_eq!(found("fn f(_: crate::top::Renamed) {}"), ["top/a imports top/b", "top/b/inner imports top/a"]);
    assert_eq!(found("use crate::top::run; // crate::top::Renamed"), [""; 0]);
}

#[test]
fn the_library_has_no_code_for_the_program_alone() {
    for (module, text) in sources() {
        if LAYERS.iter().any(|(layer, _)| module.first().is_some_and(|top| top == layer) && !PROGRAM.contains(layer)) {
            for mark in PROGRAM.map(|name| format!("feature = \"{name}\"")).into_iter().chain(["dead_code".into()]) {
                assert!(!text.contains(&mark), "{} has `{mark}`", module.join("/"));
            }
        }
    }
}
