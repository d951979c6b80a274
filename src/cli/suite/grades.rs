//! A folder of submissions, and the table of their grades.

use std::path::{Path, PathBuf};

use crate::compare::report::visible;
use crate::compare::{SuiteResults, SuiteStep, SuiteVerdict};
use crate::{Error, Result};

/// The folders in `folder`, by name, but for hidden ones. There is at least one.
pub(super) fn submissions(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir().and_then(|entries| entries.collect::<std::io::Result<Vec<_>>>());
    let mut entries = entries.map_err(|error| Error::in_file(folder, error))?;
    entries.retain(|entry| entry.path().is_dir() && !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(|entry| entry.file_name());
    if entries.is_empty() {
        return Err(Error::in_file(folder, "there is no submission here; give each a folder of its own"));
    }
    Ok(entries.iter().map(|entry| entry.path()).collect())
}

/// CSV, with a row for each submission and a column for each step.
pub(super) fn table(steps: &[SuiteStep], graded: &[(String, SuiteResults)]) -> String {
    let headings = ["submission", "passed", "steps", "first_failure", "diagnosis", "message"].map(str::to_owned);
    let headings = headings.into_iter().chain(steps.iter().map(ToString::to_string)).collect();
    let rows = graded.iter().map(|(name, results)| {
        let first = results.first_failure();
        let diagnosis: Vec<_> = first.iter().flat_map(|it| &it.diagnosis).map(ToString::to_string).collect();
        let scene = first.and_then(|step| step.scenes.iter().find(|scene| scene.verdict == step.verdict));
        let mut row = vec![
            as_text(name),
            results.count(SuiteVerdict::Passed).to_string(),
            steps.len().to_string(),
            first.map(|it| it.step.to_string()).unwrap_or_default(),
            diagnosis.join(" "),
            scene.map(|it| as_text(&format!("{}: {}", it.name, it.messages.join(" ")))).unwrap_or_default(),
        ];
        row.extend(results.steps.iter().map(|step| step.verdict.to_string()));
        row
    });
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in std::iter::once(headings).chain(rows) {
        writer.write_record(row).expect("the rows are of one length, and memory takes any");
    }
    String::from_utf8_lossy(&writer.into_inner().expect("memory takes any text")).into_owned()
}

/// Puts an apostrophe before what a spreadsheet would take for a formula. Some of them also start a cell at a semicolon.
fn as_text(text: &str) -> String {
    let guarded = |part: &str| {
        let is_formula = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"').starts_with(FORMULA_SIGNS);
        format!("{}{part}", if is_formula { "'" } else { "" })
    };
    visible(text).split(';').map(guarded).collect::<Vec<_>>().join(";")
}

const FORMULA_SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
