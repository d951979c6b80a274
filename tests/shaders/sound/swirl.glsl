// The texture, twisted into a blue whirlpool.
#define RADIUS 0.55
#define TWIST 2.5

mat2 rot(float a) {
    float c = cos(a), s = sin(a);
    return mat2(c, -s, s, c);
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 p = (fragCoord - 0.5 * iResolution.xy) / iResolution.y;
    float pull = 1.0 - smoothstep(0.0, RADIUS, length(p));
    p *= rot(TWIST * pull * cos(0.5 * iTime));
    vec3 col = texture(iChannel0, 0.7 * p + 0.5).rgb;
    fragColor = vec4(col * mix(vec3(1.0), vec3(0.35, 0.65, 0.95), pull), 1.0);
}
