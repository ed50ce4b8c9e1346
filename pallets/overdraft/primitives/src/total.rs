//! A membership with a total, which the member shares out among payees as allowances.
//!
//! ```text
//! held(payee) = max(the allowance in force there, what is drawn there)
//! spare       = total − Σ held(payee)
//! ```
//!
//! A draw takes what is left of its payee's allowance, and then the spare. So a member never owes more than its total,
//! however many payees it has.

use crate::{
    allowance::{Allowance, AllowanceError, Shares, MAX_ALLOWANCES, MAX_CHANGES_A_DAY},
    AccountId, Balance, BlockNumber, Invitation, Membership, Message, Signature,
};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_runtime::{helpers_128bit::multiply_by_rational_with_rounding, traits::ConstU32, BoundedVec, Rounding};

/// Through how many payees a member may owe its guarantor when a membership with a total starts. They are added up then.
pub const MAX_OLD_DEBTS: u32 = 100;

/// The terms of a membership with a total. Guarantor and member sign the same bytes. Its encoding is frozen.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct TotalInvitation {
    /// The terms that every membership has. Their `limit` is the total, for all payees together.
    pub terms: Invitation,
    /// The member's own coins that are held while it is a member or owes. They may be none.
    pub savings: Balance,
    /// The first allowances. Each rises out of the spare, and is left out if that is too small.
    pub allowances: Shares,
}

impl Message for TotalInvitation {
    const KIND: &'static str = "overdraft/total-invitation";
}

impl TotalInvitation {
    /// Whether its first allowances fit its total, and each is above zero and for a payee of its own.
    pub fn has_sound_allowances(&self) -> bool {
        let sum = self.allowances.iter().try_fold(0, |sum: Balance, (_, amount)| sum.checked_add(*amount));
        let is_once = |payee: &AccountId| self.allowances.iter().filter(|(other, _)| other == payee).count() == 1;
        sum.is_some_and(|sum| sum <= self.terms.limit)
            && self.allowances.iter().all(|(payee, amount)| *amount > 0 && is_once(payee))
    }

    /// The most that a member on these terms can cost its guarantor.
    pub fn worst_case(&self) -> Balance {
        self.terms.limit.saturating_sub(self.savings)
    }
}

/// An invitation with a total that anyone can register.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct SignedTotalInvitation {
    /// The terms.
    pub invitation: TotalInvitation,
    /// The guarantor's signature of them.
    pub guarantor_signature: Signature,
    /// The member's signature of them.
    pub member_signature: Signature,
}

/// A member's standing with its one guarantor, under a total. The member is in its storage key.
///
/// Offline payees count on it, so nothing that is done in block `b` lowers an allowance through block
/// [`vouched_until(b)`](Membership::vouched_until).
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct TotalMembership {
    /// The terms that every membership has. Their `limit` is the total, and they have no `lower_limit`.
    pub terms: Membership,
    /// The total that both have signed, up to which the guarantor alone may raise it again.
    #[codec(compact)]
    pub signed_total: Balance,
    /// All that the member has drawn from this guarantor and not repaid, in earlier memberships too.
    #[codec(compact)]
    pub drawn: Balance,
    /// The allowances.
    pub allowances: BoundedVec<Allowance, ConstU32<MAX_ALLOWANCES>>,
    /// What the next change of allowances must carry. It starts above that of any earlier membership.
    pub counter: u64,
    /// The day of the latest change, counted from block 0.
    pub last_day: u32,
    /// How many changes that day has had.
    pub changes_that_day: u8,
}

/// What a membership with a total comes to in one block.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct TotalSummary {
    /// The total.
    pub total: Balance,
    /// What no allowance or debt holds of it.
    pub spare: Balance,
    /// The member's savings with this guarantor.
    pub savings: Balance,
    /// The most that the member can cost the guarantor.
    pub worst_case: Balance,
    /// What the next change of allowances must carry.
    pub counter: u64,
}

impl TotalMembership {
    /// The membership that `terms` start in block `now`, for a member that has `drawn` this much already.
    pub fn open(terms: &Invitation, drawn: Balance, now: BlockNumber, deposit: Balance) -> Self {
        Self {
            terms: Membership::open(terms, now, deposit),
            signed_total: terms.limit,
            drawn,
            allowances: BoundedVec::new(),
            counter: u64::from(now) << 32,
            last_day: 0,
            changes_that_day: 0,
        }
    }

    /// The total.
    pub fn total(&self) -> Balance {
        self.terms.limit
    }

    /// The allowance for `payee`, if there is one.
    pub fn allowance(&self, payee: &AccountId) -> Option<&Allowance> {
        self.allowances.iter().find(|own| own.payee == *payee)
    }

    /// What debts and allowances hold in `block`. It exceeds a total that has been lowered, until they have fallen.
    pub fn held(&self, block: BlockNumber) -> Balance {
        self.allowances.iter().fold(self.drawn, |held, own| held.saturating_add(own.left_at(block)))
    }

    /// What is left of the total in `block`.
    pub fn spare(&self, block: BlockNumber) -> Balance {
        self.total().saturating_sub(self.held(block))
    }

    /// What `payee` alone can draw in `block`.
    pub fn kept_for(&self, payee: &AccountId, block: BlockNumber) -> Balance {
        self.allowance(payee).filter(|_| block <= self.terms.end).map_or(0, |own| own.left_at(block))
    }

