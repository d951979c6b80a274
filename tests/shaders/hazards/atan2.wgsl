// Nine tiles shaded by angle; the middle one takes atan2(0, 0).
@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let v = floor(uv * 3.0) - 1.0;
    let angle = atan2(v.y, v.x); // hazard
    return vec4f(vec3f(0.5 + 0.15 * angle), 1.0);
}
