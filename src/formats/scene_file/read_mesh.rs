//! Reads one `[[mesh]]` table.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use glam::{DMat4, DVec3, Vec2, Vec3, Vec4};

use super::assets::Assets;
use super::{keys, material, read_keys};
use crate::Result;
use crate::curve::Ends;
use crate::formats::Model;
use crate::formats::toml_text::value::Value;
use crate::rotation::{Form, Method};
use crate::scene::{Face, Geometry, Keys, Mesh, Motion, Turns, limits, memory};

/// The mesh that a table describes, or the parts of the model that it names.
pub(super) fn read(table: Value, assets: &mut Assets) -> Result<Vec<Mesh>> {
    table.check_keys(&keys::MESH)?;
    let mut meshes = match table.get("file") {
        Some(file) => {
            let (model, chosen) = parts(table, file, assets)?;
            model.parts[chosen].to_vec()
        }
        None => vec![Mesh::new(geometry(table)?)],
    };
    let (transform, motion) = transform(table)?;
    for mesh in &mut meshes {
        table.set("name", &mut mesh.name, name)?;
        material::read(table, &mut mesh.material, assets)?;
        (mesh.transform, mesh.motion) = (transform * mesh.transform, motion.clone());
    }
    Ok(meshes)
}

/// Refuses `tables` that would add too many copies of models to the meshes that are there, before any is made.
pub(super) fn check_copies(tables: Value, there: &[Mesh], assets: &mut Assets) -> Result<()> {
    let size =
        |mesh: &Mesh| mesh.geometry.positions().len().max(mesh.geometry.faces().len() + mesh.geometry.lines().len());
    let (mut meshes, mut elements) = (there.len(), there.iter().map(size).sum::<usize>());
    for table in tables.items("double brackets, [[mesh]]")? {
        table.check_keys(&keys::MESH)?;
        meshes += match table.get("file") {
            None => 1,
            Some(file) => {
                let (model, chosen) = parts(table, file, assets)?;
                elements += model.parts[chosen.clone()].iter().map(size).sum::<usize>();
                chosen.len()
            }
        };
        for (what, count, limit) in
            [("meshes", meshes, limits::NODES), ("vertices or faces", elements, limits::SCENE_ELEMENTS)]
        {
            if count > limit {
                return Err(table.error(format!("the scene has more {what} than the limit of {limit}")));
            }
        }
    }
    tables.blame(memory::check_room("placing its meshes", meshes * memory::MESH_BYTES))
}

/// The model that a table names, and which of its parts.
fn parts(table: Value, file: Value, assets: &mut Assets) -> Result<(Rc<Model>, Range<usize>)> {
    table.exclude("file", keys::GEOMETRY)?;
    let model = file.blame(assets.model(file.string()?))?;
    let count = model.parts.len();
    let Some(part) = table.get("part") else { return Ok((model, 0..count)) };
    match part.whole()? as usize {
        number if number < count => Ok((model, number..number + 1)),
        _ => Err(part.expected(format!("a number below {count}, the model's count of parts"))),
    }
}

fn name(value: Value) -> Result<String> {
    let name = Some(value.string()?).filter(|name| name.len() <= limits::NAME_BYTES);
    let too_long = || value.error(format!("the name is longer than the limit of {} bytes", limits::NAME_BYTES));
    name.map(str::to_owned).ok_or_else(too_long)
}

fn geometry(table: Value) -> Result<Geometry> {
    let is_joined = ["faces", "lines", "points"].iter().any(|key| table.get(key).is_some());
    let Some(positions) = table.get("positions").filter(|_| is_joined) else {
        return Err(table.error(
            "a mesh needs both `positions` and `faces`, or else a `file`; `lines` or `points` may stand for faces",
        ));
    };
    table.exclude("positions", &["part"])?;
    let positions =
        positions.list(|point| Ok(Vec4::from(point.padded(2..=4, [0.0, 0.0, 0.0, 1.0], Value::single)?)))?;
    let faces = table.get("faces").map(|faces| faces.items("a list of faces")).transpose()?;
    let faces = faces.into_iter().flatten().enumerate().map(|(index, value)| {
        let face = face(value)?;
        value.blame(face.check(index, positions.len())).map(|()| face)
    });
    let faces = faces.collect::<Result<Vec<_>>>()?;

    let mut geometry = table.blame(Geometry::homogeneous(positions, faces))?;
    if let Some(lines) = table.get("lines") {
        geometry = lines.blame(geometry.with_lines(lines.list(|line| line.array(Value::whole))?))?;
    }
    if let Some(points) = table.get("points") {
        geometry = points.blame(geometry.with_points(points.list(Value::whole)?))?;
    }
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

/// The fixed transform, and the keyed one that applies after it.
fn transform(table: Value) -> Result<(DMat4, Option<Arc<Motion>>)> {
    let mut motion = table.get("keys").map(read_keys::motion).transpose()?;
    if let Some(matrix) = table.get("matrix") {
        table.exclude("matrix", keys::MOTION)?;
        return Ok((matrix.matrix()?, motion.map(Arc::new)));
    }
    let translation = table.get("translation").map(Value::vector).transpose()?;
    let turn = table.get("rotation").map(rotation).transpose()?;
    let scale = table.get("scale").map(read_keys::scale).transpose()?;
    let Some(keyed) = &mut motion else {
        let turn = turn.map_or(DMat4::IDENTITY, |(axis, degrees)| DMat4::from_axis_angle(axis, degrees.to_radians()));
        let moved = DMat4::from_translation(translation.unwrap_or_default());
        return Ok((moved * turn * DMat4::from_scale(scale.unwrap_or(DVec3::ONE)), None));
    };

    let is_keyed = |key| table.get("keys").is_some_and(|keys| keys.get(key).is_some());
    if let Some((key, fixed)) =
        keys::MOTION.iter().find_map(|&key| Some((key, table.get(key).filter(|_| is_keyed(key))?)))
    {
        return Err(fixed.error(format!("`{key}` has keys too; give it once")));
    }
    // Fixed parts become lone keys, so that they keep their places among the keyed ones.
    let lone = |(axis, degrees): (DVec3, f64)| {
        let numbers = axis.extend(degrees).to_array().into();
        Turns::new(vec![0.0], vec![numbers], Form::AxisAngle, Method::Slerp, Ends::default())
    };
    keyed.translation = keyed.translation.take().or(translation.map(Keys::constant).transpose()?);
    keyed.rotation = keyed.rotation.take().or(turn.map(lone).transpose()?);
    keyed.scale = keyed.scale.take().or(scale.map(Keys::constant).transpose()?);
    Ok((DMat4::IDENTITY, motion.map(Arc::new)))
}

/// A bare list could be Euler angles in any order or a quaternion in either, so the parts have names.
fn rotation(table: Value) -> Result<(DVec3, f64)> {
    let wanted = || table.expected("the form { axis = [0, 1, 0], degrees = 90 }");
    if table.is_list() {
        return Err(wanted());
    }
    table.check_keys(keys::ROTATION)?;
    let (axis, degrees) = table.get("axis").zip(table.get("degrees")).ok_or_else(wanted)?;
    Ok((axis.direction()?.normalize(), degrees.number()?))
}
