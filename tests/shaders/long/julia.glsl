// A Julia set in ember colours, its inside shaded by an orbit trap.
#define ITERATIONS 100

vec2 cmul(vec2 a, vec2 b) {
    return vec2(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 z = 1.2 * (2.0 * fragCoord - iResolution.xy) / iResolution.y;
    vec2 c = vec2(-0.52, 0.52) + 0.02 * sin(iTime * vec2(0.3, 0.4));
    float trap = 4.0;
    int n = 0;
    while (n < ITERATIONS && dot(z, z) < 4.0) {
        z = cmul(z, z) + c;
        trap = min(trap, length(z));
        n++;
    }
    vec3 col = n == ITERATIONS
        ? vec3(0.1, 0.15, 0.3) + trap * vec3(0.6, 1.2, 1.4)
        : 1.0 - exp(-float(n) * vec3(0.07, 0.025, 0.01));
    fragColor = vec4(col, 1.0);
}
