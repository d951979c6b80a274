// A glowing orb in four shades of green, with 4x4 ordered dithering.
const BAYER = array<u32, 16>(0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5);
const SHADES = array<u32, 4>(0xff0f380fu, 0xff306230u, 0xff0fac8bu, 0xffa0f0d8u);

@group(0) @binding(0) var<uniform> resolution: vec2f;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let block = vec2u(position.xy) / 2u;
    let p = (vec2f(block * 2u + 1u) - 0.5 * resolution) / resolution.y;
    let brightness = exp(-6.0 * dot(p, p));
    let threshold = (f32(BAYER[(block.y & 3u) * 4u + block.x % 4u]) + 0.5) / 16.0;
    let level = min(u32(brightness * 3.0 + threshold), 3u);
    return unpack4x8unorm(SHADES[level]);
}
