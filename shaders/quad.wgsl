// Bilinear and projective quads, solved at each pixel. This file needs no other.
//
// Vertex stage: give all four clip positions to `quad_prepare`, draw triangles 0-1-2 and 0-2-3 of
// `quad_vertex` with culling off, and pass the Quad on in flat varyings.
// Fragment stage: call `quad_hit`, discard unless it is `found`, write its `depth`, and mix the
// corners' attributes by `quad_weights`.
//
// Corners 0 to 3 lie at (u, v) = (0, 0), (1, 0), (1, 1) and (0, 1). A vec4f holds a number for each.

// The image, and how the device puts corners on it. Most take QuadGrid(size / 2, 256, 0, vec2i(1)).
struct QuadGrid {
    half_size: vec2f,
    // Grid points in a pixel's width: at most 256.
    steps: f32,
    // 0: to nearest, ties to even. 1: to nearest, ties up. 2: down.
    rounding: u32,
    // A sample on an edge counts as moved a hair this way in x, and far less this way in y.
    nudge: vec2i,
}

// Lengths are in pixels from the image's centre, with y down.
struct Quad {
    // The position of a snapped corner, or that times w for any other.
    x: vec4f,
    y: vec4f,
    // Clip z less base_depth · w, so that a quad at one depth gives exactly that depth.
    z: vec4f,
    w: vec4f,
    base_depth: f32,
    // Bits 0 to 3 say which corners are snapped; the others follow. No bit is set if nothing shows.
    flags: u32,
}

const QUAD_ALL_SNAPPED = 15u;
// The sides that may be drawn, by how the surface runs in the image. A convex outline has one.
const QUAD_CLOCKWISE = 16u;
const QUAD_ANTICLOCKWISE = 32u;
const QUAD_CONVEX = 64u;
const QUAD_WEIGHT_BY_W = 128u;
// Where a fold is seen twice, the greater depth is the nearer.
const QUAD_REVERSED_Z = 256u;

// Corners farther from the centre than this, in pixels, are not snapped.
const QUAD_GUARD_BAND = 16000.0;
const QUAD_SUBPIXELS = 256.0;

// A point of the surface, seen at a pixel.
struct QuadHit {
    found: bool,
    clockwise: bool,
    // u and 1 − u, then v and 1 − v. Each keeps its own precision, which the horizon needs.
    u: vec2f,
    v: vec2f,
    depth: f32,
}

// The corners' weights, and how they change in a step of one pixel.
struct QuadWeights {
    value: vec4f,
    along_x: vec4f,
    along_y: vec4f,
}

// a × b for four pairs of whole vectors under 2²⁴, with the exact sign.
//
// Wrapping integers give the low 32 bits, and f32 is close enough to give the multiple of 2³².
fn quad_exact_cross(ax: vec4i, ay: vec4i, bx: vec4i, by: vec4i) -> vec4f {
    let low = vec4f(ax * by - ay * bx);
    let rough = vec4f(ax) * vec4f(by) - vec4f(ay) * vec4f(bx);
    return round((rough - low) * 0x1p-32f) * 0x1p32f + low;
}

fn quad_snap(pixels: vec4f, grid: QuadGrid) -> vec4f {
    let steps = pixels * grid.steps;
    let below = floor(steps);
    let other = select(below, below + step(vec4f(0.5), steps - below), grid.rounding == 1u);
    return select(other, round(steps), grid.rounding == 0u) / grid.steps;
}

fn quad_largest(values: vec4f) -> f32 {
    let sizes = abs(values);
    return max(max(sizes.x, sizes.y), max(sizes.z, sizes.w));
}

// A power of two near 1 / size. Scaling by it rounds nothing, and keeps products within f32.
fn quad_unit(size: f32) -> f32 {
    return bitcast<f32>(0x7f000000u - clamp(bitcast<u32>(size) & 0x7f800000u, 0x00800000u, 0x7e800000u));
}

fn quad_snapped(quad: Quad) -> vec4<bool> {
    return (vec4u(quad.flags) & vec4u(1u, 2u, 4u, 8u)) != vec4u(0u);
}

