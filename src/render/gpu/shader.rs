//! The smallest shader for a draw, put together from the files in `shaders/`.
//!
//! WGSL's overrides cannot take a varying out of a struct, and a software driver pays for each one
//! at every pixel. So the files have `#if` lines, which are settled here.

use crate::render::rules::{ANISOTROPY_SLACK, LEAST_NORMAL_COSINE, MEAN_STEPS, overlay};
use crate::scene::state::{Blend, Contoured, Lighting, Marks};
use crate::scene::{
    Attribute, CullMode, Draw, DrawTexture, Frame, Interpolation, NormalInterpolation, QuadMode, SampleCount,
    TexelFilter, Varyings,
};
use crate::shader::Input;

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

/// How the shader of a quad gets at all four of its corners.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum FaceSource {
    /// It fetches them from the mesh's textures.
    Textures,
    /// Each vertex holds a copy, which takes up to 16 times the memory and may take more than 15 varyings.
    Vertices,
}

/// What shaders do differently on a device that gets the usual way wrong.
#[derive(Clone, Copy, Debug)]
pub(super) struct Workarounds {
    pub source: FaceSource,
    /// They filter volumes themselves.
    pub mix_texels: bool,
    /// With gradients of their own, they take the samples of anisotropic filtering themselves.
    pub spread_samples: bool,
}

/// How a shader reads the texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Sampling {
    None,
    /// With the level of detail that the device works out from neighbouring pixels.
    ImplicitLod,
    /// With derivatives of our own.
    Gradients,
    LevelZero,
    Volume,
    /// As the user's shader says.
    User,
}

/// What our stages need to know of a user's shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct User {
    key: [u64; 2],
    reads_place: bool,
    has_derivatives: bool,
}

/// All that a shader depends on. What cannot change the picture is left at its default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    pub primitive: Primitive,
    pub source: FaceSource,
    colors: bool,
    uvs: bool,
    pub sampling: Sampling,
    /// It mixes the nearest texels of a volume itself.
    pub mixes_texels: bool,
    /// It takes the samples along a footprint itself.
    pub spreads_samples: bool,
    biased: bool,
    marks: Marks,
    pub shading: Lighting,
    pub cull: CullMode,
    pub blend: Blend,
    pub varyings: Varyings,
    pub samples: SampleCount,
    /// Fragments write their numbers down for the inspector. Such a draw has no texture.
    pub records: bool,
    pub user: Option<User>,
    affine: bool,
    projective: bool,
}

impl Variant {
    pub(super) fn new(
        frame: &Frame,
        draw: &Draw,
        primitive: Primitive,
        workarounds: Workarounds,
        records: bool,
    ) -> Self {
        let (state, quads) = (&draw.state, primitive == Primitive::Quads);
        let reads = |input| draw.shader.as_ref().map(|binding| binding.reads(input));
        let user = draw.shader.as_ref().map(|binding| User {
            key: binding.key(),
            reads_place: binding.reads_place(),
            has_derivatives: binding.program().has_derivatives,
        });
        let colors = draw.geometry.colors().is_some() && reads(Input::Color) != Some(false);
        let has_uvs = draw.geometry.uvs().is_some();
        let shaded = colors || state.shading != Lighting::Unlit;
        let varyings = match state.varyings {
            Varyings::Centroid if quads || frame.samples == SampleCount::One => Varyings::Center,
            Varyings::Flat if !shaded => Varyings::Center,
            varyings => varyings,
        };
        let sampling = match draw.texture {
            None => Sampling::None,
            Some(_) if user.is_some() => Sampling::User,
            Some(DrawTexture::Volume { .. }) => Sampling::Volume,
            // A quad's neighbouring pixels may be discarded, and the steps between centroids are uneven.
            Some(DrawTexture::Image(_)) => match (has_uvs, quads || varyings == Varyings::Centroid, draw.needs_lod()) {
                (true, true, true) => Sampling::Gradients,
                (true, false, _) => Sampling::ImplicitLod,
                (true, true, false) | (false, ..) => Sampling::LevelZero,
            },
        };
        let marks_uv = match state.marks {
            Marks::None | Marks::Isolines { of: Contoured::Weights, .. } => false,
            Marks::Isolines { of: Contoured::Uv, .. } | Marks::AffineError => true,
        };
        let uvs = has_uvs
            && (records || marks_uv || reads(Input::Uv).unwrap_or(matches!(draw.texture, Some(DrawTexture::Image(_)))));
        let is_placed = sampling == Sampling::Volume || user.is_some_and(|user| user.reads_place);
        let smooth = is_placed || state.marks != Marks::None || shaded && varyings != Varyings::Flat;
        Self {
            primitive,
            source: if quads { workarounds.source } else { FaceSource::Vertices },
            colors,
            uvs,
            sampling,
            mixes_texels: workarounds.mix_texels
                && sampling == Sampling::Volume
                && state.sampler.mag_filter == TexelFilter::Linear,
            spreads_samples: workarounds.spread_samples
                && sampling == Sampling::Gradients
                && state.sampler.anisotropy > 1,
            biased: draw.mip_bias != 0.0 && sampling == Sampling::ImplicitLod,
            marks: state.marks,
            shading: state.shading,
            cull: state.primitive.cull,
            blend: state.blend,
            varyings,
            samples: frame.samples,
            records,
            user,
            affine: (quads || uvs || smooth) && frame.interpolation == Interpolation::Affine,
            projective: quads && state.primitive.quads == QuadMode::Projective,
        }
    }

