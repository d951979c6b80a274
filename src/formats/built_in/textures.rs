//! The built-in textures, a texel at a time. The flat ones tile.

use glam::{Vec2, Vec3, vec2, vec3};

/// The width and height of each texture.
pub(super) const SIDE: u32 = 512;

/// The side of one of the 8 × 8 cells.
const CELL: u32 = SIDE / 8;

const IVORY: Vec3 = vec3(244.0, 238.0, 224.0);
const INK: Vec3 = vec3(36.0, 52.0, 82.0);

/// Eight by eight squares.
pub(super) fn checker(x: u32, y: u32) -> [u8; 4] {
    opaque(if (x / CELL + y / CELL).is_multiple_of(2) { IVORY } else { INK })
}

/// Cells A1 to H8, with a hue for each column and paler towards the top, so that any flip shows.
pub(super) fn grid(x: u32, y: u32) -> [u8; 4] {
    const HUES: [Vec3; 8] = [
        vec3(226.0, 68.0, 82.0),
        vec3(242.0, 128.0, 52.0),
        vec3(236.0, 186.0, 48.0),
        vec3(122.0, 186.0, 72.0),
        vec3(36.0, 172.0, 150.0),
        vec3(48.0, 144.0, 220.0),
        vec3(104.0, 104.0, 220.0),
        vec3(182.0, 88.0, 196.0),
    ];
    /// Texels in one unit of the lettering, and half a stroke's width in texels.
    const UNIT: f32 = 3.5;
    const PEN: f32 = 1.5;

    let (column, row) = ((x / CELL) as usize, (y / CELL) as usize);
    let from_centre = vec2((x % CELL) as f32, (y % CELL) as f32) + 0.5 - CELL as f32 / 2.0;
    if from_centre.abs().max_element() > CELL as f32 / 2.0 - 1.0 {
        return opaque(INK);
    }
    let (paleness, pen) = if (column + row).is_multiple_of(2) { (0.62, INK) } else { (0.0, Vec3::splat(255.0)) };
    let ground = mix(HUES[column], IVORY, paleness + (7 - row) as f32 * 0.02);
    let (glyph, left) = if from_centre.x < 0.0 { (LETTERS[column], -5.0) } else { (DIGITS[row], 1.0) };
    let distance = UNIT * stroke_distance(glyph, from_centre / UNIT - vec2(left, -3.0));
    opaque(mix(ground, pen, (PEN + 0.5 - distance).clamp(0.0, 1.0)))
}

/// Eight courses of four bricks, each fired a little differently.
pub(super) fn brick(x: u32, y: u32) -> [u8; 4] {
    const HALF_JOINT: f32 = 3.5;

    let course = y / CELL;
    let shifted = (x + course % 2 * CELL) % SIDE;
    let size = vec2(2.0 * CELL as f32, CELL as f32);
    let inside = vec2((shifted % (2 * CELL)) as f32, (y % CELL) as f32) + 0.5;
    let grain = 0.5 * noise(x, y, 32) + 0.3 * noise(x, y, 8) + 0.2 * noise(x, y, 2);
    let depth = inside.min(size - inside).min_element() - HALF_JOINT + 2.0 * (noise(x, y, 8) - 0.5);

    let clay = mix(vec3(150.0, 58.0, 44.0), vec3(208.0, 112.0, 72.0), random(shifted / (2 * CELL), course));
    // The upper edge catches the light, and the lower one lies in shadow.
    let bevel = (1.0 - depth / 4.0).clamp(0.0, 1.0) * (0.5 - inside.y / size.y) * 0.5;
    let mortar = vec3(214.0, 204.0, 186.0) * (0.88 + 0.2 * grain);
    opaque(mix(mortar, clay * (0.84 + 0.32 * grain + bevel), depth.clamp(0.0, 1.0)))
}

