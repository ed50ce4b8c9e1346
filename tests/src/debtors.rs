//! A market in which many members are overdue to Alice.

use crate::{dev_key, Sandbox};
use offline_client::keys::Key;
use overdraft_primitives::{Balance, Invitation, SignedInvitation, SignedVoucher, Voucher, TOKEN};
use overdraft_runtime::{configs::DAYS, Balances, Overdraft, RuntimeOrigin, System};
use pallet_overdraft::Pledge;

/// What each member owes.
pub const DEBT: Balance = 5 * TOKEN;

/// The key of one member.
pub fn key(number: u32) -> Key {
    dev_key(&format!("Debtor{number}"))
}

/// The coins of the genesis.
pub fn balances() -> Vec<(overdraft_primitives::AccountId, Balance)> {
    ["Alice", "Bob"].map(|name| (dev_key(name).account(), 1_000_000 * TOKEN)).into()
}

/// Gives a genesis `count` members, which have each drawn [`DEBT`] at one stall and have since been paid twice that.
/// Their debts are overdue from the chain's second block.
pub fn prepare(count: u32) {
    let (alice, stall, genesis) = (dev_key("Alice"), dev_key("Stall").account(), Overdraft::genesis());
    let as_alice = || RuntimeOrigin::signed(alice.account());
    let pledge = Pledge { payee: stall.clone(), amount: DEBT * Balance::from(count) + TOKEN, duration: 30 * DAYS };
    Overdraft::lock_covers(as_alice(), vec![pledge].try_into().expect("one fits")).expect("Alice has the coins");
    for member in (0..count).map(key) {
        let invitation = Invitation {
            guarantor: alice.account(),
            member: member.account(),
            limit: DEBT,
            issued: System::block_number(),
            open_by: DAYS,
            duration: 30 * DAYS,
            notice: 7 * DAYS,
            repayment_time: 1,
            fee: Default::default(),
            salt: Default::default(),
        };
        let [guarantor_signature, member_signature] = [&alice, &member].map(|key| key.sign(&invitation, genesis));
        let signed = SignedInvitation { invitation, guarantor_signature, member_signature };
        Overdraft::join(frame_system::RawOrigin::Authorized.into(), signed).expect("the invitation is sound");
        let voucher = Voucher {
            payer: member.account(),
            payee: stall.clone(),
            amount: DEBT,
            challenge: Default::default(),
            valid_until: DAYS,
        };
        let signed = SignedVoucher { signature: member.sign(&voucher, genesis), voucher };
        Overdraft::settle(as_alice(), signed, 0).expect("the cover pays");
        Balances::transfer_keep_alive(as_alice(), member.account().into(), 2 * DEBT).expect("Alice has the coins");
    }
}

/// A genesis with `count` such members.
pub fn overdue(count: u32) -> Sandbox {
    Sandbox::new(1, balances(), || prepare(count))
}
