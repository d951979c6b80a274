// A veined leaf, cut out of the quad with discard.
struct FragmentInput {
    @builtin(front_facing) front_facing: bool,
    @location(0) uv: vec2f,
    @location(1) color: vec4f,
}

struct FragmentOutput {
    @location(0) color: vec4f,
}

@fragment
fn leaf(input: FragmentInput) -> FragmentOutput {
    let x = input.uv.x * 2.4 - 1.2;
    let y = abs(input.uv.y * 1.8 - 0.9 + 0.12 * sin(2.5 * x));
    let blade = 0.5 * (1.0 - x * x) * (1.0 - 0.3 * x) * (1.0 + 0.03 * sin(60.0 * x));
    let on_stalk = x < 0.0 && x > -1.15 && y < 0.014;
    if y > blade && !on_stalk {
        discard;
    }
    let rib = min(y, 0.12 * abs(fract(4.0 * (x - y)) - 0.5));
    let green = select(vec3f(0.4, 0.55, 0.3), vec3f(0.16, 0.5, 0.14), input.front_facing);
    let rgb = mix(vec3f(0.7, 0.85, 0.4), green * (1.2 - y), smoothstep(0.002, 0.012, rib));
    var result: FragmentOutput;
    result.color = vec4f(rgb, 1.0) * input.color;
    return result;
}
