//! The bytes that a password stands for, and what a new one should be like.

use super::KeyError;
use unicode_normalization::UnicodeNormalization;
use zeroize::Zeroizing;

/// The fewest characters that a new password should have.
pub const SHORTEST_PASSWORD: usize = 8;

/// Fails if `password` is too short to protect a key. The phone refuses such a one. The command only warns, since
/// scripts already pass it short ones.
pub fn check_new_password(password: &str) -> Result<(), KeyError> {
    match password.chars().count() < SHORTEST_PASSWORD {
        true => Err(KeyError::ShortPassword { count: SHORTEST_PASSWORD }),
        false => Ok(()),
    }
}

type Bytes = Zeroizing<Vec<u8>>;

/// `text` as the bytes that it spells, if it is what polkadot-js takes for hex: `0x` and pairs of hex digits.
pub(super) fn as_hex(text: &str) -> Option<Bytes> {
    hex::decode(text.strip_prefix("0x")?).ok().map(Zeroizing::new)
}

/// The bytes that polkadot-js makes of `password`.
pub(super) fn bytes(password: &str) -> Bytes {
    as_hex(password).unwrap_or_else(|| Zeroizing::new(password.into()))
}

/// Each form in which `password` may have sealed a key, the likeliest first: as polkadot-js reads it, as text, and
/// with its accents composed and decomposed, since keyboards differ in that.
pub(super) fn readings(password: &str) -> Vec<Bytes> {
    let texts: [String; 3] = [password.into(), password.nfc().collect(), password.nfd().collect()];
    let mut readings = vec![bytes(password)];
    for reading in texts.map(|text| Zeroizing::new(text.into_bytes())) {
        if !readings.contains(&reading) {
            readings.push(reading);
        }
    }
    readings
}
