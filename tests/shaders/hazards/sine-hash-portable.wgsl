// Random grey tiles from an integer hash.
@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let p = floor(uv * 16.0);
    var h = u32(p.x) * 374761393u + u32(p.y) * 668265263u;
    h = (h ^ (h >> 13u)) * 1274126177u;
    let k = f32(h >> 8u) / 16777216.0;
    return vec4f(vec3f(k), 1.0);
}
