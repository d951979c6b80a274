//! Users' text, made fit to show.

/// Spells out, as `\n` or `\u{1b}`, the characters that XML forbids, that a terminal would obey,
/// or that would reorder the text round them. Escaping markup is left to the templates.
pub(crate) fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}') {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}
