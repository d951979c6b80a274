// The least that an engine adds to quad.wgsl. Its own would take these constants from buffers.

const GRID = QuadGrid(vec2f(256.0, 192.0) / 2.0, 256.0, 0u, vec2i(1));
// A concave quad in perspective, which folds over itself.
const CLIP = mat4x4f(-0.9, -0.8, 0.2, 1.0, 1.7, -1.5, 1.0, 2.0, -0.3, -0.4, 1.1, 1.5, -0.8, 0.9, 0.3, 1.0);
const COLORS = mat4x3f(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0);

// Every corner passes on the same Quad, so it does not matter which one a flat varying is taken from.
struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) x: vec4f,
    @location(1) @interpolate(flat, either) y: vec4f,
    @location(2) @interpolate(flat, either) z: vec4f,
    @location(3) @interpolate(flat, either) w: vec4f,
    @location(4) @interpolate(flat, either) base_depth: f32,
    @location(5) @interpolate(flat, either) flags: u32,
}

// Six vertices: the triangles 0-1-2 and 0-2-3.
@vertex
fn vertex_main(@builtin(vertex_index) index: u32) -> Varyings {
    let corner = array(0u, 1u, 2u, 0u, 2u, 3u)[index];
    let quad = quad_prepare(CLIP, GRID, QUAD_CLOCKWISE | QUAD_ANTICLOCKWISE, false, false);
    let position = quad_vertex(quad, GRID, corner, CLIP[corner]);
    return Varyings(position, quad.x, quad.y, quad.z, quad.w, quad.base_depth, quad.flags);
}

// With a depth buffer, also return `hit.depth` as `@builtin(frag_depth)`.
@fragment
fn fragment_main(in: Varyings) -> @location(0) vec4f {
    let quad = Quad(in.x, in.y, in.z, in.w, in.base_depth, in.flags);
    let hit = quad_hit(quad, GRID, in.position.xy, in.position.xy);
    if !hit.found {
        discard;
    }
    return vec4f(COLORS * quad_weights(quad, GRID, in.position.xy, hit).value, 1.0);
}
