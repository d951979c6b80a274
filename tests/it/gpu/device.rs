//! Opening an adapter, reading back, and what stays on the device between frames.

use std::sync::Arc;

use baryscope::Error;
use baryscope::glam::{Vec4, vec2, vec4};
use baryscope::render::GpuRenderer;
use baryscope::scene::{ColorSpace, Face, Filter, Geometry, Image, Mesh, Texture, Varyings};

use super::{pair, scene};

fn whole_image(faces: impl IntoIterator<Item = Face>) -> Geometry {
    let corners = [vec2(0.0, 0.0), vec2(1.0, 0.0), vec2(1.0, 1.0), vec2(0.0, 1.0)];
    let positions = corners.map(|corner| super::clip(1, corner, 0.3, 1.0));
    Geometry::homogeneous(positions.into(), faces).unwrap().with_uvs(corners.into()).unwrap()
}

#[test]
fn rows_of_any_width_are_read_back() {
    for width in [1, 63, 64, 65] {
        let image = Image::from_fn(width, 5, |x, y| [3 * x as u8, 50 * y as u8, (x ^ y) as u8, 255]).unwrap();
        let mut mesh = Mesh::new(whole_image([Face::Quad([0, 1, 2, 3])]));
        mesh.material.texture = Some(Arc::new(Texture::new(image.clone())));
        mesh.material.sampler.filter = Filter::Nearest;
        let gpu = &mut pair().gpu;
        gpu.draw(&scene([width, 5], [mesh]).frame().unwrap()).unwrap();
        assert_eq!(gpu.read_back().unwrap().pixels(), image.pixels());
        assert_eq!(gpu.read_back().unwrap(), image, "the second time");
    }
}

#[test]
fn large_image_is_read_back_whole() {
    let mut mesh = Mesh::new(whole_image([Face::Triangle([0, 1, 2])]));
    mesh.material.color = vec4(1.0, 0.0, 0.0, 1.0);
    let image = pair().gpu.render(&scene([3000, 3000], [mesh]).frame().unwrap()).unwrap();
    assert!((1..3000).all(|y| image.pixel(y - 1, y) == [0; 4] && image.pixel(y, y - 1) == [255, 0, 0, 255]));
}

#[test]
fn empty_mesh_leaves_the_background() {
    let mut scene = scene([2, 2], [Mesh::new(Geometry::new([], []).unwrap())]);
    scene.color_space = ColorSpace::Srgb;
    for grey in [0, 1, 31, 128, 254] {
        scene.background = Vec4::splat(f32::from(grey) / 255.0);
        if let Some(image) = pair().render_known(&scene) {
            assert_eq!(image.pixels(), [[grey; 4]; 4]);
        }
    }
}

#[test]
fn new_data_is_never_taken_for_old() {
    // Each geometry is freed before the next is made, so the allocator offers the same address.
    for red in (0..200).step_by(10) {
        let colors = vec![vec4(f32::from(red) / 255.0, 0.0, 0.0, 1.0); 4];
        let mesh = Mesh::new(whole_image([Face::Quad([0, 1, 2, 3])]).with_colors(colors).unwrap());
        let drawn = pair().gpu.render(&scene([1, 1], [mesh]).frame().unwrap()).unwrap().pixel(0, 0)[0];
        assert!(drawn.abs_diff(red) <= u8::from(!super::is_known()), "{drawn} for {red}");
    }
}

#[test]
fn first_of_two_quads_at_one_depth_stays() {
    let faces = [Face::Quad([0, 1, 2, 3]), Face::Quad([1, 2, 3, 0])];
    let mut mesh = Mesh::new(whole_image(faces).with_colors(Vec4::AXES.into()).unwrap());
    mesh.material.varyings = Varyings::Flat;
    let image = pair().gpu.render(&scene([37, 23], [mesh]).frame().unwrap()).unwrap();
    assert!(image.pixels().iter().all(|&pixel| pixel == [255, 0, 0, 255]));
}

#[test]
fn unknown_adapter_lists_those_there_are() {
    let pair = pair();
    let Err(Error::Unavailable(message)) = GpuRenderer::new(Some("no such card")) else { panic!("not refused") };
    assert!(message.contains("no such card") && message.contains(pair.gpu.adapter()), "{message}");
}

#[test]
fn nothing_is_read_back_before_a_frame() {
    let pair = pair();
    assert!(matches!(GpuRenderer::new(Some(pair.gpu.adapter())).unwrap().read_back(), Err(Error::Invalid(_))));
}
