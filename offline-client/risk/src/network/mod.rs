//! What a wallet knows of a chain at one finalized block.

mod dealings;
mod standing;

pub use standing::Standing;

use codec::{Decode, Encode};
use overdraft_primitives::{AccountId, Arrear, Balance, BlockNumber, Hash, Loan, LoanId, Rules, Tally, VoucherId};
use std::collections::BTreeMap;

/// Milliseconds in a day.
pub const DAY_MS: u64 = 86_400_000;

/// One tally of an account's.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct History {
    /// When.
    pub epoch: u32,
    /// Whom it owed.
    pub creditor: AccountId,
    /// What it did.
    pub tally: Tally,
}

/// All that the chain holds about one account as a payer.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct Account {
    /// Its free balance.
    #[codec(compact)]
    pub free: Balance,
    /// Held in locks, interest and deposits.
    #[codec(compact)]
    pub held: Balance,
    /// How much of the two together is frozen.
    #[codec(compact)]
    pub frozen: Balance,
    /// The loans to it, in the order of their ids, closed ones with a debt among them.
    pub loans: Vec<(LoanId, Loan)>,
    /// What its settled vouchers still owe.
    pub arrears: Vec<(VoucherId, Arrear)>,
    /// How it has paid.
    pub history: Vec<History>,
    /// Its identity commitment.
    pub identity: Option<Hash>,
}

impl Account {
    /// What it can spend and stay alive.
    pub fn spendable(&self, rules: &Rules) -> Balance {
        self.free.saturating_sub(self.frozen.saturating_sub(self.held).max(rules.existential_deposit))
    }
}

/// The loan network at one block, or a part of it.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Network {
    /// The block's height.
    pub block: BlockNumber,
    /// The block's timestamp, in Unix milliseconds.
    pub time_ms: u64,
    /// The chain's limits and fees.
    pub rules: Rules,
    /// Whether it holds every account. If not, nothing is known of those that it leaves out.
    pub whole: bool,
    /// The accounts. What is held of each is complete.
    pub accounts: BTreeMap<AccountId, Account>,
}

/// Turns heights into times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Calendar {
    block: BlockNumber,
    time_ms: u64,
    block_ms: u64,
}

impl Calendar {
    /// The earliest that a block to come can be made, in Unix milliseconds. For a past block it is the latest.
    pub fn time_of(&self, block: BlockNumber) -> u64 {
        let apart = self.block_ms.saturating_mul(block.abs_diff(self.block).into());
        if block >= self.block {
            self.time_ms.saturating_add(apart)
        } else {
            self.time_ms.saturating_sub(apart)
        }
    }
}

static NOBODY: Account = Account {
    free: 0,
    held: 0,
    frozen: 0,
    loans: Vec::new(),
    arrears: Vec::new(),
    history: Vec::new(),
    identity: None,
};

impl Network {
    /// What is known of `id`: an empty account if nothing is.
    pub fn account(&self, id: &AccountId) -> &Account {
        self.accounts.get(id).unwrap_or(&NOBODY)
    }

    /// Whether an empty answer from [`Self::account`] means that the account is empty.
    pub fn covers(&self, id: &AccountId) -> bool {
        self.whole || self.accounts.contains_key(id)
    }

    /// Its calendar.
    pub fn calendar(&self) -> Calendar {
        Calendar { block: self.block, time_ms: self.time_ms, block_ms: self.rules.block_ms }
    }

    /// A number of blocks in days.
    pub fn days(&self, blocks: BlockNumber) -> f64 {
        f64::from(blocks) * self.rules.block_ms as f64 / DAY_MS as f64
    }

    /// The greatest height that the chain can have at `time_ms`. Blocks can lag the clock but never outrun it.
    pub fn height_at(&self, time_ms: u64) -> BlockNumber {
        let blocks = time_ms.saturating_sub(self.time_ms).div_ceil(self.rules.block_ms.max(1));
        self.block.saturating_add(blocks.try_into().unwrap_or(BlockNumber::MAX))
    }
}
