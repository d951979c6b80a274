// A demoscene plasma: four sine waves, summed.
const float PI = 3.14159265;

void mainImage(out vec4 fragColor, in vec2 fragCoord)
{
    vec2 p = 9.0 * (fragCoord - 0.5 * iResolution.xy) / iResolution.y;
    float t = iTime + 1.0;

    float v = sin(p.x + t);
    v += sin(0.7 * (p.y + t));
    v += sin(0.6 * (p.x + p.y) - t);
    p += 2.5 * vec2(sin(t / 3.0), cos(t / 2.0));
    v += sin(sqrt(dot(p, p) + 1.0) * 1.4 + t);

    fragColor.rgb = 0.55 + 0.45 * sin(0.5 * PI * v + vec3(0.0, 1.3, 2.9));
    fragColor.a = 1.0;
}
