// A step from black to white by smoothstep with distinct edges.
@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let e = 0.25 + 0.5 * uv.y;
    let k = smoothstep(e - 0.01, e + 0.01, uv.x);
    return vec4f(vec3f(k), 1.0);
}
