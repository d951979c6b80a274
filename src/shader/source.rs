//! From a shader's text to naga's validated module, with errors at the user's own lines.

use std::ops::Range;
use std::path::{Path, PathBuf};

use naga::valid::{Capabilities, FunctionInfo, ModuleInfo, ValidationFlags, Validator};
use naga::{Function, Module, ShaderStage, Span};

use super::macros::{MOST_TOKENS, overflowing_line};
use crate::choice::choice;
use crate::{Error, Result};

/// The longest shader, in bytes.
pub(crate) const MOST_BYTES: usize = 256 << 10;
/// The deepest that brackets may nest. naga's parser of GLSL has no limit of its own.
const MOST_NESTING: usize = 200;

const SHADERTOY: &str = include_str!("shadertoy.glsl");
const SHADERTOY_MAIN: &str =
    "\nvoid main() { vec4 color = vec4(0.0); mainImage(color, toy_FragCoord().xy); toy_color = color; }\n";

choice! {
    /// What a shader is written in.
    Language {
        /// A WGSL module with one `@fragment` entry point.
        Wgsl = "wgsl",
        /// GLSL with Shadertoy's `mainImage`.
        Glsl = "glsl",
    }
}

impl Language {
    /// The one that a file's extension names.
    pub(crate) fn of(path: &Path) -> Option<Self> {
        path.extension()?.to_str()?.parse().ok()
    }
}

pub(super) struct Source {
    pub path: PathBuf,
    pub text: String,
    pub language: Language,
    pub module: Module,
    pub info: ModuleInfo,
    /// Which of the module's entry points is the fragment stage.
    pub entry: usize,
    /// What naga has read.
    read: String,
    lines: Lines,
}

/// Where the user's lines lie in the text that naga reads.
struct Lines {
    own: Range<usize>,
    starts: Vec<usize>,
    /// For each line, whether it is part of a `#define`.
    defines: Vec<bool>,
}

impl Lines {
    /// A span that starts in a macro's own text ends where the macro is used, if it has anything from there.
    fn of(&self, span: Span) -> Option<usize> {
        let range = span.to_range()?;
        let places = [range.start, range.end.saturating_sub(1)].into_iter().filter(|place| self.own.contains(place));
        let mut lines = places.map(|place| self.starts.partition_point(|&start| start <= place - self.own.start));
        lines.find(|&line| self.defines.get(line - 1) != Some(&true))
    }
}

impl Source {
    pub fn read(path: PathBuf, text: &str, language: Language) -> Result<Self> {
        check_size(&path, text)?;
        let own = match language {
            Language::Wgsl => text.to_owned(),
            Language::Glsl => text.lines().flat_map(|line| [if is_ours(line) { "" } else { line }, "\n"]).collect(),
        };
        let [before, after] = if language == Language::Glsl { [SHADERTOY, SHADERTOY_MAIN] } else { [""; 2] };
        let starts = [0].into_iter().chain(own.trim_end().match_indices('\n').map(|(end, _)| end + 1)).collect();
        let defines = own.lines().scan(false, |goes_on, line| {
            let is_part = *goes_on || line.trim_start().starts_with("#define");
            *goes_on = is_part && line.trim_end().ends_with('\\');
            Some(is_part)
        });
        let lines = Lines {
            defines: defines.collect(),
            own: before.len()..before.len() + own.len() + after.len().min(1),
            starts,
        };
        let whole = [before, &own, after].concat();
        let fault = |line: Option<usize>, message: String| Error::File { path: path.clone(), line, message };

        let module = match language {
            Language::Wgsl => naga::front::wgsl::parse_str(&whole).map_err(|error| {
                let line = error.labels().find_map(|(span, _)| lines.of(span));
                fault(line.or(error.labels().next().map(|_| lines.starts.len())), error.message().to_owned())
            })?,
            Language::Glsl if !own.contains("mainImage") => {
                return Err(fault(None, "there is no `void mainImage(out vec4 color, in vec2 position)`".into()));
            }
            Language::Glsl => {
                if let Some(line) = overflowing_line(&own) {
                    return Err(fault(Some(line), format!("macros expand past the limit of {MOST_TOKENS} tokens")));
                }
                let parsed = naga::front::glsl::Frontend::default().parse(&ShaderStage::Fragment.into(), &whole);
                parsed.map_err(|errors| {
                    let Some(first) = errors.errors.first() else { return fault(None, errors.to_string()) };
                    let message = glsl_message(&first.kind.to_string());
                    match lines.of(first.meta) {
                        Some(line) => fault(Some(line), message),
                        None if message.contains("mainImage") => fault(
                            own.lines().position(|line| line.contains("mainImage")).map(|line| line + 1),
                            "`mainImage` must take `(out vec4 color, in vec2 position)`".into(),
                        ),
                        // What is wrong with our lines after the user's is a bracket or a comment that those leave open.
                        None => fault(Some(lines.starts.len()), format!("the file ends too soon: {message}")),
                    }
                })?
            }
        };
        let info = validate(&module).map_err(|error| {
            let line = error.spans().filter_map(|(span, _)| lines.of(*span)).last();
            let causes = std::iter::successors(Some(error.as_inner() as &dyn std::error::Error), |it| it.source());
            fault(line, causes.last().map(ToString::to_string).unwrap_or_default())
        })?;
        let stages = module.entry_points.iter().enumerate().filter(|(_, entry)| entry.stage == ShaderStage::Fragment);
        let entry = match stages.collect::<Vec<_>>()[..] {
            [(entry, _)] => entry,
            [] => return Err(fault(None, "there is no `@fragment` function".into())),
            [_, (_, second), ..] => {
                let line = line_of_word(text, &second.name);
                return Err(fault(line, format!("`{}` is a second `@fragment` function; keep one", second.name)));
            }
        };
        Ok(Self { path, text: text.to_owned(), language, module, info, entry, read: whole, lines })
    }

