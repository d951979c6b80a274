//! The list of keys, and the selected one in every form.

use egui::{Button, ComboBox, Grid, Id, Label, RichText, Ui};

use super::RotationsTab;
use super::keys::{MOST_KEYS, Remark};
use crate::rotation::{AngleUnit, EulerSequence, Form};
use crate::viewer::{theme, widgets};

impl RotationsTab {
    pub(super) fn show_editor(&mut self, ui: &mut Ui) {
        self.show_keys(ui);
        widgets::section(ui, &format!("Key {} in", self.work.keys.selected + 1), "U");
        let units = [("degrees", AngleUnit::Degrees), ("radians", AngleUnit::Radians)]
            .map(|(name, unit)| (name, "The unit of every angle in this tab", unit == self.unit));
        if widgets::hinted_buttons(ui, 2, units).is_some_and(|index| !units[index].2) {
            self.swap_unit();
        }
        for (title, form) in [
            ("Quaternion", Form::Wxyz),
            ("Matrix, for column vectors", Form::Matrix),
            ("Axis and angle", Form::AxisAngle),
            ("Rotation vector", Form::RotationVector),
            ("Roll, pitch, yaw", Form::RollPitchYaw),
        ] {
            widgets::section(ui, title, "");
            self.show_form(ui, form);
        }
        widgets::section(ui, "Euler angles", "");
        self.show_sequences(ui);
        self.show_form(ui, Form::Euler(self.sequence));
    }

    fn show_keys(&mut self, ui: &mut Ui) {
        widgets::section(ui, "Keys and their times", "K");
        let (count, width) = (self.work.keys.all.len(), widgets::column_width(ui, 4));
        let poses: Vec<_> = self.work.recording.iter().flat_map(|recording| recording.key_poses()).collect();
        for first in (0..count).step_by(2) {
            let row = first..count.min(first + 2);
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = widgets::GAP;
                for key in row.clone() {
                    let button = Button::new(format!("key {}", key + 1)).selected(key == self.work.keys.selected);
                    if ui
                        .add_sized([width, 21.0], button)
                        .on_hover_text("Selects this key, and goes to its time")
                        .clicked()
                    {
                        self.select(key);
                    }
                    if let Some(pose) = poses.get(key) {
                        let time = RichText::new(format!("{:.3}", self.work.keys.all[key].time)).monospace().size(11.5);
                        let hint = format!("The time of pose {}, in seconds from the first", pose + 1);
                        ui.add_sized([width, 21.0], Label::new(time).truncate()).on_hover_text(hint);
                    } else if self.work.keys.all[key].time_cell.show(
                        ui,
                        Id::unique(("key time", key)),
                        width,
                        "t",
                        0.01,
                    ) {
                        self.work.keys.retime();
                        self.select(key);
                    }
                }
            });
            if let Some((key, why)) =
                self.work.keys.typed_times().err().filter(|(key, _)| poses.is_empty() && row.contains(key))
            {
                show_remark(ui, &Remark::Refusal(format!("key {}: {why}", key + 1)));
            }
        }
        if self.work.recording.is_some() {
            return;
        }
        ui.horizontal(|ui| {
            let add = ui
                .add_enabled(count < MOST_KEYS, widgets::keyed_button("Add", "A"))
                .on_hover_text("Adds a key after the selected one");
            if add.on_disabled_hover_text(format!("There is room for {MOST_KEYS} keys")).clicked() {
                self.add_key();
            }
            let delete = ui
                .add_enabled(count > 2, widgets::keyed_button("Delete", "Del"))
                .on_hover_text("Deletes the selected key");
            if delete.on_disabled_hover_text("A path needs two keys").clicked() {
                self.delete_key();
            }
        });
    }

    fn show_sequences(&mut self, ui: &mut Ui) {
        let kind =
            if self.sequence.is_intrinsic() { "intrinsic: the body's axes" } else { "extrinsic: the world's axes" };
        let list = ComboBox::from_id_salt("sequence").width(ui.available_width()).height(400.0);
        list.selected_text(format!("{}, {kind}", self.sequence))
            .show_ui(ui, |ui| {
                for (title, intrinsic) in [("Intrinsic", true), ("Extrinsic", false)] {
                    widgets::section(ui, title, "");
                    Grid::new(title).show(ui, |ui| {
                        for (index, sequence) in
                            EulerSequence::all().filter(|it| it.is_intrinsic() == intrinsic).enumerate()
                        {
                            ui.selectable_value(&mut self.sequence, sequence, sequence.to_string());
                            if index % 4 == 3 {
                                ui.end_row();
                            }
                        }
                    });
                }
            })
            .response
            .on_hover_text("The order of the axes, for these angles, the gimbal and the Euler methods");
    }

    fn show_form(&mut self, ui: &mut Ui, form: Form) {
        let (unit, axes) = (self.unit, self.sequence.to_string());
        let mut cells = self.work.keys.current().cells(form, unit);
        let columns = if cells.len() == 4 { 4 } else { 3 };
        let (width, mut changed) = (widgets::column_width(ui, columns), false);
        for (row, cells) in cells.chunks_mut(columns).enumerate() {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = widgets::GAP;
                for (cell, index) in cells.iter_mut().zip(row * columns..) {
                    let label = match form {
                        Form::Euler(_) => &axes[index..=index],
                        Form::AxisAngle if index == 3 => "θ",
                        _ => form.labels()[index],
                    };
                    let is_angle = label == "θ" || columns == 3 && form != Form::Matrix;
                    let step = if is_angle && unit == AngleUnit::Degrees { 0.5 } else { 0.005 };
                    changed |= cell.show(ui, Id::unique((form, index)), width, label, step);
                }
            });
        }
        if changed {
            self.work.keys.current_mut().enter(form, cells, unit);
            self.select(self.work.keys.selected);
        }
        let key = self.work.keys.current_mut();
        let Some(remark) = key.remark(form, unit) else { return };
        show_remark(ui, &remark);
        if let Remark::Refusal(_) = remark {
            ui.horizontal(|ui| {
                if let Some(nearest) = key.projection(form, unit)
                    && ui.button("Project").on_hover_text("Take the nearest rotation").clicked()
                {
                    key.turn_to(nearest);
                }
                if ui.button("Revert").on_hover_text("Go back to the last good numbers").clicked() {
                    key.turn_to(key.rotation());
                }
            });
        }
    }
}

pub(super) fn show_remark(ui: &mut Ui, remark: &Remark) {
    let (text, color) = match remark {
        Remark::Warning(text) => (text, theme::warning()),
        Remark::Refusal(text) => (text, theme::error()),
    };
    ui.label(theme::note(text).color(color));
}
