//! Reads the `keys` of a mesh or of the camera.

use glam::DVec3;

use super::keys;
use crate::Result;
use crate::curve::recipe::{Kind, Recipe};
use crate::curve::{Ends, Tangent, Vector};
use crate::formats::toml_text::value::Value;
use crate::rotation::{Form, Method};
use crate::scene::{Between, CameraKeys, Keys, Motion, Turns};

type Reader<'a, V> = fn(Value<'a>) -> Result<V>;

pub(super) fn motion(table: Value) -> Result<Motion> {
    table.check_keys(keys::MOTION)?;
    Ok(Motion {
        translation: optional(table, "translation", Value::vector)?,
        rotation: table.get("rotation").map(turns).transpose()?,
        scale: optional(table, "scale", scale)?,
    })
}

pub(super) fn camera(table: Value) -> Result<CameraKeys> {
    table.check_keys(keys::CAMERA_MOTION)?;
    Ok(CameraKeys {
        eye: optional(table, "eye", Value::vector)?,
        target: optional(table, "target", Value::vector)?,
        up: optional(table, "up", Value::vector)?,
        fov: optional(table, "fov", Value::number)?,
        orbit: table.get("orbit").map(turns).transpose()?,
        rotation: table.get("rotation").map(turns).transpose()?,
    })
}

/// One number for all three axes, or one for each.
pub(super) fn scale(value: Value) -> Result<DVec3> {
    if value.is_list() { value.vector() } else { value.number().map(DVec3::splat) }
}

fn optional<'a, V: Vector>(table: Value<'a>, key: &'a str, read: Reader<'a, V>) -> Result<Option<Keys<V>>> {
    let Some(table) = table.get(key) else { return Ok(None) };
    table.check_keys(keys::CURVE)?;
    let (times, values) = samples(table, read)?;
    let between = match table.get("in").or(table.get("out")) {
        None => Between::Curve(recipe(table, read)?),
        Some(rules) => {
            if let Some(other) = RECIPE_KEYS.iter().find(|key| table.get(key).is_some()) {
                return Err(rules.error(format!("keys cannot have both tangent rules and `{other}`")));
            }
            let [incoming, outgoing] = ["in", "out"].map(|side| tangents(table.get(side), values.len(), read));
            Between::Tangents(incoming?.into_iter().zip(outgoing?).map(Into::into).collect())
        }
    };
    table.blame(Keys::new(times, values, between, ends(table)?)).map(Some)
}

fn samples<'a, V>(table: Value<'a>, read: impl FnMut(Value<'a>) -> Result<V>) -> Result<(Vec<f64>, Vec<V>)> {
    let both = table.get("times").zip(table.get("values"));
    let (times, values) = both.ok_or_else(|| table.error("keys need both `times` and `values`"))?;
    Ok((times.list(Value::number)?, values.list(read)?))
}

fn ends(table: Value) -> Result<Ends> {
    let mut ends = Ends::default();
    table.set("before", &mut ends.before, Value::choice)?;
    table.set("after", &mut ends.after, Value::choice)?;
    Ok(ends)
}

const RECIPE_KEYS: [&str; 8] = ["curve", "tension", "continuity", "bias", "slopes", "degree", "knots", "weights"];

fn recipe<'a, V: Vector>(table: Value<'a>, read: Reader<'a, V>) -> Result<Recipe<V>> {
    let mut recipe = Recipe { kind: Kind::Linear, ..Recipe::default() };
    table.set("curve", &mut recipe.kind, Value::choice)?;
    for key in RECIPE_KEYS {
        let kinds = Kind::heeding(key);
        if let Some(value) = table.get(key).filter(|_| !kinds.contains(&recipe.kind)) {
            return Err(value.error(format!("a {} curve has no `{key}`; a {} curve has", recipe.kind, kinds[0])));
        }
    }
    table.set("tension", &mut recipe.tcb.tension, Value::number)?;
    table.set("continuity", &mut recipe.tcb.continuity, Value::number)?;
    table.set("bias", &mut recipe.tcb.bias, Value::number)?;
    table.set("slopes", &mut recipe.slopes, |value| value.list(read))?;
    table.set("degree", &mut recipe.degree, |value| Ok(Some(value.whole()? as usize)))?;
    table.set("knots", &mut recipe.knots, |value| value.list(Value::number))?;
    table.set("weights", &mut recipe.weights, |value| value.list(Value::number))?;
    Ok(recipe)
}

/// One rule for all keys, or a list with a rule or a slope for each.
fn tangents<'a, V: Vector>(rules: Option<Value<'a>>, count: usize, read: Reader<'a, V>) -> Result<Vec<Tangent<V>>> {
    let rule = |value: Value<'a>| match value.string() {
        Ok(name) => value.blame(Tangent::from_name(name)),
        Err(_) => read(value).map(Tangent::Fixed),
    };
    match rules {
        None => Ok(vec![Tangent::default(); count]),
        Some(one) if !one.is_list() => Ok(vec![rule(one)?; count]),
        Some(list) => {
            let rules = Some(list.list(rule)?).filter(|rules| rules.len() == count);
            rules.ok_or_else(|| list.expected(format!("one rule, or a list of {count}")))
        }
    }
}

fn turns(table: Value) -> Result<Turns> {
    table.check_keys(keys::TURNS)?;
    let unnamed =
        || table.error("rotation keys need a `form`, such as \"axis-angle\", \"rpy\", \"euler:ZXZ\" or \"wxyz\"");
    let form = table.get("form").ok_or_else(unnamed)?;
    let form: Form = form.blame(form.string()?.parse())?;
    let mut method = Method::default();
    table.set("method", &mut method, |value| value.blame(value.string()?.parse()))?;
    let (times, values) = samples(table, |value| value.list(Value::number))?;
    table.blame(Turns::new(times, values, form, method, ends(table)?))
}
