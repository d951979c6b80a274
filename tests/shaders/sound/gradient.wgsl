// A dawn sky: a four-stop vertical gradient with a vignette.
struct Stop {
    at: f32,
    rgb: vec3f,
}

const STOPS = array<Stop, 4>(
    Stop(0.0, vec3f(0.05, 0.08, 0.25)),
    Stop(0.45, vec3f(0.42, 0.27, 0.55)),
    Stop(0.75, vec3f(0.95, 0.48, 0.42)),
    Stop(1.0, vec3f(1.0, 0.85, 0.55)),
);

fn ramp(t: f32) -> vec3f {
    for (var i = 1; i < 4; i++) {
        let a = STOPS[i - 1];
        let b = STOPS[i];
        if t < b.at {
            return mix(a.rgb, b.rgb, (t - a.at) / (b.at - a.at));
        }
    }
    return STOPS[3].rgb;
}

@fragment
fn fs_main(@location(0) uv: vec2f, @location(1) color: vec4f) -> @location(0) vec4f {
    let d = uv - 0.5;
    return vec4f(ramp(uv.y) * (1.0 - 0.5 * dot(d, d)), 1.0) * color;
}
