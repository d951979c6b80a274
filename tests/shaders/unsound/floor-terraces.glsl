// A terraced hill with a flat top, coloured by height in bands.
#define BANDS 10.0
#define PLATEAU 0.7

float terrain(vec2 p) {
    p += 0.1 * sin(4.0 * p.yx + vec2(0.5, 2.0));
    return 0.03 + exp(-1.3 * dot(p, p));
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 p = (2.0 * fragCoord - iResolution.xy) / iResolution.y;
    float h = terrain(p);
    // Ease the slopes into the plateau.
    h = mix(h, PLATEAU, smoothstep(0.45, PLATEAU, h));
    float band = floor(h * BANDS) / BANDS; // hazard
    vec3 col = mix(vec3(0.1, 0.35, 0.28), vec3(1.0, 0.85, 0.5), band / PLATEAU);
    fragColor = vec4(col, 1.0);
}
