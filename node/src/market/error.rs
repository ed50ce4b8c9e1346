//! Why a market is not founded, or a machine not set up.

use overdraft_market::{council::CouncilError, currency::CurrencyError, validator::ValidatorError};
use overdraft_snapshot::text::safe::quoted;
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("--name {} will not do: it has 1 to 64 characters, on one line", quoted(.0))]
    Name(String),
    #[error("{flag} {} is not an address: {flaw}", quoted(text))]
    Address { flag: &'static str, text: String, flaw: &'static str },
    #[error(
        "--funds {} will not do: write a whole number of the money in digits alone, from 1 to 1000000000000000",
        quoted(.0)
    )]
    Funds(String),
    #[error("{flag} {} is not a bare name, such as market.example. --host also takes an IP address, and a port goes in --port", quoted(text))]
    Host { flag: &'static str, text: String },
    #[error("--domain is what follows `node.` and `wallet.` in the two host names, so it starts with neither")]
    DomainIsAHost,
    #[error("{0} has words, and not an address. If that is a secret phrase which somebody has sent, they must make a new one")]
    Phrase(&'static str),
    #[error("{flag} number {number}: {cause}")]
    Line { flag: &'static str, number: usize, cause: ValidatorError },
    #[error("the validator {validator} has an address that no node can dial")]
    NotDialable { validator: String },
    #[error("{} has a market already, and is left as it is. Another needs a folder of its own", .0.display())]
    MarketExists(PathBuf),
    #[error(
        "{} has keys from `key insert`, which new ones would hide. Give the new ones a folder of their own",
        .0.display()
    )]
    OtherKeys(PathBuf),
    #[error("the keys in {} cannot be read, and are left as they are: {cause}", folder.display())]
    Keys { folder: PathBuf, cause: String },
    #[error("a service file cannot name the path {}; choose one without control characters", quoted(.0))]
    Path(String),
    #[error("the market's spec cannot be made: {0}")]
    Spec(String),
    #[error(transparent)]
    Currency(#[from] CurrencyError),
    #[error(transparent)]
    Council(#[from] CouncilError),
    #[error(transparent)]
    Validators(#[from] ValidatorError),
    #[error(transparent)]
    File(#[from] overdraft_snapshot::Error),
}

impl Error {
    /// For `map_err`: names the file that an I/O error is about.
    pub fn file(path: &Path) -> impl FnOnce(std::io::Error) -> Self + '_ {
        move |error| overdraft_snapshot::Error::file(path)(error).into()
    }
}
