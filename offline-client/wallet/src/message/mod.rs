//! Offers, requests, vouchers and identities as one line of text.
//!
//! A line is Bech32m: a prefix that names the kind, then a version, the first four bytes of the chain's genesis hash,
//! the SCALE-encoded message and a checksum. It is all letters and digits of one case, so whatever else a chat app adds
//! can be thrown away, and in capitals it fits a QR code's compact alphanumeric mode.

mod any;
mod error;
pub mod find;
mod invite;
mod parts;

pub use any::AnyMessage;
pub use error::MessageError;
pub use invite::{AnyInvite, Invite, TotalInvite};
pub use parts::{Gathering, Parcel};

use crate::{text::InputError, Error, Result};
use bech32::{Bech32m, Hrp};
use codec::{Decode, DecodeAll, Encode};
use find::Haystack;
use overdraft_primitives::{AccountId, Agreement, Balance, Hash, Identity, Signature, SignedVoucher};
use parts::Part;

/// The version of the envelope and of the messages in it, but for an invitation with a total.
pub const VERSION: u8 = 1;
/// The longest memo or name, in bytes of UTF-8.
pub const MAX_TEXT: usize = 140;
/// The most text that is searched for a message.
pub const MAX_INPUT: usize = 64 * 1024;

const KINDS: [(&str, &str); 7] = [
    (Offer::PREFIX, Offer::NAME),
    (Request::PREFIX, Request::NAME),
    (SignedVoucher::PREFIX, SignedVoucher::NAME),
    (Identity::PREFIX, Identity::NAME),
    (Invite::PREFIX, Invite::NAME),
    (Welcome::PREFIX, Welcome::NAME),
    (Part::PREFIX, Part::NAME),
];

/// Something that travels as a line.
pub trait Portable: Encode + Decode {
    /// What its line starts with, before the `1`.
    const PREFIX: &'static str;
    /// What people call it.
    const NAME: &'static str;
    /// The version in its line. Two kinds that share a prefix differ in this.
    const VERSION: u8 = VERSION;
}

/// An agreement that its lender has signed.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Offer {
    /// The terms.
    pub agreement: Agreement,
    /// The lender's signature of them.
    pub lender_signature: Signature,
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

/// What a new wallet starts from.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Welcome {
    /// What the market calls itself.
    pub market: String,
    /// The [fingerprint](crate::proof::Pin::fingerprint) of its chain.
    pub fingerprint: String,
    /// Its nodes, in the order in which they are tried.
    pub nodes: Vec<String>,
    /// The accounts to trust, each with a name, which may be empty.
    pub trusted: Vec<(AccountId, String)>,
    /// Whether the wallet keeps only its neighbourhood.
    pub neighbourhood: bool,
}

impl Portable for Offer {
    const PREFIX: &'static str = "odoffer";
    const NAME: &'static str = "loan offer";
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

impl Portable for Welcome {
    const PREFIX: &'static str = "odwelcome";
    const NAME: &'static str = "link to a market";
}

/// Checks the length of a memo or a name.
pub fn check_text(what: &str, text: &str) -> Result<()> {
    match text.len() {
        0..=MAX_TEXT => Ok(()),
        _ => Err(InputError::TextTooLong { what: what.into(), text: text.into(), limit: MAX_TEXT }.into()),
    }
}

fn chain_tag(genesis: Hash) -> [u8; 4] {
    let [a, b, c, d, ..] = genesis.0;
    [a, b, c, d]
}

/// The line for `message` on the chain `genesis`.
pub fn encode<M: Portable>(message: &M, genesis: Hash) -> Result<String> {
    bech32::encode::<Bech32m>(Hrp::parse_unchecked(M::PREFIX), &(M::VERSION, chain_tag(genesis), message).encode())
        .map_err(|_| MessageError::MessageTooLong { kind: M::NAME }.into())
}

/// Why `text` has no whole line of kind `M`.
fn absence<M: Portable>(text: &Haystack) -> MessageError {
    let (kind, prefix) = (M::NAME, M::PREFIX);
    match text.mentioned_kind() {
        _ if text.mentions(prefix) => MessageError::DamagedMessage { kind },
        Some(found) => MessageError::WrongMessage { kind, found },
        None => MessageError::NoMessage { kind, prefix },
    }
}

/// The one message of kind `M` in `text`, which may be wrapped, quoted or surrounded by other words.
pub fn decode<M: Portable>(text: &str, genesis: Hash) -> Result<M> {
    on_chain(decode_any(text)?, genesis)
}

fn on_chain<M: Portable>(tagged: ([u8; 4], M), genesis: Hash) -> Result<M> {
    match tagged {
        (chain, message) if chain == chain_tag(genesis) => Ok(message),
        _ => Err(MessageError::MessageOfOtherChain { kind: M::NAME }.into()),
    }
}

/// The one message of kind `M` in `text`, whatever its chain, with the start of that chain's genesis hash.
pub(crate) fn decode_any<M: Portable>(text: &str) -> Result<([u8; 4], M)> {
    let kind = M::NAME;
    if text.len() > MAX_INPUT {
        return Err(MessageError::TooMuchText { kind }.into());
    }
    let text = Haystack::new(text);
    let lines = text.lines(M::PREFIX);
    let line = lines.first().ok_or_else(|| absence::<M>(&text))?;
    if lines.iter().any(|other| other != line) {
        return Err(MessageError::SeveralMessages { kind }.into());
    }
    open_line(line)
}

/// The message in the `bytes` of one line, with the start of its chain's genesis hash.
fn open_line<M: Portable>(mut bytes: &[u8]) -> Result<([u8; 4], M)> {
    let kind = M::NAME;
    let malformed = |_| Error::from(MessageError::MalformedMessage { kind });
    match u8::decode(&mut bytes).map_err(malformed)? {
        found if found == M::VERSION => {}
        found if found < M::VERSION => return Err(malformed("an earlier version".into())),
        found => return Err(Error::Newer { what: kind, found: found.into(), known: M::VERSION.into() }),
    }
    DecodeAll::decode_all(&mut bytes).map_err(malformed)
}
