//! Telling a trajectory's format by its header and its numbers, and asking where they do not tell.

use super::Reading;
use super::clock::Clock;
use super::names::{Name, Role};
use crate::cli::table::Table;
use crate::rotation::Form;

/// After the pose, EuRoC's ground truth has a velocity and two biases.
const EUROC_WIDTH: usize = 17;
const KITTI_WIDTH: usize = 12;
const NAME_THEM: &str = "name the columns with --columns, as in t,x,y,z,qw,qx,qy,qz, with _ for one to pass over";

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum Format {
    /// t x y z qx qy qz qw, in seconds
    Tum,
    /// t x y z qw qx qy qz, in nanoseconds
    Euroc,
    /// A 3×4 matrix by rows, and no time
    Kitti,
    /// Columns as the header, --columns or --order names them
    Csv,
}

/// The parts of a pose, before their units are known.
pub(super) struct Found {
    pub time: Option<usize>,
    pub form: Form,
    pub rotation: Vec<usize>,
    pub carried: Vec<usize>,
}

/// Goes by the names if they tell of a rotation, else by `--order`, else by a format's shape.
pub(super) fn identify(table: &Table, names: &[Name], reading: &Reading) -> Result<(Format, Found), String> {
    let (width, separator) = (table.width(), table.separator());
    let is_blank = matches!(separator, ' ' | '\t');
    let is_free = reading.format.is_none() && reading.columns.is_empty();
    if let Some(found) = Found::named(names, reading.order)? {
        let is = |format| Found::standard(format, width).ok().filter(|standard| is_free && found.same_pose(standard));
        let tum = is(Format::Tum).filter(|_| is_blank && width == 8);
        let euroc =
            is(Format::Euroc).filter(|_| table.name(4).is_some_and(|name| name.to_lowercase().contains("q_rs")));
        return Ok(tum
            .map(|it| (Format::Tum, it))
            .or(euroc.map(|it| (Format::Euroc, it)))
            .unwrap_or((Format::Csv, found)));
    } else if !reading.columns.is_empty() {
        return Err("--columns names no rotation; use qw,qx,qy,qz or roll,pitch,yaw or m11 to m33".into());
    } else if let Some(form) = reading.order {
        return Ok((Format::Csv, Found::in_order(form, width)?));
    }
    // A comment that is not a header can still give the lie to a convention.
    let mentioned = |axis| {
        let mut words = table.preamble().split([' ', '\t', '\n', ',', ';']);
        words.position(|word| Name::new(word).role == Role::Quaternion(axis))
    };
    let says_w_first = mentioned(3).zip(mentioned(0)).is_some_and(|(w, x)| w < x);
    let counts_nanoseconds = table.first_cell(0).parse::<u64>().is_ok_and(|count| count >= 10_u64.pow(17));
    let format = match width {
        8 if is_free && is_blank && !says_w_first => Format::Tum,
        KITTI_WIDTH if is_free && Clock::named(names).is_none() => Format::Kitti,
        EUROC_WIDTH if is_free && counts_nanoseconds => Format::Euroc,
        4 | 5 | 7 | 8 => {
            return Err(format!(
                "nothing names the order of the quaternion's four numbers; give --order wxyz or --order xyzw, or {NAME_THEM}"
            ));
        }
        _ => {
            return Err(format!(
                "no rotation is named among the {width} columns; give --format or --order, or {NAME_THEM}"
            ));
        }
    };
    Ok((format, Found::standard(format, width)?))
}

