//! glTF and GLB.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    baryscope_fuzz::open_and_draw(if bytes.starts_with(b"glTF") { "a.glb" } else { "a.gltf" }, bytes);
});
