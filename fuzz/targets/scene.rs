//! Scene files, and profiles, which share their TOML reader.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    baryscope_fuzz::open_and_draw("a.toml", bytes);
    baryscope::compare::read_probe(baryscope_fuzz::write("a.toml", bytes)).ok();
});
