// A colour picker's wheel: hue by angle, saturation by radius.
fn hsv_to_rgb(h: f32, s: f32, v: f32) -> vec3f {
    let sector = floor(h * 6.0);
    let f = h * 6.0 - sector;
    let p = v * (1.0 - s);
    let q = v * (1.0 - s * f);
    let t = v * (1.0 - s * (1.0 - f));
    switch i32(sector) {
        case 0, 6: { return vec3f(v, t, p); }
        case 1: { return vec3f(q, v, p); }
        case 2: { return vec3f(p, v, t); }
        case 3: { return vec3f(p, q, v); }
        case 4: { return vec3f(t, p, v); }
        default: { return vec3f(v, p, q); }
    }
}

@fragment
fn wheel(@location(0) uv: vec2f) -> @location(0) vec4f {
    let p = (uv - 0.5) * vec2f(3.0, 2.25);
    let r = length(p);
    let hue = degrees(atan2(p.y, -p.x)) / 360.0 + 0.5;
    let pixel = length(vec2f(dpdx(p.x), dpdy(p.x)));
    let outside = smoothstep(1.0 - pixel, 1.0 + pixel, r);
    return vec4f(mix(hsv_to_rgb(hue, min(r, 1.0), 1.0), vec3f(0.15), outside), 1.0);
}
