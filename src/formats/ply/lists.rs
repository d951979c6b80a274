//! From a PLY file's elements to lists of vertices, polygons and edges.

use std::collections::BTreeSet;
use std::path::Path;

use glam::{DVec3, DVec4, Vec2, Vec3, Vec4, dvec2};

use super::header::{Element, Header, Scalar};
use super::numbers::Numbers;
use crate::scene::limits;
use crate::{Error, Result};

const INDICES: [&str; 2] = ["vertex_indices", "vertex_index"];

/// Every index is in range. A list of attributes is empty if the file has none.
#[derive(Default)]
pub(super) struct Lists {
    /// These need not be finite.
    pub positions: Vec<DVec3>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub colors: Vec<Vec4>,
    /// The vertex at each corner, one polygon after another, and where each polygon's end.
    pub corners: Vec<u32>,
    pub ends: Vec<u32>,
    pub corner_uvs: Vec<Vec2>,
    pub corner_colors: Vec<Vec4>,
    pub edges: Vec<[u32; 2]>,
    /// What is not drawn.
    pub left_out: BTreeSet<&'static str>,
}

/// One element's numbers.
#[derive(Default)]
struct Row {
    /// By property.
    scalars: Vec<f64>,
    /// The first two lists that are asked for.
    lists: [Vec<f64>; 2],
}

impl Lists {
    pub fn read(path: &Path, header: &Header, mut numbers: impl Numbers) -> Result<Self> {
        let mut lists = Self::default();
        let vertices = header.elements.iter().position(|it| it.name == "vertex");
        let vertices = vertices.ok_or_else(|| Error::in_file(path, "the header has no element `vertex`"))?;
        let count = header.elements[vertices].count;
        for (index, element) in
            header.elements.iter().enumerate().filter(|(_, it)| it.count > 0 && !it.properties.is_empty())
        {
            let rows = Rows { path, element, numbers: &mut numbers };
            match element.name.as_str() {
                _ if index == vertices => lists.vertices(rows)?,
                "face" => lists.faces(rows, count)?,
                "tristrips" => lists.strips(rows, count)?,
                "edge" => lists.edges(rows, count)?,
                name => {
                    lists.left_out.extend(
                        [("material", "materials"), ("range_grid", "range grids")]
                            .iter()
                            .find(|it| it.0 == name)
                            .map(|it| it.1),
                    );
                    rows.each([None; 2], |_| Ok(()))?;
                }
            }
        }
        if lists.positions.is_empty() {
            return Err(Error::in_file(path, "the model has no vertices"));
        }
        lists.left_out.extend(numbers.has_more().then_some("numbers that the header does not tell of"));
        Ok(lists)
    }

    fn vertices(&mut self, rows: Rows<impl Numbers>) -> Result<()> {
        let element = rows.element;
        let all = |[x, y, z]: [&str; 3]| {
            Some([element.find(&[x], false)?, element.find(&[y], false)?, element.find(&[z], false)?])
        };
        let position = all(["x", "y", "z"]).ok_or_else(|| Error::in_file(rows.path, "its vertices need x, y and z"))?;
        let normal = all(["nx", "ny", "nz"]).or_else(|| all(["normal_x", "normal_y", "normal_z"]));
        let [u, v] = [["s", "u", "texture_u", "texture_s"], ["t", "v", "texture_v", "texture_t"]]
            .map(|it| element.find(&it, false));
        let color = Color::of(element);
        self.left_out.extend(element.find(&["f_dc_0"], false).map(|_| "the sizes and colours of splats"));
        rows.each([None; 2], |Row { scalars, .. }| {
            self.positions.push(position.map(|at| scalars[at]).into());
            self.normals.extend(normal.map(|normal| Vec3::from(normal.map(|at| scalars[at] as f32))));
            self.uvs.extend(u.zip(v).map(|(u, v)| dvec2(scalars[u], scalars[v]).as_vec2()));
            self.colors.extend(color.as_ref().map(|color| color.read(scalars)));
            Ok(())
        })
    }

