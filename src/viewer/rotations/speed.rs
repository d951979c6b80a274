//! The time slider, and the plots of speed below it.

use egui::{DragValue, Rect, Slider, Ui, UiBuilder};
use egui_plot::{GridInput, GridMark, Line, Plot, VLine};

use super::{RotationsTab, Track, line_width};
use crate::rotation::{AngleUnit, sampled_speed};
use crate::viewer::{layout, theme, ticks, widgets};

/// Points of a curve of angular speed for each key.
const CURVE_POINTS: usize = 80;

/// V at each of `count` even times.
pub(super) fn sampled(track: &Track, count: usize) -> Vec<[f64; 2]> {
    let times = track.times(count);
    let samples: Vec<_> = times.iter().map(|&time| track.path.at(time)).collect();
    times.into_iter().zip(sampled_speed(&samples)).map(Into::into).collect()
}

impl RotationsTab {
    pub(super) fn show_slider(&mut self, ui: &mut Ui) {
        let button = widgets::keyed_button(if self.playing { "Pause" } else { "Play" }, "Space");
        if ui
            .add_sized([96.0, 22.0], button.selected(self.playing))
            .on_hover_text("Plays from the first key to the last, round and round")
            .clicked()
        {
            self.playing = !self.playing;
        }
        let [start, end] = self.work.keys.span();
        let mut time = self.time;
        let slider = widgets::long_slider(ui, Slider::new(&mut time, start..=end).smart_aim(false), 88.0)
            .on_hover_text("The time on show");
        if slider.changed() && (slider.is_pointer_button_down_on() || slider.clicked() || slider.drag_stopped()) {
            self.stop_at(time);
        }
        ui.monospace(format!("{:.*} s", if self.time.abs() < 1000.0 { 3 } else { 0 }, self.time));
    }

    pub(super) fn show_plots(&mut self, ui: &mut Ui, rect: Rect, tracks: &[Track]) {
        let [left, right] = layout::columns(rect);
        let (unit, scale) = if self.unit == AngleUnit::Degrees { ("°/s", 1_f64.to_degrees()) } else { ("rad/s", 1.0) };
        let (mut header, body) = layout::pane(ui, 2, left);
        header.label(format!("Angular speed, {unit}"));
        let count = CURVE_POINTS * self.work.keys.all.len();
        let recorded = self.work.recording.iter().flat_map(|it| it.speeds()).map(|[time, speed]| [time, speed * scale]);
        self.show_plot(ui, "angular speed", body, tracks, recorded.collect(), |track| {
            let point = |time| [time, track.path.angular_velocity(time).length() * scale];
            track.times(count).into_iter().map(point).collect()
        });

        let (mut header, body) = layout::pane(ui, 3, right);
        header
            .label("Speed V over")
            .on_hover_text("The mean distance from a sample's quaternion to its two neighbours");
        header
            .add(DragValue::new(&mut self.samples).range(3..=1000).suffix(" samples"))
            .on_hover_text("How many even times V is taken at");
        let count = self.samples;
        self.show_plot(ui, "sampled speed", body, tracks, Vec::new(), |track| sampled(track, count));
    }

    fn show_plot(
        &mut self,
        ui: &mut Ui,
        name: &str,
        rect: Rect,
        tracks: &[Track],
        recorded: Vec<[f64; 2]>,
        curve: impl Fn(&Track) -> Vec<[f64; 2]>,
    ) {
        let curves: Vec<_> = tracks.iter().map(curve).collect();
        // From zero, or rounding would fill the plot of an even speed.
        let top = curves.iter().flatten().chain(&recorded).map(|point| point[1]).fold(1e-3, f64::max) * 1.12;
        let [start, end] = self.work.keys.span();
        let plot = Plot::new(name).allow_drag(false).allow_zoom(false).allow_scroll(false).allow_boxed_zoom(false);
        let plot = plot.allow_axis_zoom_drag(false).show_background(false).y_axis_min_width(30.0);
        let plot = plot.grid_color(theme::control().lerp_to_gamma(theme::muted(), 0.3));
        let plot = plot.x_grid_spacer(marks).y_grid_spacer(marks);
        let plot = plot
            .x_axis_formatter(|mark, _| ticks::text(mark.value))
            .y_axis_formatter(|mark, _| ticks::text(mark.value));
        let mut ui = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect.shrink(6.0)));
        let shown = plot.show(&mut ui, |plot| {
            plot.set_plot_bounds_x(start..=end);
            plot.set_plot_bounds_y(0.0..=top);
            plot.line(Line::new("recorded", recorded).color(theme::muted().gamma_multiply(0.6)).width(1.0));
            for (index, (track, points)) in tracks.iter().zip(curves).enumerate() {
                let width = line_width(index, tracks.len()) * 0.8;
                plot.line(Line::new(track.method.to_string(), points).color(track.color).width(width));
            }
            plot.vline(VLine::new("now", self.time).color(theme::text()));
        });
        if let Some(place) = shown.response.interact_pointer_pos() {
            self.stop_at(shown.transform.value_from_position(place).x);
        }
    }
}

/// Up to five marks at round numbers. Each claims a long step, because egui_plot labels none whose step is short.
fn marks(input: GridInput) -> Vec<GridMark> {
    let (low, high) = input.bounds;
    ticks::between(low, high, 4).map(|value| GridMark { value, step_size: high - low }).collect()
}