// The turn at each corner, up to one factor: positive if it is clockwise.
fn quad_turns(quad: Quad) -> vec4f {
    let snapped = quad_snapped(quad);
    if all(snapped) {
        let x = vec4i(quad.x * QUAD_SUBPIXELS);
        let y = vec4i(quad.y * QUAD_SUBPIXELS);
        return quad_exact_cross(x.yzwx - x, y.yzwx - y, x.wxyz - x, y.wxyz - y);
    }
    // The determinant of a corner's (X, Y, W) with the steps to its neighbours.
    let factor = select(vec4f(1.0), quad.w, snapped);
    let x = quad.x * factor * quad_unit(quad_largest(quad.x * factor));
    let y = quad.y * factor * quad_unit(quad_largest(quad.y * factor));
    let w = quad.w * quad_unit(quad_largest(quad.w));
    let next = mat3x4f(x.yzwx - x, y.yzwx - y, w.yzwx - w);
    let last = mat3x4f(x.wxyz - x, y.wxyz - y, w.wxyz - w);
    return x * (next[1] * last[2] - next[2] * last[1])
        + y * (next[2] * last[0] - next[0] * last[2])
        + w * (next[0] * last[1] - next[1] * last[0]);
}

// Scales each corner's homogeneous coordinates: that moves none, but changes what lies between.
fn quad_scaled(quad: Quad, scales: vec4f) -> Quad {
    let across = select(scales, vec4f(1.0), quad_snapped(quad));
    return Quad(quad.x * across, quad.y * across, quad.z * scales, quad.w * scales, quad.base_depth, quad.flags);
}

// Snaps and classifies a quad. The columns of `clip` are its corners, and `sides` holds
// QUAD_CLOCKWISE, QUAD_ANTICLOCKWISE or both, and QUAD_REVERSED_Z if your depth test is `greater`.
// A projective quad must be strictly convex, or it is bilinear.
fn quad_prepare(clip: mat4x4f, grid: QuadGrid, sides: u32, projective: bool, affine: bool) -> Quad {
    let rows = transpose(clip);
    let x = rows[0];
    let y = rows[1];
    let z = rows[2];
    let w = rows[3];
    // The surface lies within its corners' hull, so one plane can rule it all out.
    let unseen = all(x < -w) || all(x > w) || all(y < -w) || all(y > w)
        || all(z < vec4f(0.0)) || all(z > w) || all(w <= vec4f(0.0));
    let finite = all(max(max(abs(x), abs(y)), max(abs(z), abs(w))) <= vec4f(0x1.fffffep127f));
    if unseen || !finite {
        return Quad();
    }

    let half = grid.half_size;
    let guard = QUAD_GUARD_BAND / half;
    let snapped = (w >= vec4f(0x1p-126f)) & (abs(x) <= guard.x * w) & (abs(y) <= guard.y * w);
    let inverse_w = 1.0 / select(vec4f(1.0), w, snapped);
    var quad: Quad;
    quad.x = select(x * half.x, quad_snap(x * inverse_w * half.x + half.x, grid) - half.x, snapped);
    quad.y = select(y * -half.y, quad_snap(y * inverse_w * -half.y + half.y, grid) - half.y, snapped);
    quad.base_depth = saturate(z.x * inverse_w.x);
    quad.z = z - quad.base_depth * w;
    quad.w = w;
    quad.flags = dot(vec4u(snapped), vec4u(1u, 2u, 4u, 8u));

    let turns = quad_turns(quad);
    let clockwise = any(turns > vec4f(0.0));
    let anticlockwise = any(turns < vec4f(0.0));
    let shown = sides & (select(0u, QUAD_CLOCKWISE, clockwise) | select(0u, QUAD_ANTICLOCKWISE, anticlockwise));
    if shown == 0u {
        return Quad();
    }
    let convex = clockwise != anticlockwise;
    quad.flags |= shown | (sides & QUAD_REVERSED_Z) | select(0u, QUAD_CONVEX, convex);

    if projective && convex && all(turns != vec4f(0.0)) {
        // Scaled by the turn opposite, the corners form a parallelogram in (X, Y, W).
        let opposite = abs(turns.zwxy) / quad_largest(turns);
        quad = quad_scaled(quad, select(opposite, opposite * inverse_w, all(snapped)));
    } else if affine && all(w > vec4f(0.0)) {
        quad = quad_scaled(quad, 1.0 / w);
    } else if affine {
        quad.flags |= QUAD_WEIGHT_BY_W;
    }
    return quad_scaled(quad, vec4f(quad_unit(quad_largest(quad.w))));
}

