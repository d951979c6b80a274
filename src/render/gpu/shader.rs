//! The smallest shader for a draw, put together from the files in `shaders/`.
//!
//! WGSL's overrides cannot take a varying out of a struct, and a software driver pays for each one
//! at every pixel. So the files have `#if` lines, which are settled here.

use crate::render::rules::{LEAST_NORMAL_COSINE, MEAN_STEPS, overlay};
use crate::scene::{
    AlphaMode, CullMode, Draw, Filter, Frame, Interpolation, NormalInterpolation, Overlay, QuadMode, SampleCount,
    Shading, Varyings,
};

const SURFACE: &str = include_str!("../../../shaders/surface.wgsl");
const QUAD: &str = include_str!("../../../shaders/quad.wgsl");
const SPHERE: &str = include_str!("../../../shaders/sphere.wgsl");
const OVERLAY: &str = include_str!("../../../shaders/overlay.wgsl");
const RECORD: &str = include_str!("../../../shaders/record.wgsl");
const DRAW_TRIANGLES: &str = include_str!("../../../shaders/draw_triangles.wgsl");
const DRAW_QUADS: &str = include_str!("../../../shaders/draw_quads.wgsl");

/// What a run of faces is drawn as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Primitive {
    /// Triangles, split quads among them.
    Triangles,
    /// Quads that are solved at each pixel.
    Quads,
}

/// All that a shader depends on. What cannot change the picture is left at its default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    pub primitive: Primitive,
    pub colors: bool,
    pub texture: bool,
    /// The texture is a volume.
    pub volume: bool,
    pub uvs: bool,
    overlay: Overlay,
    pub mipmaps: bool,
    pub shading: Shading,
    pub normals: NormalInterpolation,
    pub cull: CullMode,
    pub alpha: AlphaMode,
    pub varyings: Varyings,
    pub samples: SampleCount,
    /// Fragments write their numbers down for the inspector.
    pub records: bool,
    affine: bool,
    projective: bool,
}

impl Variant {
    pub(super) fn new(frame: &Frame, draw: &Draw, primitive: Primitive) -> Self {
        let material = &draw.material;
        let quads = primitive == Primitive::Quads;
        let colors = draw.geometry.colors().is_some();
        let (volume, overlay) = (draw.has_volume(), material.overlay);
        let mapped = material.texture.is_some() && !volume && draw.geometry.uvs().is_some();
        let uvs = mapped || matches!(overlay, Overlay::Uv | Overlay::AffineError) && draw.geometry.uvs().is_some();
        let shaded = colors || material.shading != Shading::Unlit;
        let varyings = match material.varyings {
            Varyings::Centroid if quads || frame.samples == SampleCount::One => Varyings::Center,
            Varyings::Flat if !shaded => Varyings::Center,
            varyings => varyings,
        };
        let interpolates = quads || uvs || volume || overlay != Overlay::None || (shaded && varyings != Varyings::Flat);
        Self {
            primitive,
            colors,
            texture: material.texture.is_some(),
            volume,
            uvs,
            overlay,
            mipmaps: mapped && material.sampler.filter == Filter::Trilinear,
            shading: material.shading,
            normals: material.normal_interpolation,
            cull: material.cull,
            alpha: material.alpha,
            varyings,
            samples: frame.samples,
            records: false,
            affine: interpolates && frame.interpolation == Interpolation::Affine,
            projective: quads && frame.quads == QuadMode::Projective,
        }
    }

    /// The variant that writes down the colour, uv and depth of a draw with no texture.
    pub(super) fn recording(self) -> Self {
        Self { records: true, uvs: true, ..self }
    }

    pub(super) fn lit(&self) -> bool {
        self.shading != Shading::Unlit
    }

    /// Whether a triangle's fragments need the weights of its face's corners.
    pub(super) fn needs_weights(&self) -> bool {
        self.normals.is_spherical() || matches!(self.overlay, Overlay::Weights | Overlay::Wireframe)
    }

    /// Whether a quad's fragments read the mesh.
    pub(super) fn reads_face(&self) -> bool {
        self.volume || self.overlay == Overlay::AffineError
    }

