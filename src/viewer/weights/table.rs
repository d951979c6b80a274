//! Figures as tables of x, y and value.
//!
//! Saving writes a table's own text with only the edited rows changed, so that nothing else in it is lost.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use glam::dvec2;

use super::figure::{CORNER_W, Figure, Kind, MOST_SAMPLES, Site};
use crate::cli::field::samples::{MEANINGS, Repeats, SampleFile};
use crate::cli::table::rewrite::Cells;
use crate::cli::table::{Row, Table, TableWriter};
use crate::formats::write_atomically;
use crate::viewer::suited::COORDINATE_NAMES;
use crate::viewer::tab_files::Writer;
use crate::{Error, Result};

/// The columns that mark a table as a triangle's or a quad's.
const CORNER_HEADER: [&str; 5] = ["corner", "x", "y", "value", "w"];

/// The table that some samples were read from.
pub(super) struct Source {
    table: Table,
    columns: [usize; 3],
    /// What x, y and the value are called.
    pub names: [String; 3],
    /// The samples that were put on show, and how many the table has.
    shown: Vec<Site>,
    pub count: usize,
    /// The line of each row that repeats a place, after the line that it repeats.
    repeats: Vec<[usize; 2]>,
}

pub(super) struct Content {
    pub figure: Figure,
    pub source: Option<Arc<Source>>,
    pub warnings: Vec<String>,
}

pub(super) fn read(path: &Path) -> Result<Content> {
    let table = Table::open(path, &MEANINGS)?;
    if let Some(figure) = corners(&table) {
        return Ok(Content { figure, source: None, warnings: Vec::new() });
    }
    let numeric = table.numeric_columns();
    let named = COORDINATE_NAMES.iter().find_map(|[x, y]| Some([table.named(x)?, table.named(y)?]));
    let mut columns = named.map_or(Vec::new(), Vec::from);
    columns.extend(numeric.iter().filter(|column| !named.is_some_and(|named| named.contains(column))));
    // Of several values, one that follows the coordinates is less likely to be a row's number.
    if let Some([x, y]) = named {
        columns[2..].sort_by_key(|&column| column < x.max(y));
    }
    let Some(&columns) = columns.first_chunk() else {
        return Err(Error::in_file(path, "samples need three columns of numbers: x, y and a value"));
    };
    let SampleFile { names, samples, values, rows, repeats, .. } = SampleFile::of(&table, columns, Repeats::Mean)?;
    let (lines, count) = (table.rows([])?, values.len());
    let site = |index: usize| Site {
        point: samples.points()[index],
        value: values[index],
        w: 1.0,
        line: Some(lines[rows[index]].line),
    };
    let kept = count.min(MOST_SAMPLES);
    let shown: Vec<_> = (0..kept).map(|place| site((place as u64 * count as u64 / kept as u64) as usize)).collect();

    let mut warnings = Vec::new();
    let mut warn = |text: String| warnings.push(format!("{}: {text}", path.display()));
    if numeric.len() > 3 {
        let [x, y, value] = columns.map(|column| table.describe(column));
        warn(format!("{value} is shown, over {x} and {y}"));
    }
    if kept < count {
        warn(format!("{kept} of the {count} samples are shown, taken evenly from the rows; Save keeps them all"));
    }
    if let Some([first, line]) = repeats.first() {
        warn(format!("rows at one place are shown as their mean, as are lines {first} and {line}"));
    }
    let figure = Figure::of_samples(shown.clone());
    Ok(Content { figure, source: Some(Arc::new(Source { table, columns, names, shown, count, repeats })), warnings })
}

/// The triangle or quad of a table that the tab wrote, and that holds nothing else.
fn corners(table: &Table) -> Option<Figure> {
    let rows = (table.preamble().trim() == CORNER_HEADER.join(",")).then(|| table.rows([1, 2, 3, 4]).ok())??;
    let kind = *[Kind::Triangle, Kind::Quad].get(rows.len().checked_sub(3)?)?;
    let site = |&Row { numbers: [x, y, value, w], .. }: &Row<4>| Site { point: dvec2(x, y), value, w, line: None };
    let figure = Figure { sites: rows.iter().map(site).collect(), ..Figure::new(kind) };
    let fits = |site: &Site| figure.within(site.point) == site.point && CORNER_W.contains(&site.w);
    (table.line_count() == rows.len() + 1 && figure.sites.iter().all(fits)).then_some(figure)
}

pub(super) fn writer(figure: Figure, source: Option<Arc<Source>>) -> Writer {
    Box::new(move |path| write_atomically(path, source.map_or_else(|| Ok(plain(&figure)), |it| it.with(&figure))?))
}

fn plain(figure: &Figure) -> String {
    let has_corners = figure.kind != Kind::Samples;
    let mut table = TableWriter::new(if has_corners { &CORNER_HEADER } else { &MEANINGS });
    for (index, site) in figure.sites.iter().enumerate() {
        if has_corners {
            table.cell(figure.name(index));
        }
        table.row([site.point.x, site.point.y, site.value].into_iter().chain(has_corners.then_some(site.w)).map(Some));
    }
    table.finish()
}

impl Source {
    pub fn is_thinned(&self) -> bool {
        self.shown.len() < self.count
    }

    /// The table's text, with its samples as they are in `figure`.
    fn with(&self, figure: &Figure) -> Result<String> {
        let cells = |site: &Site| self.columns.into_iter().zip([site.point.x, site.point.y, site.value]);
        let now: HashMap<_, _> = figure.sites.iter().map(|site| (site.line, site)).collect();
        let mut changed = BTreeMap::new();
        for old in self.shown.iter().filter(|&old| now.get(&old.line) != Some(&old)) {
            let differing = |new: &&Site| cells(new).zip(cells(old)).filter(|(a, b)| a != b).map(|(a, _)| a).collect();
            changed.extend(old.line.map(|line| (line, now.get(&old.line).map(differing))));
        }
        for [first, line] in &self.repeats {
            let same: Option<Option<Cells>> = changed.get(first).cloned();
            changed.extend(same.map(|change| (*line, change)));
        }
        let added = figure.sites.iter().filter(|site| site.line.is_none()).map(|site| cells(site).collect());
        self.table.rewritten(&changed, &added.collect::<Vec<_>>())
    }
}