// The position to rasterize for one corner, whose own clip position is `clip`.
//
// A convex quad is its own outline, which keeps it watertight with triangles. Any other is given a
// box. Depth is set aside in both, since the surface's is not that of the two triangles.
fn quad_vertex(quad: Quad, grid: QuadGrid, corner: u32, clip: vec4f) -> vec4f {
    if (quad.flags & QUAD_CONVEX) != 0u {
        return vec4f(clip.xy, 0.5 * clip.w, clip.w);
    }
    if quad.flags == 0u {
        return vec4f(0.0, 0.0, 0.5, 1.0);
    }
    let high = vec2(corner == 1u || corner == 2u, corner >= 2u);
    var position = select(vec2f(-1.0), vec2f(1.0), high);
    if (quad.flags & QUAD_ALL_SNAPPED) == QUAD_ALL_SNAPPED {
        let box = quad_box(quad);
        position = clamp(select(box.xy - 1.0, box.zw + 1.0, high) / grid.half_size, vec2f(-1.0), vec2f(1.0));
    }
    return vec4f(position.x, -position.y, 0.5, 1.0);
}

// The least x and y of four snapped corners, then the greatest.
fn quad_box(quad: Quad) -> vec4f {
    let near = vec4f(quad.x.xy, quad.y.xy);
    let far = vec4f(quad.x.zw, quad.y.zw);
    let low = min(near, far);
    let high = max(near, far);
    return vec4f(min(low.xz, low.yw), max(high.xz, high.yw));
}

// The plane points (X − x·W, Y − y·W). For a snapped corner the subtraction is exact.
fn quad_plane_points(quad: Quad, pixel: vec2f) -> mat2x4f {
    let snapped = quad_snapped(quad);
    return mat2x4f(
        select(quad.x - pixel.x * quad.w, (quad.x - pixel.x) * quad.w, snapped),
        select(quad.y - pixel.y * quad.w, (quad.y - pixel.y) * quad.w, snapped),
    );
}

// The root (t, 1 − t) of k.x·(1−t)² + k.y·t(1−t) + k.z·t² at which the slope is −side·√discriminant.
//
// Within a convex outline k.x and k.z differ in sign, so in this form nothing cancels.
fn quad_root(k: vec3f, discriminant: f32, side: f32) -> vec2f {
    let root = side * sqrt(max(discriminant, 0.0));
    var ratio = select(vec2f(2.0 * k.x, root - k.y), vec2f(-k.y - root, 2.0 * k.z), side * k.y > 0.0);
    if discriminant < 0.0 {
        // With no root, take the vertex of the parabola, where the two met.
        ratio = 2.0 * k.xz - k.y;
    }
    // The root is at infinity if the sum is zero. If both terms are, any t will do.
    let sum = ratio.x + ratio.y;
    return select(ratio / sum, 0.5 + sign(ratio) * 0x1p60f, sum == 0.0);
}

fn quad_bilinear(u: vec2f, v: vec2f) -> vec4f {
    return u.yxxy * v.yyxx;
}

// The point at a root (u, 1 − u, v, 1 − v), clamped to the unit square.
fn quad_point(quad: Quad, root: vec4f, clockwise: bool) -> QuadHit {
    // A root at infinity lies on whichever side rounding puts it, so the middle stands for it.
    let clamped = select(saturate(root), vec4f(0.5), abs(root.xxzz) > vec4f(1024.0));
    let weights = quad_bilinear(clamped.xy, clamped.zw);
    let w = dot(weights, quad.w);
    let depth = quad.base_depth + dot(weights, quad.z) / w;
    let shown = (quad.flags & select(QUAD_ANTICLOCKWISE, QUAD_CLOCKWISE, clockwise)) != 0u;
    return QuadHit(shown && w > 0.0 && depth >= 0.0 && depth <= 1.0, clockwise, clamped.xy, clamped.zw, depth);
}

// How far inside the unit square a root lies.
fn quad_margin(root: vec4f) -> f32 {
    return min(min(root.x, root.y), min(root.z, root.w));
}

// Which side of each edge a sample is on: 1 where a clockwise face would be, else −1; 0 with no edge.
fn quad_edge_sides(x: vec4i, y: vec4i, to_x: vec4i, to_y: vec4i, nudge: vec2i) -> vec4i {
    let value = quad_exact_cross(x, y, to_x, to_y);
    // GLSL 3.30 and ES 3.00 cannot select between vectors of integers.
    let tie = select(vec4f((y - to_y) * nudge.x), vec4f((to_x - x) * nudge.y), y == to_y);
    return vec4i(sign(select(value, tie, value == vec4f(0.0))));
}

