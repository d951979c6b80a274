//! The text form: nothing but numbers, for `scanf`.

use std::fmt::{Debug, Write};
use std::path::Path;

use super::{Export, VERSION, rows};
use crate::Result;
use crate::choice::Choice;
use crate::formats::scene_file::CameraKind;
use crate::scene::{FlatDraw, Frame};

// A value's code is its place in its list. Programs rely on these, so a list may only grow at its end.
const COLOR_SPACES: &str = "raw srgb";
const INTERPOLATIONS: &str = "perspective affine";
const CAMERAS: &str = "perspective orthographic clip pixels matrix";
const CULL_MODES: &str = "none back front";
const WINDINGS: &str = "ccw cw";
const DEPTH_TESTS: &str = "less less-equal greater greater-equal equal not-equal always never";
const ALPHA_MODES: &str = "opaque mask blend premultiplied add";
const VARYINGS: &str = "center centroid flat";
const TEXEL_FILTERS: &str = "nearest linear";
const MIP_FILTERS: &str = "none nearest linear";
const WRAPS: &str = "repeat clamp mirror";
const SHADINGS: &str = "unlit gouraud phong";
const NORMAL_MODES: &str = "normalized-lerp lerp slerp spherical-area spherical-mean";
const QUAD_MODES: &str = "split split-flipped bilinear projective";

#[derive(Default)]
struct Text(String);

impl Text {
    /// `Debug` gives a float's shortest exact digits, with an exponent where that is shorter.
    fn put<T: Debug>(&mut self, numbers: impl IntoIterator<Item = T>) -> &mut Self {
        numbers.into_iter().for_each(|number| write!(self.0, "{number:?} ").expect("a string takes any text"));
        self
    }

    fn code(&mut self, value: impl Choice, names: &str) -> &mut Self {
        self.put([names.split(' ').position(|name| name == value.name()).expect("every value has a code")])
    }

    fn end(&mut self) {
        self.0.pop();
        self.0.push('\n');
    }

    /// A count, and then a line for each item.
    fn list<T>(&mut self, items: impl ExactSizeIterator<Item = T>, put: impl Fn(&mut Self, T) -> &mut Self) {
        self.put([items.len()]).end();
        items.for_each(|item| put(self, item).end());
    }
}

pub(super) fn encode(frame: &Frame, draws: &[FlatDraw], _: &Path, _: &mut Export) -> Result<Vec<u8>> {
    let (mut text, (kind, view), light) = (Text::default(), CameraKind::of(frame.camera), frame.light);
    text.put([VERSION]).end();
    text.put(frame.size).put([frame.samples.count()]);
    text.code(frame.color_space, COLOR_SPACES).code(frame.interpolation, INTERPOLATIONS).end();
    text.put(frame.background.to_array()).put([frame.depth_clear]).end();

    let pose = view.map(|it| [it.eye, it.target, it.up].map(|vector| vector.to_array())).unwrap_or_default();
    let lens = view.map(|it| [it.fov_degrees, it.near, if it.far.is_finite() { it.far } else { 0.0 }]);
    text.code(kind, CAMERAS).put([u8::from(frame.reversed_camera)]);
    text.put(pose.as_flattened()).put(lens.unwrap_or_default()).end();
    text.put(rows(frame.view()).as_flattened()).end();
    text.put(rows(frame.projection()).as_flattened()).end();
    text.put(light.direction.to_array()).put(light.halfway.to_array()).put([light.intensity, light.ambient]).end();
    text.list(draws.iter(), put_draw);
    Ok(text.0.into_bytes())
}

fn put_draw<'a>(text: &'a mut Text, draw: &FlatDraw) -> &'a mut Text {
    text.code(draw.cull, CULL_MODES).code(draw.front_face, WINDINGS);
    text.code(draw.depth_compare, DEPTH_TESTS).put([u8::from(draw.depth_write)]);
    text.code(draw.alpha, ALPHA_MODES).put([draw.alpha_cutoff]).code(draw.varyings, VARYINGS).end();
    text.code(draw.min_filter, TEXEL_FILTERS).code(draw.mag_filter, TEXEL_FILTERS).code(draw.mip_filter, MIP_FILTERS);
    text.code(draw.wrap[0], WRAPS).code(draw.wrap[1], WRAPS).put([draw.mip_bias]).put([draw.anisotropy]).end();
    text.code(draw.shading, SHADINGS).code(draw.normal_interpolation, NORMAL_MODES);
    text.put([draw.specular]).put([draw.shininess]).end();
    text.put(rows(draw.model).as_flattened()).end();

    text.list(0..draw.positions.len(), |text, i| {
        text.put(draw.clip_positions[i].to_array()).put(draw.colors[i].to_array()).put(draw.uvs[i].to_array());
        text.put(draw.normals[i].to_array()).put(draw.positions[i].to_array()).put(draw.object_normals[i].to_array())
    });
    text.list(draw.triangles.iter(), Text::put);
    text.code(draw.quad_mode, QUAD_MODES).list(draw.quads.iter(), |text, (quad, start)| text.put(quad).put([start]));
    text.list(draw.lines.iter(), Text::put);
    text.list(draw.points.iter(), |text, point| text.put([point]));
    text.list(draw.texture.iter(), |text, level| {
        text.put(level.size()).end();
        level.pixels().chunks(level.width() as usize).for_each(|row| text.put(row.as_flattened()).end());
        text
    });
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::*;

    fn check<C: Choice>(names: &str) {
        let manual = include_str!("../../../docs/suite.md");
        assert!(C::ALL.iter().all(|value| names.split(' ').any(|name| name == value.name())), "{names}");
        assert!(manual.contains(&format!("| `{}` |", names.replace(' ', "`, `"))), "{names}");
    }

    #[test]
    fn every_value_has_the_code_that_the_manual_gives() {
        check::<ColorSpace>(COLOR_SPACES);
        check::<Interpolation>(INTERPOLATIONS);
        check::<CameraKind>(CAMERAS);
        check::<CullMode>(CULL_MODES);
        check::<FrontFace>(WINDINGS);
        check::<DepthCompare>(DEPTH_TESTS);
        check::<AlphaMode>(ALPHA_MODES);
        check::<Varyings>(VARYINGS);
        check::<TexelFilter>(TEXEL_FILTERS);
        check::<MipFilter>(MIP_FILTERS);
        check::<Wrap>(WRAPS);
        check::<Shading>(SHADINGS);
        check::<NormalInterpolation>(NORMAL_MODES);
        check::<QuadMode>(QUAD_MODES);
    }
}
