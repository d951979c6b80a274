// Nine tiles shaded by angle; select guards the middle one.
@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let v = floor(uv * 3.0) - 1.0;
    let angle = select(0.0, atan2(v.y, v.x), dot(v, v) > 0.0);
    return vec4f(vec3f(0.5 + 0.15 * angle), 1.0);
}
