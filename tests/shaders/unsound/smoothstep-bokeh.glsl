// Out-of-focus city lights: a spiral of soft discs.
#define LIGHTS 9

float disc(vec2 p, float radius) {
    return smoothstep(radius, 0.75 * radius, length(p)); // hazard
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 p = (2.0 * fragCoord - iResolution.xy) / iResolution.y;
    vec3 col = vec3(0.06, 0.04, 0.12);
    for (int i = 0; i < LIGHTS; i++) {
        float k = float(i);
        float a = 2.4 * k + 0.1 * iTime;
        vec2 centre = sqrt(k + 0.5) * vec2(0.36 * cos(a), 0.25 * sin(a));
        vec3 tint = 0.35 + 0.25 * cos(k + vec3(0.0, 1.2, 2.6));
        col += tint * disc(p - centre, 0.34 + 0.08 * sin(3.0 * k));
    }
    fragColor = vec4(col, 1.0);
}
