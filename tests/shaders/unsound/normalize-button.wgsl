// A blue button with a bevelled rim, lit from the top left.
@fragment
fn button(@location(0) uv: vec2f) -> @location(0) vec4f {
    let p = (uv - 0.5) * vec2f(4.0, 3.0);
    let core = vec2f(1.1, 0.45);
    let away = p - clamp(p, -core, core);
    let d = length(away);
    let outward = normalize(away); // hazard
    let slope = 0.9 * smoothstep(0.1, 0.4, d);
    let n = vec3f(outward * slope, sqrt(1.0 - slope * slope));
    let light = 0.65 + 0.45 * dot(n, vec3f(-0.48, -0.6, 0.64));
    let face = vec3f(0.2, 0.5, 0.95) * light;
    return vec4f(mix(face, vec3f(0.9, 0.91, 0.94), smoothstep(0.39, 0.4, d)), 1.0);
}
