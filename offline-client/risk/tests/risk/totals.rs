//! What the floor makes of a member with a total of whom it knows only a part.

use crate::assessment::bare_network;
use overdraft_primitives::*;
use overdraft_risk::{
    assess::{promise, Memory, Sale, Unsettled},
    backing::{Backing, Pledges},
    facts::Facts,
    totals::Totals,
};

const SHOP: AccountId = AccountId::new([2; 32]);
const COOP: AccountId = AccountId::new([3; 32]);
const MIA: AccountId = AccountId::new([4; 32]);
const TOM: AccountId = AccountId::new([5; 32]);

fn known(payers: &[AccountId]) -> Backing {
    let payers = payers.iter().map(|payer| (payer.clone(), Pledges { block: 100, ..Pledges::default() })).collect();
    Backing { payers, ..Backing::default() }
}

/// A cover of 100, and two members whose totals of 100 are all for the shop.
fn coop() -> (Backing, Totals) {
    let (mut backing, mut totals) = (known(&[MIA, TOM]), Totals::default());
    let cover = Cover { amount: 100, left: 100, end: 900, debtors: 0, deposit: 0, closed: false };
    backing.covers.insert(COOP, [(SHOP, cover)].into());
    for member in [MIA, TOM] {
        let terms = Invitation {
            guarantor: COOP,
            member: member.clone(),
            limit: 100,
            issued: 1,
            open_by: 1,
            duration: 900,
            notice: 500,
            repayment_time: 9,
            fee: Default::default(),
            salt: [0; 16],
        };
        let mut own = TotalMembership::open(&terms, 0, 1, 0);
        own.allow((&SHOP, 100), 0, 1).unwrap();
        totals.members.insert(member, own);
    }
    (backing, totals)
}

fn floor((backing, totals): &(Backing, Totals), payer: &AccountId, unsettled: &[Unsettled]) -> Balance {
    let (valid_until, horizon) = (900, Some(200));
    let sale = Sale { payer, payee: &SHOP, amount: 100, valid_until, horizon, unsettled, decay: 1.0, max_depth: 0 };
    promise(Facts::new(&bare_network(), backing, totals), &Memory::default(), &sale).0.amount
}

#[test]
fn an_allowance_that_is_spent_guarantees_nothing_though_the_debt_was_not_read() {
    let mut facts = coop();
    assert_eq!(floor(&facts, &MIA, &[]), 100);
    facts.1.members.get_mut(&MIA).unwrap().draw(&SHOP, 70).unwrap();
    assert_eq!(floor(&facts, &MIA, &[]), 30);
}

#[test]
fn a_proof_that_shows_no_total_leaves_its_payer_a_member_with_no_allowance() {
    let mut facts = coop();
    facts.1.overlay(Totals::default(), &known(&[MIA]));
    assert_eq!(floor(&facts, &MIA, &[]), 0);
    assert_eq!(floor(&facts, &TOM, &[Unsettled { payer: MIA, amount: 60 }]), 40);
}
