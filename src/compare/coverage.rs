//! Telling differences of coverage from differences of colour.

use std::sync::Arc;

use glam::Vec4;

use crate::Result;
use crate::scene::{ColorSpace, Frame, Image, Material};

/// The same faces, opaque white on black: a pixel's grey is the share of its samples that are covered.
pub(crate) fn silhouette(frame: &Frame) -> Result<Frame> {
    let mut frame = Frame { background: Vec4::W, color_space: ColorSpace::Raw, ..frame.clone() };
    for draw in &mut frame.draws {
        draw.material = Material { cull: draw.material.cull, ..Material::default() };
        if let Some(colors) = draw.geometry.colors() {
            draw.geometry = Arc::new((*draw.geometry).clone().with_colors(vec![Vec4::ONE; colors.len()])?);
        }
    }
    Ok(frame)
}

/// The number of pixels at which two pictures of a [`silhouette`] cover different numbers of samples.
pub(crate) fn coverage_differing(first: &Image, second: &Image) -> usize {
    /// Half of what one sample in four adds. Devices round the average either way.
    const HALF_A_SAMPLE: u8 = 32;
    first.pixels().iter().zip(second.pixels()).filter(|(a, b)| a[0].abs_diff(b[0]) > HALF_A_SAMPLE).count()
}

#[cfg(test)]
mod tests {
    use glam::vec3;

    use super::*;
    use crate::render::ExactRenderer;
    use crate::scene::{Camera, Face, Geometry, Mesh, Scene};

    /// A black rectangle on black, four pixels high.
    fn outline(width: f32) -> Image {
        let corners = [vec3(0., 0., 0.), vec3(width, 0., 0.), vec3(width, 4., 0.), vec3(0., 4., 0.)];
        let black = Geometry::new(corners, [Face::Quad([0, 1, 2, 3])]).unwrap().with_colors(vec![Vec4::W; 4]).unwrap();
        let scene =
            Scene { size: [8, 8], camera: Some(Camera::Pixels), meshes: vec![Mesh::new(black)], ..Scene::default() };
        ExactRenderer::new().render(&silhouette(&scene.frame().unwrap()).unwrap())
    }

    #[test]
    fn coverage_counts_even_where_colours_agree() {
        assert_eq!(coverage_differing(&outline(3.0), &outline(5.0)), 8);
    }
}
