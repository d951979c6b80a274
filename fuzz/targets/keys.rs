//! Keys files: one that opens must play, and survive being saved.
#![no_main]

use baryscope::curve::Player;
use baryscope::formats::{read_clip, write_clip};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = baryscope_fuzz::write("a.json", bytes);
    let Ok(clip) = read_clip(&path) else { return };
    let mut player = Player::default();
    for time in [-1e300, -3.5, 0.0, 0.25, 7.0, 1e300] {
        player.play(&clip, time);
    }
    write_clip(&clip, &path).unwrap();
    assert_eq!(read_clip(&path).unwrap().channels().len(), clip.channels().len());
});
