// The Mandelbrot set with smooth colouring.
const MAX_ITERATIONS = 128u;

@fragment
fn mandelbrot(@location(0) uv: vec2f) -> @location(0) vec4f {
    let c = (uv - 0.5) * vec2f(3.2, 2.4) - vec2f(0.65, 0.0);
    var z = vec2f(0.0);
    var n = 0u;
    loop {
        if n == MAX_ITERATIONS {
            return vec4f(0.02, 0.02, 0.05, 1.0);
        }
        z = vec2f(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y) + c;
        continuing {
            n++;
            break if dot(z, z) > 256.0;
        }
    }
    let t = f32(n) + 3.0 - log2(log2(dot(z, z)));
    return vec4f(0.5 - 0.5 * cos(0.17 * t + vec3f(0.0, 0.4, 0.9)), 1.0);
}
