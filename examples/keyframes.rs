//! Fits few keys to dense samples and plays them back, beside a smooth turn through three orientations.

use baryscope::curve::{Cursor, fit};
use baryscope::glam::DQuat;
use baryscope::rotation::{Method, Path};

fn main() -> baryscope::Result<()> {
    let times: Vec<f64> = (0..=240).map(|frame| f64::from(frame) / 120.0).collect();
    let heights: Vec<f64> = times.iter().map(|time| (time * 4.0).sin().abs()).collect();
    let height = fit(&times, &heights, 0.01)?;
    println!("{} samples became {} keys", times.len(), height.keys().len());

    let orientations = [DQuat::IDENTITY, DQuat::from_rotation_x(1.0), DQuat::from_rotation_z(2.0)];
    let turn = Path::new(Method::Spline, &[0.0, 0.5, 2.0], &orientations)?;

    let mut cursor = Cursor::default();
    for time in [0.0, 0.5, 1.0, 1.5, 2.0] {
        println!("{time:.1} s: height {:.3}, orientation {:.3}", height.play(&mut cursor, time), turn.at(time));
    }
    Ok(())
}
