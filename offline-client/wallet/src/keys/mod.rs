//! Signing keys. No type here can be printed, and no error repeats a secret.

mod derivation;
mod error;
mod keyfile;
mod password;
mod stretching;

#[allow(deprecated)]
pub use crate::released::keys::*;
pub use derivation::check_derivation;
pub use error::KeyError;
pub use keyfile::KeyFile;
pub use password::{check_new_password, SHORTEST_PASSWORD};
pub use stretching::{Stretch, Stretcher};

use crate::{entropy, text::safe, Result};
use overdraft_primitives::{AccountId, Hash, Message, Signature};
use sp_core::{crypto::SecretStringError, ecdsa, ed25519, sr25519, Pair};
use sp_runtime::{traits::IdentifyAccount, MultiSigner};
use zeroize::Zeroizing;

/// A kind of key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum Scheme {
    /// What polkadot-js uses unless told otherwise.
    #[default]
    Sr25519,
    /// Edwards-curve signatures.
    Ed25519,
    /// ECDSA on secp256k1.
    Ecdsa,
}

/// An unlocked key.
#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "a process holds one")]
pub enum Key {
    /// An sr25519 key.
    Sr25519(sr25519::Pair),
    /// An ed25519 key.
    Ed25519(ed25519::Pair),
    /// An ecdsa key.
    Ecdsa(ecdsa::Pair),
}

/// What the SDK's own `sign` does, but with the wallet's randomness. The secret key and `bytes` go into the nonce too.
fn sign_sr25519(pair: &schnorrkel::Keypair, bytes: &[u8]) -> sr25519::Signature {
    let transcript = schnorrkel::signing_context(b"substrate").bytes(bytes);
    pair.sign(schnorrkel::context::attach_rng(transcript, entropy::generator())).into()
}

impl Key {
    /// A new key, and the twelve words that bring it back.
    pub fn generate(scheme: Scheme) -> Result<(Self, Zeroizing<String>)> {
        let secret = Zeroizing::new(entropy::random::<[u8; 16]>());
        let words = bip39::Mnemonic::from_entropy(secret.as_ref()).expect("sixteen bytes make twelve words");
        let phrase = Zeroizing::new(words.to_string());
        Ok((Self::from_suri(&phrase, scheme)?, phrase))
    }

    /// The key of a secret URI: a mnemonic, a `0x` seed or nothing, then any derivation such as `//Alice`.
    pub fn from_suri(suri: &str, scheme: Scheme) -> Result<Self> {
        let suri = suri.trim();
        let (phrase, path) = suri.split_at(suri.find('/').unwrap_or(suri.len()));
        if safe::trim(suri).is_empty() {
            return Err(KeyError::EmptySecret.into());
        }
        let lower = Zeroizing::new(Zeroizing::new(phrase.replace(safe::is_invisible, "")).to_lowercase());
        let suri = Zeroizing::new(lower.split_whitespace().collect::<Vec<_>>().join(" ") + path);
        match scheme {
            Scheme::Sr25519 => Pair::from_string(&suri, None).map(Self::Sr25519),
            Scheme::Ed25519 => Pair::from_string(&suri, None).map(Self::Ed25519),
            Scheme::Ecdsa => Pair::from_string(&suri, None).map(Self::Ecdsa),
        }
        .map_err(|error| {
            let flaw = match error {
                SecretStringError::InvalidPhrase => "a word of the mnemonic is misspelt, missing or out of order",
                SecretStringError::InvalidSeed | SecretStringError::InvalidSeedLength => {
                    "a seed is 0x and 64 hex digits"
                }
                SecretStringError::InvalidPath => "this kind of key derives with // only",
                _ => "it must be a mnemonic, a 0x seed, or a URI such as //Alice",
            };
            KeyError::BadSecret { flaw }.into()
        })
    }

    /// The key of `account` that a secret URI gives, whichever kind of key that is.
    pub fn recover(suri: &str, account: &AccountId) -> Result<Self> {
        let usual = Self::from_suri(suri, Scheme::default())?;
        let others =
            [Scheme::Ed25519, Scheme::Ecdsa].into_iter().filter_map(|scheme| Self::from_suri(suri, scheme).ok());
        Ok([usual].into_iter().chain(others).find(|key| key.account() == *account).ok_or(KeyError::OtherAccount)?)
    }

    fn signer(&self) -> MultiSigner {
        match self {
            Self::Sr25519(pair) => pair.public().into(),
            Self::Ed25519(pair) => pair.public().into(),
            Self::Ecdsa(pair) => pair.public().into(),
        }
    }

    /// The account that this key controls.
    pub fn account(&self) -> AccountId {
        self.signer().into_account()
    }

    /// Signs `message` for the chain `genesis`.
    pub fn sign(&self, message: &impl Message, genesis: Hash) -> Signature {
        self.sign_bytes(message.payload(genesis).bytes())
    }

    pub(crate) fn sign_bytes(&self, bytes: &[u8]) -> Signature {
        match self {
            Self::Sr25519(pair) => sign_sr25519(pair.as_ref(), bytes).into(),
            Self::Ed25519(pair) => pair.sign(bytes).into(),
            Self::Ecdsa(pair) => pair.sign(bytes).into(),
        }
    }
}
