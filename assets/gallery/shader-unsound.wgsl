// A sunset over hills, shaped by the sine hash.

// A random number from 0 to 1, from the last digits of a sine. Graphics cards disagree on those.
fn hash(cell: f32) -> f32 {
    return fract(sin(cell * 12.9898) * 43758.5453);
}

// Random heights at whole numbers, joined by smooth curves.
fn noise(x: f32) -> f32 {
    let cell = floor(x);
    return mix(hash(cell), hash(cell + 1.0), smoothstep(0.0, 1.0, x - cell));
}

// Broad hills, with smaller bumps on top.
fn ridge(x: f32) -> f32 {
    return 0.7 * noise(x) + 0.22 * noise(2.7 * x) + 0.08 * noise(7.3 * x);
}

@fragment
fn paint(@location(0) uv: vec2f) -> @location(0) vec4f {
    // The sky, the sun's glow and the sun. uv.y is 0 at the top.
    var rgb = mix(vec3f(0.22, 0.16, 0.42), vec3f(1.0, 0.56, 0.32), smoothstep(-0.1, 0.55, uv.y));
    let to_sun = length((uv - vec2f(0.66, 0.36)) * vec2f(4.0 / 3.0, 1.0));
    rgb += vec3f(0.5, 0.35, 0.12) * exp(-6.0 * to_sun);
    rgb = mix(vec3f(1.0, 0.95, 0.75), rgb, smoothstep(0.08, 0.085, to_sun));

    // Four ranges of hills, from the farthest to the nearest, with mist in the valleys.
    for (var i = 0; i < 4; i++) {
        let near = f32(i) / 3.0;
        let top = 0.6 + 0.36 * near - 0.22 * ridge((5.0 - 2.0 * near) * uv.x + 10.0 + 17.0 * f32(i));
        let rock = mix(vec3f(0.72, 0.35, 0.4), vec3f(0.09, 0.06, 0.19), near);
        let hill = mix(rock, vec3f(0.95, 0.55, 0.45), 0.7 * saturate(uv.y - top));
        rgb = mix(rgb, hill, smoothstep(-0.002, 0.002, uv.y - top));
    }
    return vec4f(rgb, 1.0);
}
