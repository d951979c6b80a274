// A tilted chessboard, box-filtered so that its edges are smooth.
fn rotate(a: f32) -> mat2x2f {
    let c = cos(a);
    let s = sin(a);
    return mat2x2f(c, s, -s, c);
}

// The integral of a square wave.
fn triangle(p: vec2f) -> vec2f {
    return 2.0 * abs(fract(p * 0.5) - 0.5);
}

@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let p = rotate(0.3) * ((uv - 0.5) * vec2f(8.0, 6.0));
    let w = fwidth(p) + 0.001;
    let wave = (triangle(p - 0.5 * w) - triangle(p + 0.5 * w)) / w;
    let k = 0.5 - 0.5 * wave.x * wave.y;
    return vec4f(mix(vec3f(0.46, 0.3, 0.2), vec3f(0.94, 0.86, 0.7), k), 1.0);
}
