#!/usr/bin/env python3
"""Has three.js draw the GLB form of a scene in headless Chromium. draw.js does the drawing.

    npm install three
    baryscope suite --run 'python3 draw.py node_modules/three {gltf} {scene} {out}'

The JSON form only tells what to refuse, for the GLB no longer shows which triangles were quads.
"""
import json, sys
from pathlib import Path
from typing import Any

import browser


def supported(scene: dict[str, Any]) -> bool:
    """three.js has its own model of light, and no bilinear quads."""
    usual = {"shading": "unlit", "quads": [], "depth_compare": "less", "varyings": "center", "mip_bias": 0}
    return scene["interpolation"] == "perspective" and scene["depth_clear"] == 1 and all(
        draw[key] == value for draw in scene["draws"] for key, value in usual.items())


def main(three: Path, glb: Path, scene: Path, out: Path) -> None:
    if not supported(json.loads(scene.read_text())):
        sys.exit(77)
    imports = {"three": three / "build/three.module.js", "GLTFLoader": three / "examples/jsm/loaders/GLTFLoader.js"}
    picture = browser.run(Path(__file__).with_name("draw.js"), imports, [glb.resolve().as_uri()])
    if picture is None:
        sys.exit(77)
    out.write_bytes(browser.url_bytes(picture))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:])) if len(sys.argv) == 5 else sys.exit(__doc__)
