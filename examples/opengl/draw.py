#!/usr/bin/env python3
"""Draws the JSON form of a scene with OpenGL 3.3, through moderngl and Pillow. OpenGL has no bilinear quads.

    baryscope suite --run 'python3 draw.py {scene} {out}'
"""
import ctypes, json, sys
from array import array
from pathlib import Path
from typing import Any

import moderngl as gl
from PIL import Image

Table = dict[str, Any]

LIGHT = """#version 330
uniform int shading; uniform vec3 direction, halfway; uniform float ambient, intensity, specular, shininess;
vec2 light(vec3 normal) {
    vec3 n = normalize(normal);
    float facing = dot(n, direction), highlight = specular * pow(max(dot(n, halfway), 1e-9), shininess);
    return vec2(ambient, 0) + (facing > 0 ? intensity * vec2(facing, highlight) : vec2(0));
}"""
VERTEX = LIGHT + """
uniform mat4 projection, view, model;
in vec4 positions, colors; in vec2 uvs; in vec3 normals;
out vec4 color, both_sides; out vec2 uv; out vec3 normal;
void main() {
    gl_Position = projection * view * model * positions;
    gl_Position.z = 2 * gl_Position.z - gl_Position.w;
    color = colors; uv = uvs; normal = normals; both_sides = vec4(light(normals), light(-normals));
}"""
FRAGMENT = LIGHT + """
uniform sampler2D image; uniform bool textured, solid; uniform float cutoff, mip_bias;
in vec4 color, both_sides; in vec2 uv; in vec3 normal;
out vec4 result;
void main() {
    result = textured ? color * texture(image, uv, mip_bias) : color;
    vec2 lit = shading == 2 ? light(gl_FrontFacing ? normal : -normal) : gl_FrontFacing ? both_sides.xy : both_sides.zw;
    if (shading != 0) result.rgb = result.rgb * lit.x + lit.y;
    if (result.a < cutoff) discard;
    if (solid) result.a = 1;
}"""

MAG_FILTERS = {"nearest": gl.NEAREST, "linear": gl.LINEAR}
MIN_FILTERS = {
    "none": MAG_FILTERS,
    "nearest": {"nearest": gl.NEAREST_MIPMAP_NEAREST, "linear": gl.LINEAR_MIPMAP_NEAREST},
    "linear": {"nearest": gl.NEAREST_MIPMAP_LINEAR, "linear": gl.LINEAR_MIPMAP_LINEAR},
}
BLENDS = {
    "blend": (gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ONE, gl.ONE_MINUS_SRC_ALPHA),
    "premultiplied": (gl.ONE, gl.ONE_MINUS_SRC_ALPHA),
    "add": (gl.SRC_ALPHA, gl.ONE, gl.ONE, gl.ONE),
}
COMPARISONS = {"less": "<", "less-equal": "<=", "greater": ">", "greater-equal": ">=", "equal": "==", "not-equal": "!=",
               "always": "1", "never": "0"}
# moderngl has no names for these.
WRAPS = {"repeat": 0x2901, "clamp": 0x812F, "mirror": 0x8370}
TEXTURE_2D, WRAP_S, WRAP_T, FRAMEBUFFER_SRGB, FORMATS = 0x0DE1, 0x2802, 0x2803, 0x8DB9, {"raw": 0x8058, "srgb": 0x8C43}


def supported(scene: Table) -> bool:
    return scene["interpolation"] == "perspective" and all(
        not draw["quads"] and draw["varyings"] == "center" and draw["normal_interpolation"] == "normalized-lerp"
        for draw in scene["draws"])


