//! Which tab suits a file.

use std::io::Read;
use std::path::Path;

use crate::cli::rotation::trajectory::Layout;
use crate::cli::table::Table;
use crate::formats::paths::extension;
use crate::formats::{file, text};

/// How much of a file is looked at.
const FIRST_BYTES: usize = 32 << 10;

/// What a column is called that places a sample: across, then up.
pub(super) const COORDINATE_NAMES: [[&str; 2]; 5] =
    [["x", "y"], ["easting", "northing"], ["east", "north"], ["lon", "lat"], ["longitude", "latitude"]];
const TIME_NAMES: [&str; 5] = ["t", "time", "timestamp", "frame", "seconds"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Suited {
    Rotations,
    Weights,
    Curves,
}

/// Goes by the name and the first lines. `None` is for a scene, a model, a shader, an image, and whatever no tab knows.
pub(super) fn tab_for(path: &Path) -> Option<Suited> {
    let extension = extension(path);
    let among = |list: &[&str]| list.contains(&extension.as_str());
    if among(&["toml", "obj", "mtl", "gltf", "glb", "ply", "stl", "ktx2", "wgsl", "glsl"])
        || image::ImageFormat::from_path(path).is_ok()
    {
        return None;
    }
    // A table that cannot be read still goes to a tab that can say why.
    let by_name = among(&["bvh", "csv", "tsv"]).then_some(Suited::Curves);
    let Some(text) = read_first_lines(path, FIRST_BYTES) else { return by_name };
    if text.trim_start().starts_with('{') {
        let has = |key: &str| text.contains(&format!("\"{key}\""));
        // A glTF file has channels too.
        return ((has("channels") || has("points")) && !has("asset") && !has("accessors")).then_some(Suited::Curves);
    } else if text.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("hierarchy")) {
        return Some(Suited::Curves);
    }
    let Ok(table) = Table::parse(path, text, &["t", "a channel"]) else { return by_name };
    // The vertices of a model or a scene can pass for rows, but they start with a word or a bracket.
    (among(&["csv", "tsv", "txt", "dat"]) || table.numeric_columns().contains(&0)).then(|| tab_for_table(&table))
}

fn tab_for_table(table: &Table) -> Suited {
    let is_named = |name: &&str| table.named(name).is_some();
    if Layout::evident(table).is_some() || Layout::is_hinted_at(table) {
        return Suited::Rotations;
    }
    let numeric = table.numeric_columns();
    if numeric.len() < 3 || TIME_NAMES.iter().any(is_named) {
        return Suited::Curves;
    }
    let has_coordinates = COORDINATE_NAMES.iter().any(|pair| pair.iter().all(is_named));
    let could_be_time = || table.rows([numeric[0]]).is_ok_and(|rows| rows.is_sorted_by(|a, b| a.numbers < b.numbers));
    if has_coordinates || numeric.len() == 3 && !could_be_time() { Suited::Weights } else { Suited::Curves }
}

/// The whole lines of text among a file's first `most` bytes, or those bytes if they are one line.
fn read_first_lines(path: &Path, most: usize) -> Option<String> {
    let mut bytes = Vec::new();
    file::open(path, u64::MAX - 1).ok()?.take(most as u64).read_to_end(&mut bytes).ok()?;
    if let Some(end) = bytes.iter().rposition(|&byte| byte == b'\n').filter(|_| bytes.len() == most) {
        // In little-endian UTF-16 a zero completes the line feed.
        bytes.truncate(end + 1 + usize::from(bytes.get(end + 1) == Some(&0) && end % 2 == 0));
    }
    text::decode(bytes).ok()?
}

#[cfg(test)]
mod tests {
    use super::Suited::*;
    use super::*;

    #[test]
    fn file_goes_by_its_content_where_its_name_does_not_tell() {
        let folder = tempfile::tempdir().unwrap();
        let long: String = (0..9000).map(|time| format!("{time} 0 0 0 0 0 0.6 0.8\n")).collect();
        for (name, text, suited) in [
            ("tum.txt", long.as_str(), Some(Rotations)),
            ("kitti", "1 0 0 5 0 1 0 6 0 0 1 7\n", Some(Rotations)),
            ("imu.csv", "time,roll,pitch,yaw\n0,10,20,30\n", Some(Rotations)),
            ("unclear.txt", "# format: timestamp x y z qw qx qy qz\n0 0 0 0 1 0 0 0\n", Some(Rotations)),
            ("eight.txt", "0 1 2 3 4 5 6 7\n1 1 2 3 4 5 6 7\n", Some(Curves)),
            ("twelve.csv", "0,1,2,3,4,5,6,7,8,9,10,11\n", Some(Curves)),
            ("wells.csv", "name,x,y,depth,age\nA,0,0,1,4\nB,1,5,2,4\n", Some(Weights)),
            ("heights.xyz", "3 1 5\n1 2 6\n2 0 7\n", Some(Weights)),
            ("loop.csv", "t,x,y\n0,1,0\n1,0,1\n", Some(Curves)),
            ("rising.txt", "0 1 5\n1 2 6\n2 0 7\n", Some(Curves)),
            ("empty.csv", "", Some(Curves)),
            ("walk.txt", "HIERARCHY\nROOT Hips\n", Some(Curves)),
            ("points.json", include_str!("../../tests/fixtures/version-1/points.json"), Some(Curves)),
            ("keys.json", include_str!("../../tests/fixtures/version-1/keys.json"), Some(Curves)),
            ("model.json", r#"{"asset": {}, "animations": [{"channels": []}]}"#, None),
            ("model", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", None),
            ("scene.toml", "1 2 3\n", None),
            ("shader.glsl", "{ \"points\" }", None),
            ("picture.png", "1 2 3\n", None),
        ] {
            std::fs::write(folder.path().join(name), text).unwrap();
            assert_eq!(tab_for(&folder.path().join(name)), suited, "{name}");
        }
        assert_eq!(tab_for(Path::new("floor")), None);
    }
}
