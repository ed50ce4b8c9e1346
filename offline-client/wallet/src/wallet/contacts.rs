//! Names for addresses, and the accounts that the user trusts.

use super::{scale, Scale, Wallet};
use crate::{
    message,
    text::{
        address,
        name::{self, folded},
        value::Who,
        InputError,
    },
    Result,
};
use overdraft_primitives::{AccountId, Hash};
use std::collections::BTreeMap;

/// The user's names for accounts.
#[derive(Clone, Debug, Default)]
pub struct Names(pub BTreeMap<AccountId, String>);

impl Names {
    /// The account that `text` names: an address as for [`address::parse`], or a contact.
    pub fn resolve(&self, text: &str) -> Result<AccountId> {
        self.find(text, None)
    }

    /// The account that `text` names: an address on the chain `genesis` as for [`address::parse_on`], or a contact.
    pub fn resolve_on(&self, text: &str, genesis: Hash) -> Result<AccountId> {
        self.find(text, Some(genesis))
    }

    fn find(&self, text: &str, genesis: Option<Hash>) -> Result<AccountId> {
        if address::is_meant(text) {
            // A stored name may look like an address. It never hides a real one.
            return address::read(text, genesis).or_else(|error| self.contact(text).ok_or(error));
        }
        self.contact(text).ok_or_else(|| InputError::UnknownContact { text: name::trim(text).into() }.into())
    }

    /// The contact called exactly `text`, or else one whose name looks like it.
    fn contact(&self, text: &str) -> Option<AccountId> {
        let look = |name: &str| folded(name::trim(name));
        let exact = self.0.iter().find(|(_, name)| *name == text.trim());
        let wanted = look(text);
        exact.or_else(|| self.0.iter().find(|(_, name)| look(name) == wanted)).map(|(account, _)| account.clone())
    }

    /// The contact name of `account`, if it has one.
    pub fn name(&self, account: &AccountId) -> Option<&str> {
        self.0.get(account).map(String::as_str)
    }

    /// `account` with its contact name, for a cause or a view.
    pub fn who(&self, account: &AccountId) -> Who {
        Who::named(account, self.name(account))
    }

    /// The contact name of `account`, or else its address.
    pub fn label(&self, account: &AccountId) -> String {
        self.name(account).map_or_else(|| address::show(account), String::from)
    }

    /// The address of `account`, with its contact name if it has one.
    pub fn full(&self, account: &AccountId) -> String {
        let address = address::show(account);
        self.name(account).map_or(address.clone(), |name| format!("{name} ({address})"))
    }
}

/// A wallet's names for accounts, and the accounts that it trusts.
#[derive(Clone, Copy)]
pub struct Contacts<'a> {
    pub(super) wallet: &'a Wallet,
}

impl Contacts<'_> {
    /// The contacts.
    pub fn names(&self) -> Result<Names> {
        let contacts =
            self.wallet.rows("SELECT * FROM contacts", [], |row| Ok((scale(row, "account")?, row.get("name")?)))?;
        Ok(Names(contacts.into_iter().collect()))
    }

    /// The account that `text` names: an address on this wallet's chain, or a contact.
    pub fn resolve(&self, text: &str) -> Result<AccountId> {
        self.names()?.resolve_on(text, self.wallet.pin().genesis)
    }

    /// Names `account`, replacing its old name. A name that stands for another account is never moved silently.
    pub fn add(&self, name: &str, account: &AccountId) -> Result<()> {
        let name = name::trim(name);
        message::check_text("name", name)?;
        if name.is_empty() || address::is_meant(name) {
            return Err(InputError::NotAName { text: name.into() }.into());
        }
        self.wallet.atomically(|| {
            if let Some(other) = self.names()?.contact(name).filter(|other| other != account) {
                return Err(InputError::NameTaken { text: name.into(), who: Who::unnamed(&other) }.into());
            }
            self.wallet.db.execute("INSERT OR REPLACE INTO contacts VALUES (?, ?)", (name, Scale(account)))?;
            Ok(())
        })
    }

    /// Forgets the name of `account`.
    pub fn remove(&self, account: &AccountId) -> Result<()> {
        self.wallet.db.execute("DELETE FROM contacts WHERE account = ?", [Scale(account)])?;
        Ok(())
    }

    /// Names `account`, and says whether it is trusted, in one step.
    pub fn set(&self, account: &AccountId, name: &str, is_trusted: bool) -> Result<()> {
        self.wallet.atomically(|| self.add(name, account).and_then(|()| self.set_trusted(account, is_trusted)))
    }

    /// Forgets the name of `account`, and stops trusting it.
    pub fn forget(&self, account: &AccountId) -> Result<()> {
        self.wallet.atomically(|| self.remove(account).and_then(|()| self.set_trusted(account, false)))
    }

    /// The accounts that the user has chosen to trust.
    pub fn trusted(&self) -> Result<Vec<AccountId>> {
        self.wallet.rows("SELECT account FROM trusted ORDER BY account", [], |row| scale(row, "account"))
    }

    /// The accounts from which reputation is seen: this one, and those that it trusts.
    pub fn viewpoint(&self) -> Result<Vec<AccountId>> {
        Ok([vec![self.wallet.account.clone()], self.trusted()?].concat())
    }

    /// Starts or stops trusting `account`.
    pub fn set_trusted(&self, account: &AccountId, trusted: bool) -> Result<()> {
        let sql =
            if trusted { "INSERT OR IGNORE INTO trusted VALUES (?)" } else { "DELETE FROM trusted WHERE account = ?" };
        self.wallet.db.execute(sql, [Scale(account)])?;
        Ok(())
    }
}
