//! The grid of points at which a field is evaluated.

use glam::{DVec2, dvec2};

use crate::cli::limits;
use crate::formats::text;
use crate::weights::Samples;
use crate::{Error, Result};

pub(super) fn parse_nodes(text: &str) -> Result<[usize; 2]> {
    let (columns, rows) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    match (columns.trim().parse::<usize>(), rows.trim().parse()) {
        (Ok(columns @ 2..), Ok(rows @ 2..)) if columns.saturating_mul(rows) <= limits::TABLE_ROWS => {
            Ok([columns, rows])
        }
        (Ok(2..), Ok(2..)) => Err(Error::Invalid(format!("the limit is {} points in all", limits::TABLE_ROWS))),
        _ => Err(Error::Invalid("give columns and rows, at least 2 of each, such as 200x100".into())),
    }
}

pub(super) fn parse_bounds(text: &str) -> Result<[DVec2; 2]> {
    let numbers = text.split(',').map(|word| text::number(word.trim())).collect::<Result<Vec<_>>>()?;
    let limit = Samples::LARGEST_COORDINATE;
    match numbers[..] {
        _ if numbers.iter().any(|number| number.abs() > limit) => {
            Err(Error::Invalid(format!("the limit is ±{limit:e}")))
        }
        [left, bottom, right, top] if left < right && bottom < top => Ok([dvec2(left, bottom), dvec2(right, top)]),
        _ => Err(Error::Invalid("give the least x and y, then the greatest, such as 0,0,10,5".into())),
    }
}

/// The samples' bounds, widened along an axis on which they all agree.
pub(super) fn around(samples: &Samples) -> [DVec2; 2] {
    let [low, high] = samples.bounds();
    let longest = (high - low).max_element();
    let width = if longest > 0.0 { longest } else { low.abs().max_element().max(1.0) };
    let margin = DVec2::select(low.cmpeq(high), DVec2::splat(width / 2.0), DVec2::ZERO);
    [low - margin, high + margin]
}

/// The nodes, row by row from the lowest corner. The last column and row lie exactly on the bounds.
pub(super) fn points([low, high]: [DVec2; 2], [columns, rows]: [usize; 2]) -> Vec<DVec2> {
    let last = dvec2(columns as f64, rows as f64) - 1.0;
    let nodes = (0..columns * rows).map(|node| dvec2((node % columns) as f64, (node / columns) as f64));
    nodes.map(|node| DVec2::select(node.cmpeq(last), high, low + (high - low) * node / last)).collect()
}
