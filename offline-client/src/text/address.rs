//! Account addresses.

use super::safe::quoted;
use crate::{Error, Result};
use overdraft_primitives::AccountId;
use sp_core::crypto::{PublicError, Ss58AddressFormat, Ss58Codec};

/// The prefix of the addresses that the client prints: the generic Substrate one.
const PREFIX: u16 = 42;
/// No address is longer, and decoding base 58 takes quadratic time.
const MAX_LEN: usize = 70;

/// An SS58 address with any prefix, or 64 hex digits with or without `0x`.
pub fn parse(text: &str) -> Result<AccountId> {
    let text = text.trim();
    let wrong = |why: &str| Error::Input(format!("{} is not an address: {why}", quoted(text)));
    let digits = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    if digits.is_some() || text.len() == 64 {
        let mut bytes = [0; 32];
        hex::decode_to_slice(digits.unwrap_or(text), &mut bytes).map_err(|_| wrong("it must have 64 hex digits"))?;
        return Ok(bytes.into());
    }
    if text.len() > MAX_LEN {
        return Err(wrong("it is too long"));
    }
    match AccountId::from_ss58check_with_version(text) {
        Ok((account, _)) => Ok(account),
        Err(PublicError::InvalidChecksum) => Err(wrong("its checksum does not match, so it has a typo")),
        Err(PublicError::BadBase58) => Err(wrong("it has a character that addresses never have, such as 0, O, I or l")),
        Err(_) => Err(wrong("it has the wrong length or prefix; look for a typo")),
    }
}

/// The SS58 address of `account`.
pub fn show(account: &AccountId) -> String {
    account.to_ss58check_with_version(Ss58AddressFormat::custom(PREFIX))
}
