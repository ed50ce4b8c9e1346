//! The limits, the contacts and the nodes, and reading what the user types.

use crate::{host::now_ms, state};
use overdraft_wallet::{
    commitments::Parties,
    covers,
    keyring::SmallPayments,
    text::{
        address,
        amount::{self, Mark},
        value::{Money, Who},
    },
    view::SettingsView,
    wallet::{Limits, Trust},
    welcome, Result,
};

pub fn settings() -> Result<SettingsView> {
    SettingsView::of(&*state::wallet()?)
}

pub fn set_limits(limits: Limits) -> Result<()> {
    state::wallet()?.settings().set_limits(&limits)
}

pub fn choose_trust(trust: Trust) -> Result<()> {
    set_limits(trust.into())
}

pub fn set_small_payments(small: Option<SmallPayments>) -> Result<()> {
    let wallet = state::wallet()?;
    state::with_keyring(|keyring| keyring.choose(&wallet, small, now_ms()))
}

pub fn trust_clock() -> Result<()> {
    state::wallet()?.continuity().trust_clock()
}

/// Names an account that has no name yet. One that is trusted stays so.
pub fn add_contact(address: String, name: String, is_trusted: bool) -> Result<()> {
    let wallet = state::wallet()?;
    let (contacts, account) = (wallet.contacts(), wallet.contacts().resolve(&address)?);
    contacts.check_new(&account)?;
    contacts.set(&account, &name, is_trusted || contacts.trusted()?.contains(&account))
}

pub fn set_contact(address: String, name: String, is_trusted: bool) -> Result<()> {
    let wallet = state::wallet()?;
    let account = address::parse_on(&address, wallet.pin().genesis)?;
    wallet.contacts().set(&account, &name, is_trusted)
}

pub fn remove_contact(address: String) -> Result<()> {
    let wallet = state::wallet()?;
    let account = address::parse_on(&address, wallet.pin().genesis)?;
    wallet.contacts().forget(&account)
}

pub fn follow_habits(is_on: bool) -> Result<()> {
    state::wallet()?.habit_store().set_followed(is_on)
}

pub fn hand_back(address: String) -> Result<()> {
    let wallet = state::wallet()?;
    covers::hand_back(&wallet, &address::parse_on(&address, wallet.pin().genesis)?)
}

pub fn set_nodes(nodes: Vec<String>) -> Result<()> {
    welcome::check_nodes(&nodes)?;
    state::wallet()?.settings().set_urls(&nodes)
}

/// `decimal` is the mark of the user's own number format, which settles a spelling such as `1,234`.
pub fn read_amount(text: String, decimal: char) -> Result<Money> {
    Ok(Money(amount::parse_with(&text, |_| Some(if decimal == ',' { Mark::Comma } else { Mark::Point }))?))
}

pub fn read_party(text: String) -> Result<Who> {
    let wallet = state::wallet()?;
    Ok(wallet.contacts().names()?.who(&Parties::of(&wallet)?.read(&text)?))
}
