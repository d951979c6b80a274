// Triangles, on the device's own clipper, rasterizer and interpolators. Follows surface.wgsl.
//
// Affine mode passes a·w and w as ordinary varyings and divides. `@interpolate(linear)` would not do:
// GLES lacks it, and lavapipe gets it wrong when a corner lies behind the eye.
// Centroid mode divides too, by an interpolated 1: llvmpipe takes a/w at the centroid but 1/w at the centre.

struct Vertex {
    @location(0) position: vec4f,
#if COLORS
    @location(1) color: vec4f,
#end
#if UVS
    @location(2) uv: vec2f,
#end
#if LIT
    @location(3) normal: vec3f,
#end
#if WEIGHTS
    // Each face has four vertices of its own.
    @builtin(vertex_index) index: u32,
#end
#if SPHERICAL
    // The normals of all the face's corners. w is 1 for a triangle.
    @location(4) normal_0: vec4f,
    @location(5) normal_1: vec4f,
    @location(6) normal_2: vec4f,
    @location(7) normal_3: vec4f,
#end
}

// $SMOOTH is the centre or the centroid. $SHADED is that too, or flat with one value on all corners.
struct Varyings {
    @builtin(position) @invariant position: vec4f,
#if COLORS
    @location(0) @interpolate($SHADED) color: vec4f,
#end
#if LIT
    @location(1) @interpolate($SHADED) lighting: Lighting,
#end
#if UVS
    @location(2) @interpolate($SMOOTH) uv: vec2f,
#end
#if DIVIDED
    @location(3) @interpolate($SMOOTH) w: f32,
#end
#if GRADIENTS
    // uv and its divisor at the pixel's centre, where the steps between pixels are even.
    @location(4) centre_uv: vec3f,
#end
#if PLACED
    @location(10) @interpolate($SMOOTH) own_position: vec4f,
#end
#if AFFINE_ERROR
    // uv and its divisor under the other interpolation.
    @location(11) other_uv: vec3f,
#end
#if WEIGHTS
    @location(5) @interpolate($SMOOTH) weights: vec4f,
#end
#if SPHERICAL
    @location(6) @interpolate(flat, either) normal_0: vec4f,
    @location(7) @interpolate(flat, either) normal_1: vec3f,
    @location(8) @interpolate(flat, either) normal_2: vec3f,
    @location(9) @interpolate(flat, either) normal_3: vec3f,
#end
}

@vertex
fn vertex_main(vertex: Vertex) -> Varyings {
    var out: Varyings;
    out.position = within_range(to_clip(vertex.position));
#if AFFINE
    let smooth_scale = out.position.w;
#else
    let smooth_scale = 1.0;
#end
#if DIVIDED
    // The step is 1 for any corner that can be drawn. OpenGL's linker would fold a constant varying away.
    out.w = smooth_scale * step(abs(out.position.w), 0x1.fffffep127f);
#end
#if FLAT
    let shaded_scale = 1.0;
#else
    let shaded_scale = smooth_scale;
#end
#if COLORS
    out.color = vertex.color * draw.color * shaded_scale;
#end
#if LIT
    out.lighting = corner_lighting(vertex.normal) * shaded_scale;
#end
#if PLACED
    out.own_position = vertex.position * smooth_scale;
#end
#if AFFINE_ERROR
    out.other_uv = vec3f(vertex.uv, 1.0) * select(out.position.w, 1.0, $AFFINE);
#end
#if WEIGHTS
    out.weights = vec4f(vec4u(vertex.index % 4u) == vec4u(0, 1, 2, 3)) * smooth_scale;
#end
#if SPHERICAL
    out.normal_0 = vec4f(world_normal(vertex.normal_0.xyz), vertex.normal_0.w);
    out.normal_1 = world_normal(vertex.normal_1.xyz);
    out.normal_2 = world_normal(vertex.normal_2.xyz);
    out.normal_3 = world_normal(vertex.normal_3.xyz);
#end
#if UVS
    out.uv = vertex.uv * smooth_scale;
#end
#if GRADIENTS
    out.centre_uv = vec3f(out.uv, smooth_scale);
#end
    return out;
}

@fragment
fn fragment_main(
    in: Varyings,
#if TWO_SIDED
    @builtin(front_facing) front: bool,
#end
) -> @location(0) vec4f {
#if DIVIDED
    let smooth_scale = 1.0 / in.w;
#else
    let smooth_scale = 1.0;
#end
#if FLAT
    let shaded_scale = 1.0;
#else
    let shaded_scale = smooth_scale;
#end

    var point: Point;
#if USER
    point.centre = floor(in.position.xy) + 0.5;
#end
#if COLORS
    point.color = in.color * shaded_scale;
#else
    point.color = draw.color;
#end
#if UVS
    point.uv = in.uv * smooth_scale;
#end
#if GRADIENTS
    let centre_uv = in.centre_uv.xy / in.centre_uv.z;
    point.uv_steps = mat2x2f(dpdx(centre_uv), dpdy(centre_uv));
#end
#if AFFINE_ERROR
    point.other_uv = in.other_uv.xy / in.other_uv.z;
#end
#if PLACED
    point.position = in.own_position * smooth_scale;
#end
#if WEIGHTS
    point.weights = in.weights * smooth_scale;
#end
#if LINES
    let values = select(point.weights, vec4f(point.uv, 0.0, 0.0), $UV_LINES);
    // Times this the values are linear in the image, so that every way of taking differences is exact.
    let q = select(in.position.w, 1.0, $AFFINE);
    point.contoured = mat3x4f(values, (dpdx(values * q) - values * dpdx(q)) / q, (dpdy(values * q) - values * dpdy(q)) / q);
#end
#if LIT
#if !TWO_SIDED
    let front = !$BACK_ONLY;
#end
    point.front = front;
    point.lighting = in.lighting * shaded_scale;
#end
#if SPHERICAL
    point.corner_normals = mat4x3f(in.normal_0.xyz, in.normal_1, in.normal_2, in.normal_3);
    point.is_triangle = in.normal_0.w > 0.0;
#end
#if RECORD
    record(in.position, point, vec2f(-1.0), in.position.z);
#end
    return shade(point);
}
