//! What must hold between blocks and after every call.

mod pledges;
mod totals;

use crate::{
    Arrears, Config, CurrentRules, CurrentTariff, Endings, HoldReason, Identities, Loans, NonceExpiries, Offers,
    Pallet, Receipts, RetiredNonces, Slots, Unwitnessed, UsedAgreements,
};
use alloc::collections::BTreeMap;
use frame_support::{
    pallet_prelude::*,
    traits::fungible::{Inspect, InspectHold},
};
use overdraft_primitives::{AccountId, Balance, Loan, LoanId, Ordered, Receipt, Slot};
use sp_runtime::Saturating;

/// What the pallet's records say of one account.
#[derive(Default)]
struct Expected {
    lock: Balance,
    charges: Balance,
    deposit: Balance,
    cover: Balance,
    reserve: Balance,
    savings: Balance,
    loans_made: u32,
}

fn add(sum: &mut Balance, amount: Balance) -> DispatchResult {
    *sum = sum.checked_add(amount).ok_or("a sum of records overflows")?;
    Ok(())
}

impl<T: Config> Pallet<T> {
    /// Checks the pallet's invariants, reading all of its storage and every account.
    ///
    /// - No coin is made or lost: the balances add up to the total issuance, which only burnt fees lower.
    /// - Each account's holds equal what its loans, covers, reserves, savings, unpaid interest, closing fees and deposits say.
    /// - A loan's debts by due date add up to what was drawn and not repaid.
    /// - Nobody is out more than they signed for: a lock gives at most `amount`, a backstop at most `backstop`, and a
    ///   borrower pays at most `interest`.
    /// - Every open loan is queued for closing, and has a slot until it ends. Slots are in the order of their ids.
    /// - A lender is alive for as long as anything can be owed to it.
    /// - Arrears and offers will expire: each has its entry in a queue.
    /// - An outcome that waits for its payee has its receipt, and has paid what that shows.
    /// - A cover holds at most its amount, and lacks of it no more than its members owe. A closed one holds nothing.
    /// - A debt to a guarantor has its cover, and its due dates add up to its draws and fees.
    /// - A member has one membership. Under a total, its running sums are its debts, and its allowances come to no more
    ///   than the total once they have fallen. It has savings, if only of 0, and they last while it belongs or owes.
    /// - Covers, reserves, memberships, dismissals and retired nonces are each queued once, at their last block.
    /// - The indexes of members and patrons list what there is, and nothing else.
    /// - The copies of the constants in state are current.
    pub fn do_try_state() -> DispatchResult {
        let mut expected = BTreeMap::<AccountId, Expected>::new();
        for (borrower, id, loan) in Loans::<T>::iter() {
            Self::check_loan(&borrower, id, &loan)?;
            let lender = expected.entry(loan.lender.clone()).or_default();
            add(&mut lender.lock, loan.lock_left())?;
            lender.loans_made.saturating_inc();
            let borrower = expected.entry(borrower).or_default();
            add(&mut borrower.deposit, loan.deposit)?;
            add(&mut borrower.charges, loan.interest.saturating_sub(loan.interest_paid))?;
            add(&mut borrower.charges, if loan.closed { 0 } else { loan.closing_fee })?;
        }
        for (id, offer) in Offers::<T>::iter() {
            let open_by = Ordered::from(offer.agreement.open_by);
            ensure!(UsedAgreements::<T>::contains_key(open_by, id), "an offer will never expire");
            add(&mut expected.entry(offer.agreement.lender).or_default().deposit, offer.deposit)?;
        }
        for (account, (_, deposit)) in Identities::<T>::iter() {
            add(&mut expected.entry(account).or_default().deposit, deposit)?;
        }
        Self::check_pledges(&mut expected)?;
        Self::check_totals(&mut expected)?;
        Self::check_accounts(expected)?;
        Self::check_indexes()?;
        ensure!(CurrentRules::<T>::get() == Some(Self::rules()), "the rules in state are out of date");
        ensure!(CurrentTariff::<T>::get() == Some(Self::tariff()), "the tariff in state is out of date");
        Ok(())
    }