    /// What `payee` can draw in `block`, if no other has taken the spare by then.
    pub fn room(&self, payee: &AccountId, block: BlockNumber) -> Balance {
        let spare = if block <= self.terms.end { self.spare(block) } else { 0 };
        self.kept_for(payee, block).saturating_add(spare)
    }

    /// The most that the member can cost its guarantor from `block` on, with these `savings`.
    pub fn worst_case(&self, savings: Balance, block: BlockNumber) -> Balance {
        let most = if block <= self.terms.end { self.total().max(self.held(block)) } else { self.drawn };
        most.saturating_sub(savings)
    }

    /// Records a draw through `payee`.
    pub fn draw(&mut self, payee: &AccountId, amount: Balance) -> Option<()> {
        self.change_drawn(payee, |drawn| drawn.checked_add(amount))
    }

    /// Records that `amount` of what was drawn through `payee` is no longer owed.
    pub fn repay(&mut self, payee: &AccountId, amount: Balance) -> Option<()> {
        self.change_drawn(payee, |drawn| drawn.checked_sub(amount))
    }

    fn change_drawn(&mut self, payee: &AccountId, change: impl Fn(Balance) -> Option<Balance>) -> Option<()> {
        let in_all = change(self.drawn)?;
        if let Some(own) = self.allowances.iter_mut().find(|own| own.payee == *payee) {
            own.drawn = change(own.drawn)?;
        }
        self.drawn = in_all;
        Some(())
    }

    /// The most that the allowance for `payee`, through which the member has `drawn` this much, can be set to in `block`.
    pub fn most_for(&self, payee: &AccountId, drawn: Balance, block: BlockNumber) -> Balance {
        let (amount, in_force) = self.allowance(payee).map_or((0, 0), |own| (own.amount, own.at(block)));
        // While more is held than the total, even a rise that needs no spare would call off a fall.
        let spare = self.total().checked_sub(self.held(block));
        spare.map_or(amount, |spare| in_force.max(drawn).saturating_add(spare))
    }

    /// Sets the allowance for `payee`, through which the member has `drawn` this much, in block `now`. A rise takes effect
    /// at once, and a fall after the notice period. Returns the first block of the new amount.
    pub fn allow(
        &mut self,
        (payee, amount): (&AccountId, Balance),
        drawn: Balance,
        now: BlockNumber,
    ) -> Result<BlockNumber, AllowanceError> {
        self.allowances.retain(|own| own.at(now) > 0);
        let none = Allowance { payee: payee.clone(), amount: 0, earlier: 0, until: 0, drawn };
        let old = self.allowance(payee).cloned().unwrap_or(none);
        let new = if amount > old.amount {
            let most = self.most_for(payee, drawn, now);
            if amount > most {
                return Err(AllowanceError::BeyondSpare { most });
            }
            Allowance { amount, ..old }
        } else if amount == old.amount {
            old
        } else if old.is_falling(now) {
            return Err(AllowanceError::Falling { until: old.until });
        } else {
            Allowance { amount, earlier: old.amount, until: self.terms.vouched_until(now), ..old }
        };
        let from = if new.is_falling(now) { new.until.saturating_add(1) } else { now };
        match self.allowances.iter_mut().find(|own| own.payee == *payee) {
            Some(own) => *own = new,
            None if amount == 0 => {}
            None => self.allowances.try_push(new).map_err(|_| AllowanceError::TooMany)?,
        }
        Ok(from)
    }

    /// Whether the allowances may be changed once more on `day`.
    pub fn may_change_on(&self, day: u32) -> bool {
        day != self.last_day || self.changes_that_day < MAX_CHANGES_A_DAY
    }

    /// Counts a change of the allowances on `day`.
    pub fn count_change(&mut self, day: u32) {
        let so_far = if day == self.last_day { self.changes_that_day } else { 0 };
        (self.last_day, self.changes_that_day) = (day, so_far.saturating_add(1));
        self.counter = self.counter.saturating_add(1);
    }

    /// Sets the total in block `now`. A lower one scales each allowance down, after the notice period.
    pub fn set_total(&mut self, total: Balance, now: BlockNumber) {
        let (old, until) = (self.total(), self.terms.vouched_until(now));
        for own in self.allowances.iter_mut().filter(|_| total < old) {
            let amount = multiply_by_rational_with_rounding(own.amount, total, old, Rounding::Down).unwrap_or(0);
            (own.earlier, own.amount, own.until) = (own.at(now), amount, until);
        }
        self.terms.limit = total;
    }

    /// Takes on new `terms` in block `now`. An earlier end and a shorter notice period wait for the old notice period.
    pub fn renew(&mut self, terms: &Invitation, now: BlockNumber) {
        self.set_total(terms.limit, now);
        self.terms = self.terms.renewed(terms, now);
        self.signed_total = terms.limit;
    }
}

/// The number of the day that holds `block`, on a chain whose blocks take `block_ms`.
pub fn day_of(block: BlockNumber, block_ms: u64) -> u32 {
    const DAY_MS: u64 = 86_400_000;
    (u64::from(block).saturating_mul(block_ms) / DAY_MS).try_into().unwrap_or(u32::MAX)
}
