//! The last stage: blending, the MSAA resolve, and the image's bytes.

pub(super) mod canvas;
pub(super) mod encode;
