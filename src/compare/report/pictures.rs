//! A comparison's images as data URLs, and its figures.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::choice::Choice;
use crate::compare::{Cause, Explanation, StandardKind};
use crate::scene::Image;
use crate::{Result, formats};

/// One of the two images.
pub(super) struct Side {
    pub label: String,
    pub url: String,
    /// The same colours without alpha, if there is any. A canvas multiplies by alpha and rounds,
    /// so the script could not read a translucent pixel's true values from the image itself.
    pub opaque_url: Option<String>,
}

pub(super) struct Pictures {
    pub size: [u32; 2],
    pub sides: [Side; 2],
    pub causes_url: String,
    /// Red and green are the two images' alphas, and blue is the cause's [`code`], or 0.
    pub facts_url: String,
    /// The least allowed colour, the greatest, and in red and green the least and greatest alpha.
    pub range_urls: [String; 3],
    pub counts: Vec<(Cause, usize)>,
    pub standard: StandardKind,
    pub differing: usize,
    pub coverage_differing: usize,
    pub unexplained: usize,
    pub wide_fraction: f64,
    pub worst_pixel: Option<[u32; 2]>,
}

impl Pictures {
    pub(super) fn new([first, second]: [(&str, &Image); 2], explanation: &Explanation) -> Result<Self> {
        let size @ [width, height] = first.1.size();
        let facts = Image::from_fn(width, height, |x, y| {
            [first.1.pixel(x, y)[3], second.1.pixel(x, y)[3], explanation.cause_at(x, y).map_or(0, code), u8::MAX]
        })?;
        let span = |x, y| {
            let (a, b) = (first.1.pixel(x, y), second.1.pixel(x, y));
            [u8::min, u8::max].map(|end| [0, 1, 2, 3].map(|i| end(a[i], b[i])))
        };
        let range = |part: fn([[u8; 4]; 2]) -> [u8; 4]| {
            let opaque = |[r, g, b, _]: [u8; 4]| [r, g, b, u8::MAX];
            url(&Image::from_fn(width, height, |x, y| {
                opaque(part(explanation.range_at(x, y).unwrap_or_else(|| span(x, y))))
            })?)
        };
        Ok(Self {
            size,
            range_urls: [
                range(|[low, _]| low)?,
                range(|[_, high]| high)?,
                range(|[low, high]| [low[3], high[3], 0, 0])?,
            ],
            sides: [side(first)?, side(second)?],
            causes_url: url(&explanation.image())?,
            facts_url: url(&facts)?,
            counts: explanation.causes().collect(),
            standard: explanation.standard(),
            differing: explanation.differing(),
            coverage_differing: explanation.coverage_differing(),
            unexplained: explanation.unexplained(),
            wide_fraction: explanation.wide_share(),
            worst_pixel: explanation.worst_pixel(),
        })
    }
}

/// A cause's number in the page, from 1.
pub(super) fn code(cause: Cause) -> u8 {
    1 + Cause::ALL.iter().take_while(|&&other| other != cause).count() as u8
}

fn side((label, image): (&str, &Image)) -> Result<Side> {
    let opaque = image.has_transparency().then(|| {
        let mut opaque = image.clone();
        opaque.pixels_mut().iter_mut().for_each(|pixel| pixel[3] = u8::MAX);
        url(&opaque)
    });
    Ok(Side { label: label.to_owned(), url: url(image)?, opaque_url: opaque.transpose()? })
}

fn url(image: &Image) -> Result<String> {
    Ok(format!("data:image/png;base64,{}", STANDARD.encode(formats::encode_png(image)?)))
}
