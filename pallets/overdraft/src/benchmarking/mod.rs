//! One benchmark for each function of [`WeightInfo`](crate::WeightInfo). Each checks that it did the work it names.

#![allow(
    missing_docs,
    clippy::arithmetic_side_effects,
    clippy::float_arithmetic,
    reason = "benchmarks never run on a chain"
)]

mod bundles;
mod pledges;
mod setup;
mod totals;

use crate::{
    housekeeping::Queue,
    ledger::{Kind, Payment},
    *,
};
use bundles::*;
use frame_benchmarking::v2::*;
use frame_support::{
    pallet_prelude::*,
    storage::with_storage_layer,
    traits::{
        fungible::{Inspect, Mutate},
        Imbalance,
    },
};
use frame_system::RawOrigin;
use overdraft_primitives::{
    allowance::MAX_ALLOWANCES, total::MAX_OLD_DEBTS, AccountId, Agreement, Arrear, FeeSchedule, Form, Hash, LoanId,
    Message, Ordered, Payload, Signature, Tally, TOKEN,
};
use pledges::*;
use setup::*;
use sp_core::crypto::KeyTypeId;
use sp_io::crypto;
use sp_runtime::{traits::IdentifyAccount, MultiSigner};
use totals::*;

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
    Pallet::<T>::do_repay(&borrower, (&borrower, id), None, &mut Weight::zero())?;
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
        let voucher = voucher(funded::<T>("payer", 0)?, AMOUNT);
        #[block]
        {
            settle::<T>(&voucher.payee, &voucher)?;
        }
        assert!(T::Currency::balance(&voucher.payee) >= AMOUNT);
        Ok(())
    }

    #[benchmark]
    fn settle_for_one_payee(n: Linear<2, 100>) -> Result<(), BenchmarkError> {
        let (shop, vouchers) = (shop::<T>()?, from_balances::<T>(n)?);
        let before = T::Currency::balance(&shop);
        #[block]
        {
            settle_all::<T>(&shop, &vouchers)?;
        }
        assert!(T::Currency::balance(&shop) >= before + PRICE * u128::from(n));
        Ok(())
    }

    #[benchmark]
    fn settle_for_many_payees(n: Linear<2, 100>) -> Result<(), BenchmarkError> {
        let (relay, vouchers) = (caller::<T>(), to_strangers::<T>(n)?);
        #[block]
        {
            settle_all::<T>(&relay, &vouchers)?;
        }
        assert_eq!(Unwitnessed::<T>::iter().count(), vouchers.len());
        Ok(())
    }

    #[benchmark]
    fn settle_through_cover(n: Linear<2, 100>) -> Result<(), BenchmarkError> {
        let (shop, vouchers) = (shop::<T>()?, through_cover::<T>(n)?);
        #[block]
        {
            settle_all::<T>(&shop, &vouchers)?;
        }
        assert_eq!(CoverDebts::<T>::iter().count(), vouchers.len());
        Ok(())
    }

    #[benchmark]
    fn settle_through_loan(n: Linear<2, 100>) -> Result<(), BenchmarkError> {
        let (shop, vouchers) = (shop::<T>()?, through_loans::<T>(n)?);
        #[block]
        {
            settle_all::<T>(&shop, &vouchers)?;
        }
        assert_eq!(Loans::<T>::iter_values().filter(|loan| loan.lock_left() <= TOKEN / 2).count(), vouchers.len());
        Ok(())
    }

    #[benchmark]
    fn settle_from_locks(d: Linear<1, { T::MaxLoansPerBorrower::get() }>) -> Result<(), BenchmarkError> {
        let voucher = voucher(loan_tree::<T>(d, TOKEN)?, TOKEN * u128::from(d) + TOKEN / 2);
        #[block]
        {
            settle::<T>(&voucher.payee, &voucher)?;
        }
        assert!(Loans::<T>::iter_values().all(|loan| loan.lock_left() < TOKEN));
        Ok(())
    }

    #[benchmark]
    fn keep_outcome() -> Result<(), BenchmarkError> {
        let (_, (valid_until, id)) = unwitnessed::<T>()?;
        #[block]
        {
            let outcome = Unwitnessed::<T>::take(Ordered::from(valid_until), id).ok_or("no outcome")?;
            Unwitnessed::<T>::insert(Ordered::from(valid_until), id, outcome);
        }
        Ok(())
    }

    #[benchmark]
    fn acknowledge() -> Result<(), BenchmarkError> {
        let (payee, voucher) = unwitnessed::<T>()?;
        let signed =
            overdraft_primitives::Acknowledgement { payee, vouchers: BoundedVec::truncate_from([voucher].into()) };
        #[block]
        {
            Pallet::<T>::do_acknowledge(&signed)?;
        }
        assert!(Tallies::<T>::iter_values().any(|tally| tally.paid == AMOUNT));
        Ok(())
    }

    /// The payment takes all but half a token of what the tree holds, so the fee's search crosses all of it again.
    #[benchmark]
    fn settle_drawing(d: Linear<1, { T::MaxLoansRead::get() }>) -> Result<(), BenchmarkError> {
        let amount = TOKEN * u128::from(2 * d + 1) - TOKEN / 2;
        let voucher = voucher(loan_tree::<T>(d, TOKEN)?, amount);
        #[block]
        {
            settle::<T>(&voucher.payee, &voucher)?;
        }
        assert!(T::Currency::balance(&voucher.payee) >= amount);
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
            plan = Pallet::<T>::plan(&payment, Kind::Online, fee, u32::MAX, 1)?;
        }
        assert_eq!(plan.plan.work.reads, r);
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
        pledged::<T>()?;
        settle::<T>(&caller::<T>(), &voucher(borrower.clone(), AMOUNT))?;
        #[block]
        {
            Pallet::<T>::sweep_reserved();
            Pallet::<T>::index_old_loans();
            Pallet::<T>::note_start();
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

    /// A claim's search for its place in the pool reads all that a settlement does, and the index of patrons.
    #[benchmark]
    fn read_pledges() -> Result<(), BenchmarkError> {
        let payment = in_debt::<T>()?;
        #[block]
        {
            assert!(Pallet::<T>::is_pledged(&payment).0);
            assert!(Patrons::<T>::iter_key_prefix((&payment.payee, &payment.payer)).next().is_some());
        }
        Ok(())
    }

    #[benchmark]
    fn draw_reserve() -> Result<(), BenchmarkError> {
        let payment = pledged::<T>()?;
        #[block]
        {
            drop(Pallet::<T>::draw_reserve(&payment, TOKEN)?);
        }
        assert_eq!(Reserves::<T>::get(&payment.payer, &payment.payee).ok_or("no reserve")?.left, AMOUNT - TOKEN);
        Ok(())
    }

    #[benchmark]
    fn draw_cover() -> Result<(), BenchmarkError> {
        let payment = pledged::<T>()?;
        let backer = backer::<T>(&payment)?;
        #[block]
        {
            assert!(Pallet::<T>::spendable(&guarantor()) > 0);
            draw_token::<T>(&payment, backer)?;
        }
        assert_eq!(CoverDebts::<T>::iter().count(), 1);
        Ok(())
    }

    #[benchmark]
    fn take_dues() -> Result<(), BenchmarkError> {
        pledged::<T>()?;
        let coins;
        #[block]
        {
            coins = Pallet::<T>::take_dues(&guarantor(), DUES)?;
        }
        assert_eq!(coins.peek(), TOKEN);
        Ok(())
    }

    #[benchmark]
    fn lock_cover() -> Result<(), BenchmarkError> {
        let payee = pledged::<T>()?.payee;
        go_to::<T>(TERM + 1);
        #[extrinsic_call]
        _(RawOrigin::Signed(guarantor()), payee.clone(), TOKEN, TERM);
        assert_eq!(Covers::<T>::get(guarantor(), payee).ok_or("no cover")?.left, TOKEN);
        Ok(())
    }

    #[benchmark]
    fn lock_reserve() -> Result<(), BenchmarkError> {
        let Payment { payer, payee, .. } = pledged::<T>()?;
        go_to::<T>(TERM + 1);
        #[extrinsic_call]
        _(RawOrigin::Signed(payer.clone()), payee.clone(), TOKEN, TERM);
        assert_eq!(Reserves::<T>::get(payer, payee).ok_or("no reserve")?.left, TOKEN);
        Ok(())
    }

    #[benchmark]
    fn check_join() -> Result<(), BenchmarkError> {
        let terms = second_invitation::<T>()?;
        #[block]
        {
            Pallet::<T>::check_joinable(&terms, terms.id(Pallet::<T>::genesis()))?;
        }
        Ok(())
    }

    #[benchmark]
    fn join() -> Result<(), BenchmarkError> {
        let terms = second_invitation::<T>()?;
        #[block]
        {
            with_storage_layer(|| Pallet::<T>::do_join(&terms))?;
        }
        assert_eq!(Memberships::<T>::get(&terms.member).ok_or("no member")?.guarantor, terms.guarantor);
        Ok(())
    }

    #[benchmark]
    fn offer_membership() -> Result<(), BenchmarkError> {
        let terms = second_invitation::<T>()?;
        #[extrinsic_call]
        _(RawOrigin::Signed(terms.guarantor.clone()), terms.clone());
        assert!(MembershipOffers::<T>::contains_key(terms.id(Pallet::<T>::genesis())));
        Ok(())
    }

    #[benchmark]
    fn accept_membership() -> Result<(), BenchmarkError> {
        let terms = second_invitation::<T>()?;
        Pallet::<T>::do_offer_membership(&terms.guarantor, terms.clone())?;
        #[extrinsic_call]
        _(RawOrigin::Signed(terms.member.clone()), terms.id(Pallet::<T>::genesis()));
        assert_eq!(Memberships::<T>::get(&terms.member).ok_or("no member")?.guarantor, terms.guarantor);
        Ok(())
    }

    #[benchmark]
    fn withdraw_membership() -> Result<(), BenchmarkError> {
        let terms = second_invitation::<T>()?;
        Pallet::<T>::do_offer_membership(&terms.guarantor, terms.clone())?;
        #[extrinsic_call]
        _(RawOrigin::Signed(terms.guarantor.clone()), terms.id(Pallet::<T>::genesis()));
        assert_eq!(MembershipOffers::<T>::iter().count(), 0);
        Ok(())
    }

    /// A second notice after a renewal also moves the note of the first in the queue.
    #[benchmark]
    fn give_notice() -> Result<(), BenchmarkError> {
        let member = under_total::<T>()?.payer;
        Pallet::<T>::do_give_notice(&guarantor(), member.clone())?;
        go_to::<T>(2);
        Pallet::<T>::do_join_with_total(&total_invitation::<T>(guarantor(), member.clone()), &mut Weight::zero())?;
        #[extrinsic_call]
        _(RawOrigin::Signed(guarantor()), member.clone());
        assert!(Totals::<T>::get(member).ok_or("no member")?.terms.under_notice);
        Ok(())
    }

    /// An earlier note of void invitations has to be moved in the queue.
    #[benchmark]
    fn lower_limit() -> Result<(), BenchmarkError> {
        let member = pledged::<T>()?.payer;
        Pallet::<T>::do_void_invitations(guarantor(), member.clone())?;
        go_to::<T>(2);
        #[extrinsic_call]
        _(RawOrigin::Signed(guarantor()), member.clone(), 0);
        assert!(Memberships::<T>::get(member).ok_or("no member")?.lower_limit.is_some());
        Ok(())
    }

    /// A first note is charged for.
    #[benchmark]
    fn void_invitations() -> Result<(), BenchmarkError> {
        let member = pledged::<T>()?.payer;
        #[extrinsic_call]
        _(RawOrigin::Signed(guarantor()), member.clone());
        assert!(Dismissals::<T>::contains_key(guarantor(), member));
        Ok(())
    }

    /// Collecting does all that repaying does, and has a sender of its own to charge. This one also gives back savings.
    #[benchmark]
    fn repay_cover() -> Result<(), BenchmarkError> {
        let (Payment { payer, payee, .. }, sender) = (left_in_debt::<T>()?, funded::<T>("collector", 0)?);
        #[extrinsic_call]
        collect_cover(RawOrigin::Signed(sender), payer, guarantor(), payee);
        assert_eq!(CoverDebts::<T>::iter().count() + Savings::<T>::iter().count(), 0);
        Ok(())
    }

    #[benchmark]
    fn collect_savings() -> Result<(), BenchmarkError> {
        let (Payment { payer, payee, .. }, sender) = (left_in_debt::<T>()?, funded::<T>("collector", 0)?);
        #[extrinsic_call]
        _(RawOrigin::Signed(sender), payer, guarantor(), payee);
        assert_eq!(CoverDebts::<T>::iter().count() + Savings::<T>::iter().count(), 0);
        Ok(())
    }

    /// A whole transfer, though the repayment's own benchmark has one too.
    #[benchmark]
    fn pay_for() -> Result<(), BenchmarkError> {
        go_to::<T>(1);
        let (sender, creditor) = (funded::<T>("sender", 0)?, funded::<T>("creditor", 0)?);
        let before = T::Currency::balance(&creditor);
        #[block]
        {
            Pallet::<T>::pay_for(&sender, (&account("debtor", 0, 0), &creditor), TOKEN)?;
        }
        assert_eq!(T::Currency::balance(&creditor), before + TOKEN);
        Ok(())
    }

    /// A settlement reads the record once more, to find its guarantor.
    #[benchmark]
    fn draw_total() -> Result<(), BenchmarkError> {
        let payment = under_total::<T>()?;
        #[block]
        {
            let own = Totals::<T>::get(&payment.payer).ok_or("no total")?;
            Pallet::<T>::draw_total(&payment, own.clone(), TOKEN)?;
            assert_eq!(own.drawn, 0);
        }
        assert_eq!(Totals::<T>::get(&payment.payer).ok_or("no total")?.drawn, TOKEN);
        Ok(())
    }

    #[benchmark]
    fn check_join_with_total() -> Result<(), BenchmarkError> {
        let invitation = returning_invitation::<T>(1)?;
        #[block]
        {
            Pallet::<T>::check_total_joinable(&invitation, invitation.id(Pallet::<T>::genesis()))?;
        }
        Ok(())
    }

    #[benchmark]
    fn join_with_total(d: Linear<0, MAX_OLD_DEBTS>) -> Result<(), BenchmarkError> {
        let invitation = returning_invitation::<T>(d)?;
        #[block]
        {
            with_storage_layer(|| Pallet::<T>::do_join_with_total(&invitation, &mut Weight::zero()))?;
        }
        let joined = Totals::<T>::get(&invitation.terms.member).ok_or("no total")?;
        assert!(joined.drawn == TOKEN * u128::from(d) && joined.allowances.is_full());
        Ok(())
    }

    #[benchmark]
    fn set_allowances(n: Linear<1, MAX_ALLOWANCES>) -> Result<(), BenchmarkError> {
        let change = raising::<T>(n)?;
        #[block]
        {
            with_storage_layer(|| Pallet::<T>::do_set_allowances(&change))?;
        }
        let allowances = Totals::<T>::get(&change.member).ok_or("no total")?.allowances;
        assert_eq!(allowances.iter().filter(|own| own.amount == 30 * TOKEN).count(), change.shares.len());
        Ok(())
    }

    /// Lowering does all that raising does, and the note of void invitations is charged for.
    #[benchmark]
    fn change_total() -> Result<(), BenchmarkError> {
        let member = under_total::<T>()?.payer;
        #[extrinsic_call]
        lower_total(RawOrigin::Signed(guarantor()), member.clone(), AMOUNT / 3);
        assert!(Totals::<T>::get(member).ok_or("no total")?.allowances.iter().all(|own| own.is_falling(1)));
        Ok(())
    }

    #[benchmark]
    fn renew_membership() -> Result<(), BenchmarkError> {
        let member = under_total::<T>()?.payer;
        #[extrinsic_call]
        renew_memberships(RawOrigin::Signed(guarantor()), BoundedVec::truncate_from([member.clone()].into()), 2 * TERM);
        assert_eq!(Totals::<T>::get(member).ok_or("no total")?.terms.end, 2 * TERM);
        Ok(())
    }

    #[benchmark]
    fn sweep_cover() -> Result<(), BenchmarkError> {
        let payee = pledged::<T>()?.payee;
        only_ended::<T>(Expiring::Cover { guarantor: guarantor(), payee });
        #[block]
        {
            Pallet::<T>::sweep(Queue::Expiries, 1);
        }
        assert_eq!(Covers::<T>::iter().count(), 0);
        Ok(())
    }

    #[benchmark]
    fn sweep_reserve() -> Result<(), BenchmarkError> {
        let Payment { payer, payee, .. } = pledged::<T>()?;
        only_ended::<T>(Expiring::Reserve { payer, payee });
        #[block]
        {
            Pallet::<T>::sweep(Queue::Expiries, 1);
        }
        assert_eq!(Reserves::<T>::iter().count(), 0);
        Ok(())
    }

    #[benchmark]
    fn sweep_membership() -> Result<(), BenchmarkError> {
        only_ended::<T>(Expiring::Membership { member: under_total::<T>()?.payer });
        #[block]
        {
            Pallet::<T>::sweep(Queue::Expiries, 1);
        }
        assert_eq!(Totals::<T>::iter().count() + Savings::<T>::iter().count(), 0);
        Ok(())
    }

    #[benchmark]
    fn sweep_nonce() {
        <KeepNonces<T> as frame_support::traits::OnKilledAccount<_>>::on_killed_account(&account("reaped", 0, 0));
        go_to::<T>(u32::MAX);
        #[block]
        {
            Pallet::<T>::sweep(Queue::Nonces, 1);
        }
        assert_eq!(RetiredNonces::<T>::iter().count(), 0);
    }

    #[benchmark]
    fn index_loan() -> Result<(), BenchmarkError> {
        drawn::<T>()?;
        Patrons::<T>::drain().for_each(drop);
        CurrentTariff::<T>::kill();
        Pallet::<T>::upgrade();
        #[block]
        {
            Pallet::<T>::index_old_loans();
        }
        assert_eq!(Patrons::<T>::iter().count(), 1);
        Ok(())
    }

    impl_benchmark_test_suite!(Pallet, crate::mock::new_test_ext(), crate::mock::Test);
}
