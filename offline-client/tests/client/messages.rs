use bech32::{Bech32m, Hrp};
use image::{imageops, GrayImage, ImageFormat, Luma};
use offline_client::{
    keys::{Key, Scheme},
    message::{decode, encode, qr, Offer, Portable, Request},
};
use overdraft_primitives::{Balance, Hash, Identity, SignedVoucher, Voucher};
use proptest::{prelude::*, test_runner::RngSeed};
use std::io::Cursor;

const GENESIS: Hash = Hash::repeat_byte(9);

/// The longest voucher there is.
fn voucher() -> (SignedVoucher, String) {
    let key = Key::from_suri("//Bob", Scheme::Ecdsa).unwrap();
    let voucher = Voucher {
        payer: key.account(),
        payee: [2; 32].into(),
        amount: Balance::MAX,
        challenge: [3; 16],
        valid_until: u32::MAX,
    };
    let signed = SignedVoucher { signature: key.sign(&voucher, GENESIS), voucher };
    let line = encode(&signed, GENESIS).unwrap();
    (signed, line)
}

fn error(text: &str) -> String {
    decode::<SignedVoucher>(text, GENESIS).unwrap_err().to_string()
}

fn sealed(prefix: &str, bytes: &[u8]) -> String {
    bech32::encode::<Bech32m>(Hrp::parse(prefix).unwrap(), bytes).unwrap()
}

#[test]
fn a_voucher_is_at_most_300_characters_and_survives_a_chat_app() {
    let (signed, line) = voucher();
    assert!(line.len() <= 300, "{}", line.len());
    let broken = |width, joint| {
        line.as_bytes().chunks(width).map(|part| std::str::from_utf8(part).unwrap()).collect::<Vec<_>>().join(joint)
    };
    let mangled = [
        broken(72, "\r\n"),
        broken(5, "\n> "),
        broken(40, "\u{200b}"),
        broken(30, "-\n"),
        line.to_uppercase(),
        format!("\u{feff}[12:01] Bob: here you go “{line}” thanks again"),
        format!("```\n{line}\n```\n> {line}"),
    ];
    mangled.iter().for_each(|text| assert_eq!(decode::<SignedVoucher>(text, GENESIS).unwrap(), signed, "{text}"));
}

#[test]
fn a_changed_lost_or_missing_character_is_caught() {
    let (_, line) = voucher();
    for at in "odvoucher1".len()..line.len() {
        let (before, after, other) = (&line[..at], &line[at + 1..], if &line[at..=at] == "q" { "p" } else { "q" });
        if at % 7 == 0 || at > line.len() - 8 {
            for text in [format!("{before}{other}{after}"), format!("{before}{after}"), before.into()] {
                assert!(error(&text).contains("checksum"), "{text}");
            }
        }
    }
}

#[test]
fn what_is_not_one_voucher_of_this_version_is_named() {
    let (signed, line) = voucher();
    let other = encode(&SignedVoucher { voucher: Voucher { amount: 1, ..signed.voucher }, ..signed }, GENESIS).unwrap();
    assert!(error(&format!("{line}\n{other}")).contains("more than one"));
    assert!(error("hello").contains("no voucher was found"));
    assert!(error(&sealed("odvoucher", &[2, 0, 0])).contains("this voucher is of version 2"));
    assert!(error(&"odvoucher1q".repeat(100_000)).contains("KiB"));
}

/// `picture` turned about its middle, on a larger sheet of grey paper.
fn turned(picture: &GrayImage, degrees: f32) -> GrayImage {
    let (side, (sin, cos)) = (picture.width() as f32, degrees.to_radians().sin_cos());
    GrayImage::from_fn(picture.width() * 3 / 2, picture.width() * 3 / 2, |x, y| {
        let (x, y) = (x as f32 - side * 0.75, y as f32 - side * 0.75);
        let pixel =
            imageops::interpolate_bilinear(picture, x * cos + y * sin + side / 2.0, y * cos - x * sin + side / 2.0);
        Luma([pixel.map_or(200, |Luma([grey])| 40 + (u16::from(grey) * 2 / 3) as u8)])
    })
}

#[test]
fn a_code_is_read_from_a_png_or_jpeg_that_is_turned_or_blurred() {
    let (signed, line) = voucher();
    let clean = image::load_from_memory(&qr::png(&line).unwrap()).unwrap().into_luma8();
    for (degrees, blur) in [(0.0, 0.1), (90.0, 0.1), (180.0, 2.0), (7.0, 1.0), (30.0, 2.0), (45.0, 1.5), (200.0, 2.5)] {
        for format in [ImageFormat::Png, ImageFormat::Jpeg] {
            let mut file = Cursor::new(Vec::new());
            imageops::blur(&turned(&clean, degrees), blur).write_to(&mut file, format).unwrap();
            let text = qr::scan(file.get_ref()).unwrap_or_else(|error| panic!("{degrees}°, blur {blur}: {error}"));
            assert_eq!(decode::<SignedVoucher>(&text, GENESIS).unwrap(), signed);
        }
    }
}

#[test]
fn a_picture_with_no_code_or_cut_short_is_named() {
    let mut blank = Cursor::new(Vec::new());
    GrayImage::new(64, 64).write_to(&mut blank, ImageFormat::Png).unwrap();
    assert!(qr::scan(blank.get_ref()).unwrap_err().to_string().contains("no QR code"));
    assert!(qr::scan(&qr::png("odvoucher1").unwrap()[..60]).unwrap_err().to_string().contains("cannot be read"));
}

/// Whatever decodes must encode to the same line, so no two lines mean one message.
fn is_canonical<M: Portable>(body: &[u8]) -> bool {
    let line = sealed(M::PREFIX, &[&[1, 9, 9, 9, 9], body].concat());
    decode::<M>(&line, GENESIS).map_or(true, |message| encode(&message, GENESIS).unwrap() == line)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 5_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    /// The checksum is right, so these reach the decoders, with lengths of up to four billion among them.
    #[test]
    fn corrupt_contents_never_panic(
        body in prop_oneof![Just(50), Just(51), Just(165), 0..400usize]
            .prop_flat_map(|len| prop::collection::vec(prop_oneof![4 => 0..5u8, 1 => Just(255), 1 => any::<u8>()], len))
    ) {
        prop_assert!(is_canonical::<SignedVoucher>(&body) && is_canonical::<Offer>(&body));
        prop_assert!(is_canonical::<Request>(&body) && is_canonical::<Identity>(&body));
    }
}
