//! Why a council's command stops.

use crate::Error;
use serde::Serialize;

fn list(unseen: &[String]) -> String {
    unseen.iter().map(|name| format!(" It does not see {name}.")).collect()
}

#[derive(Debug, Serialize, thiserror::Error)]
#[serde(tag = "code", rename_all = "snake_case")]
pub enum CouncilError {
    #[error("this chain has no upgrade key, so nothing about it can be changed")]
    NoUpgradeKey,
    #[error(
        "the upgrade key is {key}, and the chain does not record a council behind that. If it is one, name all its \
        members with --members"
    )]
    CouncilUnknown { key: String },
    #[error("the upgrade key is {key}, which is not that of these --members with this --threshold")]
    OtherCouncil { key: String },
    #[error("this wallet's account, {account}, is not in the council; see `overdraft council status`")]
    NotInCouncil { account: String },
    #[error("{address} is not a validator, or has left already; see `overdraft council status`")]
    NotAValidator { address: String },
    #[error(
        "the node cannot vouch that {count} of the new list's {total} validators run as validators, and \
        without them the market would stop.{} Start them, and connect them to this node. If you know that they run, give \
        --force",
        list(unseen)
    )]
    ValidatorsUnseen { count: usize, total: usize, unseen: Vec<String> },
    #[error("{path} is not a runtime; a release has one, as runtime/overdraft_runtime.compact.compressed.wasm")]
    NotARuntime { path: String },
    #[error("this file is a runtime of {name}, and the chain's is one of {expected}")]
    OtherRuntime { name: String, expected: String },
    #[error("this runtime is of version {version}, and the chain has version {present}; a chain only goes forward")]
    OlderRuntime { version: u32, present: u32 },
    #[error("no open approval was first given by this wallet, so it has nothing to withdraw; see `overdraft council status`")]
    NothingToWithdraw,
    #[error("the node's latest finalized block is {age} old, too old to decide on; check this computer's clock, and run `overdraft health`")]
    StaleChain { age: String },
    #[error("this wallet has too few coins for the fee and the deposit of an approval; ask the treasurer for 2")]
    TooFewCoins,
    #[error("the chain has not made the change; see `overdraft council status`, and run this again")]
    ChangeNotMade,
}

impl From<CouncilError> for Error {
    fn from(cause: CouncilError) -> Self {
        Self::typed(cause)
    }
}
