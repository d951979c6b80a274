//! The `[bounds]` table of a profile file.

use serde_json::{Value as Json, json};

use crate::Result;
use crate::formats::toml_text::value::Value;
use crate::render::bounds::{Bounds, LodBounds};

/// Declares the bounds that are switches. Each field's name is its key.
macro_rules! switches {
    ($($key:ident),*) => {
        const SWITCHES: &[&str] = &[$(stringify!($key)),*];

        fn switches(bounds: &mut Bounds) -> Vec<&mut bool> {
            // Naming every field makes a new one a compile error here, not a silent loss.
            let Bounds { $($key,)* snapping: _, interpolation: _, lod: _, gradient_lod: _ } = bounds;
            vec![$($key),*]
        }
    };
}
switches! {
    any_tie_rule, any_derivatives, stored_resolve, distant_corner, texture_cache, any_line_rule, line_behind_eye,
    line_bounds, anisotropic_texels
}

const NUMBERS: [&str; 2] = ["snapping", "interpolation"];
const LODS: [[&str; 2]; 2] = [["lod_footprints", "lod_curve"], ["gradient_lod_footprints", "gradient_lod_curve"]];

fn keys() -> Vec<&'static str> {
    [&NUMBERS, SWITCHES, LODS.as_flattened()].concat()
}

/// Each bound that widens a range, with its key.
pub(crate) fn fields(bounds: &Bounds) -> Vec<(&'static str, Json)> {
    let all = |mut bounds: Bounds| {
        let lods = [&bounds.lod, &bounds.gradient_lod]
            .map(|lod| [json!(lod.as_ref().map(|it| it.footprints)), json!(lod.as_ref().map(|it| it.curve))]);
        let numbers = [json!(bounds.snapping), json!(bounds.interpolation)];
        let switches = switches(&mut bounds).into_iter().map(|on| json!(on));
        numbers.into_iter().chain(switches).chain(lods.into_iter().flatten()).collect::<Vec<_>>()
    };
    let fields = keys().into_iter().zip(all(bounds.clone())).zip(all(Bounds::default()));
    fields.filter(|((_, value), unset)| value != unset).map(|(field, _)| field).collect()
}

pub(super) fn read(table: Value) -> Result<Bounds> {
    table.check_keys(&keys())?;
    let pair = |value: Value| value.array(Value::number);
    let [lod, gradient_lod] = LODS.map(|[first, second]| match (table.get(first), table.get(second)) {
        (None, None) => Ok(None),
        (Some(footprints), Some(curve)) => {
            Ok(Some(Box::new(LodBounds { footprints: footprints.array(pair)?, curve: curve.array(pair)? })))
        }
        (Some(only), None) | (None, Some(only)) => Err(only.error(format!("give both `{first}` and `{second}`"))),
    });
    let [snapping, interpolation] = NUMBERS.map(|key| table.get(key).map_or(Ok(0.0), Value::number));
    let mut bounds = Bounds {
        snapping: snapping?,
        interpolation: interpolation?,
        lod: lod?,
        gradient_lod: gradient_lod?,
        ..Bounds::default()
    };
    for (key, switch) in SWITCHES.iter().zip(switches(&mut bounds)) {
        table.set(key, switch, Value::boolean)?;
    }
    table.blame(bounds.check()).map(|()| bounds)
}
