//! Vertices and faces, checked once so that no renderer has to.

use std::sync::OnceLock;

use bytemuck::cast_slice;
use glam::{DMat3, DVec3, Vec2, Vec3, Vec4};

use super::color::PerColorSpace;
use super::{Attribute, ColorSpace, Origin, limits};
use crate::{Error, Result};

/// Stands for the fourth corner of a triangle in [`Geometry::corners`].
pub(crate) const NO_CORNER: u32 = u32::MAX;

/// The vertices of a face, in order round it. They count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Face {
    /// Three corners.
    Triangle([u32; 3]),
    /// Four corners, at (u, v) = (0, 0), (1, 0), (1, 1) and (0, 1).
    Quad([u32; 4]),
}

impl Face {
    /// The three or four vertices.
    pub fn vertices(&self) -> &[u32] {
        match self {
            Self::Triangle(vertices) => vertices,
            Self::Quad(vertices) => vertices,
        }
    }

    /// The vertex at each of four corners. A triangle's fourth repeats its first.
    pub(crate) fn four_corners(self) -> [usize; 4] {
        match self {
            Self::Triangle([a, b, c]) => [a, b, c, a],
            Self::Quad(vertices) => vertices,
        }
        .map(|vertex| vertex as usize)
    }

    /// Checks that this face, the mesh's `index`th, uses none but its `count` vertices.
    pub(crate) fn check(&self, index: usize, count: usize) -> Result<()> {
        match self.vertices().iter().find(|&&vertex| vertex as usize >= count) {
            None => Ok(()),
            Some(vertex) => Err(Error::Invalid(format!(
                "face {index} uses vertex {vertex}, but the mesh has {count} (they count from 0)"
            ))),
        }
    }
}

/// The shape of a mesh. Every index is in range and every number finite.
///
/// ```
/// use baryscope::glam::{vec3, vec4};
/// use baryscope::scene::{Face, Geometry};
///
/// let corners = [vec3(0., 0., 0.), vec3(1., 0., 0.), vec3(0., 1., 0.)];
/// let triangle = Geometry::new(corners, [Face::Triangle([0, 1, 2])])?
///     .with_colors(vec![vec4(1., 0., 0., 1.); 3])?;
/// assert_eq!(triangle.faces().len(), 1);
/// # Ok::<(), baryscope::Error>(())
/// ```
#[derive(Clone)]
pub struct Geometry {
    positions: Vec<Vec4>,
    corners: Vec<[u32; 4]>,
    quad_count: usize,
    colors: Option<Vec<Vec4>>,
    uvs: Option<Vec<Vec2>>,
    normals: Option<Vec<Vec3>>,
    /// The model that this was read from, and which of its parts it was.
    pub(crate) origin: Option<(Origin, usize)>,
    linear_colors: PerColorSpace<Vec<Vec4>>,
    computed_normals: OnceLock<Vec<Vec3>>,
}

impl Geometry {
    /// Faces between points in space.
    pub fn new(positions: impl IntoIterator<Item = Vec3>, faces: impl IntoIterator<Item = Face>) -> Result<Self> {
        Self::homogeneous(positions.into_iter().map(|point| point.extend(1.0)).collect(), faces)
    }

    /// Faces between points x, y, z, w. With w = 0 a point lies at infinity.
    pub fn homogeneous(positions: Vec<Vec4>, faces: impl IntoIterator<Item = Face>) -> Result<Self> {
        let count = positions.len();
        let too_many =
            |what| Error::Invalid(format!("the mesh has more {what} than the limit of {}", limits::MESH_ELEMENTS));
        if count > limits::MESH_ELEMENTS {
            return Err(too_many("vertices"));
        }
        check_attribute(Attribute::Position, cast_slice(&positions), count)?;

        let faces = faces.into_iter();
        let mut corners = Vec::with_capacity(faces.size_hint().0.min(limits::MESH_ELEMENTS));
        let mut quad_count = 0;
        for (index, face) in faces.enumerate() {
            if index == limits::MESH_ELEMENTS {
                return Err(too_many("faces"));
            }
            face.check(index, count)?;
            quad_count += usize::from(matches!(face, Face::Quad(_)));
            corners.push(match face {
                Face::Triangle([a, b, c]) => [a, b, c, NO_CORNER],
                Face::Quad(vertices) => vertices,
            });
        }
        Ok(Self {
            positions,
            corners,
            quad_count,
            colors: None,
            uvs: None,
            normals: None,
            origin: None,
            linear_colors: PerColorSpace::new(),
            computed_normals: OnceLock::new(),
        })
    }

    /// Replaces the positions with as many others.
    pub fn with_positions(self, positions: Vec<Vec4>) -> Result<Self> {
        check_attribute(Attribute::Position, cast_slice(&positions), self.positions.len())?;
        Ok(Self { positions, computed_normals: OnceLock::new(), ..self })
    }

    /// Gives each vertex a colour with alpha, written in the scene's colour space.
    pub fn with_colors(self, colors: Vec<Vec4>) -> Result<Self> {
        check_attribute(Attribute::Color, cast_slice(&colors), self.positions.len())?;
        Ok(Self { colors: Some(colors), linear_colors: PerColorSpace::new(), ..self })
    }

    /// Gives each vertex texture coordinates; (0, 0) is the image's top left.
    pub fn with_uvs(self, uvs: Vec<Vec2>) -> Result<Self> {
        check_attribute(Attribute::Uv, cast_slice(&uvs), self.positions.len())?;
        Ok(Self { uvs: Some(uvs), ..self })
    }

