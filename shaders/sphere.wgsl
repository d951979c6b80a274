// Normals that are interpolated on the sphere, which no device does by itself.
//
// A device's sin and atan2 may be off by 2⁻¹¹, which would swamp small angles, so series stand in.

// sin(x)/x, within 1e-7 up to x = 2.
fn sphere_sinc(x: f32) -> f32 {
    let s = x * x;
    return 1.0 - s / 6.0 * (1.0 - s / 20.0 * (1.0 - s / 42.0 * (1.0 - s / 72.0 * (1.0 - s / 110.0 * (1.0 - s / 156.0)))));
}

// atan2(y, x)/y for y ≥ 0, up to 120°. Each sum halves the angle.
fn sphere_angle_over_sine(y: f32, x: f32) -> f32 {
    let half = x + length(vec2f(x, y));
    let quarter = half + length(vec2f(half, y));
    let eighth = quarter + length(vec2f(quarter, y));
    let s = y * y / (eighth * eighth);
    return 8.0 / eighth * (1.0 - s * (1.0 / 3.0 - s * (1.0 / 5.0 - s * (1.0 / 7.0 - s / 9.0))));
}

// The way from one unit vector to another, in the first's tangent plane and as long as their angle.
fn sphere_log(start: vec3f, end: vec3f) -> vec3f {
    let cosine = dot(start, end);
    let across = end - start * cosine;
    return across * sphere_angle_over_sine(length(across), cosine);
}

// Slerps towards a corner that has `weight` of the `sum` of the weights so far.
fn sphere_slerp(start: vec3f, end: vec3f, weight: f32, sum: f32) -> vec3f {
    let t = weight / max(sum, 0x1p-100f);
    let angle = length(sphere_log(start, end));
    return normalize(start * (1.0 - t) * sphere_sinc((1.0 - t) * angle) + end * t * sphere_sinc(t * angle));
}

fn sphere_mean(n: mat4x3f, weights: vec4f) -> vec3f {
    var sum = n * weights;
    for (var step = 0; step < $MEAN_STEPS; step++) {
        let mean = normalize(sum);
        sum = mean + mat4x3f(sphere_log(mean, n[0]), sphere_log(mean, n[1]), sphere_log(mean, n[2]), sphere_log(mean, n[3])) * weights;
    }
    return sum;
}

// The direction that cuts a spherical triangle's area into the given fractions.
fn sphere_area(n: mat3x3f, weights: vec3f) -> vec3f {
    let sides = 1.0 + vec3f(dot(n[1], n[2]), dot(n[2], n[0]), dot(n[0], n[1]));
    let sum = sides.x + sides.y + sides.z - 2.0;
    let volume = abs(determinant(n));
    let per_volume = weights * sphere_angle_over_sine(volume, sum);
    let angles = per_volume * volume;
    let sines = per_volume * vec3f(sphere_sinc(angles.x), sphere_sinc(angles.y), sphere_sinc(angles.z));
    let cosines = sqrt(1.0 - sines * sines * volume * volume);
    return n * (sines * sides / (cosines + sines * (2.0 * sides - sum)));
}

// The normal, of any length, for a face's unit or zero corner normals. A triangle's fourth repeats its first.
fn sphere_normal(n: mat4x3f, weights: vec4f, triangle: bool) -> vec3f {
    let cosines = transpose(n) * n;
    let least = min(min(cosines[0], cosines[1]), min(cosines[2], cosines[3]));
    let squares = vec4f(cosines[0].x, cosines[1].y, cosines[2].z, cosines[3].w);
    if any(least <= vec4f($LEAST_NORMAL_COSINE)) || any(squares <= vec4f(0.5)) {
        return n * weights;
    }
    // A pixel's centre may lie outside the face.
    let inside = max(weights, vec4f(0.0));
    let w = inside / dot(inside, vec4f(1.0));
    if $NESTED_SLERP {
        let second = sphere_slerp(n[0], n[1], w.y, w.x + w.y);
        return sphere_slerp(sphere_slerp(second, n[2], w.z, w.x + w.y + w.z), n[3], w.w, 1.0);
    }
    if $BY_AREA && triangle {
        return sphere_area(mat3x3f(n[0], n[1], n[2]), w.xyz);
    }
    return sphere_mean(n, w);
}
