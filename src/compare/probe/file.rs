//! The profile file: TOML, as `docs/profiles.md` describes it.

use std::path::Path;

use serde_json::{Value as Json, json};

use super::{Deviation, Probe};
use crate::Result;
use crate::formats::toml_text::layout::{Lines, number, quoted};
use crate::formats::toml_text::value::{Document, Format, Value};
use crate::formats::{read_text, write_atomically};
use crate::render::Profile;
use crate::scene::limits;

const FORMAT: Format = Format { name: "profile", version: 1, home };

/// The keys at the top that are not fields of a [`Profile`].
const OTHER_KEYS: [&str; 5] = ["version", "adapter", "driver", "misfits", "deviation"];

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

/// Each field of a profile with its key. Null stands for no limit.
pub(crate) fn fields(profile: &Profile) -> Vec<(&'static str, Json)> {
    // Naming every field makes a new one a compile error here, not a silent loss.
    let Profile {
        subpixel_bits,
        snap_rounding,
        tie_rule,
        attributes,
        clipping,
        sample_positions,
        sample_depth,
        derivatives,
        footprint,
        logarithm,
        mip_weight_bits,
        filter_weight_bits,
        color_rounding,
        corner_range_bits,
    } = profile;
    vec![
        ("subpixel_bits", json!(subpixel_bits)),
        ("snap_rounding", json!(snap_rounding.to_string())),
        ("tie_rule", json!(tie_rule.to_string())),
        ("attributes", json!(attributes.to_string())),
        ("clipping", json!(clipping.to_string())),
        ("sample_positions", json!(sample_positions)),
        ("sample_depth", json!(sample_depth.to_string())),
        ("derivatives", json!(derivatives.to_string())),
        ("footprint", json!(footprint.to_string())),
        ("logarithm", json!(logarithm.to_string())),
        ("mip_weight_bits", json!(mip_weight_bits)),
        ("filter_weight_bits", json!(filter_weight_bits)),
        ("color_rounding", json!(color_rounding.to_string())),
        ("corner_range_bits", json!(corner_range_bits)),
    ]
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
    lines.0.push('\n');
    for (key, value) in fields(&probe.profile) {
        lines.put(key, written(&value));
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
    for (key, _) in fields(&probe.profile) {
        if let Some(value) = root.get(key) {
            set_field(&mut probe.profile, key, value)?;
            value.blame(probe.profile.check())?;
        }
    }
    Ok(probe)
}

fn keys() -> Vec<&'static str> {
    fields(&Profile::default()).into_iter().map(|(key, _)| key).chain(OTHER_KEYS).collect()
}

/// In TOML, a key that is added at the end of a file joins the last table.
fn home(key: &str) -> Option<&'static str> {
    keys().contains(&key).then_some("at the top, above every table")
}

fn set_field(profile: &mut Profile, key: &str, value: Value) -> Result<()> {
    let sixteenths = |value: Value| Ok(u8::try_from(value.whole()?).unwrap_or(u8::MAX));
    match key {
        "subpixel_bits" => profile.subpixel_bits = value.whole()?,
        "snap_rounding" => profile.snap_rounding = value.choice()?,
        "tie_rule" => profile.tie_rule = value.choice()?,
        "attributes" => profile.attributes = value.choice()?,
        "clipping" => profile.clipping = value.choice()?,
        "sample_positions" => profile.sample_positions = value.array(|sample| sample.array(sixteenths))?,
        "sample_depth" => profile.sample_depth = value.choice()?,
        "derivatives" => profile.derivatives = value.choice()?,
        "footprint" => profile.footprint = value.choice()?,
        "logarithm" => profile.logarithm = value.choice()?,
        "mip_weight_bits" => profile.mip_weight_bits = bits(value)?,
        "filter_weight_bits" => profile.filter_weight_bits = bits(value)?,
        "color_rounding" => profile.color_rounding = value.choice()?,
        "corner_range_bits" => profile.corner_range_bits = bits(value)?,
        _ => unreachable!("every field that is written is read"),
    }
    Ok(())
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
