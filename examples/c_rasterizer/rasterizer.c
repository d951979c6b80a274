// A whole rasterizer for the text form of a scene. It has no blending, multisampling, quads or lines.
//
//     cc -O2 rasterizer.c -o rasterizer -lm
//     baryscope suite --run './rasterizer {text} {out}'
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#define EACH(i, count) for (int i = 0; i < (count); i++)

enum { X, Y, Z, W, R, G, B, A, U, V, NX, NY, NZ, DIFFUSE, SPECULAR, FIELDS };
typedef struct { float at[FIELDS]; } Vertex;
typedef struct { int width, height; float *texels; } Level;

static int width, height, srgb, camera, cull, clockwise, min_linear, mag_linear, mip_filter, wrap[2], shading, levels;
static float eye[3], target[3], up[3], fov, near, far, to_light[3], halfway[3], intensity, ambient;
static float model[4][4], specular, shininess, *depths;
static unsigned char *picture;
static Level mips[32];

static float next(void) { float x; if (scanf("%f", &x) != 1) exit(2); return x; }
static void fill(float *to, int count) { EACH(i, count) to[i] = next(); }
static void skip(int count) { EACH(i, count) next(); }
static void require(int supported) { if (!supported) exit(77); }

static float mix(float a, float b, float t) { return a + (b - a) * t; }
static float clamp(float x, float low, float high) { return fminf(fmaxf(x, low), high); }
static float dot(const float *a, const float *b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
static void cross(float *to, const float *a, const float *b) {
    EACH(i, 3) to[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}
static void normalize(float *v) { float length = sqrtf(dot(v, v)); if (length > 0) EACH(i, 3) v[i] /= length; }
static float decode(float c) { return c <= 0.04045f ? c / 12.92f : powf((c + 0.055f) / 1.055f, 2.4f); }
static float encode(float c) { return c <= 0.0031308f ? c * 12.92f : 1.055f * powf(c, 1 / 2.4f) - 0.055f; }
static unsigned char to_byte(float c) { return (int)((srgb ? encode(c) : c) * 255 + 0.5f); }

static int wrapped(int i, int size, int mode) { // The modes are repeat, clamp and mirror.
    int twice = (i % (2 * size) + 2 * size) % (2 * size);
    return mode == 0 ? twice % size : mode == 1 ? (int)clamp(i, 0, size - 1) : twice < size ? twice : 2 * size - 1 - twice;
}
static float texel(Level l, int x, int y, int c) {
    return l.texels[(wrapped(y, l.height, wrap[1]) * l.width + wrapped(x, l.width, wrap[0])) * 4 + c];
}
static float filtered(Level l, Vertex p, int linear, int c) {
    float u = p.at[U] * l.width, v = p.at[V] * l.height;
    if (!linear) return texel(l, floorf(u), floorf(v), c);
    u -= 0.5f, v -= 0.5f;
    int x = floorf(u), y = floorf(v);
    float above = mix(texel(l, x, y, c), texel(l, x + 1, y, c), u - x);
    return mix(above, mix(texel(l, x, y + 1, c), texel(l, x + 1, y + 1, c), u - x), v - y);
}
static float texels_between(Vertex p, Vertex q) {
    return hypotf((q.at[U] - p.at[U]) * mips[0].width, (q.at[V] - p.at[V]) * mips[0].height);
}
static float sample(Vertex p, Vertex right, Vertex below, int c) {
    float lod = log2f(fmaxf(texels_between(p, right), texels_between(p, below)));
    int linear = lod > 0 ? min_linear : mag_linear;
    lod = clamp(mip_filter == 0 ? 0 : mip_filter == 1 ? roundf(lod) : lod, 0, levels - 1);
    int fine = floorf(lod), coarse = ceilf(lod);
    return mix(filtered(mips[fine], p, linear, c), filtered(mips[coarse], p, linear, c), lod - fine);
}

static void light(Vertex *p, int front) {
    float n[3];
    EACH(i, 3) n[i] = front ? p->at[NX + i] : -p->at[NX + i];
    normalize(n);
    p->at[DIFFUSE] = ambient + intensity * fmaxf(dot(n, to_light), 0);
    p->at[SPECULAR] = dot(n, to_light) > 0 ? intensity * specular * powf(fmaxf(dot(n, halfway), 0), shininess) : 0;
}

// Twice the signed area of a, b and (x, y). Swapping a and b negates it exactly, so neighbours leave no cracks.
static float edge(const float *a, const float *b, float x, float y) { return (a[X] - x) * (b[Y] - y) - (a[Y] - y) * (b[X] - x); }

static Vertex interpolate(Vertex *corners, float screen[3][3], float x, float y) {
    float weights[3], sum = 0;
    EACH(i, 3) sum += weights[i] = edge(screen[(i + 1) % 3], screen[(i + 2) % 3], x, y) / corners[i].at[W];
    Vertex p = {{0}};
    EACH(i, 3) EACH(f, FIELDS) p.at[f] += weights[i] / sum * corners[i].at[f];
    return p;
}

static void rasterize(Vertex *corners) {
    float screen[3][3], left = width, right = 0, top = height, bottom = 0;
    EACH(i, 3) {
        float *p = corners[i].at, x = (1 + p[X] / p[W]) / 2 * width, y = (1 - p[Y] / p[W]) / 2 * height;
        screen[i][X] = x, screen[i][Y] = y, screen[i][Z] = p[Z] / p[W];
        left = fminf(left, x), right = fmaxf(right, x), top = fminf(top, y), bottom = fmaxf(bottom, y);
    }
    float area = edge(screen[0], screen[1], screen[2][X], screen[2][Y]), sign = area > 0 ? 1 : -1;
    int front = (area > 0) == clockwise;
    if (area == 0 || cull == (front ? 2 : 1)) return;
    if (shading == 1) EACH(i, 3) light(&corners[i], front);
    int end_x = ceilf(fminf(right, width)), end_y = ceilf(fminf(bottom, height));
    for (int row = fmaxf(top, 0); row < end_y; row++) for (int column = fmaxf(left, 0); column < end_x; column++) {
        float x = column + 0.5f, y = row + 0.5f, depth = 0;
        int inside = 1, pixel = row * width + column;
        EACH(i, 3) {
            float *a = screen[(i + 1) % 3], *b = screen[(i + 2) % 3], weight = edge(a, b, x, y) / area;
            int top_or_left = a[Y] == b[Y] ? sign * (b[X] - a[X]) > 0 : sign * (b[Y] - a[Y]) < 0;
            inside &= weight > 0 || (weight == 0 && top_or_left);
            depth += weight * screen[i][Z];
        }
        if (!inside || depth >= depths[pixel]) continue;
        depths[pixel] = depth;
        Vertex p = interpolate(corners, screen, x, y);
        if (shading == 2) light(&p, front);
        EACH(c, 3) {
            float color = p.at[R + c];
            if (levels) color *= sample(p, interpolate(corners, screen, x + 1, y), interpolate(corners, screen, x, y + 1), c);
            if (shading) color = color * p.at[DIFFUSE] + p.at[SPECULAR];
            picture[pixel * 3 + c] = to_byte(clamp(color, 0, 1));
        }
    }
}

// Cuts at the near plane, z = 0. The bounding box stands in for the sides, and the depth test for the far plane.
static void clip(Vertex *corners) {
    Vertex kept[4];
    int count = 0;
    EACH(i, 3) {
        float *a = corners[i].at, *b = corners[(i + 1) % 3].at;
        if (a[Z] >= 0) kept[count++] = corners[i];
        if ((a[Z] >= 0) == (b[Z] >= 0)) continue;
        EACH(f, FIELDS) kept[count].at[f] = (a[Z] * b[f] - b[Z] * a[f]) / (a[Z] - b[Z]);
        count++;
    }
    EACH(i, count - 2) rasterize((Vertex[]){kept[0], kept[i + 1], kept[i + 2]});
}

// From object space to clip space, for camera 0 (perspective) or 1 (orthographic). The scene has the others' results.
static void transform(Vertex *p, const float *position, const float *normal) {
    float from_eye[3], ahead[3], side[3], above[3], cofactors[3];
    EACH(i, 3) {
        from_eye[i] = dot(model[i], position) + model[i][3] - eye[i], ahead[i] = target[i] - eye[i];
        cross(cofactors, model[(i + 1) % 3], model[(i + 2) % 3]); // Over the determinant, a row of the inverse transpose.
        p->at[NX + i] = dot(cofactors, normal) / dot(cofactors, model[i]);
    }
    normalize(&p->at[NX]);
    float aspect = (float)width / height, half_height = tanf(fov * 3.14159265f / 360);
    if (camera == 1) half_height *= sqrtf(dot(ahead, ahead));
    normalize(ahead), cross(side, ahead, up), normalize(side), cross(above, side, ahead);
    float distance = dot(from_eye, ahead);
    p->at[X] = dot(from_eye, side) / (half_height * aspect), p->at[Y] = dot(from_eye, above) / half_height;
    p->at[Z] = (distance - near) / (far - near) * (camera == 1 ? 1 : far), p->at[W] = camera == 1 ? 1 : distance;
}

static void draw(void) {
    cull = next(), clockwise = next();
    require(next() == 0), require(next() == 1), require(next() == 0); // The test `less`, depth written, opaque.
    skip(1), require(next() == 0);                                    // Attributes at the centre.
    min_linear = next(), mag_linear = next(), mip_filter = next(), wrap[0] = next(), wrap[1] = next();
    require(next() == 0), require(next() == 1);                       // No bias or anisotropy.
    shading = next(), require(next() == 0), specular = next(), shininess = next();
    EACH(i, 4) fill(model[i], 4);
    int count = next();
    Vertex *vertices = calloc(count, sizeof *vertices);
    EACH(i, count) {
        float position[4], normal[3];
        fill(vertices[i].at, NZ + 1), fill(position, 4), fill(normal, 3);
        if (camera < 2) transform(&vertices[i], position, normal);
    }
    int triangles = next(), (*indices)[3] = calloc(triangles, sizeof *indices);
    EACH(t, triangles) EACH(i, 3) indices[t][i] = next();
    skip(1), require(next() == 0), require(next() == 0), require(next() == 0); // No quads, lines or points.
    levels = next();
    EACH(l, levels) {
        int w = next(), h = next();
        mips[l] = (Level){w, h, realloc(mips[l].texels, sizeof(float) * w * h * 4)};
        EACH(i, w * h * 4) mips[l].texels[i] = srgb ? decode(next() / 255) : next() / 255;
    }
    EACH(t, triangles) clip((Vertex[]){vertices[indices[t][0]], vertices[indices[t][1]], vertices[indices[t][2]]});
    free(vertices), free(indices);
}

int main(int count, char **words) {
    if (count != 3 || !freopen(words[1], "r", stdin)) return fputs("usage: rasterizer SCENE.txt OUT.ppm\n", stderr), 2;
    float background[4];
    require(next() == 1), width = next(), height = next();            // The version.
    require(next() == 1), srgb = next(), require(next() == 0);        // One sample, in perspective.
    fill(background, 4), require(next() == 1), camera = next(), require(next() == 0); // Depth is not reversed.
    fill(eye, 3), fill(target, 3), fill(up, 3), fov = next(), near = next(), far = next(), require(camera > 1 || far > 0);
    skip(32), fill(to_light, 3), fill(halfway, 3), intensity = next(), ambient = next();
    picture = malloc(width * height * 3), depths = malloc(sizeof(float) * width * height);
    EACH(i, width * height) { depths[i] = 1; EACH(c, 3) picture[i * 3 + c] = to_byte(background[c]); }
    for (int draws = next(); draws > 0; draws--) draw();
    FILE *out = fopen(words[2], "wb");
    if (!out) return perror(words[2]), 2;
    fprintf(out, "P6\n%d %d\n255\n", width, height), fwrite(picture, 3, width * height, out);
    return fclose(out) ? 2 : 0;
}
