// One triangle's weights, as red, green and blue, just as the device interpolates them.
// Only the probe draws with it.

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) @interpolate($QUALIFIER) weights: vec3f,
}

@vertex
fn vertex_main(@builtin(vertex_index) corner: u32, @location(0) position: vec4f) -> Varyings {
    return Varyings(position, vec3f(vec3u(corner) == vec3u(0, 1, 2)));
}

@fragment
fn fragment_main(in: Varyings) -> @location(0) vec4f {
    return vec4f(in.weights, 1.0);
}
