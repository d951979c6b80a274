//! Lists the files under `assets/suite`, so that the library embeds whatever is there.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=assets/suite");
    let mut files = Vec::new();
    for step in fs::read_dir("assets/suite")? {
        let step = step?;
        for file in step.path().is_dir().then(|| fs::read_dir(step.path())).transpose()?.into_iter().flatten() {
            files.push([step.file_name(), file?.file_name()].map(|name| name.to_string_lossy().into_owned()));
        }
    }
    files.retain(|[_, name]| !name.starts_with('.'));
    files.sort();
    let rows = files.iter().map(|[step, name]| {
        let path = format!("/assets/suite/{step}/{name}");
        format!("({step:?}, {name:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))),\n")
    });
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it"));
    fs::write(out.join("suite_files.rs"), format!("&[\n{}]\n", rows.collect::<String>()))
}
