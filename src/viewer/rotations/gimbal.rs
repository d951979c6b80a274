//! Three rings, one inside the other, that each turn by one Euler angle.

use egui::{Align2, Color32, FontId, Rect, Stroke, Ui, vec2};
use glam::{DMat3, DQuat, DVec3};

use super::view::{View, axis_color, circle};
use super::{RotationsTab, Track};
use crate::rotation::{AngleUnit, EulerSequence, Form, exp};
use crate::viewer::theme;

/// Where the outer pins end, then the radius of each ring.
const RADII: [f64; 4] = [1.2, 1.0, 0.82, 0.64];

/// With the outer and inner pins closer than this, in degrees, the angles change over five times as fast as the body turns.
const NEAR_LOCK: f64 = 11.0;

pub(super) struct Ring {
    /// The axis that it turns about, in the world.
    pub pin: DVec3,
    /// Its radius at right angles to the pin, where the next ring is pinned.
    pub across: DVec3,
    color: Color32,
}

/// The rings from the outside in, for angles in radians.
pub(super) fn rings(sequence: EulerSequence, angles: DVec3) -> [Ring; 3] {
    let order = if sequence.is_intrinsic() { [0, 1, 2] } else { [2, 1, 0] };
    let axes = order.map(|index| sequence.axes()[index]);
    let mut frame = DQuat::IDENTITY;
    [(0, 1), (1, 2), (2, 1)].map(|(ring, next)| {
        frame *= exp(axes[ring] * angles[order[ring]]);
        Ring { pin: frame * axes[ring], across: frame * axes[next], color: axis_color(axes[ring].max_position()) }
    })
}

impl RotationsTab {
    /// The angles now, in radians. At the selected key they are those on show, which at lock are one choice of many.
    fn gimbal_angles(&self, track: Option<&Track>) -> DVec3 {
        let key = self.work.keys.current();
        match (track.filter(|_| self.time != key.time), key.numbers(Form::Euler(self.sequence), self.unit)) {
            (Some(track), _) => self.sequence.angles(track.path.at(self.time)).angles,
            (None, Ok(numbers)) if self.unit == AngleUnit::Degrees => DVec3::from_slice(&numbers).map(f64::to_radians),
            (None, Ok(numbers)) => DVec3::from_slice(&numbers),
            (None, Err(_)) => self.sequence.angles(key.rotation()).angles,
        }
    }

    /// Shows the orientation of a track or, with none, of the selected key.
    pub(super) fn paint_gimbal(&self, ui: &Ui, rect: Rect, track: Option<&Track>) {
        let room = rect.with_max_y(rect.bottom() - 34.0);
        let view = View::new(ui.painter_at(rect), room.center(), room.size().min_elem() * 0.4, self.orbit);
        let angles = self.gimbal_angles(track);
        let (rings, rotation) = (rings(self.sequence, angles), self.sequence.to_rotation(angles));
        let apart = libm::acos(rings[0].pin.dot(rings[2].pin).abs().min(1.0)).to_degrees();
        if apart < NEAR_LOCK {
            view.line([rings[0].pin * -RADII[0], rings[0].pin * RADII[0]], Stroke::new(1.5, theme::warning()));
        }
        for (front, order) in [(false, [0, 1, 2]), (true, [2, 1, 0])] {
            if front {
                view.body(DVec3::ZERO, DMat3::from_quat(rotation), 0.56, track.map_or(theme::text(), |it| it.color));
            }
            for index in order {
                let (Ring { pin, across, color }, radius) = (&rings[index], RADII[index + 1]);
                let color = if front { *color } else { color.lerp_to_gamma(theme::panel(), 0.5) };
                view.half_curve(&circle(DVec3::ZERO, pin * radius, across * radius), front, Stroke::new(3.5, color));
                for end in [*pin, -*pin].into_iter().filter(|&end| (view.nearness(end) >= 0.0) == front) {
                    view.line([end * radius, end * RADII[index]], Stroke::new(2.5, color));
                    view.painter.circle_filled(view.place(end * RADII[index]), 3.0, color);
                }
            }
        }

        let (state, color) = match apart {
            _ if self.sequence.angles(rotation).locked => ("Locked: two axes line up".into(), theme::warning()),
            ..NEAR_LOCK => (format!("Only {} from lock", self.angle_text(apart.to_radians())), theme::warning()),
            _ => (format!("{} from lock", self.angle_text(apart.to_radians())), theme::muted()),
        };
        let numbers = angles.to_array().map(|angle| self.angle_text(angle)).join("   ");
        for (text, color, rise) in [(numbers, theme::text(), 21.0), (state, color, 5.0)] {
            let place = rect.center_bottom() - vec2(0.0, rise);
            view.painter.text(place, Align2::CENTER_BOTTOM, text, FontId::proportional(12.5), color);
        }
    }

    fn angle_text(&self, radians: f64) -> String {
        // Adding zero takes the sign off a negative zero.
        match self.unit {
            AngleUnit::Degrees => format!("{:.1}°", (radians.to_degrees() * 10.0).round() / 10.0 + 0.0),
            AngleUnit::Radians => format!("{:.3}", (radians * 1000.0).round() / 1000.0 + 0.0),
        }
    }
}
