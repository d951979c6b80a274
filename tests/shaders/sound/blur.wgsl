// The texture, sharp in the middle and blurred towards the rim by a 3x3 Gaussian kernel.
@group(0) @binding(0) var source: texture_2d<f32>;
@group(0) @binding(1) var source_sampler: sampler;

@fragment
fn blur(@location(0) uv: vec2f) -> @location(0) vec4f {
    var weights = array<f32, 3>(0.25, 0.5, 0.25);
    let texel = 1.0 / vec2f(textureDimensions(source));
    let radius = 1.5 * smoothstep(0.1, 0.6, distance(uv, vec2f(0.5)));
    var sum = vec4f();
    for (var j = 0; j < 3; j++) {
        for (var i = 0; i < 3; i++) {
            let offset = vec2f(f32(i - 1), f32(j - 1)) * texel * radius;
            sum += weights[i] * weights[j] * textureSample(source, source_sampler, uv + offset);
        }
    }
    return sum;
}
