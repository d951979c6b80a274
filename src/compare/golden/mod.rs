//! Golden tests: each scene in a folder against the PNG beside it.

mod device;
mod find;
mod judge;
mod results;
mod shard;

use std::path::{Path, PathBuf};

use device::Device;
use judge::{Bench, Guest};
pub use results::{GoldenComparison, GoldenOutcome, GoldenResults, GoldenVerdict};
pub use shard::Shard;

use super::{Standard, StandardKind, report};
use crate::render::{CpuRenderer, Profile, Renderer};
use crate::scene::Scene;
use crate::{Error, Result, formats};

/// Tests every scene under `folder` on the CPU and the GPU: one call for `cargo test`.
///
/// [`GoldenTests`] has the rules and the options.
///
/// # Panics
///
/// If a scene fails, if there is none, or if there is no adapter. The message says what
/// `baryscope test` would.
///
/// ```no_run
/// baryscope::compare::assert_goldens("tests/golden");
/// ```
#[track_caller]
pub fn assert_goldens(folder: impl AsRef<Path>) {
    match GoldenTests::new(folder).run() {
        Ok(results) => assert!(results.passed(), "{results}"),
        Err(error) => panic!("{error}"),
    }
}

/// A run of golden tests, and its options.
///
/// Each `NAME.toml` under the folder is drawn and compared with `NAME.png`. The CPU, with the default
/// profile, must match it byte for byte. The GPU must leave no pixel unexplained. A scene that needs
/// what the adapter lacks, such as four samples, is [tested on the CPU alone](GoldenResults::not_drawn_on_gpu).
///
/// ```
/// use baryscope::compare::GoldenTests;
///
/// let results = GoldenTests::new("tests/golden").cpu_only().with_shard("1/8".parse()?).run()?;
/// assert!(results.passed(), "{results}");
/// # Ok::<(), baryscope::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct GoldenTests {
    pub(crate) folder: PathBuf,
    pub(crate) cpu_only: bool,
    pub(crate) update: bool,
    pub(crate) shard: Option<Shard>,
    pub(crate) adapter: Option<String>,
    pub(crate) profile: Option<Profile>,
    pub(crate) standard: StandardKind,
    pub(crate) differences: Option<PathBuf>,
    pub(crate) junit: Option<PathBuf>,
    pub(crate) report: Option<PathBuf>,
}

/// What is applied to each scene, and what is told of each golden as soon as it has been written.
type Hooks<'a> = (&'a dyn Fn(&mut Scene), &'a dyn Fn(&Path));

impl GoldenTests {
    /// Tests of the scenes in `folder`, and in the folders below it.
    pub fn new(folder: impl AsRef<Path>) -> Self {
        Self {
            folder: folder.as_ref().to_owned(),
            cpu_only: false,
            update: false,
            shard: None,
            adapter: None,
            profile: None,
            standard: StandardKind::Auto,
            differences: None,
            junit: None,
            report: None,
        }
    }

    /// Leaves the GPU out. Without this, a missing adapter is an error.
    pub fn cpu_only(self) -> Self {
        Self { cpu_only: true, ..self }
    }

    /// Writes the CPU's picture over each golden that is missing, damaged or different.
    pub fn update(self) -> Self {
        Self { update: true, ..self }
    }

    /// Runs only one shard of the scenes.
    pub fn with_shard(self, shard: Shard) -> Self {
        Self { shard: Some(shard), ..self }
    }

    /// Chooses the graphics adapter by part of its name.
    pub fn with_adapter(self, name: &str) -> Self {
        Self { adapter: Some(name.to_owned()), ..self }
    }

    /// Judges the GPU under this profile, and does not probe it.
    pub fn with_profile(self, profile: Profile) -> Self {
        Self { profile: Some(profile), ..self }
    }

    /// Holds the GPU to this standard, and not to [`StandardKind::Auto`].
    pub fn with_standard(self, standard: StandardKind) -> Self {
        Self { standard, ..self }
    }

