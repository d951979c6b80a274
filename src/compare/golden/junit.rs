//! The results as JUnit XML, which CI services read.

use maud::{PreEscaped, html};

use super::{GoldenResults, GoldenVerdict};
use crate::compare::report::visible;

/// One suite, with a case for each scene. Every element is closed, so the template's output is XML.
pub(super) fn xml(suite: &str, results: &GoldenResults) -> String {
    let (tests, failures, errors) =
        (results.outcomes.len(), results.count(GoldenVerdict::Failed), results.count(GoldenVerdict::Broken));
    let seconds = |time: std::time::Duration| format!("{:.3}", time.as_secs_f64());
    let time = seconds(results.outcomes.iter().map(|outcome| outcome.time).sum());
    let lines = |lines: &[String]| lines.iter().map(|line| visible(line)).collect::<Vec<_>>().join("\n");
    let markup = html! {
        (PreEscaped("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"))
        testsuites tests=(tests) failures=(failures) errors=(errors) time=(time) {
            testsuite name=(visible(suite)) tests=(tests) failures=(failures) errors=(errors) skipped="0" time=(time) {
                properties { property name="adapter" value=(visible(results.adapter.as_deref().unwrap_or("none"))) {} }
                "\n"
                @for outcome in &results.outcomes {
                    @let first = visible(outcome.messages.first().map_or("", String::as_str));
                    @let file = visible(&outcome.scene.to_string_lossy());
                    testcase classname="baryscope" name=(visible(&outcome.name)) file=(file) time=(seconds(outcome.time)) {
                        @match outcome.verdict {
                            GoldenVerdict::Failed => { failure message=(first) { (lines(&outcome.messages)) } }
                            GoldenVerdict::Broken => { error message=(first) { (lines(&outcome.messages)) } }
                            GoldenVerdict::Passed | GoldenVerdict::Updated => {}
                        }
                        @if let Some(why) = &outcome.not_drawn_on_gpu {
                            system-out { "tested on the CPU alone, since " (visible(why)) }
                        }
                        @if !outcome.warnings.is_empty() { system-err { (lines(&outcome.warnings)) } }
                    }
                    "\n"
                }
            }
        }
        "\n"
    };
    markup.into_string()
}
