//! The allowed range at a pixel, for users' own assertions.

use super::{Judge, Standard};
use crate::Result;
use crate::scene::Frame;

/// What a standard allows at each pixel of a frame. Make it once, and ask it about many pixels.
///
/// With four samples it takes the standard's own pattern, and does not look for OpenGL's as [`explain`](super::explain) does.
///
/// ```
/// use baryscope::compare::{AllowedRanges, Standard};
///
/// let frame = baryscope::scene::Scene::default().frame()?;
/// let ranges = AllowedRanges::new(&frame, &Standard::AnyDevice)?;
/// assert_eq!(ranges.at(0, 0)?[0][0], 0);
/// assert!(ranges.allows(0, 0, [0, 0, 0, 255])?);
/// # Ok::<(), baryscope::Error>(())
/// ```
pub struct AllowedRanges<'a> {
    frame: &'a Frame,
    judge: Judge<'a>,
}

impl<'a> AllowedRanges<'a> {
    /// Fails if the standard's profile is out of range.
    pub fn new(frame: &'a Frame, standard: &Standard) -> Result<Self> {
        Ok(Self { frame, judge: Judge::new(frame, standard, false)? })
    }

    /// The least and the greatest bytes allowed, channel by channel. Fails outside the image.
    ///
    /// Not all between them need be allowed: a pixel on an edge may show either face, but no mix of the two.
    pub fn at(&self, x: u32, y: u32) -> Result<[[u8; 4]; 2]> {
        self.frame.check_pixel([x, y]).map(|()| self.judge.range([x, y]))
    }

    /// Whether a pixel may have this value. Fails outside the image.
    pub fn allows(&self, x: u32, y: u32, value: [u8; 4]) -> Result<bool> {
        self.frame.check_pixel([x, y]).map(|()| self.judge.allows([x, y], value))
    }
}

impl std::fmt::Debug for AllowedRanges<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "AllowedRanges({}x{})", self.frame.size[0], self.frame.size[1])
    }
}
