//! The digits and separators of other scripts.

use std::borrow::Cow;

/// The Arabic decimal separator. Unlike a point or a comma it never groups thousands, so it is left as it is.
pub(super) const DECIMAL_MARK: char = '\u{66b}';

/// The zero of each script whose digits keyboards type: ASCII, Arabic, Persian, N'Ko, Devanagari, Bengali, Gurmukhi,
/// Gujarati, Odia, Tamil, Telugu, Kannada, Malayalam, Sinhala, Thai, Lao, Tibetan, Myanmar, Shan, Khmer, Mongolian and
/// full-width. The other nine digits follow it.
const ZEROS: [u32; 22] = [
    0x30, 0x660, 0x6f0, 0x7c0, 0x966, 0x9e6, 0xa66, 0xae6, 0xb66, 0xbe6, 0xc66, 0xce6, 0xd66, 0xde6, 0xe50, 0xed0,
    0xf20, 0x1040, 0x1090, 0x17e0, 0x1810, 0xff10,
];

fn symbol(c: char) -> char {
    match c {
        '\u{66c}' => '\'',
        '\u{60c}' | '\u{ff0c}' => ',',
        '\u{3002}' | '\u{ff0e}' => '.',
        '\u{2013}' | '\u{2212}' | '\u{ff0d}' => '-',
        '\u{ff0b}' => '+',
        other => other,
    }
}

/// `number` with ASCII digits and signs, or `None` if it mixes two scripts' digits: one's zero is another's point.
pub(super) fn in_ascii(number: &str) -> Option<Cow<'_, str>> {
    if number.is_ascii() {
        return Some(number.into());
    }
    let mut script = None;
    let convert = |c: char| match ZEROS.into_iter().find(|zero| (*zero..zero + 10).contains(&c.into())) {
        Some(zero) if *script.get_or_insert(zero) != zero => None,
        Some(zero) => char::from_digit(u32::from(c) - zero, 10),
        None => Some(symbol(c)),
    };
    number.chars().map(convert).collect::<Option<String>>().map(Cow::from)
}
