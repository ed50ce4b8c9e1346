//! Sending a member's allowances: those that its habits call for, and one that it sets itself.

use super::{Changes, Session};
use crate::{
    chain::{
        calls::{self, LaterCall},
        storage,
    },
    covers::{habits, AllowanceDraft, MembershipError},
    entropy,
    keys::Key,
    Result,
};
use overdraft_primitives::{AccountId, AllowanceChange, Balance, SignedAllowanceChange};

impl Session<'_> {
    fn send_allowances(&self, signed: SignedAllowanceChange) -> Result<()> {
        let call = LaterCall::SetAllowances { signed: Box::new(signed) };
        self.node.submit(calls::general_salted(&call.bytes(), entropy::random())).map(drop)
    }

    /// The change that the member's habits call for now.
    pub(super) fn wanted_allowances(&self) -> Result<Option<AllowanceChange>> {
        let when =
            || Ok((self.node.header(None)?.number.saturating_add(1), self.node.stored(storage::time())?.unwrap_or(0)));
        habits::wanted(self.wallet, when)
    }

    /// Brings the allowances nearer to the member's habits. No money hangs on it, so a key that is locked or a change that
    /// is refused only leaves it for the next sync.
    pub(super) fn follow_habits(&self) -> Result<()> {
        let Some(change) = self.noting(&[], self.wanted_allowances())?.flatten() else { return Ok(()) };
        self.progress.step("Setting allowances by your habits");
        let is_good = |signed: &SignedAllowanceChange| self.node.try_allowances(signed).is_ok();
        let signed = match self.wallet.habit_store().prepared()?.filter(is_good) {
            Some(prepared) => Some(prepared),
            None => {
                let sign = |key: &Key| SignedAllowanceChange {
                    signature: key.sign(&change, self.wallet.pin().genesis),
                    change,
                };
                self.key_if_at_hand()?.map(sign).filter(is_good)
            }
        };
        self.noting(&[], signed.map(|signed| self.send_allowances(signed)).transpose()).map(drop)
    }

    /// Sets this wallet's allowance for `payee`, once `confirm` has agreed, and returns when a finalized block shows it. A
    /// sync then leaves that allowance alone. It takes no balance, and to repeat it changes nothing more.
    pub fn set_allowance(
        &self,
        (payee, amount): (&AccountId, Balance),
        confirm: impl FnOnce(&AllowanceDraft) -> Result<()>,
        now_ms: impl Fn() -> u64,
    ) -> Result<Changes> {
        self.register()?;
        let first = self.fetch_snapshot(&now_ms)?;
        let draft = AllowanceDraft::new(self.wallet, payee, amount)?;
        let pin = || self.wallet.habit_store().set_pinned(&draft.before, payee, true);
        if draft.old == amount {
            return pin().map(|()| first);
        }
        self.ask_user(|| confirm(&draft))?;
        let signature = self.key()?.sign(&draft.change, self.wallet.pin().genesis);
        let signed = SignedAllowanceChange { change: draft.change.clone(), signature };
        self.node.try_allowances(&signed)?;
        pin()?;
        self.send_allowances(signed)?;
        let changes = self.fetch_snapshot(&now_ms)?;
        match changes.allowances.contains(&(payee.clone(), amount)) {
            true => Ok(changes.after(first)),
            false => Err(MembershipError::AllowanceNotSeen.into()),
        }
    }
}
