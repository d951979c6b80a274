// A red ball under a warm and a cool light, with Blinn-Phong shading.
struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
    @location(1) normal: vec3f,
}

struct Light {
    direction: vec3f,
    rgb: vec3f,
}

fn shade(light: Light, n: vec3f, v: vec3f) -> vec3f {
    let l = normalize(light.direction);
    let diffuse = max(dot(n, l), 0.0);
    let specular = pow(max(dot(n, normalize(l + v)), 0.0), 48.0);
    return light.rgb * (vec3f(0.8, 0.15, 0.12) * diffuse + 0.6 * specular);
}

@fragment
fn fs_main(in: Varyings) -> @location(0) vec4f {
    let p = (in.uv - 0.5) * vec2f(3.4, -2.55);
    let backdrop = mix(vec3f(0.1, 0.12, 0.18), vec3f(0.3, 0.33, 0.4), in.uv.y);
    let r2 = dot(p, p);
    if r2 >= 1.0 {
        return vec4f(backdrop, 1.0);
    }
    let n = vec3f(p, sqrt(1.0 - r2));
    let v = normalize(in.normal);
    var rgb = vec3f(0.12, 0.03, 0.04);
    rgb += shade(Light(vec3f(-0.5, 0.7, 0.7), vec3f(1.0, 0.95, 0.85)), n, v);
    rgb += shade(Light(vec3f(0.9, -0.3, 0.2), vec3f(0.2, 0.35, 0.6)), n, v);
    return vec4f(mix(rgb, backdrop, smoothstep(0.98, 1.0, r2)), 1.0);
}
