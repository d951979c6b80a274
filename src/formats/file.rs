//! The one place where files are read, and the one where they are written.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use tempfile::TempPath;

use super::{paths, text};
use crate::{Error, Result};

/// The bytes of a regular file that holds at most `limit` of them.
pub(crate) fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let failed = |error| Error::in_file(path, cause(&error));
    let mut file = open(path, limit)?;
    let length = file.get_ref().metadata().map_err(failed)?.len();
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(length as usize).map_err(|_| failed(io::ErrorKind::OutOfMemory.into()))?;
    file.read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() as u64 > limit { Err(too_large(path, limit)) } else { Ok(bytes) }
}

/// The same file, [decoded](text::decode).
pub(crate) fn read_text(path: &Path, limit: u64) -> Result<String> {
    let text = text::decode(read(path, limit)?).map_err(|error| Error::in_file(path, error))?;
    text.ok_or_else(|| Error::in_file(path, "this is not text in UTF-8, UTF-16 or a code page"))
}

/// The same file, unread. Should it grow, it ends a byte past the limit.
pub(crate) fn open(path: &Path, limit: u64) -> Result<io::Take<File>> {
    let failed = |error| Error::in_file(path, cause(&error));
    // Opening a pipe or a terminal can block for ever, so look first.
    let metadata = fs::metadata(path).map_err(failed)?;
    if metadata.is_dir() {
        return Err(Error::in_file(path, "this is a folder, not a file"));
    } else if !metadata.is_file() {
        return Err(Error::in_file(path, "this is a pipe or a device; only regular files are read"));
    } else if metadata.len() > limit {
        return Err(too_large(path, limit));
    }
    if let Some(command) = COMMAND.get() {
        command.inputs().extend(fs::canonicalize(path));
    }
    Ok(File::open(path).map_err(failed)?.take(limit + 1))
}

/// Set while the program runs one command. That may not replace a file that it has read, and writes `-` to standard output.
pub(crate) static COMMAND: OnceLock<Command> = OnceLock::new();

#[derive(Default)]
pub(crate) struct Command {
    inputs: Mutex<HashSet<PathBuf>>,
    /// A file has gone to standard output, so nothing else may.
    pub has_taken_output: AtomicBool,
}

impl Command {
    fn inputs(&self) -> MutexGuard<'_, HashSet<PathBuf>> {
        self.inputs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Lets a command replace a file that it has read in order to do so.
pub(crate) fn release(path: &Path) {
    if let Some((command, path)) = COMMAND.get().zip(fs::canonicalize(path).ok()) {
        command.inputs().remove(&path);
    }
}

fn standard_output() -> io::Result<File> {
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    #[cfg(not(windows))]
    let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    handle.map(File::from)
}

fn too_large(path: &Path, limit: u64) -> Error {
    Error::in_file(path, format!("the file is larger than the limit of {} MiB", limit >> 20))
}

/// Writes a whole file or, on any failure, leaves what was there.
pub(crate) fn write_atomically(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<()> {
    let path = path.as_ref();
    let mut file = Replacement::begin(path)?;
    file.write_all(bytes.as_ref()).map_err(|error| unwritable(path, &error))?;
    file.finish()
}

/// Lives for as long as a temporary file does, and is asked before each write whether to go on.
pub(crate) type Guard = Box<dyn Fn() -> io::Result<()>>;

/// Makes the guard of each temporary file. The library leaves signals to its user, so only the program sets it.
pub(crate) static GUARDS: OnceLock<fn() -> Guard> = OnceLock::new();

/// A file that is being written. It takes its path's place when it is finished, and vanishes if it is dropped.
///
/// An old file keeps its permissions, and a link keeps pointing to it.
pub(crate) struct Replacement<'a> {
    path: &'a Path,
    file: BufWriter<File>,
    /// Where it lies for now, and where it will. A device or a pipe is written to, never replaced, and has neither.
    places: Option<(TempPath, PathBuf)>,
    /// Last, so that it is dropped after the temporary file.
    guard: Option<Guard>,
}

impl<'a> Replacement<'a> {
    pub fn begin(path: &'a Path) -> Result<Self> {
        let (old, command) = (fs::metadata(path).ok(), COMMAND.get());
        let in_place = |file: io::Result<File>| {
            let file = BufWriter::new(file.map_err(|error| unwritable(path, &error))?);
            Ok(Self { path, file, places: None, guard: None })
        };
        if let Some(command) = command.filter(|_| paths::is_standard_stream(path)) {
            if command.has_taken_output.swap(true, Ordering::Relaxed) {
                return Err(Error::Invalid("only one file can be written to standard output".into()));
            }
            return in_place(standard_output());
        } else if old.as_ref().is_some_and(|old| !old.is_file()) {
            return in_place(File::create(path));
        } else if command
            .zip(fs::canonicalize(path).ok())
            .is_some_and(|(command, path)| command.inputs().contains(&path))
        {
            return Err(Error::in_file(
                path,
                "this is an input of the command, and would be lost; give the output another name",
            ));
        }
        let guard = GUARDS.get().map(|begin| begin());
        let (file, places) = Self::open_beside(path, old).map_err(|error| unwritable(path, &error))?;
        Ok(Self { path, file: BufWriter::new(file), places: Some(places), guard })
    }

    fn open_beside(path: &Path, old: Option<fs::Metadata>) -> io::Result<(File, (TempPath, PathBuf))> {
        if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(io::Error::other("the file is read-only"));
        }
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        // The temporary file is opened like any other, so that it is not private to its owner.
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".baryscope-")
            .make_in(Path::new(".").join(paths::folder(&path)), |name| File::create_new(name))?
            .into_parts();
        if let Some(old) = old {
            file.set_permissions(old.permissions())?;
        }
        Ok((file, (temporary, path)))
    }

    pub fn finish(mut self) -> Result<()> {
        let path = self.path;
        let mut finish = || {
            self.flush()?;
            let Some((mut temporary, path)) = self.places.take() else { return Ok(()) };
            self.file.get_ref().sync_all()?;
            // On Windows, `TempPath::persist` would fail on a long path, and while another process reads the old file.
            fs::rename(&temporary, path).map(|()| temporary.disable_cleanup(true))
        };
        finish().map_err(|error| unwritable(path, &error))
    }
}

impl Write for Replacement<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.guard.iter().try_for_each(|check| check())?;
        self.file.write(bytes).or_else(|error| unless_unread(error, bytes.len()))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush().or_else(|error| unless_unread(error, ()))
    }
}

/// A reader that has stopped reading a pipe is no error.
fn unless_unread<T>(error: io::Error, done: T) -> io::Result<T> {
    if error.kind() == io::ErrorKind::BrokenPipe { Ok(done) } else { Err(error) }
}

pub(crate) fn unwritable(path: &Path, error: &io::Error) -> Error {
    let cause = if error.kind() == io::ErrorKind::NotFound { "its folder does not exist".into() } else { cause(error) };
    Error::in_file(path, format!("cannot be written: {cause}"))
}

/// The system's words for an error, without its number.
fn cause(error: &io::Error) -> String {
    if error.kind() == io::ErrorKind::NotFound {
        return "there is no such file".to_owned();
    }
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}
