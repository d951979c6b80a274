// Draws the GLB form of a scene, and returns a PNG's data URL, or null if no glTF camera fits the scene.
// GLTFLoader does nearly all of it. What glTF cannot say is in the extras, which it calls userData.
import * as THREE from "three";
import { GLTFLoader } from "GLTFLoader";

const SOURCES = { blend: THREE.SrcAlphaFactor, premultiplied: THREE.OneFactor, add: THREE.SrcAlphaFactor };

async function adjust(material, parser, colorSpace) {
    const keys = material.userData;
    // Nothing is `transparent`, which would put it after what is opaque.
    Object.assign(material, { transparent: false, depthFunc: THREE.LessDepth, depthWrite: keys.depth_write, sizeAttenuation: false });
    if (keys.alpha in SOURCES) {
        const blendDst = keys.alpha === "add" ? THREE.OneFactor : THREE.OneMinusSrcAlphaFactor;
        Object.assign(material, { blending: THREE.CustomBlending, blendSrc: SOURCES[keys.alpha], blendSrcAlpha: THREE.OneFactor, blendDst });
    }
    if (material.map) {
        const { levels } = parser.json.textures[parser.associations.get(material.map).textures].extras;
        const mipmaps = await Promise.all(levels.map(async (level) => {
            const bytes = await parser.getDependency("bufferView", parser.json.images[level].bufferView);
            return createImageBitmap(new Blob([bytes]), { premultiplyAlpha: "none", colorSpaceConversion: "none" });
        }));
        Object.assign(material.map, { colorSpace, mipmaps, generateMipmaps: false, anisotropy: keys.anisotropy });
    }
}

export default async function draw(url) {
    const { scene, cameras: [camera], parser } = await new GLTFLoader().loadAsync(url);
    const { size: [width, height], background, color_space, samples, exact_camera } = scene.userData;
    if (!exact_camera) return null;
    const materials = [];
    scene.traverse((node) => node.material && materials.push(node.material));

    const colorSpace = color_space === "srgb" ? THREE.SRGBColorSpace : THREE.LinearSRGBColorSpace;
    await Promise.all(materials.map((material) => adjust(material, parser, colorSpace)));
    const renderer = new THREE.WebGLRenderer();
    renderer.sortObjects = false;
    // A canvas would blend sRGB values as they are stored. A render target blends linear light.
    const target = new THREE.WebGLRenderTarget(width, height, { colorSpace, samples: samples > 1 ? samples : 0 });
    renderer.setRenderTarget(target);
    renderer.setClearColor(new THREE.Color(...background), background[3]);
    renderer.render(scene, camera);

    const pixels = new Uint8Array(width * height * 4);
    renderer.readRenderTargetPixels(target, 0, 0, width, height, pixels);
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    // WebGL's first row is the bottom one.
    for (let y = 0; y < height; y++) {
        const row = new Uint8ClampedArray(pixels.buffer, y * width * 4, width * 4);
        canvas.getContext("2d").putImageData(new ImageData(row, width), 0, height - 1 - y);
    }
    return canvas.toDataURL("image/png");
}
