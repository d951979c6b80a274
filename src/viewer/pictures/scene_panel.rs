//! The panel that edits the scene: its meshes, light, background and samples.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::mpsc::Receiver;

use egui::{Button, ComboBox, Label, ScrollArea, Sides, Slider, Ui};
use glam::{DMat4, DVec3, Vec4, dvec3};

use super::document::Document;
use super::panes::{Arrangement, Overrides, Setting};
use crate::choice::Choice;
use crate::scene::sampler::{MOST_ANISOTROPY, SamplerState};
use crate::scene::{Camera, DepthCompare, Filter, Material, Mesh, Origin, Sampler, Scene, Shading, Texture};
use crate::viewer::threads::{in_background, outlive_panic};
use crate::viewer::{theme, widgets};
use crate::{Result, formats};

pub(super) const WIDTH: f32 = 250.0;
const ROW: f32 = 22.0;
const CONTROL_WIDTH: f32 = 122.0;

pub(super) struct ScenePanel {
    pub open: bool,
    pub chosen: Option<usize>,
    context: egui::Context,
    /// An image on a quad, while it is being read.
    reading: Option<Receiver<Result<Scene>>>,
}

impl ScenePanel {
    pub fn new(context: &egui::Context) -> Self {
        Self { open: false, chosen: None, context: context.clone(), reading: None }
    }

    pub fn read_texture(&mut self, path: PathBuf) {
        self.reading = Some(in_background(&self.context, || outlive_panic(|| Ok(formats::open_scene(path)?.scene))));
    }

    /// Puts an image that has been read in its place. Returns what the user must be told.
    pub fn place_texture(&mut self, document: &mut Document) -> Option<String> {
        self.chosen.take_if(|chosen| *chosen >= document.scene().meshes.len());
        let mut quad = match self.reading.as_ref()?.try_recv().ok()? {
            Ok(scene) => scene.meshes.into_iter().next()?,
            Err(error) => return Some(error.to_string()),
        };
        let chosen = self.chosen.filter(|_| self.open);
        self.open = true;
        let Some(chosen) = chosen else {
            quad.transform = facing_the_camera(document.scene());
            self.chosen = Some(document.scene().meshes.len());
            document.edit(|scene| scene.meshes.push(quad));
            return None;
        };
        document.edit(|scene| {
            let material = &mut scene.meshes[chosen].material;
            (material.texture, material.volume) = (quad.material.texture, None);
        });
        if !reads_texture(&document.scene().meshes[chosen].material) {
            return Some("This mesh's shader reads no texture, so the image does not show.".into());
        }
        let bare = document.scene().meshes[chosen].geometry.uvs().is_none();
        bare.then(|| "This mesh has no texture coordinates, so it shows only one texel of the image.".into())
    }

    pub fn show(&mut self, ui: &mut Ui, document: &mut Document, arrangement: &mut Arrangement) {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            widgets::section(ui, "Meshes", "");
            self.show_meshes(ui, document);
            match self.chosen.filter(|&chosen| chosen < document.scene().meshes.len()) {
                Some(chosen) => show_material(ui, chosen, document, arrangement),
                None => show_shared(ui, document.scene(), arrangement),
            }
            if !document.scene().has_only_shaders() {
                widgets::section(ui, "Light", "");
                show_light(ui, document);
            }
            widgets::section(ui, "Picture", "");
            show_picture(ui, document, arrangement);
        });
    }

    fn show_meshes(&mut self, ui: &mut Ui, document: &mut Document) {
        let scene = document.scene().clone();
        let list = ScrollArea::vertical().id_salt("meshes").max_height(6.5 * ROW).min_scrolled_height(0.0);
        list.show_rows(ui, ROW, scene.meshes.len(), |ui, rows| {
            for (index, mesh) in rows.map(|index| (index, &scene.meshes[index])) {
                ui.horizontal(|ui| {
                    ui.set_height(ROW);
                    let mut visible = mesh.material.visible;
                    if ui.checkbox(&mut visible, "").on_hover_text("Show or hide this mesh").changed() {
                        document.edit(|scene| scene.meshes[index].material.visible = visible);
                    }
                    let name =
                        if mesh.name.is_empty() { format!("mesh {index}") } else { mesh.name.replace('\n', " ") };
                    let button = Button::selectable(self.chosen == Some(index), &name).truncate();
                    if ui
                        .add(button)
                        .on_hover_text(format!("{name}\nChoose it to edit it, or to drop an image on it."))
                        .clicked()
                    {
                        self.chosen = Some(index).filter(|_| self.chosen != Some(index));
                    }
                });
            }
        });
    }
}

