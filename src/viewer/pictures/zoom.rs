//! The zoom and pan that all panes share.

use egui::{Pos2, Rect, Vec2};

/// The steps of the zoom, in screen pixels to an image pixel. Whole numbers keep pixels square.
const STEPS: [f32; 17] = [0.125, 0.25, 0.5, 0.75, 1., 2., 3., 4., 6., 8., 12., 16., 24., 32., 48., 64., 128.];

/// A pane's place in the window.
#[derive(Clone, Copy)]
pub(super) struct Port {
    pub rect: Rect,
    pub pixels_per_point: f32,
    /// The image's size, in its own pixels.
    pub image: Vec2,
}

impl Port {
    /// The scale at which the whole image fits.
    pub fn fit(&self) -> f32 {
        let scale = (self.rect.size() * self.pixels_per_point / self.image).min_elem().max(f32::EPSILON);
        if scale >= 3.0 { scale.floor() } else { scale }
    }
}

/// Where an image lies in the window.
#[derive(Clone, Copy)]
pub(super) struct Placement {
    /// The image's top left corner, on a boundary between screen pixels.
    origin: Pos2,
    /// Screen pixels to an image pixel.
    pub scale: f32,
    pixels_per_point: f32,
}

impl Placement {
    /// The side of an image pixel, in points.
    pub fn pixel_side(&self) -> f32 {
        self.scale / self.pixels_per_point
    }

    pub fn to_window(self, position: Pos2) -> Pos2 {
        self.origin + position.to_vec2() * self.pixel_side()
    }

    pub fn to_image(self, point: Pos2) -> Pos2 {
        ((point - self.origin) / self.pixel_side()).to_pos2()
    }

    pub fn rect_to_window(self, rect: Rect) -> Rect {
        Rect::from_min_max(self.to_window(rect.min), self.to_window(rect.max))
    }

    /// The part of the window that a pixel takes.
    pub fn square(self, [x, y]: [u32; 2]) -> Rect {
        self.rect_to_window(Rect::from_min_size(Pos2::new(x as f32, y as f32), Vec2::splat(1.0)))
    }

    /// The pixel under `point`, if an image of the given size has one there.
    pub fn pixel_at(self, point: Pos2, size: Vec2) -> Option<[u32; 2]> {
        let Pos2 { x, y } = self.to_image(point);
        ((0.0..size.x).contains(&x) && (0.0..size.y).contains(&y)).then_some([x as u32, y as u32])
    }

    /// The whole pixels that `port` shows any part of.
    pub fn visible(self, port: &Port) -> Rect {
        let seen = Rect::from_min_max(self.to_image(port.rect.min).floor(), self.to_image(port.rect.max).ceil());
        seen.intersect(Rect::from_min_size(Pos2::ZERO, port.image))
    }
}

/// By default, the whole image, as large as it fits.
#[derive(Clone, Copy, Default)]
pub(super) struct Zoom {
    scale: Option<f32>,
    /// From the image's centre to the point at the pane's centre, in image pixels.
    offset: Vec2,
}

impl Zoom {
    /// Whether it shows the whole image.
    pub fn fits(&self) -> bool {
        self.scale.is_none()
    }

    pub fn place(&self, port: &Port) -> Placement {
        let Port { rect, pixels_per_point, image } = *port;
        let scale = self.scale.unwrap_or_else(|| port.fit());
        let origin = rect.center() * pixels_per_point - (image / 2.0 + self.offset) * scale;
        Placement { origin: origin.round() / pixels_per_point, scale, pixels_per_point }
    }

    /// Zooms in by `steps`, or out, keeping what lies under `anchor` there.
    pub fn step(&mut self, steps: i32, anchor: Pos2, port: &Port) {
        let before = self.place(port);
        let mut scale = before.scale;
        for _ in 0..steps.abs() {
            let next = if steps > 0 {
                STEPS.into_iter().find(|&step| step > scale * 1.1)
            } else {
                STEPS.into_iter().rfind(|&step| step < scale / 1.1)
            };
            scale = next.unwrap_or(scale);
        }
        // On the way out the zoom stops at the whole image; a further step leaves room round it.
        if steps < 0 && before.scale > port.fit() && scale <= port.fit() {
            *self = Self::default();
        } else {
            self.set_scale(scale, anchor, port);
        }
    }

    pub fn set_scale(&mut self, scale: f32, anchor: Pos2, port: &Port) {
        let from_center = (anchor - port.rect.center()) * port.pixels_per_point;
        self.offset += from_center / self.place(port).scale - from_center / scale;
        self.scale = Some(scale);
        self.pan(Vec2::ZERO, port);
    }

    /// Puts a pixel in the middle of the pane, at least so many points wide.
    pub fn center_on(&mut self, [x, y]: [u32; 2], side: f32, port: &Port) {
        self.scale = Some(self.place(port).scale.max(side * port.pixels_per_point).ceil());
        self.offset = Vec2::new(x as f32 + 0.5, y as f32 + 0.5) - port.image / 2.0;
    }

    /// Moves the image by `points`, but never so far that it leaves the pane's centre.
    pub fn pan(&mut self, points: Vec2, port: &Port) {
        let reach = port.image / 2.0;
        self.offset = (self.offset - points / self.place(port).pixel_side()).clamp(-reach, reach);
    }
}

#[cfg(test)]
mod tests {
    use egui::{pos2, vec2};

    use super::*;

    #[test]
    fn cursor_finds_its_pixel_on_a_dense_display() {
        // 30 by 15 pixels at zoom 8 fill a pane of 160 by 80 points.
        let rect = Rect::from_min_size(pos2(100.0, 20.0), vec2(160.0, 80.0));
        let port = Port { rect, pixels_per_point: 1.5, image: vec2(30.0, 15.0) };
        let placement = Zoom { scale: Some(8.0), offset: Vec2::ZERO }.place(&port);
        assert_eq!(placement.pixel_at(pos2(175.0, 47.0) / 1.5, port.image), Some([3, 2]));
        assert_eq!(placement.pixel_at(pos2(149.0, 47.0) / 1.5, port.image), None);
    }

    #[test]
    fn zooming_keeps_the_pixel_under_the_cursor_and_comes_back_to_fit() {
        let rect = Rect::from_min_size(pos2(10.0, 20.0), vec2(400.0, 300.0));
        let port = Port { rect, pixels_per_point: 2.0, image: vec2(640.0, 480.0) };
        let (mut zoom, cursor) = (Zoom::default(), pos2(72.75, 145.25));
        for _ in 0..20 {
            zoom.step(1, cursor, &port);
            assert_eq!(zoom.place(&port).pixel_at(cursor, port.image), Some([100, 200]));
        }
        assert_eq!(zoom.place(&port).scale, 128.0);
        zoom.step(-20, cursor, &port);
        assert_eq!(zoom.place(&port).to_window(Pos2::ZERO), rect.min);
    }
}
