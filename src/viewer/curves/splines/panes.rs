//! The curves in the plane, and below them one kind's basis functions and derivatives.

use egui::{ComboBox, Label, Rect, RichText, Sense, Slider, Stroke, Ui};
use glam::{DVec2, dvec2};

use super::SplinesMode;
use super::kinds::{self, Basis};
use crate::curve::recipe::{AnyCurve, Kind};
use crate::viewer::curves::graph::Graph;
use crate::viewer::layout::{self, CONTROL_ROW_HEIGHT};
use crate::viewer::{theme, widgets};

const X_COLOR: [u8; 3] = [255, 150, 120];
const Y_COLOR: [u8; 3] = [120, 215, 255];

/// For the first derivative and the second: a name, and the share of its arrow that is drawn.
const DERIVATIVES: [(&str, f64); 2] = [("Velocity", 1.0 / 3.0), ("Acceleration", 1.0 / 6.0)];

impl SplinesMode {
    /// The time of the last point.
    fn end(&self) -> f64 {
        self.history.work().end()
    }

    pub(super) fn show_graphs(&mut self, ui: &mut Ui, area: Rect) {
        let [main, slider, lower] = layout::rows(area, CONTROL_ROW_HEIGHT);
        self.show_slider(&mut layout::control_row(ui, slider));

        let (mut header, body) = layout::pane(ui, 0, main);
        let graph;
        (self.view, graph) = self.view.show(ui, body, self);
        let (remark, studied) = self.paint_curves(&graph);
        self.paint_handles(&graph);
        self.view.show_header(&mut header, |ui| {
            ui.label("Points in the plane");
            ui.add(Label::new(remark.size(12.5)).truncate());
        });

        for (order, rect) in layout::columns::<3>(lower).into_iter().enumerate() {
            let (mut header, body) = layout::pane(ui, order + 1, rect);
            header.label(order.checked_sub(1).map_or("Basis functions", |index| DERIVATIVES[index].0));
            let lines = match &studied {
                None => Err("There is no curve."),
                Some((kind, _)) if order == 0 => self.basis_lines(*kind),
                Some((_, curve)) => {
                    let [x_color, y_color] = [X_COLOR, Y_COLOR].map(theme::legible);
                    header.colored_label(x_color, "x");
                    header.colored_label(y_color, "y");
                    let line = |axis: usize| kinds::samples(curve, order).map(|(t, way)| dvec2(t, way[axis])).collect();
                    Ok(vec![(line(0), Stroke::new(1.6, x_color)), (line(1), Stroke::new(1.6, y_color))])
                }
            };
            match lines {
                Ok(lines) => {
                    let graph = Graph::of_lines(ui, body, [0.0, self.end()], &lines);
                    graph.rule(self.along * self.end(), theme::text());
                    let response = ui.interact(body, ui.scope_id().with(("scrub", order)), Sense::DRAG);
                    let has_knots = order == 0 && self.studied().is_some_and(kinds::heeds_knots);
                    let holds_knot = has_knots && self.drag_knots(ui, &graph, &response);
                    if let Some(position) = response.interact_pointer_pos().filter(|_| !holds_knot) {
                        self.along = (graph.to_plane(position).x / self.end()).clamp(0.0, 1.0);
                    }
                }
                Err(reason) => layout::explain(ui, body, reason, theme::muted()),
            }
        }
    }

    fn show_slider(&mut self, ui: &mut Ui) {
        if let Some(studied) = self.studied() {
            let name = |kind: Kind| RichText::new(kind.to_string()).color(kinds::color(kind));
            ui.label("Study");
            ComboBox::from_id_salt("studied")
                .width(128.0)
                .height(400.0)
                .selected_text(name(studied))
                .show_ui(ui, |ui| {
                    for &kind in &self.history.work().kinds {
                        ui.selectable_value(&mut self.studied, kind, name(kind));
                    }
                })
                .response
                .on_hover_text("The kind whose construction, basis functions and derivatives are shown");
            ui.label(theme::key("N"));
            ui.add_space(8.0);
        }
        widgets::long_slider(ui, Slider::new(&mut self.along, 0.0..=1.0).smart_aim(false), 84.0)
            .on_hover_text("Moves the marked point along the curves");
        ui.monospace(format!("t = {:.2}", self.along * self.end()));
    }

