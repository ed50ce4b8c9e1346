//! A member's own total, and where it can spend with a guarantee.

use crate::{
    payments::guaranteed_room,
    status::Status,
    text::{
        address,
        value::{Moment, Money},
    },
    wallet::{Names, Wallet},
    Result,
};
use overdraft_primitives::Allowance;
use serde::Serialize;

/// A lower allowance that waits out its notice.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct FallView {
    /// What it falls to.
    pub amount: Money,
    /// When.
    pub date: Moment,
}

/// One of the wallet's allowances.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct AllowanceView {
    /// The payee's address.
    pub payee: String,
    /// The user's name for it.
    pub name: Option<String>,
    /// The allowance in force.
    pub amount: Money,
    /// The largest payment there that can be guaranteed now, after what is owed and signed, rounded down.
    pub guaranteed_up_to: Money,
    /// The lower one that follows it.
    pub falls: Option<FallView>,
    /// Whether the user has set it, so that a sync leaves it alone.
    pub is_pinned: bool,
}

/// The wallet's own total.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct TotalView {
    /// The most that it may owe through all payees together.
    pub total: Money,
    /// What no allowance or debt holds of that.
    pub spare: Money,
    /// Its own coins that are held for its guarantor.
    pub savings: Money,
    /// Whether a sync sets its allowances by its habits.
    pub follows_habits: bool,
    /// Its allowances, the largest first.
    pub allowances: Vec<AllowanceView>,
}

impl TotalView {
    /// The total of `wallet` in its `status`, if it has one that is running.
    pub fn of(wallet: &Wallet, status: &Status, names: &Names) -> Result<Option<Self>> {
        let (snapshot, me, block) = (&status.snapshot, &status.account, status.overview.block);
        let Some(own) = snapshot.facts().total(me).filter(|own| own.terms.end >= block) else { return Ok(None) };
        let pinned = wallet.habit_store().pinned(own)?;
        let mut kept: Vec<_> = own.allowances.iter().filter(|kept| kept.at(block) > 0).collect();
        kept.sort_by_key(|kept| std::cmp::Reverse(kept.at(block)));
        let allowance = |kept: &Allowance| AllowanceView {
            payee: address::show(&kept.payee),
            name: names.name(&kept.payee).map(String::from),
            amount: Money(kept.at(block)),
            guaranteed_up_to: Money::down(guaranteed_room(snapshot, (me, &kept.payee), &status.vouchers, status.clock)),
            falls: kept.is_falling(block).then(|| FallView {
                amount: Money(kept.amount),
                date: Moment(snapshot.network.calendar().time_of(kept.until)),
            }),
            is_pinned: pinned.contains(&kept.payee),
        };
        Ok(Some(Self {
            total: Money(own.total()),
            spare: Money(own.spare(block)),
            savings: Money(snapshot.totals.savings(me, &own.terms.guarantor)),
            follows_habits: wallet.habit_store().are_followed()?,
            allowances: kept.into_iter().map(allowance).collect(),
        }))
    }
}
