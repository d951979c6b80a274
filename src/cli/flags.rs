//! The flags of every command that draws a scene.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use glam::Vec4;

use super::output::warn;
use crate::choice::{self, Choice};
use crate::compare::gpu::{self, GpuRenderer};
use crate::compare::{Standard, StandardKind, read_probe};
use crate::render::{self, CpuRenderer, Profile, SimdLevel};
use crate::scene::up::Up;
use crate::scene::{Frame, Interpolation, Overlay, QuadMode, SampleCount, Scene, limits};
use crate::{Error, Result, formats};

/// What `SCENE` may be.
pub(super) const SCENE_HELP: &str =
    "A scene file, a model, a shader, an image (put on a tilted quad) or a gallery name";

/// Changes to a scene, and the means of drawing it.
#[derive(clap::Args)]
#[command(next_help_heading = "Drawing")]
pub(crate) struct SceneFlags {
    /// The image's size in pixels, such as 1920x1080
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    pub size: Option<[u32; 2]>,
    /// Whether attributes vary evenly on the surface or on the screen
    #[arg(long, value_name = "MODE", value_parser = named::<Interpolation>())]
    interpolation: Option<Interpolation>,
    /// How faces with four corners are filled
    #[arg(long, value_name = "MODE", value_parser = named::<QuadMode>())]
    quads: Option<QuadMode>,
    /// Samples in each pixel
    #[arg(long, value_name = "N", value_parser = named::<SampleCount>())]
    samples: Option<SampleCount>,
    /// What to mark on every mesh
    #[arg(long, value_name = "KIND", value_parser = named::<Overlay>())]
    overlay: Option<Overlay>,
    /// An image, or the name of a built-in texture, to put on every mesh
    #[arg(long, value_name = "FILE")]
    texture: Option<PathBuf>,
    /// The colour of uncovered pixels, each number from 0 to 1; alpha may be left out
    #[arg(long, value_name = "R,G,B,A", value_parser = parse_color)]
    background: Option<Vec4>,
    /// The moment to draw, in a scene that moves
    #[arg(long, value_name = "SECONDS", value_parser = formats::text::number, allow_negative_numbers = true)]
    time: Option<f64>,
    /// Which of a model's animations plays
    #[arg(long, value_name = "NAME")]
    clip: Option<String>,
    /// The model's axis that is to point up [default: y; a BVH file's is guessed]
    #[arg(long, value_name = "AXIS", value_parser = named::<Up>())]
    up: Option<Up>,
    /// Threads to draw with on the CPU [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// The vector instructions of the cpu renderer
    #[arg(long, value_name = "LEVEL", value_parser = named::<SimdLevel>(), default_value_t)]
    pub simd: SimdLevel,
    /// The graphics adapter, by part of its name; WGPU_BACKEND picks the back end
    #[arg(long, value_name = "NAME")]
    pub adapter: Option<String>,
    /// A device profile, as `probe -o` writes it [default: the adapter's own, where one is used]
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
}

impl SceneFlags {
    /// What the flags do to a scene.
    pub(crate) fn adjustment(&self) -> Result<impl Fn(&mut Scene) + Send + Sync + use<>> {
        let Self { size, interpolation, quads, samples, background, overlay, time, up, .. } = *self;
        let clip = self.clip.clone();
        let texture = self.texture.as_deref().map(formats::open_texture).transpose()?;
        Ok(move |scene: &mut Scene| {
            scene.size = size.unwrap_or(scene.size);
            scene.presentation.sized |= size.is_some();
            scene.interpolation = interpolation.unwrap_or(scene.interpolation);
            scene.quads = quads.unwrap_or(scene.quads);
            scene.samples = samples.unwrap_or(scene.samples);
            scene.background = background.unwrap_or(scene.background);
            scene.time = time.unwrap_or(scene.time);
            scene.clip = clip.clone().or(scene.clip.take());
            scene.stand(up.unwrap_or(scene.up));
            for material in scene.meshes.iter_mut().map(|mesh| &mut mesh.material) {
                material.overlay = overlay.unwrap_or(material.overlay);
                if let Some(texture) = &texture {
                    material.texture = Some(Arc::clone(texture));
                }
            }
        })
    }

    /// Opens a scene, applies the flags and prints its warnings.
    pub(super) fn open(&self, source: &Path) -> Result<(Scene, Frame)> {
        let formats::Opened { mut scene, warnings, .. } = formats::open_scene(source)?;
        warnings.iter().filter(|it| !(self.up.is_some() && it.ends_with(formats::bvh::upright::GUESS))).for_each(warn);
        self.adjustment()?(&mut scene);
        let unmapped = scene.meshes.iter().filter(|it| it.geometry.uvs().is_none() && it.material.volume.is_none());
        let unmapped = unmapped.count();
        if self.texture.is_some() && unmapped > 0 {
            let (source, all) = (source.display(), scene.meshes.len());
            warn(format!("{source}: {unmapped} of {all} meshes have no uvs, so --texture gives them one colour"));
        }
        let frame = scene.frame().map_err(|error| Error::in_file(source, error))?;
        render::check_loops(&frame)?;
        for warning in render::warnings(&frame) {
            warn(format!("{}: {warning}", source.display()));
        }
        Ok((scene, frame))
    }

