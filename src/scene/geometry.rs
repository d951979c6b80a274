//! Vertices, and the faces, lines and points between them, checked once so that no renderer has to.

use std::sync::{Arc, OnceLock};

use bytemuck::cast_slice;
use glam::{DMat3, DVec3, Vec2, Vec3, Vec4};

use super::color::PerColorSpace;
use super::state::Topology;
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
    lines: Vec<[u32; 2]>,
    points: Vec<u32>,
    colors: Option<Vec<Vec4>>,
    uvs: Option<Vec<Vec2>>,
    normals: Option<Vec<Vec3>>,
    /// The model that this was read from, and which of its parts it was.
    pub(crate) origin: Option<(Origin, usize)>,
    linear_colors: PerColorSpace<Vec<Vec4>>,
    computed_normals: OnceLock<Vec<Vec3>>,
    as_faces: AsFaces,
}

/// A geometry's lines and its points, each as the faces of another. A copy is about to change, so it starts empty.
#[derive(Default)]
struct AsFaces([OnceLock<Arc<Geometry>>; 2]);

impl Clone for AsFaces {
    fn clone(&self) -> Self {
        Self::default()
    }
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
            lines: Vec::new(),
            points: Vec::new(),
            colors: None,
            uvs: None,
            normals: None,
            origin: None,
            linear_colors: PerColorSpace::new(),
            computed_normals: OnceLock::new(),
            as_faces: AsFaces::default(),
        })
    }

    /// Replaces the positions with as many others.
    pub fn with_positions(self, positions: Vec<Vec4>) -> Result<Self> {
        check_attribute(Attribute::Position, cast_slice(&positions), self.positions.len())?;
        Ok(Self { positions, computed_normals: OnceLock::new(), ..self.changing() })
    }

    /// Gives each vertex a colour with alpha, written in the scene's colour space.
    pub fn with_colors(self, colors: Vec<Vec4>) -> Result<Self> {
        check_attribute(Attribute::Color, cast_slice(&colors), self.positions.len())?;
        Ok(Self { colors: Some(colors), linear_colors: PerColorSpace::new(), ..self.changing() })
    }

    /// Gives each vertex texture coordinates; (0, 0) is the image's top left.
    pub fn with_uvs(self, uvs: Vec<Vec2>) -> Result<Self> {
        check_attribute(Attribute::Uv, cast_slice(&uvs), self.positions.len())?;
        Ok(Self { uvs: Some(uvs), ..self.changing() })
    }

    /// Gives each vertex a normal, of any length.
    pub fn with_normals(self, normals: Vec<Vec3>) -> Result<Self> {
        check_attribute(Attribute::Normal, cast_slice(&normals), self.positions.len())?;
        Ok(Self { normals: Some(normals), ..self.changing() })
    }

    /// Gives it lines, one pixel wide, each between two vertices. They are drawn after the faces.
    pub fn with_lines(self, lines: Vec<[u32; 2]>) -> Result<Self> {
        self.check_vertices("line", lines.as_flattened(), 2)?;
        Ok(Self { lines, ..self.changing() })
    }

    /// Gives it points, one pixel wide, each at a vertex. They are drawn last.
    pub fn with_points(self, points: Vec<u32>) -> Result<Self> {
        self.check_vertices("point", &points, 1)?;
        Ok(Self { points, ..self.changing() })
    }

    fn changing(self) -> Self {
        Self { as_faces: AsFaces::default(), ..self }
    }

    fn check_vertices(&self, what: &str, vertices: &[u32], each: usize) -> Result<()> {
        let count = self.positions.len();
        Err(Error::Invalid(match vertices.iter().position(|&vertex| vertex as usize >= count) {
            _ if vertices.len() > each * limits::MESH_ELEMENTS => {
                format!("the mesh has more {what}s than the limit of {}", limits::MESH_ELEMENTS)
            }
            Some(at) => {
                format!(
                    "{what} {} uses vertex {}, but the mesh has {count} (they count from 0)",
                    at / each,
                    vertices[at]
                )
            }
            None => return Ok(()),
        }))
    }

    /// The lines, in drawing order.
    pub fn lines(&self) -> &[[u32; 2]] {
        &self.lines
    }

    /// The points, in drawing order.
    pub fn points(&self) -> &[u32] {
        &self.points
    }

    /// What is drawn of it: each [`Topology`] that it has, as the faces of a geometry with the same vertices.
    pub(super) fn by_topology(self: &Arc<Self>) -> impl Iterator<Item = (Topology, Arc<Self>)> {
        let derived = |slot: usize, corners: &dyn Fn() -> Vec<[u32; 4]>| {
            let make = || Self { corners: corners(), quad_count: 0, ..self.vertices_alone() }.into();
            Arc::clone(self.as_faces.0[slot].get_or_init(make))
        };
        let lines = || derived(0, &|| self.lines.iter().map(|&[a, b]| [a, b, a, NO_CORNER]).collect());
        let points = || derived(1, &|| self.points.iter().map(|&a| [a, a, a, NO_CORNER]).collect());
        let others = [
            (!self.lines.is_empty()).then(|| (Topology::Lines, lines())),
            (!self.points.is_empty()).then(|| (Topology::Points, points())),
        ];
        let has_faces = !self.corners.is_empty() || others.iter().all(Option::is_none);
        has_faces.then(|| (Topology::Faces, Arc::clone(self))).into_iter().chain(others.into_iter().flatten())
    }

    fn vertices_alone(&self) -> Self {
        let normals = Some(self.shading_normals().to_vec());
        Self { lines: Vec::new(), points: Vec::new(), normals, computed_normals: OnceLock::new(), ..self.clone() }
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
            && (&self.lines, &self.points) == (&other.lines, &other.points)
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
