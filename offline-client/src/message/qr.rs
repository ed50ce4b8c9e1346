//! Drawing a message as a QR code, and finding one in a picture.

use super::{find::Haystack, photo};
use crate::{text::safe, Error, Result};
use image::{ImageFormat, Luma};
use qrcode::{render, Color, EcLevel, QrCode};
use std::{io::Cursor, time::Duration};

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
    png_of(&code(line)?)
}

fn png_of(code: &QrCode) -> Result<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    let picture = code.render::<Luma<u8>>().module_dimensions(8, 8).build();
    picture.write_to(&mut bytes, ImageFormat::Png).map_err(|error| Error::Input(error.to_string()))?;
    Ok(bytes.into_inner())
}

/// The code as an SVG file. Its description holds the line, so the file can be read back as text.
pub fn svg(line: &str) -> Result<String> {
    let picture = code(line)?.render::<render::svg::Color<'_>>().module_dimensions(8, 8).build();
    Ok(picture.replace("</svg>", &format!("<desc>{}</desc></svg>", safe::html(line))))
}

/// The line in the description of a file that [`svg`] made.
pub(super) fn described(svg: &str) -> Option<String> {
    let (escaped, _) = svg.split_once("<desc>")?.1.split_once("</desc></svg>")?;
    let escapes = [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&#39;", "'"), ("&amp;", "&")];
    Some(escapes.into_iter().fold(escaped.into(), |text: String, (escape, plain)| text.replace(escape, plain)))
}

/// The code both as a PNG file, and as an element for a page that has many. Working a code out is most of the cost of each.
pub fn png_and_element(line: &str) -> Result<(Vec<u8>, String)> {
    let code = code(line)?;
    Ok((png_of(&code)?, element_of(&code)))
}

/// An SVG element that draws runs of modules, and so is far shorter than [`svg`].
fn element_of(code: &QrCode) -> String {
    /// The white modules that a reader needs on each side.
    const MARGIN: usize = 4;
    let mut path = String::new();
    for (y, row) in code.to_colors().chunks(code.width()).enumerate() {
        path += &format!("M{MARGIN} {}.5", y + MARGIN);
        for run in row.chunk_by(PartialEq::eq) {
            path += &if run[0] == Color::Dark { format!("h{}", run.len()) } else { format!("m{} 0", run.len()) };
        }
    }
    let side = code.width() + 2 * MARGIN;
    format!(
        r##"<svg viewBox="0 0 {side} {side}" role="img" aria-label="QR code" shape-rendering="crispEdges"><path fill="#fff" d="M0 0h{side}v{side}H0z"/><path stroke="#000" d="{path}"/></svg>"##
    )
}

/// The text of the QR codes in a PNG or JPEG file, one to a line. The search goes on past codes that hold no message.
pub fn scan(bytes: &[u8]) -> Result<String> {
    photo::scan(bytes, has_message)
}

/// [`scan`], which searches for as long as `patience` in place of its usual time.
pub fn scan_within(bytes: &[u8], patience: Duration) -> Result<String> {
    photo::scan_within(bytes, patience, has_message)
}

fn has_message(text: &str) -> bool {
    Haystack::new(text).has_line()
}
