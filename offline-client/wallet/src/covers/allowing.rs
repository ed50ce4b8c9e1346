//! A member's own choice of an allowance.

use super::MembershipError;
use crate::{
    text::value::{Moment, Money},
    wallet::{Snapshot, Wallet},
    warning::Warning,
    Result,
};
use overdraft_primitives::{
    allowance::{Shares, MAX_ALLOWANCES, MAX_CHANGES_A_DAY},
    total::day_of,
    AccountId, AllowanceChange, AllowanceError, Balance, TotalMembership,
};

/// For how many blocks a change that the member has just confirmed can take effect.
const LIFE: u32 = 512;

fn own_total(snapshot: &Snapshot, member: &AccountId) -> Result<TotalMembership> {
    let running = snapshot.facts().total(member).filter(|own| own.terms.end > snapshot.network.block);
    Ok(running.ok_or(MembershipError::NoTotal)?.clone())
}

/// Lets the allowance for `payee` follow the member's habits again.
pub fn hand_back(wallet: &Wallet, payee: &AccountId) -> Result<()> {
    let membership = own_total(&wallet.snapshot_store().latest()?, wallet.account())?;
    wallet.habit_store().set_pinned(&membership, payee, false)
}

/// An allowance that is ready to be shown to its member and set.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AllowanceDraft {
    /// Exactly what will be signed.
    pub change: AllowanceChange,
    /// The membership as the snapshot has it.
    pub before: TotalMembership,
    /// What the allowance was last set to.
    pub old: Balance,
    /// What is spare once it is set.
    pub spare: Balance,
    /// What the member should know first.
    pub warnings: Vec<Warning>,
}

impl AllowanceDraft {
    /// Setting this wallet's allowance for `payee` to `amount`, by its snapshot.
    pub fn new(wallet: &Wallet, payee: &AccountId, amount: Balance) -> Result<Self> {
        let (snapshot, member) = (wallet.snapshot_store().latest()?, wallet.account());
        let (before, network) = (own_total(&snapshot, member)?, &snapshot.network);
        let (guarantor, next) = (&before.terms.guarantor, network.block.saturating_add(1));
        let date = |block| Moment(network.calendar().time_of(block));
        let old = before.allowance(payee).map_or(0, |own| own.amount);

        let (mut after, drawn) = (before.clone(), snapshot.backing.of(member).drawn(guarantor, payee));
        let from = after.allow((payee, amount), drawn, next).map_err(|error| match error {
            AllowanceError::BeyondSpare { most } => MembershipError::BeyondSpare { amount: Money::down(most) },
            AllowanceError::Falling { until } => {
                MembershipError::AllowanceIsFalling { amount: Money(old), date: date(until) }
            }
            _ => MembershipError::TooManyAllowances { count: MAX_ALLOWANCES },
        })?;
        if amount != old && !before.may_change_on(day_of(next, network.rules.block_ms)) {
            return Err(MembershipError::TooManyChanges { count: MAX_CHANGES_A_DAY.into() }.into());
        }

        let is_covered = snapshot.backing.cover(guarantor, payee).is_some_and(|cover| cover.end >= next);
        let who = wallet.contacts().names()?.who(payee);
        let in_force = Money(after.allowance(payee).map_or(0, |own| own.at(next)));
        let warnings = [
            (from > next).then(|| Warning::AllowanceFallsLater { amount: in_force, date: date(from) }),
            (amount > 0 && !is_covered).then_some(Warning::PayeeNotCovered { who }),
        ];
        let shares = Shares::truncate_from(vec![(payee.clone(), amount)]);
        let change = AllowanceChange {
            member: member.clone(),
            counter: before.counter,
            valid_until: next.saturating_add(LIFE),
            shares,
        };
        Ok(Self { change, old, spare: after.spare(next), warnings: warnings.into_iter().flatten().collect(), before })
    }
}
