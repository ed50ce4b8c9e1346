//! A simulated phone camera: a code on a sheet or a screen, seen in perspective, with one fault made worse.

use image::{codecs::jpeg::JpegEncoder, imageops, GrayImage, ImageBuffer, Luma};
use qrcode::{Color, EcLevel, QrCode};
use rand::Rng;
use std::f32::consts::TAU;

/// What is wrong with a photo.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Blur,
    Glare,
    Shadow,
    Tilt,
    Noise,
    Small,
    Jpeg,
    Beside,
}

/// Light from 0 to 1.
type Picture = ImageBuffer<Luma<f32>, Vec<f32>>;

/// The blank margin around a code, in modules.
const MARGIN: f32 = 4.0;

/// Where a code lies in the frame.
#[derive(Clone, Copy)]
struct Pose {
    middle: (f32, f32),
    /// The side of the code and its margin, in pixels.
    side: f32,
    /// The direction in which it leans away, how far it leans, and its turn in its own plane, in radians.
    heading: f32,
    tilt: f32,
    turn: f32,
}

fn turned((x, y): (f32, f32), (sin, cos): (f32, f32)) -> (f32, f32) {
    (x * cos + y * sin, y * cos - x * sin)
}

/// Draws the code for `text`, from a distance of twice its side. Each pixel is the mean of four rays.
fn draw(picture: &mut Picture, text: &str, pose: Pose, (ink, paper): (f32, f32)) {
    let code = QrCode::with_error_correction_level(text, EcLevel::M).unwrap();
    let width = code.width() as f32;
    let [heading, (sin, cos), turn] = [pose.heading, pose.tilt, pose.turn - pose.heading].map(f32::sin_cos);
    let seen = |x: f32, y: f32| {
        let (across, along) = turned(((x - pose.middle.0) / pose.side, (y - pose.middle.1) / pose.side), heading);
        let depth = Some(cos - along * sin / 2.0).filter(|depth| *depth > 0.0)?;
        let (u, v) = turned((across * cos / depth, along / depth), turn);
        let [column, row] = [u, v].map(|at| (at + 0.5) * (width + 2.0 * MARGIN) - MARGIN);
        let is_within = |margin: f32| [column, row].iter().all(|at| (-margin..width + margin).contains(at));
        let is_dark = is_within(0.0) && code[(column as usize, row as usize)] == Color::Dark;
        is_within(MARGIN).then_some(if is_dark { ink } else { paper })
    };
    for (x, y, Luma([light])) in picture.enumerate_pixels_mut() {
        let rays = [(0.125, 0.375), (0.625, 0.125), (0.875, 0.625), (0.375, 0.875)];
        *light = rays.map(|(dx, dy)| seen(x as f32 + dx, y as f32 + dy).unwrap_or(*light)).iter().sum::<f32>() / 4.0;
    }
}

fn relight(picture: &mut Picture, change: impl Fn((f32, f32), f32) -> f32) {
    picture.enumerate_pixels_mut().for_each(|(x, y, Luma([light]))| *light = change((x as f32, y as f32), *light));
}

/// A JPEG of the code for `line`, with `fault` at a `severity` from 0 to 1 and a little of the other faults.
pub fn shoot(line: &str, fault: Fault, severity: f32, rng: &mut impl Rng) -> Vec<u8> {
    let level = |of: Fault, usual: f32, mild: f32, worst: f32| {
        if of == fault {
            mild + (worst - mild) * severity
        } else {
            usual
        }
    };
    let (width, height) = [(800, 600), (1_280, 960), (1_600, 1_200)][rng.gen_range(0..3u32) as usize];
    let (wide, high, table) = (width as f32, height as f32, rng.gen_range(0.25..0.7));
    let grain = |x: u32, y: u32| 0.05 * (x as f32 / 23.0 + (y as f32 / 90.0).sin()).sin();
    let mut picture = Picture::from_fn(width, height, |x, y| Luma([table + grain(x, y)]));

    let mut pose = Pose {
        middle: (wide * rng.gen_range(0.45..0.55), high * rng.gen_range(0.47..0.53)),
        side: level(Fault::Small, high * rng.gen_range(0.55..0.68), 260.0, 120.0),
        heading: rng.gen_range(0.0..TAU),
        tilt: level(Fault::Tilt, rng.gen_range(0.0..15.0), 20.0, 55.0).to_radians(),
        turn: rng.gen_range(0.0..TAU),
    };
    let mut shades = (rng.gen_range(0.08..0.22), rng.gen_range(0.72..0.92));
    if fault == Fault::Beside {
        let other = Pose { middle: (wide * 0.17, high * 0.5), side: high * 0.32, turn: 0.1, ..pose };
        draw(&mut picture, "WIFI:S:Corner Shop;T:WPA;P:bread and milk;;", other, shades);
        (pose.middle.0, pose.side) = (wide * 0.66, high * level(fault, 0.0, 0.6, 0.35));
        if rng.gen() {
            shades = (shades.1, shades.0);
        }
    }
    draw(&mut picture, &line.to_ascii_uppercase(), pose, shades);

    let spot = [pose.middle.0, pose.middle.1].map(|at| at + pose.side * rng.gen_range(-0.25..0.25));
    let (glare, shadow) = (level(Fault::Glare, 0.1, 0.5, 1.0), level(Fault::Shadow, 0.1, 0.4, 0.88));
    let edge = rng.gen_range(0.0..TAU).sin_cos();
    relight(&mut picture, |(x, y), light| {
        let (x, y) = turned(((x - spot[0]) / pose.side, (y - spot[1]) / pose.side), edge);
        let lit = light + (1.0 - light) * glare * (-(x * x + y * y) / 0.08).exp();
        lit * (1.0 - shadow * (0.5 + x * 25.0).clamp(0.0, 1.0))
    });

    let module = pose.side / 61.0;
    let picture = imageops::blur(&picture, level(Fault::Blur, 0.7, 0.25 * module, 0.6 * module));
    let noise = level(Fault::Noise, 0.015, 0.05, 0.25);
    let photo = GrayImage::from_fn(width, height, |x, y| {
        // Three uniform numbers add up to nearly a normal one.
        let deviation: f32 = (0..3).map(|_| rng.gen_range(-1.0f32..1.0)).sum();
        Luma([((picture.get_pixel(x, y).0[0] + noise * deviation) * 255.0) as u8])
    });
    let mut file = Vec::new();
    JpegEncoder::new_with_quality(&mut file, level(Fault::Jpeg, 80.0, 30.0, 3.0) as u8).encode_image(&photo).unwrap();
    file
}
