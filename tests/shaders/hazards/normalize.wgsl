// Nine tiles coloured by direction; the middle one normalizes zero.
@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let v = floor(uv * 3.0) - 1.0;
    let n = normalize(v); // hazard
    return vec4f(0.5 + 0.5 * n, 0.5, 1.0);
}