/// Places a quad of about 2 by 2 in the middle of the picture, before what the camera looks at.
fn facing_the_camera(scene: &Scene) -> DMat4 {
    let (camera, [width, height]) = (scene.camera_or_framing(), scene.size.map(f64::from));
    let (center, scale) = match camera {
        Camera::Perspective(view) | Camera::Orthographic(view) => {
            let distance = (view.eye.distance(view.target) * 0.6).max(view.near * 1.05);
            (view.eye - camera.axes().z_axis * distance, DVec3::splat(view.half_height() * distance * 0.5))
        }
        Camera::Clip => (DVec3::Z * 0.01, dvec3(0.5 * height / width, 0.5, 1.0)),
        // Whatever the matrices are, they can be undone.
        Camera::Matrix(_) => {
            let depth = DMat4::from_translation(DVec3::Z * if scene.is_depth_reversed() { 0.99 } else { 0.01 });
            let flat = depth * DMat4::from_scale(dvec3(0.5 * height / width, 0.5, 1.0));
            let placed = camera.clip_from_world(scene.size, false).inverse() * flat;
            return if placed.is_finite() { placed } else { DMat4::IDENTITY };
        }
        Camera::Pixels => (dvec3(width / 2.0, height / 2.0, 0.01), DVec3::splat(height / 4.0)),
    };
    DMat4::from_translation(center) * DMat4::from_mat3(camera.axes()) * DMat4::from_scale(scale)
}

/// A name at the left, its key, and its control at the right. The hint covers the whole row.
fn row<R>(ui: &mut Ui, [title, key, hint]: [&str; 3], control: impl FnOnce(&mut Ui) -> R) -> R {
    let name = |ui: &mut Ui| {
        ui.add(Label::new(theme::quiet(title))).on_hover_text(hint);
        ui.label(theme::key(key));
    };
    ui.push_id(title, |ui| Sides::new().height(ROW).show(ui, name, control).1).inner
}

/// A list to choose from. Returns the index of what was clicked.
fn menu<'a>(ui: &mut Ui, words: [&str; 3], shown: &str, names: impl Iterator<Item = &'a str>) -> Option<usize> {
    row(ui, words, |ui| {
        ui.set_max_width(CONTROL_WIDTH);
        let list = ComboBox::from_id_salt("list").width(CONTROL_WIDTH).truncate().selected_text(shown);
        let list = list.show_ui(ui, |ui| {
            let clicks: Vec<_> = names.map(|name| ui.selectable_label(name == shown, name).clicked()).collect();
            clicks.into_iter().position(|clicked| clicked)
        });
        list.response.on_hover_text(words[2]);
        list.inner.flatten()
    })
}

/// Returns a value that was chosen. `None` is shown as "mixed".
fn choose<C: Choice>(ui: &mut Ui, words: [&str; 3], current: Option<C>) -> Option<C> {
    menu(ui, words, current.map_or("mixed", C::name), C::ALL.iter().map(|value| value.name()))
        .map(|index| C::ALL[index])
}

fn share<C: Choice>(ui: &mut Ui, words: [&str; 3], setting: Setting<C>, scene: &Scene, arrangement: &mut Arrangement) {
    if let Some(value) = choose(ui, words, arrangement.common(setting, scene)) {
        arrangement.set_for_all(setting, value);
    }
}

const FILTER: &str = "Which texels are mixed for a pixel";
const DEPTH_TEST: &str = "How a fragment's depth must compare with the stored one";
const SHADING: &str = "Whether light is worked out for each corner, each pixel or not at all";
const NORMALS: &str = "How Phong shading finds the normal between the corners";
const OVERLAY: &str = "Marks on the surface that show how it is interpolated";
const UNDER_A_SHADER: &str = "A shader takes the place of shading and the light.";

fn reads_texture(material: &Material) -> bool {
    material.shader.as_ref().is_none_or(|shader| shader.is_textured())
}

