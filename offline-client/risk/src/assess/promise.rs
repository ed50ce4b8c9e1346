//! What a payee writes down when it is guaranteed a sale, and all that it must remember to judge the next one.

use codec::{Decode, Encode};
use overdraft_primitives::{AccountId, Balance, BlockNumber, LoanId};
use std::collections::BTreeMap;

/// Coins that can pay one payee only.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub enum Lock {
    /// A loan to the payer that is earmarked for the payee.
    #[codec(index = 0)]
    Earmark(LoanId),
    /// The payer's reserve.
    #[codec(index = 1)]
    Reserve,
    /// This guarantor's cover, which all its members share.
    #[codec(index = 2)]
    Cover(AccountId),
}

/// The guarantee of one sale. Wallets store it, so its encoding is frozen.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub struct Promise {
    /// Who paid.
    pub payer: AccountId,
    /// How much of the sale is guaranteed.
    pub amount: Balance,
    /// What each lock must hold for that, and for all that the payer owed the payee before. The chain, and not the
    /// payee, chooses which voucher draws on which.
    pub charges: Vec<(Lock, Balance)>,
    /// The last block in which all of those locks hold, and the voucher is valid.
    pub last_block: BlockNumber,
}

impl Promise {
    /// What it has charged to `lock`.
    pub fn charged_to(&self, lock: &Lock) -> Balance {
        self.charges.iter().find(|(charged, _)| charged == lock).map_or(0, |(_, amount)| *amount)
    }

    /// The guarantor whose cover it counts on.
    pub fn guarantor(&self) -> Option<&AccountId> {
        self.charges.iter().find_map(|(lock, _)| match lock {
            Lock::Cover(guarantor) => Some(guarantor),
            _ => None,
        })
    }

    /// Makes this rest on all that a `later` promise to the same payer rests on. The later voucher may be settled first
    /// and take this one's locks, and this one then needs the later one's.
    pub fn join(&mut self, later: &Self) {
        self.last_block = self.last_block.min(later.last_block);
        for (lock, amount) in &later.charges {
            match self.charges.iter_mut().find(|(charged, _)| charged == lock) {
                Some((_, charged)) => *charged = (*charged).max(*amount),
                None => self.charges.push((lock.clone(), *amount)),
            }
        }
    }
}

/// What a payee knows beside its facts about the chain. The default is a payee that has been promised nothing, and has
/// read all its facts at one block.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Memory {
    /// The promises that have neither been paid nor lapsed.
    pub promises: Vec<Promise>,
    /// The block at which an account was read, unless it is in `proved_at`. By default, the network's.
    pub read_at: Option<BlockNumber>,
    /// The block at which each account of a payer's proof was read.
    pub proved_at: BTreeMap<AccountId, BlockNumber>,
    /// Whether it may have forgotten a sale, or the time.
    pub may_have_forgotten: bool,
}
