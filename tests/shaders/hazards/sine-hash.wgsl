// Random grey tiles from the sine hash.
@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let p = floor(uv * 16.0);
    let k = fract(sin(dot(p, vec2f(12.9898, 78.233))) * 43758.5453); // hazard
    return vec4f(vec3f(k), 1.0);
}
