//! The guard against a shader's loop that does not end.

use super::CpuRenderer;
use crate::Result;
use crate::scene::{Frame, Image};

/// Fails, naming the line, if a loop in one of a frame's shaders passes the limit at some pixel.
///
/// Most loops are known to end, and cost nothing here. For the others the frame is drawn, once.
pub(crate) fn check_loops(frame: &Frame) -> Result<()> {
    let shaders = || frame.draws.iter().filter_map(|draw| draw.shader.as_ref());
    if frame.loops_end.get().is_none() && !shaders().all(|binding| binding.shader.always_ends) {
        CpuRenderer::new().try_render_into(frame, &mut Image::blank(1, 1))?;
        let _ = frame.loops_end.set(());
    }
    Ok(())
}
