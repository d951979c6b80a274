//! The keys of a mesh's material, each with how it is read and written.

use glam::Vec4;

use super::assets::Assets;
use crate::Result;
use crate::choice::Choice;
use crate::formats::toml_text::layout::{Lines, number, numbers, quoted, three_or_four, vector};
use crate::formats::toml_text::value::Value;
use crate::scene::{Material, Volume, Wrap};

/// Declares the keys that stand for one field each.
macro_rules! plain_keys {
    ($($key:literal: $($field:ident).+,)*) => {
        pub(super) const KEYS: &[&str] = &["texture", "mips", "volume", "filter", "shader", "inputs", "uniforms", $($key),*];

        fn read_plain(table: Value, material: &mut Material) -> Result<()> {
            $(if let Some(value) = table.get($key) {
                material.$($field).+ = Setting::read(value)?;
                value.blame(material.check())?;
            })*
            Ok(())
        }

        fn put_plain(lines: &mut Lines, new: &Material, old: &Material) {
            $(if new.$($field).+ != old.$($field).+ {
                new.$($field).+.put(lines, $key);
            })*
        }
    };
}
plain_keys! {
    "overlay": overlay,
    "visible": visible,
    "sorted": sorted,
    "min_filter": sampler.min_filter,
    "mag_filter": sampler.mag_filter,
    "mip_filter": sampler.mip_filter,
    "anisotropy": sampler.anisotropy,
    "mip_levels": sampler.mip_levels,
    "mip_bias": mip_bias,
    "wrap": sampler.wrap,
    "color": color,
    "shading": shading,
    "normal_interpolation": normal_interpolation,
    "specular": specular,
    "shininess": shininess,
    "cull": cull,
    "front_face": front_face,
    "depth_compare": depth_compare,
    "depth_write": depth_write,
    "alpha": alpha,
    "alpha_cutoff": alpha_cutoff,
    "varyings": varyings,
}

/// Changes what a table names.
pub(super) fn read(table: Value, material: &mut Material, assets: &mut Assets) -> Result<()> {
    table.set("texture", &mut material.texture, |value| match value.string()? {
        "" => Ok(None),
        name => value.blame(assets.texture(name)).map(Some),
    })?;
    if let Some(value) = table.get("mips") {
        let texture = material.texture.as_mut().ok_or_else(|| value.error("`mips` needs a `texture` as level 0"))?;
        let levels = value.list(|name| name.blame(assets.texture(name.string()?)))?;
        *texture = value.blame(assets.with_mips(texture, levels))?;
    }
    if let Some(value) = table.get("volume") {
        let volume = *material.volume.insert(volume(value)?);
        let texture = material.texture.as_ref().ok_or_else(|| value.error("a `volume` needs a `texture` of slices"))?;
        value.blame(volume.check(texture.image().size()))?;
    }
    if let Some(filter) = table.get("filter") {
        material.sampler = material.sampler.with_filter(filter.choice()?);
    }
    read_plain(table, material)?;
    read_shader(table, material, assets)
}

fn read_shader(table: Value, material: &mut Material, assets: &mut Assets) -> Result<()> {
    table.set("shader", &mut material.shader, |value| value.blame(assets.shader(value.string()?)).map(Some))?;
    let [shader, inputs, uniforms] = ["shader", "inputs", "uniforms"].map(|key| table.get(key));
    if let Some(given) = inputs.or(uniforms).filter(|_| material.shader.is_none()) {
        return Err(given.error("`inputs` and `uniforms` need a `shader`"));
    }
    for (name, value) in inputs.map(Value::entries).transpose()?.into_iter().flatten() {
        material.inputs.insert(name.to_owned(), value.string()?.to_owned());
    }
    // An input that is not known is a fault at the shader's own line, unless the mesh has tried to name it.
    let check = |material: &Material| material.binding(Default::default()).map(drop);
    inputs.or(shader).map_or(Ok(()), |given| given.blame(check(material)))?;
    uniforms.map_or(Ok(()), |given| read_uniforms(given, "", material).and_then(|()| given.blame(check(material))))
}

