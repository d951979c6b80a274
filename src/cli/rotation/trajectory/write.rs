//! Writing poses in the layout that a trajectory was read in.

use super::{Format, Layout, Poses, TimeUnit};
use crate::cli::table::TableWriter;

impl Layout {
    /// The poses in this layout's columns, order and units, without the columns that were passed over.
    pub(crate) fn write(&self, poses: &Poses) -> String {
        // Each column, with its place among a pose's rotation numbers, carried numbers and parts of its time.
        let mut columns: Vec<_> = self.columns().into_iter().zip(0..).collect();
        columns.sort_unstable();
        let mut header: Vec<_> = columns.iter().map(|&(column, _)| self.header[column].as_str()).collect();
        if header.iter().all(|name| name.is_empty()) {
            header.clear();
        }
        let mark = match self.format {
            Format::Tum => "# ",
            Format::Euroc => "#",
            Format::Kitti | Format::Csv => "",
        };
        let first = header.first().map(|name| format!("{mark}{name}"));
        header.iter_mut().zip(&first).for_each(|(name, marked)| *name = marked);

        let mut table = TableWriter::separated(self.separator, &header);
        for (time, rotation, carried) in poses.iter() {
            let mut numbers = self.form.numbers(rotation, self.angle_unit.unwrap_or_default());
            numbers.extend(&carried[..self.carried.len()]);
            for &(column, place) in &columns {
                match self.clock.filter(|_| place >= numbers.len()) {
                    // Adding zero turns −0 into 0.
                    None => table.number(numbers[place] + 0.0),
                    Some(clock) if clock.nanoseconds.is_none() => table.cell(time.in_unit(clock.unit)),
                    Some(clock) if clock.column == column => table.cell(time.split()[0]),
                    Some(_) => table.cell(time.split()[1].in_unit(TimeUnit::Ns)),
                }
            }
            table.end_row();
        }
        table.finish()
    }
}
