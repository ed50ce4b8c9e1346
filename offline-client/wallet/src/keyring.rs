//! For how long, and for what, a front end that stays open may use the key without asking for the password again.
//!
//! The key is only ever in memory, so closing the front end locks it.

use crate::{
    clock::TOLERANCE_MS,
    keys::Key,
    payments::is_refund,
    signing::Unsigned,
    text::{value::Money, InputError},
    wallet::Wallet,
    Error, Result,
};
use overdraft_primitives::Balance;
use overdraft_risk::{network::DAY_MS, sum};
use serde::{Deserialize, Serialize};

/// The key signs anything for this long after the password was given, or after it last signed within such a time.
const UNLOCKED_MS: u64 = 5 * 60_000;

/// The user's choice to make small payments with no password.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct SmallPayments {
    /// The most that they may come to in any 24 hours.
    pub daily: Money,
    /// For how long after the password was given. It counts as a day at most, so a clock that is put forward gains nothing.
    pub span_ms: u64,
}

struct Unlocked {
    key: Key,
    /// When the password was given.
    since_ms: u64,
    /// Until when it signs anything.
    until_ms: u64,
    small: Option<SmallPayments>,
}

impl Unlocked {
    fn small_until_ms(&self) -> u64 {
        self.small.map_or(0, |small| self.since_ms.saturating_add(small.span_ms.min(DAY_MS)))
    }
}

/// A key that has been unlocked, until its time is up.
#[derive(Default)]
pub struct Keyring {
    unlocked: Option<Unlocked>,
    /// The latest reading of the clock.
    seen_ms: u64,
    /// The time and the amount of each payment that was signed with no password.
    paid: Vec<(u64, Balance)>,
}

impl Keyring {
    /// Holds `key`, for which the user of `wallet` has just given the password.
    pub fn unlock(&mut self, wallet: &Wallet, key: Key, now_ms: u64) -> Result<()> {
        let (small, until_ms) = (wallet.settings().small_payments()?, now_ms.saturating_add(UNLOCKED_MS));
        (self.unlocked, self.seen_ms) = (Some(Unlocked { key, since_ms: now_ms, until_ms, small }), now_ms);
        Ok(())
    }

    /// Forgets the key.
    pub fn lock(&mut self) {
        self.unlocked = None;
    }

    /// Leaves only small payments, if the user has chosen any. A front end calls this when it goes out of sight: it may then
    /// be frozen, and whoever wakes it could have turned the clock back into the time in which the key signs anything.
    pub fn lock_all_but_small_payments(&mut self) {
        self.unlocked.iter_mut().filter(|held| held.small.is_some()).for_each(|held| held.until_ms = 0);
    }

    /// The key, unless its time is up or the clock has gone back. It is then forgotten.
    fn current(&mut self, now_ms: u64) -> Option<&mut Unlocked> {
        let has_gone_back = now_ms.saturating_add(TOLERANCE_MS) < self.seen_ms;
        self.seen_ms = self.seen_ms.max(now_ms);
        let now_ms = self.seen_ms;
        self.unlocked.take_if(|held| has_gone_back || now_ms >= held.until_ms.max(held.small_until_ms()));
        self.unlocked.as_mut()
    }

    /// The key for any use. Fails as a wrong password does if that takes the password.
    pub fn key(&mut self, now_ms: u64) -> Result<Key> {
        let seen_ms = self.seen_ms.max(now_ms);
        let held = self.current(now_ms).filter(|held| seen_ms < held.until_ms);
        held.map(|held| held.key.clone()).ok_or(Error::WrongPassword)
    }

    /// When it next allows less than it does now.
    pub fn changes_at(&mut self, now_ms: u64) -> Option<u64> {
        let held = self.current(now_ms)?;
        [held.until_ms, held.small_until_ms()].into_iter().filter(|end| *end > now_ms).min()
    }

    /// What can still be paid with no password, once the key no longer signs everything.
    pub fn small_left(&mut self, now_ms: u64) -> Option<Balance> {
        let small = self.current(now_ms).filter(|held| now_ms < held.small_until_ms())?.small?;
        self.paid.retain(|(time_ms, _)| time_ms.saturating_add(DAY_MS) > now_ms);
        Some(small.daily.0.saturating_sub(sum(self.paid.iter().map(|(_, amount)| *amount))))
    }

    /// The amount of `unsigned`, if it is a payment that can be made with no password.
    pub fn small_amount(&mut self, unsigned: &Unsigned, now_ms: u64) -> Option<Balance> {
        let Unsigned::Voucher(draft) = unsigned else { return None };
        let (amount, left) = (draft.voucher.amount, self.small_left(now_ms)?);
        (amount <= left && !is_refund(&draft.voucher)).then_some(amount)
    }

    /// Signs and stores `unsigned` as [`Unsigned::sign`] does, if the key is unlocked for that.
    pub fn sign(&mut self, wallet: &Wallet, unsigned: &Unsigned, now_ms: u64) -> Result<Option<String>> {
        let small = match self.key(now_ms) {
            Ok(_) => None,
            Err(locked) => Some(self.small_amount(unsigned, now_ms).ok_or(locked)?),
        };
        let is_repeat = matches!(unsigned, Unsigned::Voucher(draft) if draft.signed_before(wallet)?.is_some());
        let held = self.unlocked.as_mut().ok_or(Error::WrongPassword)?;
        let line = unsigned.sign(wallet, &held.key, now_ms)?;
        match small {
            None => held.until_ms = now_ms.saturating_add(UNLOCKED_MS),
            Some(amount) => self.paid.extend((!is_repeat).then_some((now_ms, amount))),
        }
        Ok(line)
    }

    /// Saves what the user pays with no password. Only somebody who has just given the password can allow any.
    pub fn choose(&mut self, wallet: &Wallet, small: Option<SmallPayments>, now_ms: u64) -> Result<()> {
        if let Some(small) = small {
            self.key(now_ms)?;
            (small.daily.0 > 0).then_some(()).ok_or(InputError::ZeroAmount)?;
        }
        wallet.settings().set_small_payments(small)?;
        self.unlocked.iter_mut().for_each(|held| held.small = small);
        Ok(())
    }
}
