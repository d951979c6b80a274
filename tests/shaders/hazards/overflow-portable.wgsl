// A ramp as one exponential.
@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let k = exp(uv.x);
    return vec4f(vec3f(k / 3.0), 1.0);
}
