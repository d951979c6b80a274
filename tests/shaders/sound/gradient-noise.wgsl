// A map of islands, with the height from two layers of gradient noise.
const GRADIENTS = array(
    vec2f(1.0, 0.0), vec2f(0.7071, 0.7071), vec2f(0.0, 1.0), vec2f(-0.7071, 0.7071),
    vec2f(-1.0, 0.0), vec2f(-0.7071, -0.7071), vec2f(0.0, -1.0), vec2f(0.7071, -0.7071),
);

fn corner(cell: vec2i, f: vec2f, offset: vec2i) -> f32 {
    let q = bitcast<vec2u>(cell + offset);
    var h = (q.x * 0x9e3779b1u) ^ (q.y * 0x85ebca77u);
    h = (h ^ (h >> 15u)) * 0xc2b2ae3du;
    return dot(GRADIENTS[h >> 29u], f - vec2f(offset));
}

fn perlin(p: vec2f) -> f32 {
    let i = vec2i(floor(p));
    let f = p - floor(p);
    let u = f * f * f * (f * (f * 6.0 - 15.0) + 10.0);
    return mix(
        mix(corner(i, f, vec2i(0, 0)), corner(i, f, vec2i(1, 0)), u.x),
        mix(corner(i, f, vec2i(0, 1)), corner(i, f, vec2i(1, 1)), u.x),
        u.y,
    );
}

@fragment
fn fragment(@location(0) uv: vec2f) -> @location(0) vec4f {
    let p = (uv - 0.5) * vec2f(5.0, 3.75);
    let h = perlin(p) + 0.3 * perlin(p * 3.1 + 7.3);
    var rgb = mix(vec3f(0.05, 0.2, 0.42), vec3f(0.3, 0.68, 0.76), smoothstep(-0.4, 0.05, h));
    rgb = mix(rgb, vec3f(0.92, 0.85, 0.62), smoothstep(0.04, 0.06, h));
    rgb = mix(rgb, vec3f(0.3, 0.56, 0.27), smoothstep(0.1, 0.16, h));
    rgb = mix(rgb, vec3f(0.45, 0.4, 0.33), smoothstep(0.25, 0.55, h));
    return vec4f(rgb, 1.0);
}
