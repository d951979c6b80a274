//! The `[bounds]` table of a profile file.

use serde_json::{Value as Json, json};

use crate::Result;
use crate::formats::toml_text::value::Value;
use crate::render::bounds::{Bounds, Confirmed, LodBounds};

/// Declares the bounds that are switches. Each field's name is its key.
macro_rules! switches {
    ($($key:ident),*) => {
        const SWITCHES: &[&str] = &[$(stringify!($key),)* "accurate_sines"];

        fn switches(bounds: &mut Bounds) -> Vec<&mut bool> {
            // Naming every field makes a new one a compile error here, not a silent loss.
            let Bounds { $($key,)* snapping: _, interpolation: _, lod: _, gradient_lod: _, confirmed } = bounds;
            vec![$($key,)* &mut confirmed.accurate_sines]
        }
    };
}
switches! {
    any_tie_rule, any_derivatives, stored_resolve, distant_corner, texture_cache, any_line_rule, line_behind_eye,
    line_bounds, anisotropic_texels, mirror_texels
}

const NUMBERS: [&str; 5] = ["snapping", "interpolation", "guard_band", "filter_rounding", "mix_error"];
const LODS: [[&str; 3]; 2] = [
    ["lod_footprints", "lod_curve", "lod_lengths"],
    ["gradient_lod_footprints", "gradient_lod_curve", "gradient_lod_lengths"],
];

fn keys() -> Vec<&'static str> {
    [&NUMBERS, SWITCHES, LODS.as_flattened()].concat()
}

/// Each bound that changes a range, with its key.
pub(crate) fn fields(bounds: &Bounds) -> Vec<(&'static str, Json)> {
    let all = |mut bounds: Bounds| {
        let lods = [&bounds.lod, &bounds.gradient_lod].map(|lod| match lod {
            Some(it) => [json!(it.footprints), json!(it.curve), json!(it.lengths)],
            None => Default::default(),
        });
        let Confirmed { guard_band, filter_rounding, mix_error, accurate_sines: _ } = bounds.confirmed;
        let numbers = [
            json!(bounds.snapping),
            json!(bounds.interpolation),
            json!(guard_band),
            json!(filter_rounding),
            json!(mix_error),
        ];
        let switches = switches(&mut bounds).into_iter().map(|on| json!(on));
        numbers.into_iter().chain(switches).chain(lods.into_iter().flatten()).collect::<Vec<_>>()
    };
    let fields = keys().into_iter().zip(all(bounds.clone())).zip(all(Bounds::default()));
    fields.filter(|((_, value), unset)| value != unset).map(|(field, _)| field).collect()
}

pub(super) fn read(table: Value) -> Result<Bounds> {
    table.check_keys(&keys())?;
    let pair = |value: Value| value.array(Value::number);
    let [lod, gradient_lod] = LODS.map(|keys @ [first, second, _]| match keys.map(|key| table.get(key)) {
        [None, None, None] => Ok(None),
        [Some(footprints), Some(curve), lengths] => Ok(Some(Box::new(LodBounds {
            footprints: footprints.array(pair)?,
            curve: curve.array(pair)?,
            lengths: lengths.map(|it| it.array(Value::number)).transpose()?,
        }))),
        [Some(only), ..] | [_, Some(only), _] | [.., Some(only)] => {
            Err(only.error(format!("give both `{first}` and `{second}`")))
        }
    });
    let [snapping, interpolation, guard_band, filter_rounding, mix_error] =
        NUMBERS.map(|key| table.get(key).map(Value::number).transpose());
    let mut bounds = Bounds {
        snapping: snapping?.unwrap_or(0.0),
        interpolation: interpolation?.unwrap_or(0.0),
        confirmed: Confirmed {
            guard_band: guard_band?.unwrap_or(0.0),
            filter_rounding: filter_rounding?,
            mix_error: mix_error?,
            ..Confirmed::default()
        },
        lod: lod?,
        gradient_lod: gradient_lod?,
        ..Bounds::default()
    };
    for (key, switch) in SWITCHES.iter().zip(switches(&mut bounds)) {
        table.set(key, switch, Value::boolean)?;
    }
    table.blame(bounds.check()).map(|()| bounds)
}
