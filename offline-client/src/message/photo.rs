//! Finding QR codes in a photo.
//!
//! No one treatment suits every photo, so the reader is shown one view after another, the likeliest first: several
//! sizes as they are, then smoothed against noise, then sharpened against blur, and each of those also as a negative.
//! Each view is read plainly, then with its lighting levelled, then with any slant undone.

use super::{contain::contained, error::NothingFound, format, straighten};
use crate::{Error, Result};
use image::{
    imageops::{self, FilterType},
    GrayImage, ImageReader, Limits, Luma,
};
use rxing::{
    common::HybridBinarizer, multi::MultipleBarcodeReader, qrcode::cpp_port::QrReader, BarcodeFormat, BinaryBitmap,
    DecodeHints, Luma8Source,
};
use std::{
    cell::OnceCell,
    io::Cursor,
    sync::mpsc::{self, SendError, Sender},
    time::{Duration, Instant},
};

/// The longest side of a picture that is read, in pixels.
const MAX_SIDE: u32 = 12_000;
/// The longest sides at which a picture is tried. The reader needs a few pixels for each module.
const SIDES: [u32; 5] = [1_500, 1_000, 700, 2_400, 450];
/// A picture up to this size is tried as it is first, and a larger one last.
const MODEST_SIDE: u32 = 2_400;
/// The longest side that the reader is shown.
const FULL_SIDE: u32 = 4_800;
/// The side of the smallest QR code, in modules.
const MIN_SIDE: u32 = 21;
/// How long one picture is searched.
const DEADLINE: Duration = Duration::from_secs(10);

/// The text of the codes in a PNG or JPEG file, one to a line. The search goes on until one of them `is_wanted`.
pub(super) fn scan(bytes: &[u8], is_wanted: impl Fn(&str) -> bool) -> Result<String> {
    scan_within(bytes, DEADLINE, is_wanted)
}

/// [`scan`], which gives up after `patience`.
pub(super) fn scan_within(bytes: &[u8], patience: Duration, is_wanted: impl Fn(&str) -> bool) -> Result<String> {
    let picture = contained(|| open(bytes)).unwrap_or_else(|| Err(unreadable("it is damaged")))?;
    let ((sender, views), start) = (mpsc::channel(), Instant::now());
    // The reader cannot be interrupted, and a picture full of things like a code's corners can keep it busy for long.
    std::thread::spawn(move || contained(|| search(&picture, &sender)));
    let mut texts: Vec<String> = Vec::new();
    while let Some(found) = patience.checked_sub(start.elapsed()).and_then(|left| views.recv_timeout(left).ok()) {
        let is_done = found.iter().any(|text| is_wanted(text));
        for text in found {
            if !texts.contains(&text) {
                texts.push(text);
            }
        }
        if is_done {
            break;
        }
    }
    if texts.is_empty() {
        return Err(NothingFound::UnreadableCode.into());
    }
    Ok(texts.join("\n"))
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::Input(format!(
        "this picture cannot be read; it must be a PNG or JPEG of at most {MAX_SIDE} pixels a side: {cause}"
    ))
}

/// The picture in grey, on white where it is transparent.
fn open(bytes: &[u8]) -> Result<GrayImage> {
    let other = || format::refusal(bytes).unwrap_or_else(|| unreadable("it is of another format"));
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format::readable(bytes).ok_or_else(other)?);
    let mut limits = Limits::default();
    (limits.max_image_width, limits.max_image_height) = (Some(MAX_SIDE), Some(MAX_SIDE));
    // The usual limit on memory is below what the largest picture takes, at four channels of two bytes.
    limits.max_alloc = Some(8 * u64::from(MAX_SIDE).pow(2) + (64 << 20));
    reader.limits(limits);
    let picture = reader.decode().map_err(unreadable)?.into_luma_alpha8();
    if picture.is_empty() {
        return Err(unreadable("it is empty"));
    }
    Ok(GrayImage::from_fn(picture.width(), picture.height(), |x, y| {
        let [grey, alpha] = picture.get_pixel(x, y).0.map(u32::from);
        Luma([(255 - (255 - grey) * alpha / 255) as u8])
    }))
}

