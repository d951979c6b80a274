//! What golden tests, the suite and the probe ask of a renderer.

use super::{CpuRenderer, ExactRenderer};
use crate::scene::{Frame, Image};
use crate::{Error, Result};

/// Anything that draws frames: our three renderers, or yours.
///
/// ```
/// use baryscope::compare::{Suite, SuiteStep};
/// use baryscope::render::{Picture, Renderer};
/// use baryscope::scene::{Frame, Image};
///
/// struct Blank;
///
/// impl Renderer for Blank {
///     fn try_render(&mut self, frame: &Frame) -> baryscope::Result<Picture> {
///         let [width, height] = frame.size(); // `frame.draws()` has the triangles
///         Ok(Image::from_fn(width, height, |_, _| [0, 0, 0, 255])?.into())
///     }
/// }
///
/// let results = Suite::new().with_steps([SuiteStep::Coverage]).run(&mut Blank)?;
/// assert_eq!(results.first_failure().unwrap().step, SuiteStep::Coverage);
/// # Ok::<(), baryscope::Error>(())
/// ```
pub trait Renderer {
    /// Draws a frame. [`Error::Unavailable`] means that it does not support something in it.
    fn try_render(&mut self, frame: &Frame) -> Result<Picture>;

    /// What reports call it.
    fn name(&self) -> String {
        std::any::type_name::<Self>().to_owned()
    }
}

/// What a [`Renderer`] drew.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Picture {
    /// The pixels.
    pub image: Image,
    /// If not, it is judged on colour alone.
    pub has_alpha: bool,
    /// What a report should say of how it was drawn.
    pub warnings: Vec<String>,
}

impl From<Image> for Picture {
    fn from(image: Image) -> Self {
        Self { image, has_alpha: true, warnings: Vec::new() }
    }
}

impl Picture {
    /// A picture whose alpha means nothing.
    pub fn without_alpha(image: Image) -> Self {
        Self { has_alpha: false, ..image.into() }
    }

    /// The image to judge, if it has the frame's size. Without alpha, it and the frame's background are made opaque.
    pub(crate) fn fit(mut self, frame: &mut Frame) -> Result<Image> {
        let ([a, b], [c, d]) = (self.image.size(), frame.size);
        if [a, b] != [c, d] {
            return Err(Error::Invalid(format!("the picture is {a}x{b}, but the scene is {c}x{d}")));
        }
        if !self.has_alpha {
            frame.background.w = 1.0;
            self.image.pixels_mut().iter_mut().for_each(|pixel| pixel[3] = u8::MAX);
        }
        Ok(self.image)
    }
}

impl Renderer for CpuRenderer {
    fn try_render(&mut self, frame: &Frame) -> Result<Picture> {
        let mut image = Image::blank(1, 1);
        self.try_render_into(frame, &mut image).map(|()| image.into())
    }

    fn name(&self) -> String {
        "Baryscope's cpu renderer".to_owned()
    }
}

impl Renderer for ExactRenderer {
    fn try_render(&mut self, frame: &Frame) -> Result<Picture> {
        super::check_loops(frame).map(|()| self.render(frame).into())
    }

    fn name(&self) -> String {
        "Baryscope's exact renderer".to_owned()
    }
}

#[cfg(feature = "gpu")]
impl Renderer for super::GpuRenderer {
    fn try_render(&mut self, frame: &Frame) -> Result<Picture> {
        self.render(frame).map(Picture::from)
    }

    fn name(&self) -> String {
        self.adapter().to_owned()
    }
}
