//! The worst-case states that the benchmarks start from.

use crate::{batch::Batch, Config, HoldReason, Loans, Pallet, Slots};
use alloc::vec::Vec;
use frame_benchmarking::account;
use frame_support::{
    pallet_prelude::*,
    storage::with_storage_layer,
    traits::fungible::{Inspect, Mutate},
};
use overdraft_primitives::{
    loan::MAX_DUE_DATES, AccountId, Agreement, Balance, BlockNumber, Hash, LoanId, Message, Slot, Voucher, TOKEN,
};
use sp_runtime::Permill;

pub const AMOUNT: Balance = 1_000 * TOKEN;
pub const TERM: BlockNumber = 1_000;

pub fn go_to<T: Config>(block: BlockNumber) {
    frame_system::Pallet::<T>::set_block_number(block.into());
}

/// A rich account that holds coins for every reason, so that its list of holds is as long as it gets.
pub fn funded<T: Config>(name: &'static str, index: u32) -> Result<AccountId, DispatchError> {
    let who = account(name, index, 0);
    T::Currency::set_balance(&who, 1_000_000 * TOKEN);
    use HoldReason::*;
    for reason in [Lock, Charges, Deposit, Cover, Reserve, Savings] {
        Pallet::<T>::hold(reason, &who, 1)?;
    }
    Ok(who)
}

pub fn leave_spendable<T: Config>(who: &AccountId, amount: Balance) {
    T::Currency::set_balance(who, T::Currency::minimum_balance().saturating_add(amount));
}

pub fn terms(lender: &AccountId, borrower: &AccountId) -> Agreement {
    Agreement {
        lender: lender.clone(),
        borrower: borrower.clone(),
        amount: AMOUNT,
        backstop: AMOUNT,
        only_payee: None,
        start: 0,
        open_by: TERM,
        duration: TERM,
        repayment_time: 10,
        interest: TOKEN,
        opening_fee: TOKEN,
        closing_fee: TOKEN,
        lender_reputation: Permill::one(),
        borrower_reputation: Permill::one(),
        salt: [0; 16],
    }
}

/// Fills all but `free` of `borrower`'s slots with loans that have not started.
pub fn fill_slots<T: Config>(borrower: &AccountId, free: u32) {
    let mut slots = Slots::<T>::get(borrower).into_inner();
    let room = (T::MaxLoansPerBorrower::get().saturating_sub(free) as usize).saturating_sub(slots.len());
    let filler = |index: u8| Slot { id: Hash::repeat_byte(index), start: u32::MAX, end: u32::MAX };
    slots.extend((0..=u8::MAX).take(room).map(filler));
    slots.sort_by_key(|slot| slot.id);
    Slots::<T>::insert(borrower, BoundedVec::truncate_from(slots));
}

/// The longest terms between two new accounts, for a borrower with one slot left.
pub fn last_slot_terms<T: Config>() -> Result<Agreement, DispatchError> {
    go_to::<T>(1);
    let (lender, borrower) = (funded::<T>("lender", 0)?, funded::<T>("borrower", 0)?);
    fill_slots::<T>(&borrower, 1);
    Ok(Agreement { only_payee: Some(account("shop", 0, 0)), ..terms(&lender, &borrower) })
}

/// Opens a loan and draws it on every due date that it can tell apart, until `lock_left` is left.
pub fn open_drawn<T: Config>(terms: &Agreement, lock_left: Balance) -> Result<LoanId, DispatchError> {
    let id = terms.id(Pallet::<T>::genesis());
    Pallet::<T>::open(&terms.borrower, terms, id)?;
    let mut loan = Pallet::<T>::loan(&terms.borrower, id)?;
    for block in 1..MAX_DUE_DATES {
        loan.draw(0, TOKEN, block).ok_or("overdrawn")?;
    }
    let drawn = AMOUNT.saturating_sub(lock_left);
    loan.draw(drawn, 0, MAX_DUE_DATES).ok_or("overdrawn")?;
    Pallet::<T>::release(HoldReason::Lock, &terms.lender, drawn)?;
    Loans::<T>::insert(&terms.borrower, id, loan);
    Ok(id)
}

/// A payer behind which stands a tree of `loans` loans. Each lock and each account has `each` left, and every
/// account's slots are full.
pub fn loan_tree<T: Config>(loans: u32, each: Balance) -> Result<AccountId, DispatchError> {
    tree_from::<T>(0, loans, each)
}

/// A tree of loans among the accounts that are numbered from `first`.
pub fn tree_from<T: Config>(first: u32, loans: u32, each: Balance) -> Result<AccountId, DispatchError> {
    go_to::<T>(1);
    let accounts = (first..=first + loans).map(|index| funded::<T>("tree", index)).collect::<Result<Vec<_>, _>>()?;
    let width = T::MaxLoansPerBorrower::get() as usize;
    for (borrower, lenders) in accounts.iter().zip(accounts.get(1..).unwrap_or_default().chunks(width)) {
        for lender in lenders {
            open_drawn::<T>(&terms(lender, borrower), each)?;
        }
    }
    for who in &accounts {
        fill_slots::<T>(who, 0);
        leave_spendable::<T>(who, each);
    }
    accounts.into_iter().next().ok_or("no payer".into())
}

/// A voucher to a payee that has no account yet.
pub fn voucher(payer: AccountId, amount: Balance) -> Voucher {
    Voucher { payer, payee: account("payee", 0, 0), amount, challenge: [0; 16], valid_until: TERM }
}

/// Everything that a bundle does, but for checking its signatures.
pub fn settle_all<T: Config>(submitter: &AccountId, vouchers: &[Voucher]) -> DispatchResult {
    let mut batch = Batch::<T>::of(submitter, vouchers.iter(), u32::MAX);
    vouchers.iter().try_for_each(|voucher| {
        let (id, mut used) = (voucher.id(batch.genesis), batch.voucher_weight(&voucher.payee));
        with_storage_layer(|| Pallet::<T>::settle_verified(submitter, voucher, id, &mut batch, &mut used))
    })?;
    batch.close()
}

pub fn settle<T: Config>(submitter: &AccountId, voucher: &Voucher) -> DispatchResult {
    settle_all::<T>(submitter, core::slice::from_ref(voucher))
}

/// The payee and the key of a voucher that somebody else has settled.
pub fn unwitnessed<T: Config>() -> Result<(AccountId, (BlockNumber, Hash)), DispatchError> {
    go_to::<T>(1);
    let voucher = voucher(funded::<T>("payer", 0)?, AMOUNT);
    settle::<T>(&voucher.payer, &voucher)?;
    Ok((voucher.payee.clone(), (voucher.valid_until, voucher.id(Pallet::<T>::genesis()))))
}
