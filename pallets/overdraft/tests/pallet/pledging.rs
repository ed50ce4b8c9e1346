//! Ways to set a scene with covers, reserves and members.

use crate::support::*;
pub use pallet_overdraft::{CoverDebts, Covers, Expiring, Memberships, Reserves};
use sp_runtime::Permill;

pub const COOP: Who = Who(8);
pub const UNION: Who = Who(9);

/// A membership of 100 blocks with 10 of notice and no fee.
pub fn invitation(guarantor: Who, member: Who, limit: Balance) -> Invitation {
    Invitation {
        guarantor: guarantor.id(),
        member: member.id(),
        limit,
        issued: now(),
        open_by: now() + 50,
        duration: 100,
        notice: 10,
        repayment_time: 20,
        fee: Permill::zero(),
        salt: unique(),
    }
}

pub fn join(guarantor: Who, member: Who, invitation: Invitation) -> Call {
    let (guarantor_signature, member_signature) = (guarantor.sign(&invitation), member.sign(&invitation));
    Call::join { signed: SignedInvitation { invitation, guarantor_signature, member_signature } }
}

pub fn lock_cover(payee: Who, amount: Balance, duration: BlockNumber) -> Call {
    Call::lock_cover { payee: payee.id(), amount, duration }
}

pub fn lock_reserve(payee: Who, amount: Balance, duration: BlockNumber) -> Call {
    Call::lock_reserve { payee: payee.id(), amount, duration }
}

/// These give the sender what the call costs it, so that its spare balance stays as it was.
impl Who {
    pub fn covers(self, payee: Who, amount: Balance) -> Self {
        assert_ok!(self.has(self.spare() + amount + DEPOSIT).sends(lock_cover(payee, amount, 100)));
        self
    }

    pub fn reserves(self, payee: Who, amount: Balance) -> Self {
        assert_ok!(self.has(self.spare() + amount + DEPOSIT).sends(lock_reserve(payee, amount, 100)));
        self
    }

    pub fn admits(self, member: Who, limit: Balance, change: impl FnOnce(&mut Invitation)) -> Self {
        let (mut terms, spare) = (invitation(self, member, limit), self.spare());
        change(&mut terms);
        self.has(spare + 1_000);
        assert_ok!(include(join(self, member, terms)));
        self.has(spare)
    }

    pub fn owes(self, guarantor: Who, payee: Who) -> Balance {
        CoverDebts::<Test>::get((self.id(), guarantor.id(), payee.id())).map_or(0, |debt| debt.owed())
    }
}

pub fn cover_left(guarantor: Who, payee: Who) -> Balance {
    Covers::<Test>::get(guarantor.id(), payee.id()).unwrap().left
}

pub fn repay_cover(guarantor: Who, payee: Who, amount: Option<Balance>) -> Call {
    Call::repay_cover { guarantor: guarantor.id(), payee: payee.id(), amount }
}
