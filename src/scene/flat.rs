//! A draw as plain lists and settings, for renderers outside this crate.

use glam::{DMat4, Vec2, Vec3, Vec4};

use super::state::{Blend, Lighting, Topology};
use super::{
    AlphaMode, Attribute, ColorSpace, CullMode, DepthCompare, Draw, DrawTexture, Face, FrontFace, Image, MipFilter,
    NormalInterpolation, QuadMode, Shading, TexelFilter, Varyings, Wrap, to_clip,
};
use crate::weights::Winding;

/// A mesh's faces, or its lines, or its points, with every default filled in. It holds no overlay and no volume.
///
/// ```
/// let frame = baryscope::formats::open_scene("trapezoid")?.scene.frame()?;
/// let draw = frame.draws().next().unwrap();
/// assert_eq!((draw.clip_positions.len(), draw.triangles.len()), (4, 2));
/// # Ok::<(), baryscope::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FlatDraw<'a> {
    /// The mesh's place in the scene.
    pub mesh: usize,
    /// Each vertex in clip space, where 0 ≤ z ≤ w is drawn and y is up.
    pub clip_positions: Vec<Vec4>,
    /// Each vertex's colour times the mesh's, as a working value: linear light in an sRGB frame.
    pub colors: Vec<Vec4>,
    /// Each vertex's texture coordinates; (0, 0) is the top left.
    pub uvs: Vec<Vec2>,
    /// Each vertex's normal in world space, of unit length or zero.
    pub normals: Vec<Vec3>,
    /// Each vertex in object space.
    pub positions: &'a [Vec4],
    /// Each vertex's normal in object space, of any length.
    pub object_normals: &'a [Vec3],
    /// From object space to world space.
    pub model: DMat4,
    /// Every face, with each quad split in two.
    pub triangles: Vec<[u32; 3]>,
    /// The quads that are to be solved and not split, each with the place of the first of the two triangles that it replaces.
    pub quads: Vec<([u32; 4], usize)>,
    /// How quads are filled.
    pub quad_mode: QuadMode,
    /// Lines, one pixel wide.
    pub lines: Vec<[u32; 2]>,
    /// Points, one pixel wide.
    pub points: Vec<u32>,
    /// The mip levels that are read, as stored bytes; empty without a texture.
    pub texture: Vec<&'a Image>,
    /// The filter where a pixel spans more than a texel.
    pub min_filter: TexelFilter,
    /// The filter elsewhere.
    pub mag_filter: TexelFilter,
    /// The filter between mip levels.
    pub mip_filter: MipFilter,
    /// Along u and v.
    pub wrap: [Wrap; 2],
    /// Added to the level of detail (LOD).
    pub mip_bias: f32,
    /// The most samples along a pixel's footprint.
    pub anisotropy: u32,
    /// Which side of each face is left out.
    pub cull: CullMode,
    /// The winding of a front face in the image, with any mirroring by `model` counted already.
    pub front_face: FrontFace,
    /// The depth test.
    pub depth_compare: DepthCompare,
    /// Whether fragments that pass it store their depth.
    pub depth_write: bool,
    /// What alpha does.
    pub alpha: AlphaMode,
    /// With [`AlphaMode::Mask`], the least alpha that is drawn.
    pub alpha_cutoff: f32,
    /// Where in a pixel the attributes are taken.
    pub varyings: Varyings,
    /// Whether, and where, light is worked out.
    pub shading: Shading,
    /// How Phong shading finds the normal between the corners.
    pub normal_interpolation: NormalInterpolation,
    /// The strength of the highlight.
    pub specular: f32,
    /// The highlight's exponent.
    pub shininess: u32,
}

impl<'a> FlatDraw<'a> {
    pub(super) fn new(draw: &'a Draw, space: ColorSpace) -> Self {
        let Draw { geometry, state, .. } = draw;
        let (positions, object_normals) = (geometry.positions(), geometry.shading_normals());
        let (shading, normal_interpolation) = match state.shading {
            Lighting::Unlit => (Shading::Unlit, NormalInterpolation::default()),
            Lighting::Gouraud => (Shading::Gouraud, NormalInterpolation::default()),
            Lighting::Phong(mode) => (Shading::Phong, mode),
        };
        let to_world = |normal: &Vec3| (draw.normal_matrix.as_dmat3() * normal.as_dvec3()).normalize_or_zero();
        let mut flat = Self {
            mesh: draw.mesh,
            clip_positions: positions.iter().map(|&position| to_clip(&draw.clip_from_object, position)).collect(),
            colors: match geometry.attribute(Attribute::Color, space) {
                Some(numbers) => numbers.chunks(4).map(|color| Vec4::from_slice(color) * draw.color).collect(),
                None => vec![draw.color; positions.len()],
            },
            uvs: geometry.uvs().map_or_else(|| vec![Vec2::ZERO; positions.len()], <[_]>::to_vec),
            normals: object_normals.iter().map(|normal| to_world(normal).as_vec3()).collect(),
            positions,
            object_normals,
            model: draw.world_from_object,
            triangles: Vec::new(),
            quads: Vec::new(),
            quad_mode: state.primitive.quads,
            lines: Vec::new(),
            points: Vec::new(),
            texture: match &draw.texture {
                Some(texture @ DrawTexture::Image(_)) => {
                    (0..texture.layer_count(state.sampler)).map(|level| texture.layer(level, space)).collect()
                }
                Some(DrawTexture::Volume { .. }) | None => Vec::new(),
            },
            min_filter: state.sampler.min_filter,
            mag_filter: state.sampler.mag_filter,
            mip_filter: state.sampler.mip_filter,
            wrap: [state.sampler.wrap[0], state.sampler.wrap[1]],
            mip_bias: draw.mip_bias,
            anisotropy: state.sampler.anisotropy,
            cull: CullMode::None,
            front_face: if state.primitive.front_face == Winding::Clockwise { FrontFace::Cw } else { FrontFace::Ccw },
            depth_compare: state.depth.compare,
            depth_write: state.depth.write,
            alpha: match state.blend {
                Blend::Replace => AlphaMode::Opaque,
                Blend::Mask => AlphaMode::Mask,
                Blend::Over => AlphaMode::Blend,
                Blend::Premultiplied => AlphaMode::Premultiplied,
                Blend::Add => AlphaMode::Add,
            },
            alpha_cutoff: draw.alpha_cutoff,
            varyings: state.varyings,
            shading,
            normal_interpolation,
            specular: draw.specular,
            shininess: draw.shininess,
        };
        match state.primitive.topology {
            Topology::Faces => {
                flat.cull = state.primitive.cull;
                geometry.faces().for_each(|face| flat.add(face));
            }
            Topology::Lines => flat.lines = geometry.corners().iter().map(|&[a, b, ..]| [a, b]).collect(),
            Topology::Points => flat.points = geometry.corners().iter().map(|&[a, ..]| a).collect(),
        }
        flat
    }

    fn add(&mut self, face: Face) {
        match (face, self.quad_mode) {
            (Face::Triangle(vertices), _) => self.triangles.push(vertices),
            (Face::Quad([a, b, c, d]), QuadMode::Split) => self.triangles.extend([[a, b, c], [a, c, d]]),
            (Face::Quad([a, b, c, d]), QuadMode::SplitFlipped) => self.triangles.extend([[a, b, d], [b, c, d]]),
            (Face::Quad([a, b, c, d]), QuadMode::Bilinear | QuadMode::Projective) => {
                self.quads.push(([a, b, c, d], self.triangles.len()));
                self.triangles.extend([[a, b, c], [a, c, d]]);
            }
        }
    }
}
