//! Whether this node can sign as one of the present validators.
//!
//! It is not enough that the keystore has a file for a key. One that was inserted with the wrong scheme has a file too.

use super::authors;
use crate::types::Client;
use overdraft_market::health::Keys;
use sp_api::ProvideRuntimeApi;
use sp_consensus_grandpa::GrandpaApi;
use sp_core::crypto::key_types::{AURA, GRANDPA};
use sp_keystore::KeystorePtr;

/// No vote and no block looks like this, and the signature goes nowhere.
const TRIAL: &[u8] = b"Is this key here?";

/// Which keys `keystore` can sign with, unless the best block's state cannot be read.
pub fn held(client: &Client, keystore: &KeystorePtr) -> Option<Keys> {
    let best = client.chain_info().best_hash;
    let (authors, voters) = (authors::after(client, best)?, client.runtime_api().grandpa_authorities(best).ok()?);
    let can_author = authors.iter().any(|key| matches!(keystore.sr25519_sign(AURA, key.as_ref(), TRIAL), Ok(Some(_))));
    let can_vote =
        voters.iter().any(|(key, _)| matches!(keystore.ed25519_sign(GRANDPA, key.as_ref(), TRIAL), Ok(Some(_))));
    Some(match (can_author, can_vote) {
        (true, true) => Keys::Both,
        (true, false) => Keys::NoGrandpa,
        (false, true) => Keys::NoAura,
        (false, false) => Keys::Neither,
    })
}
