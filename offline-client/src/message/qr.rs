//! Drawing a message as a QR code, and finding one in a picture.

use crate::{text::safe, Error, Result};
use image::{
    imageops::{self, FilterType},
    GrayImage, ImageFormat, ImageReader, Limits, Luma,
};
use qrcode::{render, EcLevel, QrCode};
use std::{io::Cursor, sync::mpsc, time::Duration};

/// The longest side of a picture that is read, in pixels.
const MAX_SIDE: u32 = 12_000;
/// The longest sides at which a picture is tried. The reader needs a few pixels for each module, and no noise.
const SIDES: [u32; 5] = [1_000, 1_500, 700, 2_400, 450];
/// How long one picture is searched.
const DEADLINE: Duration = Duration::from_secs(10);

fn code(line: &str) -> Result<QrCode> {
    QrCode::with_error_correction_level(line.to_ascii_uppercase(), EcLevel::M)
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

/// The text of the QR codes in a PNG or JPEG file, one to a line.
pub fn scan(bytes: &[u8]) -> Result<String> {
    let (picture, (sender, found)) = (open(bytes)?, mpsc::channel());
    // The reader cannot be interrupted, and a picture full of things like a code's corners keeps it busy for minutes.
    std::thread::spawn(move || sender.send(search(&picture)));
    let found = found.recv_timeout(DEADLINE).ok().flatten();
    found.ok_or_else(|| Error::Input("no QR code could be read in this picture; try a sharper or closer one".into()))
}

fn search(picture: &GrayImage) -> Option<String> {
    let side = picture.width().max(picture.height());
    let resized = |target: u32| {
        let scale = |length: u32| (u64::from(length) * u64::from(target) / u64::from(side)).max(1) as u32;
        imageops::resize(picture, scale(picture.width()), scale(picture.height()), FilterType::Triangle)
    };
    let as_it_is = (side <= 2_400).then(|| picture.clone());
    let others = SIDES.into_iter().filter(|target| *target <= 4 * side).map(resized);
    as_it_is.into_iter().chain(others).find_map(|picture| {
        let radius = picture.width().max(picture.height()) as f32 / 150.0;
        read(&picture).or_else(|| read(&imageops::unsharpen(&picture, radius, 0))).or_else(|| {
            let mut negative = picture;
            imageops::invert(&mut negative);
            read(&negative)
        })
    })
}

/// The picture in grey, on white where it is transparent.
fn open(bytes: &[u8]) -> Result<GrayImage> {
    let unreadable = |cause: String| {
        Error::Input(format!(
            "this picture cannot be read; it must be a PNG or JPEG of at most {MAX_SIDE} pixels a side: {cause}"
        ))
    };
    let mut reader =
        ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(|e| unreadable(e.to_string()))?;
    let mut limits = Limits::default();
    (limits.max_image_width, limits.max_image_height) = (Some(MAX_SIDE), Some(MAX_SIDE));
    reader.limits(limits);
    let picture = reader.decode().map_err(|error| unreadable(error.to_string()))?.into_luma_alpha8();
    if picture.is_empty() {
        return Err(unreadable("it is empty".into()));
    }
    Ok(GrayImage::from_fn(picture.width(), picture.height(), |x, y| {
        let [grey, alpha] = picture.get_pixel(x, y).0.map(u32::from);
        Luma([(255 - (255 - grey) * alpha / 255) as u8])
    }))
}

fn read(picture: &GrayImage) -> Option<String> {
    let (width, height) = (picture.width() as usize, picture.height() as usize);
    if width.min(height) < 21 {
        return None;
    }
    let pixel = |x: usize, y: usize| picture.get_pixel(x as u32, y as u32).0[0];
    let mut prepared = rqrr::PreparedImage::prepare_from_greyscale(width, height, pixel);
    let texts: Vec<String> = prepared.detect_grids().iter().filter_map(|grid| Some(grid.decode().ok()?.1)).collect();
    (!texts.is_empty()).then(|| texts.join("\n"))
}
