"""The scenes that the engines draw, as the tables of scene files, and wrong descriptions of each."""
import json, math, random
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Iterator

from PIL import Image

Table = dict[str, Any]


@dataclass
class Case:
    name: str
    scene: Table
    # By name, keys that make the scene wrong when every mesh is given them. None takes a key away.
    mistakes: dict[str, Table] = field(default_factory=dict)
    # A pass means little if much of the picture was left unjudged.
    most_unchecked: float = 0.05

    def wrong_scenes(self) -> Iterator[tuple[str, Table]]:
        for name, keys in self.mistakes.items():
            meshes = [{key: it for key, it in (mesh | keys).items() if it is not None} for mesh in self.scene["mesh"]]
            yield f"{self.name}-as-{name}", self.scene | {"mesh": meshes}


def toml(scene: Table) -> str:
    top = {key: value for key, value in scene.items() if key not in ("camera", "mesh")}
    tables = [("", top), ("\n[camera]\n", scene["camera"]), *(("\n[[mesh]]\n", mesh) for mesh in scene["mesh"])]
    return "".join(head + "".join(f"{key} = {json.dumps(it)}\n" for key, it in keys.items()) for head, keys in tables)


def write_textures(folder: Path) -> None:
    """level-0.png has noisy squares. The other levels have another tint each, so that no filter could have made them."""
    # The contrast is low, since the range that a pixel is allowed widens with it.
    noise = random.Random(1)
    for level in range(6):
        side, tint = 32 >> level, [40 * (7 - level >> bit & 1) for bit in range(3)]
        texels = [part * ((x // 8 + y // 8) % 2 or level > 0) + 90 + noise.randrange(30)
                  for y in range(side) for x in range(side) for part in tint]
        Image.frombytes("RGB", (side, side), bytes(texels)).save(folder / f"level-{level}.png")


def matrix_camera(depth_row: list[float], **keys: Any) -> Table:
    """At (0, 1, 3), looking a little down."""
    cos, sin, focal = math.cos(0.3), math.sin(0.3), 1 / math.tan(math.radians(30))
    view = [[1, 0, 0, 0], [0, cos, -sin, 3 * sin - cos], [0, sin, cos, -sin - 3 * cos], [0, 0, 0, 1]]
    projection = [[focal * 3 / 4, 0, 0, 0], [0, focal, 0, 0], depth_row, [0, 0, -1, 0]]
    return {"kind": "matrix", "view": view, "projection": projection, **keys}


NEAR, FAR = 0.5, 30
USUAL = matrix_camera([0, 0, (FAR + NEAR) / (NEAR - FAR), 2 * FAR * NEAR / (NEAR - FAR)], clip_depth="minus-one-to-one")
REVERSED = matrix_camera([0, 0, 0, NEAR], clip_depth="zero-to-one", reversed_z=True)
COLORS = [[1, 0.2, 0.1, 1], [0.1, 0.9, 0.2, 1], [0.2, 0.3, 1, 1], [1, 0.9, 0.1, 1], [0.9, 0.1, 0.9, 1], [0.1, 0.9, 0.9, 1]]
MIPS = [f"level-{level}.png" for level in range(1, 6)]

# Magnified in front, and minified through every level behind.
FLOOR = {"positions": [[-7, 0, 2.4], [6, 0, 2.2], [8, 0, -19], [-5, 0, -20]], "faces": [[0, 1, 2], [0, 2, 3]],
         "uvs": [[0, 16], [9, 16], [9, 0], [0, 0]], "texture": "level-0.png"}
# Two triangles that pass through each other and through the floor.
CROSSED = {"positions": [[-1.4, -0.2, 0.7], [1.2, 0.1, -0.9], [-0.3, 1.5, 0], [-1.1, 0.2, -0.8], [1.3, -0.3, 0.8], [0.5, 1.4, -0.1]],
           "faces": [[0, 1, 2], [3, 4, 5]], "colors": COLORS}
GLASS = {"positions": [[-1.6, 0.1, 1], [1.5, 0.4, 0.9], [0.2, 1.7, -1]], "faces": [[0, 1, 2]],
         "colors": [[0.6, 0.1, 0, 0.7], [0, 0.3, 0.1, 0.3], [0.1, 0.2, 0.5, 0.5]]}
# Spokes in every direction, then three through the near plane, the far plane and a side; and a ring of points.
RING = [[math.cos(0.37 * i + 0.1), 0.9 + 0.8 * math.sin(0.37 * i + 0.1), math.sin(2.1 * i)] for i in range(17)]
ENDS = [[0.03, 0.8, 0.1], *RING, [0.2, 0.9, 5], [-9, 4, -50], [8, 1.5, 1], *([1.2 * x, 1.1 * y, z] for x, y, z in RING)]
WIRES = {"positions": ENDS, "colors": [COLORS[i % 6] for i in range(len(ENDS))],
         "lines": [[0, i] for i in range(1, 21)], "points": list(range(21, len(ENDS)))}


def scene(*meshes: Table, **keys: Any) -> Table:
    common = {"version": 1, "size": [320, 240], "background": [0.2, 0.2, 0.4], "color_space": "raw"}
    return common | {"camera": USUAL, "mesh": list(meshes)} | keys


OPENGL = [
    Case("reversed-z", scene(FLOOR, CROSSED, camera=REVERSED),
         {"less": {"depth_compare": "less"}, "always": {"depth_compare": "always"}}),
    Case("default-filter", scene(FLOOR | {"min_filter": "nearest"}),
         {"nearest-mag": {"mag_filter": "nearest"}, "linear-min": {"min_filter": "linear"}}),
    Case("nearest-mag", scene(FLOOR | {"mag_filter": "nearest"}), {"linear-mag": {"mag_filter": "linear"}}),
    Case("own-levels", scene(FLOOR | {"mips": MIPS}), {"fewer": {"mips": MIPS[:2]}, "generated": {"mips": None}}),
    Case("mip-bias", scene(FLOOR | {"mips": MIPS, "mip_bias": 1.25}), {"unbiased": {"mip_bias": 0}}),
    Case("anisotropy", scene(FLOOR | {"anisotropy": 16}),
         {"isotropic": {"anisotropy": 1}, "shifted": {"uvs": [[u + 0.25, v] for u, v in FLOOR["uvs"]]}}, most_unchecked=0.8),
    Case("lines", scene(CROSSED, WIRES),
         {"no-points": {"points": None}, "always": {"depth_compare": "always"}}, most_unchecked=0.15),
    Case("four-samples", scene(FLOOR, CROSSED, samples=4)),
    Case("four-sample-lines", scene(CROSSED, WIRES, samples=4), most_unchecked=0.15),
    Case("premultiplied", scene(CROSSED, GLASS | {"alpha": "premultiplied"}), {"blend": {"alpha": "blend", "depth_write": True}}),
    Case("add", scene(CROSSED, GLASS | {"alpha": "add"}), {"blend": {"alpha": "blend", "depth_write": True}}),
]
# No faces cross, since there SwiftShader has its deviation `sample-depth`.
STACKED = CROSSED | {"positions": [[-1.4, 0.2, 0.7], [1.2, 0.3, 0.5], [-0.3, 1.5, 0.4], [-1.1, 0.2, -0.8], [1.6, 0.1, -0.3], [0.9, 1.4, -0.5]]}
POSED = {"eye": [0.4, 1, 3], "target": [0, 0.2, 0], "fov": 60, "near": NEAR, "far": FAR}
THREE = Case("three", scene(FLOOR, STACKED, samples=4, camera=POSED), {"nearest-mag": {"mag_filter": "nearest"}})