impl Found {
    pub(super) fn standard(format: Format, width: usize) -> Result<Self, String> {
        let timed = |form, more| Self {
            time: Some(0),
            form,
            rotation: (4..8).collect(),
            carried: (1..4).chain(more).collect(),
        };
        match (format, width) {
            (Format::Tum, 8..) => Ok(timed(Form::Xyzw, 0..0)),
            (Format::Euroc, EUROC_WIDTH) => Ok(timed(Form::Wxyz, 8..width)),
            (Format::Euroc, 8..) => Ok(timed(Form::Wxyz, 0..0)),
            (Format::Kitti, KITTI_WIDTH) => {
                let (carried, rotation) = (0..width).partition(|column| column % 4 == 3);
                Ok(Self { time: None, form: Form::Matrix, rotation, carried })
            }
            _ => Err(format!("there are {width} columns, but TUM has 8, EuRoC 8 or more, and KITTI {KITTI_WIDTH}")),
        }
    }

    /// Unnamed columns: perhaps a time, perhaps a position, then the rotation.
    fn in_order(form: Form, width: usize) -> Result<Self, String> {
        let count = form.labels().len();
        let Some(start @ (0 | 1 | 3 | 4)) = width.checked_sub(count) else {
            let shape = format!("a row is a time or none, a position or none, then {count} numbers");
            return Err(format!("with --order {form}, {shape}, but there are {width} columns; {NAME_THEM}"));
        };
        let time = (start % 3 == 1).then_some(0);
        Ok(Self { time, form, rotation: (start..width).collect(), carried: (start % 3..start).collect() })
    }

    /// `None` if no name tells of a rotation. `order` overrules the names of as many columns as it needs.
    fn named(names: &[Name], order: Option<Form>) -> Result<Option<Self>, String> {
        let all = |role: Role| (0..names.len()).filter(move |&column| names[column].role == role);
        let group = |role: fn(usize) -> Role, count: usize| {
            let columns: Vec<Vec<_>> = (0..count).map(|index| all(role(index)).collect()).collect();
            match columns.iter().find(|alike| alike.len() > 1) {
                _ if columns.iter().any(Vec::is_empty) => Ok(None),
                Some(alike) => {
                    Err(format!("columns {} and {} name the same thing; {NAME_THEM}", alike[0] + 1, alike[1] + 1))
                }
                None => Ok(Some(columns.concat())),
            }
        };
        let kinds = [
            (Form::Xyzw, Role::Quaternion as fn(usize) -> Role),
            (Form::Xyzw, Role::Axis),
            (Form::Matrix, Role::Entry),
            (Form::RollPitchYaw, Role::Angle),
        ];
        let complete =
            |(form, role): (Form, _)| Some(group(role, form.labels().len()).transpose()?.map(|it| (form, it)));
        let numbered: Vec<_> = all(Role::Numbered).collect();
        let (mut form, mut rotation) = match (kinds.into_iter().find_map(complete).transpose()?, order) {
            (Some(found), _) => found,
            (None, Some(form)) if numbered.len() == 4 => (form, numbered),
            (None, None) if numbered.len() == 4 => {
                return Err("numbered columns do not say where w is; give --order wxyz or --order xyzw".into());
            }
            (None, None) if names.iter().any(|name| matches!(name.role, Role::Quaternion(_))) => {
                return Err(format!("the header names only a part of a quaternion; give --order, or {NAME_THEM}"));
            }
            (None, _) => return Ok(None),
        };
        if let Some(order) = order {
            if order.labels().len() != rotation.len() {
                return Err(format!(
                    "--order {order} does not fit the {} columns named as the rotation",
                    rotation.len()
                ));
            }
            rotation.sort_unstable();
            form = order;
        } else if form == Form::Xyzw && rotation[3] < rotation[0] {
            rotation.rotate_right(1);
            form = Form::Wxyz;
        }
        let carried = match group(Role::Position, 3)? {
            Some(columns) => columns,
            None => group(Role::Axis, 3)?.filter(|columns| !rotation.contains(&columns[0])).unwrap_or_default(),
        };
        Ok(Some(Self { time: Clock::named(names), form, rotation, carried }))
    }

    fn same_pose(&self, other: &Self) -> bool {
        (self.time, self.form, &self.rotation, self.carried.get(..3))
            == (other.time, other.form, &other.rotation, other.carried.get(..3))
    }
}
