//! `contact` and `trust`, and the names that lists and cards bring.

use crate::cli::{
    context::{Context, Destination},
    output::{table, Output, PLAIN},
};
use crate::{
    commitments::Parties,
    covers::bulk::{self, ListConventions, Listed},
    message,
    text::{address, amount::Mark, encoding::CodePage, name, safe::quoted, InputError},
    wallet::{Directory, Names, Wallet},
    warning::sentences,
    Error, Result,
};
use overdraft_primitives::AccountId;
use serde::Serialize;
use serde_json::{json, Value};
use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

/// How to read the file of a command that has `--csv`.
#[derive(clap::Args)]
pub struct ListOptions {
    /// The decimal mark, where the file leaves it ambiguous
    #[arg(long, value_enum, requires = "csv")]
    decimal: Option<Mark>,
    /// The encoding of a file that is not Unicode, such as windows-1250 [default: a guess, with a warning]
    #[arg(long, value_name = "NAME", requires = "csv")]
    encoding: Option<CodePage>,
}

impl ListOptions {
    pub fn conventions(&self) -> ListConventions {
        ListConventions { decimal: self.decimal, encoding: self.encoding }
    }
}

/// What `read` makes of a list, given a reader of the accounts that are about to be paid or vouched for.
pub fn read_list<T>(
    wallet: &Wallet,
    read: impl FnOnce(&mut dyn FnMut(&str) -> Result<AccountId>) -> Result<Listed<T>>,
) -> Result<Listed<T>> {
    let mut parties = Parties::of(wallet)?;
    let mut list = read(&mut |typed| parties.read(typed))?;
    list.warnings.extend(sentences(&parties.into_warnings()));
    Ok(list)
}

/// The contacts as [`learn_names`] would leave them, and its warnings. Nothing is stored.
pub fn check_names(
    wallet: &Wallet,
    rows: impl IntoIterator<Item = (AccountId, String)>,
) -> Result<(Names, Vec<String>)> {
    let (mut directory, mut warnings) = (wallet.contacts().directory()?, Vec::new());
    for (account, name) in rows {
        let (address, given) = (address::show(&account), quoted(&name));
        warnings.extend(directory.learn(&account, &name).err().map(|cause| match cause {
            InputError::NamedAlready { .. } => {
                format!(
                    "{} is called {given} here, and keeps its name in your contacts",
                    directory.names().full(&account)
                )
            }
            InputError::NameTaken { who, .. } => {
                format!("{address} is called {given} here, but that is your name for {who}. Check the address")
            }
            other => format!("{address} is not added to the contacts: {other}"),
        }));
    }
    Ok((directory.names().clone(), warnings))
}

/// Keeps the names of `rows` as contacts, and replaces none. Returns a warning for each that is left out.
pub fn learn_names(wallet: &Wallet, rows: impl IntoIterator<Item = (AccountId, String)>) -> Result<Vec<String>> {
    let rows: Vec<_> = rows.into_iter().collect();
    let (_, warnings) = check_names(wallet, rows.iter().cloned())?;
    wallet.contacts().learn(rows).map(|_| warnings)
}

/// `typed`, or the card in the file, picture or standard input that it names. A contact goes before a file of its name.
pub fn card_or_typed(wallet: &Wallet, typed: &str) -> Result<String> {
    let is_source = typed == "-" || Path::new(typed).is_file();
    if is_source && wallet.contacts().resolve(typed).is_err() {
        return message::read_card(typed);
    }
    Ok(typed.into())
}

/// A contact's name would be replaced, and the user has not agreed.
#[derive(Debug, Serialize, thiserror::Error)]
#[serde(tag = "code", rename = "named_already")]
#[error("{change}. Nothing was changed; give --yes to replace it")]
struct NotRenamed {
    #[serde(skip)]
    change: String,
}

#[derive(clap::Subcommand)]
pub enum Contact {
    /// Name an address. The name then works wherever an address does
    Add {
        /// The name
        #[arg(allow_hyphen_values = true)]
        name: String,
        /// SS58 of any prefix, hex, or substrate:ADDRESS:0xGENESIS as in an address's QR code; or a file or picture of that
        address: String,
    },
    /// Add the contacts of a file with the columns name and address
    Import {
        /// The CSV file
        file: PathBuf,
        /// Its encoding if it is not Unicode, such as windows-1250 [default: a guess, with a warning]
        #[arg(long, value_name = "NAME")]
        encoding: Option<CodePage>,
    },
    /// Show your own address and name as one code, for a treasurer to scan
    Card {
        /// What you are called
        #[arg(long, allow_hyphen_values = true)]
        name: String,
        #[command(flatten)]
        destination: Destination,
    },
    /// Forget a name
    Remove {
        /// The name or the address
        #[arg(allow_hyphen_values = true)]
        account: String,
    },
    /// List the contacts
    List,
}

#[derive(clap::Subcommand)]
pub enum Trust {
    /// Count this account's experience of others as your own
    Add {
        /// An address or a contact
        account: String,
    },
    /// Stop doing so
    Remove {
        /// An address or a contact
        account: String,
    },
    /// List the trusted accounts
    List,
}

