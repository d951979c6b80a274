// Nine tiles coloured by direction; a branch guards the middle one.
@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let v = floor(uv * 3.0) - 1.0;
    var n = vec2f(0.0);
    if dot(v, v) > 0.0 {
        n = normalize(v);
    }
    return vec4f(0.5 + 0.5 * n, 0.5, 1.0);
}
