//! One benchmark for each function of [`WeightInfo`](crate::WeightInfo). Each checks that it did the work it names.

#![allow(
    missing_docs,
    clippy::arithmetic_side_effects,
    clippy::float_arithmetic,
    reason = "benchmarks never run on a chain"
)]

mod setup;

use crate::{housekeeping::Queue, ledger::Payment, *};
use frame_benchmarking::v2::*;
use frame_support::{
    pallet_prelude::*,
    storage::with_storage_layer,
    traits::fungible::{Inspect, Mutate},
};
use frame_system::RawOrigin;
use overdraft_primitives::{
    AccountId, Agreement, Arrear, FeeSchedule, Form, Hash, LoanId, Message, Ordered, Payload, Signature, Tally, TOKEN,
};
use setup::*;
use sp_core::crypto::KeyTypeId;
use sp_io::crypto;
use sp_runtime::{traits::IdentifyAccount, MultiSigner};

const KEY: KeyTypeId = KeyTypeId(*b"odft");

/// The payload of the longest message.
fn long_payload<T: Config>() -> Result<Payload, DispatchError> {
    Ok(last_slot_terms::<T>()?.payload(Pallet::<T>::genesis()))
}

fn assert_signed(payload: &Payload, signature: impl Into<Signature>, signer: &AccountId) {
    assert_eq!(payload.verify(&signature.into(), signer), Some(Form::Raw));
}

fn caller<T: Config>() -> AccountId {
    let caller = whitelisted_caller();
    T::Currency::set_balance(&caller, AMOUNT);
    caller
}

fn offered<T: Config>() -> Result<(Agreement, LoanId), DispatchError> {
    let terms = last_slot_terms::<T>()?;
    Pallet::<T>::do_offer(&terms.lender, terms.clone())?;
    let id = terms.id(Pallet::<T>::genesis());
    Ok((terms, id))
}

fn drawn<T: Config>() -> Result<(AccountId, LoanId), DispatchError> {
    let terms = last_slot_terms::<T>()?;
    Ok((terms.borrower.clone(), open_drawn::<T>(&terms, TOKEN)?))
}

/// An ended loan that was drawn and repaid, so that closing it charges the fee and also removes it.
fn ended<T: Config>() -> Result<(AccountId, LoanId), DispatchError> {
    let (borrower, id) = drawn::<T>()?;
    Pallet::<T>::do_repay(&borrower, id, None, &mut Weight::zero())?;
    go_to::<T>(TERM + 1);
    Ok((borrower, id))
}

#[benchmarks]
mod benchmarks {
    use super::*;

    #[benchmark]
    fn verify_sr25519() -> Result<(), BenchmarkError> {
        let (payload, key) = (long_payload::<T>()?, crypto::sr25519_generate(KEY, None));
        let signature = crypto::sr25519_sign(KEY, &key, payload.bytes()).ok_or("no key")?;
        #[block]
        {
            assert_signed(&payload, signature, &key.into());
        }
        Ok(())
    }

    #[benchmark]
    fn verify_ed25519() -> Result<(), BenchmarkError> {
        let (payload, key) = (long_payload::<T>()?, crypto::ed25519_generate(KEY, None));
        let signature = crypto::ed25519_sign(KEY, &key, payload.bytes()).ok_or("no key")?;
        #[block]
        {
            assert_signed(&payload, signature, &key.into());
        }
        Ok(())
    }

    #[benchmark]
    fn verify_ecdsa() -> Result<(), BenchmarkError> {
        let (payload, key) = (long_payload::<T>()?, crypto::ecdsa_generate(KEY, None));
        let signature = crypto::ecdsa_sign(KEY, &key, payload.bytes()).ok_or("no key")?;
        let signer = MultiSigner::Ecdsa(key).into_account();
        #[block]
        {
            assert_signed(&payload, signature, &signer);
        }
        Ok(())
    }

