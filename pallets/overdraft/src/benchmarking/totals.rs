//! The worst-case states of memberships with a total.

use super::{
    pledges::{backer, draw_token, guarantor, invitation},
    setup::{funded, go_to, AMOUNT, TERM},
};
use crate::{ledger::Payment, Config, Pallet, Pledge, Totals};
use frame_benchmarking::account;
use frame_support::pallet_prelude::*;
use overdraft_primitives::{
    allowance::{Shares, MAX_ALLOWANCES},
    loan::MAX_DUE_DATES,
    AccountId, AllowanceChange, Balance, Invitation, TotalInvitation, TOKEN,
};

/// `count` payees, each with `amount`. The benchmarks' own payee is the last.
fn shares(count: u32, amount: Balance) -> Shares {
    Shares::truncate_from((0..count).rev().map(|index| (account("payee", index, 0), amount)).collect())
}

/// An invitation with savings, and with as many allowances as there can be.
pub fn total_invitation<T: Config>(guarantor: AccountId, member: AccountId) -> TotalInvitation {
    let allowances = shares(MAX_ALLOWANCES, 20 * TOKEN);
    TotalInvitation { terms: invitation::<T>(guarantor, member), savings: AMOUNT, allowances }
}

/// A payment by such a member, to a payee for which it has a reserve too. All end at block `TERM`.
pub fn under_total<T: Config>() -> Result<Payment, DispatchError> {
    go_to::<T>(1);
    let (guarantor, payer) = (funded::<T>("guarantor", 0)?, funded::<T>("member", 0)?);
    let pledge = Pledge { payee: account("payee", 0, 0), amount: AMOUNT, duration: TERM };
    Pallet::<T>::do_lock_cover(&guarantor, &pledge)?;
    Pallet::<T>::do_lock_reserve(&payer, &pledge)?;
    Pallet::<T>::do_join_with_total(&total_invitation::<T>(guarantor, payer.clone()), &mut Weight::zero())?;
    Ok(Payment { payer, payee: pledge.payee, amount: AMOUNT })
}

/// Such a payment, whose payer has a debt of as many due dates as it can tell apart.
pub fn in_debt<T: Config>() -> Result<Payment, DispatchError> {
    let payment = under_total::<T>()?;
    for block in 1..=MAX_DUE_DATES {
        go_to::<T>(block);
        draw_token::<T>(&payment, backer::<T>(&payment)?)?;
    }
    Ok(payment)
}

/// That payer has left while the cover runs, so that the end of its debt gives back its savings.
pub fn left_in_debt<T: Config>() -> Result<Payment, DispatchError> {
    let payment = in_debt::<T>()?;
    Pallet::<T>::do_give_notice(&payment.payer, payment.payer.clone())?;
    go_to::<T>(TERM / 2);
    Pallet::<T>::close_membership(&payment.payer)?;
    Ok(payment)
}

/// Makes `member` owe `guarantor` through `count` payees, by a membership that has ended and been closed.
fn owe<T: Config>(guarantor: &AccountId, member: &AccountId, count: u32) -> DispatchResult {
    go_to::<T>(1);
    Pallet::<T>::do_join(&invitation::<T>(guarantor.clone(), member.clone()))?;
    for index in 0..count {
        let payee: AccountId = account("payee", index, 0);
        Pallet::<T>::do_lock_cover(guarantor, &Pledge { payee: payee.clone(), amount: TOKEN, duration: TERM })?;
        let payment = Payment { payer: member.clone(), payee, amount: TOKEN };
        draw_token::<T>(&payment, backer::<T>(&payment)?)?;
    }
    go_to::<T>(TERM + 1);
    Pallet::<T>::close_membership(member)
}

/// An invitation from a guarantor that is owed `debts`, to a member whose total with another must be closed first.
pub fn returning_invitation<T: Config>(debts: u32) -> Result<TotalInvitation, DispatchError> {
    let (first, member) = (funded::<T>("guarantor", 1)?, funded::<T>("member", 0)?);
    owe::<T>(&first, &member, debts)?;
    let between = total_invitation::<T>(funded::<T>("guarantor", 0)?, member.clone());
    Pallet::<T>::do_join_with_total(&between, &mut Weight::zero())?;
    go_to::<T>(2 * TERM + 1);
    Ok(total_invitation::<T>(first, member))
}

/// A change that raises `count` allowances of a member which has all that it can.
pub fn raising<T: Config>(count: u32) -> Result<AllowanceChange, DispatchError> {
    let member = in_debt::<T>()?.payer;
    let own = Totals::<T>::get(&member).filter(|own| own.terms.guarantor == guarantor()).ok_or("no total")?;
    Ok(AllowanceChange { member, counter: own.counter, valid_until: TERM, shares: shares(count, 30 * TOKEN) })
}

/// Another guarantor's invitation with a limit, to a member whose total has ended and must be closed first.
pub fn second_invitation<T: Config>() -> Result<Invitation, DispatchError> {
    let member = under_total::<T>()?.payer;
    go_to::<T>(TERM + 1);
    Ok(invitation::<T>(funded::<T>("guarantor", 1)?, member))
}
