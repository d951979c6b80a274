// Bilinear and projective quads. Follows surface.wgsl and quad.wgsl.
//
// Each vertex needs its whole face, so it reads the mesh itself: its index is 4 · face + corner.

@group(2) @binding(0) var<storage> faces: array<vec4u>;
@group(2) @binding(1) var<storage> positions: array<vec4f>;
#if COLORS
@group(2) @binding(2) var<storage> colors: array<vec4f>;
#end
#if UVS
@group(2) @binding(3) var<storage> uvs: array<vec2f>;
#end
#if LIT
// An array of vec3f would be padded.
@group(2) @binding(4) var<storage> normals: array<f32>;

fn lighting_at(vertex: u32) -> Lighting {
    return corner_lighting(vec3f(normals[3u * vertex], normals[3u * vertex + 1u], normals[3u * vertex + 2u]));
}
#end

// At most 15 locations, which is all that some devices have.
struct Varyings {
    @builtin(position) @invariant position: vec4f,
    @location(0) @interpolate(flat, either) x: vec4f,
    @location(1) @interpolate(flat, either) y: vec4f,
    @location(2) @interpolate(flat, either) z: vec4f,
    @location(3) @interpolate(flat, either) w: vec4f,
    @location(4) @interpolate(flat, either) base_depth_flags_face: vec3f,
#if UVS
    @location(5) @interpolate(flat, either) texture_u: vec4f,
    @location(6) @interpolate(flat, either) texture_v: vec4f,
#end
#if COLORS
    @location(7) @interpolate(flat, either) color_0: vec4f,
#if !FLAT
    @location(8) @interpolate(flat, either) color_1: vec4f,
    @location(9) @interpolate(flat, either) color_2: vec4f,
    @location(10) @interpolate(flat, either) color_3: vec4f,
#end
#end
#if LIT
    @location(11) @interpolate(flat, either) lighting_0: Lighting,
#if !FLAT
    @location(12) @interpolate(flat, either) lighting_1: Lighting,
    @location(13) @interpolate(flat, either) lighting_2: Lighting,
    @location(14) @interpolate(flat, either) lighting_3: Lighting,
#end
#end
}