    pub(super) fn reads(&self, attribute: Attribute) -> bool {
        match attribute {
            Attribute::Position => true,
            Attribute::Color => self.colors,
            Attribute::Uv => self.uvs,
            Attribute::Normal => self.shading != Lighting::Unlit,
        }
    }

    /// Whether a triangle's fragments need the barycentric weights of its face's corners.
    pub(super) fn needs_weights(&self) -> bool {
        self.shading.spherical().is_some() || matches!(self.marks, Marks::Isolines { of: Contoured::Weights, .. })
    }

    /// Whether a quad's fragments fetch from the mesh's textures.
    pub(super) fn reads_face(&self) -> bool {
        self.source == FaceSource::Textures && self.needs_positions() || self.is_crowded()
    }

    /// Whether a quad's fragments are handed its corners' positions, in four varyings beyond the fifteenth.
    pub(super) fn passes_positions(&self) -> bool {
        self.primitive == Primitive::Quads && self.source == FaceSource::Vertices && self.needs_positions()
    }

    fn needs_positions(&self) -> bool {
        self.is_placed() || self.marks == Marks::AffineError
    }

    /// Whether the colour depends on where the point lies in the mesh's own space.
    fn is_placed(&self) -> bool {
        self.sampling == Sampling::Volume || self.user.is_some_and(|user| user.reads_place)
    }

    /// Whether a quad's corners and the sample's index would need 16 varyings. Its fragments then fetch the uvs.
    fn is_crowded(&self) -> bool {
        let all_attributes = Attribute::ALL.into_iter().all(|attribute| self.reads(attribute));
        let full = all_attributes && self.varyings != Varyings::Flat && self.samples == SampleCount::Four;
        full && self.source == FaceSource::Textures
    }

    /// The WGSL, with entry points `vertex_main` and `fragment_main`. A user's shader has yet to be added.
    pub(super) fn source(&self) -> String {
        let switches = self.switches();
        switches.iter().fold(self.template(), |text, (name, on)| text.replace(&format!("${name}"), &on.to_string()))
    }

    fn switches(&self) -> Vec<(&'static str, bool)> {
        let (lit, phong) = match self.shading {
            Lighting::Unlit => (false, None),
            Lighting::Gouraud => (true, None),
            Lighting::Phong(mode) => (true, Some(mode)),
        };
        // Without texture coordinates there is nothing to mark, but the colour is dimmed all the same.
        let (lines, uv_lines, error) = match self.marks {
            Marks::None => (false, false, false),
            Marks::Isolines { of: Contoured::Weights, .. } => (true, false, false),
            Marks::Isolines { of: Contoured::Uv, .. } => (self.uvs, true, false),
            Marks::AffineError => (false, false, self.uvs),
        };
        vec![
            ("COLORS", self.colors),
            ("UVS", self.uvs),
            ("PASSES_UVS", self.uvs && !self.is_crowded()),
            ("TEXTURE", !matches!(self.sampling, Sampling::None | Sampling::User)),
            ("USER", self.user.is_some()),
            ("NEIGHBOURS", self.user.is_some_and(|user| user.has_derivatives)),
            ("PLACED", self.is_placed()),
            ("IMPLICIT_LOD", self.sampling == Sampling::ImplicitLod),
            ("GRADIENTS", self.sampling == Sampling::Gradients),
            ("LEVEL_ZERO", self.sampling == Sampling::LevelZero),
            ("VOLUME", self.sampling == Sampling::Volume),
            ("MIXES_TEXELS", self.mixes_texels),
            ("WEIGHTS", self.needs_weights()),
            ("FETCHES", self.source == FaceSource::Textures),
            ("PASSES_POSITIONS", self.passes_positions()),
            ("READS_FACE", self.reads_face()),
            ("LINES", lines),
            ("UV_LINES", uv_lines),
            ("AFFINE_ERROR", error),
            ("DIMMED", self.marks != Marks::None && !lines && !error),
            ("LIT", lit),
            ("PHONG", phong.is_some()),
            ("PLAIN_LERP", phong == Some(NormalInterpolation::Lerp)),
            ("SPHERICAL", self.shading.spherical().is_some()),
            ("NESTED_SLERP", phong == Some(NormalInterpolation::Slerp)),
            ("BY_AREA", phong == Some(NormalInterpolation::Area)),
            ("TWO_SIDED", lit && self.cull == CullMode::None),
            ("BACK_ONLY", self.cull == CullMode::Front),
            ("MASK", self.blend == Blend::Mask),
            ("BLEND", self.blend.reads_color()),
            ("BIASED", self.biased),
            ("SPREADS_SAMPLES", self.spreads_samples),
            ("FLAT", self.varyings == Varyings::Flat),
            ("MULTISAMPLED", self.samples == SampleCount::Four),
            ("RECORD", self.records),
            ("AFFINE", self.affine),
            ("DIVIDED", self.affine || self.varyings == Varyings::Centroid),
            ("PROJECTIVE", self.projective),
        ]
    }

