//! A user's fragment shader: read by naga, lowered once, and evaluated over `f64`, SIMD lanes or intervals.
//!
//! Give a [`Shader`] to a mesh's [`Material`](crate::scene::Material), and every renderer runs it.

mod affine;
mod binding;
pub(crate) mod exact;
pub(crate) mod hazard;
mod input;
mod interface;
pub(crate) mod interval;
mod lower;
mod macros;
mod pixel;
pub(crate) mod program;
pub(crate) mod range;
mod source;
#[cfg(feature = "gpu")]
mod wgsl;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

pub(crate) use binding::{Binding, Environment};
pub(crate) use input::{Input, Varyings};
use interface::Interface;
pub(crate) use pixel::{Outcome, Surroundings};
use program::{Endless, MOST_ROUNDS, Program};
pub use source::Language;
pub(crate) use source::MOST_BYTES;
use source::Source;

use crate::{Error, Result};

/// A fragment shader that has been checked, and is ready to run.
///
/// ```
/// use baryscope::shader::{Language, Shader};
///
/// let text = "@fragment fn paint(@location(0) uv: vec2f) -> @location(0) vec4f { return vec4f(uv, 0.0, 1.0); }";
/// let mut scene = baryscope::formats::open_scene("trapezoid")?.scene;
/// scene.meshes[0].material.shader = Some(Shader::new("paint.wgsl", text, Language::Wgsl)?.into());
/// let image = baryscope::render::CpuRenderer::new().render(&scene.frame()?);
/// assert_eq!(image.pixel(320, 240)[2], 0);
/// # Ok::<(), baryscope::Error>(())
/// ```
pub struct Shader {
    source: Source,
    interface: Interface,
    pub(crate) program: Program,
    /// The same, keeping every value that has a name.
    traced: OnceLock<Program>,
    /// What the GPU runs, as WGSL whose names cannot clash with ours.
    #[cfg(feature = "gpu")]
    wgsl: String,
    /// No input can take its loops past the limit.
    pub(crate) always_ends: bool,
    /// The file that it was read from, by its absolute path.
    pub(crate) file: Option<PathBuf>,
}

impl Shader {
    /// Reads a shader. Messages call it `path`, which need not exist.
    ///
    /// Fails, naming the line, if the text is not valid or uses something that cannot be run on the CPU.
    pub fn new(path: impl Into<PathBuf>, text: &str, language: Language) -> Result<Self> {
        let path = path.into();
        source::apart(&path.clone(), || {
            let source = Source::read(path, text, language)?;
            let interface = Interface::of(&source)?;
            let program = lower::lower(&source, &interface, lower::Names::Dropped)?;
            interface.check(&source, &program)?;
            let always_ends = pixel::always_ends(&mut range::Intervals::new(&program, Default::default()), &program);
            Ok(Self {
                #[cfg(feature = "gpu")]
                wgsl: wgsl::module(&source, always_ends)?,
                source,
                interface,
                program,
                traced: OnceLock::new(),
                always_ends,
                file: None,
            })
        })
    }

    /// What messages call it.
    pub fn path(&self) -> &Path {
        &self.source.path
    }

    /// The text that it was read from.
    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// The language of that text.
    pub fn language(&self) -> Language {
        self.source.language
    }

    /// Whether it reads the mesh's texture.
    pub(crate) fn is_textured(&self) -> bool {
        self.interface.is_textured
    }

    /// Whether it reads the scene's time, by a uniform that is not among those `given`.
    pub(crate) fn reads_time(&self, given: &BTreeMap<String, Vec<f64>>) -> bool {
        self.interface.uniforms.iter().any(|it| {
            let is_clock = matches!((&*it.name, it.kinds.len()), ("time" | "iTime" | "iFrame", 1));
            let is_given = || given.contains_key(&it.name) || given.contains_key(&format!("{}.{}", it.owner, it.name));
            is_clock && self.program.uniforms[it.first].is_some() && !is_given()
        })
    }

    /// The program that notes each named value. If that is past a limit, it notes none.
    pub(crate) fn traced(&self) -> &Program {
        let lower = |names| lower::lower(&self.source, &self.interface, names);
        let either = || lower(lower::Names::Kept).or_else(|_| lower(lower::Names::Dropped));
        self.traced.get_or_init(|| source::apart(self.path(), either).expect("it has been lowered before"))
    }

    /// The error for a loop of its program that was stopped.
    pub(crate) fn endless(&self, Endless(site): Endless) -> Error {
        let message = format!("this loop does not end: a pixel's loops may take {MOST_ROUNDS} rounds in all");
        Error::at_line(self.path(), self.program.sites[usize::from(site)].line, message)
    }
}

impl std::fmt::Debug for Shader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Shader").field("path", &self.path()).finish_non_exhaustive()
    }
}
