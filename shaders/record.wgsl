// For the inspector alone: a list that each fragment adds its own numbers to. Follows surface.wgsl.
//
// `Record` in src/render/gpu/record.rs has the same layout.

struct Record {
    weights: vec4f,
    uv: vec2f,
    // Negative for a triangle.
    quad_uv: vec2f,
    depth: f32,
    draw_index: u32,
}

struct Records {
    count: atomic<u32>,
    pixel: vec2u,
    list: array<Record>,
}

@group(1) @binding(0) var<storage, read_write> records: Records;

// The corners' colours are the unit vectors, so a point's colour is its weights.
fn record(position: vec4f, point: Point, quad_uv: vec2f, depth: f32) {
    if any(vec2u(position.xy) != records.pixel) {
        return;
    }
    let place = atomicAdd(&records.count, 1u);
    if place < arrayLength(&records.list) {
        records.list[place] = Record(point.color, point.uv, quad_uv, depth, draw.index);
    }
}
