// A ratio whose divisor is kept above zero.
@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let d = max(uv.x - 0.5, 0.0);
    let x = d * uv.y;
    let k = x / max(d, 1e-6);
    return vec4f(vec3f(k), 1.0);
}
