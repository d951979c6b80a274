// For the random scenes: it reads every input, the texture and a derivative, and cuts holes.
struct Inputs {
    @builtin(position) position: vec4f,
    @builtin(front_facing) front: bool,
    @location(0) uv: vec2f,
    @location(1) color: vec4f,
    @location(2) normal: vec3f,
    @location(3) world_position: vec3f,
}

@group(0) @binding(0) var<uniform> holes: f32;
@group(1) @binding(0) var skin: texture_2d<f32>;
@group(1) @binding(1) var skin_sampler: sampler;

@fragment
fn main(in: Inputs) -> @location(0) vec4f {
    let base = in.color * textureSample(skin, skin_sampler, in.uv);
    let slope = min(fwidth(in.uv.x), 0.1);
    if fract(in.position.x * 0.125) < holes {
        discard;
    }
    let tint = 0.1 * in.normal + 0.1 * sin(in.world_position) + vec3f(slope, 0.1 * in.position.z, 0.1 * f32(in.front));
    return vec4f(0.7 * base.rgb + tint, base.a);
}
