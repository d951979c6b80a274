// Wood grain: rings bent by value noise.
fn pcg(v: u32) -> u32 {
    let state = v * 747796405u + 2891336453u;
    let word = ((state >> ((state >> 28u) + 4u)) ^ state) * 277803737u;
    return (word >> 22u) ^ word;
}

fn random(cell: vec2u) -> f32 {
    return f32(pcg(cell.x + pcg(cell.y))) / 4294967295.0;
}

fn noise(p: vec2f) -> f32 {
    let i = vec2u(floor(p));
    let f = smoothstep(vec2f(0.0), vec2f(1.0), fract(p));
    let top = mix(random(i), random(i + vec2u(1, 0)), f.x);
    let bottom = mix(random(i + vec2u(0, 1)), random(i + vec2u(1, 1)), f.x);
    return mix(top, bottom, f.y);
}

@fragment
fn wood(@location(0) uv: vec2f) -> @location(0) vec4f {
    let rings = 0.5 + 0.5 * sin(uv.y * 70.0 + 16.0 * noise(uv * vec2f(3.0, 5.0)));
    let fibre = noise(uv * vec2f(12.0, 170.0));
    let rgb = mix(vec3f(0.78, 0.56, 0.33), vec3f(0.45, 0.26, 0.12), 0.65 * rings * rings + 0.35 * fibre);
    return vec4f(rgb, 1.0);
}
