//! What a renderer did, in words.

use std::fmt::{Display, Formatter, Result};

use super::color::{Gamma, Power};
use super::depth::WrongDepth;
use super::faces::{Near, ORDERS, Ties, Whole};
use super::form::{Form, Normals};
use crate::scene::QuadMode;

impl Display for Form {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(match *self {
            Self::Split(QuadMode::Split) => "quads are split from corner 0 to corner 2",
            Self::Split(_) => "quads are split from corner 1 to corner 3",
            Self::Affine => "attributes vary evenly on the screen",
            Self::AffineAfterClipping => "attributes vary evenly on the screen, between the clipped corners",
            Self::FlippedV => "textures are upside down",
            Self::Texels { offset: [0.0, 0.0], .. } => "uv is multiplied by one less than the texture's size",
            Self::Texels { offset, shrunk } => {
                let first = if shrunk { "uv is multiplied by one less than the texture's size, and " } else { "" };
                return write!(f, "{first}textures are read too far on: {}", way(offset, "texel"));
            }
            Self::Filter(filter) => return write!(f, "textures are read with the {filter} filter"),
            Self::MipBias(bias) => {
                let way = if bias > 0.0 { "coarse" } else { "fine" };
                return write!(f, "the mip level is too {way} by {}", short(bias.abs(), 2));
            }
            Self::LevelsMissing(1) => "the last mip level is never read",
            Self::LevelsMissing(count) => return write!(f, "the last {count} mip levels are never read"),
            Self::OneLevel(0.0) => "only the nearest mip level is read",
            Self::OneLevel(..0.0) => "only the finer of two mip levels is read",
            Self::OneLevel(_) => "only the coarser of two mip levels is read",
            Self::LevelsDecimated => "each mip level is made of one texel in four, not of their mean",
            Self::Gamma(Gamma::NothingConverted) => "nothing is converted to or from sRGB",
            Self::Gamma(Gamma::NotEncoded) => "the output is left in linear light",
            Self::Gamma(Gamma::NothingDecoded) => "the output is encoded, but colours and texels are not decoded",
            Self::Gamma(Gamma::TexturesNotDecoded) => "texels are not decoded",
            Self::Gamma(Gamma::TexturesDecodedTwice) => "texels are decoded twice",
            Self::Gamma(Gamma::EncodedAgain) => "the output is encoded once too often",
            Self::Gamma(Gamma::Power(power, exponent)) => {
                let what = match power {
                    Power::BothWays => "colours are decoded and encoded",
                    Power::Encoding => "the output is encoded",
                    Power::Decoding => "colours are decoded",
                    Power::Afterwards => "the finished picture is encoded again",
                };
                return write!(f, "{what} with a gamma of {}", short(exponent, 2));
            }
            Self::NotNormalized => "interpolated normals are lit as short as they are (with no highlight, lighting each vertex looks alike)",
            Self::Normals(Normals::Model) => "normals are multiplied by the model matrix itself",
            Self::Normals(Normals::Nothing) => "normals are not transformed",
            Self::Normals(Normals::Inverse) => "normals are multiplied by the inverse, not transposed",
            Self::Normals(Normals::Transpose) => "normals are multiplied by the transpose, not inverted",
            Self::Winding { .. } => "the faces that should be kept are culled, and the others drawn",
            Self::OneSample => "each pixel is sampled once, at its centre",
            Self::NoDepthTest => "later faces cover earlier ones, whatever their depth",
            Self::ReversedTest => "far faces cover near ones",
            Self::Near(Near::Dropped) => "triangles that cross the near plane are dropped",
            Self::Near(Near::DroppedBehindEye) => "triangles are drawn uncut, or dropped if they reach behind the eye",
            Self::Near(_) => "corners are divided by w uncut, even behind the eye",
            Self::Depth(WrongDepth::ViewZ) => "depth is the distance ahead, mixed with the screen's weights",
            Self::Depth(WrongDepth::ClipZ) => "depth is clip z, not divided by w, mixed with the screen's weights",
            Self::Depth(WrongDepth::Corrected) => "depth is z/w, mixed with the perspective-correct weights",
            Self::Weights { orders: [first, second], .. } => {
                let ([a, b, c], which) = match (first, second) {
                    _ if first == second => (first, ""),
                    _ if first == ORDERS[0] => (second, " in clockwise triangles"),
                    _ => (first, " in counter-clockwise triangles"),
                };
                return write!(f, "corners 0, 1 and 2 show the values of corners {a}, {b} and {c}{which}");
            }
            Self::Offset([right, down]) => {
                let word = |step: i8, words: [&'static str; 2]| (step != 0).then_some(words[usize::from(step > 0)]);
                let words = [word(right, ["left", "right"]), word(down, ["up", "down"])];
                let way = words.into_iter().flatten().collect::<Vec<_>>().join(" and ");
                return write!(f, "the picture is moved half a pixel {way}");
            }
            Self::Scaled { scale, shift } => {
                let [across, down] = scale.map(|it| short(it, 3));
                let scaled = (scale != [1.0; 2]).then(|| format!("{across} times as wide and {down} times as high"));
                let moved = shift.iter().any(|it| it.abs() > 0.005).then(|| format!("moved {}", way(shift, "pixel")));
                return write!(
                    f,
                    "the picture is {}",
                    [scaled, moved].into_iter().flatten().collect::<Vec<_>>().join(", and ")
                );
            }
            Self::Corners(whole) if whole.rounding == Whole::Nearest => "corners are rounded to whole pixels",
            Self::Corners(_) => "corners are cut down to whole pixels",
            Self::Ties(Ties::Twice) => "samples on an edge are drawn by both of its faces",
            Self::Ties(Ties::Never) => "samples on an edge are drawn by neither of its faces",
            Self::Flipped(0) => "the image is mirrored left to right",
            Self::Flipped(_) => "the image is upside down",
            Self::Channels(order) => return write!(f, "the channels are in the order {order}"),
        })
    }
}

/// Such as "0.5 texels right and 1 up".
fn way([right, down]: [f32; 2], unit: &str) -> String {
    let step = |(step, words): (f32, [&str; 2])| {
        let (length, word) = (short(step.abs(), 2), words[usize::from(step > 0.0)]);
        (length != "0").then(|| format!("{length} {unit}{} {word}", if length == "1" { "" } else { "s" }))
    };
    [(right, ["left", "right"]), (down, ["up", "down"])].into_iter().filter_map(step).collect::<Vec<_>>().join(" and ")
}

/// A number to so many decimals, without trailing zeros.
fn short(value: f32, decimals: usize) -> String {
    format!("{value:.decimals$}").trim_end_matches('0').trim_end_matches('.').to_owned()
}