    /// The source, but for the switches that stand in it as `true` or `false`.
    fn template(&self) -> String {
        let files: &[&str] = match self.primitive {
            Primitive::Triangles => &[SURFACE, DRAW_TRIANGLES],
            Primitive::Quads => &[QUAD, SURFACE, DRAW_QUADS],
        };
        let (center, centroid) = ("perspective, center", "perspective, centroid");
        let (smooth, shaded) = match self.varyings {
            Varyings::Center => (center, center),
            Varyings::Centroid => (centroid, centroid),
            // OpenGL has no `flat, first`.
            Varyings::Flat => (center, "flat, either"),
        };
        let source = files.concat()
            + if self.records { RECORD } else { "" }
            + if self.shading.spherical().is_some() { SPHERE } else { "" }
            + if self.marks == Marks::None { "" } else { OVERLAY };
        let numbers = [
            ("$LEAST_NORMAL_COSINE", LEAST_NORMAL_COSINE),
            ("$ANISOTROPY_SLACK", ANISOTROPY_SLACK),
            ("$DIMMING", overlay::DIMMING),
            ("$LINE_REACH", overlay::LINE_REACH),
            ("$LINE_FLOOR", overlay::LINE_FLOOR),
            ("$LINE_SPACING", overlay::LINE_SPACING),
            ("$MIDDLE_ERROR", overlay::MIDDLE_ERROR),
        ];
        let source = numbers.iter().fold(source, |text, (name, number)| text.replace(name, &format!("{number:?}")));
        let source = source.replace("$MEAN_STEPS", &MEAN_STEPS.to_string());
        specialise(&source, &self.switches()).replace("$SMOOTH", smooth).replace("$SHADED", shaded)
    }
}

/// Settles `#if NAME`, `#if !NAME`, `#else` and `#end`.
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
    kept
}

#[cfg(test)]
mod tests {
    use std::collections::{HashMap, HashSet};
    use std::sync::Arc;

    use glam::{Vec2, Vec3, Vec4};
    use rayon::prelude::*;

    use super::*;
    use crate::choice::Choice;
    use crate::scene::{AlphaMode, Camera, Face, Filter, Geometry, Image, Mesh, Scene, Texture, Volume};

    #[test]
    fn conditions_nest() {
        let source = "#if A\na\n#if !B\nnot b\n#else\nb\n#end\n#else\n#if B\nb alone\n#end\n#end\n";
        assert_eq!(specialise(source, &[("A", true), ("B", true)]), "a\nb\n");
        assert_eq!(specialise(source, &[("A", true), ("B", false)]), "a\nnot b\n");
        assert_eq!(specialise(source, &[("A", false), ("B", true)]), "b alone\n");
    }

    #[test]
    fn quad_shader_has_the_numbers_of_the_rules() {
        use crate::render::rules::{FARTHEST_ROOT, LEAST_MARGINS};
        assert!(QUAD.contains(&format!("> vec4f({FARTHEST_ROOT:?})")));
        assert!(QUAD.contains(&format!(">= 0x1p{}f", LEAST_MARGINS.log2())));
    }

