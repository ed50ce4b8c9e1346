//! Names for addresses, and the accounts that the user trusts.

use super::{scale, Scale, Wallet};
use crate::{
    message,
    text::{
        address,
        name::{self, folded},
        safe::quoted,
    },
    Error, Result,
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
        self.contact(text).ok_or_else(|| {
            let text = quoted(name::trim(text));
            Error::Input(format!("{text} is neither an address nor a contact; see `overdraft contact list`"))
        })
    }

    /// The contact called exactly `text`, or else one whose name looks like it.
    fn contact(&self, text: &str) -> Option<AccountId> {
        let look = |name: &str| folded(name::trim(name));
        let exact = self.0.iter().find(|(_, name)| *name == text.trim());
        exact.or_else(|| self.0.iter().find(|(_, name)| look(name) == look(text))).map(|(account, _)| account.clone())
    }

    /// The contact name of `account`, if it has one.
    pub fn name(&self, account: &AccountId) -> Option<&str> {
        self.0.get(account).map(String::as_str)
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

impl Wallet {
    /// The contacts.
    pub fn names(&self) -> Result<Names> {
        let contacts = self.rows("SELECT * FROM contacts", [], |row| Ok((scale(row, "account")?, row.get("name")?)))?;
        Ok(Names(contacts.into_iter().collect()))
    }

    /// The account that `text` names: an address on this wallet's chain, or a contact.
    pub fn resolve(&self, text: &str) -> Result<AccountId> {
        self.names()?.resolve_on(text, self.pin().genesis)
    }

    /// Names `account`, replacing its old name. A name that stands for another account is never moved silently.
    pub fn add_contact(&self, name: &str, account: &AccountId) -> Result<()> {
        let name = name::trim(name);
        message::check_text("name", name)?;
        if name.is_empty() || address::is_meant(name) {
            return Err(Error::Input(format!(
                "{} cannot be a name: it is empty or looks like an address",
                quoted(name)
            )));
        }
        self.atomically(|| {
            if let Some(other) = self.names()?.contact(name).filter(|other| other != account) {
                let other = address::show(&other);
                return Err(Error::Refused(format!("{} is the name of {other}; remove it first", quoted(name))));
            }
            self.db.execute("INSERT OR REPLACE INTO contacts VALUES (?, ?)", (name, Scale(account)))?;
            Ok(())
        })
    }

    /// Forgets the name of `account`.
    pub fn remove_contact(&self, account: &AccountId) -> Result<()> {
        self.db.execute("DELETE FROM contacts WHERE account = ?", [Scale(account)])?;
        Ok(())
    }

    /// The accounts that the user has chosen to trust.
    pub fn trusted(&self) -> Result<Vec<AccountId>> {
        self.rows("SELECT account FROM trusted ORDER BY account", [], |row| scale(row, "account"))
    }

    /// The accounts from which reputation is seen: this one, and those that it trusts.
    pub fn viewpoint(&self) -> Result<Vec<AccountId>> {
        Ok([vec![self.account.clone()], self.trusted()?].concat())
    }

    /// Starts or stops trusting `account`.
    pub fn set_trusted(&self, account: &AccountId, trusted: bool) -> Result<()> {
        let sql =
            if trusted { "INSERT OR IGNORE INTO trusted VALUES (?)" } else { "DELETE FROM trusted WHERE account = ?" };
        self.db.execute(sql, [Scale(account)])?;
        Ok(())
    }
}
