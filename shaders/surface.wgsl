// What triangles and quads share: the draw's numbers, the transform and shading.
//
// Lines from `#if NAME` to `#else` or `#end` are kept for the draws that have that switch on, and
// a name after a dollar sign stands for its value. src/render/gpu/shader.rs lists the switches.

struct Draw {
    clip_from_object: mat4x4f,
    normal_matrix: mat3x3f,
    color: vec4f,
    light_direction: vec3f,
    intensity: f32,
    halfway: vec3f,
    ambient: f32,
    specular: f32,
    shininess: f32,
    alpha_cutoff: f32,
    front_is_clockwise: u32,
    // For quads: a QuadGrid, the sides that are not culled, and the samples' x and y.
    half_size: vec2f,
    steps: f32,
    rounding: u32,
    nudge: vec2i,
    clockwise_shown: u32,
    anticlockwise_shown: u32,
    sample_x: vec4f,
    sample_y: vec4f,
    // One over the most pixels that a corner may lie from the centre, or 0 if the device has no such limit.
    least_w: f32,
    index: u32,
    texels: vec2f,
    // Into the volume if there is one, and else into the world.
    space_from_object: mat4x4f,
    lines_per_unit: f32,
    // For quads: a row of the mesh's textures holds 2 to this power of elements.
    mesh_row_bits: u32,
    mip_bias: f32,
    reversed_z: u32,
    anisotropy: f32,
#if USER
    user: UserUniforms,
#end
}

@group(0) @binding(0) var<uniform> draw: Draw;
#if TEXTURE
@group(1) @binding(1) var image_sampler: sampler;
#if VOLUME
@group(1) @binding(0) var image: texture_3d<f32>;
#else
@group(1) @binding(0) var image: texture_2d<f32>;
#end
#end

// The order of the sums is part of the rule: the CPU renderers use the same.
fn to_clip(position: vec4f) -> vec4f {
    let m = draw.clip_from_object;
    return ((m[0] * position.x + m[1] * position.y) + m[2] * position.z) + m[3] * position.w;
}

// Some devices project a corner before they clip it, and overflow if its w is 0 or nearly so.
fn within_range(clip: vec4f) -> vec4f {
    let reach = abs(clip.xy) * draw.half_size;
    let least = draw.least_w * max(max(reach.x, reach.y), abs(clip.z));
    return vec4f(clip.xyz, select(clip.w, select(least, -least, clip.w < 0.0), abs(clip.w) < least));
}

#if LIT
fn unit_or_zero(direction: vec3f) -> vec3f {
    let square = dot(direction, direction);
    return select(vec3f(0.0), direction * inverseSqrt(square), square > 0.0);
}

// A corner's normal may have any length, even one whose square does not fit f32.
fn world_normal(normal: vec3f) -> vec3f {
    let size = max(max(abs(normal.x), abs(normal.y)), max(abs(normal.z), 0x1p-126f));
    return unit_or_zero(draw.normal_matrix * (normal / size));
}

// The diffuse and specular terms for a unit normal.
fn light(normal: vec3f) -> vec2f {
    let facing = dot(normal, draw.light_direction);
    let aligned = dot(normal, draw.halfway);
    let highlight = select(0.0, pow(min(aligned, 1.0), draw.shininess), facing > 0.0 && aligned > 0.0);
    return vec2f(draw.ambient + draw.intensity * max(facing, 0.0), draw.intensity * draw.specular * highlight);
}

// `Lighting` is what a corner hands to its pixels.
#if PHONG
alias Lighting = vec3f;

fn corner_lighting(normal: vec3f) -> Lighting {
    return world_normal(normal);
}

fn pixel_light(lighting: Lighting, front: bool) -> vec2f {
    let normal = select(-lighting, lighting, front);
    return light(select(unit_or_zero(normal), normal, $PLAIN_LERP));
}
#else
#if TWO_SIDED
alias Lighting = vec4f;

fn corner_lighting(normal: vec3f) -> Lighting {
    let world = world_normal(normal);
    return vec4f(light(world), light(-world));
}

fn pixel_light(lighting: Lighting, front: bool) -> vec2f {
    return select(lighting.zw, lighting.xy, front);
}
#else
alias Lighting = vec2f;

fn corner_lighting(normal: vec3f) -> Lighting {
    return light(world_normal(normal) * select(1.0, -1.0, $BACK_ONLY));
}

fn pixel_light(lighting: Lighting, front: bool) -> vec2f {
    return lighting;
}
#end
#end
#end

// A point of a face, as its rasterizer found it. A draw fills in only what it uses.
struct Point {
    // The mesh's colour times that of the vertices.
    color: vec4f,
    uv: vec2f,
    // Its steps along x and along y, where the device's own will not do.
    uv_steps: mat2x2f,
    // Under the other interpolation.
    other_uv: vec2f,
    // In the mesh's own space.
    position: vec4f,
    // The centre of its pixel.
    centre: vec2f,
    // The barycentric weights of the face's corners.
    weights: vec4f,
    // The values that isolines follow, then their steps along x and along y.
    contoured: mat3x4f,
#if LIT
    lighting: Lighting,
    front: bool,
    corner_normals: mat4x3f,
    is_triangle: bool,
#end
}