    /// Gives each vertex a normal, of any length.
    pub fn with_normals(self, normals: Vec<Vec3>) -> Result<Self> {
        check_attribute(Attribute::Normal, cast_slice(&normals), self.positions.len())?;
        Ok(Self { normals: Some(normals), ..self })
    }

    /// The positions, as x, y, z, w.
    pub fn positions(&self) -> &[Vec4] {
        &self.positions
    }

    /// The faces, in drawing order.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = Face> + Clone + '_ {
        (0..self.corners.len()).map(|index| self.face(index))
    }

    /// The vertex colours, if any were given. Without them vertices are white.
    pub fn colors(&self) -> Option<&[Vec4]> {
        self.colors.as_deref()
    }

    /// The texture coordinates, if any were given. Without them every vertex has (0, 0).
    pub fn uvs(&self) -> Option<&[Vec2]> {
        self.uvs.as_deref()
    }

    /// The normals, if any were given. Without them a lit mesh is shaded smooth.
    pub fn normals(&self) -> Option<&[Vec3]> {
        self.normals.as_deref()
    }

    /// The face at `index`.
    pub(crate) fn face(&self, index: usize) -> Face {
        match self.corners[index] {
            [a, b, c, NO_CORNER] => Face::Triangle([a, b, c]),
            vertices => Face::Quad(vertices),
        }
    }

    /// Four vertices for each face; a triangle's last is [`NO_CORNER`].
    pub(crate) fn corners(&self) -> &[[u32; 4]] {
        &self.corners
    }

    /// How many of the faces are quads.
    pub(crate) fn quad_count(&self) -> usize {
        self.quad_count
    }

    /// An attribute's working values, vertex after vertex; `None` if the mesh has none.
    pub(crate) fn attribute(&self, attribute: Attribute, space: ColorSpace) -> Option<&[f32]> {
        match attribute {
            Attribute::Position => Some(cast_slice(&self.positions)),
            Attribute::Color => self.working_colors(space).map(cast_slice),
            Attribute::Uv => self.uvs().map(cast_slice),
            Attribute::Normal => Some(cast_slice(self.shading_normals())),
        }
    }

    /// Sets an attribute from stored values that are padded to four numbers.
    pub(crate) fn with_attribute(self, attribute: Attribute, values: Vec<Vec4>) -> Result<Self> {
        match attribute {
            Attribute::Position => self.with_positions(values),
            Attribute::Color => self.with_colors(values),
            Attribute::Uv => self.with_uvs(values.iter().map(|value| value.truncate().truncate()).collect()),
            Attribute::Normal => self.with_normals(values.iter().map(|value| value.truncate()).collect()),
        }
    }

    /// The vertex colours as working values.
    fn working_colors(&self, space: ColorSpace) -> Option<&[Vec4]> {
        let stored = self.colors()?;
        Some(match space {
            ColorSpace::Raw => stored,
            ColorSpace::Srgb => self
                .linear_colors
                .get_or_init(space, || stored.iter().map(|&color| space.decode_color(color)).collect()),
        })
    }

    /// The given normals, or else at each vertex the mean of its faces' normals, weighted by area.
    pub(crate) fn shading_normals(&self) -> &[Vec3] {
        self.normals().unwrap_or_else(|| {
            self.computed_normals.get_or_init(|| {
                let mut sums = vec![DVec3::ZERO; self.positions.len()];
                for face in self.faces() {
                    let normal = self.area_normal(face);
                    for &vertex in face.vertices() {
                        sums[vertex as usize] += normal;
                    }
                }
                sums.iter().map(|sum| sum.normalize_or_zero().as_vec3()).collect()
            })
        })
    }

    /// The cross product of a face's diagonals, which for points with w = 1 is twice its area.
    pub(super) fn area_normal(&self, face: Face) -> DVec3 {
        let [a, b, c, d] = face.four_corners().map(|vertex| self.positions[vertex].as_dvec4());
        if [a, b, c, d].iter().all(|corner| corner.w == 1.0) {
            return (c - a).truncate().cross((d - b).truncate());
        }
        // The plane through three homogeneous points, which may lie at infinity.
        let plane = |[p, q, r]: [glam::DVec4; 3]| {
            let [x, y, z] = [p, q, r].map(glam::DVec4::truncate);
            y.cross(z) * p.w + z.cross(x) * q.w + x.cross(y) * r.w
        };
        plane([a, b, c]) + plane([a, c, d])
    }
}

impl PartialEq for Geometry {
    fn eq(&self, other: &Self) -> bool {
        self.positions == other.positions
            && self.corners == other.corners
            && self.colors == other.colors
            && self.uvs == other.uvs
            && self.normals == other.normals
    }
}

impl std::fmt::Debug for Geometry {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Geometry({} vertices, {} faces)", self.positions.len(), self.corners.len())
    }
}

/// What `linear` does to normals: its inverse transpose up to scale, which a flattened mesh has too.
pub(super) fn cofactors(linear: DMat3) -> DMat3 {
    let (x, y, z) = (linear.x_axis, linear.y_axis, linear.z_axis);
    DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y))
}

/// Checks that there is one finite value for each vertex.
fn check_attribute(attribute: Attribute, numbers: &[f32], vertices: usize) -> Result<()> {
    let (name, width) = (attribute.format().name, attribute.format().width);
    let problem = if numbers.len() != vertices * width {
        format!("the mesh has {vertices} vertices but {} {name}s; give one for each", numbers.len() / width)
    } else if let Some(index) = numbers.iter().position(|number| !number.is_finite()) {
        format!("the {name} of vertex {} holds {}, which is not a finite number", index / width, numbers[index])
    } else {
        return Ok(());
    };
    Err(Error::Invalid(problem))
}
