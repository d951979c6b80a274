//! The order in which meshes are drawn.

use glam::DVec3;

use super::{AlphaMode, Mesh};

/// The meshes' numbers as they are listed, but that `sorted` ones come from the farthest on, seen from the way `back`.
///
/// They leave no depth, so they wait for the meshes after them, as far as the next other one that leaves none.
pub(super) fn drawing_order(meshes: &[Mesh], back: DVec3) -> Vec<usize> {
    let (mut order, mut waiting) = (Vec::with_capacity(meshes.len()), Vec::new());
    let flush = |order: &mut Vec<usize>, waiting: &mut Vec<(usize, f64)>| {
        waiting.sort_by(|a, b| a.1.total_cmp(&b.1));
        order.extend(waiting.drain(..).map(|(index, _)| index));
    };
    for (index, mesh @ Mesh { material, .. }) in meshes.iter().enumerate() {
        if material.sorted && !material.writes_depth() {
            waiting.push((index, centre(mesh).dot(back)));
            continue;
        }
        // Light that is added to a surface belongs to that.
        let is_second_pass =
            material.alpha == AlphaMode::Add && material.depth_compare == Some(super::DepthCompare::Equal);
        if !material.writes_depth() && !is_second_pass {
            flush(&mut order, &mut waiting);
        }
        order.push(index);
    }
    flush(&mut order, &mut waiting);
    order
}

/// That of the box round the vertices that its faces use, or round all if it has none. Parts often share their vertices.
fn centre(Mesh { geometry, transform, .. }: &Mesh) -> DVec3 {
    let (positions, corners) = (geometry.positions(), geometry.corners().as_flattened());
    let used = corners.iter().filter_map(|&vertex| positions.get(vertex as usize));
    let points =
        used.chain(positions.iter().filter(|_| corners.is_empty())).map(|position| position.truncate().as_dvec3());
    let (low, high) = super::camera::bounds(points);
    transform.transform_point3((low + high) / 2.0)
}
