//! Biovision's motion capture files: a tree of joints, and a row of numbers for each frame.

mod figure;
pub(crate) mod upright;

use std::path::Path;
use std::str::{Lines, SplitWhitespace};

use glam::DVec3;

use super::Model;
use super::loader::Loader;
use super::text::{self, quote};
use crate::scene::limits;
use crate::{Error, Result};

pub(crate) struct Bvh {
    /// Parents come before their children. An end site is a joint with no channels.
    pub joints: Vec<Joint>,
    frame_time: f64,
    /// At least one frame after another, each with the channels of one joint after another.
    pub values: Vec<f64>,
    /// The numbers in a frame; at least one.
    pub width: usize,
}

pub(crate) struct Joint {
    pub name: String,
    parent: Option<usize>,
    offset: DVec3,
    /// Indices into [`CHANNELS`], in the file's order, and none twice.
    pub channels: Vec<usize>,
}

pub(crate) const CHANNELS: [&str; 9] =
    ["Xposition", "Yposition", "Zposition", "Xrotation", "Yrotation", "Zrotation", "Xscale", "Yscale", "Zscale"];

impl Bvh {
    pub(crate) fn load(loader: &mut Loader, path: &Path) -> Result<Self> {
        let text = loader.text(path, limits::FILE_BYTES)?;
        parse(loader, path, &text)
    }

    /// Each frame's, in seconds from 0.
    pub(crate) fn times(&self) -> Vec<f64> {
        (0..self.values.len() / self.width).map(|frame| frame as f64 * self.frame_time).collect()
    }
}

/// The skeleton as one mesh of bones, with the motion as its clip.
pub(super) fn read(loader: &mut Loader, path: &Path) -> Result<Model> {
    figure::model(&Bvh::load(loader, path)?, path).map_err(|error| Error::in_file(path, error))
}

fn parse(loader: &mut Loader, path: &Path, text: &str) -> Result<Bvh> {
    let mut words = Words { path, lines: text.lines(), line: 0, rest: "".split_whitespace() };
    // A title may stand above it.
    while !words
        .next()
        .ok_or_else(|| Error::in_file(path, "there is no `HIERARCHY`, so this is not BVH"))?
        .eq_ignore_ascii_case("hierarchy")
    {
        words.rest_of_line();
    }
    let joints = hierarchy(&mut words)?;
    let width = joints.iter().map(|joint| joint.channels.len()).sum();
    if width == 0 {
        return Err(words.error("no joint has any channels"));
    }

    let frames = words.labelled(&["frames"])?;
    let declared = words.line;
    if frames < 1.0 || frames.fract() != 0.0 {
        return Err(words.error(format!("there must be a whole number of frames, at least 1, but it has {frames}")));
    } else if frames * width as f64 > limits::SAMPLES as f64 {
        return Err(
            words.error(format!("{frames} frames of {width} channels pass the limit of {} samples", limits::SAMPLES))
        );
    }
    let frame_time = words.labelled(&["frame", "time"])?;
    if !(1e-9..=1e9).contains(&frame_time) {
        return Err(words.error(format!("the frame time is {frame_time}, but must lie between 1e-9 and 1e9 seconds")));
    }

    let values = motion(&mut words, width)?;
    let (frames, found) = (frames as usize, values.len() / width);
    if found < frames {
        return Err(Error::at_line(
            path,
            declared,
            format!("{frames} frames are promised, but the file ends after {found}"),
        ));
    } else if found > frames {
        loader.warn(Error::at_line(path, declared, format!("{frames} frames are promised, but all {found} are read")));
    }
    Ok(Bvh { joints, frame_time, values, width })
}

/// Reads up to and including `MOTION`.
fn hierarchy(words: &mut Words) -> Result<Vec<Joint>> {
    let (mut joints, mut open) = (Vec::<Joint>::new(), Vec::new());
    loop {
        let word = words.expect("`MOTION`")?;
        match (word.to_ascii_lowercase().as_str(), open.last().copied()) {
            (kind @ ("root" | "joint" | "end"), parent) if parent.is_some() || kind == "root" => {
                if joints.len() == limits::NODES {
                    return Err(words.error(format!("there are more joints than the limit of {}", limits::NODES)));
                }
                open.push(joints.len());
                joints.push(Joint { name: words.name()?, parent, offset: DVec3::ZERO, channels: Vec::new() });
            }
            ("offset", Some(joint)) => {
                joints[joint].offset = DVec3::new(words.number()?, words.number()?, words.number()?)
            }
            ("channels", Some(joint)) if joint + 1 == joints.len() => joints[joint].channels = channels(words)?,
            ("}", Some(_)) => _ = open.pop(),
            ("motion", None) => return Ok(joints),
            ("motion", Some(joint)) => {
                return Err(words.error(format!("joint {} has no `}}`", quote(&joints[joint].name))));
            }
            (_, Some(_)) => {
                let wanted = "`OFFSET`, `CHANNELS` before any child, `JOINT`, `End Site` or `}`";
                return Err(words.error(format!("{} stands where {wanted} should", quote(word))));
            }
            (_, None) => return Err(words.error(format!("{} stands where `ROOT` or `MOTION` should", quote(word)))),
        }
    }
}

