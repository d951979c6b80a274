//! What is known at one point of a shader as it is lowered.

use std::collections::HashMap;

use naga::valid::FunctionInfo;
use naga::{Expression, Function, GlobalVariable, Handle, Span, Type, TypeInner};

use super::builder::Builder;
use crate::shader::interface::kinds;
use crate::shader::program::{Kind, Name, Op, Register};
use crate::shader::source::Source;
use crate::{Error, Result};

/// The most steps in a program, with every call written out.
const MOST_STEPS: usize = 200_000;
/// The most scalars in all the variables that exist at once.
const MOST_SLOTS: usize = 16_384;
/// The most scalars that are looked at or copied on the way. Calls that each make two more would never end.
const MOST_WORK: usize = 50_000_000;
/// A longer value is not shown by the inspector.
const MOST_NOTED: usize = 16;

/// Whether a program keeps its named values for the inspector.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::shader) enum Names {
    Kept,
    Dropped,
}

#[derive(Clone)]
pub(super) enum Value {
    Scalars(Vec<Register>),
    Pointer(Pointer),
    /// The texture or its sampler.
    Resource,
}

/// Part of a variable.
#[derive(Clone)]
pub(super) struct Pointer {
    /// The first slot of each part that it may be, and the register that says which, if there are several.
    pub starts: Vec<usize>,
    pub index: Option<Register>,
    /// The whole variable's slots and name.
    pub variable: std::ops::Range<usize>,
    pub name: Option<std::rc::Rc<str>>,
}

impl Pointer {
    /// The slot that says whether the pixel has been discarded.
    pub const DISCARDED: usize = 0;
}

/// Where control goes on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Exit {
    Next,
    Break,
    Continue,
    Return,
}

/// Some pixels on their way to an exit, with their variables.
pub(super) struct Edge {
    pub exit: Exit,
    pub mask: Register,
    pub slots: Vec<Register>,
}

/// One call of a function.
pub(super) struct Call<'a> {
    pub function: &'a Function,
    pub info: &'a FunctionInfo,
    pub arguments: Vec<Value>,
    pub locals: Vec<Pointer>,
    /// Its result's slots, then one that says whether it has returned from within a loop.
    pub result: std::ops::Range<usize>,
    pub values: HashMap<Handle<Expression>, Value>,
}

pub(super) struct Lowering<'a> {
    pub source: &'a Source,
    pub code: Builder,
    /// The pixels that come here; `None` if none can.
    pub mask: Option<Register>,
    pub slots: Vec<Register>,
    /// Those that have not reached their exit yet.
    pub edges: Vec<Edge>,
    pub globals: HashMap<Handle<GlobalVariable>, Pointer>,
    /// The registers of the texture's width, height and number of levels.
    pub texture: [Register; 3],
    pub labels: u32,
    /// The most rounds of any loop that have been written out.
    pub unrolled: u32,
    pub noted: Vec<Name>,
    names: Names,
    work: usize,
}

impl<'a> Lowering<'a> {
    pub fn new(source: &'a Source, code: Builder, names: Names, texture: [Register; 3]) -> Self {
        let (slots, edges, globals, noted) = Default::default();
        Self { source, code, mask: None, slots, edges, globals, texture, labels: 0, unrolled: 0, noted, names, work: 0 }
    }

    /// Moves to the line of a span. Our own text, which has none, counts as the line that called it.
    pub fn at(&mut self, span: Span) {
        self.code.site.line = self.source.line(span).unwrap_or(self.code.site.line);
    }

    pub fn error(&self, message: impl ToString) -> Error {
        self.source.error(Some(self.code.site.line), message)
    }

    pub fn unsupported(&self, name: &str) -> Error {
        self.error(format!("`{name}` is not supported"))
    }

    /// Counts some work, and refuses a shader that is past a limit.
    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.work += work + 16;
        if self.work > MOST_WORK || self.code.known.len() > MOST_STEPS || self.code.sites.len() > u16::MAX.into() {
            return Err(self.error(format!(
                "with every call written out, the shader is longer than the limit of {MOST_STEPS} operations"
            )));
        }
        Ok(())
    }

    pub fn kinds_of(&self, ty: &TypeInner) -> Result<Vec<Kind>> {
        kinds(&self.source.module, ty).map_err(|why| self.error(format!("this has {why}")))
    }

    pub fn kinds(&self, ty: Handle<Type>) -> Result<Vec<Kind>> {
        self.kinds_of(&self.source.module.types[ty].inner)
    }

    pub fn zeros(&mut self, ty: Handle<Type>) -> Result<Vec<Register>> {
        Ok(self.kinds(ty)?.into_iter().map(|kind| self.code.constant(kind, 0.0)).collect())
    }

    /// A new variable.
    pub fn variable(&mut self, value: Vec<Register>, name: Option<&str>) -> Result<Pointer> {
        let start = self.slots.len();
        self.slots.extend(value);
        if self.slots.len() > MOST_SLOTS {
            return Err(self.error(format!("the variables hold more than the limit of {MOST_SLOTS} numbers")));
        }
        Ok(Pointer { starts: vec![start], index: None, variable: start..self.slots.len(), name: name.map(Into::into) })
    }

    /// Keeps a named value of the present line for the inspector.
    pub fn note(&mut self, name: &str, value: &[Register]) {
        let (line, Some(mask)) = (self.code.site.line, self.mask) else { return };
        if self.names == Names::Dropped || value.len() > MOST_NOTED || self.source.line_of(name).is_none() {
            return;
        }
        let is_same = |it: &Name| (&*it.name, it.line, it.scalars.len()) == (name, line, value.len());
        let index = self.noted.iter().position(is_same).unwrap_or_else(|| {
            let start = self.noted.last().map_or(0, |last| last.scalars.end);
            self.noted.push(Name { name: name.to_owned(), line, scalars: start..start + value.len() });
            self.noted.len() - 1
        });
        for (link, &register) in self.noted[index].scalars.clone().zip(value) {
            self.code.fresh(Op::Note, &[register, mask], link as u32);
        }
    }
}
