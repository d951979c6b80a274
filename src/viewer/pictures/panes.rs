//! What each pane shows, and the ready-made arrangements of panes.

use crate::choice::{Choice, choice};
pub(super) use crate::scene::presentation::{MOST_PANES, Overrides, Pane, Source};
use crate::scene::{Interpolation, Material, QuadMode, Scene};
use crate::viewer::input;

impl Source {
    /// As the window calls it.
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Cpu => "CPU",
            Self::Gpu => "GPU",
            Self::Exact => "Exact",
            Self::Image => "Your image",
            Self::Difference => "Difference",
        }
    }
}

impl Interpolation {
    /// As the window calls it.
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Perspective => "correct",
            Self::Affine => "affine",
        }
    }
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
            reversed_z: Some(scene.reversed_z),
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
            reversed_z: self.reversed_z.or(base.reversed_z),
        }
    }

    pub fn applied_to(self, scene: &Scene) -> Scene {
        let mut scene = scene.clone();
        scene.interpolation = self.interpolation.unwrap_or(scene.interpolation);
        scene.quads = self.quads.unwrap_or(scene.quads);
        scene.reversed_z = self.reversed_z.unwrap_or(scene.reversed_z);
        scene.meshes.iter_mut().for_each(|mesh| mesh.material = self.applied_to_material(&mesh.material));
        scene
    }

    pub fn applied_to_material(self, material: &Material) -> Material {
        let mut material = material.clone();
        material.sampler = self.filter.map_or(material.sampler, |filter| material.sampler.with_filter(filter));
        material.shading = self.shading.unwrap_or(material.shading);
        material.normal_interpolation = self.normals.unwrap_or(material.normal_interpolation);
        material.overlay = self.overlay.unwrap_or(material.overlay);
        material
    }

    /// The settings in words, such as "affine, split quads".
    pub fn describe(self) -> String {
        let words = [
            self.interpolation.map(|value| value.title().to_owned()),
            self.quads.map(|value| format!("{value} quads")),
            self.filter.map(|value| format!("{value} filter")),
            self.shading.map(|value| value.to_string()),
            self.normals.map(|value| format!("{value} normals")),
            self.overlay.map(|value| format!("overlay {value}")),
            self.reversed_z.map(|reversed| if reversed { "reversed-Z" } else { "standard Z" }.to_owned()),
        ];
        words.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

impl Pane {
    pub fn new(source: Source) -> Self {
        Self { source, overrides: Overrides::default() }
    }

    /// Itself, unless it is a difference.
    pub(super) fn picture(&self) -> Option<Self> {
        (self.source != Source::Difference).then_some(*self)
    }
}

/// The two pictures whose difference is shown and counted: the first two in `panes`. A picture that
/// stands alone is set against the same from the GPU, or from the CPU if it is the GPU's.
///
/// A user's image comes before all that: it is set against the first picture from the CPU.
pub(super) fn compared(panes: &[Pane]) -> [Pane; 2] {
    let mut pictures = panes.iter().filter_map(Pane::picture);
    let plain = Pane { source: Source::Cpu, overrides: Overrides::default() };
    if judges_user_image(panes) {
        let ours = pictures.find(|it| matches!(it.source, Source::Cpu | Source::Exact)).unwrap_or(plain);
        return [ours, Pane { source: Source::Image, ..ours }];
    }
    let first = pictures.next().unwrap_or(plain);
    let other = if first.source == Source::Gpu { Source::Cpu } else { Source::Gpu };
    [first, pictures.next().unwrap_or(Pane { source: other, ..first })]
}

/// The shortest names that tell two pictures apart, such as "CPU and GPU" or "affine and correct".
pub(super) fn name_pair(pair: [Pane; 2], base: Overrides) -> String {
    let words = pair.map(|pane| format!("{}, {}", pane.source.title(), pane.overrides.or(base).describe()));
    let own = |side: usize| {
        let unique = words[side].split(", ").filter(|word| !words[1 - side].split(", ").any(|other| other == *word));
        Some(unique.collect::<Vec<_>>().join(" ")).filter(|name| !name.is_empty())
    };
    let [first, second] = [0, 1].map(|side| own(side).unwrap_or_else(|| pair[side].source.title().to_owned()));
    format!("{first} and {second}")
}

pub(super) fn judges_user_image(panes: &[Pane]) -> bool {
    panes.iter().any(|pane| pane.source == Source::Image)
}

choice! {
    /// An arrangement of panes that is one click away.
    Preset {
        Renderers = "CPU beside GPU",
        Interpolations = "Affine beside correct",
        Quads = "Split, bilinear and projective quads",
    }
}

impl Preset {
    pub fn panes(self) -> Vec<Pane> {
        let none = Overrides::default();
        let cpu = |overrides| Pane { source: Source::Cpu, overrides };
        match self {
            Self::Renderers => vec![cpu(none), Pane::new(Source::Gpu)],
            Self::Interpolations => [Interpolation::Affine, Interpolation::Perspective]
                .map(|value| cpu(Overrides { interpolation: Some(value), ..none }))
                .into(),
            Self::Quads => [QuadMode::Split, QuadMode::Bilinear, QuadMode::Projective]
                .map(|value| cpu(Overrides { quads: Some(value), ..none }))
                .into(),
        }
    }
}

/// Picks one setting out of [`Overrides`].
pub(super) type Setting<C> = fn(&mut Overrides) -> &mut Option<C>;

/// The panes, and the settings that they follow unless they have their own.
#[derive(Clone, PartialEq)]
pub(super) struct Arrangement {
    pub panes: Vec<Pane>,
    pub shared: Overrides,
}

impl Default for Arrangement {
    fn default() -> Self {
        Self { panes: Preset::Renderers.panes(), shared: Overrides::default() }
    }
}

impl Arrangement {
    /// The panes that a scene asks for, or else the CPU beside the GPU.
    pub fn of(scene: &Scene) -> Self {
        let panes = Some(scene.presentation.panes.clone()).filter(|panes| !panes.is_empty());
        panes.map_or_else(Self::default, |panes| Self { panes, ..Self::default() })
    }

    pub fn shows_difference(&self) -> bool {
        self.panes.iter().any(|pane| pane.picture().is_none())
    }

    /// Adds a difference pane, in place of the last if there is no room, or takes it away.
    pub fn toggle_difference(&mut self) {
        if self.shows_difference() {
            self.panes.retain(|pane| pane.picture().is_some());
            self.panes.extend(self.panes.is_empty().then(Pane::default));
        } else {
            self.panes.truncate(MOST_PANES - 1);
            self.panes.push(Pane::new(Source::Difference));
        }
    }

    /// The value of a setting, if all the pictures have the same.
    pub fn common<C: Choice>(&self, setting: Setting<C>, scene: &Scene) -> Option<C> {
        let shared = self.shared.or(Overrides::of(scene));
        let value = |own: Overrides| *setting(&mut own.or(shared));
        let mut values = self.panes.iter().filter_map(Pane::picture).map(|picture| value(picture.overrides));
        let first = values.next().unwrap_or(value(shared));
        first.filter(|_| values.all(|other| other == first))
    }

    /// Gives every pane the same value of a setting.
    pub fn set_for_all<C>(&mut self, setting: Setting<C>, value: C) {
        *setting(&mut self.shared) = Some(value);
        self.panes.iter_mut().for_each(|pane| *setting(&mut pane.overrides) = None);
    }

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
        assert_eq!(name_pair(compared(&arrangement.panes), Overrides::default()), "correct and affine");
    }

    #[test]
    fn shared_setting_always_reaches_a_pane() {
        let mut arrangement = Arrangement { panes: Preset::Quads.panes(), shared: Overrides::default() };
        arrangement.set(|settings| &mut settings.quads, QuadMode::SplitFlipped);
        let quads: Vec<_> = arrangement.panes.iter().map(|pane| pane.overrides.or(arrangement.shared).quads).collect();
        assert_eq!(quads, [QuadMode::Split, QuadMode::Bilinear, QuadMode::SplitFlipped].map(Some));
    }

    #[test]
    fn users_image_is_set_against_the_cpu_wherever_it_stands() {
        let panes = [Source::Image, Source::Gpu, Source::Exact].map(Pane::new);
        assert_eq!(compared(&panes).map(|picture| picture.source), [Source::Exact, Source::Image]);
    }

    #[test]
    fn lone_picture_is_compared_with_the_other_processor() {
        let panes = [Source::Difference, Source::Gpu].map(Pane::new);
        assert_eq!(compared(&panes).map(|picture| picture.source), [Source::Gpu, Source::Cpu]);
    }
}
