//! Mistakes that a scene can describe: each wrong picture is the right one of a changed scene.

use std::sync::Arc;

use baryscope::compare::{Mistake, Standard, diagnose};
use baryscope::formats::open_scene;
use baryscope::glam::{DMat4, dvec3};
use baryscope::render::CpuRenderer;
use baryscope::scene::{
    Camera, CullMode, DepthCompare, FrontFace, Image, MipFilter, NormalInterpolation, Scene, Shading,
};

fn gallery(name: &str) -> Scene {
    let mut scene = open_scene(name).unwrap().scene;
    scene.size = [120, 90];
    scene.camera = Some(scene.camera_or_framing());
    scene
}

fn draw(scene: &Scene) -> Image {
    CpuRenderer::new().render(&scene.frame().unwrap())
}

fn named(scene: &Scene, change: impl FnOnce(&mut Scene)) -> Vec<Mistake> {
    let mut wrong = scene.clone();
    change(&mut wrong);
    diagnose(&scene.frame().unwrap(), &draw(&wrong), &Standard::AnyDevice).unwrap()
}

#[test]
fn any_other_field_of_view_is_a_scaled_image() {
    for factor in [0.71, 0.96, 1.4] {
        let found = named(&gallery("cube"), |scene| {
            let Some(Camera::Perspective(view)) = &mut scene.camera else { panic!("the cube is seen in perspective") };
            view.fov_degrees *= factor;
        });
        assert_eq!(found, [Mistake::ScaledImage], "{factor}");
    }
}

#[test]
fn mip_levels_that_are_missing_or_not_blended_are_named() {
    let mut floor = gallery("floor");
    floor.size = [320, 240];
    let missing = named(&floor, |scene| scene.meshes[0].material.sampler.mip_levels = Some(3));
    let unblended = named(&floor, |scene| scene.meshes[0].material.sampler.mip_filter = Some(MipFilter::Nearest));
    assert_eq!([missing, unblended], [[Mistake::MipLevelsMissing], [Mistake::MipLevelsUnfiltered]]);
}

#[test]
fn the_other_winding_is_named_unless_nothing_is_left() {
    for (name, expected) in [("cube", &[Mistake::WrongWinding][..]), ("floor", &[])] {
        let mut scene = gallery(name);
        scene.meshes.truncate(1);
        scene.meshes[0].material.cull = CullMode::Back;
        assert_eq!(named(&scene, |scene| scene.meshes[0].material.front_face = FrontFace::Cw), expected);
    }
}

#[test]
fn a_reversed_depth_test_is_named() {
    let mut scene = gallery("cube");
    scene.meshes[0].material.cull = CullMode::None;
    let found = named(&scene, |it| (it.depth_compare, it.depth_clear) = (Some(DepthCompare::Greater), Some(0.0)));
    assert_eq!(found, [Mistake::ReversedDepth]);
}

#[test]
fn mistakes_in_normals_are_named() {
    let mut scene = gallery("cube");
    let mesh = &mut scene.meshes[0];
    let outwards = mesh.geometry.positions().iter().map(|position| position.truncate()).collect();
    mesh.geometry = Arc::new((*mesh.geometry).clone().with_normals(outwards).unwrap());
    (mesh.material.shading, mesh.transform) = (Shading::Phong, DMat4::from_scale(dvec3(1.0, 0.4, 0.8)));
    let short = named(&scene, |scene| scene.meshes[0].material.normal_interpolation = NormalInterpolation::Lerp);
    let stretched = named(&scene, |scene| {
        let mesh = &mut scene.meshes[0];
        let twice = (mesh.transform * mesh.transform).as_mat4();
        let normals = mesh.geometry.normals().unwrap().iter().map(|&normal| twice.transform_vector3(normal));
        mesh.geometry = Arc::new((*mesh.geometry).clone().with_normals(normals.collect()).unwrap());
    });
    assert_eq!([short, stretched], [[Mistake::UnnormalizedNormals], [Mistake::NormalMatrix]]);
}

#[test]
fn a_power_is_named_and_a_gain_is_not() {
    let scene = super::gradient();
    let named = |curve: fn(f32) -> f32| {
        let mut image = draw(&scene);
        let colors = image.pixels_mut().iter_mut().flat_map(|pixel| &mut pixel[..3]);
        colors.for_each(|byte| *byte = (255.0 * curve(f32::from(*byte) / 255.0)).round() as u8);
        diagnose(&scene.frame().unwrap(), &image, &Standard::AnyDevice).unwrap()
    };
    assert_eq!([named(|it| it.powf(1.3)), named(|it| it * 0.93)], [vec![Mistake::GammaPower], vec![]]);
}
