//! Opening five million triangles from binary PLY and STL, against trimesh on the same files.
//!
//! `cargo bench --bench models` needs a `python3` that has trimesh. It is timed both as it comes, which merges vertices,
//! and with `process=False`.

mod scipy;

use std::time::Instant;

use baryscope::formats::open_scene;
use scipy::Result;

const SIDE: u32 = 1582;
const ROUNDS: usize = 3;
const TARGET: f64 = 2.0;

/// Prints the seconds that trimesh takes, without its start-up, and leaves its count of faces.
const TRIMESH: &str = "
import time, numpy as np, trimesh
start = time.perf_counter()
mesh = trimesh.load_mesh('FILE', process=PROCESS)
print(time.perf_counter() - start)
np.array([len(mesh.faces)], float).tofile('found')
";

fn point(vertex: u32) -> impl Iterator<Item = u8> {
    let [x, y] = [vertex % SIDE, vertex / SIDE].map(|it| it as f32);
    [x, y, 20.0 * (x / 50.0).sin() * (y / 70.0).cos()].into_iter().flat_map(f32::to_le_bytes)
}

fn main() -> Result<()> {
    let corners = (0..SIDE * (SIDE - 1)).filter(|vertex| (vertex + 1) % SIDE != 0);
    let faces: Vec<_> = corners.flat_map(|a| [[a, a + 1, a + SIDE + 1], [a, a + SIDE + 1, a + SIDE]]).collect();
    let (vertices, count) = (SIDE * SIDE, faces.len());
    let mut ply = format!(
        "ply\nformat binary_little_endian 1.0\nelement vertex {vertices}\nproperty float x\nproperty float y\nproperty float z\n\
         element face {count}\nproperty list uchar int vertex_indices\nend_header\n"
    )
    .into_bytes();
    ply.extend((0..vertices).flat_map(point));
    ply.extend(faces.iter().flat_map(|face| [3].into_iter().chain(face.map(u32::to_le_bytes).into_iter().flatten())));
    let mut stl = [&[0; 80][..], &(count as u32).to_le_bytes()].concat();
    stl.extend(
        faces.iter().flat_map(|face| [0; 12].into_iter().chain(face.map(point).into_iter().flatten()).chain([0; 2])),
    );

    let (folder, mut worst) = (tempfile::tempdir()?, 0.0_f64);
    println!("| File | Baryscope | trimesh | Without merging | Ratio to that |\n| --- | ---: | ---: | ---: | ---: |");
    for (name, bytes) in [("a.ply", ply), ("a.stl", stl)] {
        std::fs::write(folder.path().join(name), bytes)?;
        let mut best = [f64::INFINITY; 3];
        for _ in 0..ROUNDS {
            let start = Instant::now();
            let scene = open_scene(folder.path().join(name))?.scene;
            best[0] = best[0].min(start.elapsed().as_secs_f64());
            assert_eq!(scene.meshes[0].geometry.faces().len(), count);
            for (best, process) in best[1..].iter_mut().zip(["True", "False"]) {
                let (seconds, found) =
                    scipy::run(&TRIMESH.replace("FILE", name).replace("PROCESS", process), folder.path())?;
                assert_eq!(found, [count as f64]);
                *best = best.min(seconds);
            }
        }
        println!("| {name} | {:.2} s | {:.2} s | {:.2} s | {:.2}× |", best[0], best[1], best[2], best[0] / best[2]);
        worst = worst.max(best[0] / best[2]);
    }
    if worst > TARGET { Err(format!("the target of {TARGET}× was missed").into()) } else { Ok(()) }
}