fn show_shared(ui: &mut Ui, scene: &Scene, arrangement: &mut Arrangement) {
    widgets::section(ui, "All meshes", "");
    if scene.meshes.iter().any(|mesh| mesh.material.texture.is_some() && reads_texture(&mesh.material)) {
        share(ui, ["Filter", "F", FILTER], |settings| &mut settings.filter, scene, arrangement);
    }
    if scene.has_only_shaders() {
        ui.label(theme::note(UNDER_A_SHADER));
    } else {
        share(ui, ["Shading", "S", SHADING], |settings| &mut settings.shading, scene, arrangement);
    }
    let mut built_in = scene.meshes.iter().map(|mesh| &mesh.material).filter(|material| material.shader.is_none());
    if built_in.any(|material| arrangement.shared.shading.unwrap_or(material.shading) == Shading::Phong) {
        share(ui, ["Normals", "", NORMALS], |settings| &mut settings.normals, scene, arrangement);
    }
    share(ui, ["Overlay", "V", OVERLAY], |settings| &mut settings.overlay, scene, arrangement);
}

fn texture_name(texture: Option<&Texture>) -> String {
    match texture.map(|texture| &texture.origin) {
        None => "none".into(),
        Some(None) => "the model's".into(),
        Some(Some(Origin::BuiltIn(name))) => (*name).into(),
        Some(Some(Origin::File(path))) => path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
    }
}

fn show_material(ui: &mut Ui, index: usize, document: &mut Document, arrangement: &mut Arrangement) {
    widgets::section(ui, "This mesh", "");
    let (shared, depth_test) = (arrangement.shared, document.scene().depth_test());
    let Mesh { material: old, geometry, .. } = &document.scene().meshes[index];
    let (old, has_uvs) = (shared.applied_to_material(old), geometry.uvs().is_some());
    // What the meshes shared goes into each of them first, or it would hide the edit.
    let mut edit = |change: &dyn Fn(&mut Material)| {
        arrangement.shared = Overrides { filter: None, shading: None, normals: None, overlay: None, ..shared };
        document.edit(|scene| {
            scene.meshes.iter_mut().for_each(|mesh| mesh.material = shared.applied_to_material(&mesh.material));
            change(&mut scene.meshes[index].material);
        });
    };

    let names: Vec<_> = ["none"].into_iter().chain(formats::built_in::texture_names()).collect();
    let hint = if has_uvs {
        "A built-in texture. Drop an image on the window for your own."
    } else {
        "This mesh has no texture coordinates"
    };
    if reads_texture(&old)
        && let Some(chosen) =
            menu(ui, ["Texture", "", hint], &texture_name(old.texture.as_deref()), names.iter().copied())
    {
        let texture = (chosen > 0).then(|| formats::open_texture(names[chosen]).ok()).flatten();
        edit(&|material| (material.texture, material.volume) = (texture.clone(), None));
    }
    if old.texture.is_some() && reads_texture(&old) {
        show_sampler(ui, &old, &mut edit);
        for (axis, title) in ["Wrap u", "Wrap v"].into_iter().enumerate() {
            if let Some(wrap) =
                choose(ui, [title, "", "What lies beyond the texture's edge"], Some(old.sampler.wrap[axis]))
            {
                edit(&|material| material.sampler.wrap[axis] = wrap);
            }
        }
    }
    if old.shader.is_some() {
        ui.label(theme::note(UNDER_A_SHADER));
    } else if let Some(shading) = choose(ui, ["Shading", "", SHADING], Some(old.shading)) {
        edit(&|material| material.shading = shading);
    }
    if old.shading == Shading::Phong
        && old.shader.is_none()
        && let Some(normals) = choose(ui, ["Normals", "", NORMALS], Some(old.normal_interpolation))
    {
        edit(&|material| material.normal_interpolation = normals);
    }
    if let Some(overlay) = choose(ui, ["Overlay", "", OVERLAY], Some(old.overlay)) {
        edit(&|material| material.overlay = overlay);
    }
    ui.collapsing("Faces, depth and blending", |ui| show_output(ui, &old, depth_test, &mut edit));
}

/// Changes the chosen mesh's material.
type Edit<'a> = &'a mut dyn FnMut(&dyn Fn(&mut Material));

