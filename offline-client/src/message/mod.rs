//! Offers, requests, vouchers and identities as one line of text.
//!
//! A line is Bech32m: a prefix that names the kind, then a version, the first four bytes of the chain's genesis hash,
//! the SCALE-encoded message and a checksum. It is all letters and digits of one case, so whatever else a chat app adds
//! can be thrown away, and in capitals it fits a QR code's compact alphanumeric mode.

pub mod qr;
mod source;

pub use source::{load, save};

use crate::{text::safe::quoted, Error, Result};
use bech32::{primitives::decode::CheckedHrpstring, Bech32m, Hrp};
use codec::{Decode, DecodeAll, Encode};
use overdraft_primitives::{AccountId, Agreement, Balance, Hash, Identity, Invitation, Signature, SignedVoucher};

/// The version of the envelope and of the messages in it.
pub const VERSION: u8 = 1;
/// The longest memo or name, in bytes of UTF-8.
pub const MAX_TEXT: usize = 140;
/// The most text that is searched for a message.
pub const MAX_INPUT: usize = 64 * 1024;

/// Bech32m's checksum is defined up to this length.
const MAX_LINE: usize = 1023;
/// How many things that start like a message are looked at in one input.
const MAX_CANDIDATES: usize = 8;
const ALPHABET: &str = "qpzry9x8gf2tvdw0s3jn54khce6mua7l";
const KINDS: [(&str, &str); 5] = [
    (Offer::PREFIX, Offer::NAME),
    (Request::PREFIX, Request::NAME),
    (SignedVoucher::PREFIX, SignedVoucher::NAME),
    (Identity::PREFIX, Identity::NAME),
    (Invite::PREFIX, Invite::NAME),
];

/// Something that travels as a line.
pub trait Portable: Encode + Decode {
    /// What its line starts with, before the `1`.
    const PREFIX: &'static str;
    /// What people call it.
    const NAME: &'static str;
}

/// An agreement that its lender has signed.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Offer {
    /// The terms.
    pub agreement: Agreement,
    /// The lender's signature of them.
    pub lender_signature: Signature,
}

/// The terms of a membership, which their guarantor has signed.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Invite {
    /// The terms.
    pub invitation: Invitation,
    /// The guarantor's signature of them.
    pub guarantor_signature: Signature,
}

/// A payee's request. It is not signed: the payer checks the payee and the amount with its own eyes.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Request {
    /// Who asks.
    pub payee: AccountId,
    /// How much.
    #[codec(compact)]
    pub amount: Balance,
    /// Random bytes that the voucher must repeat.
    pub challenge: [u8; 16],
    /// What it is for. The memo stays with the two wallets.
    pub memo: String,
}

impl Portable for Offer {
    const PREFIX: &'static str = "odoffer";
    const NAME: &'static str = "loan offer";
}

impl Portable for Invite {
    const PREFIX: &'static str = "odinvite";
    const NAME: &'static str = "invitation";
}

impl Portable for Request {
    const PREFIX: &'static str = "odrequest";
    const NAME: &'static str = "payment request";
}

impl Portable for SignedVoucher {
    const PREFIX: &'static str = "odvoucher";
    const NAME: &'static str = "voucher";
}

impl Portable for Identity {
    const PREFIX: &'static str = "odname";
    const NAME: &'static str = "identity";
}

/// Checks the length of a memo or a name.
pub fn check_text(what: &str, text: &str) -> Result<()> {
    match text.len() {
        0..=MAX_TEXT => Ok(()),
        len => Err(Error::Input(format!("the {what} {} is {len} bytes long; the limit is {MAX_TEXT}", quoted(text)))),
    }
}

fn chain_tag(genesis: Hash) -> [u8; 4] {
    let [a, b, c, d, ..] = genesis.0;
    [a, b, c, d]
}

/// The line for `message` on the chain `genesis`.
pub fn encode<M: Portable>(message: &M, genesis: Hash) -> Result<String> {
    bech32::encode::<Bech32m>(Hrp::parse_unchecked(M::PREFIX), &(VERSION, chain_tag(genesis), message).encode())
        .map_err(|_| Error::Input(format!("this {} is too long to send", M::NAME)))
}

/// The letters and digits of `text`, in lower case.
fn squeeze(text: &str) -> String {
    text.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

/// Whether `text` holds something that starts like a message.
fn mentions_message(text: &str) -> bool {
    let squeezed = squeeze(text);
    KINDS.iter().any(|(prefix, _)| squeezed.contains(&format!("{prefix}1")))
}

/// The bytes of the line that `text` starts with. Words may follow it directly, so its checksum marks its end.
fn line_at(text: &str, prefix: &str) -> Option<Vec<u8>> {
    let data = &text[prefix.len()..];
    let run = data.find(|c| !ALPHABET.contains(c)).unwrap_or(data.len());
    let mut ends = (prefix.len()..=(prefix.len() + run).min(MAX_LINE)).rev();
    ends.find_map(|end| CheckedHrpstring::new::<Bech32m>(&text[..end]).ok()).map(|line| line.byte_iter().collect())
}

/// The one message of kind `M` in `text`, which may be wrapped, quoted or surrounded by other words.
pub fn decode<M: Portable>(text: &str, genesis: Hash) -> Result<M> {
    let (name, prefix) = (M::NAME, format!("{}1", M::PREFIX));
    if text.len() > MAX_INPUT {
        return Err(Error::Input(format!("this is over {} KiB of text, far more than any {name}", MAX_INPUT / 1024)));
    }
    let squeezed = squeeze(text);
    let starts: Vec<usize> = squeezed.match_indices(&prefix).map(|(at, _)| at).take(MAX_CANDIDATES + 1).collect();
    if starts.is_empty() {
        return Err(Error::Input(match KINDS.iter().find(|(other, _)| squeezed.contains(&format!("{other}1"))) {
            Some((_, other)) => format!("this is the wrong kind of message: expected {name}, found {other}"),
            None => format!("no {name} was found; one starts with {prefix}"),
        }));
    }
    let lines: Option<Vec<Vec<u8>>> = starts.iter().map(|&at| line_at(&squeezed[at..], &prefix)).collect();
    let damaged = || Error::Input(format!("this {name} is damaged or cut short: its checksum does not match"));
    let lines = lines.ok_or_else(damaged)?;
    if lines.len() > MAX_CANDIDATES || lines.iter().any(|line| *line != lines[0]) {
        return Err(Error::Input(format!("this holds more than one {name}; give them one at a time")));
    }

    let malformed = |_| Error::Input(format!("this {name} is malformed"));
    let mut bytes = lines[0].as_slice();
    match u8::decode(&mut bytes).map_err(malformed)? {
        VERSION => {}
        0 => return Err(malformed("version 0".into())),
        found => return Err(Error::Newer { what: name, found: found.into(), known: VERSION.into() }),
    }
    let (chain, message) = <([u8; 4], M)>::decode_all(&mut bytes).map_err(malformed)?;
    if chain != chain_tag(genesis) {
        return Err(Error::Refused(format!("this {name} is for another chain")));
    }
    Ok(message)
}
