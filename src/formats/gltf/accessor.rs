//! From buffers to lists of numbers, with every bound checked before anything is allocated.

use super::buffers::Buffers;
use super::schema::{Accessor, Document, Sparse};
use super::{entry, within};
use crate::formats::text::quote;
use crate::{Error, Result};

/// A document with its buffers.
pub(super) struct Data<'a> {
    pub document: &'a Document,
    pub buffers: Buffers,
    /// The most elements in an accessor that has no buffer view.
    most_unstored: usize,
}

impl<'a> Data<'a> {
    pub fn new(document: &'a Document, buffers: Buffers) -> Self {
        // Such an accessor holds zeros to go with another that is stored, so it has no reason to be longer.
        let most_unstored = buffers.all.iter().map(Vec::len).sum::<usize>().max(1 << 16);
        Self { document, buffers, most_unstored }
    }

    /// The bytes of a buffer view.
    pub fn view(&self, index: usize) -> Result<&[u8]> {
        self.buffers.view(&self.document.buffer_views, index)
    }

    pub fn accessor(&self, index: usize) -> Result<&Accessor> {
        entry(&self.document.accessors, "accessor", index)
    }

    /// The elements of an accessor, which must have `N` finite numbers each.
    pub fn floats<const N: usize>(&self, index: usize) -> Result<Vec<[f32; N]>> {
        let elements = self.any_floats(index)?;
        match elements.as_flattened().iter().position(|number| !number.is_finite()) {
            Some(at) => {
                Err(Error::Invalid(format!("accessor {index}: element {} holds a number that is not finite", at / N)))
            }
            None => Ok(elements),
        }
    }

    /// The same, finite or not.
    pub fn any_floats<const N: usize>(&self, index: usize) -> Result<Vec<[f32; N]>> {
        let accessor = self.accessor(index)?;
        let read = || {
            let component = Component::new(accessor.component_type)?;
            let unit = if accessor.normalized { component.largest() } else { None };
            self.elements(accessor, component, |number| unit.map_or(number, |unit| (number / unit).max(-1.0)) as f32)
        };
        read().map_err(|error| within(format!("accessor {index}"), error))
    }

    /// The elements of an accessor, which must have `N` unsigned integers each.
    pub fn integers<const N: usize>(&self, index: usize) -> Result<Vec<[u32; N]>> {
        let accessor = self.accessor(index)?;
        Component::unsigned(accessor.component_type)
            .and_then(|component| self.elements(accessor, component, |number| number as u32))
            .map_err(|error| within(format!("accessor {index}"), error))
    }

    fn elements<T: Copy, const N: usize>(
        &self,
        accessor: &Accessor,
        component: Component,
        convert: impl Fn(f64) -> T,
    ) -> Result<Vec<[T; N]>> {
        let wanted = match N {
            1 => "SCALAR".to_owned(),
            16 => "MAT4".to_owned(),
            _ => format!("VEC{N}"),
        };
        if accessor.kind != wanted {
            return Err(Error::Invalid(format!("its type is {}, but must be `{wanted}` here", quote(&accessor.kind))));
        }
        let (count, size) = (accessor.count, N * component.size());
        let element = |bytes: &[u8]| std::array::from_fn(|at| convert(component.read(&bytes[at * component.size()..])));
        let mut elements: Vec<[T; N]> = match accessor.buffer_view {
            Some(view) => self.slices(view, accessor.byte_offset, count, size)?.map(element).collect(),
            None if count <= self.most_unstored => vec![[convert(0.0); N]; count],
            None => {
                let limit = self.most_unstored;
                return Err(Error::Invalid(format!(
                    "it has {count} elements, but with no buffer view the limit is {limit}"
                )));
            }
        };
        if let Some(Sparse { count: changes, indices, values }) = &accessor.sparse {
            if *changes > count {
                return Err(Error::Invalid(format!("it has {changes} sparse values, but only {count} elements")));
            }
            let integer = Component::unsigned(indices.component_type)?;
            let places = self.slices(indices.buffer_view, indices.byte_offset, *changes, integer.size())?;
            for (place, value) in places.zip(self.slices(values.buffer_view, values.byte_offset, *changes, size)?) {
                let place = integer.read(place) as usize;
                entry(&elements, "element", place)?;
                elements[place] = element(value);
            }
        }
        Ok(elements)
    }

    /// The bytes of `count` elements in a buffer view; each slice has at least `size`.
    fn slices(&self, view: usize, offset: usize, count: usize, size: usize) -> Result<std::slice::Chunks<'_, u8>> {
        let bytes = self.view(view)?;
        let stride = match self.document.buffer_views[view].byte_stride {
            0 => size,
            stride if stride >= size => stride,
            stride => {
                let cause = format!("buffer view {view} has a stride of {stride} bytes, but an element takes {size}");
                return Err(Error::Invalid(cause));
            }
        };
        let length = count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
        let end = offset.saturating_add(length);
        let overrun = || format!("its {count} elements end at byte {end}, but buffer view {view} has {}", bytes.len());
        Ok(bytes.get(offset..end).ok_or_else(|| Error::Invalid(overrun()))?.chunks(stride))
    }
}

/// How one number is stored.
#[derive(Clone, Copy)]
enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    fn new(code: u32) -> Result<Self> {
        Ok(match code {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return Err(Error::Invalid(format!("{code} is not a component type"))),
        })
    }

    fn unsigned(code: u32) -> Result<Self> {
        match Self::new(code)? {
            unsigned @ (Self::U8 | Self::U16 | Self::U32) => Ok(unsigned),
            _ => Err(Error::Invalid(format!("its component type is {code}, but indices must be unsigned integers"))),
        }
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// The integer that stands for 1 when it is normalised.
    fn largest(self) -> Option<f64> {
        match self {
            Self::I8 => Some(i8::MAX.into()),
            Self::U8 => Some(u8::MAX.into()),
            Self::I16 => Some(i16::MAX.into()),
            Self::U16 => Some(u16::MAX.into()),
            Self::U32 => Some(u32::MAX.into()),
            Self::F32 => None,
        }
    }

    /// The number at the start of at least [`Self::size`] bytes.
    fn read(self, bytes: &[u8]) -> f64 {
        let (two, four) = (|| [bytes[0], bytes[1]], || [bytes[0], bytes[1], bytes[2], bytes[3]]);
        match self {
            Self::I8 => bytes[0].cast_signed().into(),
            Self::U8 => bytes[0].into(),
            Self::I16 => i16::from_le_bytes(two()).into(),
            Self::U16 => u16::from_le_bytes(two()).into(),
            Self::U32 => u32::from_le_bytes(four()).into(),
            Self::F32 => f32::from_le_bytes(four()).into(),
        }
    }
}
