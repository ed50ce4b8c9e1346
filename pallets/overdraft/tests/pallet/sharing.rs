//! Ways to set a scene with totals and allowances.

pub use crate::{pledging::*, support::*};
pub use pallet_overdraft::{Savings, Totals};

pub const STALL: Who = Who(10);

pub fn shares(wanted: &[(Who, Balance)]) -> allowance::Shares {
    wanted.iter().map(|(payee, amount)| (payee.id(), *amount)).collect::<Vec<_>>().try_into().unwrap()
}

/// The terms of [`invitation`], with a total in the place of the limit.
pub fn with_total(member: Who, total: Balance, savings: Balance, allowances: &[(Who, Balance)]) -> TotalInvitation {
    TotalInvitation { terms: invitation(COOP, member, total), savings, allowances: shares(allowances) }
}

pub fn join_with_total(guarantor: Who, member: Who, invitation: TotalInvitation) -> Call {
    let (guarantor_signature, member_signature) = (guarantor.sign(&invitation), member.sign(&invitation));
    Call::join_with_total { signed: SignedTotalInvitation { invitation, guarantor_signature, member_signature } }
}

/// Bob joins the co-operative, which covers the shop, the cafe and the stall with 500 each.
pub fn bob_joins(total: Balance, savings: Balance, allowances: &[(Who, Balance)]) {
    for payee in [SHOP, CAFE, STALL] {
        COOP.covers(payee.has(0), 500);
    }
    if savings > 0 {
        BOB.has(savings);
    }
    COOP.has(100);
    assert_ok!(include(join_with_total(COOP, BOB, with_total(BOB, total, savings, allowances))));
}

impl Who {
    pub fn total(self) -> TotalMembership {
        Totals::<Test>::get(self.id()).expect("it has a total")
    }

    pub fn savings(self) -> Option<Balance> {
        Savings::<Test>::get(self.id(), COOP.id())
    }

    pub fn change(self, wanted: &[(Who, Balance)]) -> AllowanceChange {
        let counter = Totals::<Test>::get(self.id()).map_or(0, |own| own.counter);
        AllowanceChange { member: self.id(), counter, valid_until: now() + 20, shares: shares(wanted) }
    }

    pub fn signs_change(self, change: AllowanceChange) -> Call {
        Call::set_allowances { signed: SignedAllowanceChange { signature: self.sign(&change), change } }
    }

    pub fn allow(self, wanted: &[(Who, Balance)]) -> Call {
        self.signs_change(self.change(wanted))
    }
}

/// What only `payee` can draw for Bob in `block`.
pub fn kept(payee: Who, block: BlockNumber) -> Balance {
    Overdraft::kept_room(&BOB.id(), &payee.id(), block).unwrap_or(0)
}

/// Checks that the pool refuses a call with no sender, and that its dry run names `error`.
#[track_caller]
pub fn assert_refused(call: Call, error: Error) {
    let tried = match &call {
        Call::join { signed } => Overdraft::dry_run_join(signed),
        Call::join_with_total { signed } => Overdraft::dry_run_join_with_total(signed),
        Call::set_allowances { signed } => Overdraft::dry_run_allowances(signed),
        other => panic!("{other:?} has no dry run"),
    };
    assert_eq!(tried, Err(error.into()));
    assert!(validate(&call).is_err());
}

pub fn notice(member: Who) -> Call {
    Call::give_notice { member: member.id() }
}

pub fn lower_total(total: Balance) -> Call {
    Call::lower_total { member: BOB.id(), total }
}
