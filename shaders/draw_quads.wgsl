// Bilinear and projective quads. Follows surface.wgsl and quad.wgsl.
//
// Each vertex needs its whole face, so it fetches that itself: its index is 4 · face + corner. The mesh's arrays are
// textures of raw bits, since some devices have no storage buffers in the vertex stage. Where a shader can have only
// one texture, each vertex brings a copy of its face instead.

// A face's attributes, with a column for each corner. A draw fills in only what it uses.
struct Corners {
    positions: mat4x4f,
    colors: mat4x4f,
    uvs: mat4x2f,
    normals: mat4x3f,
}

#if FETCHES
@group(2) @binding(0) var faces: texture_2d<u32>;
@group(2) @binding(1) var positions: texture_2d<u32>;
#if COLORS
@group(2) @binding(2) var colors: texture_2d<u32>;
#end
#if UVS
@group(2) @binding(3) var uvs: texture_2d<u32>;
#end
#if LIT
@group(2) @binding(4) var normals: texture_2d<u32>;
#end

// Where an element of an array lies. Rows are filled one after another.
fn texel(index: u32) -> vec2u {
    return vec2u(index & ((1u << draw.mesh_row_bits) - 1u), index >> draw.mesh_row_bits);
}

fn fetch(values: texture_2d<u32>, face: vec4u) -> mat4x4f {
    return mat4x4f(
        bitcast<vec4f>(textureLoad(values, texel(face.x), 0)),
        bitcast<vec4f>(textureLoad(values, texel(face.y), 0)),
        bitcast<vec4f>(textureLoad(values, texel(face.z), 0)),
        bitcast<vec4f>(textureLoad(values, texel(face.w), 0)),
    );
}

#if UVS
fn fetch_uvs(face: vec4u) -> mat4x2f {
    let wide = fetch(uvs, face);
    return mat4x2f(wide[0].xy, wide[1].xy, wide[2].xy, wide[3].xy);
}
#end
#end

// An attribute's corners lie at four locations, from four times its place in the table.
struct Vertex {
    @builtin(vertex_index) index: u32,
#if !FETCHES
    @location(0) position_0: vec4f,
    @location(1) position_1: vec4f,
    @location(2) position_2: vec4f,
    @location(3) position_3: vec4f,
#if COLORS
    @location(4) color_0: vec4f,
    @location(5) color_1: vec4f,
    @location(6) color_2: vec4f,
    @location(7) color_3: vec4f,
#end
#if UVS
    @location(8) uv_0: vec2f,
    @location(9) uv_1: vec2f,
    @location(10) uv_2: vec2f,
    @location(11) uv_3: vec2f,
#end
#if LIT
    @location(12) normal_0: vec3f,
    @location(13) normal_1: vec3f,
    @location(14) normal_2: vec3f,
    @location(15) normal_3: vec3f,
#end
#end
}

fn corners_of(vertex: Vertex) -> Corners {
    var corners: Corners;
#if FETCHES
    let face = textureLoad(faces, texel(vertex.index / 4u), 0);
    corners.positions = fetch(positions, face);
#if COLORS
    corners.colors = fetch(colors, face);
#end
#if UVS
    corners.uvs = fetch_uvs(face);
#end
#if LIT
    let wide = fetch(normals, face);
    corners.normals = mat4x3f(wide[0].xyz, wide[1].xyz, wide[2].xyz, wide[3].xyz);
#end
#else
    corners.positions = mat4x4f(vertex.position_0, vertex.position_1, vertex.position_2, vertex.position_3);
#if COLORS
    corners.colors = mat4x4f(vertex.color_0, vertex.color_1, vertex.color_2, vertex.color_3);
#end
#if UVS
    corners.uvs = mat4x2f(vertex.uv_0, vertex.uv_1, vertex.uv_2, vertex.uv_3);
#end
#if LIT
    corners.normals = mat4x3f(vertex.normal_0, vertex.normal_1, vertex.normal_2, vertex.normal_3);
#end
#end
    return corners;
}

// At most 15 locations, which is all that some devices have. The sample's index counts as one.
struct Varyings {
    @builtin(position) @invariant position: vec4f,
    @location(0) @interpolate(flat, either) x: vec4f,
    @location(1) @interpolate(flat, either) y: vec4f,
    @location(2) @interpolate(flat, either) z: vec4f,
    @location(3) @interpolate(flat, either) w: vec4f,
    @location(4) @interpolate(flat, either) base_depth_flags_face: vec4f,
#if PASSES_UVS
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
#if PASSES_POSITIONS
    // Only a fragment that cannot fetch its face needs more.
    @location(15) @interpolate(flat, either) position_0: vec4f,
    @location(16) @interpolate(flat, either) position_1: vec4f,
    @location(17) @interpolate(flat, either) position_2: vec4f,
    @location(18) @interpolate(flat, either) position_3: vec4f,
#end
}