/// A table within the table stands for a struct.
fn read_uniforms(table: Value, prefix: &str, material: &mut Material) -> Result<()> {
    fn flattened(value: Value) -> Result<Vec<f64>> {
        if value.is_list() { Ok(value.list(flattened)?.concat()) } else { Ok(vec![value.number()?]) }
    }
    for (name, value) in table.entries()? {
        match value.entries() {
            Ok(_) => read_uniforms(value, &format!("{prefix}{name}."), material)?,
            Err(_) => _ = material.uniforms.insert(format!("{prefix}{name}"), flattened(value)?),
        }
    }
    Ok(())
}

/// The keys that turn `old` into `new`, but for the texture's and the shader's own.
pub(super) fn put(lines: &mut Lines, new: &Material, old: &Material) {
    if let Some(Volume { slices, from, to }) = new.volume.filter(|_| new.texture.is_some()) {
        let table = format!("{{ slices = {}, from = {}, to = {} }}", numbers(slices), vector(from), vector(to));
        lines.put("volume", table);
    }
    // Only `filter` takes back the parts of it that a model overrides.
    let mut old = old.clone();
    let is_refined = old.sampler != old.sampler.with_filter(old.sampler.filter);
    if new.sampler.filter != old.sampler.filter || is_refined && new.sampler != old.sampler {
        lines.put("filter", quoted(new.sampler.filter));
        old.sampler = old.sampler.with_filter(new.sampler.filter);
    }
    put_plain(lines, new, &old);
    let mut put_table = |key, entries: Vec<(&String, String)>| {
        let entries: Vec<_> = entries.into_iter().map(|(name, value)| format!("{} = {value}", quoted(name))).collect();
        if !entries.is_empty() && new.shader.is_some() {
            lines.put(key, format!("{{ {} }}", entries.join(", ")));
        }
    };
    put_table("inputs", new.inputs.iter().map(|(name, input)| (name, quoted(input))).collect());
    put_table("uniforms", new.uniforms.iter().map(|(name, value)| (name, numbers(value))).collect());
}

fn volume(table: Value) -> Result<Volume> {
    table.check_keys(&["slices", "from", "to"])?;
    let slices = table.get("slices").ok_or_else(|| table.expected("`slices`, as in { slices = [8, 8] }"))?;
    let mut volume = Volume::new(if slices.is_list() { slices.array(Value::whole)? } else { [1, slices.whole()?] });
    table.set("from", &mut volume.from, Value::vector)?;
    table.set("to", &mut volume.to, Value::vector)?;
    Ok(volume)
}

/// The value of one key.
pub(super) trait Setting: Sized {
    fn read(value: Value) -> Result<Self>;
    fn put(self, lines: &mut Lines, key: &str);
}

macro_rules! settings {
    ($($type:ty: $read:expr, $show:expr;)*) => {
        $(impl Setting for $type {
            fn read(value: Value) -> Result<Self> {
                $read(value)
            }

            fn put(self, lines: &mut Lines, key: &str) {
                lines.put(key, $show(self));
            }
        })*
    };
}
settings! {
    bool: Value::boolean, number;
    u32: Value::whole, number;
    f32: Value::single, number;
    Vec4: Value::color, three_or_four;
}

impl<C: Choice> Setting for C {
    fn read(value: Value) -> Result<Self> {
        value.choice()
    }

    fn put(self, lines: &mut Lines, key: &str) {
        lines.put(key, quoted(self.name()));
    }
}

/// `None` is a key that is left out.
impl<T: Setting> Setting for Option<T> {
    fn read(value: Value) -> Result<Self> {
        T::read(value).map(Some)
    }

    fn put(self, lines: &mut Lines, key: &str) {
        self.into_iter().for_each(|value| value.put(lines, key));
    }
}

impl Setting for [Wrap; 2] {
    fn read(value: Value) -> Result<Self> {
        if value.is_list() { value.array(Value::choice) } else { Ok([value.choice()?; 2]) }
    }

    fn put(self, lines: &mut Lines, key: &str) {
        let [u, v] = self.map(quoted);
        lines.put(key, if u == v { u } else { format!("[{u}, {v}]") });
    }
}