    /// The profile that `--profile` names.
    pub(crate) fn profile(&self) -> Result<Option<Profile>> {
        self.profile.as_ref().map(|path| Ok(read_probe(path)?.profile)).transpose()
    }

    /// Opens the adapter, set to `--profile` or else to its own, and gives that profile too.
    pub(super) fn gpu(&self) -> Result<(GpuRenderer, Profile)> {
        gpu::open(self.adapter.as_deref(), self.profile()?)
    }

    /// The same, or else a warning that starts with `instead`. An adapter that was asked for by name has to be there.
    pub(super) fn gpu_if_any(&self, instead: &str) -> Result<Option<(GpuRenderer, Profile)>> {
        match self.gpu() {
            Err(Error::Unavailable(why)) if self.adapter.is_none() => {
                super::output::warn(format!("{instead}: {why}"));
                Ok(None)
            }
            opened => opened.map(Some),
        }
    }

    /// The fast rasterizer, set to `--profile` if that is given.
    pub(super) fn cpu(&self) -> Result<CpuRenderer> {
        let mut renderer = CpuRenderer::new().with_simd(self.simd)?;
        renderer.set_profile(&self.profile()?.unwrap_or_default())?;
        match self.threads {
            Some(threads) => renderer.with_threads(threads.into()),
            None => Ok(renderer),
        }
    }
}

/// What a picture is held to.
#[derive(Clone, Copy, clap::Args)]
pub(crate) struct StandardFlag {
    /// What passes: the device's `profile`, what `any` conforming device may draw, or with `auto` either
    /// [default: auto for the GPU; for your image any, or profile with --profile]
    #[arg(long = "standard", value_name = "KIND", value_parser = named::<StandardKind>())]
    kind: Option<StandardKind>,
}

impl StandardFlag {
    pub(crate) fn for_gpu(self) -> StandardKind {
        self.kind.unwrap_or_default()
    }

    /// For a user's image, whose device is known only from `--profile`.
    pub(crate) fn for_image(self, profile: Option<Profile>) -> Result<Standard> {
        match (self.kind, profile) {
            (kind, Some(profile)) => Ok(kind.unwrap_or(StandardKind::Profile).with(profile)),
            (Some(StandardKind::Profile), None) => Err(Error::Invalid(
                "--standard profile needs the profile of the device that drew the image; give it with --profile".into(),
            )),
            (_, None) => Ok(Standard::AnyDevice),
        }
    }
}

/// Parses a choice by name, and lets the help list the names.
pub(super) fn named<C: Choice + Send + Sync>() -> impl TypedValueParser<Value = C> {
    PossibleValuesParser::new(C::ALL.iter().map(|value| value.name())).try_map(|name| choice::parse::<C>(&name))
}

/// A flag's value as it is typed.
pub(super) fn spelling(value: &impl clap::ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

pub(super) fn parse_size(text: &str) -> Result<[u32; 2]> {
    let sides = text.split_once(['x', 'X', '×']).map(|(width, height)| (width.trim().parse(), height.trim().parse()));
    let Some((Ok(width), Ok(height))) = sides else {
        return Err(Error::Invalid("give a width and a height in pixels, such as 640x480".into()));
    };
    limits::check_image_size(width, height)?;
    Ok([width, height])
}

pub(super) fn parse_share(text: &str) -> Result<f64> {
    let (number, whole) = text.trim().strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    let share = number.trim().parse::<f64>().ok().map(|number| number / whole).filter(|it| (0.0..=1.0).contains(it));
    share.ok_or_else(|| Error::Invalid("give a share from 0 to 1, such as 0.05, or a percentage, such as 5%".into()))
}

fn parse_color(text: &str) -> Result<Vec4> {
    let channel = |text: &str| text.trim().parse().ok().filter(|value| (0.0..=1.0).contains(value));
    match text.split(',').map(channel).collect::<Option<Vec<f32>>>().as_deref() {
        Some(&[r, g, b]) => Ok(Vec4::new(r, g, b, 1.0)),
        Some(&[r, g, b, a]) => Ok(Vec4::new(r, g, b, a)),
        _ => Err(Error::Invalid("give three or four numbers from 0 to 1, such as 1,0.5,0,1".into())),
    }
}
