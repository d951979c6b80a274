// Marks that are laid over a surface's colour. Follows surface.wgsl; src/render/rules/overlay.rs has the numbers.

// The ink of the nearest isoline of four values, given their steps along x and along y.
fn overlay_lines(values: vec4f, along_x: vec4f, along_y: vec4f) -> vec3f {
    let scaled = values * draw.lines_per_unit;
    let steepness = max(sqrt(along_x * along_x + along_y * along_y) * draw.lines_per_unit, vec4f(0x1p-60f));
    let distance = (abs(scaled - round(scaled)) + $LINE_FLOOR) / steepness;
    let ink = saturate($LINE_REACH - distance) * saturate(2.0 - $LINE_SPACING * steepness);
    return vec3f(max(max(ink.x, ink.y), max(ink.z, ink.w)));
}

// Black through red and yellow to white, for the gap between two texture coordinates.
fn overlay_heat(gap: vec2f) -> vec3f {
    let left = $MIDDLE_ERROR / (length(gap * draw.texels) + $MIDDLE_ERROR);
    return saturate(vec3f(3.0, 2.0, 1.0) - 3.0 * left);
}

fn overlay_marked(color: vec4f, mark: vec3f) -> vec4f {
    return vec4f(saturate(color.rgb) * $DIMMING * (1.0 - mark) + mark, color.a);
}
