// A parabola by multiplication.
@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let d = uv.x - 0.5;
    let k = d * d;
    return vec4f(vec3f(4.0 * k), 1.0);
}
