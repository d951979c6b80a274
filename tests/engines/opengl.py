"""An OpenGL client for the scenes of cases.py. It keeps OpenGL's own origin, with the first row at the bottom."""
import ctypes, functools
from array import array
from pathlib import Path
from typing import Any

import moderngl as gl
from PIL import Image

VERTEX = """#version 330
uniform mat4 view, projection;
in vec3 position; in vec4 color; in vec2 uv;
out vec4 tint; out vec2 place;
void main() { gl_Position = projection * view * vec4(position, 1); tint = color; place = uv; }"""
FRAGMENT = """#version 330
uniform sampler2D image; uniform bool textured; uniform float bias;
in vec4 tint; in vec2 place;
out vec4 result;
void main() { result = textured ? tint * texture(image, place, bias) : tint; }"""

MAG_FILTERS = {"nearest": gl.NEAREST, "linear": gl.LINEAR}
MIN_FILTERS = {"nearest": gl.NEAREST_MIPMAP_LINEAR, "linear": gl.LINEAR_MIPMAP_LINEAR}
BLENDS = {
    "opaque": (gl.ONE, gl.ZERO),
    "premultiplied": (gl.ONE, gl.ONE_MINUS_SRC_ALPHA),
    "add": (gl.SRC_ALPHA, gl.ONE, gl.ONE, gl.ONE),
}
LOWER_LEFT, CLIP_DEPTHS = 0x8CA1, {"minus-one-to-one": 0x935E, "zero-to-one": 0x935F}


@functools.cache
def context() -> gl.Context:
    # The names without a version come only with the development packages.
    return gl.create_context(standalone=True, backend="egl", libgl="libGL.so.1", libegl="libEGL.so.1")


def texture(mesh: dict[str, Any], folder: Path) -> gl.Texture:
    first, *mips = (Image.open(folder / name).convert("RGBA") for name in [mesh["texture"], *mesh.get("mips", [])])
    made = context().texture(first.size, 4, first.tobytes())
    made.build_mipmaps(max_level=len(mips) or 1000)
    for level, image in enumerate(mips, 1):
        made.write(image.tobytes(), level=level)
    made.filter = MIN_FILTERS[mesh.get("min_filter", "linear")], MAG_FILTERS[mesh.get("mag_filter", "linear")]
    made.anisotropy = mesh.get("anisotropy", 1)
    return made


def draw(scene: dict[str, Any], folder: Path) -> Image.Image:
    """The picture of a `raw` scene with a `matrix` camera, whose textures lie in `folder`."""
    ctx, size, camera, samples = context(), scene["size"], scene["camera"], scene.get("samples", 0)
    target = ctx.framebuffer(ctx.renderbuffer(size, samples=samples), ctx.depth_renderbuffer(size, samples=samples))
    target.use()
    target.clear(*scene["background"], 1, depth=0 if camera.get("reversed_z") else 1)
    ctx.enable_only(gl.DEPTH_TEST | gl.BLEND)
    ctx.depth_func = ">" if camera.get("reversed_z") else "<"
    # moderngl has no call for this.
    ctypes.CDLL("libGL.so.1").glClipControl(LOWER_LEFT, CLIP_DEPTHS[camera["clip_depth"]])

    program = ctx.program(vertex_shader=VERTEX, fragment_shader=FRAGMENT)
    for name in ("view", "projection"):
        program[name].value = sum(zip(*camera[name]), ())
    for mesh in scene["mesh"]:
        count, alpha = len(mesh["positions"]), mesh.get("alpha", "opaque")
        program["textured"].value, program["bias"].value = "texture" in mesh, mesh.get("mip_bias", 0)
        if "texture" in mesh:
            texture(mesh, folder).use()
        ctx.blend_func, target.depth_mask = BLENDS[alpha], alpha == "opaque"
        target.use()
        rows = zip(mesh["positions"], mesh.get("colors", [[1] * 4] * count), mesh.get("uvs", [[0, 0]] * count))
        vertices = ctx.buffer(array("f", [number for row in rows for part in row for number in part]))
        faces, lines = (sum(mesh.get(key, []), []) for key in ("faces", "lines"))
        for mode, indices in ((gl.TRIANGLES, faces), (gl.LINES, lines), (gl.POINTS, mesh.get("points"))):
            if indices:
                layout = [(vertices, "3f 4f 2f", "position", "color", "uv")]
                ctx.vertex_array(program, layout, ctx.buffer(array("I", indices))).render(mode)

    resolved = ctx.framebuffer(ctx.renderbuffer(size))
    ctx.copy_framebuffer(resolved, target)
    pixels = resolved.read(components=4)
    if (error := ctx.error) != "GL_NO_ERROR":
        raise RuntimeError(error)
    return Image.frombytes("RGBA", size, pixels, "raw", "RGBA", 0, -1)
