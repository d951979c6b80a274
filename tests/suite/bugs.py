"""Students' bugs, as edits to the C rasterizer in examples/."""
from dataclasses import dataclass


@dataclass
class Bug:
    name: str
    # The first step that it must fail.
    step: str
    # Every name that would be true of it.
    names: set[str]
    # Each text, and what replaces it.
    edits: dict[str, str]

    def seeded(self, source: str) -> str:
        for old, new in self.edits.items():
            if source.count(old) != 1:
                raise ValueError(f"{self.name}: `{old}` occurs {source.count(old)} times in the rasterizer, not once")
            source = source.replace(old, new)
        return source


STORE_CORNER = "screen[i][X] = x, screen[i][Y] = y"
DEPTH_TEST = "if (!inside ||"
TEXEL_PLACE = "u = p.at[U] * l.width, v = p.at[V] * l.height;"
LOD = "float lod = "

BUGS = [
    Bug("truncated-corners", "coverage", {"truncated-corners"}, {STORE_CORNER: f"x = (int)x, y = (int)y, {STORE_CORNER}"}),
    Bug("viewport-short", "coverage", {"scaled-image"}, {"/ 2 * width": "/ 2 * (width - 1)", "/ 2 * height": "/ 2 * (height - 1)"}),
    Bug("bounding-box-short", "coverage", set(), {"row < end_y": "row < end_y - 1", "column < end_x": "column < end_x - 1"}),
    Bug("weight-order", "interpolation", {"weight-order"}, {"+= weights[i] / sum": "+= weights[(i + 2) % 3] / sum"}),
    # With the buffer still cleared to 1, nothing at all would be drawn.
    Bug("depth-reversed", "depth", {"reversed-depth"}, {"depth >= depths": "depth <= depths", "depths[i] = 1": "depths[i] = 0"}),
    Bug("depth-8-bits", "depth", set(), {DEPTH_TEST: f"depth = roundf(depth * 255) / 255; {DEPTH_TEST}"}),
    Bug("depth-by-perspective-weights", "perspective", {"perspective-depth"}, {
        "y = row + 0.5f,": "y = row + 0.5f, sum = 0,",
        "depth += weight *": "sum += weight /= corners[i].at[W], depth += weight *",
        DEPTH_TEST: f"depth /= sum; {DEPTH_TEST}",
    }),
    # Clip z is view z, scaled and shifted.
    Bug("view-z-on-screen", "perspective", {"perspective-depth"},
        {"screen[i][Z] = p[Z] / p[W]": "screen[i][Z] = p[Z]", "depths[i] = 1": "depths[i] = INFINITY"}),
    # Of the weights. Positions that are divided by z already fail at `coverage`.
    Bug("divided-by-z", "perspective", set(), {"/ corners[i].at[W]": "/ corners[i].at[Z]"}),
    Bug("wrong-winding", "culling", {"wrong-winding"}, {"(area > 0) == clockwise": "(area < 0) == clockwise"}),
    Bug("nearest-half-texel", "texture", {"texel-offset"}, {"floorf(u), floorf(v), c": "roundf(u), roundf(v), c"}),
    Bug("size-less-one", "texture", {"texel-offset"}, {TEXEL_PLACE: "u = p.at[U] * (l.width - 1), v = p.at[V] * (l.height - 1);"}),
    Bug("linear-half-texel", "filtering", {"texel-offset"}, {"u -= 0.5f, v -= 0.5f;": ""}),
    Bug("linear-size-less-one", "filtering", {"texel-offset"}, {"u -= 0.5f, v -= 0.5f;": "u -= p.at[U], v -= p.at[V];"}),
    Bug("level-too-coarse", "mipmaps", {"mip-bias"}, {LOD: f"{LOD}1 + "}),
    Bug("level-too-fine", "mipmaps", {"mip-bias"}, {LOD: f"{LOD}-1 + "}),
    Bug("levels-not-blended", "mipmaps", {"mip-levels-unfiltered"}, {"mip_filter == 1 ?": "mip_filter >= 1 ?"}),
    Bug("last-level-missing", "mipmaps", {"mip-levels-missing"}, {"0, levels - 1)": "0, fmaxf(levels - 2, 0))"}),
    Bug("power-2.2", "color", {"gamma-power"}, {
        "c <= 0.04045f ? c / 12.92f : powf((c + 0.055f) / 1.055f, 2.4f)": "powf(c, 2.2f)",
        "c <= 0.0031308f ? c * 12.92f : 1.055f * powf(c, 1 / 2.4f) - 0.055f": "powf(c, 1 / 2.2f)",
    }),
    Bug("horizontal-fov", "transform", {"scaled-image"}, {"3.14159265f / 360)": "3.14159265f / 360) / aspect"}),
    Bug("integer-aspect", "transform", {"scaled-image"}, {"(float)width / height": "width / height"}),
    Bug("normals-not-normalised", "lighting", {"unnormalized-normals"}, {"normalize(n);": ""}),
    Bug("no-inverse-transpose", "lighting", {"normal-matrix"},
        {"dot(cofactors, normal) / dot(cofactors, model[i])": "dot(model[i], normal)"}),
    Bug("light-not-clamped", "lighting", set(), {"fmaxf(dot(n, to_light), 0)": "dot(n, to_light)"}),
    Bug("bytes-overflow", "lighting", set(), {"clamp(color, 0, 1)": "color"}),
]