    #[benchmark]
    fn open_loan() -> Result<(), BenchmarkError> {
        let (terms, registrar) = (last_slot_terms::<T>()?, caller::<T>());
        #[block]
        {
            with_storage_layer(|| {
                let id = terms.id(Pallet::<T>::genesis());
                Pallet::<T>::use_agreement(&terms, id)?;
                Pallet::<T>::open(&registrar, &terms, id)
            })?;
        }
        assert!(Slots::<T>::get(&terms.borrower).is_full());
        Ok(())
    }

    #[benchmark]
    fn offer_loan() -> Result<(), BenchmarkError> {
        let terms = last_slot_terms::<T>()?;
        #[extrinsic_call]
        _(RawOrigin::Signed(terms.lender.clone()), terms.clone());
        assert!(Offers::<T>::contains_key(terms.id(Pallet::<T>::genesis())));
        Ok(())
    }

    #[benchmark]
    fn accept_loan() -> Result<(), BenchmarkError> {
        let (terms, id) = offered::<T>()?;
        #[extrinsic_call]
        _(RawOrigin::Signed(terms.borrower.clone()), id);
        assert!(Loans::<T>::contains_key(&terms.borrower, id));
        Ok(())
    }

    #[benchmark]
    fn withdraw_offer() -> Result<(), BenchmarkError> {
        let (terms, id) = offered::<T>()?;
        #[extrinsic_call]
        _(RawOrigin::Signed(terms.lender), id);
        assert!(!Offers::<T>::contains_key(id));
        Ok(())
    }

    #[benchmark]
    fn close_loan() -> Result<(), BenchmarkError> {
        let ((borrower, id), caller) = (ended::<T>()?, caller::<T>());
        #[extrinsic_call]
        _(RawOrigin::Signed(caller), borrower.clone(), id);
        assert!(!Loans::<T>::contains_key(&borrower, id));
        Ok(())
    }

    #[benchmark]
    fn claim_interest() -> Result<(), BenchmarkError> {
        let ((borrower, id), caller) = (drawn::<T>()?, caller::<T>());
        go_to::<T>(TERM / 2);
        #[extrinsic_call]
        _(RawOrigin::Signed(caller), borrower.clone(), id);
        assert!(Pallet::<T>::loan(&borrower, id)?.interest_paid > 0);
        Ok(())
    }

    #[benchmark]
    fn settle_direct() -> Result<(), BenchmarkError> {
        go_to::<T>(1);
        let (voucher, submitter) = (voucher(funded::<T>("payer", 0)?, AMOUNT), caller::<T>());
        #[block]
        {
            settle::<T>(&submitter, &voucher)?;
        }
        assert_eq!(T::Currency::balance(&voucher.payee), AMOUNT);
        Ok(())
    }

    /// The payment takes all but half a token of what the tree holds, so the fee's search crosses all of it again.
    #[benchmark]
    fn settle_drawing(d: Linear<1, { T::MaxLoansRead::get() }>) -> Result<(), BenchmarkError> {
        let amount = TOKEN * u128::from(2 * d + 1) - TOKEN / 2;
        let (voucher, submitter) = (voucher(loan_tree::<T>(d, TOKEN)?, amount), caller::<T>());
        #[block]
        {
            settle::<T>(&submitter, &voucher)?;
        }
        assert_eq!(T::Currency::balance(&voucher.payee), amount);
        assert!(Loans::<T>::iter_values().all(|loan| loan.lock_left() == 0));
        Ok(())
    }

    /// The payer has the amount and no more, so the fee's search reads every loan and finds nothing.
    #[benchmark]
    fn search(r: Linear<0, { T::MaxLoansRead::get() }>) -> Result<(), BenchmarkError> {
        let payment = Payment { payer: loan_tree::<T>(r, 0)?, payee: account("payee", 0, 0), amount: TOKEN };
        leave_spendable::<T>(&payment.payer, TOKEN);
        let fee = FeeSchedule { base: TOKEN, ..FeeSchedule::default() };
        let plan;
        #[block]
        {
            plan = Pallet::<T>::plan(&payment, fee, u32::MAX, 1)?;
        }
        assert_eq!(plan.work.reads, r);
        Ok(())
    }

