// A step from black to white by smoothstep with equal edges.
@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let e = 0.25 + 0.5 * uv.y;
    let k = smoothstep(e, e, uv.x); // hazard
    return vec4f(vec3f(k), 1.0);
}
