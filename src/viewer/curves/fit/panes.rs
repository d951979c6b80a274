//! The samples with their fit, the tolerance slider, and the errors.

use egui::{Label, Rect, Slider, SliderClamping, Stroke, Ui};
use glam::{DVec2, dvec2};

use super::{FitMode, significant};
use crate::cli::numbers::extremes;
use crate::viewer::curves::graph::{Bounds, Graph, around};
use crate::viewer::curves::view::Subject;
use crate::viewer::layout::{self, CONTROL_ROW_HEIGHT};
use crate::viewer::{theme, widgets};

impl Subject for FitMode {
    type Handle = ();

    fn identity(&self) -> [usize; 2] {
        [self.history.edition(), self.history.work().chosen]
    }

    fn extent(&self) -> Bounds {
        let request = self.history.work();
        let (times, [low, high]) = (&request.recording.times, request.recording.ranges[request.chosen]);
        around([dvec2(times[0], low), dvec2(times[times.len() - 1], high)], dvec2(0.01, 0.08))
    }
}

impl FitMode {
    pub(super) fn show_graphs(&mut self, ui: &mut Ui, area: Rect) {
        let [main, slider, lower] = layout::rows(area, CONTROL_ROW_HEIGHT);
        self.show_slider(&mut layout::control_row(ui, slider));

        let (mut header, body) = layout::pane(ui, 0, main);
        let graph;
        (self.view, graph) = self.view.show(ui, body, self);
        self.view.show_header(&mut header, |ui| {
            ui.label("Value against time");
            ui.add(Label::new(theme::note("samples in grey, the fit in blue, its keys in white")).truncate());
        });
        let request = self.history.work();
        let times = &request.recording.times;
        paint_samples(&graph, times, request.values());

        let (mut header, body) = layout::pane(ui, 1, lower);
        header.label("Error at each sample");
        let fit = match self.fitter.outcome(request) {
            Some(Ok(fit)) => fit,
            Some(Err(_)) => return layout::explain(ui, body, "There is no fit.", theme::QUIET),
            None => return layout::explain(ui, body, "Fitting…", theme::QUIET),
        };
        graph.path(graph.trace(&fit.channel, 0), Stroke::new(1.8, theme::ACCENT));
        let keys = &fit.channel.keys()[graph.keys_in_view(&fit.channel).unwrap_or_default()];
        let radius = if keys.len() <= 100 { 4.0 } else { 2.0 };
        keys.iter().for_each(|key| graph.dot(dvec2(key.time, key.value), radius, theme::TEXT));

        let worst = dvec2(times[fit.worst], fit.errors[fit.worst]);
        let remark = format!("the tolerance in amber; the worst at t = {}", significant(worst.x));
        header.add(Label::new(theme::note(remark)).truncate());
        let limit = |error| (graph.times().map(|time| dvec2(time, error)).into(), Stroke::new(1.0, theme::WARNING));
        let errors = Graph::of_lines(ui, body, graph.times(), &[limit(-fit.tolerance), limit(fit.tolerance)]);
        paint_samples(&errors, times, &fit.errors);
        errors.dot(worst, 4.0, theme::WARNING);
    }

    fn show_slider(&mut self, ui: &mut Ui) {
        let request = self.history.work_mut();
        let (range, speed) = (request.tolerances(), request.tolerance.max(*request.tolerances().start()) / 100.0);
        ui.label("Tolerance");
        let slider = Slider::new(&mut request.tolerance, range).logarithmic(true).clamping(SliderClamping::Never);
        widgets::long_slider(ui, slider, 84.0);
        let field = widgets::number(&mut request.tolerance, 0.0..=f64::MAX).speed(speed);
        ui.add(field.custom_formatter(|tolerance, _| significant(tolerance)));
    }
}

/// Dots while there is room for them; beyond that, a bar over all the samples in each column of the window.
fn paint_samples(graph: &Graph, times: &[f64], values: &[f64]) {
    let [first, end] = graph.times().map(|edge| times.partition_point(|&time| time < edge));
    let points = (first..end).map(|index| dvec2(times[index], values[index]));
    if points.len() as f32 <= 2.0 * graph.rect.width() {
        return points.for_each(|point| _ = graph.painter.circle_filled(graph.to_window(point), 1.7, theme::QUIET));
    }
    let (pixel, mut from) = (graph.scale().x.recip(), first);
    while from < end {
        let to = from + times[from..end].partition_point(|&time| time < times[from] + pixel).max(1);
        let [low, high] = extremes(values[from..to].iter().copied()).map(|value| DVec2::new(times[from], value));
        let bar = Rect::from_two_pos(graph.to_window(low), graph.to_window(high));
        graph.painter.rect_filled(bar.expand(1.0), 0.0, theme::QUIET);
        from = to;
    }
}
