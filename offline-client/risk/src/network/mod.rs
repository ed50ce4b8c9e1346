//! What a wallet knows of a chain at one finalized block.

use crate::{
    interest::in_tokens,
    merit::{Dealing, Reputations, Settings, STRANGER},
    FastMap,
};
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

    /// Reputations as `trusted` see them.
    pub fn standing<'a>(&'a self, trusted: &'a [AccountId]) -> Standing<'a> {
        self.standing_seeded(trusted, Settings::default().seed)
    }

    /// The same, with another seed for the walks that look for bridges.
    pub fn standing_seeded<'a>(&'a self, trusted: &'a [AccountId], seed: u64) -> Standing<'a> {
        let mut numbering = Numbering { numbers: FastMap::default(), ids: Vec::new() };
        for id in self.accounts.keys() {
            numbering.number(id);
        }
        let count = self.accounts.values().map(|account| account.history.len() + account.loans.len()).sum();
        let mut dealings = Vec::with_capacity(count);
        let epoch = self.rules.epoch(self.block);
        for (debtor, account) in (0..).zip(self.accounts.values()) {
            dealings.extend(account.history.iter().map(|History { epoch: then, creditor, tally }| Dealing {
                debtor,
                creditor: numbering.number(creditor),
                age_days: f64::from(epoch.saturating_sub(*then)) * self.days(self.rules.epoch_length),
                good: in_tokens(tally.paid),
                repaid: in_tokens(tally.repaid),
                leaned: in_tokens(tally.covered),
                failed: in_tokens(tally.short) + in_tokens(tally.overdue),
                lent: 0.0,
            }));
            // A debt that is overdue now reaches the tallies only when it ends, and until then does not fade.
            dealings.extend(account.loans.iter().map(|(_, loan)| Dealing {
                debtor,
                creditor: numbering.number(&loan.lender),
                failed: in_tokens(loan.overdue(self.block)),
                lent: if loan.end > self.block { in_tokens(loan.lock_left()) } else { 0.0 },
                ..Dealing::default()
            }));
        }
        let trusted: Vec<u32> = trusted.iter().map(|id| numbering.number(id)).collect();
        let settings = Settings { dust: 1.0, seed, ..Settings::default() };
        Standing { reputations: Reputations::new(numbering.ids.len() as u32, dealings, &trusted, settings), numbering }
    }
}

struct Numbering<'a> {
    numbers: FastMap<&'a AccountId, u32>,
    ids: Vec<&'a AccountId>,
}

impl<'a> Numbering<'a> {
    fn number(&mut self, id: &'a AccountId) -> u32 {
        *self.numbers.entry(id).or_insert_with(|| {
            self.ids.push(id);
            self.ids.len() as u32 - 1
        })
    }
}

/// The reputations of a network's accounts.
pub struct Standing<'a> {
    /// The reputations, by the accounts' numbers.
    pub reputations: Reputations,
    numbering: Numbering<'a>,
}

impl Standing<'_> {
    /// The accounts, in the order of their numbers.
    pub fn ids(&self) -> &[&AccountId] {
        &self.numbering.ids
    }

    /// The number of `id`, if the network mentions it.
    pub fn number(&self, id: &AccountId) -> Option<u32> {
        self.numbering.numbers.get(id).copied()
    }

    /// The probability that `id` pays from its own balance.
    pub fn reputation(&self, id: &AccountId) -> f64 {
        self.number(id).map_or(STRANGER, |number| self.reputations.reputation(number))
    }
}
