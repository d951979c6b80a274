//! A BVH file as a model that can be drawn.

use std::path::Path;
use std::sync::Arc;

use glam::{DMat4, DQuat, DVec3, Vec4, vec4};

use super::{Bvh, Joint};
use crate::Result;
use crate::curve::{Channel, Key, Skeleton, Tangent, Transform};
use crate::formats::{Model, paths};
use crate::rotation::{self, Method};
use crate::scene::{Animation, Binding, Face, Geometry, Mesh, Node, Origin, Rig, Shading, Skin, Track};

pub(super) fn model(bvh: &Bvh, path: &Path) -> Result<Model> {
    let (name, origin) = (paths::stem(path), Origin::File(paths::absolute(path)));
    let skeleton = Skeleton::new(bvh.joints.iter().map(|joint| joint.parent).collect::<Vec<_>>())?;
    let rest = skeleton.chain(bvh.joints.iter().map(|joint| DMat4::from_translation(joint.offset)));
    let places: Vec<_> = rest.iter().map(|matrix| matrix.w_axis.truncate()).collect();
    let (mut geometry, influences) = bones(&bvh.joints, &places)?;
    geometry.origin = Some((origin.clone(), 0));

    let node = |joint: &Joint| Node {
        transform: Transform { translation: joint.offset, ..Transform::default() },
        ..Node::default()
    };
    let animations = vec![Animation { name: name.clone(), tracks: tracks(bvh)? }];
    let rig = Arc::new(Rig { skeleton, nodes: bvh.joints.iter().map(node).collect(), animations, origin });
    let joints = places.iter().map(|&place| DMat4::from_translation(-place)).enumerate().collect();
    let skin = Skin { joints, influences: influences.into() };
    let mut mesh = Mesh {
        name,
        binding: Some(Binding { rig, node: 0, targets: Arc::new([]), skin: Some(skin) }),
        ..Mesh::new(geometry)
    };
    mesh.material.shading = Shading::Gouraud;
    Ok(vec![mesh].into())
}

/// Between frames, rotations are slerped and the rest is linear.
fn tracks(bvh: &Bvh) -> Result<Vec<(usize, Track)>> {
    let (times, mut tracks, mut first) = (bvh.times(), Vec::new(), 0);
    for (index, joint) in bvh.joints.iter().enumerate() {
        let has = |kind: usize| joint.channels.iter().any(|channel| channel / 3 == kind);
        let frames = bvh.values.chunks(bvh.width).map(|frame| transform(joint, &frame[first..]));
        let linear = |part: fn(Transform) -> DVec3| {
            let key = |(&time, frame)| Key::new(time, part(frame)).with_tangents(Tangent::Linear, Tangent::Linear);
            Channel::new(times.iter().zip(frames.clone()).map(key).collect::<Vec<_>>())
        };
        if has(0) {
            tracks.push((index, Track::Translation(linear(|frame| frame.translation)?)));
        }
        if has(1) {
            let keys: Vec<_> = frames.clone().map(|frame| frame.rotation).collect();
            tracks.push((index, Track::Rotation(rotation::Path::new(Method::Slerp, &times, &keys)?)));
        }
        if has(2) {
            tracks.push((index, Track::Scale(linear(|frame| frame.scale)?)));
        }
        first += joint.channels.len();
    }
    Ok(tracks)
}

/// Positions take the offset's place. Angles are degrees, about the joint's own axes in the order of its channels.
fn transform(joint: &Joint, values: &[f64]) -> Transform {
    let mut transform = Transform { translation: joint.offset, rotation: DQuat::IDENTITY, scale: DVec3::ONE };
    for (channel, &value) in joint.channels.iter().zip(values) {
        match (channel / 3, channel % 3) {
            (0, axis) => transform.translation[axis] = value,
            (1, axis) => transform.rotation *= rotation::exp(DVec3::AXES[axis] * value.to_radians()),
            (_, axis) => transform.scale[axis] = value,
        }
    }
    transform
}

/// A double pyramid from each joint to each child, and the joint that each vertex follows. Faces share no vertices.
fn bones(joints: &[Joint], places: &[DVec3]) -> Result<(Geometry, Vec<(u32, f32)>)> {
    let longest = joints.iter().filter(|it| it.parent.is_some()).map(|it| it.offset.length()).fold(0.0, f64::max);
    let (mut positions, mut colors, mut influences) = (Vec::new(), Vec::new(), Vec::new());
    for (child, joint) in joints.iter().enumerate() {
        let Some((parent, along)) = joint.parent.zip(joint.offset.try_normalize()) else { continue };
        let (start, length) = (places[parent], joint.offset.length());
        let (across, side) = along.any_orthonormal_pair();
        let girth = 0.06 * length + 0.04 * longest;
        let waist = [across, side, -across, -side].map(|way| (start + along * (0.2 * length) + way * girth, parent));
        for (a, b) in (0..4).map(|i| (waist[i], waist[(i + 1) % 4])) {
            for (position, follows) in [(start, parent), b, a, (places[child], child), a, b] {
                positions.push(position.as_vec3());
                colors.push(color(&joints[parent].name));
                influences.push((follows as u32, 1.0));
            }
        }
    }
    let faces = (0..positions.len() as u32 / 3).map(|face| Face::Triangle([0, 1, 2].map(|corner| 3 * face + corner)));
    Ok((Geometry::new(positions, faces)?.with_colors(colors)?, influences))
}

/// Blue on the left and orange on the right, going by names such as `LeftArm`, `rThigh` and `hand.L`.
fn color(name: &str) -> Vec4 {
    let lower = name.to_lowercase();
    let is = |word: &str, letter: char| {
        let initial = lower.starts_with(letter) && name.chars().nth(1).is_some_and(|c| c.is_uppercase() || c == '_');
        lower.contains(word) || initial || lower.strip_suffix(letter).is_some_and(|rest| rest.ends_with(['.', '_']))
    };
    match (is("left", 'l'), is("right", 'r')) {
        (true, false) => vec4(0.4, 0.65, 1.0, 1.0),
        (false, true) => vec4(1.0, 0.62, 0.3, 1.0),
        _ => vec4(0.9, 0.9, 0.86, 1.0),
    }
}
