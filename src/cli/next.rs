//! The command to run next, ready to paste into a shell.

use std::path::Path;

use clap::Args;

use super::flags::SceneFlags;

/// The command that inspects a pixel of the same picture: it repeats this one's drawing flags.
pub(super) fn inspect_command(source: &Path, image: Option<&Path>, [x, y]: [u32; 2]) -> String {
    let drawing = SceneFlags::augment_args(clap::Command::default());
    let mut words = vec![source.display().to_string(), x.to_string(), y.to_string()];
    words.extend(image.into_iter().flat_map(|path| ["--image".to_owned(), path.display().to_string()]));
    let mut given = std::env::args_os().map(|word| word.display().to_string());
    while let Some(word) = given.next() {
        let name = word.strip_prefix("--").and_then(|flag| flag.split('=').next());
        if name.is_some() && drawing.get_arguments().any(|flag| flag.get_long() == name) {
            let value = if word.contains('=') { None } else { given.next() };
            words.extend(std::iter::once(word).chain(value));
        }
    }
    format!("baryscope inspect {}", words.into_iter().map(quoted).collect::<Vec<_>>().join(" "))
}

/// A word as this platform's shell reads it.
fn quoted(word: String) -> String {
    if word.chars().all(|letter| letter.is_alphanumeric() || "-_./,=:+".contains(letter)) {
        word
    } else if cfg!(windows) {
        format!("\"{word}\"")
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
