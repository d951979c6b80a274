//! Writes the `keys` of a mesh or of the camera, as tables that follow its own lines.

use crate::curve::{Ends, Tangent, Vector};
use crate::formats::toml_text::layout::{Lines, number, numbers, quoted, vector};
use crate::scene::{Between, CameraKeys, Keys, Motion, Turns};

pub(super) fn put_motion(lines: &mut Lines, Motion { translation, rotation, scale }: &Motion) {
    put_keys(lines, "mesh.keys.translation", translation, vector);
    put_turns(lines, "mesh.keys.rotation", rotation);
    put_keys(lines, "mesh.keys.scale", scale, vector);
}

pub(super) fn put_camera(lines: &mut Lines, CameraKeys { eye, target, up, fov, orbit, rotation }: &CameraKeys) {
    put_keys(lines, "camera.keys.eye", eye, vector);
    put_keys(lines, "camera.keys.target", target, vector);
    put_keys(lines, "camera.keys.up", up, vector);
    put_keys(lines, "camera.keys.fov", fov, number);
    put_turns(lines, "camera.keys.orbit", orbit);
    put_turns(lines, "camera.keys.rotation", rotation);
}

fn put_table(lines: &mut Lines, header: &str, times: &[f64], values: impl Iterator<Item = String>, ends: Ends) {
    lines.0.extend(["\n[", header, "]\n"]);
    lines.put_list("times", times.iter().map(number));
    lines.put_list("values", values);
    lines.put_changed("before", ends.before, Ends::default().before, quoted);
    lines.put_changed("after", ends.after, Ends::default().after, quoted);
}

fn put_keys<V: Vector>(lines: &mut Lines, header: &str, keys: &Option<Keys<V>>, show: fn(V) -> String) {
    let Some(keys) = keys else { return };
    put_table(lines, header, &keys.times, keys.values.iter().copied().map(show), keys.ends);
    match &keys.between {
        Between::Tangents(rules) => {
            let rule = |rule| if let Tangent::Fixed(slope) = rule { show(slope) } else { quoted(rule.name()) };
            lines.put_list("in", rules.iter().map(|sides| rule(sides[0])));
            lines.put_list("out", rules.iter().map(|sides| rule(sides[1])));
        }
        Between::Curve(recipe) => {
            lines.put("curve", quoted(recipe.kind));
            lines.put_changed("tension", recipe.tcb.tension, 0.0, number);
            lines.put_changed("continuity", recipe.tcb.continuity, 0.0, number);
            lines.put_changed("bias", recipe.tcb.bias, 0.0, number);
            if !recipe.slopes.is_empty() {
                lines.put_list("slopes", recipe.slopes.iter().copied().map(show));
            }
            recipe.degree.into_iter().for_each(|degree| lines.put("degree", number(degree)));
            lines.put_changed("knots", &recipe.knots, &Vec::new(), numbers);
            lines.put_changed("weights", &recipe.weights, &Vec::new(), numbers);
        }
    }
}

fn put_turns(lines: &mut Lines, header: &str, turns: &Option<Turns>) {
    let Some(turns) = turns else { return };
    put_table(lines, header, &turns.times, turns.values.iter().map(numbers), turns.ends);
    lines.put("form", quoted(turns.form));
    lines.put("method", quoted(turns.method));
}
