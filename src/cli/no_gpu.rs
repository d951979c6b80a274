//! What only the commands ask of the stand-in for the GPU renderer.

use crate::Result;
use crate::compare::gpu::GpuRenderer;
use crate::render::GpuFragment;
use crate::scene::{Frame, Image};

impl GpuRenderer {
    pub(crate) fn draw(&mut self, _frame: &Frame) -> Result<()> {
        match *self {}
    }

    pub(crate) fn inspect(&mut self, _frame: &Frame, _x: u32, _y: u32) -> Result<Vec<GpuFragment>> {
        match *self {}
    }

    pub(crate) fn read_back(&mut self) -> Result<Image> {
        match *self {}
    }
}
