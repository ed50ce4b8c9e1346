//! The client spells out storage keys and call indices. These are the runtime's own.

use crate::chain;
use codec::Encode;
use frame_support::{storage::StoragePrefixedMap, traits::StorageVersion};
use offline_client::chain::{calls, storage};
use overdraft_e2e::dev_key;
use overdraft_primitives::{
    allowance::Shares, Acknowledgement, AllowanceChange, Hash, Ordered, PatronKind, SignedAllowanceChange,
    SignedInvitation, SignedTotalInvitation, TotalInvitation,
};
use overdraft_runtime::{Overdraft, Runtime, RuntimeCall, VERSION};
use pallet_overdraft::*;

#[test]
fn storage_keys_are_the_runtimes() {
    let (who, id, five) = (dev_key("Bob").account(), Hash::repeat_byte(3), Ordered::from(5));
    let other = dev_key("Shop").account();
    let pair = |map: Vec<u8>| storage::under(&storage::under(&map, &who), &who);
    let pairs = [
        (storage::under(&storage::accounts(), &who), frame_system::Account::<Runtime>::hashed_key_for(&who)),
        ([storage::under(&storage::loans(), &who), id.encode()].concat(), Loans::<Runtime>::hashed_key_for(&who, id)),
        (storage::arrears(), Arrears::<Runtime>::final_prefix().into()),
        (
            storage::under(&storage::under(&storage::tallies(5), &who), &who),
            Tallies::<Runtime>::hashed_key_for((five, &who, &who)),
        ),
        (storage::under(&storage::identities(), &who), Identities::<Runtime>::hashed_key_for(&who)),
        (storage::receipt(5, id), Receipts::<Runtime>::hashed_key_for(five, id)),
        (storage::unwitnessed(5, id), Unwitnessed::<Runtime>::hashed_key_for(five, id)),
        (storage::used_agreement(5, id), UsedAgreements::<Runtime>::hashed_key_for(five, id)),
        (pair(storage::covers()), Covers::<Runtime>::hashed_key_for(&who, &who)),
        (pair(storage::reserves()), Reserves::<Runtime>::hashed_key_for(&who, &who)),
        (pair(storage::members()), Members::<Runtime>::hashed_key_for(&who, &who)),
        (storage::under(&storage::memberships(), &who), Memberships::<Runtime>::hashed_key_for(&who)),
        (
            storage::under(&pair(storage::cover_debts()), &who),
            CoverDebts::<Runtime>::hashed_key_for((&who, &who, &who)),
        ),
        (
            [pair(storage::patrons()), vec![2]].concat(),
            Patrons::<Runtime>::hashed_key_for((&who, &who, PatronKind::Cover)),
        ),
        (storage::under(&storage::totals(), &who), Totals::<Runtime>::hashed_key_for(&who)),
        (pair(storage::savings()), Savings::<Runtime>::hashed_key_for(&who, &who)),
        (storage::dismissal(&who, &other), Dismissals::<Runtime>::hashed_key_for(&who, &other)),
        (storage::handover(5), pallet_validators::Handovers::<Runtime>::hashed_key_for(5)),
        (storage::first_validators(), pallet_validators::FirstSet::<Runtime>::hashed_key().into()),
        (storage::tariff(), CurrentTariff::<Runtime>::hashed_key().into()),
        (storage::run_id(), RunId::<Runtime>::hashed_key().into()),
        (storage::rules(), CurrentRules::<Runtime>::hashed_key().into()),
        (storage::version(), StorageVersion::storage_key::<Overdraft>().into()),
        (storage::runtime(), frame_system::LastRuntimeUpgrade::<Runtime>::hashed_key().into()),
        (storage::time(), pallet_timestamp::Now::<Runtime>::hashed_key().into()),
        (storage::block_hash(5), frame_system::BlockHash::<Runtime>::hashed_key_for(5)),
    ];
    pairs.into_iter().for_each(|(client, runtime)| assert_eq!(client, runtime));
}