struct Fragment {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

fn draw_grid() -> QuadGrid {
    return QuadGrid(draw.half_size, draw.steps, draw.rounding, draw.nudge);
}

fn clip_corners(face: vec4u) -> mat4x4f {
    return mat4x4f(
        to_clip(positions[face.x]),
        to_clip(positions[face.y]),
        to_clip(positions[face.z]),
        to_clip(positions[face.w]),
    );
}

#if AFFINE_ERROR
// The weights on the same side of a face, under the other interpolation.
fn other_weights(face: vec4u, centre: vec2f, clockwise: bool) -> vec4f {
    let both = QUAD_CLOCKWISE | QUAD_ANTICLOCKWISE;
    var quad = quad_prepare(clip_corners(face), draw_grid(), both, $PROJECTIVE, !$AFFINE);
    quad.flags = (quad.flags & ~both) | QUAD_CONVEX | select(QUAD_ANTICLOCKWISE, QUAD_CLOCKWISE, clockwise);
    return quad_weights(quad, draw_grid(), centre, quad_hit(quad, draw_grid(), centre, centre)).value;
}
#end

@vertex
fn vertex_main(@builtin(vertex_index) index: u32) -> Varyings {
    let face = faces[index / 4u];
    let corner = index % 4u;
    let clip = clip_corners(face);
    let sides = draw.clockwise_shown * QUAD_CLOCKWISE + draw.anticlockwise_shown * QUAD_ANTICLOCKWISE;
    let quad = quad_prepare(clip, draw_grid(), sides, $PROJECTIVE, $AFFINE);
    let odd = (corner & 1u) != 0u;
    let own = select(select(clip[0], clip[1], odd), select(clip[2], clip[3], odd), corner >= 2u);

    var out: Varyings;
    out.position = quad_vertex(quad, draw_grid(), corner, own);
    out.x = quad.x;
    out.y = quad.y;
    out.z = quad.z;
    out.w = quad.w;
#if READS_FACE
    let face_index = f32(index / 4u);
#else
    let face_index = 0.0;
#end
    out.base_depth_flags_face = vec3f(quad.base_depth, f32(quad.flags), face_index);
#if UVS
    let corner_uvs = transpose(mat4x2f(uvs[face.x], uvs[face.y], uvs[face.z], uvs[face.w]));
    out.texture_u = corner_uvs[0];
    out.texture_v = corner_uvs[1];
#end
#if COLORS
    out.color_0 = colors[face.x];
#if !FLAT
    out.color_1 = colors[face.y];
    out.color_2 = colors[face.z];
    out.color_3 = colors[face.w];
#end
#end
#if LIT
    out.lighting_0 = lighting_at(face.x);
#if !FLAT
    out.lighting_1 = lighting_at(face.y);
    out.lighting_2 = lighting_at(face.z);
    out.lighting_3 = lighting_at(face.w);
#end
#end
    return out;
}

// With four samples this runs for each: where a quad folds, two samples of a pixel can see different roots.
@fragment
fn fragment_main(
    in: Varyings,
#if MULTISAMPLED
    @builtin(sample_index) sample_index: u32,
#end
) -> Fragment {
    let quad = Quad(in.x, in.y, in.z, in.w, in.base_depth_flags_face.x, u32(in.base_depth_flags_face.y));
    let pixel = floor(in.position.xy);
    let centre = pixel + 0.5;
#if MULTISAMPLED
    let at = pixel + vec2f(draw.sample_x[sample_index], draw.sample_y[sample_index]);
#else
    let at = centre;
#end
    let hit = quad_hit(quad, draw_grid(), centre, at);
    if !hit.found {
        discard;
    }
    let weights = quad_weights(quad, draw_grid(), centre, hit);
    let b = weights.value;

#if READS_FACE
    // No varying is left for more of the corners' data, so the fragment reads them itself.
    let face = faces[u32(in.base_depth_flags_face.z)];
#end

    var point: Point;
    point.weights = b;
    point.color = draw.color;
#if COLORS
#if FLAT
    point.color *= in.color_0;
#else
    point.color *= mat4x4f(in.color_0, in.color_1, in.color_2, in.color_3) * b;
#end
#end
    point.contoured = mat3x4f(b, weights.along_x, weights.along_y);
#if UVS
    let corner_uvs = mat2x4f(in.texture_u, in.texture_v);
    point.uv = b * corner_uvs;
    point.uv_steps = mat2x2f(weights.along_x * corner_uvs, weights.along_y * corner_uvs);
    if $UV_LINES {
        point.contoured = mat3x4f(point.uv.xyxy, point.uv_steps[0].xyxy, point.uv_steps[1].xyxy);
    }
#end
#if AFFINE_ERROR
    point.other_uv = other_weights(face, centre, hit.clockwise) * corner_uvs;
#end
#if VOLUME
    point.position = mat4x4f(positions[face.x], positions[face.y], positions[face.z], positions[face.w]) * b;
#end
#if LIT
    point.front = hit.clockwise == (draw.front_is_clockwise != 0u);
#if FLAT
    point.lighting = in.lighting_0;
#else
    point.lighting = in.lighting_0 * b.x + in.lighting_1 * b.y + in.lighting_2 * b.z + in.lighting_3 * b.w;
#end
#end
#if SPHERICAL
    point.corner_normals = mat4x3f(in.lighting_0, in.lighting_1, in.lighting_2, in.lighting_3);
#end
#if RECORD
    record(in.position, point, vec2f(hit.u.x, hit.v.x), hit.depth);
#end
    return Fragment(shade(point), hit.depth);
}
