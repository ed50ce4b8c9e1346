//! Bundles whose vouchers share work. Every payer is new to its payee, and has a balance that is spent first.

use super::{
    pledges::{guarantor, invitation},
    setup::{funded, go_to, tree_from, voucher, AMOUNT, TERM},
};
use crate::{Config, Pallet, Pledge};
use alloc::vec::Vec;
use frame_benchmarking::account;
use frame_support::pallet_prelude::*;
use overdraft_primitives::{AccountId, Voucher, TOKEN};

type Bundle = Result<Vec<Voucher>, DispatchError>;

/// More than a payer's balance has, and less than that and one lock.
pub const PRICE: u128 = TOKEN + TOKEN / 2;

/// The payee of every voucher, with an account.
pub fn shop<T: Config>() -> Result<AccountId, DispatchError> {
    funded::<T>("payee", 0)
}

pub fn from_balances<T: Config>(count: u32) -> Bundle {
    go_to::<T>(1);
    (0..count).map(|index| Ok(voucher(funded::<T>("payer", index)?, PRICE))).collect()
}

/// None of the payees has an account yet.
pub fn to_strangers<T: Config>(count: u32) -> Bundle {
    let to_stranger = |(index, voucher)| Voucher { payee: account("stranger", index, 0), ..voucher };
    Ok((0..).zip(from_balances::<T>(count)?).map(to_stranger).collect())
}

pub fn through_cover<T: Config>(count: u32) -> Bundle {
    go_to::<T>(1);
    Pallet::<T>::do_lock_cover(
        &funded::<T>("guarantor", 0)?,
        &Pledge { payee: account("payee", 0, 0), amount: AMOUNT, duration: TERM },
    )?;
    let sale = |index| {
        let member = tree_from::<T>(index, 0, TOKEN)?;
        Pallet::<T>::do_join(&invitation::<T>(guarantor(), member.clone()))?;
        Ok(voucher(member, PRICE))
    };
    (0..count).map(sale).collect()
}

pub fn through_loans<T: Config>(count: u32) -> Bundle {
    (0..count).map(|index| Ok(voucher(tree_from::<T>(2 * index, 1, TOKEN)?, PRICE))).collect()
}