    /// The entry point.
    pub fn main(&self) -> (&Function, &FunctionInfo) {
        (&self.module.entry_points[self.entry].function, self.info.get_entry_point(self.entry))
    }

    /// The user's line that a span starts in, from 1. `None` if it lies in our own text, or nowhere.
    pub fn line(&self, span: Span) -> Option<usize> {
        self.lines.of(span)
    }

    /// The line that first has a word. naga keeps no place for arguments and members.
    pub fn line_of(&self, word: &str) -> Option<usize> {
        line_of_word(&self.text, word)
    }

    /// The word that a span starts with: the name of what it calls.
    pub fn word_at(&self, span: Span) -> String {
        let rest = span.to_range().and_then(|range| self.read.get(range.start..)).unwrap_or_default();
        words(rest.lines().next().unwrap_or_default()).next().unwrap_or("this").to_owned()
    }

    pub fn error(&self, line: Option<usize>, message: impl ToString) -> Error {
        Error::File { path: self.path.clone(), line, message: message.to_string() }
    }
}

/// Every capability is granted, so that what we cannot run is refused by its name.
pub(super) fn validate(
    module: &Module,
) -> std::result::Result<ModuleInfo, Box<naga::WithSpan<naga::valid::ValidationError>>> {
    Validator::new(ValidationFlags::all(), Capabilities::all()).validate(module).map_err(Box::new)
}

/// naga's message, with tokens as they are written and without our prefix.
fn glsl_message(message: &str) -> String {
    const SIGNS: [(&str, &str); 9] = [
        ("LeftParen", "`(`"),
        ("RightParen", "`)`"),
        ("LeftBrace", "`{`"),
        ("RightBrace", "`}`"),
        ("LeftBracket", "`[`"),
        ("RightBracket", "`]`"),
        ("Semicolon", "`;`"),
        ("Comma", "`,`"),
        ("Identifier(\"", "`"),
    ];
    SIGNS
        .iter()
        .fold(message.replace("toy_", "").replace("\")", "`"), |message, (name, sign)| message.replace(name, sign))
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    let code = line.split("//").next().unwrap_or_default();
    code.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

fn line_of_word(text: &str, word: &str) -> Option<usize> {
    text.lines().position(|line| words(line).any(|it| it == word)).map(|line| line + 1)
}

/// Whether a line of GLSL says what our own lines do, as files for Shadertoy's imitations have it.
fn is_ours(line: &str) -> bool {
    const NAMES: [&str; 7] = ["iResolution", "iTime", "iMouse", "iDate", "iTimeDelta", "iFrame", "iChannel0"];
    let line = line.trim_start();
    line.starts_with("#version")
        || line.starts_with("uniform") && words(line).last().is_some_and(|it| NAMES.contains(&it))
}

fn check_size(path: &Path, text: &str) -> Result<()> {
    if text.len() > MOST_BYTES {
        return Err(Error::in_file(path, format!("the shader is longer than the limit of {} KiB", MOST_BYTES >> 10)));
    }
    let mut depth = 0_usize;
    for (index, line) in text.lines().enumerate() {
        for letter in line.split("//").next().unwrap_or_default().bytes() {
            depth = (depth + usize::from(b"([{".contains(&letter))).saturating_sub(b")]}".contains(&letter).into());
            if depth > MOST_NESTING {
                return Err(Error::at_line(path, index + 1, format!("brackets nest past the limit of {MOST_NESTING}")));
            }
        }
    }
    Ok(())
}

/// Runs `work` with room for naga's recursion, which goes a level deeper for each operator in a row.
///
/// If naga panics, that is an error in the file at `path`.
pub(super) fn apart<T: Send>(path: &Path, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    /// Only what is touched takes memory.
    const BYTES: usize = 256 << 20;
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(BYTES).spawn_scoped(scope, work);
        let thread = thread.map_err(|error| Error::Invalid(format!("there is no room to read a shader: {error}")))?;
        thread
            .join()
            .unwrap_or_else(|_| Err(Error::in_file(path, "the shader cannot be read: it has met a bug in the parser")))
    })
}
