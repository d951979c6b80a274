//! A shader: GLSL if it has a `mainImage`, and else WGSL.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let is_glsl = bytes.windows(9).any(|word| word == b"mainImage");
    baryscope_fuzz::open_and_draw(if is_glsl { "a.glsl" } else { "a.wgsl" }, bytes);
});