fn side_of(picture: &GrayImage) -> u32 {
    picture.width().max(picture.height())
}

/// `picture` with a longest side of `target`.
fn resized(picture: &GrayImage, target: u32) -> GrayImage {
    let side = side_of(picture);
    let scale = |length: u32| (u64::from(length) * u64::from(target) / u64::from(side)).max(1) as u32;
    let filter = if target > side { FilterType::CatmullRom } else { FilterType::Triangle };
    imageops::resize(picture, scale(picture.width()), scale(picture.height()), filter)
}

/// Each pixel of `picture`, changed by `change` in the light of the mean of those within about `radius` of it.
fn against_surroundings(picture: &GrayImage, radius: f32, change: impl Fn(i32, i32) -> i32) -> GrayImage {
    let mut result = imageops::fast_blur(picture, radius);
    for (around, pixel) in result.iter_mut().zip(picture.iter()) {
        *around = change((*pixel).into(), (*around).into()).clamp(0, 255) as u8;
    }
    result
}

fn sharpened(picture: &GrayImage) -> GrayImage {
    let radius = (side_of(picture) as f32 / 300.0).max(2.0);
    against_surroundings(picture, radius, |pixel, around| pixel + 2 * (pixel - around))
}

/// Black wherever `picture` is darker than its surroundings, which undoes shadow and glare.
fn levelled(picture: &GrayImage) -> GrayImage {
    against_surroundings(picture, side_of(picture) as f32 / 60.0, |pixel, around| 255 * i32::from(pixel + 1 >= around))
}

/// Sends what is read in each view of `picture`, for as long as anyone listens.
fn search(picture: &GrayImage, sender: &Sender<Vec<String>>) -> std::result::Result<(), SendError<Vec<String>>> {
    let side = side_of(picture);
    let (first, last) = if side <= MODEST_SIDE { (Some(side), None) } else { (None, Some(side.min(FULL_SIDE))) };
    let others = SIDES.into_iter().filter(|target| *target != side && *target <= 4 * side);
    let treatments: [fn(&GrayImage) -> GrayImage; 3] = [GrayImage::clone, |view| imageops::blur(view, 1.1), sharpened];
    let sizes: Vec<_> = first.into_iter().chain(others).chain(last).map(|target| (target, OnceCell::new())).collect();
    for treat in treatments {
        let pictures = sizes.iter().map(|(target, sized)| sized.get_or_init(|| resized(picture, *target)));
        for mut view in pictures.filter(|sized| sized.width().min(sized.height()) >= MIN_SIDE).map(treat) {
            for _positive_then_negative in 0..2 {
                sender.send(read(&view))?;
                sender.send(read(&levelled(&view)))?;
                for straight in contained(|| straightened(&view)).flatten().unwrap_or_default() {
                    sender.send(read(&straight))?;
                }
                imageops::invert(&mut view);
            }
        }
    }
    Ok(())
}

fn in_black_and_white(view: &GrayImage) -> Option<BinaryBitmap<HybridBinarizer<Luma8Source<'_>>>> {
    let source = Luma8Source::new_with_slice(view, view.width(), view.height()).ok()?;
    Some(BinaryBitmap::new(HybridBinarizer::new(source)))
}

fn straightened(view: &GrayImage) -> Option<Vec<GrayImage>> {
    Some(straighten::views(view, in_black_and_white(view)?.get_black_matrix()))
}

/// The codes in one view. The reader may panic on one view and read the next.
fn read(view: &GrayImage) -> Vec<String> {
    let formats = Some([BarcodeFormat::QR_CODE].into());
    let hints = DecodeHints { TryHarder: Some(true), PossibleFormats: formats, ..DecodeHints::default() };
    let codes = contained(|| QrReader.decode_multiple_with_hints(&mut in_black_and_white(view)?, &hints).ok());
    codes.flatten().unwrap_or_default().iter().map(|code| code.getText().into()).collect()
}
