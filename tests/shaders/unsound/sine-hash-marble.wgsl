// Green marble, with veins bent by value noise.
fn hash(p: vec2f) -> f32 {
    return fract(sin(dot(p, vec2f(127.1, 311.7))) * 43758.5453); // hazard
}

fn noise(p: vec2f) -> f32 {
    let i = floor(p);
    let f = fract(p);
    let u = f * f * (3.0 - 2.0 * f);
    let top = mix(hash(i), hash(i + vec2f(1.0, 0.0)), u.x);
    let bottom = mix(hash(i + vec2f(0.0, 1.0)), hash(i + 1.0), u.x);
    return mix(top, bottom, u.y);
}

@fragment
fn marble(@location(0) uv: vec2f) -> @location(0) vec4f {
    let p = uv * vec2f(4.0, 3.0);
    let turbulence = noise(p * 1.5) + 0.4 * noise(p * 4.0) + 0.15 * noise(p * 11.0);
    let vein = 1.0 - abs(sin(1.5 * (p.x + p.y) + 3.5 * turbulence));
    return vec4f(mix(vec3f(0.07, 0.28, 0.22), vec3f(0.85, 0.93, 0.88), vein * vein * vein), 1.0);
}
