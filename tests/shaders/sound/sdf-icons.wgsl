// Four media buttons drawn with distance fields and antialiased with fwidth.
@group(0) @binding(0) var<uniform> resolution: vec2f;

fn rounded_box(p: vec2f, half: vec2f, r: f32) -> f32 {
    let q = abs(p) - half + r;
    return length(max(q, vec2f(0.0))) + min(max(q.x, q.y), 0.0) - r;
}

fn icon(kind: i32, p: vec2f) -> f32 {
    var d: f32;
    switch kind {
        case 0: { d = max(dot(vec2f(p.x, abs(p.y)), vec2f(0.5, 0.866)), -p.x) - 0.045; }
        case 1: { d = rounded_box(vec2f(abs(p.x) - 0.04, p.y), vec2f(0.022, 0.075), 0.01); }
        case 2: { d = rounded_box(p, vec2f(0.068), 0.015); }
        default: { d = length(p) - 0.075; }
    }
    return d;
}

fn coverage(d: f32) -> f32 {
    return saturate(0.5 - d / max(fwidth(d), 1e-4));
}

@fragment
fn ui(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let p = (position.xy - 0.5 * resolution) / resolution.y;
    let kind = i32(p.x > 0.0) + 2 * i32(p.y > 0.0);
    let q = p - sign(p) * 0.23;
    var tints = array(vec3f(0.2, 0.7, 0.45), vec3f(0.95, 0.7, 0.2), vec3f(0.25, 0.5, 0.9), vec3f(0.9, 0.3, 0.3));
    let shadow = smoothstep(-0.02, 0.04, rounded_box(q - vec2f(0.0, 0.012), vec2f(0.17), 0.05));
    var rgb = vec3f(0.93, 0.94, 0.96) * (0.65 + 0.35 * shadow);
    rgb = mix(rgb, tints[kind], coverage(rounded_box(q, vec2f(0.17), 0.05)));
    rgb = mix(rgb, vec3f(1.0), coverage(icon(kind, q)));
    return vec4f(rgb, 1.0);
}
