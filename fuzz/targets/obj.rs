//! An OBJ model and, after a `|`, its materials.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (model, materials) = bytes.split_at(bytes.iter().position(|&byte| byte == b'|').unwrap_or(bytes.len()));
    baryscope_fuzz::write("a.mtl", materials.get(1..).unwrap_or_default());
    baryscope_fuzz::open_and_draw("a.obj", model);
});
