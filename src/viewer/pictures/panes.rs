//! What each pane shows, and the ready-made arrangements of panes.

use crate::choice::{Choice, choice};
use crate::scene::{Filter, Interpolation, NormalInterpolation, Overlay, QuadMode, Scene, Shading};
use crate::viewer::input;

/// The most panes that stand side by side.
pub(super) const MOST_PANES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Renderer {
    Cpu,
    Gpu,
    Exact,
    /// The user's own, whose image is read from a file.
    User,
}

/// Where a pane's image comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Source {
    Drawn(Renderer),
    /// The difference between the pictures of [`compared`].
    Difference,
}

impl Choice for Source {
    const ALL: &'static [Self] = &[
        Self::Drawn(Renderer::Cpu),
        Self::Drawn(Renderer::Gpu),
        Self::Drawn(Renderer::Exact),
        Self::Drawn(Renderer::User),
        Self::Difference,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Drawn(Renderer::Cpu) => "CPU",
            Self::Drawn(Renderer::Gpu) => "GPU",
            Self::Drawn(Renderer::Exact) => "Exact",
            Self::Drawn(Renderer::User) => "Your image",
            Self::Difference => "Difference",
        }
    }
}

/// Settings that take the place of a scene's own.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Overrides {
    pub interpolation: Option<Interpolation>,
    pub quads: Option<QuadMode>,
    pub filter: Option<Filter>,
    pub shading: Option<Shading>,
    pub normals: Option<NormalInterpolation>,
    pub overlay: Option<Overlay>,
}

impl Overrides {
    /// The settings of `scene`, without those on which its meshes disagree.
    pub fn of(scene: &Scene) -> Self {
        fn common<T: PartialEq>(mut values: impl Iterator<Item = T>) -> Option<T> {
            values.next().filter(|first| values.all(|value| value == *first))
        }
        let materials = scene.meshes.iter().map(|mesh| &mesh.material);
        let textured = materials.clone().filter(|material| material.texture.is_some());
        Self {
            interpolation: Some(scene.interpolation),
            quads: Some(scene.quads),
            filter: common(textured.map(|material| material.sampler.filter)),
            shading: common(materials.clone().map(|material| material.shading)),
            normals: common(materials.clone().map(|material| material.normal_interpolation)),
            overlay: common(materials.map(|material| material.overlay)),
        }
    }

    /// These settings, and those of `base` where there are none.
    pub fn or(self, base: Self) -> Self {
        Self {
            interpolation: self.interpolation.or(base.interpolation),
            quads: self.quads.or(base.quads),
            filter: self.filter.or(base.filter),
            shading: self.shading.or(base.shading),
            normals: self.normals.or(base.normals),
            overlay: self.overlay.or(base.overlay),
        }
    }

    pub fn applied_to(self, scene: &Scene) -> Scene {
        let mut scene = scene.clone();
        scene.interpolation = self.interpolation.unwrap_or(scene.interpolation);
        scene.quads = self.quads.unwrap_or(scene.quads);
        for material in scene.meshes.iter_mut().map(|mesh| &mut mesh.material) {
            material.sampler.filter = self.filter.unwrap_or(material.sampler.filter);
            material.shading = self.shading.unwrap_or(material.shading);
            material.normal_interpolation = self.normals.unwrap_or(material.normal_interpolation);
            material.overlay = self.overlay.unwrap_or(material.overlay);
        }
        scene
    }

