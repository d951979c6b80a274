// A chart of GGX spheres, from plastic to metal and smooth to rough, with tone mapping and gamma.
const PI = 3.14159265;

struct Material {
    albedo: vec3f,
    roughness: f32,
    metallic: f32,
}

fn brdf(m: Material, n: vec3f, v: vec3f, l: vec3f) -> vec3f {
    let h = normalize(v + l);
    let nl = saturate(dot(n, l));
    let nv = max(dot(n, v), 1e-4);
    let nh = saturate(dot(n, h));
    let a = m.roughness * m.roughness;
    let t = nh * nh * (a * a - 1.0) + 1.0;
    let distribution = a * a / (PI * t * t);
    let k = 0.5 * a;
    let visibility = 0.25 / ((nl * (1.0 - k) + k) * (nv * (1.0 - k) + k));
    let f0 = mix(vec3f(0.04), m.albedo, m.metallic);
    let fresnel = f0 + (1.0 - f0) * pow(saturate(1.0 - dot(v, h)), 5.0);
    let diffuse = (1.0 - fresnel) * (1.0 - m.metallic) * m.albedo / PI;
    return (diffuse + distribution * visibility * fresnel) * nl;
}

fn aces(x: vec3f) -> vec3f {
    return saturate(x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14));
}

@fragment
fn pbr(@location(0) uv: vec2f) -> @location(0) vec4f {
    let grid = uv * vec2f(4.0, 3.0);
    let cell = floor(grid);
    let p = (grid - cell - 0.5) * vec2f(2.4, -2.4);
    var radiance = vec3f(0.03, 0.035, 0.045);
    if dot(p, p) < 1.0 {
        let m = Material(vec3f(0.9, 0.45, 0.15), 0.25 + 0.2 * cell.x, 0.5 * cell.y);
        let n = vec3f(p, sqrt(1.0 - dot(p, p)));
        let v = vec3f(0.0, 0.0, 1.0);
        radiance = m.albedo * (0.05 + 0.03 * n.y);
        radiance += 2.0 * brdf(m, n, v, normalize(vec3f(-0.5, 0.6, 0.7)));
        radiance += vec3f(0.3, 0.5, 0.9) * brdf(m, n, v, normalize(vec3f(0.9, -0.2, 0.2)));
    }
    return vec4f(pow(aces(radiance), vec3f(1.0 / 2.2)), 1.0);
}
