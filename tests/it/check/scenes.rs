//! Scenes in which every mistake shows.

use std::sync::Arc;

use baryscope::glam::{Vec2, Vec4, vec4};
use baryscope::scene::{AlphaMode, Camera, Face, Filter, Geometry, Image, Mesh, QuadMode, Scene, Texture};

/// One face, from points x right, y up and a distance ahead, seen with the near plane at 0.5.
fn face(points: &[[f32; 3]], colors: &[[f32; 4]]) -> Geometry {
    let positions = points.iter().map(|&[x, y, ahead]| vec4(x, y, ahead - 0.5, ahead)).collect();
    let face = if points.len() == 3 { Face::Triangle([0, 1, 2]) } else { Face::Quad([0, 1, 2, 3]) };
    let colors = colors.iter().cycle().take(points.len()).map(|&color| Vec4::from(color)).collect();
    Geometry::homogeneous(positions, [face]).unwrap().with_colors(colors).unwrap()
}

fn scene(size: [u32; 2], meshes: Vec<Mesh>) -> Scene {
    let mut scene = Scene::default();
    (scene.size, scene.meshes, scene.quads) = (size, meshes, QuadMode::Split);
    (scene.camera, scene.background) = (Some(Camera::Clip), vec4(0.2, 0.32, 0.48, 1.0));
    scene
}

const COLORS: [[f32; 4]; 4] = [[0.9, 0.2, 0.1, 1.], [0.2, 0.8, 0.3, 1.], [0.1, 0.3, 0.9, 1.], [0.9, 0.9, 0.4, 1.]];

/// A triangle in front of a textured wall that is drawn after it, a floor that starts behind the eye,
/// and a speck.
pub fn room(filter: Filter) -> Scene {
    let side = if filter == Filter::Trilinear { 128 } else { 16 };
    let texel = |x, y| {
        let check = if (x / 4 + y / 4) % 2 == 0 { 230 } else { 70 };
        [check, (60 + 180 * y / side) as u8, (240 - 170 * x / side) as u8, 255]
    };
    let wall = [[-1.4, -0.5, 1.5], [1.9, -1.3, 4.], [1.9, 3.1, 4.], [-1.4, 1.35, 1.5]];
    let uvs = [[0., 1.], [1., 1.], [1., 0.], [0., 0.]].map(Vec2::from).to_vec();
    let mut wall = Mesh::new(face(&wall, &[[1.0, 0.9, 0.8, 1.0]]).with_uvs(uvs).unwrap());
    wall.material.texture = Some(Arc::new(Texture::new(Image::from_fn(side, side, texel).unwrap())));
    wall.material.sampler.filter = filter;

    let front = face(&[[0.1, -0.3, 1.], [1.25, -0.1, 1.4], [0.4, 0.7, 1.1]], &COLORS);
    let floor = face(&[[-0.7, -0.61, -1.], [1.6, -0.9, 2.3], [-1.3, -0.9, 2.1]], &COLORS[1..]);
    let speck = face(&[[0.8, 0.8, 1.], [0.86, 0.81, 1.], [0.82, 0.88, 1.]], &[[1.0; 4]]);
    scene([128, 96], vec![Mesh::new(front), wall, Mesh::new(floor), Mesh::new(speck)])
}

/// A half-transparent square whose diagonal runs through 48 pixel centres, and whose sides through none.
pub fn pane() -> Scene {
    let corners = [[-0.75, -0.75, 1.], [0.75, -0.75, 1.], [0.75, 0.75, 1.], [-0.75, 0.75, 1.]];
    let mut pane = Mesh::new(face(&corners, &COLORS.map(|[r, g, b, _]| [r, g, b, 0.5])));
    pane.material.alpha = AlphaMode::Blend;
    scene([64, 64], vec![pane])
}

/// A gradient over the whole of a 256×256 image.
pub fn gradient() -> Scene {
    let corners = [[-1., -1., 1.], [1., -1., 1.], [1., 1., 1.], [-1., 1., 1.]];
    scene([256, 256], vec![Mesh::new(face(&corners, &COLORS))])
}
