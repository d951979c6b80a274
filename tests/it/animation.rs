//! Scenes that move: keys, skeletons and films.

use baryscope::formats::{open_scene, save_scene};
use baryscope::glam::{DMat4, DVec3, dvec3};
use baryscope::render::CpuRenderer;
use baryscope::scene::{Camera, Overlay, Scene};

const EVERY_MOTION: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/version-1/every-motion.toml");

/// An arm of two unit bones along x. The shoulder turns about z and then its own x; the elbow about x and then z.
const ARM: &str = "HIERARCHY\nROOT shoulder\n{\nOFFSET 0 0 0\nCHANNELS 3 Yposition Zrotation Xrotation\n\
    JOINT elbow\n{\nOFFSET 1 0 0\nCHANNELS 2 Xrotation Zrotation\nEnd Site\n{\nOFFSET 1 0 0\n}\n}\n}\n\
    MOTION\nFrames: 3\nFrame Time: 0.5\n0 0 0 0 0\n4 90 90 0 0\n0 0 0 90 90\n";

fn open(name: &str, text: &str) -> Result<Scene, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    open_scene(folder.path().join(name)).map(|opened| opened.scene).map_err(|error| error.to_string())
}

fn at(scene: &Scene, time: f64) -> Scene {
    let mut scene = scene.clone();
    scene.time = time;
    scene.still().unwrap()
}

#[test]
fn every_moving_key_of_version_1_keeps_its_meaning() {
    let scene = open_scene(EVERY_MOTION).unwrap().scene;
    assert_eq!((scene.time, scene.duration(), scene.meshes[0].material.overlay), (0.5, 3.0, Overlay::Wireframe));
    let still = scene.still().unwrap();
    let Some(Camera::Perspective(view)) = still.camera else { panic!("{still:?}") };
    // The eye is 4.5 from the target, 30° round; then a half turn about z mirrors the line of sight and `up`.
    let (sine, cosine) = 30_f64.to_radians().sin_cos();
    assert!(view.eye.abs_diff_eq(dvec3(4.5 * sine, 0.0, 1.5 + 4.5 * cosine), 1e-12), "{view:?}");
    assert!(view.target.abs_diff_eq(dvec3(9.0 * sine, 0.0, 1.5), 1e-12) && view.up.abs_diff_eq(-DVec3::Y, 1e-12));
    assert_eq!(view.fov_degrees, 60.0);
    // Half a second before its first key, the scale goes back along half its chord.
    let turn = DMat4::from_rotation_z(90_f64.to_radians());
    let expected = DMat4::from_translation(dvec3(0.875, 0.875, 0.0)) * turn * DMat4::from_scale(dvec3(0.5, 0.75, 1.0));
    assert!(still.meshes[0].transform.abs_diff_eq(expected, 1e-12), "{}", still.meshes[0].transform);
}

#[test]
fn a_saved_scene_moves_as_it_did() {
    let folder = tempfile::tempdir().unwrap();
    let (arm, saved) = (folder.path().join("arm.bvh"), folder.path().join("saved.toml"));
    std::fs::write(&arm, ARM).unwrap();
    for source in [EVERY_MOTION.as_ref(), "turns".as_ref(), "flight".as_ref(), arm.as_path()] {
        let mut scene = open_scene(source).unwrap().scene;
        (scene.size, scene.clip) = ([64, 48], scene.clips().first().map(|&name| name.to_owned()));
        save_scene(&scene, &saved).unwrap();
        let again = open_scene(&saved).unwrap().scene;
        let picture = |scene, time| CpuRenderer::new().render(&at(scene, time).frame().unwrap());
        assert!([0.3, 0.8, 7.1].into_iter().all(|time| picture(&scene, time) == picture(&again, time)), "{source:?}");
        assert!(picture(&again, 0.3) != picture(&again, 0.8) && again.clip == scene.clip, "{source:?}");
    }
}

#[test]
fn a_camera_that_is_set_leaves_its_keys() {
    let mut scene = open_scene("flight").unwrap().scene;
    let start = at(&scene, 0.0).camera.unwrap();
    assert_ne!(at(&scene, 2.0).camera, Some(start));
    scene.set_camera(start);
    assert_eq!(at(&scene, 2.0).camera, Some(start));

    let (mut scene, folder) = (open_scene("flight").unwrap().scene, tempfile::tempdir().unwrap());
    scene.camera = Some(Camera::Clip);
    save_scene(&scene, folder.path().join("a.toml")).unwrap();
    assert_eq!(open_scene(folder.path().join("a.toml")).unwrap().scene.camera, Some(Camera::Clip));
}

#[test]
fn a_skeleton_whose_file_is_gone_is_saved_as_it_stands() {
    let mut scene = open("arm.bvh", ARM).unwrap();
    (scene.time, scene.clip) = (0.5, Some("arm".into()));
    let folder = tempfile::tempdir().unwrap();
    save_scene(&scene, folder.path().join("saved.toml")).unwrap();
    let again = open_scene(folder.path().join("saved.toml")).unwrap().scene;
    assert_eq!(again.meshes[0].geometry, scene.still().unwrap().meshes[0].geometry);
}

#[test]
fn a_skeleton_turns_in_its_own_euler_order() {
    let scene = open("arm.bvh", ARM).unwrap();
    assert_eq!((scene.clips(), scene.duration()), (vec!["arm"], 1.0));
    for (time, hand) in [(0.0, [2.0, 0.0, 0.0]), (0.5, [0.0, 6.0, 0.0]), (1.0, [1.0, 0.0, 1.0]), (9.0, [1.0, 0.0, 1.0])]
    {
        let geometry = at(&scene, time).meshes.remove(0).geometry;
        assert!(geometry.positions().iter().any(|it| it.truncate().abs_diff_eq(hand.into(), 1e-6)), "{time}");
    }
}

