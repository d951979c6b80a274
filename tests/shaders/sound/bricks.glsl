// A brick wall in running bond, each brick with its own shade.
#define BRICK vec2(0.25, 0.1)
#define MORTAR 0.006

struct Tile {
    ivec2 id;
    vec2 local;
};

Tile tile(vec2 p) {
    p /= BRICK;
    if ((int(p.y) & 1) == 1) p.x += 0.5;
    return Tile(ivec2(p), (fract(p) - 0.5) * BRICK);
}

float shade(ivec2 id) {
    uint h = uint(id.x + 57 * id.y + 1) * 2654435761u;
    h ^= h >> 15;
    h *= 2246822519u;
    return float(h >> 24) / 255.0;
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    Tile t = tile(fragCoord / iResolution.y);
    vec2 inset = 0.5 * BRICK - abs(t.local);
    float edge = min(inset.x, inset.y);
    vec3 clay = mix(vec3(0.52, 0.2, 0.14), vec3(0.78, 0.42, 0.27), shade(t.id));
    clay *= 0.75 + 0.25 * smoothstep(MORTAR, 3.0 * MORTAR, edge) + 1.5 * t.local.y;
    fragColor = vec4(mix(vec3(0.78, 0.75, 0.68), clay, smoothstep(MORTAR - 0.002, MORTAR + 0.002, edge)), 1.0);
}