/// The 8 × 8 slices of a volume: a ball of shells in all hues round a pale core, with a crater.
pub(super) fn shells(x: u32, y: u32) -> [u8; 4] {
    let texel = vec3((x % CELL) as f32, (y % CELL) as f32, (y / CELL * 8 + x / CELL) as f32);
    let point = (texel + 0.5) / (CELL as f32 / 2.0) - 1.0;
    let radius = point.length();
    let hue = 150.0 + point / radius * 105.0;
    let shell = if ((radius * 8.0) as u32).is_multiple_of(2) { hue } else { hue * 0.55 };
    let outside = radius > 0.95 || point.distance(vec3(0.5, -0.5, 0.35)) < 0.42;
    opaque(match radius {
        _ if outside => INK,
        ..0.25 => IVORY,
        _ => shell,
    })
}

/// Random values from 0 to 1 at every `step` texels, joined bilinearly.
fn noise(x: u32, y: u32, step: u32) -> f32 {
    let at = |right, down| random((x / step + right) % (SIDE / step) + step * SIDE, (y / step + down) % (SIDE / step));
    let share = vec2((x % step) as f32, (y % step) as f32) / step as f32;
    let rows = vec2(at(0, 0), at(0, 1)) * (1.0 - share.x) + vec2(at(1, 0), at(1, 1)) * share.x;
    rows.dot(Vec2::new(1.0 - share.y, share.y))
}

/// A number from 0 to 1 that looks unrelated to those of its neighbours.
fn random(x: u32, y: u32) -> f32 {
    let stir = |bits: u32| (bits ^ (bits >> 15)).wrapping_mul(0x9e37_79b1);
    (stir(stir(stir(x + 1) ^ y)) >> 16) as f32 / 65_535.0
}

fn mix(from: Vec3, to: Vec3, share: f32) -> Vec3 {
    from + (to - from) * share
}

fn opaque(color: Vec3) -> [u8; 4] {
    color.extend(255.0).to_array().map(|channel| (channel + 0.5) as u8)
}

/// Lines through points on a grid 4 wide and 6 high. A point's tens are x, and its units y, downwards.
type Glyph = &'static [&'static [u8]];

const LETTERS: [Glyph; 8] = [
    &[&[6, 20, 46], &[14, 34]],
    &[&[3, 33, 44, 45, 36, 6, 0, 30, 41, 42, 33]],
    &[&[41, 30, 10, 1, 5, 16, 36, 45]],
    &[&[0, 20, 42, 44, 26, 6, 0]],
    &[&[40, 0, 6, 46], &[3, 33]],
    &[&[40, 0, 6], &[3, 33]],
    &[&[41, 30, 10, 1, 5, 16, 36, 45, 43, 23]],
    &[&[0, 6], &[40, 46], &[3, 43]],
];

const DIGITS: [Glyph; 8] = [
    &[&[11, 20, 26], &[16, 36]],
    &[&[1, 10, 30, 41, 42, 6, 46]],
    &[&[1, 10, 30, 41, 42, 33, 23], &[33, 44, 45, 36, 16, 5]],
    &[&[36, 30, 4, 44]],
    &[&[40, 0, 2, 32, 43, 45, 36, 16, 5]],
    &[&[30, 10, 1, 5, 16, 36, 45, 44, 33, 3]],
    &[&[0, 40, 16]],
    &[&[13, 2, 1, 10, 30, 41, 42, 33, 13, 4, 5, 16, 36, 45, 44, 33]],
];

/// The distance from `point` to the nearest stroke, in the grid's units.
fn stroke_distance(glyph: Glyph, point: Vec2) -> f32 {
    let squares = glyph.iter().flat_map(|stroke| stroke.windows(2)).map(|ends| {
        let [a, b] = [ends[0], ends[1]].map(|end| vec2(f32::from(end / 10), f32::from(end % 10)));
        let along = ((point - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0);
        point.distance_squared(a + (b - a) * along)
    });
    libm::sqrtf(squares.fold(f32::INFINITY, f32::min))
}
