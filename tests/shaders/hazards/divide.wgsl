// A ratio whose divisor is zero in the left half.
@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let d = max(uv.x - 0.5, 0.0);
    let x = d * uv.y;
    let k = x / d; // hazard
    return vec4f(vec3f(k), 1.0);
}
