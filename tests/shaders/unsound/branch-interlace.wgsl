// The texture on an old monitor, with every other row of pixels left dark.
diagnostic(off, derivative_uniformity);

@group(0) @binding(0) var picture: texture_2d<f32>;
@group(0) @binding(1) var picture_sampler: sampler;

@fragment
fn monitor(@builtin(position) position: vec4f, @location(0) uv: vec2f) -> @location(0) vec4f {
    let p = uv - 0.5;
    var rgb = vec3f(0.02, 0.08, 0.04);
    if u32(position.y) % 2u == 0u {
        let curved = 0.5 + p * (0.8 + 0.35 * dot(p, p));
        let signal = textureSample(picture, picture_sampler, curved).rgb; // hazard
        rgb += signal * vec3f(0.45, 0.9, 0.55);
    }
    return vec4f(rgb * (1.0 - 1.2 * dot(p, p)), 1.0);
}
