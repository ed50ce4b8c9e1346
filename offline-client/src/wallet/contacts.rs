//! Names for addresses, and the accounts that the user trusts.

use super::{scale, Scale, Wallet};
use crate::{
    message,
    text::{address, name::folded, safe::quoted},
    Error, Result,
};
use overdraft_primitives::AccountId;
use std::collections::BTreeMap;

/// Text this long with no space in it is taken for an address, so that a typo is reported as one.
const ADDRESS_LIKE: usize = 40;

/// The user's names for accounts.
#[derive(Clone, Debug, Default)]
pub struct Names(pub BTreeMap<AccountId, String>);

fn looks_like_address(text: &str) -> bool {
    text.len() >= ADDRESS_LIKE && text.bytes().all(|byte| byte.is_ascii_alphanumeric()) || text.starts_with("0x")
}

impl Names {
    /// The account that `text` names: an address, or a contact.
    pub fn resolve(&self, text: &str) -> Result<AccountId> {
        let text = text.trim();
        if looks_like_address(text) {
            return address::parse(text);
        }
        let found = self.0.iter().find(|(_, name)| folded(name) == folded(text));
        found.map(|(account, _)| account.clone()).ok_or_else(|| {
            Error::Input(format!("{} is neither an address nor a contact; see `overdraft contact list`", quoted(text)))
        })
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

    /// Names `account`, replacing its old name. A name that stands for another account is never moved silently.
    pub fn add_contact(&self, name: &str, account: &AccountId) -> Result<()> {
        let name = name.trim();
        message::check_text("name", name)?;
        if name.is_empty() || looks_like_address(name) {
            return Err(Error::Input(format!(
                "{} cannot be a name: it is empty or looks like an address",
                quoted(name)
            )));
        }
        self.atomically(|| {
            if let Some(other) = self.names()?.resolve(name).ok().filter(|other| other != account) {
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
