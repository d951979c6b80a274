//! TOML text as a person would lay it out.

use std::fmt::Debug;

use glam::Vec4;

/// The longest line of a list.
const WIDTH: usize = 100;

/// The lines of one table.
#[derive(Default, PartialEq)]
pub(crate) struct Lines(pub String);

impl Lines {
    pub fn put(&mut self, key: &str, value: impl AsRef<str>) {
        self.0.extend([key, " = ", value.as_ref(), "\n"]);
    }

    /// Writes a key only if leaving it out would mean something else.
    pub fn put_changed<T: PartialEq>(&mut self, key: &str, value: T, unwritten: T, show: impl FnOnce(T) -> String) {
        if value != unwritten {
            self.put(key, show(value));
        }
    }

    /// Writes a list on one line if it fits, and otherwise on as many as it fills.
    pub fn put_list(&mut self, key: &str, items: impl Iterator<Item = String>) {
        let mut rows: Vec<String> = Vec::new();
        for item in items {
            match rows.last_mut() {
                Some(row) if row.len() + item.len() + "    , ,".len() <= WIDTH => row.extend([", ", &item]),
                _ => rows.push(item),
            }
        }
        match rows.as_slice() {
            [] => self.put(key, "[]"),
            [row] if key.len() + row.len() + " = []".len() <= WIDTH => self.put(key, format!("[{row}]")),
            _ => self.put(key, format!("[\n    {},\n]", rows.join(",\n    "))),
        }
    }
}

/// The shortest text that reads back as the same number.
pub(crate) fn number(value: impl Debug) -> String {
    let text = format!("{value:?}");
    match text.strip_suffix(".0") {
        Some("-0") => "0".to_owned(),
        Some(whole) => whole.to_owned(),
        None => text,
    }
}

pub(crate) fn numbers<T: Debug>(values: impl IntoIterator<Item = T>) -> String {
    format!("[{}]", values.into_iter().map(number).collect::<Vec<_>>().join(", "))
}

pub(crate) fn vector(value: glam::DVec3) -> String {
    numbers(value.to_array())
}

/// A colour or a position, without its fourth number if that is 1.
pub(crate) fn three_or_four(value: Vec4) -> String {
    numbers(&value.to_array()[..if value.w == 1.0 { 3 } else { 4 }])
}

pub(crate) fn quoted(value: impl ToString) -> String {
    toml::Value::String(value.to_string()).to_string()
}

/// Four rows of four, a line each.
pub(crate) fn matrix(value: glam::DMat4) -> String {
    format!("[\n    {},\n]", value.transpose().to_cols_array_2d().map(numbers).join(",\n    "))
}