/// A slider with its number. Returns a new value.
fn slide<T: egui::emath::Numeric>(ui: &mut Ui, words: [&str; 3], mut value: T, range: RangeInclusive<T>) -> Option<T> {
    ui.spacing_mut().slider_width = CONTROL_WIDTH - 50.0;
    let slider = Slider::new(&mut value, range).clamping(egui::SliderClamping::Edits).max_decimals(2);
    row(ui, words, |ui| ui.add(slider).on_hover_text(words[2]).changed()).then_some(value)
}

fn show_sampler(ui: &mut Ui, old: &Material, edit: Edit) {
    let (sampler, state) = (old.sampler, SamplerState::new(old.sampler));
    let whole = (state == SamplerState::new(sampler.with_filter(sampler.filter))).then_some(sampler.filter);
    if let Some(filter) = choose(ui, ["Filter", "", FILTER], whole) {
        edit(&|material| material.sampler = material.sampler.with_filter(filter));
    }
    if old.volume.is_some() {
        return;
    }
    let hint = "The most samples along a pixel's footprint. All three filters must be linear.";
    if let Some(most) = slide(ui, ["Anisotropy", "", hint], state.anisotropy, 1..=MOST_ANISOTROPY) {
        edit(&|material| {
            material.sampler = Sampler { anisotropy: Some(most), ..sampler.with_filter(Filter::Trilinear) }
        });
    }
    ui.collapsing("Parts of the filter", |ui| {
        if let Some(filter) =
            choose(ui, ["Minify", "", "Where a pixel spans more than a texel"], Some(state.min_filter))
        {
            edit(&|material| material.sampler.min_filter = Some(filter));
        }
        if let Some(filter) =
            choose(ui, ["Magnify", "", "Where a texel spans more than a pixel"], Some(state.mag_filter))
        {
            edit(&|material| material.sampler.mag_filter = Some(filter));
        }
        if let Some(filter) = choose(ui, ["Mip filter", "", "Which mip levels are mixed"], Some(state.mip_filter)) {
            edit(&|material| material.sampler.mip_filter = Some(filter));
        }
        if old.shader.is_none()
            && let Some(bias) =
                slide(ui, ["Bias", "", "Added to the mip level: more is blurrier"], old.mip_bias, -4.0..=4.0)
        {
            edit(&|material| material.mip_bias = bias);
        }
        let all = old.texture.as_ref().map_or(1, |texture| texture.level_count() as u32);
        if let Some(levels) =
            slide(ui, ["Levels", "", "How many mip levels are read"], state.most_levels.min(all), 1..=all)
        {
            edit(&|material| material.sampler.mip_levels = (levels < all).then_some(levels));
        }
    });
}

/// `depth_test` is the scene's.
fn show_output(ui: &mut Ui, old: &Material, depth_test: DepthCompare, edit: Edit) {
    if let Some(cull) = choose(ui, ["Cull", "", "Which side of each face is left out"], Some(old.cull)) {
        edit(&|material| material.cull = cull);
    }
    if let Some(winding) = choose(ui, ["Front", "", "The winding of a face that shows its front"], Some(old.front_face))
    {
        edit(&|material| material.front_face = winding);
    }
    if let Some(alpha) = choose(ui, ["Alpha", "", "How the colour meets what was drawn before"], Some(old.alpha)) {
        edit(&|material| material.alpha = alpha);
    }
    if let Some(compare) = choose(ui, ["Depth test", "", DEPTH_TEST], old.depth_compare.or(Some(depth_test))) {
        edit(&|material| material.depth_compare = (compare != depth_test).then_some(compare));
    }
    let mut write = old.writes_depth();
    if ui.checkbox(&mut write, "Writes depth").on_hover_text("What is drawn later is tested against it").changed() {
        edit(&|material| material.depth_write = Some(write));
    }
}

