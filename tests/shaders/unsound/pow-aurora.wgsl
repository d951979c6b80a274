// An aurora: a wavy band of light with a Gaussian profile.
@group(0) @binding(0) var<uniform> time: f32;

@fragment
fn aurora(@location(0) uv: vec2f) -> @location(0) vec4f {
    let centre = 0.5 + 0.12 * sin(uv.x * 6.0 + time) + 0.04 * sin(uv.x * 15.0);
    let glow = exp(-pow((uv.y - centre) / 0.16, 2.0)); // hazard
    let rays = 0.85 + 0.15 * sin(uv.x * 90.0 + 4.0 * sin(uv.x * 23.0));
    let tint = mix(vec3f(0.6, 0.2, 0.8), vec3f(0.1, 0.9, 0.5), smoothstep(-0.2, 0.05, uv.y - centre));
    let night = mix(vec3f(0.01, 0.02, 0.08), vec3f(0.04, 0.1, 0.2), uv.y);
    return vec4f(night + tint * glow * rays, 1.0);
}
