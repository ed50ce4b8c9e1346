//! A change that a council can make: its call, its words, and how to tell that it has been made.

use super::{runtime_file::RuntimeFile, standing::Standing, CouncilError};
use crate::{currency::Currency, text::address, wallet::Names, Error, Result};
use overdraft_market::{
    calls::{AsRoot, Change},
    council::Council,
    validator::{check_set, resilience, Keys, Validator},
};
use overdraft_primitives::{AccountId, Hash};

pub enum Proposal {
    Upgrade(RuntimeFile),
    /// The whole new list, and the newcomers in it that the node does not see running.
    Validators {
        set: Vec<Keys>,
        unseen: Vec<String>,
    },
    Money(Currency),
    HandOver(Council),
}

/// The present validators without those to `remove`, and then those to `add`. It is the same list in whatever order each
/// member names them.
pub fn changed_set(standing: &Standing, add: &[Validator], remove: &[AccountId]) -> Result<Vec<Keys>> {
    let mut set = standing.validators.clone();
    let mut new: Vec<_> =
        add.iter().map(|own| (own.aura(), own.grandpa())).filter(|keys| !set.contains(keys)).collect();
    new.sort();
    let is_present = |leaving: &AccountId| set.iter().any(|(aura, _)| AccountId::from(*aura) == *leaving);
    if let Some(stranger) = remove.iter().find(|leaving| !is_present(leaving)) {
        return Err(CouncilError::NotAValidator { address: address::show(stranger) }.into());
    }
    set.retain(|(aura, _)| !remove.contains(&(*aura).into()));
    set.extend(new);
    check_set(&set).map(|()| set).map_err(Error::typed)
}

pub fn money_words(currency: &Currency) -> String {
    format!("{}, written {} with {} decimals", currency.code, currency.symbol, currency.decimals)
}

/// `change` on one line, after "to".
pub fn change_words(change: &Change) -> String {
    let list = |accounts: Vec<AccountId>| accounts.iter().map(address::show).collect::<Vec<_>>().join(", ");
    match change {
        Change::Upgrade(code) => format!("allow the runtime with the hash {code:#x}"),
        Change::Validators(set) => {
            format!("have the validators {}", list(set.iter().map(|(aura, _)| (*aura).into()).collect()))
        }
        Change::Money(currency) => format!("name the money {}", money_words(currency)),
        Change::HandOver(council) => {
            format!("hand over to any {} of {}", council.threshold(), list(council.members().into()))
        }
    }
}

pub fn allowed_words(runtime: &Hash) -> String {
    format!("the runtime with the hash {runtime:#x} has been allowed, and anybody can still install it")
}

pub fn threshold_words(council: &Council) -> String {
    match council.members().len() {
        1 => "This account decides alone.".into(),
        count => format!("Any {} of these {count} decide.", council.threshold()),
    }
}

pub fn member_words(member: &AccountId, names: &Names) -> String {
    let name = names.name(member).map(|name| format!(" ({name})"));
    format!("{}{}", address::show(member), name.unwrap_or_default())
}

fn validator_words(set: &[Keys], before: &[Keys]) -> Vec<String> {
    let line = |what: &str, (aura, _): &Keys| format!("{what:<8}{}", address::show(&(*aura).into()));
    let listed = set.iter().map(|keys| line(if before.contains(keys) { "stays" } else { "joins" }, keys));
    let leaving = before.iter().filter(|keys| !set.contains(keys)).map(|keys| line("leaves", keys));
    listed.chain(leaving).chain([resilience(set.len())]).collect()
}

impl Proposal {
    pub fn call(&self) -> AsRoot {
        match self {
            Self::Upgrade(file) => AsRoot::allow_upgrade(file.hash),
            Self::Validators { set, .. } => AsRoot::set_validators(set),
            Self::Money(currency) => AsRoot::name_money(currency),
            Self::HandOver(council) => AsRoot::hand_over(council),
        }
    }

    /// What it changes, after "to".
    pub fn what(&self) -> &'static str {
        match self {
            Self::Upgrade(_) => "replace the market's rules",
            Self::Validators { .. } => "change the validators",
            Self::Money(_) => "name the market's money",
            Self::HandOver(_) => "hand the upgrade key over",
        }
    }

    /// The change from `standing`, a line at a time.
    pub fn words(&self, standing: &Standing, names: &Names) -> Vec<String> {
        match self {
            Self::Upgrade(file) => vec![
                format!("The runtime goes from version {} to version {}.", standing.version, file.version),
                format!("The file's hash is {:#x}.", file.hash),
                "A runtime can do anything, so compare that hash with the release's.".into(),
            ],
            Self::Validators { set, .. } => validator_words(set, &standing.validators),
            Self::Money(currency) => vec![
                format!("Now   {}", standing.currency.as_ref().map_or("it has no name".into(), money_words)),
                format!("Then  {}", money_words(currency)),
                format!("No amount changes: what was 1 is then 1 {}.", currency.code),
            ],
            Self::HandOver(council) => {
                let members = council.members().iter().map(|member| member_words(member, names));
                let power = "They can then take every coin, and the present council can do nothing.".into();
                members.chain([threshold_words(council), power]).collect()
            }
        }
    }

    pub fn warnings(&self, standing: &Standing) -> Vec<String> {
        match self {
            Self::Validators { unseen, .. } => {
                unseen.iter().map(|name| format!("the node does not see {name} running as a validator")).collect()
            }
            Self::HandOver(_) => standing.allowed_upgrade.iter().map(allowed_words).collect(),
            Self::Upgrade(_) | Self::Money(_) => Vec::new(),
        }
    }

    pub fn is_made(&self, standing: &Standing) -> bool {
        match self {
            Self::Upgrade(file) => standing.version == file.version,
            Self::Validators { set, .. } => standing.validators == *set,
            Self::Money(currency) => standing.currency.as_ref() == Some(currency),
            Self::HandOver(council) => standing.council.as_ref() == Some(council),
        }
    }

    /// What to say once it is made.
    pub fn outcome(&self) -> String {
        match self {
            Self::Upgrade(file) => format!("The runtime is of version {}.", file.version),
            Self::Validators { .. } => "The new list of validators is in force. Any that have left can stop.".into(),
            Self::Money(currency) => {
                format!("The money is {}. Each wallet learns that at its next sync.", money_words(currency))
            }
            Self::HandOver(_) => "The new council has the upgrade key.".into(),
        }
    }
}
