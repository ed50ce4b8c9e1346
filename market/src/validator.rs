//! The line by which a machine offers to validate: `validator-v1,AURA,GRANDPA,ADDRESS,SIGNATURES`.
//!
//! `AURA` and `GRANDPA` are its public keys in SS58. `ADDRESS` is what other nodes dial, or `/p2p/PEER` if it has no host.
//! `SIGNATURES` is in URL-safe base64: the sr25519 signature of the Aura key, and then the ed25519 one of the GRANDPA
//! key, each over all that stands before them. So somebody holds both keys, and each is of the right scheme.

use base64::{engine::general_purpose::URL_SAFE_NO_PAD as BASE64, Engine};
use overdraft_snapshot::text::safe;
use serde::Serialize;
use sp_core::{crypto::Ss58Codec, ed25519, sr25519, Pair};
use std::{fmt, str::FromStr};

const KIND: &str = "validator-v";
const VERSION: &str = "1";
/// Far above any real line. Decoding base 58 takes quadratic time.
const MAX_LEN: usize = 1_000;
/// The runtime's limit for one set.
pub const MAX_VALIDATORS: usize = 32;

/// A machine whose keys have signed for themselves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Validator {
    aura: sr25519::Public,
    grandpa: ed25519::Public,
    address: String,
    signatures: Vec<u8>,
}

/// Why a line, or a list of them, is refused.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum ValidatorError {
    #[error(
        "{} is not a validator's line. Its keeper gets one from `overdraft-node market keys`, and sends all of it",
        safe::quoted(text)
    )]
    NotAValidatorLine { text: String },
    #[error("a validator's line is of a later version than this program reads; update it")]
    NewerValidatorLine,
    #[error(
        "the {key} key in a validator's line, {}, is not an address; have the line sent again",
        safe::quoted(text)
    )]
    BadValidatorKey { key: &'static str, text: String },
    #[error(
        "the {key} key of the validator {validator} has not signed its line, so the line is cut short or changed; have \
        it sent again"
    )]
    UnsignedValidator { key: &'static str, validator: String },
    #[error("the validator {validator} is listed twice, or shares a key with another")]
    ValidatorTwice { validator: String },
    #[error("a market has 1 to {MAX_VALIDATORS} validators, not {count}")]
    ValidatorCount { count: usize },
}

fn signed_part(aura: &sr25519::Public, grandpa: &ed25519::Public, address: &str) -> String {
    format!("{KIND}{VERSION},{},{},{address}", aura.to_ss58check(), grandpa.to_ss58check())
}

/// Whether `text` has only what the address of a node has, so that it is safe in a service file.
fn is_address(text: &str) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"/.:-_".contains(&byte);
    text.starts_with('/') && text.contains("/p2p/") && text.bytes().all(is_plain)
}

impl Validator {
    /// The line of the machine that has these keys, and that others dial at `address`.
    pub fn sign(aura: &sr25519::Pair, grandpa: &ed25519::Pair, address: &str) -> Self {
        let text = signed_part(&aura.public(), &grandpa.public(), address);
        let signatures = [aura.sign(text.as_bytes()).0, grandpa.sign(text.as_bytes()).0].concat();
        Self { aura: aura.public(), grandpa: grandpa.public(), address: address.into(), signatures }
    }

    /// The key with which it makes blocks.
    pub fn aura(&self) -> sr25519::Public {
        self.aura
    }

    /// The key with which it votes to finalize them.
    pub fn grandpa(&self) -> ed25519::Public {
        self.grandpa
    }

    /// The address of its Aura key, by which people know it.
    pub fn name(&self) -> String {
        self.aura.to_ss58check()
    }

    /// Its node's peer id.
    pub fn peer(&self) -> &str {
        self.address.rsplit('/').next().unwrap_or_default()
    }

    /// What other nodes dial to reach it, if it has said so.
    pub fn dial(&self) -> Option<&str> {
        (!self.address.starts_with("/p2p/")).then_some(&self.address)
    }
}

impl fmt::Display for Validator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", signed_part(&self.aura, &self.grandpa, &self.address), BASE64.encode(&self.signatures))
    }
}

fn public_key<K: Ss58Codec>(key: &'static str, text: &str) -> Result<K, ValidatorError> {
    K::from_ss58check(text).map_err(|_| ValidatorError::BadValidatorKey { key, text: text.into() })
}

impl FromStr for Validator {
    type Err = ValidatorError;

    /// Reads a line as a mail or a chat may have left it: wrapped, in quotes, or before a full stop.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let wrong = || ValidatorError::NotAValidatorLine { text: text.chars().take(60).collect() };
        let line = text.replace(|c: char| c.is_whitespace() || safe::is_invisible(c), "");
        let line = line.trim_matches(|c| "\"'`“”‘’.".contains(c));
        let rest = line.strip_prefix(KIND).filter(|rest| rest.len() <= MAX_LEN).ok_or_else(wrong)?;
        let (aura, grandpa, address, signatures) = match rest.split(',').collect::<Vec<_>>()[..] {
            [VERSION, aura, grandpa, address, signatures] if is_address(address) => {
                (aura, grandpa, address, signatures)
            }
            [version, ..] if version.parse().is_ok_and(|number: u32| number > 1) => {
                return Err(ValidatorError::NewerValidatorLine)
            }
            _ => return Err(wrong()),
        };
        let (aura, grandpa) = (public_key("Aura", aura)?, public_key("GRANDPA", grandpa)?);
        let (signed, signatures) =
            (signed_part(&aura, &grandpa, address), BASE64.decode(signatures).unwrap_or_default());
        let unsigned = |key| ValidatorError::UnsignedValidator { key, validator: aura.to_ss58check() };
        let (first, second) = signatures.split_at(signatures.len().min(64));
        if !first.try_into().is_ok_and(|signature| sr25519::Pair::verify(&signature, &signed, &aura)) {
            return Err(unsigned("Aura"));
        }
        if !second.try_into().is_ok_and(|signature| ed25519::Pair::verify(&signature, &signed, &grandpa)) {
            return Err(unsigned("GRANDPA"));
        }
        Ok(Self { aura, grandpa, address: address.into(), signatures })
    }
}

/// One validator's Aura key and GRANDPA key.
pub type Keys = (sr25519::Public, ed25519::Public);

/// Fails unless `set` is of a size that the chain takes, and has no key twice.
pub fn check_set(set: &[Keys]) -> Result<(), ValidatorError> {
    if !(1..=MAX_VALIDATORS).contains(&set.len()) {
        return Err(ValidatorError::ValidatorCount { count: set.len() });
    }
    let is_repeat = |(place, own): &(usize, &Keys)| set[..*place].iter().any(|old| old.0 == own.0 || old.1 == own.1);
    match set.iter().enumerate().find(is_repeat) {
        Some((_, (aura, _))) => Err(ValidatorError::ValidatorTwice { validator: aura.to_ss58check() }),
        None => Ok(()),
    }
}

/// How many of `count` validators can be away while blocks are still finalized.
pub fn spare(count: usize) -> usize {
    count.saturating_sub(1) / 3
}

/// That, as a sentence.
pub fn resilience(count: usize) -> String {
    match (count, spare(count)) {
        (1, _) => "The market stops while its one validator does.".into(),
        (_, 0) => format!("The market stops while any one of its {count} validators does. It takes four to spare one."),
        (_, spare) => format!("The market goes on while any {} of its {count} validators run.", count - spare),
    }
}