    fn faces(&mut self, rows: Rows<impl Numbers>, vertices: usize) -> Result<()> {
        let (element, color) = (rows.element, Color::of(rows.element));
        let indices =
            element.find(&INDICES, true).or_else(|| element.properties.iter().position(|it| it.length.is_some()));
        let indices = indices.ok_or_else(|| Error::in_file(rows.path, "its faces have no list `vertex_indices`"))?;
        let uvs = element.find(&["texcoord"], true);
        rows.each([Some(indices), uvs], |Row { scalars, lists: [corners, own_uvs] }| {
            if corners.len() < 3 {
                self.left_out.insert("faces of fewer than three corners");
                return Ok(());
            } else if corners.len() > limits::FACE_CORNERS {
                return Err(Error::Invalid(format!("it has more corners than the limit of {}", limits::FACE_CORNERS)));
            }
            for &corner in corners {
                self.corners.push(vertex(corner, vertices)?);
            }
            self.ends.push(self.corners.len() as u32);
            if uvs.is_some() {
                self.corner_uvs.extend(own_uvs.as_chunks().0.iter().map(|&[u, v]| dvec2(u, v).as_vec2()));
                self.corner_uvs.resize(self.corners.len(), Vec2::ZERO);
            }
            if let Some(color) = &color {
                self.corner_colors.resize(self.corners.len(), color.read(scalars));
            }
            Ok(())
        })
    }

    /// A strip starts again after −1.
    fn strips(&mut self, rows: Rows<impl Numbers>, vertices: usize) -> Result<()> {
        let indices = rows.element.find(&INDICES, true);
        rows.each([indices, None], |Row { lists: [corners, _], .. }| {
            for strip in corners.split(|&corner| corner == -1.0) {
                for (face, &[a, b, c]) in strip.array_windows().enumerate() {
                    for corner in if face % 2 == 0 { [a, b, c] } else { [b, a, c] } {
                        self.corners.push(vertex(corner, vertices)?);
                    }
                    self.ends.push(self.corners.len() as u32);
                }
            }
            Ok(())
        })
    }

    fn edges(&mut self, rows: Rows<impl Numbers>, vertices: usize) -> Result<()> {
        let ends = rows.element.find(&["vertex1"], false).zip(rows.element.find(&["vertex2"], false));
        self.left_out.extend(Color::of(rows.element).map(|_| "the colours of edges"));
        let listed = rows.element.find(&INDICES, true);
        rows.each([listed, None], |Row { scalars, lists: [chain, _] }| {
            for [from, to] in ends.map(|(from, to)| [scalars[from], scalars[to]]).iter().chain(chain.array_windows()) {
                self.edges.push([vertex(*from, vertices)?, vertex(*to, vertices)?]);
            }
            Ok(())
        })
    }
}

#[inline]
fn vertex(index: f64, count: usize) -> Result<u32> {
    match index as u32 {
        whole if f64::from(whole) == index && (whole as usize) < count => Ok(whole),
        _ => Err(Error::Invalid(format!("it uses vertex {index}, but there are {count} (they count from 0)"))),
    }
}

/// The elements of one kind.
struct Rows<'a, N> {
    path: &'a Path,
    element: &'a Element,
    numbers: &'a mut N,
}

impl<N: Numbers> Rows<'_, N> {
    /// Visits each, with the lists at two places among its properties.
    fn each(self, wanted: [Option<usize>; 2], mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let Self { path, element, numbers } = self;
        let mut row = Row { scalars: vec![0.0; element.properties.len()], ..Row::default() };
        for number in 0..element.count {
            let mut read = || {
                numbers.begin()?;
                for (place, property) in element.properties.iter().enumerate() {
                    let Some(length) = property.length else {
                        row.scalars[place] = numbers.next(property.scalar)?;
                        continue;
                    };
                    let length = numbers.next(length)?;
                    if f64::from(length as u32) != length {
                        return Err(Error::Invalid(format!("{length} is not the length of a list")));
                    }
                    let mut list = wanted.iter().position(|&it| it == Some(place)).map(|at| &mut row.lists[at]);
                    list.iter_mut().for_each(|list| list.clear());
                    for _ in 0..length as u32 {
                        let number = numbers.next(property.scalar)?;
                        list.iter_mut().for_each(|list| list.push(number));
                    }
                }
                visit(&row)
            };
            if let Err(error) = read() {
                let name = element.name.escape_debug();
                return Err(numbers.error(path, format!("{name} {} of {}: {error}", number + 1, element.count)));
            }
        }
        Ok(())
    }
}

/// For each channel that an element has, its place and what stands for 1.
struct Color([Option<(usize, f64)>; 4]);

impl Color {
    fn of(element: &Element) -> Option<Self> {
        let channels = ["red", "green", "blue", "alpha"].map(|name| {
            let place = element.find(&[name, &format!("diffuse_{name}"), &name[..1]], false)?;
            let white = match element.properties[place].scalar {
                Scalar::F32 | Scalar::F64 => 1.0,
                Scalar::U16 => 65_535.0,
                _ => 255.0,
            };
            Some((place, white))
        });
        channels[..3].iter().all(Option::is_some).then_some(Self(channels))
    }

    fn read(&self, scalars: &[f64]) -> Vec4 {
        DVec4::from(self.0.map(|channel| channel.map_or(1.0, |(place, white)| scalars[place] / white))).as_vec4()
    }
}
