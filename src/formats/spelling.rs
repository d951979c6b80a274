//! Suggestions for misspelt names.

use std::path::Path;

use super::{paths, text};
use crate::Error;

/// The known name that is most like `name`, with its likeness from 0 to 1.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<(&'a str, f64)> {
    let name: String = name.to_lowercase().chars().take(64).collect();
    // Edits catch slips of the finger, and the second measure catches abbreviations.
    let likeness =
        |other| (strsim::normalized_damerau_levenshtein(&name, other) + strsim::jaro_winkler(&name, other)) / 2.0;
    known.into_iter().map(|other| (other, likeness(other))).min_by(|a, b| b.1.total_cmp(&a.1))
}

/// A hint for a name that is neither a file nor one of the `known` names, which are called `what`.
pub(super) fn hint<'a>(name: &str, what: &str, known: impl Iterator<Item = &'a str>) -> String {
    /// Below this likeness a suggestion is more often noise than help.
    const ALIKE: f64 = 0.65;

    let known: Vec<_> = known.collect();
    match nearest(name, known.iter().copied()) {
        Some((near, likeness)) if likeness >= ALIKE => format!("did you mean `{near}`, one of the {what}?"),
        _ => format!("the {what} are: {}", known.join(", ")),
    }
}

/// The error for such a name in a scene file that lies in `folder`.
pub(super) fn missing<'a>(
    folder: Option<&Path>,
    name: &str,
    what: &str,
    known: impl Iterator<Item = &'a str>,
) -> Error {
    let path = paths::join(folder.unwrap_or(Path::new("")), name);
    let hint = hint(&paths::stem(&path), what, known);
    Error::Invalid(format!("there is no file {}; {hint}", text::quote(&path.to_string_lossy())))
}
