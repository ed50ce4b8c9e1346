//! What members with a total, and their guarantors, can do against a shop.

use crate::cheats::{as_, funded, Cheats, GUARANTORS, RELAY};
use frame_support::traits::fungible::Mutate;
use frame_system::RawOrigin;
use overdraft_primitives::{
    allowance::Shares, AccountId, AllowanceChange, Balance, Invitation, Signature, SignedAllowanceChange,
    SignedTotalInvitation, TotalInvitation, TOKEN,
};
use overdraft_runtime::{Balances, Overdraft, Runtime, System};
use pallet_overdraft::{Covers, Totals};
use rand::{seq::SliceRandom, Rng};
use sp_runtime::DispatchResult;

/// Another payee that the guarantors cover, where the spare can be spent.
pub const RIVAL: AccountId = AccountId::new([6; 32]);

/// These calls come in past the check of their signatures, which is slow and has tests of its own.
fn unchecked() -> Signature {
    sp_core::ed25519::Signature::from_raw([0; 64]).into()
}

/// Runs a call as a block does, which undoes one that fails.
pub fn attempt(call: impl FnOnce() -> DispatchResult) {
    let _ = frame_support::storage::with_storage_layer(call);
}

/// Sets allowances, if the chain lets the member.
pub fn allow(member: &AccountId, shares: Vec<(AccountId, Balance)>) {
    let Some(own) = Totals::<Runtime>::get(member) else { return };
    let (counter, valid_until, shares) = (own.counter, System::block_number(), Shares::truncate_from(shares));
    let change = AllowanceChange { member: member.clone(), counter, valid_until, shares };
    // A schedule is shorter than a day, and must not be held to that day's few changes.
    Totals::<Runtime>::mutate_extant(member, |own| own.changes_that_day = 0);
    let signed = SignedAllowanceChange { change, signature: unchecked() };
    Balances::mint_into(&own.terms.guarantor, TOKEN).unwrap();
    attempt(|| Overdraft::set_allowances(RawOrigin::Authorized.into(), signed));
}

/// Starts or renews a membership whose total is the limit of `terms`, mostly with an allowance for the shop.
pub fn join_with_total(cheats: &mut (impl Cheats + ?Sized), terms: Invitation) {
    let first = terms.limit / 4 * cheats.rng().gen_range(0..=4);
    let allowances = Shares::truncate_from(Vec::from_iter((first > 0).then(|| (cheats.shop(), first))));
    let savings = if cheats.rng().gen_bool(0.3) { cheats.tokens(60) } else { 0 };
    let (guarantor, member) = (terms.guarantor.clone(), terms.member.clone());
    let invitation = TotalInvitation { terms, savings, allowances };
    let signed = SignedTotalInvitation { invitation, guarantor_signature: unchecked(), member_signature: unchecked() };
    let join = || Overdraft::join_with_total(RawOrigin::Authorized.into(), signed).map(drop).map_err(|why| why.error);
    funded(&guarantor, || funded(&member, || attempt(join)));
}

/// Spends all that the member can at the rival.
pub fn spend_elsewhere(cheats: &mut (impl Cheats + ?Sized), payer: usize) {
    let Some(own) = Totals::<Runtime>::get(cheats.payer(payer)) else { return };
    let guarantor = &own.terms.guarantor;
    if Covers::<Runtime>::get(guarantor, RIVAL).is_none_or(|cover| cover.left < 400 * TOKEN) {
        funded(guarantor, || _ = Overdraft::lock_cover(as_(guarantor), RIVAL, 500 * TOKEN, 5_000_000));
    }
    let signed = cheats.voucher_to_rival(payer);
    let _ = Overdraft::settle(as_(&RELAY), signed, 128);
}

/// One hostile move that only a total allows.
pub fn cheat(cheats: &mut (impl Cheats + ?Sized), payer: usize) {
    let (member, shop, amount) = (cheats.payer(payer), cheats.shop(), cheats.tokens(90));
    let any = GUARANTORS.choose(cheats.rng()).unwrap().clone();
    let guarantor = Totals::<Runtime>::get(&member).map_or(any, |own| own.terms.guarantor);
    let payee = if cheats.rng().gen() { shop.clone() } else { RIVAL };
    let by_guarantor = |call: &dyn Fn() -> DispatchResult| funded(&guarantor, || attempt(call));
    match cheats.rng().gen_range(0..10) {
        0 | 1 => allow(&member, vec![(payee, amount)]),
        2 => allow(&member, vec![(shop, 0)]),
        3 | 4 => spend_elsewhere(cheats, payer),
        5 => by_guarantor(&|| Overdraft::lower_total(as_(&guarantor), member.clone(), amount / 2)),
        6 => by_guarantor(&|| Overdraft::raise_total(as_(&guarantor), member.clone(), amount)),
        7 => {
            let (members, duration) = (vec![member].try_into().unwrap(), cheats.duration());
            funded(&guarantor, || attempt(|| Overdraft::renew_memberships(as_(&guarantor), members, duration)));
        }
        8 => attempt(|| Overdraft::collect_savings(as_(&RELAY), member, guarantor, payee)),
        _ => by_guarantor(&|| {
            Overdraft::repay_cover_for(as_(&guarantor), member.clone(), guarantor.clone(), payee.clone(), None)
        }),
    }
}

/// Lowers the allowance for the shop, or has the guarantor lower the total.
pub fn lower(cheats: &mut (impl Cheats + ?Sized), member: &AccountId) {
    let (Some(own), amount) = (Totals::<Runtime>::get(member), cheats.tokens(30)) else { return };
    let guarantor = &own.terms.guarantor;
    match cheats.rng().gen() {
        true => allow(member, vec![(cheats.shop(), amount)]),
        false => funded(guarantor, || _ = Overdraft::lower_total(as_(guarantor), member.clone(), amount)),
    }
}
