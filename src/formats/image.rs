//! Image files.

use std::io::Cursor;
use std::path::Path;

use image::codecs::jpeg::JpegEncoder;
use image::codecs::pnm::{PnmEncoder, PnmSubtype, SampleEncoding};
use image::metadata::Orientation;
use image::{DynamicImage, ExtendedColorType, ImageDecoder, ImageEncoder, ImageFormat, ImageReader};

use super::decoders::{self, KTX2_SIGNATURE};
use super::{file, paths, write_atomically};
use crate::scene::{Image, limits, memory};
use crate::{Error, Result};

/// Reads a PNG, JPEG, BMP, TGA, WebP, PPM or KTX2 file, turned upright as its EXIF data says.
///
/// The content decides the format, not the extension. Channels are rounded to 8 bits, an animation
/// gives its first frame, and colour profiles are not applied.
pub fn read_image(path: impl AsRef<Path>) -> Result<Image> {
    Ok(read_stored_image(path.as_ref())?.image)
}

/// An image, and what its file could not keep.
pub(crate) struct StoredImage {
    pub image: Image,
    pub has_alpha: bool,
    /// `None` for KTX2.
    pub format: Option<ImageFormat>,
}

impl StoredImage {
    /// In TGA and BMP, a fourth byte that is zero throughout is padding.
    fn without_padding(mut self) -> Self {
        let may_be_padded = self.has_alpha && matches!(self.format, Some(ImageFormat::Tga | ImageFormat::Bmp));
        if may_be_padded && self.image.pixels().iter().all(|pixel| pixel[3] == 0) {
            self.image.pixels_mut().iter_mut().for_each(|pixel| pixel[3] = u8::MAX);
            self.has_alpha = false;
        }
        self
    }
}

pub(crate) fn read_stored_image(path: &Path) -> Result<StoredImage> {
    let bytes = file::read(path, limits::FILE_BYTES)?;
    if bytes.is_empty() {
        return Err(Error::in_file(path, "the file is empty"));
    } else if bytes.starts_with(KTX2_SIGNATURE) {
        let image = decoders::ktx2(&bytes).map_err(|error| Error::in_file(path, error))?;
        return Ok(StoredImage { image, has_alpha: true, format: None });
    }
    // TGA alone has no signature.
    let format = match (image::guess_format(&bytes), format_by_extension(path)) {
        (Ok(format), _) if format.reading_enabled() => format,
        (_, Some(ImageFormat::Tga)) => ImageFormat::Tga,
        _ => return Err(Error::in_file(path, "this is not a PNG, JPEG, BMP, TGA, WebP, PPM or KTX2 image")),
    };
    decode(&bytes, format).map_err(|error| Error::in_file(path, error))
}

/// An image that a model holds within itself.
pub(super) fn decode_image(bytes: &[u8]) -> Result<Image> {
    if bytes.starts_with(KTX2_SIGNATURE) {
        return decoders::ktx2(bytes);
    }
    let format = image::guess_format(bytes).ok().filter(ImageFormat::reading_enabled);
    Ok(decode(bytes, format.ok_or_else(|| Error::Invalid("this is not a PNG, JPEG, WebP or KTX2 image".into()))?)?
        .image)
}

fn decode(bytes: &[u8], format: ImageFormat) -> Result<StoredImage> {
    let damaged = |error| Error::Invalid(format!("the image cannot be decoded: {error}"));
    let mut decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    limits::check_image_size(width, height)?;
    if format == ImageFormat::Jpeg && !jpeg_is_whole(bytes) {
        return Err(Error::Invalid("the image is cut short".into()));
    }
    // The file's own samples, as much again for the decoder or for turning them, and ours.
    let bytes = 2 * decoder.total_bytes() as usize + 4 * width as usize * height as usize;
    memory::check_room("decoding the image", bytes)?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut decoded = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    decoded.apply_orientation(orientation);

    let (width, height) = (decoded.width(), decoded.height());
    let has_alpha = decoded.color().has_alpha();
    let pixels: Vec<[u8; 4]> = bytemuck::try_cast_vec(decoded.into_rgba8().into_raw())
        .unwrap_or_else(|(_, bytes)| bytes.as_chunks().0.to_vec());
    Ok(StoredImage { image: Image::new(width, height, pixels)?, has_alpha, format: Some(format) }.without_padding())
}

/// Whether the end marker follows the first scan. The decoder would fill what is missing with grey.
fn jpeg_is_whole(bytes: &[u8]) -> bool {
    const START_OF_SCAN: u8 = 0xda;
    const END_OF_IMAGE: [u8; 2] = [0xff, 0xd9];

    // Segments are skipped whole, since one may hold a thumbnail with an end marker of its own.
    let mut rest = bytes.get(2..).unwrap_or_default();
    while let [0xff, marker, high, low, ..] = *rest
        && marker != START_OF_SCAN
    {
        let length = if marker == 0xff { 1 } else { 2 + usize::from(u16::from_be_bytes([high, low])) };
        rest = rest.get(length..).unwrap_or_default();
    }
    rest.windows(2).any(|pair| pair == END_OF_IMAGE)
}

/// Writes an image, whole or not at all, in the format that its extension names.
///
/// PNG, BMP, TGA and WebP keep every byte. PPM and JPEG drop alpha, and JPEG loses detail. A path
/// without an extension gets PNG.
pub fn write_image(image: &Image, path: impl AsRef<Path>) -> Result<()> {
    let path = path.as_ref();
    let format = format_by_extension(path).or(path.extension().is_none().then_some(ImageFormat::Png));
    let format = format.ok_or_else(|| {
        Error::in_file(path, "the extension names no image format; use .png, .jpg, .bmp, .tga, .webp or .ppm")
    })?;
    write_atomically(path, encode(image, format).map_err(|error| Error::in_file(path, error))?)
}

/// The bytes of a PNG file.
pub(crate) fn encode_png(image: &Image) -> Result<Vec<u8>> {
    encode(image, ImageFormat::Png).map_err(|error| Error::Invalid(error.to_string()))
}

fn encode(image: &Image, format: ImageFormat) -> image::ImageResult<Vec<u8>> {
    const JPEG_QUALITY: u8 = 95;

    let [width, height] = image.size();
    let rgb = || image.pixels().iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect::<Vec<_>>();
    let mut bytes = Cursor::new(Vec::new());
    match format {
        ImageFormat::Jpeg => JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY).write_image(
            &rgb(),
            width,
            height,
            ExtendedColorType::Rgb8,
        ),
        ImageFormat::Pnm => PnmEncoder::new(&mut bytes)
            .with_subtype(PnmSubtype::Pixmap(SampleEncoding::Binary))
            .write_image(&rgb(), width, height, ExtendedColorType::Rgb8),
        _ => image::write_buffer_with_format(
            &mut bytes,
            image.pixels().as_flattened(),
            width,
            height,
            ExtendedColorType::Rgba8,
            format,
        ),
    }?;
    Ok(bytes.into_inner())
}

/// The supported format that the extension names.
pub(super) fn format_by_extension(path: &Path) -> Option<ImageFormat> {
    ImageFormat::from_extension(paths::extension(path)).filter(ImageFormat::reading_enabled)
}
