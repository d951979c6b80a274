// Draws a scene of cases.py with three.js, and returns a PNG's data URL.
import * as THREE from "three";

export default async function draw({ size: [width, height], background, camera: view, mesh: meshes }, folder) {
    const renderer = new THREE.WebGLRenderer({ antialias: true });
    const gl = renderer.getContext();
    if (gl.getParameter(gl.SAMPLES) !== 4) throw new Error(`the canvas has ${gl.getParameter(gl.SAMPLES)} samples, not 4`);
    renderer.setSize(width, height);
    // Nothing is converted, as in a `raw` scene.
    renderer.outputColorSpace = THREE.LinearSRGBColorSpace;
    renderer.setClearColor(new THREE.Color(...background));

    const camera = new THREE.PerspectiveCamera(view.fov, width / height, view.near, view.far);
    camera.position.set(...view.eye);
    camera.lookAt(...view.target);

    const scene = new THREE.Scene();
    for (const mesh of meshes) {
        const geometry = new THREE.BufferGeometry().setIndex(mesh.faces.flat());
        for (const [name, rows] of Object.entries({ position: mesh.positions, color: mesh.colors, uv: mesh.uvs })) {
            if (rows) geometry.setAttribute(name, new THREE.Float32BufferAttribute(rows.flat(), rows[0].length));
        }
        const material = new THREE.MeshBasicMaterial({ vertexColors: "colors" in mesh, side: THREE.DoubleSide });
        if (mesh.texture) {
            material.map = await new THREE.TextureLoader().loadAsync(`${folder}/${mesh.texture}`);
            Object.assign(material.map, { flipY: false, wrapS: THREE.RepeatWrapping, wrapT: THREE.RepeatWrapping });
        }
        scene.add(new THREE.Mesh(geometry, material));
    }
    renderer.render(scene, camera);
    return renderer.domElement.toDataURL("image/png");
}
