//! The `[bounds]` table of a profile file.

use serde_json::{Value as Json, json};

use crate::Result;
use crate::formats::toml_text::value::Value;
use crate::render::bounds::{Bounds, LodBounds};

const KEYS: [&str; 11] = [
    "snapping",
    "interpolation",
    "any_tie_rule",
    "any_derivatives",
    "stored_resolve",
    "distant_corner",
    "texture_cache",
    "lod_footprints",
    "lod_curve",
    "gradient_lod_footprints",
    "gradient_lod_curve",
];

/// Each bound that widens a range, with its key.
pub(crate) fn fields(bounds: &Bounds) -> Vec<(&'static str, Json)> {
    let all = |bounds: &Bounds| {
        let Bounds {
            snapping,
            interpolation,
            any_tie_rule,
            any_derivatives,
            stored_resolve,
            distant_corner,
            texture_cache,
            lod,
            gradient_lod,
        } = bounds;
        let flags =
            [any_tie_rule, any_derivatives, stored_resolve, distant_corner, texture_cache].map(|flag| json!(flag));
        let lods = [lod, gradient_lod]
            .map(|lod| [json!(lod.as_ref().map(|it| it.footprints)), json!(lod.as_ref().map(|it| it.curve))]);
        [json!(snapping), json!(interpolation)].into_iter().chain(flags).chain(lods.into_iter().flatten())
    };
    let fields = KEYS.into_iter().zip(all(bounds)).zip(all(&Bounds::default()));
    fields.filter(|((_, value), unset)| value != unset).map(|(field, _)| field).collect()
}

pub(super) fn read(table: Value) -> Result<Bounds> {
    table.check_keys(&KEYS)?;
    let number = |key: usize| table.get(KEYS[key]).map_or(Ok(0.0), Value::number);
    let flag = |key: usize| table.get(KEYS[key]).map_or(Ok(false), Value::boolean);
    let pair = |value: Value| value.array(Value::number);
    let lod = |key: usize| match (table.get(KEYS[key]), table.get(KEYS[key + 1])) {
        (None, None) => Ok(None),
        (Some(footprints), Some(curve)) => {
            Ok(Some(Box::new(LodBounds { footprints: footprints.array(pair)?, curve: curve.array(pair)? })))
        }
        (Some(only), None) | (None, Some(only)) => {
            Err(only.error(format!("give both `{}` and `{}`", KEYS[key], KEYS[key + 1])))
        }
    };
    let bounds = Bounds {
        snapping: number(0)?,
        interpolation: number(1)?,
        any_tie_rule: flag(2)?,
        any_derivatives: flag(3)?,
        stored_resolve: flag(4)?,
        distant_corner: flag(5)?,
        texture_cache: flag(6)?,
        lod: lod(7)?,
        gradient_lod: lod(9)?,
    };
    table.blame(bounds.check()).map(|()| bounds)
}
