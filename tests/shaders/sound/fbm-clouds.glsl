// Summer clouds from five octaves of value noise.
#define OCTAVES 5

float hash(ivec2 p) {
    uint h = uint(p.x) * 374761393u + uint(p.y) * 668265263u;
    h = (h ^ (h >> 13u)) * 1274126177u;
    return float((h ^ (h >> 16u)) & 0xffffu) / 65535.0;
}

float noise(vec2 p) {
    ivec2 i = ivec2(floor(p));
    vec2 f = fract(p);
    f = f * f * (3.0 - 2.0 * f);
    return mix(mix(hash(i), hash(i + ivec2(1, 0)), f.x),
               mix(hash(i + ivec2(0, 1)), hash(i + ivec2(1, 1)), f.x), f.y);
}

float fbm(vec2 p) {
    const mat2 turn = mat2(0.8, 0.6, -0.6, 0.8);
    float sum = 0.0, amp = 0.5;
    for (int i = 0; i < OCTAVES; i++) {
        sum += amp * noise(p);
        p = turn * p * 2.03 + 11.7;
        amp *= 0.5;
    }
    return sum;
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 uv = fragCoord / iResolution.y;
    float cover = smoothstep(0.42, 0.75, fbm(uv * vec2(3.5, 5.5) + vec2(0.1 * iTime, 0.0)));
    vec3 sky = mix(vec3(0.6, 0.78, 0.95), vec3(0.2, 0.42, 0.82), uv.y);
    fragColor = vec4(mix(sky, vec3(1.0, 0.99, 0.96), cover), 1.0);
}