    /// A settlement that is short also finds the payer's slots, though it may read no loan.
    #[benchmark]
    fn update_arrears() -> Result<(), BenchmarkError> {
        let (payer, id) = (loan_tree::<T>(0, 0)?, Hash::zero());
        let arrear = Arrear { payee: account("payee", 0, 0), owed: AMOUNT, valid_until: TERM };
        Arrears::<T>::insert(&payer, id, &arrear);
        #[block]
        {
            assert!(Slots::<T>::get(&payer).is_full());
            Arrears::<T>::mutate(&payer, id, |stored| assert!(stored.replace(arrear).is_some()));
        }
        Ok(())
    }

    #[benchmark]
    fn repay() -> Result<(), BenchmarkError> {
        let (borrower, id) = drawn::<T>()?;
        #[extrinsic_call]
        _(RawOrigin::Signed(borrower.clone()), id, None);
        assert_eq!(Pallet::<T>::loan(&borrower, id)?.lock_left(), AMOUNT);
        Ok(())
    }

    #[benchmark]
    fn set_identity() {
        go_to::<T>(T::EpochLength::get() * (T::EpochsKept::get() + 1));
        let who: AccountId = account("owner", 0, 0);
        T::Currency::set_balance(&who, AMOUNT);
        #[extrinsic_call]
        _(RawOrigin::Signed(who.clone()), Hash::zero());
        assert!(Identities::<T>::contains_key(who));
    }

    #[benchmark]
    fn sweep_nothing() -> Result<(), BenchmarkError> {
        let (borrower, id) = drawn::<T>()?;
        UsedAgreements::<T>::insert(Ordered::from(TERM), id, ());
        settle::<T>(&caller::<T>(), &voucher(borrower.clone(), AMOUNT))?;
        #[block]
        {
            Pallet::<T>::sweep_reserved();
        }
        assert!(Loans::<T>::contains_key(&borrower, id));
        Ok(())
    }

    #[benchmark]
    fn sweep_loan() -> Result<(), BenchmarkError> {
        let (borrower, id) = ended::<T>()?;
        #[block]
        {
            Pallet::<T>::sweep(Queue::Loans, 1);
        }
        assert!(!Loans::<T>::contains_key(&borrower, id));
        Ok(())
    }

    #[benchmark]
    fn sweep_agreement() -> Result<(), BenchmarkError> {
        let (_, id) = offered::<T>()?;
        go_to::<T>(TERM + 1);
        #[block]
        {
            Pallet::<T>::sweep(Queue::Agreements, 1);
        }
        assert!(!Offers::<T>::contains_key(id));
        Ok(())
    }

    #[benchmark]
    fn sweep_receipt() -> Result<(), BenchmarkError> {
        settle::<T>(&caller::<T>(), &voucher(loan_tree::<T>(0, TOKEN)?, AMOUNT))?;
        assert_eq!(Arrears::<T>::iter().count(), 1);
        go_to::<T>(TERM + 1);
        #[block]
        {
            Pallet::<T>::sweep(Queue::Receipts, 1);
        }
        assert_eq!(Arrears::<T>::iter().count(), 0);
        Ok(())
    }

    #[benchmark]
    fn sweep_tally() {
        Pallet::<T>::tally(&account("a", 0, 0), &account("b", 0, 0), Tally { paid: AMOUNT, ..Tally::default() });
        go_to::<T>(T::EpochLength::get() * (T::EpochsKept::get() + 1));
        #[block]
        {
            Pallet::<T>::sweep(Queue::Tallies, 1);
        }
        assert_eq!(Tallies::<T>::iter().count(), 0);
    }
}
