// A ramp as the ratio of two exponentials, which overflow on the right.
@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let k = exp(200.0 * uv.x) / exp(199.0 * uv.x); // hazard
    return vec4f(vec3f(k / 3.0), 1.0);
}