    /// The settings in words, such as "affine, split quads".
    pub fn describe(self) -> String {
        let words = [
            self.interpolation.map(|value| value.to_string()),
            self.quads.map(|value| format!("{value} quads")),
            self.filter.map(|value| format!("{value} filter")),
            self.shading.map(|value| value.to_string()),
            self.normals.map(|value| format!("{value} normals")),
            self.overlay.map(|value| format!("overlay {value}")),
        ];
        words.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pane {
    pub source: Source,
    pub overrides: Overrides,
}

impl Pane {
    pub fn new(source: Source) -> Self {
        Self { source, overrides: Overrides::default() }
    }

    pub fn picture(&self) -> Option<Picture> {
        let Source::Drawn(renderer) = self.source else { return None };
        Some(Picture { renderer, overrides: self.overrides })
    }
}

/// One way of drawing the scene.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Picture {
    pub renderer: Renderer,
    pub overrides: Overrides,
}

impl Picture {
    pub fn describe(self) -> String {
        format!("{} {}", Source::Drawn(self.renderer).name(), self.overrides.describe()).trim_end().to_owned()
    }
}

/// The two pictures whose difference is shown and counted: the first two in `panes`. A picture that
/// stands alone is set against the same from the GPU, or from the CPU if it is the GPU's.
///
/// A user's image comes before all that: it is set against the first picture from the CPU.
pub(super) fn compared(panes: &[Pane]) -> [Picture; 2] {
    let mut pictures = panes.iter().filter_map(Pane::picture);
    let plain = Picture { renderer: Renderer::Cpu, overrides: Overrides::default() };
    if judges_user_image(panes) {
        let ours = pictures.find(|it| matches!(it.renderer, Renderer::Cpu | Renderer::Exact)).unwrap_or(plain);
        return [ours, Picture { renderer: Renderer::User, ..ours }];
    }
    let first = pictures.next().unwrap_or(plain);
    let other = if first.renderer == Renderer::Gpu { Renderer::Cpu } else { Renderer::Gpu };
    [first, pictures.next().unwrap_or(Picture { renderer: other, ..first })]
}

pub(super) fn judges_user_image(panes: &[Pane]) -> bool {
    panes.iter().any(|pane| pane.source == Source::Drawn(Renderer::User))
}

choice! {
    /// An arrangement of panes that is one click away.
    Preset {
        Renderers = "CPU, GPU and difference",
        Interpolations = "Affine beside correct",
        Quads = "Two triangles beside bilinear",
    }
}

impl Preset {
    pub fn panes(self) -> Vec<Pane> {
        let none = Overrides::default();
        let cpu = |overrides| Pane { source: Source::Drawn(Renderer::Cpu), overrides };
        match self {
            Self::Renderers => vec![cpu(none), Pane::new(Source::Drawn(Renderer::Gpu)), Pane::new(Source::Difference)],
            Self::Interpolations => [Interpolation::Affine, Interpolation::Perspective]
                .map(|value| cpu(Overrides { interpolation: Some(value), ..none }))
                .into(),
            Self::Quads => {
                [QuadMode::Split, QuadMode::Bilinear].map(|value| cpu(Overrides { quads: Some(value), ..none })).into()
            }
        }
    }
}

/// Picks one setting out of [`Overrides`].
pub(super) type Setting<C> = fn(&mut Overrides) -> &mut Option<C>;

/// The panes, and the settings that they follow unless they have their own.
pub(super) struct Arrangement {
    pub panes: Vec<Pane>,
    pub shared: Overrides,
}

impl Arrangement {
    /// Changes a shared setting. If every picture has its own, the last gives it up, so that the
    /// change can be seen.
    pub fn set<C>(&mut self, setting: Setting<C>, value: C) {
        *setting(&mut self.shared) = Some(value);
        let mut pictures: Vec<_> = self.panes.iter_mut().filter(|pane| pane.picture().is_some()).collect();
        if pictures.iter_mut().all(|pane| setting(&mut pane.overrides).is_some())
            && let Some(last) = pictures.pop()
        {
            *setting(&mut last.overrides) = None;
        }
    }

    /// Moves a shared setting on to its next value.
    pub fn cycle<C: Choice>(&mut self, setting: Setting<C>, scene: &Scene) {
        let current = *setting(&mut self.shared.or(Overrides::of(scene)));
        self.set(setting, current.map_or(C::ALL[0], |value| input::next(C::ALL, value)));
    }

    /// Gives every pane the other interpolation, whether its own or the shared one.
    pub fn toggle_interpolation(&mut self, scene: &Scene) {
        self.shared.interpolation = Some(self.shared.interpolation.unwrap_or(scene.interpolation).other());
        for pane in &mut self.panes {
            pane.overrides.interpolation = pane.overrides.interpolation.map(Interpolation::other);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn toggling_swaps_affine_and_correct_panes() {
        let mut arrangement = Arrangement { panes: Preset::Interpolations.panes(), shared: Overrides::default() };
        arrangement.toggle_interpolation(&Scene::default());
        assert_eq!(compared(&arrangement.panes).map(Picture::describe), ["CPU perspective", "CPU affine"]);
    }

    #[test]
    fn shared_setting_always_reaches_a_pane() {
        let mut arrangement = Arrangement { panes: Preset::Quads.panes(), shared: Overrides::default() };
        arrangement.set(|settings| &mut settings.quads, QuadMode::Projective);
        let quads: Vec<_> = arrangement.panes.iter().map(|pane| pane.overrides.or(arrangement.shared).quads).collect();
        assert_eq!(quads, [Some(QuadMode::Split), Some(QuadMode::Projective)]);
    }

    #[test]
    fn users_image_is_set_against_the_cpu_wherever_it_stands() {
        let panes = [Renderer::User, Renderer::Gpu, Renderer::Exact].map(Source::Drawn).map(Pane::new);
        assert_eq!(compared(&panes).map(|picture| picture.renderer), [Renderer::Exact, Renderer::User]);
    }

    #[test]
    fn lone_picture_is_compared_with_the_other_processor() {
        let panes = [Source::Difference, Source::Drawn(Renderer::Gpu)].map(Pane::new);
        assert_eq!(compared(&panes).map(|picture| picture.renderer), [Renderer::Gpu, Renderer::Cpu]);
    }
}
