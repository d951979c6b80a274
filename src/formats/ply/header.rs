//! A PLY file's header: which elements follow, and the properties of each.

use std::path::Path;

use crate::formats::text::quote;
use crate::scene::limits;
use crate::{Error, Result};

#[derive(Default)]
pub(super) struct Header {
    pub is_big_endian: bool,
    pub elements: Vec<Element>,
    /// The images that MeshLab's comments name.
    pub textures: Vec<String>,
    /// How many lines it takes, and how many bytes.
    pub lines: usize,
    pub length: usize,
}

/// Names are in lower case.
pub(super) struct Element {
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

pub(super) struct Property {
    pub name: String,
    pub scalar: Scalar,
    /// The type of its length, if it is a list.
    pub length: Option<Scalar>,
}

/// How one number is stored.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Scalar {
    fn new(name: &str) -> Result<Self> {
        Ok(match name {
            "char" | "int8" => Self::I8,
            "uchar" | "uint8" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" => Self::U32,
            "int64" => Self::I64,
            "uint64" => Self::U64,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            _ => return Err(Error::Invalid(format!("{} is not a type, such as float or uchar", quote(name)))),
        })
    }
}

impl Element {
    /// The place of the first of these properties that it has.
    pub fn find(&self, names: &[&str], is_list: bool) -> Option<usize> {
        let place =
            |name: &&str| self.properties.iter().position(|it| it.name == *name && it.length.is_some() == is_list);
        names.iter().find_map(place)
    }
}

impl Header {
    /// The header at the start of a file.
    pub fn read(path: &Path, bytes: &[u8]) -> Result<Self> {
        /// No real header comes near this, and a file that has none is not searched through.
        const LONGEST: usize = 1 << 20;
        let bytes = &bytes[..bytes.len().min(LONGEST)];
        // What follows the header may start with any byte, so its lines end as the first does.
        let first_end = bytes.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(0);
        let end = if bytes.get(first_end) == Some(&b'\r') && bytes.get(first_end + 1) != Some(&b'\n') {
            b'\r'
        } else {
            b'\n'
        };
        let (mut header, mut has_begun) = (Self::default(), false);
        for line in bytes.split_inclusive(|&byte| byte == end) {
            (header.lines, header.length) = (header.lines + 1, header.length + line.len());
            let line = String::from_utf8_lossy(line);
            let line = line.trim_start_matches('\u{feff}').trim();
            if !has_begun {
                has_begun = line.eq_ignore_ascii_case("ply");
            } else if line.eq_ignore_ascii_case("end_header") {
                return Ok(header);
            } else {
                header.take(line).map_err(|error| Error::at_line(path, header.lines, error))?;
            }
        }
        Err(Error::in_file(
            path,
            if has_begun { "there is no `end_header`" } else { "there is no line `ply`, so this is not PLY" },
        ))
    }

    fn take(&mut self, line: &str) -> Result<()> {
        let lower = line.to_lowercase();
        let mut add = |length: Option<&str>, scalar, name: &str| {
            let property = Property {
                name: name.into(),
                scalar: Scalar::new(scalar)?,
                length: length.map(Scalar::new).transpose()?,
            };
            let element = self
                .elements
                .last_mut()
                .ok_or_else(|| Error::Invalid("a property needs an element above it".into()))?;
            element.properties.push(property);
            Ok(())
        };
        match lower.split_whitespace().collect::<Vec<_>>()[..] {
            ["property", "list", length, scalar, name, ..] => return add(Some(length), scalar, name),
            ["property", scalar, name, ..] => return add(None, scalar, name),
            ["format", "ascii" | "binary_little_endian", ..] => {}
            ["format", "binary_big_endian", ..] => self.is_big_endian = true,
            ["element", name, count, ..] => {
                let count = count.parse().map_err(|_| Error::Invalid(format!("{} is not a count", quote(count))))?;
                if count > limits::MESH_ELEMENTS {
                    let (name, limit) = (quote(name), limits::MESH_ELEMENTS);
                    return Err(Error::Invalid(format!("the model has more of {name} than the limit of {limit}")));
                }
                self.elements.push(Element { name: name.into(), count, properties: Vec::new() });
            }
            ["comment", "texturefile", _, ..] => {
                let after = |text: &str| text.split_once(char::is_whitespace).unwrap_or_default().1.trim().to_owned();
                self.textures.push(after(&after(line)));
            }
            ["comment" | "obj_info", ..] => {}
            _ if ["property", "format", "element"].iter().any(|keyword| lower.contains(keyword)) => {
                return Err(Error::Invalid(format!("{} cannot be read as a line of the header", quote(line))));
            }
            // Some exporters leave out the word `comment`.
            _ => {}
        }
        Ok(())
    }
}