    /// The WGSL, with entry points `vertex_main` and `fragment_main`.
    pub(super) fn source(&self) -> String {
        let centroid = self.varyings == Varyings::Centroid;
        let flat = self.varyings == Varyings::Flat;
        let uv_lines = self.overlay == Overlay::Uv;
        let switches = [
            ("COLORS", self.colors),
            ("TEXTURE", self.texture),
            ("UVS", self.uvs),
            ("MAPPED", self.texture && self.uvs && !self.volume),
            ("VOLUME", self.volume),
            ("WEIGHTS", self.needs_weights()),
            ("READS_FACE", self.reads_face()),
            ("OVERLAY", self.overlay != Overlay::None),
            ("LINES", self.overlay.draws_lines() && (self.uvs || !uv_lines)),
            ("UV_LINES", uv_lines),
            ("AFFINE_ERROR", self.overlay == Overlay::AffineError && self.uvs),
            ("MIPMAPS", self.mipmaps),
            ("LIT", self.lit()),
            ("PHONG", self.shading == Shading::Phong),
            ("PLAIN_LERP", self.normals == NormalInterpolation::Lerp),
            ("SPHERICAL", self.normals.is_spherical()),
            ("NESTED_SLERP", self.normals == NormalInterpolation::Slerp),
            ("BY_AREA", self.normals == NormalInterpolation::Area),
            ("TWO_SIDED", self.lit() && self.cull == CullMode::None),
            ("BACK_ONLY", self.cull == CullMode::Front),
            ("MASK", self.alpha == AlphaMode::Mask),
            ("BLEND", self.alpha == AlphaMode::Blend),
            ("FLAT", flat),
            ("CENTRE_DERIVATIVES", centroid && self.mipmaps),
            ("MULTISAMPLED", self.samples == SampleCount::Four),
            ("RECORD", self.records),
            ("AFFINE", self.affine),
            ("DIVIDED", self.affine || centroid),
            ("PROJECTIVE", self.projective),
        ];
        let files: &[&str] = match self.primitive {
            Primitive::Triangles => &[SURFACE, DRAW_TRIANGLES],
            Primitive::Quads => &[QUAD, SURFACE, DRAW_QUADS],
        };
        let smooth = if centroid { "perspective, centroid" } else { "perspective, center" };
        // OpenGL has no `flat, first`.
        let shaded = if flat { "flat, either" } else { smooth };
        let source = files.concat()
            + if self.records { RECORD } else { "" }
            + if self.normals.is_spherical() { SPHERE } else { "" }
            + if self.overlay == Overlay::None { "" } else { OVERLAY };
        let numbers = [
            ("$LEAST_NORMAL_COSINE", LEAST_NORMAL_COSINE),
            ("$DIMMING", overlay::DIMMING),
            ("$LINE_REACH", overlay::LINE_REACH),
            ("$LINE_FLOOR", overlay::LINE_FLOOR),
            ("$LINE_SPACING", overlay::LINE_SPACING),
            ("$MIDDLE_ERROR", overlay::MIDDLE_ERROR),
        ];
        let source = numbers.iter().fold(source, |text, (name, number)| text.replace(name, &format!("{number:?}")));
        let source = source.replace("$MEAN_STEPS", &MEAN_STEPS.to_string());
        specialise(&source, &switches).replace("$SMOOTH", smooth).replace("$SHADED", shaded)
    }
}

/// Settles `#if NAME`, `#if !NAME`, `#else` and `#end`, and writes each switch's value for `$NAME`.
fn specialise(source: &str, switches: &[(&str, bool)]) -> String {
    let mut open: Vec<bool> = Vec::new();
    let mut kept = String::new();
    for line in source.lines() {
        if let Some(condition) = line.strip_prefix("#if ") {
            let name = condition.trim_start_matches('!');
            let (_, on) = switches.iter().find(|switch| switch.0 == name).expect("shaders use only listed switches");
            open.push(*on != condition.starts_with('!'));
        } else if line == "#else" {
            let taken = open.pop() == Some(true);
            open.push(!taken);
        } else if line == "#end" {
            open.pop();
        } else if !open.contains(&false) {
            kept.extend([line, "\n"]);
        }
    }
    switches.iter().fold(kept, |text, (name, on)| text.replace(&format!("${name}"), &on.to_string()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conditions_nest() {
        let source = "#if A\na\n#if !B\nnot b\n#else\nb\n#end\n#else\n#if B\nb alone\n#end\n#end\n$A\n";
        assert_eq!(specialise(source, &[("A", true), ("B", true)]), "a\nb\ntrue\n");
        assert_eq!(specialise(source, &[("A", true), ("B", false)]), "a\nnot b\ntrue\n");
        assert_eq!(specialise(source, &[("A", false), ("B", true)]), "b alone\nfalse\n");
    }

    #[test]
    fn quad_shader_has_the_numbers_of_the_rules() {
        use crate::render::rules::{FARTHEST_ROOT, LEAST_MARGINS};
        assert!(QUAD.contains(&format!("> vec4f({FARTHEST_ROOT:?})")));
        assert!(QUAD.contains(&format!(">= 0x1p{}f", LEAST_MARGINS.log2())));
    }

    #[test]
    fn quad_shader_stands_alone() {
        use wgpu::naga::valid::{Capabilities, ValidationFlags, Validator};
        let module = wgpu::naga::front::wgsl::parse_str(QUAD).unwrap();
        Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
    }
}
