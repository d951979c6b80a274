//! Profile files.

use baryscope::compare::Probe;
use baryscope::compare::{read_probe, write_probe};
use baryscope::render::{
    Attributes, Clipping, Derivatives, Footprint, Logarithm, Profile, Rounding, SampleDepth, TieRule,
};

use super::{changed, profile};

fn read(bytes: impl AsRef<[u8]>) -> baryscope::Result<Profile> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("device.toml");
    std::fs::write(&path, bytes).unwrap();
    Ok(read_probe(path)?.profile)
}

#[test]
fn version_1_is_read_however_it_was_saved() {
    let expected = changed(|it| {
        (it.subpixel_bits, it.snap_rounding, it.tie_rule) = (4, Rounding::Down, TieRule::BottomRight);
        (it.attributes, it.clipping) = (Attributes::Unsnapped, Clipping::Border);
        (it.sample_positions, it.sample_depth) = ([[4, 4], [12, 4], [4, 12], [12, 12]], SampleDepth::MirroredX);
        (it.derivatives, it.footprint) = (Derivatives::Coarse, Footprint::LargestComponent);
        (it.logarithm, it.mip_weight_bits, it.filter_weight_bits) = (Logarithm::LinearOfFourth, Some(2), Some(8));
        (it.color_rounding, it.corner_range_bits) = (Rounding::NearestUp, Some(26));
    });
    let text = include_str!("../../fixtures/version-1/profile.toml");
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), windows.as_bytes(), &utf16] {
        assert_eq!(read(bytes).unwrap(), expected);
    }
}

#[test]
fn written_profiles_read_back_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("device.toml");
    for seed in (0..96).step_by(7) {
        let mut probe = Probe::default();
        (probe.adapter, probe.profile) = ("a \"name\"\nsubpixel_bits = 1 \\".into(), profile(seed));
        write_probe(&probe, &path).unwrap();
        assert_eq!(read_probe(&path).unwrap(), probe);
    }
}

#[test]
fn keys_that_are_left_out_take_their_defaults() {
    assert_eq!(read("version = 1\nsubpixel_bits = 4").unwrap(), changed(|it| it.subpixel_bits = 4));
}

#[test]
fn faults_are_named_with_their_line() {
    for (text, expected) in [
        ("version = 2\nnew_key = 1", "device.toml:1: the profile has version 2"),
        (
            "version = 1\nsubpixel_bit = 4",
            ":2: unknown key `subpixel_bit` in the profile; the nearest known key is `subpixel_bits`",
        ),
        ("version = 1\n\nsubpixel_bits = 9", ":3: the profile's subpixel_bits must be from 1 to 8"),
        ("tie_rule = \"left\"", ":1: tie_rule: `left` is not one of: top-left"),
        ("mip_weight_bits = -1", ":1: `mip_weight_bits` needs a whole number or \"unlimited\""),
        ("corner_range_bits = 64", ":1: the profile's corner_range_bits must be"),
        ("sample_positions = [[1, 1], [2, 2], [3, 3], [4, 260]]", ":1: the profile's sample_positions must be"),
        ("sample_positions = [[1, 1]]", ":1: `sample_positions` needs a list of 4 values"),
        ("[[deviation]]\nclipping = \"border\"", "`clipping` belongs at the top"),
        ("version = 1\nclipping = border", ":2: this is not valid TOML"),
        ("[bounds]\nsnapping = -1", "the profile's bounds on snapping and interpolation must be from 0 to 1"),
        ("[bounds]\nany_tie_rule = 1", ":2: `any_tie_rule` needs true or false"),
        (
            "[bounds]\nlod_footprints = [[0, 0], [0, 0], [0, 0], [0, 0]]",
            ":2: give both `lod_footprints` and `lod_curve`",
        ),
        ("", "the file is empty; a profile starts with"),
    ] {
        let error = read(text).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}
