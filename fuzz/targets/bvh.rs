//! Motion capture files.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| baryscope_fuzz::open_and_draw("a.bvh", bytes));
