//! The round numbers along an axis.

/// Those from `low` to `high`, which cut it into at most `parts`.
pub(super) fn between(low: f64, high: f64, parts: u32) -> impl Iterator<Item = f64> {
    let least = (high - low) / f64::from(parts);
    let decade = libm::exp10(libm::log10(least).floor());
    let step = decade * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade >= least).unwrap_or(10.0);
    (0..=parts).map(move |index| ((low / step).ceil() + f64::from(index)) * step).filter(move |&value| value <= high)
}

/// A round number, without what rounding added to it.
pub(super) fn text(value: f64) -> String {
    let round = crate::cli::numbers::rounded(value, 13) + 0.0;
    let (plain, short) = (round.to_string(), format!("{round:e}"));
    if plain.len() > 6 && short.len() < plain.len() { short } else { plain }
}
