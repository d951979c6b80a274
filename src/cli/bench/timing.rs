//! Timing rivals against each other. The programs in `benches/` use this file too.

use std::time::Instant;

use crate::Result;

/// The timed frames in one turn.
const TURN: usize = 5;

/// Draws one frame.
pub(crate) type Rival<'a> = Box<dyn FnMut() -> Result<()> + 'a>;

/// Each rival's median time in milliseconds, over `frames` frames.
///
/// They take turns, so that a change in the machine's speed hits all alike. Each turn starts with a
/// frame that is not timed, which wakes the rival's threads and brings its data back into the cache.
pub(crate) fn medians(frames: usize, rivals: &mut [Rival]) -> Result<Vec<f64>> {
    let mut times = vec![Vec::new(); rivals.len()];
    for done in (0..frames).step_by(TURN) {
        for (draw, times) in rivals.iter_mut().zip(&mut times) {
            draw()?;
            for _ in 0..TURN.min(frames - done) {
                let start = Instant::now();
                draw()?;
                times.push(start.elapsed().as_secs_f64() * 1e3);
            }
        }
    }
    Ok(times.into_iter().map(median).collect())
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}
