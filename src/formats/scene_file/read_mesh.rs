//! Reads one `[[mesh]]` table.

use glam::{DMat4, DVec3, Vec2, Vec3, Vec4};

use super::assets::Assets;
use super::keys;
use crate::Result;
use crate::formats::toml_text::value::Value;
use crate::scene::{Face, Geometry, Material, Mesh, Volume, Wrap};

/// The mesh that a table describes, or the parts of the model that it names.
pub(super) fn read(table: Value, assets: &mut Assets) -> Result<Vec<Mesh>> {
    table.check_keys(keys::MESH)?;
    let mut meshes = match table.get("file") {
        Some(file) => model(table, file, assets)?,
        None => vec![Mesh::new(geometry(table)?)],
    };
    let transform = transform(table)?;
    for mesh in &mut meshes {
        table.set("name", &mut mesh.name, |value| Ok(value.string()?.to_owned()))?;
        override_material(table, &mut mesh.material, assets)?;
        mesh.transform = transform * mesh.transform;
    }
    Ok(meshes)
}

/// Refuses any of `others` in a table that has the key `given`.
fn exclude(table: Value, given: &str, others: &[&'static str]) -> Result<()> {
    match others.iter().find_map(|&key| Some((key, table.get(key)?))) {
        Some((key, value)) => Err(value.error(format!("a mesh cannot have both `{given}` and `{key}`"))),
        None => Ok(()),
    }
}

fn model(table: Value, file: Value, assets: &mut Assets) -> Result<Vec<Mesh>> {
    exclude(table, "file", &["positions", "faces", "colors", "uvs", "normals"])?;
    let parts = file.blame(assets.model(file.string()?))?;
    let Some(part) = table.get("part") else {
        return Ok(parts.to_vec());
    };
    let chosen = parts.get(part.whole()? as usize);
    Ok(vec![
        chosen
            .ok_or_else(|| part.expected(format!("a number below {}, the model's count of parts", parts.len())))?
            .clone(),
    ])
}

fn geometry(table: Value) -> Result<Geometry> {
    let (Some(positions), Some(faces)) = (table.get("positions"), table.get("faces")) else {
        return Err(table.error("a mesh needs both `positions` and `faces`, or else a `file`"));
    };
    exclude(table, "positions", &["part"])?;
    let positions =
        positions.list(|point| Ok(Vec4::from(point.padded(2..=4, [0.0, 0.0, 0.0, 1.0], Value::single)?)))?;
    let faces = faces.items("a list of faces")?.enumerate().map(|(index, value)| {
        let face = face(value)?;
        value.blame(face.check(index, positions.len())).map(|()| face)
    });
    let faces = faces.collect::<Result<Vec<_>>>()?;

    let mut geometry = table.blame(Geometry::homogeneous(positions, faces))?;
    if let Some(colors) = table.get("colors") {
        geometry = colors.blame(geometry.with_colors(colors.list(Value::color)?))?;
    }
    if let Some(uvs) = table.get("uvs") {
        geometry = uvs.blame(geometry.with_uvs(uvs.list(|uv| uv.array(Value::single).map(Vec2::from))?))?;
    }
    if let Some(normals) = table.get("normals") {
        let values = normals.list(|normal| normal.array(Value::single).map(Vec3::from))?;
        geometry = normals.blame(geometry.with_normals(values))?;
    }
    Ok(geometry)
}

fn face(value: Value) -> Result<Face> {
    const WANTED: &str = "a list of 3 or 4 vertices for each face";

    match value.items(WANTED)?.len() {
        3 => value.array(Value::whole).map(Face::Triangle),
        4 => value.array(Value::whole).map(Face::Quad),
        _ => Err(value.expected(WANTED)),
    }
}

fn override_material(table: Value, material: &mut Material, assets: &mut Assets) -> Result<()> {
    table.set("color", &mut material.color, Value::color)?;
    table.set("texture", &mut material.texture, |value| match value.string()? {
        "" => Ok(None),
        name => value.blame(assets.texture(name)).map(Some),
    })?;
    if let Some(value) = table.get("volume") {
        let volume = *material.volume.insert(volume(value)?);
        let texture = material.texture.as_ref().ok_or_else(|| value.error("a `volume` needs a `texture` of slices"))?;
        value.blame(volume.check(texture))?;
    }
    table.set("overlay", &mut material.overlay, Value::choice)?;
    table.set("filter", &mut material.sampler.filter, Value::choice)?;
    table.set("wrap", &mut material.sampler.wrap, |value| {
        if value.is_list() { value.array(Value::choice) } else { Ok([value.choice::<Wrap>()?; 2]) }
    })?;
    table.set("shading", &mut material.shading, Value::choice)?;
    table.set("normal_interpolation", &mut material.normal_interpolation, Value::choice)?;
    table.set("specular", &mut material.specular, Value::single)?;
    table.set("shininess", &mut material.shininess, Value::whole)?;
    table.set("cull", &mut material.cull, Value::choice)?;
    table.set("alpha", &mut material.alpha, Value::choice)?;
    table.set("alpha_cutoff", &mut material.alpha_cutoff, Value::single)?;
    table.set("varyings", &mut material.varyings, Value::choice)
}

fn volume(table: Value) -> Result<Volume> {
    table.check_keys(keys::VOLUME)?;
    let slices = table.get("slices").ok_or_else(|| table.expected("`slices`, as in { slices = [8, 8] }"))?;
    let mut volume = Volume::new(if slices.is_list() { slices.array(Value::whole)? } else { [1, slices.whole()?] });
    table.set("from", &mut volume.from, Value::vector)?;
    table.set("to", &mut volume.to, Value::vector)?;
    Ok(volume)
}

fn transform(table: Value) -> Result<DMat4> {
    if let Some(matrix) = table.get("matrix") {
        exclude(table, "matrix", &["translation", "rotation", "scale"])?;
        return Ok(DMat4::from_cols_array_2d(&matrix.array(|row| row.array(Value::number))?).transpose());
    }
    let (mut translation, mut turn, mut scale) = (DVec3::ZERO, DMat4::IDENTITY, DVec3::ONE);
    table.set("translation", &mut translation, Value::vector)?;
    table.set("rotation", &mut turn, rotation)?;
    table.set(
        "scale",
        &mut scale,
        |value| if value.is_list() { value.vector() } else { value.number().map(DVec3::splat) },
    )?;
    Ok(DMat4::from_translation(translation) * turn * DMat4::from_scale(scale))
}

/// A bare list could be Euler angles in any order or a quaternion in either, so the parts have names.
fn rotation(table: Value) -> Result<DMat4> {
    let wanted = || table.expected("the form { axis = [0, 1, 0], degrees = 90 }");
    if table.is_list() {
        return Err(wanted());
    }
    table.check_keys(keys::ROTATION)?;
    let (axis, degrees) = table.get("axis").zip(table.get("degrees")).ok_or_else(wanted)?;
    Ok(DMat4::from_axis_angle(axis.direction()?.normalize(), degrees.number()?.to_radians()))
}
