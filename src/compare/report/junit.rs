//! Results as JUnit XML, which CI services read.

use std::time::Duration;

use maud::{PreEscaped, html};

use super::visible;

/// The test of one scene.
pub(crate) struct Case<'a> {
    pub name: &'a str,
    pub file: Option<String>,
    pub ending: Ending,
    /// Why it did not pass.
    pub messages: &'a [String],
    pub remark: Option<String>,
    pub warnings: &'a [String],
    pub time: Duration,
}

/// JUnit's verdicts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ending {
    Pass,
    Failure,
    Error,
    Skipped,
}

/// One suite. Every element is closed, so the template's output is XML.
pub(crate) fn xml(suite: &str, adapter: &str, cases: &[Case]) -> String {
    let count = |ending| cases.iter().filter(|case| case.ending == ending).count();
    let (tests, [failures, errors, skipped]) =
        (cases.len(), [Ending::Failure, Ending::Error, Ending::Skipped].map(count));
    let seconds = |time: Duration| format!("{:.3}", time.as_secs_f64());
    let time = seconds(cases.iter().map(|case| case.time).sum());
    let lines = |lines: &[String]| lines.iter().map(|line| visible(line)).collect::<Vec<_>>().join("\n");
    let markup = html! {
        (PreEscaped("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"))
        testsuites tests=(tests) failures=(failures) errors=(errors) time=(time) {
            testsuite name=(visible(suite)) tests=(tests) failures=(failures) errors=(errors) skipped=(skipped) time=(time) {
                properties { property name="adapter" value=(visible(adapter)) {} }
                "\n"
                @for case in cases {
                    @let first = visible(case.messages.first().map_or("", String::as_str));
                    @let file = case.file.as_deref().map(visible);
                    testcase classname="baryscope" name=(visible(case.name)) file=[file] time=(seconds(case.time)) {
                        @match case.ending {
                            Ending::Failure => { failure message=(first) { (lines(case.messages)) } }
                            Ending::Error => { error message=(first) { (lines(case.messages)) } }
                            Ending::Skipped => { skipped message=(first) {} }
                            Ending::Pass => {}
                        }
                        @if let Some(remark) = &case.remark { system-out { (visible(remark)) } }
                        @if !case.warnings.is_empty() { system-err { (lines(case.warnings)) } }
                    }
                    "\n"
                }
            }
        }
        "\n"
    };
    markup.into_string()
}