def bind_texture(ctx: gl.Context, draw: Table, folder: Path, texel_format: int) -> None:
    levels = [Image.open(folder / name).convert("RGBA") for name in draw["texture"]]
    texture = ctx.texture(levels[0].size, 4, internal_format=texel_format)
    texture.build_mipmaps(max_level=len(levels) - 1)
    for level, image in enumerate(levels):
        texture.write(image.tobytes(), level=level)
    texture.filter = MIN_FILTERS[draw["mip_filter"]][draw["min_filter"]], MAG_FILTERS[draw["mag_filter"]]
    texture.anisotropy = draw["anisotropy"]
    texture.use()
    for axis, mode in zip((WRAP_S, WRAP_T), draw["wrap"]):
        ctypes.CDLL("libGL.so.1").glTexParameteri(TEXTURE_2D, axis, WRAPS[mode])


def render(scene: Table, folder: Path) -> Image.Image:
    # The libraries' names without a version come only with the development packages.
    ctx = gl.create_context(standalone=True, backend="egl", libgl="libGL.so.1", libegl="libEGL.so.1")
    size, texel_format, samples = scene["size"], FORMATS[scene["color_space"]], scene["samples"] if scene["samples"] > 1 else 0
    target = ctx.framebuffer(ctx.texture(size, 4, samples=samples, internal_format=texel_format),
                             ctx.depth_renderbuffer(size, samples=samples))
    ctx.enable_direct(FRAMEBUFFER_SRGB)
    target.use()
    target.clear(*scene["background"], depth=scene["depth_clear"])

    program = ctx.program(vertex_shader=VERTEX, fragment_shader=FRAGMENT)
    for draw in scene["draws"]:
        keys = scene["camera"] | scene["light"] | draw
        uniforms = {name: sum(zip(*keys[name]), ()) for name in ("projection", "view", "model")}
        uniforms |= {name: tuple(keys[name]) for name in ("direction", "halfway")}
        uniforms |= {name: keys[name] for name in ("ambient", "intensity", "specular", "shininess", "mip_bias")}
        uniforms |= {"shading": ["unlit", "gouraud", "phong"].index(draw["shading"]), "textured": bool(draw["texture"]),
                     "solid": draw["alpha"] not in BLENDS, "cutoff": draw["alpha_cutoff"] if draw["alpha"] == "mask" else -1}
        for name, value in uniforms.items():
            program[name].value = value
        if draw["texture"]:
            bind_texture(ctx, draw, folder, texel_format)
        ctx.enable_only(gl.DEPTH_TEST | gl.BLEND | (0 if draw["cull"] == "none" else gl.CULL_FACE))
        ctx.front_face, ctx.cull_face = draw["front_face"], "front" if draw["cull"] == "front" else "back"
        ctx.depth_func, target.depth_mask = COMPARISONS[draw["depth_compare"]], draw["depth_write"]
        ctx.blend_func = BLENDS.get(draw["alpha"], (gl.ONE, gl.ZERO))
        target.use()
        layout = [(ctx.buffer(array("f", [number for row in draw[name] for number in row])), form, name)
                  for name, form in (("positions", "4f"), ("colors", "4f"), ("uvs", "2f"), ("normals", "3f"))]
        for mode, rows in ((gl.TRIANGLES, draw["triangles"]), (gl.LINES, draw["lines"]), (gl.POINTS, [draw["points"]])):
            if indices := [index for row in rows for index in row]:
                ctx.vertex_array(program, layout, ctx.buffer(array("I", indices))).render(mode)

    resolved = ctx.framebuffer(ctx.texture(size, 4, internal_format=texel_format))
    ctx.copy_framebuffer(resolved, target)
    pixels = resolved.read(components=4)
    if (error := ctx.error) != "GL_NO_ERROR":
        sys.exit(error)
    # OpenGL's first row is the bottom one.
    return Image.frombytes("RGBA", size, pixels, "raw", "RGBA", 0, -1)


def main(path: Path, out: Path) -> None:
    scene = json.loads(path.read_text())
    if not supported(scene):
        sys.exit(77)
    render(scene, path.parent).save(out, "PNG")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:])) if len(sys.argv) == 3 else sys.exit(__doc__)
