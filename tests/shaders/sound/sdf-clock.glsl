// A wall clock at ten past ten, made of circles and line segments.
#define PI 3.14159265
#define DIR(a) vec2(sin(a), cos(a))

float segment(vec2 p, vec2 a, vec2 b) {
    vec2 ap = p - a, ab = b - a;
    return length(ap - ab * clamp(dot(ap, ab) / dot(ab, ab), 0.0, 1.0));
}

void paint(inout vec3 col, vec3 ink, float d) {
    float px = 2.0 / iResolution.y;
    col = mix(ink, col, smoothstep(-px, px, d));
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 p = (2.0 * fragCoord - iResolution.xy) / iResolution.y;
    vec3 ink = vec3(0.12, 0.14, 0.18);
    vec3 col = vec3(0.35, 0.58, 0.6) - 0.08 * length(p);
    paint(col, ink, length(p) - 0.86);
    paint(col, vec3(0.97, 0.95, 0.9), length(p) - 0.8);
    for (int i = 0; i < 12; i++) {
        vec2 dir = DIR(float(i) * PI / 6.0);
        bool major = i % 3 == 0;
        paint(col, ink, segment(p, dir * (major ? 0.62 : 0.68), dir * 0.74) - 0.012);
    }
    paint(col, ink, segment(p, vec2(0.0), 0.4 * DIR(5.32)) - 0.028);
    paint(col, ink, segment(p, vec2(0.0), 0.58 * DIR(1.05)) - 0.018);
    vec2 second = DIR(3.6 + iTime * PI / 30.0);
    paint(col, vec3(0.85, 0.2, 0.15), min(segment(p, -0.12 * second, 0.64 * second) - 0.006, length(p) - 0.04));
    fragColor = vec4(col, 1.0);
}
