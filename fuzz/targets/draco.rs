//! GLB with Draco's compression.
#![no_main]

libfuzzer_sys::fuzz_target!(init: baryscope_fuzz::let_panics_unwind(), |bytes: &[u8]| {
    baryscope_fuzz::open_and_draw("a.glb", bytes);
});
