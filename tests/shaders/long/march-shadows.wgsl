// A ray-marched ball and ring on a floor, with soft shadows and normals by differences.
@group(0) @binding(0) var<uniform> resolution: vec2f;

const FAR = 20.0;

// The distance to the scene, and the index of the nearest object.
fn scene(p: vec3f) -> vec2f {
    var nearest = vec2f(p.y, 0.0);
    let ball = distance(p, vec3f(-0.8, 0.7, 0.0)) - 0.7;
    if ball < nearest.x { nearest = vec2f(ball, 1.0); }
    let q = p - vec3f(0.9, 0.22, 0.4);
    let ring = length(vec2f(length(q.xz) - 0.55, q.y)) - 0.22;
    if ring < nearest.x { nearest = vec2f(ring, 2.0); }
    return nearest;
}

fn normal_at(p: vec3f) -> vec3f {
    let e = vec2f(0.002, 0.0);
    return normalize(vec3f(
        scene(p + e.xyy).x - scene(p - e.xyy).x,
        scene(p + e.yxy).x - scene(p - e.yxy).x,
        scene(p + e.yyx).x - scene(p - e.yyx).x,
    ));
}

fn soft_shadow(origin: vec3f, direction: vec3f) -> f32 {
    var light = 1.0;
    var t = 0.03;
    for (var i = 0; i < 32 && t < 5.0; i++) {
        let d = scene(origin + t * direction).x;
        if d < 0.001 { return 0.0; }
        light = min(light, 8.0 * d / t);
        t += clamp(d, 0.02, 0.3);
    }
    return light;
}

@fragment
fn render(@location(0) uv: vec2f) -> @location(0) vec4f {
    let eye = vec3f(0.0, 2.0, 4.0);
    let forward = normalize(vec3f(0.0, 0.45, 0.0) - eye);
    let right = normalize(cross(forward, vec3f(0.0, 1.0, 0.0)));
    let camera = mat3x3f(right, cross(right, forward), forward);
    let ray = camera * normalize(vec3f((uv - 0.5) * vec2f(resolution.x / resolution.y, -1.0), 1.3));
    var t = 0.0;
    var hit: vec2f;
    for (var i = 0; i < 96; i++) {
        hit = scene(eye + t * ray);
        if hit.x < 0.001 || t > FAR { break; }
        t += hit.x;
    }
    var rgb = vec3f(0.5, 0.65, 0.85);
    if t < FAR {
        let albedo = array(vec3f(0.6, 0.57, 0.5), vec3f(0.8, 0.15, 0.08), vec3f(0.05, 0.4, 0.5));
        let p = eye + t * ray;
        let n = normal_at(p);
        let sun = normalize(vec3f(-0.6, 0.7, 0.4));
        let direct = max(dot(n, sun), 0.0) * soft_shadow(p + 0.01 * n, sun);
        let lit = albedo[u32(hit.y)] * (direct + vec3f(0.12, 0.15, 0.22) * (1.0 + 0.6 * n.y));
        rgb = mix(lit, rgb, smoothstep(5.0, FAR, t));
    }
    return vec4f(pow(rgb, vec3f(0.4545)), 1.0);
}
