//! Messages in files as they reach a till.

use crate::command::{case, fixture, Shop};
use image::{imageops, GrayImage, ImageFormat, Luma};
use offline_client::message::{decode, qr, read, Request};
use overdraft_primitives::{Hash, SignedVoucher};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::{fs, io::Cursor};

fn line(name: &str) -> String {
    fs::read_to_string(fixture(name)).unwrap().trim().into()
}

fn genesis() -> Hash {
    Shop::new().wallet().pin().genesis
}

fn from_file(bytes: impl AsRef<[u8]>) -> Result<SignedVoucher, String> {
    read(&Shop::new().file("voucher.png", bytes), genesis()).map_err(|error| error.to_string())
}

fn code(text: &str) -> GrayImage {
    image::load_from_memory(&qr::png(text).unwrap()).unwrap().into_luma8()
}

fn saved(picture: &GrayImage, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    picture.write_to(&mut file, format).unwrap();
    file.into_inner()
}

#[test]
fn the_voucher_in_each_sample_chat_and_photo_is_accepted() {
    let texts = ["chat-food-voucher", "chat-preview", "starts-with-bmw", "starts-with-p2p"].map(|n| format!("{n}.txt"));
    let photos = ["beside-another-code", "dark-beside-another-code", "blur", "glare", "shadow", "tilt"];
    for name in texts.into_iter().chain(photos.map(|name| format!("photo-{name}.jpg"))) {
        let verdict = Shop::new().run(&["accept", &case(&name), "--force"]).expect(&name);
        assert!(verdict["accepted"] == true && verdict["amount"] == "12.5", "{name}");
    }
}

#[test]
fn no_words_around_a_line_hide_it() {
    let (line, request) = (line("voucher.txt"), line("request.txt"));
    let voucher = from_file(&line).unwrap();
    let signatures =
        ["BM", "P1 ", "P6\n", "GIF89a", "RIFF is WEBP", "MM", "DDS ", "qoif", "farbfeld", "#?RADIANCE", "%PDF-"];
    let mut texts = signatures.map(|start| format!("{start} paid:\n{line}")).to_vec();
    texts.extend([
        format!("{line}\nGood voucher 1 of 2"),
        format!("{}{line}", "Food voucher 12.50\n".repeat(500)),
        format!("{}… {line} {}...", &line[..40], &line[..200]),
        format!("{}{line}", &line[..line.len() - 1]),
        format!("{line}\n").repeat(20),
        format!("> {request}\n{line}"),
        line.replace("fl", "\u{fb02}"),
    ]);
    texts.iter().for_each(|text| assert_eq!(from_file(text).as_ref(), Ok(&voucher), "{text}"));
    let asked = |text: &str| decode::<Request>(text, genesis()).unwrap();
    assert_eq!(asked(&format!("Food request 12.50: {request}")), asked(&request));
}

#[test]
fn words_are_not_taken_for_a_damaged_line_or_a_picture() {
    for text in ["Food voucher 12.50", "BMW wash", "P2P payment", "GIF89a"] {
        assert!(from_file(text).unwrap_err().contains("no voucher was found"), "{text}");
    }
    assert!(from_file(format!("Food voucher 12.50\n{}", line("request.txt"))).unwrap_err().contains("found payment"));
    assert!(from_file(&line("voucher.txt")[..60]).unwrap_err().contains("cut short"));
    let missing = read::<SignedVoucher>("food voucher 1.txt", genesis()).unwrap_err();
    assert!(missing.to_string().contains("neither a file nor a message"));
}

#[test]
fn a_format_that_is_not_read_is_named_from_its_content() {
    let heic = fs::read(case("voucher.heic")).unwrap();
    let files: [(&str, &[u8]); 12] = [
        ("HEIC", &heic),
        ("AVIF", b"\0\0\0\x18ftypmif1\0\0\0\0mif1avif"),
        ("video", b"\0\0\0\x14ftypqt  \0\0\0\0qt  "),
        ("PDF", b"%PDF-1.7\n1 0 obj"),
        ("WebP", b"RIFF\x24\0\0\0WEBPVP8 "),
        ("GIF", b"GIF89a\x40\0\x40\0"),
        ("TIFF", b"II*\0\x08\0\0\0"),
        ("TIFF", b"MM\0*\0\0\0\x08"),
        ("BMP", b"BM\x46\0\0\0\0\0\0\0\x36\0\0\0"),
        ("JPEG XL", b"\xff\x0a\xfa\x1f"),
        ("SVG", b"<?xml version=\"1.0\"?><svg></svg>"),
        ("office document", b"PK\x03\x04\x14\0"),
    ];
    for (name, bytes) in files {
        for error in [from_file(bytes).unwrap_err(), qr::scan(bytes).unwrap_err().to_string()] {
            assert!(error.contains(name) && error.contains("PNG or JPEG"), "{name}: {error}");
        }
    }
    assert_eq!(from_file(qr::svg(&line("voucher.txt")).unwrap()), Ok(from_file(line("voucher.txt")).unwrap()));
}

#[test]
fn a_picture_is_searched_past_other_codes_and_other_messages() {
    let (voucher, wifi) = (line("voucher.txt"), "WIFI:S:Shop;T:WPA;P:bread;;");
    let mut negative = code(&voucher);
    imageops::invert(&mut negative);
    for other in [wifi, &line("request.txt")] {
        let mut both = GrayImage::from_pixel(1_200, 600, Luma([128]));
        imageops::replace(&mut both, &code(other), 10, 10);
        imageops::replace(&mut both, &negative, 620, 10);
        assert_eq!(from_file(saved(&both, ImageFormat::Png)), Ok(from_file(&voucher).unwrap()), "{other}");
    }
    assert!(from_file(qr::png(wifi).unwrap()).unwrap_err().contains("hold something else"));
}

#[test]
fn a_damaged_picture_gives_its_text_or_a_plain_error() {
    let (mut rng, small) = (ChaCha8Rng::seed_from_u64(1), imageops::thumbnail(&code("HELLO"), 87, 87));
    let jpeg = saved(&small, ImageFormat::Jpeg);
    let mut errors = 0;
    for _ in 0..200 {
        let mut damaged = jpeg.clone();
        (0..3).for_each(|_| damaged[rng.gen_range(3..jpeg.len())] = rng.gen());
        match qr::scan(&damaged) {
            Ok(text) => assert_eq!(text, "HELLO"),
            Err(error) => {
                assert!(error.to_string().contains("this picture"), "{error}");
                errors += 1;
            }
        }
    }
    assert!(errors > 20, "{errors}");
}

#[test]
fn a_picture_is_read_up_to_twelve_thousand_pixels_a_side() {
    let error = |width, height| from_file(saved(&GrayImage::new(width, height), ImageFormat::Png)).unwrap_err();
    assert!(error(12_001, 10).contains("at most 12000 pixels"));
    // In colour, with transparency, it takes more memory than the decoder allows by itself.
    let mut file = Cursor::new(Vec::new());
    image::RgbaImage::new(12_000, 12_000).write_to(&mut file, ImageFormat::Png).unwrap();
    let largest = from_file(file.into_inner()).unwrap_err();
    assert!(largest.contains("QR code") && !largest.contains("pixels"), "{largest}");
}