#[test]
fn framing_holds_still_and_keeps_the_whole_clip_in_view() {
    let mut scene = open("arm.bvh", ARM).unwrap();
    scene.size = [64, 48];
    for time in [0.0, 0.25, 0.5, 1.0] {
        assert_eq!(at(&scene, time).camera, Some(scene.camera_or_framing()));
        let image = CpuRenderer::new().render(&at(&scene, time).frame().unwrap());
        let lit: Vec<_> = (0..64 * 48).filter(|&pixel| image.pixels()[pixel] != [0, 0, 0, 255]).collect();
        assert!(!lit.is_empty() && lit.iter().all(|it| (1..63).contains(&(it % 64)) && (1..47).contains(&(it / 64))));
    }
}

#[test]
fn rotations_go_on_beyond_their_ends() {
    let angles = [("constant", 40.0), ("linear", 130.0), ("cycle", 10.0), ("cycle-offset", 130.0), ("bounce", 30.0)];
    for (after, degrees) in angles {
        let keys =
            format!("{{ form = 'rotvec', times = [0, 1], values = [[0, 0, 0], [0, 0, 40]], after = '{after}' }}");
        let scene = open("a.toml", &format!("[[mesh]]\nfile = 'torus'\nkeys.rotation = {keys}")).unwrap();
        let expected = DMat4::from_rotation_z(f64::to_radians(degrees));
        assert!(at(&scene, 3.25).meshes[0].transform.abs_diff_eq(expected, 1e-8), "{after}");
    }
}

#[test]
fn bad_keys_are_refused_with_their_line() {
    for (keys, cause) in [
        ("keys.scale = { times = [1, 1], values = [1, 2] }", "must be finite and rise"),
        ("keys.scale = { times = [1], values = [1, 2] }", "2 points but 1 times"),
        ("keys.scale = { times = [], values = [], in = 'flat' }", "at least one"),
        ("keys.scale = { times = [1], values = [1], tension = 1 }", "a linear curve has no `tension`"),
        ("keys.scale = { times = [1], values = [1], in = 'flat', curve = 'step' }", "both tangent rules and `curve`"),
        ("keys.scale = { times = [1], values = [1], in = ['flat', 'flat'] }", "a list of 1"),
        ("keys.rotation = { times = [0], values = [[0, 0, 0, 1]] }", "need a `form`"),
        ("keys.rotaton = { times = [0] }", "nearest known key is `rotation`"),
        ("scale = 2\nkeys.scale = { times = [1], values = [1] }", "has keys too"),
    ] {
        let message = open("a.toml", &format!("[[mesh]]\nfile = 'torus'\n{keys}")).unwrap_err();
        assert!(message.contains("a.toml:3: ") && message.contains(cause), "{message}");
    }
    assert!(open("a.toml", "clip = 'run'").unwrap_err().contains("a.toml:1: there is no clip `run`; it has none"));
}

#[cfg(feature = "cli")]
#[test]
fn each_frame_of_a_film_is_the_picture_at_its_time() {
    use crate::cli::{Folder, report, text};

    let folder = Folder::new();
    let render = |rest: &str| folder.run(&format!("render flight --size 64x48 {rest}"));
    let film = report(render("--time 5 --fps 4 --json -o f##.png"));
    assert!(film["frames"] == 4 && film["last_output"] == "f03.png", "{film}");
    text(render("--time 5.75 -o one.png"));
    assert!(folder.image("f03.png") == folder.image("one.png") && folder.image("f02.png") != folder.image("one.png"));
    text(render("--time 5 --frames 2 --fps 4 -o plain.png"));
    assert!(folder.image("plain-0001.png") == folder.image("f01.png"));

    let file = |name| std::io::BufReader::new(std::fs::File::open(folder.0.path().join(name)).unwrap());
    text(render("--time 5 --fps 4 -o film.apng"));
    let (mut apng, mut bytes) = (png::Decoder::new(file("film.apng")).read_info().unwrap(), vec![0; 64 * 48 * 4]);
    for index in 0..4 {
        apng.next_frame(&mut bytes).unwrap();
        assert!(bytes == folder.image(&format!("f0{index}.png")).pixels().as_flattened());
    }
    text(render("--duration 0.1 --fps 30 -o film.gif"));
    let gif = gif::DecodeOptions::new().read_info(file("film.gif")).unwrap();
    assert!(gif.into_iter().map(|frame| frame.unwrap().delay).eq([3, 4, 3]));

    let refused = render("--duration 1e9 -o long.gif");
    assert!(refused.status.code() == Some(2) && !folder.0.path().join("long.gif").exists());
}

#[cfg(feature = "cli")]
#[test]
fn a_toggle_swaps_on_the_frame_that_it_falls_on() {
    let folder = crate::cli::Folder::new();
    crate::cli::text(folder.run("render floor --size 32x24 --fps 10 --toggle 0.1 --frames 10 -o f#.png"));
    let frames: Vec<_> = (0..10).map(|index| folder.image(&format!("f{index}.png"))).collect();
    assert!(frames[0] != frames[1] && frames.iter().enumerate().all(|(index, frame)| *frame == frames[index % 2]));
}
