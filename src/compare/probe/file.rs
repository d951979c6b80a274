//! The profile file: TOML, as `docs/profiles.md` describes it.

use std::path::Path;

use serde_json::{Value as Json, json};

use super::bounds_table;
use super::findings::{Deviation, Probe};
use crate::Result;
use crate::formats::toml_text::layout::{Lines, number, quoted};
use crate::formats::toml_text::value::{Document, Format, Value};
use crate::formats::{read_text, write_atomically};
use crate::render::Profile;
use crate::scene::limits;

const FORMAT: Format = Format { name: "profile", version: 1, home };

/// The keys at the top that are not fields of a [`Profile`].
const OTHER_KEYS: [&str; 7] = ["version", "adapter", "driver", "misfits", "lacks", "bounds", "deviation"];

/// Stands for a number of bits that has no limit.
const UNLIMITED: &str = "unlimited";

/// Reads a device's profile, with all else that was found. Keys that are left out take their defaults.
pub fn read_probe(path: impl AsRef<Path>) -> Result<Probe> {
    let path = path.as_ref();
    parse(path, &read_text(path, limits::PROFILE_BYTES)?)
}

/// Writes a device's profile, with all else that was found, whole or not at all.
pub fn write_probe(probe: &Probe, path: impl AsRef<Path>) -> Result<()> {
    probe.profile.check()?;
    write_atomically(path, to_text(probe))
}

/// Declares each field of a profile, whose name is its key, with how it is written and how it is read.
macro_rules! fields {
    ($($key:ident: $write:ident, $read:expr;)*) => {
        /// Each field of a profile with its key. Null stands for no limit.
        pub(crate) fn fields(profile: &Profile) -> Vec<(&'static str, Json)> {
            // Naming every field makes a new one a compile error here, not a silent loss.
            let Profile { $($key,)* bounds: _ } = profile;
            vec![$((stringify!($key), $write($key))),*]
        }

        fn read_fields(root: Value, profile: &mut Profile) -> Result<()> {
            $(if let Some(value) = root.get(stringify!($key)) {
                profile.$key = $read(value)?;
                value.blame(profile.check())?;
            })*
            Ok(())
        }
    };
}
fields! {
    subpixel_bits: plain, Value::whole;
    snap_rounding: named, Value::choice;
    tie_rule: named, Value::choice;
    attributes: named, Value::choice;
    clipping: named, Value::choice;
    sample_positions: plain, sample_positions;
    sample_depth: named, Value::choice;
    derivatives: named, Value::choice;
    footprint: named, Value::choice;
    logarithm: named, Value::choice;
    mip_weight_bits: plain, bits;
    filter_weight_bits: plain, bits;
    color_rounding: named, Value::choice;
    corner_range_bits: plain, bits;
    max_anisotropy: plain, Value::whole;
    line_rule: named, Value::choice;
    msaa_line_rule: named, Value::choice;
}

fn plain(value: impl serde::Serialize) -> Json {
    json!(value)
}

fn named(choice: impl ToString) -> Json {
    json!(choice.to_string())
}

/// One of the [`fields`] as a file has it.
pub(crate) fn written(value: &Json) -> String {
    if value.is_null() { quoted(UNLIMITED) } else { value.to_string().replace(',', ", ") }
}

pub(crate) fn to_text(probe: &Probe) -> String {
    let mut lines = Lines::default();
    lines.put("version", number(FORMAT.version));
    lines.put("adapter", quoted(&probe.adapter));
    lines.put("driver", quoted(&probe.driver));
    lines.put_list("misfits", probe.misfits.iter().map(quoted));
    if !probe.lacks.is_empty() {
        lines.put_list("lacks", probe.lacks.iter().map(quoted));
    }
    lines.0.push('\n');
    for (key, value) in fields(&probe.profile) {
        lines.put(key, written(&value));
    }
    let bounds = bounds_table::fields(&probe.profile.bounds);
    if !bounds.is_empty() {
        lines.0 += "\n[bounds]\n";
        bounds.iter().for_each(|(key, value)| lines.put(key, written(value)));
    }
    for Deviation { name, description, scene } in &probe.deviations {
        lines.0 += "\n[[deviation]]\n";
        lines.put("name", quoted(name));
        lines.put("description", quoted(description));
        lines.put("scene", quoted(scene));
    }
    lines.0
}

/// All that `text` holds. Errors name `path`.
pub(crate) fn parse(path: &Path, text: &str) -> Result<Probe> {
    let document = Document::parse(FORMAT, path, text)?;
    let root = document.root();
    root.check_keys(&keys())?;

    let mut probe = Probe::default();
    root.set("adapter", &mut probe.adapter, string)?;
    root.set("driver", &mut probe.driver, string)?;
    root.set("misfits", &mut probe.misfits, |list| list.list(string))?;
    root.set("deviation", &mut probe.deviations, |tables| tables.list(deviation))?;
    root.set("lacks", &mut probe.lacks, |list| list.list(string))?;
    read_fields(root, &mut probe.profile)?;
    root.set("bounds", &mut probe.profile.bounds, bounds_table::read)?;
    Ok(probe)
}

fn keys() -> Vec<&'static str> {
    fields(&Profile::default()).into_iter().map(|(key, _)| key).chain(OTHER_KEYS).collect()
}

/// In TOML, a key that is added at the end of a file joins the last table.
fn home(key: &str) -> Option<&'static str> {
    keys().contains(&key).then_some("at the top, above every table")
}

fn sample_positions(value: Value) -> Result<[[u8; 2]; 4]> {
    value.array(|sample| sample.array(|sixteenths| Ok(u8::try_from(sixteenths.whole()?).unwrap_or(u8::MAX))))
}

fn bits(value: Value) -> Result<Option<u32>> {
    if value.string().is_ok_and(|word| word.eq_ignore_ascii_case(UNLIMITED)) {
        return Ok(None);
    }
    value.whole().map(Some).map_err(|_| value.expected(format_args!("a whole number or \"{UNLIMITED}\"")))
}

fn string(value: Value) -> Result<String> {
    Ok(value.string()?.to_owned())
}

fn deviation(table: Value) -> Result<Deviation> {
    table.check_keys(&["name", "description", "scene"])?;
    let mut deviation = Deviation::default();
    table.set("name", &mut deviation.name, string)?;
    table.set("description", &mut deviation.description, string)?;
    table.set("scene", &mut deviation.scene, string)?;
    Ok(deviation)
}
