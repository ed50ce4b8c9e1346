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
use std::collections::{BTreeMap, HashMap};

/// The user's names for accounts.
#[derive(Clone, Debug, Default)]
pub struct Names(pub BTreeMap<AccountId, String>);

/// The account that `text` names: an address, or else its `contact`.
fn resolve(text: &str, genesis: Option<Hash>, contact: impl FnOnce() -> Option<AccountId>) -> Result<AccountId> {
    if address::is_meant(text) {
        // A stored name may look like an address. It never hides a real one.
        return address::read(text, genesis).or_else(|error| contact().ok_or(error));
    }
    contact().ok_or_else(|| InputError::UnknownContact { text: name::trim(text).into() }.into())
}

/// Of the contacts whose names look like `text`, the one that is called exactly that, or else the only one.
fn choose<'a>(text: &str, alike: impl Iterator<Item = (&'a AccountId, &'a String)>) -> Option<AccountId> {
    let alike: Vec<_> = alike.collect();
    let exact = |wanted: &str| alike.iter().find(|(_, name)| *name == wanted);
    let only = alike.first().filter(|_| alike.len() == 1);
    exact(text.trim()).or_else(|| exact(name::trim(text))).or(only).map(|(account, _)| (*account).clone())
}

/// Fails unless `name` can be a contact's.
fn check_name(name: &str) -> std::result::Result<(), InputError> {
    if name.len() > message::MAX_TEXT {
        return Err(InputError::TextTooLong { what: "name".into(), text: name.into(), limit: message::MAX_TEXT });
    }
    if name.is_empty() || address::is_meant(name) {
        return Err(InputError::NotAName { text: name.into() });
    }
    Ok(())
}

/// [`Names`] for a long list: finding or adding one takes the same time however many there are. It stores nothing.
#[derive(Clone, Debug, Default)]
pub struct Directory {
    names: Names,
    /// The accounts by their [`folded`] names.
    by_look: HashMap<String, Vec<AccountId>>,
}

impl Directory {
    /// Its names.
    pub fn names(&self) -> &Names {
        &self.names
    }

    fn alike(&self, text: &str) -> impl Iterator<Item = (&AccountId, &String)> {
        self.by_look.get(&folded(text)).into_iter().flatten().filter_map(|account| self.names.0.get_key_value(account))
    }

    /// The account that `text` names, as for [`Names::resolve_on`].
    pub fn resolve_on(&self, text: &str, genesis: Hash) -> Result<AccountId> {
        resolve(text, Some(genesis), || choose(text, self.alike(text)))
    }

    /// Whether `account` is called `name`, or something that looks like it.
    pub fn is_called(&self, account: &AccountId, name: &str) -> bool {
        self.alike(name).any(|(other, _)| other == account)
    }

    /// Names `account`, and returns the name that this replaces. A name that stands for another account is an error.
    pub fn rename(&mut self, account: &AccountId, name: &str) -> std::result::Result<Option<String>, InputError> {
        let name = name::trim(name);
        check_name(name)?;
        let is_own = self.names.name(account) == Some(name);
        if let Some((other, _)) = self.alike(name).find(|(other, _)| *other != account).filter(|_| !is_own) {
            return Err(InputError::NameTaken { text: name.into(), who: Who::unnamed(other) });
        }
        let old = self.names.0.insert(account.clone(), name.into());
        if let Some(accounts) = old.as_ref().and_then(|old| self.by_look.get_mut(&folded(old))) {
            accounts.retain(|other| other != account);
        }
        self.by_look.entry(folded(name)).or_default().push(account.clone());
        Ok(old)
    }

    /// Names `account` unless it is called that already, and says whether it did. Another name is never replaced.
    pub fn learn(&mut self, account: &AccountId, name: &str) -> std::result::Result<bool, InputError> {
        match self.names.name(account) {
            Some(_) if self.is_called(account, name) => Ok(false),
            Some(_) => Err(InputError::NamedAlready { who: self.names.who(account) }),
            None => self.rename(account, name).map(|_| true),
        }
    }
}

impl From<Names> for Directory {
    fn from(names: Names) -> Self {
        let mut by_look = HashMap::<_, Vec<_>>::new();
        names.0.iter().for_each(|(account, name)| by_look.entry(folded(name)).or_default().push(account.clone()));
        Self { names, by_look }
    }
}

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
        resolve(text, genesis, || {
            let wanted = folded(text);
            choose(text, self.0.iter().filter(|(_, name)| folded(name) == wanted))
        })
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

    /// The contacts, for looking up many.
    pub fn directory(&self) -> Result<Directory> {
        self.names().map(Directory::from)
    }

    fn store(&self, account: &AccountId, name: &str) -> Result<()> {
        let mut insert = self.wallet.db.prepare_cached("INSERT OR REPLACE INTO contacts VALUES (?, ?)")?;
        insert.execute((name::trim(name), Scale(account)))?;
        Ok(())
    }

    /// Names `account`, replacing its old name. A name that stands for another account is never moved silently.
    pub fn add(&self, name: &str, account: &AccountId) -> Result<()> {
        self.add_all([(account.clone(), name.into())])
    }

    /// Does as [`Self::add`] does for all of `named`, or for none.
    pub fn add_all(&self, named: impl IntoIterator<Item = (AccountId, String)>) -> Result<()> {
        self.wallet.atomically(|| {
            let mut directory = self.directory()?;
            named.into_iter().try_for_each(|(account, name)| {
                directory.rename(&account, &name)?;
                self.store(&account, &name)
            })
        })
    }

    /// Keeps the names that a list or a card gives, and replaces none. Returns why any was left out.
    pub fn learn(&self, named: impl IntoIterator<Item = (AccountId, String)>) -> Result<Vec<InputError>> {
        self.wallet.atomically(|| {
            let (mut directory, mut left_out) = (self.directory()?, Vec::new());
            for (account, name) in named {
                match directory.learn(&account, &name) {
                    Ok(true) => self.store(&account, &name)?,
                    Ok(false) => {}
                    Err(cause) => left_out.push(cause),
                }
            }
            Ok(left_out)
        })
    }

    /// Forgets the name of `account`.
    pub fn remove(&self, account: &AccountId) -> Result<()> {
        self.wallet.db.execute("DELETE FROM contacts WHERE account = ?", [Scale(account)])?;
        Ok(())
    }

    /// Fails if `account` has a name already, which a new contact would replace.
    pub fn check_new(&self, account: &AccountId) -> Result<()> {
        let names = self.names()?;
        names.name(account).map_or(Ok(()), |_| Err(InputError::NamedAlready { who: names.who(account) }.into()))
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
