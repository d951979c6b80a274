//! STL, as text and binary.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| baryscope_fuzz::open_and_draw("a.stl", bytes));
