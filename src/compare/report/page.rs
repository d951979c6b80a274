//! The report's markup. Only the style and the script, which are constants, go in unescaped.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::pictures::{Pictures, code};
use super::{Entry, visible};
use crate::choice::Choice;
use crate::compare::Cause;

/// Nothing is fetched from anywhere.
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// What stands above the comparisons.
pub(crate) struct Preface {
    /// Labels and their texts.
    pub rows: Vec<(&'static str, String)>,
    /// A heading, and the text of a file.
    pub file: (&'static str, String),
}

/// `entries` has the failures first.
pub(super) fn page(title: &str, preface: Option<&Preface>, entries: &[&Entry]) -> Markup {
    let failed = entries.iter().filter(|entry| entry.failed).count();
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                title { (visible(title)) }
                style { (PreEscaped(include_str!("report.css"))) }
            }
            body {
                header {
                    p.brand { "Baryscope " (env!("CARGO_PKG_VERSION")) }
                    h1 { (visible(title)) }
                    p {
                        @if failed > 0 { span.badge.failed { (failed) " failed" } " " }
                        @if failed < entries.len() { span.badge { (entries.len() - failed) " passed" } }
                        @if entries.is_empty() { "Nothing was compared." }
                    }
                }
                main {
                    @if let Some(Preface { rows, file }) = preface {
                        table.preface { @for (label, text) in rows { tr { th { (label) } td { (visible(text)) } } } }
                        details.entry { summary { h2 { (file.0) } } pre { @for line in file.1.lines() { (visible(line)) "\n" } } }
                    }
                    @for (index, entry) in entries.iter().enumerate() { (section(entry, entry.failed || index == 0)) }
                }
                (legend())
                script { (PreEscaped(include_str!("report.js"))) }
            }
        }
    }
}

fn section(entry: &Entry, open: bool) -> Markup {
    html! {
        details.entry open[open] {
            summary {
                span.badge.failed[entry.failed] { @if entry.failed { "failed" } @else { "passed" } }
                h2 { (visible(&entry.name)) }
                @if let Some(pictures) = &entry.pictures {
                    span.quiet { (pictures.differing) " differing, " (pictures.unexplained) " unexplained" }
                }
            }
            @if !entry.notes.is_empty() {
                ul.notes { @for note in &entry.notes { li { (visible(note)) } } }
            }
            @if let Some(pictures) = &entry.pictures { (comparison(pictures)) (figures(pictures)) }
        }
    }
}

fn comparison(pictures: &Pictures) -> Markup {
    let [width, height] = pictures.size;
    let labels = pictures.sides.each_ref().map(|side| visible(&side.label));
    html! {
        .comparison data-width=(width) data-height=(height) {
            .controls {
                label { "Wipe" input.wipe type="range" min="0" max="100" step="any" value="50"; }
                label { "Zoom" input.zoom type="range" min="-6" max="6" step="any" value="0"; }
                output.scale {}
                button.fit type="button" { "Fit" }
                @if let Some([x, y]) = pictures.worst_pixel {
                    button.worst type="button" data-x=(x) data-y=(y) { "Worst pixel (" (x) ", " (y) ")" }
                }
                span.quiet { "Drag to pan. Double-click, or Ctrl and the wheel, to zoom." }
            }
            .stages {
                figure {
                    figcaption { span { (labels[0]) } span { (labels[1]) } }
                    .stage {
                        @for (side, label) in pictures.sides.iter().zip(&labels) {
                            .layer.side { img src=(side.url) alt=(label) draggable="false"; }
                        }
                        .marker hidden {}
                        .divider {}
                    }
                }
                figure {
                    figcaption { span { "Causes" } }
                    .stage {
                        .layer { img src=(pictures.causes_url) alt="Differing pixels by cause" draggable="false"; }
                        .marker hidden {}
                    }
                }
            }
            dl.readout {
                div { dt { "Pixel" } dd.place { "–" } }
                @for label in &labels { div { dt { (label) } dd.value { "–" } } }
                div { dt { "Cause" } dd.cause { "–" } }
                div { dt { "Allowed" } dd.allowed { "–" } }
            }
            img.facts hidden alt="" src=(pictures.facts_url);
            @for url in &pictures.range_urls { img.range hidden alt="" src=(url); }
            @for (index, side) in pictures.sides.iter().enumerate() {
                @if let Some(url) = &side.opaque_url { img hidden alt="" data-opaque=(index) src=(url); }
            }
        }
    }
}

fn figures(pictures: &Pictures) -> Markup {
    let [width, height] = pictures.size;
    html! {
        ul.counts { @for &(cause, count) in &pictures.counts { li { (named(cause)) " " b { (count) } } } }
        p.quiet {
            "Standard " code { (pictures.standard) } ": judged against " (pictures.standard.meaning()) ". "
            (width) " × " (height) " pixels. Coverage differs at " (pictures.coverage_differing) " of them, and "
            (format!("{:.2}%", 100.0 * pictures.wide_fraction)) " have an allowed range wider than 8/255."
        }
    }
}

fn legend() -> Markup {
    html! {
        footer {
            h2 { "Causes" }
            dl.legend {
                @for &cause in Cause::ALL {
                    div { dt data-code=(code(cause)) { (named(cause)) } dd { (cause.meaning()) } }
                }
            }
        }
    }
}

fn named(cause: Cause) -> Markup {
    let [r, g, b, _] = cause.color();
    html! { i.swatch style=(format!("background: rgb({r} {g} {b})")) {} (cause.name()) }
}
