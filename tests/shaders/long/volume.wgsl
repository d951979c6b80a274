// A glowing nebula, accumulated front to back through a ball of gas.
@group(0) @binding(0) var<uniform> time: f32;

const STEPS = 48;

fn density(p: vec3f) -> f32 {
    var q = p + 0.25 * sin(p.yzx * 3.5 + time);
    q += 0.12 * sin(q.zxy * 8.0 + 1.7);
    return 1.0 - length(q);
}

@fragment
fn nebula(@location(0) uv: vec2f) -> @location(0) vec4f {
    let ray = normalize(vec3f((uv - 0.5) * vec2f(4.0, 3.0), 3.4));
    let dt = 3.0 / f32(STEPS);
    var light = vec3f(0.0);
    var transmittance = 1.0;
    for (var i = 0; i < STEPS; i++) {
        let p = vec3f(0.0, 0.0, -3.0) + ray * (1.5 + (f32(i) + 0.5) * dt);
        let d = density(p);
        if d <= 0.0 {
            continue;
        }
        let alpha = 1.0 - exp(-3.5 * d * dt);
        light += transmittance * alpha * mix(vec3f(0.4, 0.15, 0.9), vec3f(3.0, 1.3, 0.3), d * d);
        transmittance *= 1.0 - alpha;
        if transmittance < 0.02 {
            break;
        }
    }
    light += transmittance * vec3f(0.005, 0.008, 0.03);
    return vec4f(sqrt(1.0 - exp(-1.5 * light)), 1.0);
}
