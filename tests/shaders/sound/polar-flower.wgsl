// A flower with three rings of petals, in polar coordinates.
struct Globals {
    resolution: vec2f,
    time: f32,
}
@group(0) @binding(0) var<uniform> globals: Globals;

@fragment
fn flower(@location(0) uv: vec2f) -> @location(0) vec4f {
    let p = (uv * 2.0 - 1.0) * vec2f(globals.resolution.x / globals.resolution.y, 1.0);
    let r = length(p);
    let a = atan2(p.y, p.x) + 0.2 * globals.time;
    var rgb = vec3f(0.06, 0.2, 0.18) * (1.0 + 0.15 * cos(24.0 * a));
    var ring = 0u;
    while ring < 3u {
        let k = f32(ring);
        let edge = (0.9 - 0.22 * k) * (0.65 + 0.35 * abs(cos(4.0 * a + 1.5708 * k)));
        let petal = mix(vec3f(0.6, 0.08, 0.3), vec3f(1.0, 0.6 + 0.12 * k, 0.78), saturate(r / edge));
        rgb = mix(petal, rgb, smoothstep(-0.006, 0.006, r - edge));
        ring += 1u;
    }
    rgb = mix(vec3f(1.0, 0.8, 0.25), rgb, smoothstep(0.13, 0.14, r));
    return vec4f(rgb, 1.0);
}