fn show_light(ui: &mut Ui, document: &mut Document) {
    let mut light = document.scene().light;
    ui.spacing_mut().slider_width = CONTROL_WIDTH;
    for (title, hint, value) in [
        ("Intensity", "What a surface that faces the light gains", &mut light.intensity),
        ("Ambient", "What every lit surface shows", &mut light.ambient),
    ] {
        let hint = format!("{hint}: {value:.2}");
        let slider = Slider::new(value, 0.0..=1.0).clamping(egui::SliderClamping::Edits).show_value(false);
        row(ui, [title, "", &hint], |ui| ui.add(slider.trailing_fill(true)).on_hover_text(&hint));
    }
    let mut follows = light.direction.is_none();
    if ui
        .checkbox(&mut follows, "Follows the camera")
        .on_hover_text("The light stays above its left shoulder")
        .changed()
    {
        light.direction = (!follows).then(|| light.direction_for(&document.scene().camera_or_framing()));
    }
    if let Some(direction) = &mut light.direction {
        let (hint, mut typed) = ("The way to the light: x, y and z", direction.to_array());
        row(ui, ["Direction", "", hint], |ui| {
            for part in typed.iter_mut().rev() {
                let number = widgets::number(part, -9.0..=9.0).clamp_existing_to_range(false).max_decimals(2);
                ui.add(number).on_hover_text(hint);
            }
        });
        *direction = Some(DVec3::from(typed)).filter(|&way| way != DVec3::ZERO).unwrap_or(*direction);
    }
    if light != document.scene().light {
        document.edit(|scene| scene.light = light);
    }
}

fn show_picture(ui: &mut Ui, document: &mut Document, arrangement: &mut Arrangement) {
    let scene = document.scene().clone();
    if scene.quad_count() > 0 {
        let words = ["Quads", "Q", "How a face with four corners is filled"];
        share(ui, words, |settings| &mut settings.quads, &scene, arrangement);
    }
    let words = ["Samples", "", "Samples in each pixel: 4 smooths the edges (MSAA)"];
    if let Some(samples) = choose(ui, words, Some(scene.samples)) {
        document.edit(|scene| scene.samples = samples);
    }
    let mut reversed = scene.reversed_z;
    let hint = "Near is depth 1 and far is 0, which spreads the precision of floats evenly";
    if document.has_eye() && ui.checkbox(&mut reversed, "Reversed-Z").on_hover_text(hint).changed() {
        document.edit(|scene| (scene.reversed_z, scene.depth_compare, scene.depth_clear) = (reversed, None, None));
    }
    if let Some(compare) = choose(ui, ["Depth test", "", DEPTH_TEST], Some(scene.depth_test())) {
        document.edit(|scene| scene.depth_compare = Some(compare));
    }
    if let Some(depth) =
        slide(ui, ["Depth clear", "", "The depth before anything is drawn"], scene.cleared_depth(), 0.0..=1.0)
    {
        document.edit(|scene| scene.depth_clear = Some(depth));
    }
    let hint = "The colour where no face is";
    let mut bytes = scene.background.truncate().to_array().map(|part| (part * 255.0).round() as u8);
    if row(ui, ["Background", "", hint], |ui| ui.color_edit_button_srgb(&mut bytes).on_hover_text(hint).changed()) {
        let [r, g, b] = bytes.map(|byte| f32::from(byte) / 255.0);
        document.edit(|scene| scene.background = Vec4::new(r, g, b, scene.background.w));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::CpuRenderer;
    use crate::scene::Image;

    #[test]
    fn a_dropped_image_goes_on_a_new_quad_in_view_or_on_the_chosen_mesh() {
        const BLUE: [u8; 4] = [0, 0, 255, 255];
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("blue.png");
        formats::write_image(&Image::new(1, 1, vec![BLUE]).unwrap(), &path).unwrap();
        for (name, chosen, added) in [("floor", None, 1), ("overlays", None, 1), ("trapezoid", Some(0), 0)] {
            let scene = Scene { size: [64, 48], ..formats::open_scene(name).unwrap().scene };
            let mut document = Document::new(scene.clone());
            let mut panel = ScenePanel { open: true, chosen, ..ScenePanel::new(&egui::Context::default()) };
            panel.read_texture(path.clone());
            while !document.is_edited() {
                assert_eq!(panel.place_texture(&mut document), None);
                std::thread::yield_now();
            }
            assert_eq!(document.scene().meshes.len(), scene.meshes.len() + added);
            assert_eq!(CpuRenderer::new().render(&document.scene().frame().unwrap()).pixel(32, 24), BLUE, "{name}");
        }
    }
}
