//! A courier's files are text, since a phone's share sheet refuses most other kinds.
//!
//! A heading says which file it is. Then comes base64 of a version, the contents and a checksum, and then a closing line.

use super::CourierError;
use crate::{Error, Result};
use base64::{engine::general_purpose::STANDARD, Engine};
use sp_crypto_hashing::blake2_128;

/// The largest file, in bytes.
pub const MAX_FILE: usize = 128 << 20;
const VERSION: u8 = 1;
const END: &str = "-----END-----";
const LINE: usize = 76;

/// Which way a courier's file goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// From a wallet to the courier.
    Errand,
    /// From the courier to every wallet.
    Answer,
}

impl FileKind {
    fn heading(self) -> &'static str {
        match self {
            Self::Errand => "-----OVERDRAFT ERRAND-----",
            Self::Answer => "-----OVERDRAFT ANSWER-----",
        }
    }
}

/// The kind of the courier's file `text`.
pub fn kind_of(text: &str) -> Result<FileKind> {
    if text.len() > MAX_FILE {
        return Err(CourierError::CourierFileTooLarge.into());
    }
    let found = [FileKind::Errand, FileKind::Answer].into_iter().find(|kind| text.contains(kind.heading()));
    Ok(found.ok_or(CourierError::NoCourierFile)?)
}

pub(super) fn wrap(kind: FileKind, contents: &[u8]) -> Result<String> {
    let body = STANDARD.encode([&[VERSION][..], contents, &blake2_128(contents)].concat());
    let lines = (0..body.len()).step_by(LINE).map(|at| &body[at..body.len().min(at + LINE)]);
    let text = [kind.heading()].into_iter().chain(lines).chain([END, ""]).collect::<Vec<_>>().join("\n");
    kind_of(&text).map(|_| text)
}

/// The contents of `text`, which may have been quoted, wrapped or put among other words.
pub(super) fn unwrap(kind: FileKind, text: &str) -> Result<Vec<u8>> {
    match (kind, kind_of(text)?) {
        (FileKind::Errand, FileKind::Answer) => return Err(CourierError::NotAnErrand.into()),
        (FileKind::Answer, FileKind::Errand) => return Err(CourierError::NotAnAnswer.into()),
        _ => {}
    }
    let damaged = || Error::from(CourierError::DamagedCourierFile);
    let (body, _) = text.split_once(kind.heading()).and_then(|(_, rest)| rest.split_once(END)).ok_or_else(damaged)?;
    let letters: Vec<u8> = body.bytes().filter(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(byte)).collect();
    let bytes = STANDARD.decode(letters).map_err(|_| damaged())?;
    let (version, rest) = bytes.split_first().ok_or_else(damaged)?;
    match rest.split_last_chunk() {
        _ if *version > VERSION => {
            Err(Error::Newer { what: "courier's file", found: (*version).into(), known: VERSION.into() })
        }
        Some((contents, sum)) if blake2_128(contents) == *sum => Ok(contents.into()),
        _ => Err(damaged()),
    }
}