struct Fragment {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

fn draw_grid() -> QuadGrid {
    return QuadGrid(draw.half_size, draw.steps, draw.rounding, draw.nudge);
}

fn clip_corners(own: mat4x4f) -> mat4x4f {
    return mat4x4f(to_clip(own[0]), to_clip(own[1]), to_clip(own[2]), to_clip(own[3]));
}

#if AFFINE_ERROR
// The weights on the same side of a face, under the other interpolation.
fn other_weights(own: mat4x4f, centre: vec2f, clockwise: bool) -> vec4f {
    let both = QUAD_CLOCKWISE | QUAD_ANTICLOCKWISE;
    var quad = quad_prepare(clip_corners(own), draw_grid(), both, $PROJECTIVE, !$AFFINE);
    quad.flags = (quad.flags & ~both) | QUAD_CONVEX | select(QUAD_ANTICLOCKWISE, QUAD_CLOCKWISE, clockwise);
    return quad_weights(quad, draw_grid(), centre, quad_hit(quad, draw_grid(), centre, centre)).value;
}
#end

@vertex
fn vertex_main(vertex: Vertex) -> Varyings {
    let corners = corners_of(vertex);
    let corner = vertex.index % 4u;
    let clip = clip_corners(corners.positions);
    let sides = draw.clockwise_shown * QUAD_CLOCKWISE + draw.anticlockwise_shown * QUAD_ANTICLOCKWISE;
    let quad = quad_prepare(clip, draw_grid(), sides | (draw.reversed_z * QUAD_REVERSED_Z), $PROJECTIVE, $AFFINE);
    let odd = (corner & 1u) != 0u;
    let own = select(select(clip[0], clip[1], odd), select(clip[2], clip[3], odd), corner >= 2u);

    var out: Varyings;
    out.position = quad_vertex(quad, draw_grid(), corner, within_range(own));
    out.x = quad.x;
    out.y = quad.y;
    out.z = quad.z;
    out.w = quad.w;
#if READS_FACE
    // In two parts, since f32 holds only 24 bits of it.
    let face_index = vec2f(f32(vertex.index >> 18u), f32((vertex.index >> 2u) & 0xffffu));
#else
    let face_index = vec2f(0.0);
#end
    out.base_depth_flags_face = vec4f(quad.base_depth, f32(quad.flags), face_index);
#if PASSES_POSITIONS
    out.position_0 = corners.positions[0];
    out.position_1 = corners.positions[1];
    out.position_2 = corners.positions[2];
    out.position_3 = corners.positions[3];
#end
#if PASSES_UVS
    let corner_uvs = transpose(corners.uvs);
    out.texture_u = corner_uvs[0];
    out.texture_v = corner_uvs[1];
#end
#if COLORS
    out.color_0 = corners.colors[0];
#if !FLAT
    out.color_1 = corners.colors[1];
    out.color_2 = corners.colors[2];
    out.color_3 = corners.colors[3];
#end
#end
#if LIT
    out.lighting_0 = corner_lighting(corners.normals[0]);
#if !FLAT
    out.lighting_1 = corner_lighting(corners.normals[1]);
    out.lighting_2 = corner_lighting(corners.normals[2]);
    out.lighting_3 = corner_lighting(corners.normals[3]);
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
#if !NEIGHBOURS
    if !hit.found {
        discard;
    }
#end
    let weights = quad_weights(quad, draw_grid(), centre, hit);
    let b = weights.value;

#if READS_FACE
    // No varying is left for more of the corners' data, so the fragment reads them itself.
    let face = textureLoad(faces, texel((u32(in.base_depth_flags_face.z) << 16u) | u32(in.base_depth_flags_face.w)), 0);
    let own = fetch(positions, face);
#end
#if PASSES_POSITIONS
    let own = mat4x4f(in.position_0, in.position_1, in.position_2, in.position_3);
#end

    var point: Point;
    point.centre = centre;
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
#if PASSES_UVS
    let corner_uvs = mat2x4f(in.texture_u, in.texture_v);
#else
    let corner_uvs = transpose(fetch_uvs(face));
#end
    point.uv = b * corner_uvs;
    point.uv_steps = mat2x2f(weights.along_x * corner_uvs, weights.along_y * corner_uvs);
    if $UV_LINES {
        point.contoured = mat3x4f(point.uv.xyxy, point.uv_steps[0].xyxy, point.uv_steps[1].xyxy);
    }
#end
#if AFFINE_ERROR
    point.other_uv = other_weights(own, centre, hit.clockwise) * corner_uvs;
#end
#if PLACED
    point.position = own * b;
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
    let color = shade(point);
#if NEIGHBOURS
    // A pixel beyond the quad has had to lend its neighbours a derivative first.
    if !hit.found {
        discard;
    }
#end
    return Fragment(color, hit.depth);
}
