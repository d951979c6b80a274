//! Keys files, and faults in BVH files.

use baryscope::curve::{Channel, Clip, Key, Player, Tangent};
use baryscope::formats::{open_scene, read_clip, write_clip};

use super::assert_fails;

pub const KEYS: &str = include_str!("../../fixtures/version-1/keys.json");

pub const BVH: &str = "\
HIERARCHY
ROOT Hips
{
  OFFSET 0 0 0
  CHANNELS 2 Xposition Zrotation
  JOINT Left Leg {
    OFFSET 0 -1 0
    CHANNELS 1 Xrotation
    End Site
    {
      OFFSET 0 -1 0
    }
  }
}
MOTION
Frames: 3
Frame Time: .5
0 10 5
1 20 5
4 30 5
";

#[test]
fn version_1_keeps_its_meaning() {
    let clip = read_clip(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/version-1/keys.json")).unwrap();
    assert_eq!(clip.domain(), -1.0..=6.0);
    for (time, expected) in
        [(-1.0, [-2.0, 3.0, 7.0]), (2.0, [0.5, 5.0, 7.0]), (4.5, [0.0, 10.0, 7.0]), (8.0, [0.5, 17.0, 7.0])]
    {
        assert_eq!(Player::default().play(&clip, time), expected);
    }
}

#[test]
fn a_clip_reads_back_to_the_last_bit() {
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(7));
    let path = folder.path().join("keys.json");
    std::fs::write(&path, KEYS).unwrap();
    let mut key = |index: i32| {
        let key = Key::new(f64::from(index) + rng.f64(), rng.f64() * 10_f64.powi(index % 40 - 20));
        key.with_tangents(Tangent::Fixed(rng.f64()), Tangent::Linear)
    };
    let noisy = ("\"é\"\n".to_owned(), Channel::new((0..200).map(&mut key).collect::<Vec<_>>()).unwrap());
    let clip =
        Clip::new(read_clip(&path).unwrap().channels().iter().cloned().chain([noisy])).covering(-rng.f64()..=0.0);
    write_clip(&clip, &path).unwrap();
    assert!(read_clip(&path).unwrap() == clip);
    assert_fails(write_clip(&Clip::new([]), &path), "needs a channel");
}

#[test]
fn a_bad_keys_file_says_where_and_why() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("keys.json");
    for (old, new, cause) in [
        ("\"version\": 1", "\"version\": 2, \"new\": 0", "needs a newer Baryscope"),
        ("\"version\": 1,", "", "missing field `version`"),
        ("\"in\": 2", "\"inn\": 2", "keys.json:6: this is not a keys file: unknown field `inn`"),
        ("\"flat\"", "\"flta\"", ":7: this is not a keys file: `flta` is not smooth"),
        ("\"value\": 3", "\"value\": 1e999", ":8: this is not a keys file: `1e999` is not a finite"),
        ("\"bounce\"", "\"loop\"", ":5: this is not a keys file: `loop` is not one of"),
        ("\"t\": 5", "\"t\": 4", "channel `lift`: key 3 has the time 4"),
        ("[-1, 6]", "[6, -1]", "ends before it starts"),
        ("  ]\n}", "", "EOF"),
    ] {
        std::fs::write(&path, KEYS.replace(old, new)).unwrap();
        assert_fails(read_clip(&path), cause);
    }
}

#[test]
fn a_bad_bvh_file_says_where_and_why() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.bvh");
    let open = |text: &str| {
        std::fs::write(&path, text).unwrap();
        open_scene(&path).map(|opened| opened.warnings)
    };
    for (old, new, cause) in [
        ("HIERARCHY", "", "no `HIERARCHY`"),
        ("OFFSET 0 0 0", "OFFSET 0 0", "a.bvh:5: `CHANNELS` is not a number"),
        ("CHANNELS 2", "CHANNELS 1.5", ":5: a joint has from 0 to 9 channels"),
        ("Zrotation", "Wrotation", ":5: `Wrotation` is not a channel"),
        ("Zrotation", "Xposition", ":5: `Xposition` is given twice"),
        ("}\nMOTION", "MOTION", ":14: joint `Hips` has no `}`"),
        ("Frames: 3", "Frames: 4", ":16: 4 frames are promised, but the file ends after 3"),
        ("Frames: 3", "Frames: 4000000000", ":16: 4000000000 frames of 3 channels pass the limit"),
        (".5", "0", ":17: the frame time is 0"),
        ("1 20 5", "1 20", ":19: this frame has 2 numbers"),
        ("1 20 5", "1 nan 5", ":19: `nan` is not a finite number"),
    ] {
        assert_fails(open(&BVH.replace(old, new)), cause);
    }
    assert!((0..BVH.len() - 2).all(|length| open(&BVH[..length]).is_err()));
    assert!(open(&BVH.to_lowercase().replace('\n', "\r\n").replace(' ', "\t")).unwrap().is_empty());
    assert!(open(&BVH.replace("Frames: 3", "Frames:2")).unwrap()[0].to_string().contains("all 3 are read"));
}