// How the snapped outline winds round a sample: 1 clockwise, −1 anticlockwise, 0 outside.
fn quad_winding(quad: Quad, grid: QuadGrid, at: vec2f) -> i32 {
    let x = vec4i((quad.x - at.x) * QUAD_SUBPIXELS);
    let y = vec4i((quad.y - at.y) * QUAD_SUBPIXELS);
    let edges = quad_edge_sides(x, y, x.yzwx, y.yzwx, grid.nudge);
    let diagonal = quad_edge_sides(x.xxxx, y.xxxx, x.zzzz, y.zzzz, grid.nudge).x;
    return (edges.x + edges.y - diagonal) / 3 + (edges.z + edges.w + diagonal) / 3;
}

// What shows at a pixel. `centre` is where the surface is solved and `at` the sample whose coverage
// is asked for, both in pixels from the image's top left. Without multisampling they are the same.
fn quad_hit(quad: Quad, grid: QuadGrid, centre: vec2f, at: vec2f) -> QuadHit {
    let q = quad_plane_points(quad, centre - grid.half_size);
    let edges = q[0] * q[1].yzwx - q[1] * q[0].yzwx;
    let diagonals = q[0].xy * q[1].zw - q[1].xy * q[0].zw;
    let unit = quad_unit(max(quad_largest(edges), quad_largest(diagonals.xyxy)));
    let for_u = vec3f(-edges.w, diagonals.x + diagonals.y, edges.y) * unit;
    let for_v = vec3f(edges.x, diagonals.x - diagonals.y, -edges.z) * unit;
    let discriminant = for_v.y * for_v.y - 4.0 * for_v.x * for_v.z;

    let point = at - grid.half_size;
    let bounded = (quad.flags & QUAD_ALL_SNAPPED) == QUAD_ALL_SNAPPED;
    var winding = 0;
    if (quad.flags & QUAD_CONVEX) != 0u {
        winding = select(-1, 1, (quad.flags & QUAD_CLOCKWISE) != 0u);
    } else if bounded {
        winding = quad_winding(quad, grid, point);
    }
    let side = select(1.0, -1.0, winding < 0);
    let root = vec4f(quad_root(for_u, discriminant, -side), quad_root(for_v, discriminant, side));
    var hit = quad_point(quad, root, winding >= 0);
    if winding != 0 {
        return hit;
    }

    // Outside its outline the surface is seen twice or not at all.
    let other_root = vec4f(quad_root(for_u, discriminant, 1.0), quad_root(for_v, discriminant, -1.0));
    let other = quad_point(quad, other_root, false);
    let margins = vec2f(quad_margin(root), quad_margin(other_root));
    var seen = (margins >= vec2f(0.0)) & vec2(discriminant >= 0.0);
    if bounded {
        let box = quad_box(quad);
        // Where two edges cross, both margins are exactly zero, and rounding must not settle that tie.
        let twice = discriminant > 0.0 && margins.x + margins.y >= 0x1p-12f;
        seen = vec2(all(point >= box.xy) && all(point <= box.zw) && twice);
    }
    hit.found = hit.found && seen.x;
    let in_front = select(hit.depth <= other.depth, hit.depth >= other.depth, (quad.flags & QUAD_REVERSED_Z) != 0u);
    if other.found && seen.y && !(hit.found && in_front) {
        return other;
    }
    return hit;
}

// The weights at a hit. Their steps come from the Jacobian, since neighbouring pixels may be discarded.
fn quad_weights(quad: Quad, grid: QuadGrid, centre: vec2f, hit: QuadHit) -> QuadWeights {
    let weights = quad_bilinear(hit.u, hit.v);
    let by_u = quad_bilinear(vec2f(1.0, -1.0), hit.v);
    let by_v = quad_bilinear(hit.u, vec2f(1.0, -1.0));
    let q = quad_plane_points(quad, centre - grid.half_size);
    let q_u = by_u * q;
    let q_v = by_v * q;
    let w = dot(weights, quad.w);
    let jacobian = q_u.x * q_v.y - q_u.y * q_v.x;
    // On a fold the steps have no bound; any that reach the smallest mip level will do.
    let scale = select(w / jacobian, 0x1p30f, abs(jacobian) <= w * 0x1p-30f);
    let along_x = (by_u * q_v.y - by_v * q_u.y) * scale;
    let along_y = (by_v * q_u.x - by_u * q_v.x) * scale;
    if (quad.flags & QUAD_WEIGHT_BY_W) == 0u {
        return QuadWeights(weights, along_x, along_y);
    }
    let shares = quad.w / w;
    let value = weights * shares;
    return QuadWeights(
        value,
        along_x * shares - value * dot(along_x, shares),
        along_y * shares - value * dot(along_y, shares),
    );
}
