//! What kind of file some bytes are, whatever the file is called.

use crate::Error;
use image::ImageFormat;

/// The format of a picture that can be searched for a code.
pub(super) fn readable(bytes: &[u8]) -> Option<ImageFormat> {
    image::guess_format(bytes).ok().filter(|format| matches!(format, ImageFormat::Png | ImageFormat::Jpeg))
}

/// What a file of the ISO media family is, by the brands in its first box.
fn media(bytes: &[u8]) -> Option<&'static str> {
    let (length, rest) = bytes.split_first_chunk()?;
    let brands =
        rest.strip_prefix(b"ftyp")?.chunks_exact(4).take((u32::from_be_bytes(*length) / 4).saturating_sub(2) as usize);
    let has = |wanted: &[&[u8]]| brands.clone().any(|brand| wanted.contains(&brand));
    Some(if has(&[b"avif", b"avis"]) {
        "an AVIF picture"
    } else if has(&[b"heic", b"heix", b"hevc", b"mif1", b"msf1"]) {
        "a HEIC picture"
    } else {
        "a video"
    })
}

fn foreign(bytes: &[u8]) -> Option<&'static str> {
    let start = &bytes[..bytes.len().min(1_024)];
    if start.trim_ascii_start().starts_with(b"%PDF-") {
        return Some("a PDF document");
    }
    if start.trim_ascii_start().starts_with(b"<") && start.windows(4).any(|tag| tag == b"<svg") {
        return Some("an SVG drawing");
    }
    // Some signatures are also how a sentence can start, such as BM and P2.
    if std::str::from_utf8(start).is_ok_and(|text| !text.contains('\0')) {
        return None;
    }
    media(start).or_else(|| match (image::guess_format(start), start) {
        (Ok(ImageFormat::WebP), _) => Some("a WebP picture"),
        (Ok(ImageFormat::Gif), _) => Some("a GIF picture"),
        (Ok(ImageFormat::Tiff), _) => Some("a TIFF picture or a camera's raw file"),
        (Ok(ImageFormat::Bmp), _) if start.contains(&0) => Some("a BMP picture"),
        (Ok(ImageFormat::Pnm), [_, _, b'\n', ..]) => Some("a PNM picture"),
        (_, [0xff, 0x0a, ..] | [0, 0, 0, 12, b'J', b'X', b'L', ..]) => Some("a JPEG XL picture"),
        (_, [0, 0, 0, 12, b'j', b'P', ..]) => Some("a JPEG 2000 picture"),
        (_, [b'P', b'K', 3, 4, ..]) => Some("a ZIP archive or an office document"),
        _ => None,
    })
}

/// The error for a picture or a document of a known format that is not read.
pub(super) fn refusal(bytes: &[u8]) -> Option<Error> {
    let advice = "give the code as a PNG or JPEG, such as a screenshot, or give the message as text";
    foreign(bytes).map(|what| Error::Input(format!("this is {what}, which cannot be read; {advice}")))
}
