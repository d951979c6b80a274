//! Tables of scattered samples, of points, and of triangles between samples.

use std::collections::HashMap;
use std::path::Path;

use glam::{DVec2, dvec2};

use crate::cli::table::{Row, Table};
use crate::weights::{Samples, Triangulation};
use crate::{Error, Result};

pub(crate) const MEANINGS: [&str; 3] = ["x", "y", "value"];

/// What to do with different values at one position. Equal ones always count as one.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Repeats {
    /// Stop, and name the lines
    Refuse,
    /// Take their mean
    Mean,
}

/// A value at each of some distinct positions.
pub(crate) struct SampleFile {
    /// What x, y and the value are called.
    pub names: [String; 3],
    pub samples: Samples,
    pub values: Vec<f64>,
    /// For each sample, the first row that gives it, from 0.
    pub rows: Vec<usize>,
    /// The line of each repeat, after the line that it repeats.
    pub repeats: Vec<[usize; 2]>,
    sample_of_row: Vec<usize>,
}

impl SampleFile {
    /// Reads a table of three columns, or the three `columns` of a wider one.
    pub(crate) fn read(path: &Path, columns: Option<&[String; 3]>, policy: Repeats) -> Result<Self> {
        let table = Table::open(path, &MEANINGS)?;
        let columns = match columns {
            Some([x, y, value]) => [table.column(x)?, table.column(y)?, table.column(value)?],
            None if table.width() == 3 => [0, 1, 2],
            None => table.numeric_columns().try_into().map_err(|_| {
                let message = format!("the table has {} columns; choose three with --columns X,Y,VALUE", table.width());
                Error::in_file(path, message)
            })?,
        };
        Self::of(&table, columns, policy)
    }

    /// Reads x, y and the value from three columns.
    pub(crate) fn of(table: &Table, columns: [usize; 3], policy: Repeats) -> Result<Self> {
        let (path, read) = (table.path(), table.rows(columns)?);
        let (mut points, mut values, mut counts, mut rows) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let (mut sample_at, mut sample_of_row, mut repeats) = (HashMap::new(), Vec::new(), Vec::new());
        for (row, &Row { line, numbers: [x, y, value] }) in read.iter().enumerate() {
            let point = position(path, line, x, y)?;
            if value.abs() > Samples::LARGEST_COORDINATE {
                return Err(too_large(path, line, value));
            }
            // Adding zero turns −0 into 0.
            let sample = *sample_at.entry((point + 0.0).to_array().map(f64::to_bits)).or_insert(points.len());
            sample_of_row.push(sample);
            if sample == points.len() {
                points.push(point);
                values.push(value);
                counts.push(1.0);
                rows.push(row);
                continue;
            }
            let Row { line: earlier, numbers: [.., known] } = read[rows[sample]];
            if value != known && policy == Repeats::Refuse {
                let fault =
                    format!("the sample at ({x}, {y}) is repeated: it is {value} here, but {known} on line {earlier}");
                return Err(Error::at_line(path, line, format!("{fault}; remove one, or pass --repeats mean")));
            }
            counts[sample] += 1.0;
            values[sample] += (value - values[sample]) / counts[sample];
            repeats.push([earlier, line]);
        }
        let names = [0, 1, 2].map(|index| table.name(columns[index]).unwrap_or(MEANINGS[index]).to_owned());
        let samples = Samples::new(points).map_err(|error| Error::in_file(path, error))?;
        Ok(Self { names, samples, values, rows, repeats, sample_of_row })
    }

    /// Points and their lines: from the columns named like the samples' coordinates or, failing that, the first two.
    pub(crate) fn read_points(&self, path: &Path) -> Result<(Vec<DVec2>, Vec<usize>)> {
        let table = Table::open(path, &["x", "y"])?;
        let named = table.named(&self.names[0]).zip(table.named(&self.names[1])).filter(|(x, y)| x != y);
        let rows = table.rows(named.map_or([0, 1], Into::into))?;
        rows.into_iter().map(|Row { line, numbers: [x, y] }| Ok((position(path, line, x, y)?, line))).collect()
    }

    /// Triangles whose corners are rows of the samples' table, counted from 0.
    pub(crate) fn read_triangles(&self, path: &Path) -> Result<Triangulation> {
        let table = Table::open(path, &["first corner", "second corner", "third corner"])?;
        if table.width() > 3 {
            return Err(Error::in_file(
                path,
                format!("a triangle has 3 corners, but the table has {} columns", table.width()),
            ));
        }
        let triangle = |Row { line, numbers }: Row<3>| {
            let [a, b, c] = numbers.map(|row| {
                let sample = self.sample_of_row.get(row as usize).filter(|_| row >= 0.0 && row.fract() == 0.0);
                sample.copied().ok_or_else(|| {
                    let count = self.sample_of_row.len();
                    Error::at_line(
                        path,
                        line,
                        format!("there is no sample {row}: there are {count}, and they count from 0"),
                    )
                })
            });
            Ok([a?, b?, c?])
        };
        let triangles = table.rows([0, 1, 2])?.into_iter().map(triangle).collect::<Result<_>>()?;
        Triangulation::new(&self.samples, triangles).map_err(|error| Error::in_file(path, error))
    }
}

fn position(path: &Path, line: usize, x: f64, y: f64) -> Result<DVec2> {
    let excess = [x, y].into_iter().find(|number| number.abs() > Samples::LARGEST_COORDINATE);
    excess.map_or(Ok(dvec2(x, y)), |number| Err(too_large(path, line, number)))
}

fn too_large(path: &Path, line: usize, number: f64) -> Error {
    Error::at_line(path, line, format!("{number:e} is beyond the limit of ±{:e}", Samples::LARGEST_COORDINATE))
}