    /// Puts the images of failures in this folder, and not in a new temporary one.
    pub fn with_differences(self, folder: impl AsRef<Path>) -> Self {
        Self { differences: Some(folder.as_ref().to_owned()), ..self }
    }

    /// Also writes the results as JUnit XML.
    pub fn with_junit(self, path: impl AsRef<Path>) -> Self {
        Self { junit: Some(path.as_ref().to_owned()), ..self }
    }

    /// Also writes the results as one self-contained HTML file.
    pub fn with_report(self, path: impl AsRef<Path>) -> Self {
        Self { report: Some(path.as_ref().to_owned()), ..self }
    }

    /// Runs every scene, whatever becomes of the others; see [`GoldenResults::passed`].
    ///
    /// It is an error if the folder has no scene, if there is no adapter
    /// ([`Error::Unavailable`]) or if a report cannot be written.
    pub fn run(&self) -> Result<GoldenResults> {
        let (results, written) = self.run_with(CpuRenderer::new(), None, (&|_| {}, &|_| {}), |_, _, _| {})?;
        written.map(|()| results)
    }

    /// The same, with `renderer` in the GPU's place. Unless it is given a profile, it is held to what any device may draw.
    ///
    /// A scene that it does not support is [no pass](GoldenVerdict::Unsupported).
    pub fn run_on(&self, renderer: &mut dyn Renderer) -> Result<GoldenResults> {
        let (results, written) = self.run_with(CpuRenderer::new(), Some(renderer), (&|_| {}, &|_| {}), |_, _, _| {})?;
        written.map(|()| results)
    }

    /// The standard of a renderer that is not probed.
    fn given_standard(&self) -> Result<Standard> {
        match (self.standard, self.profile.clone()) {
            (kind, Some(profile)) => profile.check().map(|()| kind.with(profile)),
            (StandardKind::Profile, None) => {
                Err(Error::Invalid("the standard `profile` needs the renderer's profile".into()))
            }
            (_, None) => Ok(Standard::AnyDevice),
        }
    }

    /// Before each scene, it tells `starting` its index, the count and its name.
    /// The results stand even if the reports could not be written.
    pub(crate) fn run_with(
        &self,
        mut cpu: CpuRenderer,
        renderer: Option<&mut dyn Renderer>,
        (adjust, rewritten): Hooks,
        mut starting: impl FnMut(usize, usize, &str),
    ) -> Result<(GoldenResults, Result<()>)> {
        let find::Found { mut scenes, others } = find::find(&self.folder)?;
        if let Some(shard) = self.shard {
            scenes = shard.take(scenes);
        }
        cpu.set_profile(&Profile::default())?;
        let on_gpu = !self.cpu_only && renderer.is_none();
        let device = on_gpu.then(|| Device::open(self.adapter.as_deref(), self.profile.as_ref())).transpose()?;
        let guest = match renderer {
            Some(renderer) => Some(Guest { renderer, standard: self.given_standard()? }),
            None => None,
        };
        let (adapter, standard) = match &guest {
            Some(guest) => Some((guest.renderer.name(), guest.standard.kind())),
            None => device.as_ref().map(|device| (device.adapter().to_owned(), self.standard)),
        }
        .unzip();

        let differences = self.differences.clone();
        let mut bench =
            Bench { options: self, cpu, device, guest, adjust, rewritten, differences, entries: Vec::new() };
        let outcomes = scenes.iter().enumerate().map(|(index, scene)| {
            starting(index, scenes.len(), &scene.name);
            bench.test(scene)
        });
        let results = GoldenResults { outcomes: outcomes.collect(), standard, adapter, other_files: others };

        let shard = self.shard.map(|shard| format!(", shard {shard}")).unwrap_or_default();
        let suite = format!("{}{shard}", self.folder.display());
        let xml = self.junit.as_ref().map(|path| formats::write_atomically(path, results.junit(&suite)));
        let title = format!("Golden tests of {suite}");
        let html = self.report.as_ref().map(|path| report::write(path, &title, None, &bench.entries));
        Ok((results, xml.into_iter().chain(html).collect()))
    }
}
