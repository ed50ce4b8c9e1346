//! The invariants of totals, allowances and savings.

use super::{add, Expected};
use crate::{Config, CoverDebts, Members, Memberships, Pallet, Savings, Totals};
use alloc::collections::{BTreeMap, BTreeSet};
use frame_support::{ensure, pallet_prelude::DispatchResult};
use overdraft_primitives::{AccountId, TotalMembership};

impl<T: Config> Pallet<T> {
    /// Checks these records, and adds what they hold to `expected`.
    pub(super) fn check_totals(expected: &mut BTreeMap<AccountId, Expected>) -> DispatchResult {
        Totals::<T>::iter().try_for_each(|(member, own)| Self::check_total(&member, &own))?;
        for (member, guarantor, savings) in Savings::<T>::iter() {
            ensure!(Members::<T>::contains_key(&guarantor, &member), "savings are held for nothing");
            if savings > 0 {
                add(&mut expected.entry(member).or_default().savings, savings)?;
            }
        }
        Ok(())
    }

    fn check_total(member: &AccountId, own: &TotalMembership) -> DispatchResult {
        let guarantor = &own.terms.guarantor;
        ensure!(!Memberships::<T>::contains_key(member), "a member has two memberships");
        ensure!(Savings::<T>::contains_key(member, guarantor), "a total has no record of savings");
        ensure!(own.total() <= own.signed_total && own.terms.lower_limit.is_none(), "a total has bad terms");

        let (mut drawn, mut allowed, mut payees) = (0, 0, BTreeSet::new());
        CoverDebts::<T>::iter_prefix_values((member, guarantor)).try_for_each(|debt| add(&mut drawn, debt.drawn))?;
        ensure!(own.drawn == drawn, "a total has lost count of its debts");
        for allowance in &own.allowances {
            let debt = CoverDebts::<T>::get((member, guarantor, &allowance.payee));
            ensure!(allowance.drawn == debt.map_or(0, |debt| debt.drawn), "an allowance has lost count of its debt");
            ensure!(payees.insert(&allowance.payee), "a payee has two allowances");
            add(&mut allowed, allowance.amount)?;
        }
        ensure!(allowed <= own.total(), "allowances exceed their total");
        Ok(())
    }
}
