// Three ray-marched blobs that melt into each other.
#define MAX_STEPS 64
#define MAX_DIST 8.0
#define EPS 0.002

float smin(float a, float b, float k) {
    float h = max(k - abs(a - b), 0.0) / k;
    return min(a, b) - 0.25 * k * h * h;
}

float map(vec3 p) {
    float d = length(p - vec3(-0.6, -0.25 + 0.2 * sin(iTime), 0.0)) - 0.6;
    d = smin(d, length(p - vec3(0.65, -0.3, 0.2)) - 0.45, 0.5);
    return smin(d, length(p - vec3(0.2, 0.6, -0.1)) - 0.4, 0.5);
}

bool march(vec3 ro, vec3 rd, out vec3 p) {
    float t = 0.0;
    for (int i = 0; i < MAX_STEPS; i++) {
        p = ro + rd * t;
        float d = map(p);
        if (d < EPS) return true;
        t += d;
        if (t > MAX_DIST) break;
    }
    return false;
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 uv = (2.0 * fragCoord - iResolution.xy) / iResolution.y;
    vec3 rd = normalize(vec3(uv, -2.4));
    vec3 col = vec3(0.03, 0.02, 0.07) * (1.5 - 0.5 * length(uv));
    vec3 p;
    if (march(vec3(0.0, 0.0, 3.2), rd, p)) {
        vec2 e = vec2(0.01, 0.0);
        vec3 n = normalize(vec3(map(p + e.xyy), map(p + e.yxy), map(p + e.yyx)) - map(p));
        vec3 l = normalize(vec3(0.5, 0.8, 0.6));
        col = vec3(0.9, 0.25, 0.1) * (0.08 + 0.8 * max(dot(n, l), 0.0));
        col += 0.5 * pow(max(dot(reflect(rd, n), l), 0.0), 24.0);
        col += vec3(0.2, 0.3, 0.8) * pow(clamp(1.0 + dot(n, rd), 0.0, 1.0), 3.0);
    }
    fragColor = vec4(sqrt(col), 1.0);
}