#if MIXES_TEXELS
// Filters a volume for a device that does so wrongly. The sampler takes the nearest texel, and still wraps.
fn mixed_texels(at: vec3f) -> vec4f {
    let size = vec3f(textureDimensions(image));
    let below = floor(at * size - 0.5);
    let share = at * size - 0.5 - below;
    var sum = vec4f(0.0);
    for (var corner = 0u; corner < 8u; corner++) {
        let offset = vec3f((vec3u(corner) >> vec3u(0u, 1u, 2u)) & vec3u(1u));
        let weights = mix(1.0 - share, share, offset);
        sum += weights.x * weights.y * weights.z * textureSampleLevel(image, image_sampler, (below + offset + 0.5) / size, 0.0);
    }
    return sum;
}
#end

#if SPREADS_SAMPLES
// Anisotropic filtering, for a device whose own would ignore the steps. The sampler is trilinear.
fn along_footprint(uv: vec2f, steps: mat2x2f) -> vec4f {
    let lengths = clamp(vec2f(length(steps[0] * draw.texels), length(steps[1] * draw.texels)), vec2f(1e-9), vec2f(1e9));
    let elongation = clamp(max(lengths.x / lengths.y, lengths.y / lengths.x), 1.0, draw.anisotropy);
    let along = select(steps[0], steps[1], lengths.y > lengths.x) * exp2(-draw.mip_bias);
    let count = ceil(elongation - $ANISOTROPY_SLACK);
    var sum = vec4f(0.0);
    for (var i = 1.0; i <= count; i += 1.0) {
        let at = uv + along * (i / (count + 1.0) - 0.5);
        sum += textureSampleGrad(image, image_sampler, at, steps[0] / elongation, steps[1] / elongation);
    }
    return sum / count;
}
#end

#if USER
// Hands a point to the user's own shader, which follows this file. src/shader/wgsl.rs writes `user_color`.
fn user_shade(point: Point) -> vec4f {
    let world = draw.space_from_object * point.position;
    let clip = to_clip(point.position);
    let position = vec4f(point.centre, clip.z / clip.w, 1.0 / clip.w);
#if LIT
    let normal = vec4f(point.lighting, 1.0);
    let front = vec4f(f32(point.front));
#else
    let normal = vec4f();
    let front = vec4f();
#end
    return saturate(user_color(vec4f(point.uv, 0.0, 1.0), point.color, normal, vec4f(world.xyz / world.w, 1.0), position, front));
}
#end

// Triangles and quads both end here.
fn shade(point: Point) -> vec4f {
    var color = point.color;
#if IMPLICIT_LOD
#if BIASED
    color *= textureSampleBias(image, image_sampler, point.uv, draw.mip_bias);
#else
    color *= textureSample(image, image_sampler, point.uv);
#end
#end
#if GRADIENTS
    // WebGPU has no bias beside gradients, but longer ones do the same.
    let steps = point.uv_steps * exp2(draw.mip_bias);
#if SPREADS_SAMPLES
    color *= along_footprint(point.uv, steps);
#else
    color *= textureSampleGrad(image, image_sampler, point.uv, steps[0], steps[1]);
#end
#end
#if LEVEL_ZERO
    color *= textureSampleLevel(image, image_sampler, point.uv, 0.0);
#end
#if VOLUME
    let in_volume = draw.space_from_object * point.position;
#if MIXES_TEXELS
    color *= mixed_texels(in_volume.xyz / in_volume.w);
#else
    color *= textureSampleLevel(image, image_sampler, in_volume.xyz / in_volume.w, 0.0);
#end
#end
#if USER
    color = user_shade(point);
#else
#if LIT
#if SPHERICAL
    let terms = pixel_light(sphere_normal(point.corner_normals, point.weights, point.is_triangle), point.front);
#else
    let terms = pixel_light(point.lighting, point.front);
#end
    color = vec4f(color.rgb * terms.x + terms.y, color.a);
#end
#end
#if LINES
    color = overlay_marked(color, overlay_lines(point.contoured[0], point.contoured[1], point.contoured[2]));
#end
#if AFFINE_ERROR
    color = overlay_marked(color, overlay_heat(point.other_uv - point.uv));
#end
#if DIMMED
    color = overlay_marked(color, vec3f(0.0));
#end
#if USER
    if user_discarded {
        discard;
    }
#end
#if MASK
    if saturate(color.a) < draw.alpha_cutoff {
        discard;
    }
#end
    // Softpipe would keep what lies above 1, and blend later faces with that.
    return saturate(select(vec4f(color.rgb, 1.0), color, $BLEND));
}
