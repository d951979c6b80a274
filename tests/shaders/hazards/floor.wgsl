// A flat grey from floor of an interpolated value that lands on a whole number, where all corners have r = 0.5.
@fragment
fn main(@location(0) color: vec4f) -> @location(0) vec4f {
    let level = floor(color.r * 4.0); // hazard
    return vec4f(vec3f(level / 4.0), 1.0);
}