fn list<'a>(field: &str, accounts: impl Iterator<Item = &'a AccountId>, names: &Names, if_empty: &str) -> Output {
    let rows: Vec<_> = accounts.map(|account| (address::show(account), names.name(account))).collect();
    let entries: Value = rows.iter().map(|(address, name)| json!({ "address": address, "name": name })).collect();
    let mut output = Output::new(json!({ field: entries }));
    if rows.is_empty() {
        output.line(if_empty);
    }
    let lines = table(rows.into_iter().map(|(address, name)| [address, name.unwrap_or_default().into()]));
    lines.into_iter().for_each(|line| output.line(line));
    output
}

fn contacts(wallet: &Wallet) -> Result<Output> {
    let names = wallet.contacts().names()?;
    Ok(list("contacts", names.0.keys(), &names, "This wallet has no contacts."))
}

/// Names `account` in `directory`, and says so if that replaces another name.
fn rename(directory: &mut Directory, account: &AccountId, name: &str) -> Result<Option<String>> {
    let is_the_same = directory.is_called(account, name);
    let old = directory.rename(account, name)?.filter(|_| !is_the_same);
    let address = address::show(account);
    Ok(old.map(|old| {
        format!("{address} is in the contacts already as {}, and would become {}", quoted(&old), quoted(name))
    }))
}

/// Shows the names that would be replaced, and asks.
fn agree_to(context: &Context, changes: &[String]) -> Result<()> {
    let [first, others @ ..] = changes else { return Ok(()) };
    context.warn_of(changes);
    match context.agrees(if others.is_empty() { "Replace the name?" } else { "Replace these names?" }) {
        Some(true) => Ok(()),
        _ => Err(Error::typed(NotRenamed { change: first.clone() })),
    }
}

fn add(context: &Context, wallet: &Wallet, name: &str, typed: &str) -> Result<Output> {
    let account = address::parse_on(&card_or_typed(wallet, typed)?, wallet.pin().genesis)?;
    let changes = Vec::from_iter(rename(&mut wallet.contacts().directory()?, &account, name)?);
    agree_to(context, &changes)?;
    wallet.contacts().add(name, &account)?;
    let mut output = contacts(wallet)?;
    output.json["warnings"] = json!(changes);
    Ok(output)
}

fn import(context: &Context, wallet: &Wallet, path: &Path, encoding: Option<CodePage>) -> Result<Output> {
    let conventions = ListConventions { encoding, ..ListConventions::default() };
    let Listed { entries, mut faults, warnings } =
        bulk::list_contacts(path, conventions, |typed| address::parse_on(typed, wallet.pin().genesis))?;
    let mut directory = wallet.contacts().directory()?;
    let (known, mut first_lines, mut changes) = (directory.names().0.len(), BTreeMap::new(), Vec::new());
    for entry in &entries {
        let first = *first_lines.entry(&entry.account).or_insert(entry.line);
        if first != entry.line && !directory.is_called(&entry.account, &entry.value) {
            faults.add(entry.line, format!("an earlier row gives this address another name, on line {first}"));
            continue;
        }
        match rename(&mut directory, &entry.account, &entry.value) {
            Ok(change) => changes.extend(change),
            Err(error) => faults.add(entry.line, error),
        }
    }
    context.warn_of(&warnings);
    faults.check()?;
    agree_to(context, &changes)?;
    let (added, renamed) = (directory.names().0.len() - known, changes.len());
    let unchanged = first_lines.len() - added - renamed;
    wallet.contacts().add_all(entries.into_iter().map(|entry| (entry.account, entry.value)))?;

    let mut json = contacts(wallet)?.json;
    (json["added"], json["renamed"], json["warnings"]) =
        (added.into(), renamed.into(), json!([warnings, changes].concat()));
    Ok(Output::saying(json, format!("Imported (new: {added}, renamed: {renamed}, known already: {unchanged}).")))
}

fn card(context: &Context, wallet: &Wallet, name: &str, destination: &Destination) -> Result<Output> {
    let name = name::tidy(name);
    // Whoever scans it will keep the name as a contact's.
    Directory::default().rename(wallet.account(), &name)?;
    let json = json!({ "address": address::show(wallet.account()), "name": name });
    destination.deliver_text(context, "card", address::card(wallet.account(), wallet.pin().genesis, &name), json)
}

impl Contact {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        match self {
            Self::Add { name, address } => add(context, &wallet, &name, &address),
            Self::Import { file, encoding } => import(context, &wallet, &file, encoding),
            Self::Card { name, destination } => card(context, &wallet, &name, &destination),
            Self::Remove { account } => {
                wallet.contacts().remove(&wallet.contacts().resolve(&account)?)?;
                contacts(&wallet)
            }
            Self::List => contacts(&wallet),
        }
    }
}

impl Trust {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let names = wallet.contacts().names()?;
        match self {
            Self::Add { account } => wallet.contacts().set_trusted(&wallet.contacts().resolve(&account)?, true)?,
            Self::Remove { account } => {
                let account = wallet.contacts().resolve(&account)?;
                if !wallet.contacts().trusted()?.contains(&account) {
                    return Err(Error::Input(format!("{} is not trusted", names.label(&account))));
                }
                wallet.contacts().set_trusted(&account, false)?;
            }
            Self::List => {}
        }
        let trusted = wallet.contacts().trusted()?;
        let mut output = list("trusted", trusted.iter(), &names, "This wallet trusts nobody.");
        output.prepend((!trusted.is_empty()).then(|| (PLAIN, "This wallet trusts:".into())));
        Ok(output)
    }
}