fn channels(words: &mut Words) -> Result<Vec<usize>> {
    let (count, mut channels) = (words.number()?, Vec::new());
    if count.fract() != 0.0 || !(0.0..=CHANNELS.len() as f64).contains(&count) {
        return Err(words.error(format!("a joint has from 0 to {} channels, but this has {count}", CHANNELS.len())));
    }
    while (channels.len() as f64) < count {
        let word = words.expect("a channel")?;
        match CHANNELS.iter().position(|name| name.eq_ignore_ascii_case(word)) {
            Some(channel) if channels.contains(&channel) => {
                return Err(words.error(format!("{} is given twice", quote(word))));
            }
            Some(channel) => channels.push(channel),
            None => {
                return Err(words.error(format!("{} is not a channel, such as Xposition or Zrotation", quote(word))));
            }
        }
    }
    Ok(channels)
}

/// Each line is a frame.
fn motion(words: &mut Words, width: usize) -> Result<Vec<f64>> {
    // The file may have more than it promised.
    if words.lines.clone().filter(|line| !line.trim_start().is_empty()).nth(limits::SAMPLES / width).is_some() {
        return Err(words.error(format!("more samples follow than the limit of {}", limits::SAMPLES)));
    }
    let mut values = Vec::new();
    while let Some(line) = words.lines.next() {
        words.line += 1;
        let start = values.len();
        let mut cells = line.split(|c: char| c.is_whitespace() || c == ';').filter(|word| !word.is_empty());
        for word in cells.by_ref().take(width) {
            values.push(text::number(word).map_err(|error| words.error(error))?);
        }
        let count = values.len() - start + cells.count();
        if count != 0 && count != width {
            return Err(words.error(format!("this frame has {count} numbers, but there are {width} channels")));
        }
    }
    Ok(values)
}

struct Words<'a> {
    path: &'a Path,
    lines: Lines<'a>,
    /// That of the last word, from 1.
    line: usize,
    rest: SplitWhitespace<'a>,
}

impl<'a> Words<'a> {
    fn next(&mut self) -> Option<&'a str> {
        loop {
            if let Some(word) = self.rest.next() {
                return Some(word);
            }
            (self.rest, self.line) = (self.lines.next()?.split_whitespace(), self.line + 1);
        }
    }

    fn rest_of_line(&mut self) {
        self.rest = "".split_whitespace();
    }

    fn error(&self, message: impl ToString) -> Error {
        Error::at_line(self.path, self.line, message)
    }

    fn expect(&mut self, what: &str) -> Result<&'a str> {
        self.next().ok_or_else(|| self.error(format!("the file ends before {what}")))
    }

    fn number(&mut self) -> Result<f64> {
        text::number(self.expect("a number")?).map_err(|error| self.error(error))
    }

    /// The words of a joint's name, and the brace after them.
    fn name(&mut self) -> Result<String> {
        let (line, mut name) = (self.line, Vec::new());
        loop {
            match self.expect("a joint's `{`")? {
                word if word.ends_with('{') => {
                    name.extend(word.strip_suffix('{').filter(|rest| !rest.is_empty()));
                    return Ok(name.join(" "));
                }
                word if self.line == line => name.push(word),
                word => return Err(self.error(format!("{} stands where a joint's `{{` should", quote(word)))),
            }
        }
    }

    /// The number after a label, whatever the blanks round its colon.
    fn labelled(&mut self, label: &[&str]) -> Result<f64> {
        let shown = format!("`{}:`", label.join(" "));
        let line = std::iter::once(self.expect(&shown)?).chain(&mut self.rest).collect::<Vec<_>>().join(" ");
        let parts: Vec<_> = line.split([' ', ':', ';']).filter(|part| !part.is_empty()).collect();
        match parts.split_last() {
            Some((number, words)) if words.concat().eq_ignore_ascii_case(&label.concat()) => {
                text::number(number).map_err(|error| self.error(error))
            }
            _ => Err(self.error(format!("{} stands where {shown} and a number should", quote(&line)))),
        }
    }
}
