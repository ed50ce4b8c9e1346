//! Where a message comes from and goes to: a file, a picture, the text itself, or standard input.

use super::{mentions_message, qr, MAX_INPUT};
use crate::{
    files::{self, MIB},
    text::{encoding, safe::quoted},
    Error, Result,
};
use std::path::Path;

/// The largest file that is read for a message: a phone's photo fits.
const MAX_FILE: u64 = 32 * MIB;

/// The text that `source` stands for: `-` for standard input, the path of a text file or a picture, or a message.
pub fn load(source: &str) -> Result<String> {
    let path = Path::new(source);
    let bytes = if source == "-" {
        files::read_at_most(std::io::stdin().lock(), Path::new("standard input"), MAX_FILE)?
    } else if path.exists() {
        files::read(path, MAX_FILE)?
    } else if mentions_message(source) {
        return Ok(source.into());
    } else {
        return Err(Error::Input(format!("{} is neither a file nor a message", quoted(source))));
    };
    if image::guess_format(&bytes).is_ok() {
        return qr::scan(&bytes);
    }
    // UTF-16 takes two bytes for a character; what is left over still trips the decoder's limit.
    Ok(encoding::decode(&bytes[..bytes.len().min(4 * MAX_INPUT)]).into_owned())
}

/// Writes `line` to `path`: as a QR code if the name ends in `.png` or `.svg`, and otherwise as text.
pub fn save(line: &str, path: &Path) -> Result<()> {
    let extension = path.extension().map(|extension| extension.to_string_lossy().to_lowercase());
    let bytes = match extension.as_deref() {
        Some("png") => qr::png(line)?,
        Some("svg") => qr::svg(line)?.into_bytes(),
        Some("jpg" | "jpeg") => {
            return Err(Error::Input("QR codes are saved as .png or .svg, which stay sharp".into()))
        }
        _ => format!("{line}\n").into_bytes(),
    };
    files::write(path, &bytes)
}