    /// Returns a remark for the header, and the curve that is studied.
    fn paint_curves(&self, graph: &Graph) -> (RichText, Option<(Kind, AnyCurve<DVec2>)>) {
        let (drawing, time) = (self.history.work(), self.along * self.end());
        let warning = |text: &str| RichText::new(text).color(theme::warning());
        if drawing.points.len() < 2 {
            return (warning("A curve needs two points: right click to add one."), None);
        }
        if drawing.kinds.iter().any(|&kind| kinds::has_control_polygon(kind)) {
            graph.path(kinds::places(drawing), Stroke::new(1.0, theme::muted().gamma_multiply(0.6)));
        }
        let (mut failure, mut studied) = (None, None);
        // The studied curve is the widest and the lowest, so that one on the same line shows too.
        let others = drawing.kinds.iter().copied().filter(|&kind| Some(kind) != self.studied());
        for (index, kind) in self.studied().into_iter().chain(others).enumerate() {
            match kinds::curve(drawing, kind) {
                Ok(curve) => {
                    let width = if kind == Kind::Step {
                        1.0
                    } else if index == 0 {
                        4.0
                    } else {
                        1.8
                    };
                    graph.path(
                        kinds::samples(&curve, 0).map(|(_, point)| point),
                        Stroke::new(width, kinds::color(kind)),
                    );
                    graph.dot(curve.at(time), 4.5, kinds::color(kind));
                    studied = studied.or((index == 0).then_some((kind, curve)));
                }
                Err(error) => failure = Some(RichText::new(format!("{kind}: {error}")).color(theme::error())),
            }
        }
        let remark = match &studied {
            Some((kind, curve)) => theme::quiet(self.paint_study(graph, *kind, curve, time)),
            None => warning("Switch on a kind at the left."),
        };
        (failure.unwrap_or(remark), studied)
    }

    /// Draws the construction and the arrows. Returns what they are.
    fn paint_study(&self, graph: &Graph, kind: Kind, curve: &AnyCurve<DVec2>, time: f64) -> String {
        let mut remarks = Vec::new();
        if self.shows_construction {
            let rows = kinds::construction(self.history.work(), kind, curve, time).unwrap_or_default();
            for (level, row) in rows.iter().enumerate() {
                let color = kinds::color(kind).lerp_to_gamma(theme::strong(), level as f32 / rows.len() as f32);
                graph.path(row.iter().copied(), Stroke::new(1.0, color.gamma_multiply(0.8)));
                row.iter().for_each(|&point| graph.dot(point, 3.0, color));
            }
            remarks.push(match kind {
                _ if rows.is_empty() => format!("no de Casteljau construction for {kind}"),
                Kind::Bezier => format!("de Casteljau, of degree {}", rows.len() - 1),
                _ => "de Casteljau, on this span's cubic".into(),
            });
        }
        let here = curve.at(time);
        if self.shows_arrows {
            for ((order, (_, share)), color) in (1..).zip(DERIVATIVES).zip([theme::strong(), theme::error()]) {
                let [from, to] = [here, here + curve.derivative(time, order) * share].map(|it| graph.to_window(it));
                graph.painter.arrow(from, to - from, Stroke::new(2.0, color));
            }
            remarks.push("velocity ÷ 3, and in red acceleration ÷ 6".into());
        }
        graph.dot(here, 6.0, kinds::color(kind));
        remarks.join("; ")
    }

    /// That of the selected point stands out.
    fn basis_lines(&self, kind: Kind) -> Result<Vec<(Vec<DVec2>, Stroke)>, &'static str> {
        let line = |Basis { point, of_tangent, share }| {
            let color = if of_tangent { theme::warning() } else { kinds::color(kind) };
            let stroke = match self.selected() == Some(point) {
                true => Stroke::new(2.4, if of_tangent { color } else { theme::strong() }),
                false => Stroke::new(1.3, color.gamma_multiply(0.8)),
            };
            (kinds::samples(&share, 0).map(DVec2::from).collect(), stroke)
        };
        let reason = "This kind is not linear in its points, so it has no basis of its own.";
        Ok(kinds::basis(self.history.work(), kind).ok_or(reason)?.into_iter().map(line).collect())
    }
}
