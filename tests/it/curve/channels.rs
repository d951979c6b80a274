//! Keyframe channels, clips and poses.

use baryscope::curve::Extrapolation::{Bounce, Constant, Cycle, CycleOffset, Linear};
use baryscope::curve::{Channel, Clip, Cursor, Curve, Ends, Key, Player, Pose, Skeleton, Tangent, Transform};
use baryscope::glam::{DQuat, DVec3, dvec3};

use super::{assert_fails, assert_near};

/// t² from 1 to 3.
fn squares() -> Channel {
    Channel::new([1.0, 2.0, 3.0].map(|time| Key::new(time, time * time))).unwrap()
}

#[test]
fn each_rule_gives_its_slope() {
    for (rule, reaching, leaving) in [
        (Tangent::Flat, 0.0, 0.0),
        (Tangent::Linear, 3.0, 5.0),
        (Tangent::Smooth, 4.0, 4.0),
        (Tangent::Fixed(-7.0), -7.0, -7.0),
    ] {
        let mut keys = squares().keys().to_vec();
        keys[1] = keys[1].with_tangents(rule, rule);
        let channel = Channel::new(keys).unwrap();
        assert_near(channel.derivative(2_f64.next_down(), 1), reaching);
        assert_near(channel.derivative(2.0, 1), leaving);
    }
}

#[test]
fn a_step_on_either_side_holds_the_span() {
    let mut keys = squares().keys().to_vec();
    keys[1] = keys[1].with_tangents(Tangent::Step, Tangent::Step);
    let channel = Channel::new(keys).unwrap();
    assert_eq!([1.9, 2.0, 2.9, 3.0].map(|time| channel.at(time)), [1.0, 4.0, 4.0, 9.0]);
}

#[test]
fn slopes_are_scaled_by_the_span() {
    let key = |time, slope| Key::new(time, DVec3::ZERO).with_tangents(Tangent::Flat, Tangent::Fixed(slope));
    let channel = Channel::new([key(0.0, DVec3::ONE), key(4.0, DVec3::ZERO)]).unwrap();
    assert_eq!(channel.at(2.0), DVec3::splat(0.5));
    assert_fails(Channel::new([key(0.0, DVec3::NAN)]), "key 1 has a slope");
}

#[test]
fn each_end_goes_on_in_its_own_way() {
    // The value and the slope at 0.5, and at 7.5.
    for (mode, early, late) in [
        (Constant, [1.0, 0.0], [9.0, 0.0]),
        (Linear, [0.0, 2.0], [36.0, 6.0]),
        (Cycle, [6.25, 5.0], [2.25, 3.0]),
        (CycleOffset, [-1.75, 5.0], [26.25, 3.0]),
        (Bounce, [2.25, -3.0], [6.25, -5.0]),
    ] {
        let both = |ends| [0.5, 7.5].map(|time| [0, 1].map(|order| squares().with_ends(ends).derivative(time, order)));
        assert_eq!(both(Ends { before: mode, after: Constant }), [early, [9.0, 0.0]], "{mode}");
        assert_eq!(both(Ends { before: Constant, after: mode }), [[1.0, 0.0], late], "{mode}");
    }
}

#[test]
fn a_cursor_never_changes_the_result() {
    let (mut rng, mut cursor) = (fastrand::Rng::with_seed(7), Cursor::default());
    for count in [40, 1, 2, 7] {
        let keys: Vec<_> = (0..count).map(|key| Key::new(f64::from(key), rng.f64())).collect();
        for mode in [Constant, Linear, Cycle, CycleOffset, Bounce] {
            let channel = Channel::new(&keys[..]).unwrap().with_ends(Ends { before: mode, after: mode });
            let forwards = (-200..400).map(|step| f64::from(step) / 4.0);
            let jumps: Vec<_> = (0..100).map(|_| rng.f64() * 60.0 - 10.0).collect();
            let odd = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e300];
            for time in forwards.clone().chain(jumps).chain(odd).chain(forwards.rev()) {
                assert_eq!(channel.play(&mut cursor, time), channel.at(time), "{mode} at {time}");
            }
        }
    }
}

#[test]
fn players_share_a_clip() {
    let clip = Clip::new([("a".into(), squares()), ("b".into(), Channel::new([Key::new(0.0, 7.0)]).unwrap())]);
    let (mut first, mut second) = (Player::default(), Player::default());
    assert_eq!(first.play(&clip, 2.5), [6.25, 7.0]);
    assert_eq!(second.play(&clip, 1.5), [2.25, 7.0]);
    assert_eq!(first.play(&clip, 3.0), [9.0, 7.0]);
    assert!(first.play(&Clip::new([]), 0.0).is_empty());
    assert_eq!((clip.domain(), clip.covering(1.0..=5.0).domain()), (0.0..=3.0, 0.0..=5.0));
}

#[test]
fn poses_blend_by_slerp_and_chain_to_the_world() {
    let rest = Pose::new([Transform::default(), Transform { translation: DVec3::X, ..Transform::default() }]);
    let mut turned = rest.clone();
    let rotation = -DQuat::from_axis_angle(DVec3::Z, 2.0);
    turned.joints[0] = Transform { translation: DVec3::Z * 4.0, rotation, scale: DVec3::splat(5.0) };
    let skeleton = Skeleton::new([None, Some(0)]).unwrap();
    let world = skeleton.world_matrices(&rest.blend(&turned, 0.25).unwrap()).unwrap();
    assert_near(world[1].transform_point3(DVec3::ZERO), dvec3(2.0 * 0.5_f64.cos(), 2.0 * 0.5_f64.sin(), 1.0));
    assert_eq!(skeleton.parents(), [None, Some(0)]);
    assert_eq!((rest.blend(&Pose::default(), 0.5), skeleton.world_matrices(&Pose::default())), (None, None));
    assert_fails(Skeleton::new([None, Some(1)]), "joint 1");
}
