// A row for each built-in function, which the probe holds to WGSL's table of accuracies.
// Red, green and blue show ever finer digits of the result.

fn of_row(row: u32, x: f32) -> f32 {
    switch row {
        case 0u: { return sin(6.0 * x - 3.0); }
        case 1u: { return cos(6.0 * x - 3.0); }
        case 2u: { return tan(x); }
        case 3u: { return asin(x); }
        case 4u: { return acos(x); }
        case 5u: { return atan2(x - 0.5, 0.3 - x); }
        case 6u: { return sinh(x); }
        case 7u: { return cosh(x); }
        case 8u: { return tanh(4.0 * x); }
        case 9u: { return asinh(x); }
        case 10u: { return acosh(1.1 + x); }
        case 11u: { return atanh(x); }
        case 12u: { return exp(2.0 * x); }
        case 13u: { return exp2(2.0 * x); }
        case 14u: { return log(4.0 * x); }
        case 15u: { return log2(4.0 * x); }
        case 16u: { return pow(x, 2.2); }
        case 17u: { return sqrt(x); }
        case 18u: { return inverseSqrt(x); }
        case 19u: { return frexp(x).fract; }
        case 20u: { return f32(pack4xU8(vec4u(vec4f(x * 128.0))) >> 16u) / 65536.0; }
        default: { return x; }
    }
}

@fragment
fn main(@builtin(position) at: vec4f) -> @location(0) vec4f {
    return vec4f(fract(of_row(u32(at.y), at.x / 32.0) * vec3f(1.0, 256.0, 65536.0)), 1.0);
}
