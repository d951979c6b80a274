//! A user's program as a renderer: `--run`.

mod process;

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use process::Ended;

use crate::compare::report::visible;
use crate::formats::export::Export;
use crate::formats::file::{GUARDS, unwritable};
use crate::formats::image::{StoredImage, read_stored_image};
use crate::formats::text::number;
use crate::render::{Picture, Renderer};
use crate::scene::Frame;
use crate::{Error, Result};

/// Each form of a scene, by what stands for it in a command, and its extension.
pub(super) const FORMS: [(&str, &str); 3] = [("{scene}", "json"), ("{text}", "txt"), ("{gltf}", "glb")];
const OUT: &str = "{out}";

/// The exit status that means "not supported", as in Automake and Meson.
const UNSUPPORTED: i32 = 77;

/// The flags that name a program.
#[derive(clap::Args)]
pub(super) struct RunFlags {
    /// Your renderer, such as './raster {text} {out}'
    ///
    /// It is split into words as a shell would, but no shell runs it. {scene}, {text} and {gltf} become the path of the
    /// scene as `export` writes it, and {out} that of the picture to write. Exit status 77 means "not supported".
    #[arg(long, value_name = "COMMAND")]
    run: Option<String>,
    /// How long it may take over one scene
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = parse_timeout, requires = "run")]
    timeout: Duration,
}

impl RunFlags {
    pub(super) fn program(&self) -> Result<Option<Program>> {
        let Some(line) = self.run.clone() else { return Ok(None) };
        let refuse = |problem| Error::Invalid(format!("--run: {problem}, as in './raster {{text}} {{out}}'"));
        let words = shlex::split(&line).ok_or_else(|| refuse("close each quotation mark"))?;
        let program = Program { line, words, timeout: self.timeout, folder: None };
        if !program.names(OUT) {
            return Err(refuse("say with {out} where the picture goes"));
        }
        Ok(Some(program))
    }
}

fn parse_timeout(text: &str) -> Result<Duration> {
    let time = number(text).ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or_else(|| Error::Invalid("give a number of seconds above 0".into()))
}

/// A command that is run once for each frame.
#[derive(Clone)]
pub(super) struct Program {
    line: String,
    /// At least one.
    words: Vec<String>,
    timeout: Duration,
    /// Where it runs, if not where we do.
    folder: Option<PathBuf>,
}

impl Program {
    /// The same command, run in another folder.
    pub(super) fn in_folder(&self, folder: &Path) -> Result<Self> {
        let folder = std::path::absolute(folder).map_err(|error| Error::in_file(folder, error))?;
        Ok(Self { folder: Some(folder), ..self.clone() })
    }

    fn names(&self, placeholder: &str) -> bool {
        self.words.iter().any(|word| word.contains(placeholder))
    }

    fn command(&self, paths: &[(&str, PathBuf)]) -> Command {
        let mut words = self.words.iter().map(|word| fill(word, paths));
        let mut program = PathBuf::from(words.next().unwrap_or_default());
        // Systems differ on which folder a relative path to the program starts from.
        if let Some(folder) = self.folder.as_ref().filter(|_| program.components().count() > 1) {
            program = folder.join(program);
        }
        let mut command = Command::new(program);
        command.args(words);
        if let Some(folder) = &self.folder {
            command.current_dir(folder);
        }
        command
    }
}

impl Renderer for Program {
    fn try_render(&mut self, frame: &Frame) -> Result<Picture> {
        // Ctrl-C does not reach the program's own process group, so it waits until that and the folder are gone.
        let guard = GUARDS.get().map(|begin| begin());
        // A new folder for each frame holds no picture from before.
        let folder = tempfile::Builder::new().prefix("baryscope-run-").tempdir();
        let folder = folder.map_err(|error| unwritable(&std::env::temp_dir(), &error))?;
        let out = folder.path().join("out.png");
        let (mut paths, mut warnings) = (vec![(OUT, out.clone())], Vec::new());
        for (placeholder, extension) in FORMS.into_iter().filter(|form| self.names(form.0)) {
            let path = folder.path().join("scene").with_extension(extension);
            let export = Export::new(frame, &path)?;
            for (path, bytes) in export.files {
                fs::write(&path, bytes).map_err(|error| unwritable(&path, &error))?;
            }
            let new: Vec<_> = export.warnings.into_iter().filter(|it| !warnings.contains(it)).collect();
            warnings.extend(new);
            paths.push((placeholder, path));
        }

        let ended = process::run(self.command(&paths), self.timeout, &|| guard.iter().try_for_each(|check| check()));
        let Ended { status, tail } =
            ended.map_err(|error| Error::Invalid(format!("`{}` cannot be run: {error}", visible(&self.words[0]))))?;
        let told = |what: &str| {
            let lines = tail.iter().map(|line| format!("\n  {}", visible(&line.replace('\t', "    "))));
            let ending = if tail.is_empty() { "" } else { "; its output ends:" };
            format!("the program {what}{ending}{}", lines.collect::<String>())
        };
        let fault = match status.map(|status| (status, status.code())) {
            None => format!("was stopped after {} s (--timeout)", self.timeout.as_secs_f64()),
            Some((_, Some(UNSUPPORTED))) => return Err(Error::Unavailable(told("does not support this scene"))),
            Some((_, Some(code @ 1..))) => format!("exited with status {code}"),
            Some((status, ..)) if !status.success() => format!("crashed ({status})"),
            Some(_) if !out.exists() => "wrote no picture to {out}".to_owned(),
            Some(_) => match read_output(&out) {
                Ok(mut picture) if picture.image.size() == frame.size() => {
                    picture.warnings.extend(warnings);
                    return Ok(picture);
                }
                Ok(picture) => {
                    let ([a, b], [c, d]) = (picture.image.size(), frame.size());
                    format!("drew a picture of {a}x{b}, but the scene is {c}x{d}")
                }
                Err(Error::File { message, .. }) => format!("wrote no readable picture: {message}"),
                Err(error) => return Err(error),
            },
        };
        Err(Error::Invalid(told(&fault)))
    }

    fn name(&self) -> String {
        self.line.clone()
    }
}

/// A word with each placeholder replaced by its path.
fn fill(mut word: &str, paths: &[(&str, PathBuf)]) -> OsString {
    let mut filled = OsString::new();
    while let Some((at, name, path)) =
        paths.iter().filter_map(|(name, path)| Some((word.find(name)?, name, path))).min()
    {
        filled.push(&word[..at]);
        filled.push(path);
        word = &word[at + name.len()..];
    }
    filled.push(word);
    filled
}

/// TGA has no signature, and is only known by its extension, which the program did not choose.
fn read_output(path: &Path) -> Result<Picture> {
    read_picture(path).or_else(|error| {
        let renamed = path.with_extension("tga");
        fs::rename(path, &renamed).ok().and_then(|()| read_picture(&renamed).ok()).ok_or(error)
    })
}

/// A picture that a user's renderer has written.
pub(super) fn read_picture(path: &Path) -> Result<Picture> {
    let StoredImage { image, has_alpha, format } = read_stored_image(path)?;
    let lossy = "JPEG changes pixels, so a right picture fails too; save it as PNG";
    let warnings = (format == Some(image::ImageFormat::Jpeg)).then(|| lossy.to_owned()).into_iter().collect();
    Ok(Picture { image, has_alpha, warnings })
}
