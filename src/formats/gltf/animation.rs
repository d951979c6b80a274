//! From glTF's animations to a rig's tracks.

use std::collections::HashSet;

use glam::{DQuat, DVec3, DVec4};

use super::accessor::Data;
use super::schema;
use super::tree::Tree;
use super::{Budget, Source, entry, label, part, within};
use crate::curve::{Channel, Key, Tangent, Vector};
use crate::formats::text::quote;
use crate::rotation::{Method, Path};
use crate::scene::{Animation, Track, limits, memory};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Step,
    Linear,
    /// Each key has three values: the slope before it, its own, and the slope after it.
    Cubic,
}

/// A clip with a flaw is left out, with a warning.
pub(super) fn read(source: &mut Source, data: &Data, tree: &Tree) -> Result<Vec<Animation>> {
    check_size(data)?;
    let (mut animations, mut names) = (Vec::new(), HashSet::new());
    for index in 0..data.document.animations.len() {
        let read = part(&data.document.animations, "animation", index)
            .and_then(|animation| Ok((animation, all_tracks(data, tree, index, animation)?)));
        let Ok((animation, all)) = read.map_err(|error| source.warn(format!("{error}; the clip is left out"))) else {
            continue;
        };
        let mut name = animation.name.clone().filter(|name| !name.is_empty()).unwrap_or_else(|| index.to_string());
        while !names.insert(name.clone()) {
            name = format!("{name}-{index}");
        }
        animations.push(Animation { name, tracks: all });
    }
    Ok(animations)
}

fn all_tracks(data: &Data, tree: &Tree, index: usize, animation: &schema::Animation) -> Result<Vec<(usize, Track)>> {
    let mut all = Vec::new();
    for (number, channel) in animation.channels.iter().enumerate() {
        // Without a node, a channel belongs to an extension.
        let Some(node) = channel.target.node else { continue };
        let mut read = || {
            let (place, sampler) = (tree.place(node)?, entry(&animation.samplers, "sampler", channel.sampler)?);
            all.extend(tracks(data, sampler, &channel.target.path)?.into_iter().map(|it| (place, it)));
            Ok(())
        };
        let place = || format!("{}, channel {number}", label("animation", index, &animation.name));
        read().map_err(|error: Error| within(place(), error))?;
    }
    Ok(all)
}

/// Refuses too many keys before any is read. What else is wrong with a channel is left for the reading to say.
fn check_size(data: &Data) -> Result<()> {
    /// A morph weight, which is a whole key, takes the most.
    const NUMBER_BYTES: usize = 100;

    let mut budget = Budget::new(limits::SAMPLES, "numbers in its animations");
    for animation in data.document.animations.iter().flat_map(schema::Part::get) {
        for channel in animation.channels.iter().filter(|channel| channel.target.node.is_some()) {
            let Some(sampler) = animation.samplers.get(channel.sampler) else { continue };
            let count = |accessor| data.accessor(accessor).map_or(0, |it| it.count);
            budget.spend(count(sampler.input))?;
            budget.spend(count(sampler.output).saturating_mul(width(&channel.target.path).unwrap_or(0)))?;
        }
    }
    memory::check_room("reading its animations", budget.unpacked_from(data.buffers.stored)? * NUMBER_BYTES)
}

/// The numbers in one value.
fn width(path: &str) -> Result<usize> {
    match path {
        "translation" | "scale" => Ok(3),
        "rotation" => Ok(4),
        "weights" => Ok(1),
        _ => Err(Error::Invalid(format!("{} is not translation, rotation, scale or weights", quote(path)))),
    }
}

/// One track, or one for each morph target.
fn tracks(data: &Data, sampler: &schema::AnimationSampler, path: &str) -> Result<Vec<Track>> {
    let mode = match sampler.interpolation.as_deref() {
        None | Some("LINEAR") => Mode::Linear,
        Some("STEP") => Mode::Step,
        Some("CUBICSPLINE") => Mode::Cubic,
        Some(other) => return Err(Error::Invalid(format!("{} is not STEP, LINEAR or CUBICSPLINE", quote(other)))),
    };
    width(path)?;
    let (keys, values) = (data.accessor(sampler.input)?.count, data.accessor(sampler.output)?.count);
    let needed = keys * if mode == Mode::Cubic { 3 } else { 1 };
    if keys == 0 {
        return Err(Error::Invalid("it has no keys".into()));
    } else if values != needed && !(path == "weights" && values.is_multiple_of(needed)) {
        return Err(Error::Invalid(format!("its {keys} keys need {needed} values, but it has {values}")));
    }

    let times = times(data.floats::<1>(sampler.input)?.as_flattened())?;
    if path == "weights" {
        let (weights, targets) = (data.floats::<1>(sampler.output)?, values / needed);
        let track = |target: usize| channel(mode, &times, |at| f64::from(weights[at * targets + target][0]));
        return (0..targets).map(|target| Ok(Track::Weight(target, track(target)?))).collect();
    }
    let track = if path == "rotation" {
        let values = data.floats::<4>(sampler.output)?;
        if mode == Mode::Linear {
            let keys: Vec<_> = values.iter().map(|key| DQuat::from_array(key.map(f64::from))).collect();
            Track::Rotation(Path::new(Method::Slerp, &times, &keys)?)
        } else {
            Track::Quaternion(channel(mode, &times, |at| DVec4::from(values[at].map(f64::from)))?)
        }
    } else {
        let values = data.floats::<3>(sampler.output)?;
        let channel = channel(mode, &times, |at| DVec3::from(values[at].map(f64::from)))?;
        if path == "scale" { Track::Scale(channel) } else { Track::Translation(channel) }
    };
    Ok(vec![track])
}

/// Times that rise. Exporters repeat a time to make a jump, so the earlier key is moved to just before it.
fn times(given: &[f32]) -> Result<Vec<f64>> {
    /// As a share of the time: far finer than `f32`, and far coarser than `f64`.
    const JUST_BEFORE: f64 = 1e-12;

    if let Some(key) = (1..given.len()).find(|&key| given[key] < given[key - 1]) {
        let (time, before) = (given[key], given[key - 1]);
        return Err(Error::Invalid(format!("key {} has the time {time}, but follows one at {before}", key + 1)));
    }
    let mut times: Vec<f64> = given.iter().copied().map(f64::from).collect();
    for key in (1..times.len()).rev() {
        times[key - 1] = times[key - 1].min(times[key] - times[key].abs().max(1.0) * JUST_BEFORE);
    }
    Ok(times)
}

fn channel<V: Vector>(mode: Mode, times: &[f64], value: impl Fn(usize) -> V) -> Result<Channel<V>> {
    let key = |(at, &time): (usize, &f64)| match mode {
        Mode::Step => Key::new(time, value(at)).with_tangents(Tangent::Step, Tangent::Step),
        Mode::Linear => Key::new(time, value(at)).with_tangents(Tangent::Linear, Tangent::Linear),
        Mode::Cubic => Key::new(time, value(3 * at + 1))
            .with_tangents(Tangent::Fixed(value(3 * at)), Tangent::Fixed(value(3 * at + 2))),
    };
    Channel::new(times.iter().enumerate().map(key).collect::<Vec<_>>())
}