#[test]
fn calls_are_the_runtimes() {
    use calls::Call as Client;
    let (mut chain, key, loan) = (chain(), dev_key("Bob"), Hash::repeat_byte(3));
    let (agreement, voucher) = (chain.agreement(&key, &key, 7, |_| {}), chain.voucher(&key, &key.account(), 7, 9));
    let (who, signature) = (|| key.account(), voucher.signature.clone());
    let (other, invitation) = (|| dev_key("Shop").account(), chain.invitation(&key, &key, 7, |_| {}));
    let pledge = calls::Pledge { payee: who(), amount: 7, duration: 9 };
    let bundle = vec![Pledge { payee: who(), amount: 7, duration: 9 }].try_into().unwrap();
    let acknowledgement = Acknowledgement { payee: who(), vouchers: vec![(9, loan)].try_into().unwrap() };
    let pairs: [(Client, Call<Runtime>); 20] = [
        (
            Client::Acknowledge { acknowledgement: acknowledgement.clone(), payee_signature: signature.clone() },
            Call::acknowledge { acknowledgement, payee_signature: signature.clone() },
        ),
        (Client::LockCovers { bundle: vec![pledge.clone()] }, Call::lock_covers { bundle }),
        (Client::LockReserve { pledge }, Call::lock_reserve { payee: who(), amount: 7, duration: 9 }),
        (Client::Join { signed: invitation.clone().into() }, Call::join { signed: invitation }),
        (Client::GiveNotice { member: who() }, Call::give_notice { member: who() }),
        (
            Client::RepayCover { guarantor: who(), payee: other(), amount: Some(7) },
            Call::repay_cover { guarantor: who(), payee: other(), amount: Some(7) },
        ),
        (
            Client::CollectCover { member: who(), guarantor: other(), payee: who() },
            Call::collect_cover { member: who(), guarantor: other(), payee: who() },
        ),
        (
            Client::WriteOffCover { member: who(), payee: other() },
            Call::write_off_cover { member: who(), payee: other() },
        ),
        (Client::OpenLoan { signed: agreement.clone().into() }, Call::open_loan { signed: agreement.clone() }),
        (
            Client::OpenLoans { bundle: vec![agreement.clone()] },
            Call::open_loans { bundle: vec![agreement].try_into().unwrap() },
        ),
        (Client::CloseLoan { borrower: who(), loan }, Call::close_loan { borrower: who(), loan }),
        (Client::ClaimInterest { borrower: who(), loan }, Call::claim_interest { borrower: who(), loan }),
        (
            Client::SettleBundle { bundle: vec![voucher.clone()], max_loans: 4 },
            Call::settle_bundle { bundle: vec![voucher.clone()].try_into().unwrap(), max_loans: 4 },
        ),
        (
            Client::Claim { signed: voucher.clone(), payee_signature: signature.clone() },
            Call::claim { signed: voucher, payee_signature: signature },
        ),
        (
            Client::CollectArrears { payer: who(), voucher: loan, max_loans: 4 },
            Call::collect_arrears { payer: who(), voucher: loan, max_loans: 4 },
        ),
        (Client::Pay { payee: who(), amount: 7, max_loans: 4 }, Call::pay { payee: who(), amount: 7, max_loans: 4 }),
        (Client::Repay { loan, amount: Some(7) }, Call::repay { loan, amount: Some(7) }),
        (Client::CollectOverdue { borrower: who(), loan }, Call::collect_overdue { borrower: who(), loan }),
        (Client::WriteOff { borrower: who(), loan }, Call::write_off { borrower: who(), loan }),
        (Client::SetIdentity { commitment: loan }, Call::set_identity { commitment: loan }),
    ];
    pairs.into_iter().for_each(|(client, runtime)| assert_eq!(client.bytes(), RuntimeCall::from(runtime).encode()));
    assert_eq!(calls::TRANSACTION_VERSION, VERSION.transaction_version);
}

#[test]
fn later_calls_are_the_runtimes() {
    use calls::LaterCall as Client;
    let (key, loan, amount) = (dev_key("Bob"), Hash::repeat_byte(3), Some(7));
    let [who, coop, shop] = ["Bob", "Alice", "Shop"].map(|name| move || dev_key(name).account());
    let SignedInvitation { invitation: terms, guarantor_signature, member_signature } =
        chain().invitation(&key, &key, 7, |_| {});
    let shares = Shares::truncate_from(vec![(shop(), 5)]);
    let change = AllowanceChange { member: who(), counter: 1, valid_until: 9, shares: shares.clone() };
    let allowing = SignedAllowanceChange { change, signature: member_signature.clone() };
    let invitation = TotalInvitation { terms, savings: 3, allowances: shares };
    let joining = SignedTotalInvitation { invitation, guarantor_signature, member_signature };
    let (bundle, expected) = (vec![chain().voucher(&key, &shop(), 7, 9)], sp_runtime::Weight::from_parts(70_000, 3));
    let pairs: [(Client, Call<Runtime>); 12] = [
        (
            Client::SettleBundleWithin { bundle: bundle.clone(), max_loans: 4, expected },
            Call::settle_bundle_within { bundle: bundle.try_into().unwrap(), max_loans: 4, expected },
        ),
        (Client::LowerLimit { member: who(), limit: 7 }, Call::lower_limit { member: who(), limit: 7 }),
        (Client::VoidInvitations { member: who() }, Call::void_invitations { member: who() }),
        (Client::JoinWithTotal { signed: joining.clone().into() }, Call::join_with_total { signed: joining }),
        (Client::SetAllowances { signed: allowing.clone().into() }, Call::set_allowances { signed: allowing }),
        (Client::LowerTotal { member: who(), total: 7 }, Call::lower_total { member: who(), total: 7 }),
        (Client::RaiseTotal { member: who(), total: 7 }, Call::raise_total { member: who(), total: 7 }),
        (
            Client::RenewMemberships { members: vec![who()], duration: 9 },
            Call::renew_memberships { members: vec![who()].try_into().unwrap(), duration: 9 },
        ),
        (
            Client::CollectSavings { member: who(), guarantor: coop(), payee: shop() },
            Call::collect_savings { member: who(), guarantor: coop(), payee: shop() },
        ),
        (Client::RepayFor { borrower: who(), loan, amount }, Call::repay_for { borrower: who(), loan, amount }),
        (
            Client::RepayCoverFor { member: who(), guarantor: coop(), payee: shop(), amount },
            Call::repay_cover_for { member: who(), guarantor: coop(), payee: shop(), amount },
        ),
        (Client::Note { note: note() }, Call::note { note: note() }),
    ];
    pairs.into_iter().for_each(|(client, runtime)| assert_eq!(client.bytes(), RuntimeCall::from(runtime).encode()));
}

fn note() -> overdraft_primitives::DeskNote {
    overdraft_primitives::DeskNote::CashOut { desk: dev_key("Coop").account() }
}

#[test]
fn batches_are_encoded_as_the_runtime_has_them() {
    use offline_client::chain::calls::{batch, Batch};
    let calls = vec![RuntimeCall::from(pallet_overdraft::Call::note { note: note() }); 70];
    let encoded: Vec<_> = calls.iter().map(Encode::encode).collect();
    let pairs = [
        (Batch::AllOrNone, pallet_utility::Call::batch_all { calls: calls.clone() }),
        (Batch::Each, pallet_utility::Call::force_batch { calls }),
    ];
    pairs.into_iter().for_each(|(kind, call)| assert_eq!(batch(kind, &encoded), RuntimeCall::from(call).encode()));
}
