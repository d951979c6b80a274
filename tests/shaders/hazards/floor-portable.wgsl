// A flat grey from an interpolated value, rounded to the nearest whole number.
@fragment
fn main(@location(0) color: vec4f) -> @location(0) vec4f {
    let level = floor(color.r * 4.0 + 0.5);
    return vec4f(vec3f(level / 4.0), 1.0);
}
