//! A rectangle of numbers on a figure: its frame, ticks and labels.

use glam::{DVec2, dvec2};

use super::figure::{Anchor, DIGIT_WIDTH, Figure, INK};

const TICK: f64 = 5.0;

/// Round numbers in a range, and their labels.
pub(super) struct Ticks(pub Vec<(f64, String)>);

impl Ticks {
    /// At most `most` + 1 multiples of 1, 2 or 5 times a power of ten. An empty range gets its one number.
    pub(super) fn new(low: f64, high: f64, most: usize) -> Self {
        let (rough, size) = ((high - low) / most.max(1) as f64, low.abs().max(high.abs()));
        if !(rough.is_normal() && rough > size * 4.0 * f64::EPSILON) {
            return Self(vec![(low, format!("{low:?}"))]);
        }
        let exponent = |number: f64| libm::log10(number).floor();
        let power = libm::pow(10.0, exponent(rough));
        let step =
            [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= rough).unwrap_or(10.0 * power);
        let last_digit = exponent(step * 1.1);
        let label = |value: f64| match (1e-3..1e9).contains(&size) || value == 0.0 {
            true => format!("{value:.*}", if value == 0.0 { 0 } else { -last_digit as usize }),
            false => format!("{value:.*e}", (exponent(value.abs() + step / 2.0) - last_digit) as usize),
        };
        let multiples = (low / step).ceil() as i64..=(high / step).floor() as i64;
        Self(multiples.map(|multiple| multiple as f64 * step).map(|value| (value, label(value))).collect())
    }

    /// The width of the longest label, in pixels.
    pub(super) fn width(&self) -> f64 {
        self.0.iter().map(|(_, label)| label.len()).max().unwrap_or(0) as f64 * DIGIT_WIDTH
    }
}

/// Maps numbers, with y up, to pixels, with y down.
pub(super) struct Axes {
    /// The lowest and highest numbers.
    pub bounds: [DVec2; 2],
    /// The top left pixel.
    pub corner: DVec2,
    pub size: DVec2,
}

impl Axes {
    pub(super) fn pixel(&self, point: DVec2) -> DVec2 {
        let share = (point - self.bounds[0]) / (self.bounds[1] - self.bounds[0]);
        self.corner + dvec2(share.x, 1.0 - share.y) * self.size
    }

    /// Where a pixel's centre lies, from (0, 0) at the bottom left to (1, 1), if it is within the frame.
    pub(super) fn share(&self, x: u32, y: u32) -> Option<DVec2> {
        let share = (dvec2(f64::from(x), f64::from(y)) + 0.5 - self.corner) / self.size;
        (share.min_element() >= 0.0 && share.max_element() <= 1.0).then_some(dvec2(share.x, 1.0 - share.y))
    }

    pub(super) fn frame(&self, figure: &mut Figure) {
        let corners = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y, DVec2::ZERO];
        figure.line(corners.map(|share| self.corner + share * self.size), 1.0, INK);
    }

    /// Labels the bottom edge, with as many ticks as have room.
    pub(super) fn label_bottom(&self, figure: &mut Figure, name: &str) {
        let [low, high] = self.bounds;
        let room = Ticks::new(low.x, high.x, 8).width() + 30.0;
        for (x, label) in Ticks::new(low.x, high.x, ((self.size.x / room) as usize).min(10)).0 {
            let at = self.pixel(dvec2(x, low.y));
            figure.line([at, at + dvec2(0.0, TICK)], 1.0, INK);
            figure.text(&label, at + dvec2(0.0, 16.0), Anchor::Middle, f64::INFINITY);
        }
        figure.text(name, self.corner + self.size * dvec2(0.5, 1.0) + dvec2(0.0, 38.0), Anchor::Middle, self.size.x);
    }

    pub(super) fn label_left(&self, figure: &mut Figure, ticks: &Ticks, name: &str) {
        self.label_side(figure, ticks, name, (self.bounds[0].x, -1.0, Anchor::End));
    }

    pub(super) fn label_right(&self, figure: &mut Figure, ticks: &Ticks, name: &str) {
        self.label_side(figure, ticks, name, (self.bounds[1].x, 1.0, Anchor::Start));
    }

    /// The room, in pixels, that ticks and a name take beside the frame.
    pub(super) fn side_room(ticks: &Ticks) -> f64 {
        ticks.width() + 42.0
    }

    fn label_side(&self, figure: &mut Figure, ticks: &Ticks, name: &str, (x, outwards, anchor): (f64, f64, Anchor)) {
        let out = |pixels: f64| dvec2(outwards * pixels, 0.0);
        for (y, label) in &ticks.0 {
            let at = self.pixel(dvec2(x, *y));
            figure.line([at, at + out(TICK)], 1.0, INK);
            figure.text(label, at + out(TICK + 4.0), anchor, f64::INFINITY);
        }
        let middle = self.pixel(dvec2(x, self.bounds[0].y.midpoint(self.bounds[1].y)));
        figure.text(name, middle + out(Self::side_room(ticks) - 18.0), Anchor::Upright, self.size.y.max(300.0));
    }
}
