// Wavy ribbons coloured by a cosine palette.
#define TAU 6.28318530718

vec3 palette(float t, vec3 bias, vec3 gain, vec3 phase) {
    return bias + gain * cos(TAU * (t + phase));
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 uv = fragCoord / iResolution.xy;
    float t = uv.y + 0.12 * sin(uv.x * 7.0 + iTime) + 0.3 * uv.x;
    vec3 col = palette(t, vec3(0.55), vec3(0.4), vec3(0.0, 0.15, 0.3));
    col *= 0.9 + 0.1 * cos(t * 10.0 * TAU);
    fragColor = vec4(col, 1.0);
}
