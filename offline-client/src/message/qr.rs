//! Drawing a message as a QR code, and finding one in a picture.

use super::{find::Haystack, photo};
use crate::{text::safe, Error, Result};
use image::{ImageFormat, Luma};
use qrcode::{render, EcLevel, QrCode};
use std::io::Cursor;

fn code(line: &str) -> Result<QrCode> {
    // Capitals take less room, and mean the same in a message. In a link they may not.
    let is_message = line.bytes().all(|byte| byte.is_ascii_alphanumeric());
    QrCode::with_error_correction_level(if is_message { line.to_ascii_uppercase() } else { line.into() }, EcLevel::M)
        .map_err(|error| Error::Input(format!("this does not fit a QR code: {error}")))
}

/// The code in half-block characters, to be shown in white on black.
pub fn blocks(line: &str) -> Result<String> {
    use render::unicode::Dense1x2;
    Ok(code(line)?.render::<Dense1x2>().dark_color(Dense1x2::Light).light_color(Dense1x2::Dark).build())
}

/// The code as a PNG file.
pub fn png(line: &str) -> Result<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    let picture = code(line)?.render::<Luma<u8>>().module_dimensions(8, 8).build();
    picture.write_to(&mut bytes, ImageFormat::Png).map_err(|error| Error::Input(error.to_string()))?;
    Ok(bytes.into_inner())
}

/// The code as an SVG file. Its description holds the line, so the file can be read back as text.
pub fn svg(line: &str) -> Result<String> {
    let picture = code(line)?.render::<render::svg::Color<'_>>().module_dimensions(8, 8).build();
    Ok(picture.replace("</svg>", &format!("<desc>{}</desc></svg>", safe::html(line))))
}

/// The text of the QR codes in a PNG or JPEG file, one to a line. The search goes on past codes that hold no message.
pub fn scan(bytes: &[u8]) -> Result<String> {
    photo::scan(bytes, |text| Haystack::new(text).has_line())
}
