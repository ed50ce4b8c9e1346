//! The worst-case states of covers, reserves and memberships.

use super::setup::{funded, go_to, AMOUNT, TERM};
use crate::{
    cover_draws::{Backer, Dues},
    ledger::Payment,
    Config, Expiries, Expiring, Pallet, Pledge,
};
use frame_benchmarking::account;
use frame_support::pallet_prelude::*;
use overdraft_primitives::{AccountId, Invitation, Ordered, TOKEN};
use sp_runtime::Permill;

pub fn guarantor() -> AccountId {
    account("guarantor", 0, 0)
}

pub fn invitation<T: Config>(guarantor: AccountId, member: AccountId) -> Invitation {
    let issued = Pallet::<T>::now();
    Invitation {
        guarantor,
        member,
        limit: AMOUNT,
        issued,
        open_by: issued + TERM,
        duration: TERM,
        notice: 10,
        repayment_time: 10,
        fee: Permill::from_percent(1),
        salt: [0; 16],
    }
}

/// A payment by a member that has a reserve for its payee, which its guarantor covers too. All end at block `TERM`.
pub fn pledged<T: Config>() -> Result<Payment, DispatchError> {
    go_to::<T>(1);
    let (guarantor, payer) = (funded::<T>("guarantor", 0)?, funded::<T>("member", 0)?);
    let pledge = Pledge { payee: account("payee", 0, 0), amount: AMOUNT, duration: TERM };
    Pallet::<T>::do_lock_cover(&guarantor, &pledge)?;
    Pallet::<T>::do_lock_reserve(&payer, &pledge)?;
    Pallet::<T>::do_join(&invitation::<T>(guarantor, payer.clone()))?;
    Ok(Payment { payer, payee: pledge.payee, amount: AMOUNT })
}

/// A draw of one token, which holds as much for a new debt.
pub const DUES: Dues = Dues { drawn: TOKEN, deposits: TOKEN };

pub fn backer<T: Config>(payment: &Payment) -> Result<Backer, DispatchError> {
    Pallet::<T>::backer(&payment.payer, &payment.payee).ok_or("no cover".into())
}

/// Draws one token from the cover behind `payment`, and burns it.
pub fn draw_token<T: Config>(payment: &Payment, backer: Backer) -> DispatchResult {
    let guarantor = backer.terms.guarantor.clone();
    let dues = if backer.debt.is_none() { DUES } else { Dues { deposits: 0, ..DUES } };
    Pallet::<T>::book_cover_draw(payment, backer, dues, Pallet::<T>::now())?;
    Pallet::<T>::take_dues(&guarantor, dues).map(drop)
}

/// Lets everything end, and leaves `record` alone in the queue.
pub fn only_ended<T: Config>(record: Expiring) {
    go_to::<T>(TERM + 1);
    Expiries::<T>::drain().for_each(drop);
    Expiries::<T>::insert(Ordered::from(TERM), record, ());
}
