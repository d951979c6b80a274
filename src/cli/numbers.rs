//! Numbers as they are typed on the command line, and as they are shown.

use std::ffi::OsString;
use std::str::FromStr;

use crate::Error;
use crate::formats::text;

/// The commands that take lists of numbers as arguments.
const COMMANDS: [&str; 2] = ["weights", "rotation"];

/// Puts a space before each of their arguments that starts with a negative number.
///
/// The parser knows `-1` for a number, but would take `-1,2` for a flag.
pub(super) fn shield_negative_numbers(mut arguments: Vec<OsString>) -> Vec<OsString> {
    // `resample` takes only single numbers, and those as the values of flags.
    let takes_lists = arguments.get(1).is_some_and(|command| COMMANDS.iter().any(|known| command == known));
    if takes_lists && arguments.get(2).is_some_and(|next| next != "resample") {
        for argument in &mut arguments {
            if let [b'-', b'0'..=b'9' | b'.', ..] = argument.as_encoded_bytes() {
                *argument = format!(" {}", argument.display()).into();
            }
        }
    }
    arguments
}

/// Finite numbers with commas or spaces between them. Brackets round them, as programs print them, are left out.
#[derive(Clone)]
pub(super) struct Numbers(pub Vec<f64>);

impl FromStr for Numbers {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let plain = text.replace(['[', ']', '(', ')', ';'], " ").replace('−', "-");
        let words: Vec<_> = plain.split_whitespace().collect();
        let joined = words.iter().find(|word| word.trim_matches(',').contains(','));
        if let Some(word) = joined.filter(|_| words.len() > 1 && !text.contains(['[', '(', ';', '.'])) {
            return Err(format!(
                "the comma in {word:?} could mark decimals or part two numbers; write a decimal point"
            ));
        }
        let number = |part: &str| {
            let finite = part.parse().ok().filter(|number: &f64| number.is_finite());
            finite.ok_or_else(|| format!("{part:?} is not a finite number; join numbers by commas alone, as in 1.5,-2"))
        };
        let words = words.iter().map(|word| word.strip_suffix(',').unwrap_or(word)).filter(|word| !word.is_empty());
        let numbers = words.flat_map(|word| word.split(',')).map(number).collect::<Result<Vec<_>, _>>()?;
        if numbers.is_empty() { Err("give at least one number".into()) } else { Ok(Self(numbers)) }
    }
}

pub(super) fn parse_positive(word: &str) -> crate::Result<f64> {
    Some(text::number(word)?).filter(|&number| number > 0.0).ok_or_else(|| Error::Invalid("it must be above 0".into()))
}

/// A number to so many significant digits.
pub(crate) fn rounded(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}

/// The least and the greatest.
pub(crate) fn extremes(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)])
}
