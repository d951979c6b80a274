//! Each built-in's range holds what `exact`, `cpu` and the adapter compute, down to their last bits.
//!
//! Each pixel is a face of its own, whose flat colour holds three operands and the true result. The shader magnifies
//! the distance from that result, so that bytes show it.

use baryscope::compare::{AllowedRanges, Standard};
use baryscope::glam::{Vec4, vec3};
use baryscope::scene::{Camera, Face, Geometry, Scene, Varyings};
use fastrand::Rng;

use super::{drawn_by_all, filled};

const SIZE: [u32; 2] = [32, 16];

/// A function of x, y and z in WGSL and in Rust, and the bounds of x.
type Case = (&'static str, fn(f64, f64, f64) -> f64, [f32; 2]);

const ANY: [f32; 2] = [-100.0, 100.0];
const POSITIVE: [f32; 2] = [0.001, 100.0];
const UNIT: [f32; 2] = [-0.99, 0.99];

/// y lies from 0.1 to 4 on either side of zero, and z from 0 to 1.
const CASES: &[Case] = &[
    ("x + y - z", |x, y, z| x + y - z, ANY),
    ("x * y * z", |x, y, z| x * y * z, ANY),
    ("x / y", |x, y, _| x / y, ANY),
    ("x % y", |x, y, _| x % y, [-10.0, 10.0]),
    ("fma(x, y, z)", |x, y, z| x * y + z, ANY),
    ("abs(x) + sign(y)", |x, y, _| x.abs() + y.signum(), ANY),
    ("min(x, y) + max(y, z)", |x, y, z| x.min(y) + y.max(z), [-4.0, 4.0]),
    ("clamp(x, -z, z) + saturate(y)", |x, y, z| x.clamp(-z, z) + y.clamp(0.0, 1.0), UNIT),
    ("floor(x) + 3.0 * ceil(y)", |x, y, _| x.floor() + 3.0 * y.ceil(), ANY),
    ("round(x) + 3.0 * trunc(y)", |x, y, _| x.round() + 3.0 * y.trunc(), ANY),
    ("fract(x)", |x, _, _| x - x.floor(), ANY),
    ("modf(x).fract - modf(y).whole", |x, y, _| x.fract() - y.trunc(), ANY),
    ("frexp(x).fract + f32(frexp(x).exp)", |x, _, _| libm::frexp(x).0 + f64::from(libm::frexp(x).1), ANY),
    ("ldexp(x, i32(y))", |x, y, _| x * y.trunc().exp2(), ANY),
    ("f32(i32(x)) + f32(u32(abs(y)))", |x, y, _| x.trunc() + y.abs().trunc(), ANY),
    ("sqrt(x)", |x, _, _| x.sqrt(), POSITIVE),
    ("inverseSqrt(x)", |x, _, _| 1.0 / x.sqrt(), POSITIVE),
    ("exp(x)", |x, _, _| x.exp(), [-20.0, 20.0]),
    ("exp2(x)", |x, _, _| x.exp2(), [-20.0, 20.0]),
    ("log(x)", |x, _, _| x.ln(), POSITIVE),
    ("log2(x)", |x, _, _| x.log2(), [0.01, 4.0]),
    ("pow(x, y)", |x, y, _| x.powf(y), [0.01, 10.0]),
    ("sin(x)", |x, _, _| x.sin(), [-3.1, 3.1]),
    ("cos(x)", |x, _, _| x.cos(), [-3.1, 3.1]),
    ("sin(x) + cos(x)", |x, _, _| x.sin() + x.cos(), [-5000.0, 5000.0]),
    ("tan(x)", |x, _, _| x.tan(), [-1.4, 1.4]),
    ("asin(x)", |x, _, _| x.asin(), UNIT),
    ("acos(x)", |x, _, _| x.acos(), UNIT),
    ("atan(x)", |x, _, _| x.atan(), [-10.0, 10.0]),
    ("atan2(x, y)", |x, y, _| x.atan2(y), [-4.0, 4.0]),
    ("sinh(x)", |x, _, _| x.sinh(), [-10.0, 10.0]),
    ("cosh(x)", |x, _, _| x.cosh(), [-10.0, 10.0]),
    ("tanh(x)", |x, _, _| x.tanh(), [-10.0, 10.0]),
    ("asinh(x)", |x, _, _| x.asinh(), [-10.0, 10.0]),
    ("acosh(x)", |x, _, _| x.acosh(), [1.01, 100.0]),
    ("atanh(x)", |x, _, _| x.atanh(), UNIT),
    ("degrees(x) + radians(y)", |x, y, _| x.to_degrees() + y.to_radians(), ANY),
    ("mix(x, y, z)", |x, y, z| x + (y - x) * z, ANY),
    ("step(y, x)", |x, y, _| f64::from(x >= y), [-4.0, 4.0]),
    (
        "smoothstep(-1.0, 1.0 + z, x)",
        |x, _, z| ((x + 1.0) / (2.0 + z)).powi(2) * (3.0 - 2.0 * (x + 1.0) / (2.0 + z)),
        UNIT,
    ),
    ("dot(v, v.yzx)", |x, y, z| x * y + y * z + z * x, ANY),
    ("length(v) + distance(v.xy, v.yz)", |x, y, z| x.hypot(y).hypot(z) + (x - y).hypot(y - z), ANY),
    ("normalize(v).y", |x, y, z| y / x.hypot(y).hypot(z), ANY),
    ("cross(v, v.zxy).y", |x, y, z| z * z - x * y, ANY),
    ("reflect(v, vec3f(0.6, 0.8, 0.0)).x", |x, y, _| x - 1.2 * (0.6 * x + 0.8 * y), UNIT),
    ("refract(vec2f(x, -0.5), vec2f(0.0, 1.0), z).y", |_, _, z| -(1.0 - z * z * 0.75).sqrt(), UNIT),
    ("faceForward(v, v.yzx, vec3f(1.0, 0.0, 0.0)).x", |x, y, _| -x * y.signum(), ANY),
    ("determinant(mat3x3f(v, v.yzx, v.zxy))", |x, y, z| 3.0 * x * y * z - x * x * x - y * y * y - z * z * z, UNIT),
    ("(transpose(mat2x3f(v, v.zxy)) * v).y", |x, y, z| z * x + x * y + y * z, ANY),
    (
        "(v.xy * (mat2x2f(x, y, z, 1.0) * mat2x2f(1.0, 0.0, 2.0, 1.0))).y",
        |x, y, z| x * (2.0 * x + z) + y * (2.0 * y + 1.0),
        UNIT,
    ),
    ("quantizeToF16(x)", |x, _, _| (x * 1024.0).round() / 1024.0, [1.0, 2.0]),
    ("unpack2x16float(pack2x16float(vec2f(x, 0.0))).x", |x, _, _| (x * 1024.0).round() / 1024.0, [-2.0, -1.0]),
    ("unpack4x8unorm(pack4x8unorm(v.xyzz)).z", |_, _, z| (z * 255.0).round() / 255.0, UNIT),
    ("unpack4x8snorm(pack4x8snorm(v.xyzz)).x", |x, _, _| (x * 127.0).round() / 127.0, UNIT),
    ("unpack2x16unorm(pack2x16unorm(v.xz)).y", |_, _, z| (z * 65535.0).round() / 65535.0, UNIT),
    ("unpack2x16snorm(pack2x16snorm(v.zx)).y", |x, _, _| (x * 32767.0).round() / 32767.0, UNIT),
];

/// A scene with a face on each pixel, whose colour `numbers` gives.
fn pixels(shader: &str, mut numbers: impl FnMut() -> Vec4) -> Scene {
    let (mut scene, count) = (filled(shader, SIZE), SIZE[0] * SIZE[1]);
    let corner = |i: u32| vec3((i % SIZE[0]) as f32, (i / SIZE[0]) as f32, 0.5);
    let corners =
        (0..count).flat_map(|i| [(0.0, 0.0), (1.25, 0.0), (0.0, 1.25)].map(|(x, y)| corner(i) + vec3(x, y, 0.0)));
    let geometry = Geometry::new(corners, (0..count).map(|i| Face::Triangle([3 * i, 3 * i + 1, 3 * i + 2]))).unwrap();
    scene.meshes[0].geometry = geometry.with_colors((0..count).flat_map(|_| [numbers(); 3]).collect()).unwrap().into();
    (scene.camera, scene.meshes[0].material.varyings) = (Some(Camera::Pixels), Varyings::Flat);
    scene
}

#[test]
fn each_function_of_floats_lies_in_a_narrow_range_round_its_true_value() {
    let rng = &mut Rng::with_seed(17);
    let faults = CASES.iter().filter(|&&(expression, function, [least, greatest])| {
        let shader = format!(
            "@fragment fn f(@location(0) color: vec4f) -> @location(0) vec4f {{
                let v = color.xyz; let x = v.x; let y = v.y; let z = v.z;
                let miss = (({expression}) - color.w) / max(abs(color.w), 1.0);
                return vec4f(0.5 + miss * vec3f(0x1p4f, 0x1p11f, 0x1p18f), 1.0);
            }}"
        );
        let scene = pixels(&shader, || {
            let x = least + (greatest - least) * rng.f32();
            let (y, z) = ((0.1 + 3.9 * rng.f32()) * if rng.bool() { 1.0 } else { -1.0 }, rng.f32());
            Vec4::new(x, y, z, function(x.into(), y.into(), z.into()) as f32)
        });
        let check = || {
            let [_, exact] = drawn_by_all(expression, &scene);
            // The true value has been rounded to an `f32`, and so have constants: 2⁻²² is 16 in blue.
            assert!(
                exact.pixels().iter().all(|pixel| pixel[2].abs_diff(128) <= 16),
                "{expression} is another function"
            );
            let frame = scene.frame().unwrap();
            let ranges = AllowedRanges::new(&frame, &Standard::AnyDevice).unwrap();
            let widths = (0..SIZE[0]).map(|x| ranges.at(x, 0).unwrap()).map(|[low, high]| high[0] - low[0]);
            assert!(widths.filter(|&width| width > 64).count() <= 1, "the range of {expression} says nothing");
        };
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(check)).is_err()
    });
    assert_eq!(faults.map(|case| case.0).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn each_function_of_integers_is_exact() {
    type Case = (&'static str, fn(u32, u32) -> u32);
    const CASES: &[Case] = &[
        ("a * b + a - ~b", |a, b| a.wrapping_mul(b).wrapping_add(a).wrapping_sub(!b)),
        ("(a / (b >> 20u | 1u)) ^ (a % (b >> 9u | 1u))", |a, b| (a / (b >> 20 | 1)) ^ (a % (b >> 9 | 1))),
        ("u32(i / (j >> 20u | 1))", |a, b| (a as i32 / (b as i32 >> 20 | 1)) as u32),
        ("(a << (b & 31u)) | u32(i >> (b & 31u))", |a, b| a << (b & 31) | (a as i32 >> (b & 31)) as u32),
        ("min(a, b) ^ u32(max(i, j) + abs(i) * sign(-j))", |a, b| {
            let (i, j) = (a as i32, b as i32);
            a.min(b) ^ i.max(j).wrapping_add(i.abs() * (-j).signum()) as u32
        }),
        ("u32(clamp(i >> 20u, -99, 500))", |a, _| (a as i32 >> 20).clamp(-99, 500) as u32),
        ("u32(a < b) + 2u * u32(i <= j) + select(4u, 8u, any(vec2(a, b) > vec2(b, 1u << 31u)))", |a, b| {
            u32::from(a < b) + 2 * u32::from(a as i32 <= b as i32) + if a > b || b > 1 << 31 { 8 } else { 4 }
        }),
        ("dot(vec2(a, b), vec2(b, 3u))", |a, b| a.wrapping_add(3).wrapping_mul(b)),
        ("reverseBits(a) + countOneBits(b)", |a, b| a.reverse_bits().wrapping_add(b.count_ones())),
        ("countLeadingZeros(a) + 64u * countTrailingZeros(b | 256u)", |a, b| {
            a.leading_zeros() + 64 * (b | 256).trailing_zeros()
        }),
        ("firstLeadingBit(a >> 28u) + 64u * firstTrailingBit(b & 7u)", |a, b| {
            let lowest = if b & 7 == 0 { u32::MAX } else { b.trailing_zeros() };
            (a >> 28).checked_ilog2().unwrap_or(u32::MAX).wrapping_add(lowest.wrapping_mul(64))
        }),
        ("u32(firstLeadingBit(i >> 28u))", |a, _| {
            (if (a as i32) < 0 { !a } else { a } >> 28).checked_ilog2().unwrap_or(u32::MAX)
        }),
        ("extractBits(a, b & 15u, 7u) + u32(extractBits(i, 4u, 8u))", |a, b| {
            (a >> (b & 15) & 127).wrapping_add((a >> 4) as i8 as u32)
        }),
        ("insertBits(a, b, 8u, 12u)", |a, b| a & !0xfff00 | b << 8 & 0xfff00),
        ("pack4xI8Clamp(unpack4xI8(a).wzyx)", |a, _| a.swap_bytes()),
        ("unpack4xU8(a).z", |a, _| a >> 16 & 255),
        ("dot4U8Packed(a, b)", |a, b| {
            (0..4).map(|i| u32::from(a.to_le_bytes()[i]) * u32::from(b.to_le_bytes()[i])).sum()
        }),
        ("u32(f32(a & 0xffffff00u))", |a, _| a & 0xffff_ff00),
    ];
    for &(expression, function) in CASES {
        let shader = format!(
            "@fragment fn f(@builtin(position) at: vec4f) -> @location(0) vec4f {{
                let a = (u32(at.x) + 32u * u32(at.y) + 1u) * 2654435761u; let b = (a ^ (a >> 15u)) * 2246822519u;
                let i = i32(a); let j = i32(b);
                let result = {expression};
                return vec4f(vec3f(vec3u(result, result >> 8u, (result >> 16u) ^ (result >> 24u)) & vec3u(255u)) / 255.0, 1.0);
            }}"
        );
        for image in drawn_by_all(expression, &filled(&shader, SIZE)) {
            for (number, pixel) in (1_u32..).zip(image.pixels()) {
                let a = number.wrapping_mul(2_654_435_761);
                let [r, g, b, rest] = function(a, (a ^ a >> 15).wrapping_mul(2_246_822_519)).to_le_bytes();
                assert_eq!(*pixel, [r, g, b ^ rest, 255], "{expression} at pixel {number}");
            }
        }
    }
}

#[cfg(feature = "gpu")]
#[test]
fn a_function_that_a_driver_gets_wrong_is_a_deviation() {
    let found = baryscope::compare::probe(&mut baryscope::render::GpuRenderer::new(None).unwrap()).unwrap();
    let said = found.deviations.iter().find(|it| it.name == "shader-built-ins").map(|it| it.description.as_str());
    let wrong = said.and_then(|said| said.split(": ").last());
    match crate::gpu::driver().as_deref() {
        Some("softpipe") => assert_eq!(wrong, Some("`frexp`.")),
        Some(_) => assert_eq!(wrong, None),
        None => assert!(wrong.is_none_or(|names| !names.contains("`sqrt`")), "{said:?}"),
    }
}
