//! Paints an image into a pane, with a grid once its pixels are large.

use std::sync::Arc;

use egui::{Color32, ColorImage, Painter, Pos2, Rect, Rgba, Stroke, TextureHandle, TextureOptions, pos2, vec2};

use super::zoom::{Placement, Port};
use crate::scene::Image;

/// The side of a pixel, in points, from which the grid is drawn.
pub(super) const GRID_FROM: f32 = 8.0;

/// The part that is uploaded grows to a multiple of this many texels, so most pans need no upload.
const BLOCK: u32 = 64;

/// The part of an image that a texture holds. The whole may be more than the device takes.
#[derive(Clone, Copy, PartialEq)]
struct Cut {
    min: [u32; 2],
    max: [u32; 2],
    /// A texel is the mean of a square of pixels with this side; sampling would skip some.
    step: u32,
    options: TextureOptions,
}

/// The texture of one pane.
#[derive(Default)]
pub(super) struct Canvas {
    uploaded: Option<(Arc<Image>, Cut, TextureHandle)>,
}

impl Canvas {
    pub fn paint(&mut self, painter: &Painter, image: &Arc<Image>, port: &Port, placement: Placement) {
        let visible = placement.visible(port);
        if !visible.is_positive() {
            return;
        }
        let step = (1.0 / placement.scale).round().clamp(1.0, 1024.0) as u32;
        let block = BLOCK * step;
        let cut = Cut {
            min: [0, 1].map(|axis| visible.min[axis] as u32 / block * block),
            max: [0, 1].map(|axis| (visible.max[axis] as u32).next_multiple_of(block).min(image.size()[axis])),
            step,
            options: if placement.scale.fract() == 0.0 { TextureOptions::NEAREST } else { TextureOptions::LINEAR },
        };
        self.uploaded.take_if(|(old, old_cut, _)| !Arc::ptr_eq(old, image) || *old_cut != cut);
        let (.., texture) = self.uploaded.get_or_insert_with(|| {
            (image.clone(), cut, painter.ctx().load_texture("pane", texels(image, cut), cut.options))
        });

        let [min, max] = [cut.min, cut.max].map(|[x, y]| pos2(x as f32, y as f32));
        let used = (max - min) / (texture.resolution_vec2() * step as f32);
        // A bare mesh, since the soft edge of a shape would blur the outermost pixels.
        let mut mesh = egui::Mesh::with_texture(texture.id());
        let rect = placement.rect_to_window(Rect::from_min_max(min, max));
        mesh.add_rect_with_uv(rect, Rect::from_min_size(Pos2::ZERO, used), Color32::WHITE);
        painter.add(mesh);

        if placement.pixel_side() >= GRID_FROM {
            paint_grid(painter, visible, placement);
        }
    }
}

fn texels(image: &Image, Cut { min, max, step, .. }: Cut) -> ColorImage {
    let color = |x, y| {
        let [r, g, b, a] = image.pixel(x, y);
        Color32::from_rgba_unmultiplied(r, g, b, a)
    };
    let size = [0, 1].map(|axis| (max[axis] - min[axis]).div_ceil(step) as usize);
    let mut texels = Vec::with_capacity(size[0] * size[1]);
    for y in (min[1]..max[1]).step_by(step as usize) {
        texels.extend((min[0]..max[0]).step_by(step as usize).map(|x| {
            if step == 1 {
                return color(x, y);
            }
            let square = (y..max[1].min(y + step)).flat_map(|y| (x..max[0].min(x + step)).map(move |x| (x, y)));
            let (sum, count) =
                square.fold((Rgba::TRANSPARENT, 0.0), |(sum, count), (x, y)| (sum + color(x, y).into(), count + 1.0));
            (sum * (1.0 / count)).into()
        }));
    }
    ColorImage::new(size, texels)
}

fn paint_grid(painter: &Painter, pixels: Rect, placement: Placement) {
    let stroke = Stroke::new(1.0 / painter.pixels_per_point(), Color32::from_rgba_unmultiplied(128, 128, 128, 80));
    let bounds = placement.rect_to_window(pixels);
    let line = |index: u32| bounds.min + vec2(1.0, 1.0) * (index as f32 * placement.pixel_side());
    for column in 0..=pixels.width() as u32 {
        painter.vline(line(column).x, bounds.y_range(), stroke);
    }
    for row in 0..=pixels.height() as u32 {
        painter.hline(bounds.x_range(), line(row).y, stroke);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shrunken_stripes_keep_their_brightness() {
        let stripes = Image::from_fn(3, 2, |x, _| if x == 1 { [0, 0, 0, 255] } else { [255; 4] }).unwrap();
        let cut = Cut { min: [0, 0], max: [3, 2], step: 2, options: TextureOptions::LINEAR };
        assert_eq!(texels(&stripes, cut).pixels(), [Color32::from_gray(188), Color32::WHITE]);
    }
}
