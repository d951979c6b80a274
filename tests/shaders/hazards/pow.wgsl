// A parabola by pow, whose base is negative in the left half.
@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let k = pow(uv.x - 0.5, 2.0); // hazard
    return vec4f(vec3f(4.0 * k), 1.0);
}
