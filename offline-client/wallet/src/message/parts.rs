//! What is too long for one QR code travels as a moving one: many lines, which are shown in turn and read in any order.

use super::{absence, encode, find::Haystack, on_chain, open_line, MessageError, Portable};
use crate::{proof::Proof, Error, Result};
use codec::{Decode, DecodeAll, Encode};
use overdraft_primitives::{Hash, SignedVoucher};
use sp_crypto_hashing::blake2_128;
use std::collections::BTreeMap;

/// The bytes in one part. Its code is then about twice as wide as a voucher's, which a cheap camera still reads.
const PART_BYTES: usize = 400;
/// At five parts a second, this many take two minutes to show.
const MAX_PARTS: usize = 600;
/// The most text that is searched for parts. All those of one parcel fit.
const MAX_TEXT: usize = 1 << 20;

/// One line of a moving code.
#[derive(Encode, Decode)]
pub(super) struct Part {
    /// The digest of all the parts' bytes.
    whole: [u8; 16],
    count: u16,
    place: u16,
    bytes: Vec<u8>,
}

impl Portable for Part {
    const PREFIX: &'static str = "odpart";
    const NAME: &'static str = "moving code";
}

/// What a moving code holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parcel {
    /// A payer's proof of its own neighbourhood.
    Proof(Box<Proof>),
    /// A payer's copies of its vouchers, for a payee that has lost them.
    Vouchers(Vec<SignedVoucher>),
}

impl Parcel {
    fn bytes(&self) -> Vec<u8> {
        match self {
            Self::Proof(proof) => [vec![0], proof.to_bytes()].concat(),
            Self::Vouchers(vouchers) => (1u8, vouchers).encode(),
        }
    }

    fn from_bytes(bytes: &[u8]) -> Option<Self> {
        match bytes.split_first()? {
            (0, proof) => Proof::from_bytes(proof).ok().map(Box::new).map(Self::Proof),
            (1, mut vouchers) => DecodeAll::decode_all(&mut vouchers).ok().map(Self::Vouchers),
            _ => None,
        }
    }

    /// Its lines, on the chain `genesis`.
    pub fn lines(&self, genesis: Hash) -> Result<Vec<String>> {
        let bytes = self.bytes();
        let (whole, count) = (blake2_128(&bytes), bytes.len().div_ceil(PART_BYTES));
        if count > MAX_PARTS {
            return Err(MessageError::TooLongToShow.into());
        }
        let part = |(place, bytes): (u16, &[u8])| Part { whole, count: count as u16, place, bytes: bytes.into() };
        (0..).zip(bytes.chunks(PART_BYTES)).map(|numbered| encode(&part(numbered), genesis)).collect()
    }
}

/// The parts of one moving code that have been read so far. A part of another one starts afresh.
#[derive(Default)]
pub struct Gathering {
    whole: ([u8; 16], u16),
    parts: BTreeMap<u16, Vec<u8>>,
}

impl Gathering {
    /// Whether `text` is meant as parts.
    pub fn is_for(text: &str) -> bool {
        text.len() <= MAX_TEXT && Haystack::new(text).mentions(Part::PREFIX)
    }

    /// How many parts have been read, and how many there are.
    pub fn progress(&self) -> (usize, usize) {
        (self.parts.len(), self.whole.1.into())
    }

    /// Reads the parts in `text`, for the chain `genesis`. Returns the parcel once they are all there.
    pub fn read(&mut self, text: &str, genesis: Hash) -> Result<Option<Parcel>> {
        let kind = Part::NAME;
        let malformed = || Error::from(MessageError::MalformedMessage { kind });
        if text.len() > MAX_TEXT {
            return Err(MessageError::TooMuchText { kind }.into());
        }
        let found = Haystack::new(text);
        let lines = found.lines(Part::PREFIX);
        lines.first().ok_or_else(|| absence::<Part>(&found))?;
        for line in lines {
            let Part { whole, count, place, bytes } = on_chain(open_line(&line)?, genesis)?;
            if place >= count || usize::from(count) > MAX_PARTS {
                return Err(malformed());
            }
            if self.whole != (whole, count) {
                *self = Self { whole: (whole, count), parts: BTreeMap::new() };
            }
            self.parts.insert(place, bytes);
        }
        if self.parts.len() < self.whole.1.into() {
            return Ok(None);
        }
        let Self { whole: (digest, _), parts } = std::mem::take(self);
        let bytes: Vec<u8> = parts.into_values().flatten().collect();
        Parcel::from_bytes(&bytes).filter(|_| blake2_128(&bytes) == digest).map(Some).ok_or_else(malformed)
    }
}