    fn check_loan(borrower: &AccountId, id: LoanId, loan: &Loan) -> DispatchResult {
        let mut dues = 0;
        loan.dues.iter().try_for_each(|due| add(&mut dues, due.amount))?;
        ensure!(dues == loan.debt(), "a debt differs from its draws less its repayments");
        ensure!(loan.dues.is_sorted_by_key(|due| due.by), "due dates are out of order");
        ensure!(loan.lock_used <= loan.amount && loan.backstop_used <= loan.backstop, "a loan is overdrawn");
        ensure!(loan.interest_paid <= loan.interest, "interest is overpaid");
        ensure!(loan.lender != *borrower, "an account lends to itself");

        let is_queued = Endings::<T>::get(Ordered::from(loan.end), id).as_ref() == Some(borrower);
        ensure!(is_queued != loan.closed, "a loan's place in the closing queue is wrong");
        let has_ended = Self::now() > loan.end;
        let slot = Slot { id, start: loan.start, end: loan.end };
        ensure!(has_ended || Slots::<T>::get(borrower).contains(&slot), "a live loan has no slot");
        if loan.closed {
            ensure!(has_ended, "a loan closed early");
            ensure!(loan.debt() > 0, "a finished loan is still stored");
            ensure!(loan.interest_paid == loan.interest, "a closed loan owes interest");
        }
        Ok(())
    }

    fn check_accounts(mut expected: BTreeMap<AccountId, Expected>) -> DispatchResult {
        let mut total = 0;
        for (account, info) in frame_system::Account::<T>::iter() {
            add(&mut total, T::Currency::total_balance(&account))?;
            let Expected { lock, charges, deposit, cover, reserve, savings, loans_made } =
                expected.remove(&account).unwrap_or_default();
            let held = |reason: HoldReason| T::Currency::balance_on_hold(&reason.into(), &account);
            ensure!(held(HoldReason::Lock) == lock, "a lock differs from its loans");
            ensure!(held(HoldReason::Charges) == charges, "held charges differ from their loans");
            ensure!(held(HoldReason::Deposit) == deposit, "held deposits differ from their records");
            ensure!(held(HoldReason::Cover) == cover, "held coins differ from their covers");
            ensure!(held(HoldReason::Reserve) == reserve, "held coins differ from their reserves");
            ensure!(held(HoldReason::Savings) == savings, "held coins differ from their savings");
            ensure!(info.consumers >= loans_made, "a lender could be reaped");
        }
        ensure!(expected.is_empty(), "a party to a record has no account");
        ensure!(total == T::Currency::total_issuance(), "coins were made or lost");
        Ok(())
    }

    fn check_indexes() -> DispatchResult {
        let is_open = |borrower: &AccountId, id| Loans::<T>::get(borrower, id).is_some_and(|loan| !loan.closed);
        for (borrower, slots) in Slots::<T>::iter() {
            ensure!(!slots.is_empty() && slots.is_sorted_by(|a, b| a.id < b.id), "slots are empty or out of order");
            ensure!(slots.iter().all(|slot| is_open(&borrower, slot.id)), "a slot has no open loan");
        }
        ensure!(Endings::<T>::iter().all(|(_, id, borrower)| is_open(&borrower, id)), "a queued loan is not open");
        let is_queued = |(account, (_, until)): (AccountId, (T::Nonce, u32))| {
            NonceExpiries::<T>::contains_key(Ordered::from(until), &account)
        };
        let is_once = RetiredNonces::<T>::iter().count() == NonceExpiries::<T>::iter().count();
        ensure!(is_once && RetiredNonces::<T>::iter().all(is_queued), "the queue of retired nonces is wrong");
        for (payer, id, arrear) in Arrears::<T>::iter() {
            let receipt = Receipts::<T>::get(Ordered::from(arrear.valid_until), id);
            ensure!(arrear.owed > 0 && receipt.is_some_and(|receipt| receipt.payer == payer), "stray arrears");
        }
        for (valid_until, id, outcome) in Unwitnessed::<T>::iter() {
            let from_balance = outcome.tally.paid.saturating_add(outcome.tally.repaid);
            let expected = Receipt { payer: outcome.payer, from_balance, from_loans: outcome.tally.covered };
            ensure!(Receipts::<T>::get(valid_until, id) == Some(expected), "an outcome differs from its receipt");
        }
        Ok(())
    }
}
