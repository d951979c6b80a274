// Stained glass: Voronoi cells with dark leading.
struct Nearest {
    first: f32,
    second: f32,
    tint: f32,
}

fn hash3(cell: vec2i) -> vec3f {
    var v = vec3u(vec2u(cell + 64), 7u) * 1664525u + 1013904223u;
    v += v.yzx * v.zxy;
    v ^= v >> vec3u(16u);
    v += v.yzx * v.zxy;
    return vec3f(v >> vec3u(8u)) / 16777216.0;
}

fn consider(best: ptr<function, Nearest>, d: f32, tint: f32) {
    if d < (*best).first {
        *best = Nearest(d, (*best).first, tint);
    } else if d < (*best).second {
        (*best).second = d;
    }
}

@fragment
fn glass(@location(0) uv: vec2f) -> @location(0) vec4f {
    let p = uv * vec2f(8.0, 6.0);
    var best = Nearest(8.0, 8.0, 0.0);
    for (var y = -1; y <= 1; y++) {
        for (var x = -1; x <= 1; x++) {
            let cell = vec2i(floor(p)) + vec2i(x, y);
            let h = hash3(cell);
            consider(&best, distance(p, vec2f(cell) + 0.15 + 0.7 * h.xy), h.z);
        }
    }
    let pane = 0.6 + 0.4 * cos(6.2832 * best.tint + vec3f(0.0, 1.6, 3.4));
    let lead = smoothstep(0.03, 0.07, best.second - best.first);
    return vec4f(mix(vec3f(0.06), pane * (1.0 - 0.4 * best.first), lead), 1.0);
}
