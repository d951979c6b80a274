//! Builds a scene in code, and draws it on the CPU to `quad.png`.

use baryscope::formats::{open_texture, write_image};
use baryscope::glam::{vec2, vec3};
use baryscope::render::CpuRenderer;
use baryscope::scene::{Face, Geometry, Mesh, Scene};

fn main() -> baryscope::Result<()> {
    // The corners share no plane, so the quad is a saddle.
    let corners = [vec3(-1.0, 0.4, 1.0), vec3(1.0, -0.4, 1.0), vec3(1.0, 0.4, -1.0), vec3(-1.0, -0.4, -1.0)];
    let uvs = vec![vec2(0.0, 1.0), vec2(1.0, 1.0), vec2(1.0, 0.0), vec2(0.0, 0.0)];
    let mut mesh = Mesh::new(Geometry::new(corners, [Face::Quad([0, 1, 2, 3])])?.with_uvs(uvs)?);
    mesh.material.texture = Some(open_texture("grid")?);

    let mut scene = Scene::default();
    scene.meshes.push(mesh);
    write_image(&CpuRenderer::new().render(&scene.frame()?), "quad.png")?;
    println!("wrote quad.png");
    Ok(())
}