    /// Validates a module, and translates it for Vulkan, Direct3D, Metal and OpenGL ES.
    fn translate(source: &str) -> Result<(), Box<dyn std::error::Error>> {
        use naga::back::{glsl, hlsl, msl, spv};
        use naga::valid::{Capabilities, ValidationFlags, Validator};
        let module = naga::front::wgsl::parse_str(source).map_err(|error| error.emit_to_string(source))?;
        let info = Validator::new(ValidationFlags::all(), Capabilities::MULTISAMPLED_SHADING).validate(&module)?;
        spv::write_vec(&module, &info, &Default::default(), None)?;
        let written = hlsl::Writer::new(&mut String::new(), &Default::default(), &Default::default())
            .write(&module, &info, None)?;
        written.entry_point_names.into_iter().try_for_each(|name| name.map(drop))?;
        let options = msl::Options { lang_version: (2, 1), ..Default::default() };
        let (_, written) = msl::write_string(&module, &info, &options, &Default::default())?;
        written.entry_point_names.into_iter().try_for_each(|name| name.map(drop))?;
        for entry in &module.entry_points {
            let options = glsl::Options { version: glsl::Version::new_gles(320), ..Default::default() };
            let stage =
                glsl::PipelineOptions { shader_stage: entry.stage, entry_point: entry.name.clone(), multiview: None };
            glsl::Writer::new(&mut String::new(), &module, &info, &options, &stage, Default::default())?.write()?;
        }
        Ok(())
    }

    /// The variants of every `stride`th combination of settings, and those that the inspector makes of them.
    /// Of variants that differ only in a `true` or `false`, one is taken.
    fn translate_variants(stride: usize) -> usize {
        fn pick<T: Copy>(code: &mut usize, values: &[T]) -> T {
            let index = *code % values.len();
            *code /= values.len();
            values[index]
        }
        let bare = Geometry::new([Vec3::X, Vec3::Y, Vec3::Z], [Face::Triangle([0, 1, 2])]).unwrap();
        let shapes = [bare.clone(), bare.with_colors(vec![Vec4::ONE; 3]).unwrap()];
        let shapes = shapes.map(|shape| [shape.clone(), shape.with_uvs(vec![Vec2::X; 3]).unwrap()].map(Arc::new));
        let texture = Arc::new(Texture::new(Image::blank(2, 2)));
        let mut variants = HashSet::new();
        for mut code in (0..).step_by(stride) {
            let code = &mut code;
            let mut mesh = Mesh::new(Arc::clone(&shapes.as_flattened()[pick(code, &[0, 1, 2, 3])]));
            let (material, mut scene) = (&mut mesh.material, Scene { camera: Some(Camera::Clip), ..Scene::default() });
            let (textured, volume) = pick(code, &[(false, None), (true, None), (true, Some(Volume::new([1, 1])))]);
            (material.texture, material.volume) = (textured.then(|| Arc::clone(&texture)), volume);
            (material.sampler.filter, material.overlay) =
                (pick(code, &[Filter::Anisotropic, Filter::Nearest, Filter::Bilinear]), pick(code, Choice::ALL));
            (material.shading, material.normal_interpolation) = (pick(code, Choice::ALL), pick(code, Choice::ALL));
            (material.cull, material.alpha) = (pick(code, Choice::ALL), pick(code, &AlphaMode::ALL[..3]));
            material.mip_bias = if material.cull == CullMode::Back { 1.0 } else { 0.0 };
            (material.varyings, scene.quads) = (pick(code, Choice::ALL), pick(code, Choice::ALL));
            (scene.samples, scene.interpolation) = (pick(code, Choice::ALL), pick(code, Choice::ALL));
            if *code > 0 {
                break;
            }
            scene.meshes.push(mesh);
            let frame = scene.frame().unwrap();
            let recorded = super::super::record::alone(&frame.draws[0], 0).unwrap();
            let [fetched, copied] = [(FaceSource::Textures, false), (FaceSource::Vertices, true)]
                .map(|(source, mix_texels)| Workarounds { source, mix_texels, spread_samples: mix_texels });
            for (primitive, workarounds) in
                [(Primitive::Triangles, fetched), (Primitive::Quads, fetched), (Primitive::Quads, copied)]
            {
                variants.insert(Variant::new(&frame, &frame.draws[0], primitive, workarounds, false));
                variants.insert(Variant::new(&frame, &recorded, primitive, workarounds, true));
            }
        }
        let distinct: HashMap<_, _> = variants.into_par_iter().map(|variant| (variant.template(), variant)).collect();
        distinct
            .par_iter()
            .for_each(|(_, it)| translate(&it.source()).unwrap_or_else(|error| panic!("{it:?}: {error}")));
        distinct.len()
    }

    #[test]
    fn quad_shader_stands_alone_and_some_variants_translate() {
        translate(QUAD).unwrap();
        assert!(translate_variants(100_003) > 20);
    }

    #[test]
    #[ignore = "takes minutes"]
    fn every_variant_translates() {
        assert!(translate_variants(1) > 4000);
    }
}
