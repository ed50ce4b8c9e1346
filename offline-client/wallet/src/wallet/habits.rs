//! Whether a member's allowances follow its habits, and those that it has set itself.

use super::{settings, Wallet};
use crate::Result;
use overdraft_primitives::{AccountId, SignedAllowanceChange, TotalMembership};
use std::collections::BTreeSet;

const IGNORED: &str = "habits_ignored";
const PINNED: &str = "pinned_allowances";
const PREPARED: &str = "prepared_allowances";

/// Tells one membership from the next: the block in which it started.
fn start_of(membership: &TotalMembership) -> u64 {
    membership.counter >> 32
}

/// What a member has said about its allowances.
#[derive(Clone, Copy)]
pub struct HabitStore<'a> {
    pub(super) wallet: &'a Wallet,
}

impl HabitStore<'_> {
    /// Whether a sync follows the member's habits. It does unless it was told not to.
    pub fn are_followed(&self) -> Result<bool> {
        Ok(!settings::get(&self.wallet.db, IGNORED)?.unwrap_or(false))
    }

    /// Says whether a sync follows them.
    pub fn set_followed(&self, are_followed: bool) -> Result<()> {
        self.wallet.atomically(|| self.wallet.settings().set(IGNORED, !are_followed).and_then(|()| self.prepare(None)))
    }

    /// The payees whose allowances the member has set itself, during `membership`.
    pub fn pinned(&self, membership: &TotalMembership) -> Result<BTreeSet<AccountId>> {
        let stored: Option<(u64, _)> = settings::get(&self.wallet.db, PINNED)?;
        Ok(stored.filter(|(start, _)| *start == start_of(membership)).map(|(_, payees)| payees).unwrap_or_default())
    }

    /// Says whether the allowance for `payee` is the member's own choice, which a sync leaves alone.
    pub fn set_pinned(&self, membership: &TotalMembership, payee: &AccountId, is_pinned: bool) -> Result<()> {
        self.wallet.atomically(|| {
            let mut payees = self.pinned(membership)?;
            payees.remove(payee);
            payees.extend(is_pinned.then(|| payee.clone()));
            self.wallet.settings().set(PINNED, (start_of(membership), payees)).and_then(|()| self.prepare(None))
        })
    }

    /// The change that was signed while the key was unlocked, for a sync to send while it is not.
    pub(crate) fn prepared(&self) -> Result<Option<SignedAllowanceChange>> {
        Ok(settings::get(&self.wallet.db, PREPARED)?.flatten())
    }

    pub(crate) fn prepare(&self, signed: Option<SignedAllowanceChange>) -> Result<()> {
        self.wallet.settings().set(PREPARED, signed)
    }
}
