//! Account addresses.

use super::{
    name,
    safe::{is_invisible, trim},
    InputError,
};
use crate::{Error, Result};
use overdraft_primitives::{AccountId, Hash};
use sp_core::crypto::{PublicError, Ss58AddressFormat, Ss58Codec};

/// The prefix of the addresses that the client prints: the generic Substrate one.
const PREFIX: u16 = 42;
/// No address is longer, and decoding base 58 takes quadratic time.
const MAX_LEN: usize = 70;
/// What stands before the address in the QR code that a Substrate wallet shows.
const SCHEME: &str = "substrate:";
/// Text this long with no space in it is taken for an address, so that a typo is reported as one.
const ADDRESS_LIKE: usize = 40;

fn without_scheme(text: &str) -> Option<&str> {
    text.split_at_checked(SCHEME.len()).filter(|(start, _)| start.eq_ignore_ascii_case(SCHEME)).map(|(_, rest)| rest)
}

/// Whether `text` is meant as an address, rightly spelled or not.
pub(crate) fn is_meant(text: &str) -> bool {
    let text = trim(text).replace(is_invisible, "");
    let is_one_long_word = text.len() >= ADDRESS_LIKE && text.bytes().all(|byte| byte.is_ascii_alphanumeric());
    is_one_long_word || text.starts_with("0x") || without_scheme(&text).is_some()
}

/// An SS58 address with any prefix that is not reserved, or 64 hex digits with or without `0x`.
///
/// `substrate:` may stand before it. A genesis hash after it is refused, since only [`parse_on`] can check one.
pub fn parse(text: &str) -> Result<AccountId> {
    read(text, None)
}

/// An address as for [`parse`], or `substrate:ADDRESS:0xGENESIS` if that names the chain `genesis`.
pub fn parse_on(text: &str, genesis: Hash) -> Result<AccountId> {
    read(text, Some(genesis))
}

pub(crate) fn read(text: &str, genesis: Option<Hash>) -> Result<AccountId> {
    let text = trim(text);
    let Some(rest) = without_scheme(text) else { return bare(text) };
    // The account's name may follow the hash.
    let mut parts = rest.split(':').map(trim);
    let account = bare(parts.next().unwrap_or_default())?;
    let Some(hash) = parts.next().filter(|hash| !hash.is_empty()) else { return Ok(account) };
    let wrong = || InputError::NotAGenesisHash { text: hash.into() };
    let named = Hash::from(from_hex(hash).ok_or_else(wrong)?);
    match genesis {
        Some(ours) if ours == named => Ok(account),
        Some(ours) => Err(InputError::AddressOfOtherChain { named, ours }.into()),
        None => Err(InputError::AddressNamesChain.into()),
    }
}

fn hex_digits(text: &str) -> Option<&str> {
    text.strip_prefix("0x").or(text.strip_prefix("0X"))
}

fn from_hex(text: &str) -> Option<[u8; 32]> {
    hex::FromHex::from_hex(hex_digits(text).unwrap_or(text)).ok()
}

fn bare(text: &str) -> Result<AccountId> {
    let wrong = |flaw| Error::from(InputError::NotAnAddress { text: text.into(), flaw });
    if hex_digits(text).is_some() || text.len() == 64 {
        return from_hex(text).map(AccountId::from).ok_or_else(|| wrong("it must have 64 hex digits"));
    }
    // Pages put invisible breaks inside long words. The checksum vouches for what is left.
    let visible = text.replace(is_invisible, "");
    if visible.len() > MAX_LEN {
        return Err(wrong("it is too long"));
    }
    match AccountId::from_ss58check_with_version(&visible) {
        Ok((account, _)) => Ok(account),
        Err(PublicError::InvalidChecksum) => Err(wrong("its checksum does not match, so it has a typo")),
        Err(PublicError::BadBase58) => Err(wrong("it has a character that addresses never have, such as 0, O, I or l")),
        Err(PublicError::FormatNotAllowed) => Err(wrong("its prefix is 46 or 47, which are reserved, and no chain's")),
        Err(_) => Err(wrong("it has the wrong length or prefix; look for a typo")),
    }
}

/// The SS58 address of `account`.
pub fn show(account: &AccountId) -> String {
    account.to_ss58check_with_version(Ss58AddressFormat::custom(PREFIX))
}

/// The one code with which a newcomer shows its address on the chain `genesis`, and its name. Substrate wallets use the
/// same form, and every reader of an address takes it.
pub fn card(account: &AccountId, genesis: Hash, name: &str) -> String {
    let (address, name) = (show(account), name::tidy(name));
    format!("{SCHEME}{address}:{genesis:#x}{}{name}", if name.is_empty() { "" } else { ":" })
}

/// The name on the [`card`] `text`, if it has one. It is only what its holder calls itself.
pub fn name_in(text: &str) -> Option<String> {
    let name = without_scheme(trim(text))?.splitn(3, ':').nth(2)?;
    Some(name::tidy(name)).filter(|name| !name.is_empty())
}

/// The lines of `text` that hold a [`card`], each from where that starts.
pub fn cards_in(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter_map(|line| Some(&line[line.to_ascii_lowercase().find(SCHEME)?..]))
}
