//! Ways to set a scene and look at it.

pub use crate::mock::*;
pub use frame_support::{assert_ok, weights::Weight};
pub use overdraft_primitives::*;
pub use pallet_overdraft::{Event, Loans};

use frame_support::{
    dispatch::DispatchResultWithPostInfo,
    traits::{
        fungible::{InspectHold, Mutate},
        Authorize, Hooks,
    },
};
use pallet_overdraft::HoldReason;
use sp_core::{ed25519, Pair};
use sp_runtime::{
    traits::Dispatchable,
    transaction_validity::{TransactionSource, TransactionValidity},
    DispatchError, Permill, StateVersion,
};
use std::{
    cell::{Cell, RefCell},
    collections::HashMap,
};

pub type Call = pallet_overdraft::Call<Test>;
pub type Error = pallet_overdraft::Error<Test>;

/// A test account, by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Who(pub u32);

pub const ALICE: Who = Who(1);
pub const BOB: Who = Who(2);
pub const CAROL: Who = Who(3);
pub const DAVE: Who = Who(4);
pub const SHOP: Who = Who(5);
pub const CAFE: Who = Who(6);
/// Sends the calls that anyone may send. It is the only account that exists at the start.
pub const RELAY: Who = Who(7);

impl Who {
    pub fn pair(self) -> ed25519::Pair {
        thread_local!(static PAIRS: RefCell<HashMap<u32, ed25519::Pair>> = RefCell::default());
        let derive = || ed25519::Pair::from_seed(&Hash::from_low_u64_be(self.0.into()).0);
        PAIRS.with_borrow_mut(|pairs| *pairs.entry(self.0).or_insert_with(derive))
    }

    pub fn id(self) -> AccountId {
        self.pair().public().into()
    }

    pub fn sign(self, message: &impl Message) -> Signature {
        self.pair().sign(message.payload(Overdraft::genesis()).bytes()).into()
    }

    /// Sets its free balance to `amount` above the existential deposit.
    pub fn has(self, amount: Balance) -> Self {
        Balances::set_balance(&self.id(), ED + amount);
        self
    }

    pub fn free(self) -> Balance {
        Balances::free_balance(self.id())
    }

    pub fn spare(self) -> Balance {
        self.free().saturating_sub(ED)
    }

    pub fn held(self) -> Balance {
        Balances::reserved_balance(self.id())
    }

    pub fn locked(self) -> Balance {
        Balances::balance_on_hold(&HoldReason::Lock.into(), &self.id())
    }

    /// Dispatches `call` as a transaction would, and checks the invariants.
    pub fn sends(self, call: Call) -> DispatchResultWithPostInfo {
        let result = RuntimeCall::from(call).dispatch(RuntimeOrigin::signed(self.id()));
        Overdraft::do_try_state().unwrap();
        result
    }

    /// Checks that `call` fails with `error` and changes nothing.
    #[track_caller]
    pub fn fails(self, call: Call, error: Error) {
        let before = sp_io::storage::root(StateVersion::V1);
        assert_eq!(self.sends(call).map_err(|failure| failure.error).err(), Some(DispatchError::from(error)));
        assert_eq!(sp_io::storage::root(StateVersion::V1), before, "a failed call changed storage");
    }
}

pub fn run(test: impl FnOnce()) {
    run_priced(0, test);
}

/// Runs `test` with `price` as the fee for a thousand units of weight.
pub fn run_priced(price: Balance, test: impl FnOnce()) {
    Price::set(price);
    new_test_ext().execute_with(|| {
        System::set_block_number(1);
        RELAY.has(0);
        test();
        Overdraft::do_try_state().unwrap();
    });
}

pub fn now() -> BlockNumber {
    System::block_number()
}

/// Runs the housekeeping that even a full block does, for every block up to `block`.
pub fn advance_to(block: BlockNumber) {
    while now() < block {
        System::set_block_number(now() + 1);
        System::reset_events();
        Overdraft::on_initialize(now());
    }
}

/// Goes to `block` with no housekeeping, as if its queues were long.
pub fn jump_to(block: BlockNumber) {
    System::set_block_number(block);
}

pub fn unique() -> [u8; 16] {
    thread_local!(static NEXT: Cell<u128> = const { Cell::new(0) });
    NEXT.replace(NEXT.get() + 1).to_le_bytes()
}

/// A loan that is not yet open.
#[derive(Clone)]
pub struct Deal {
    pub lender: Who,
    pub borrower: Who,
    pub terms: Agreement,
}

/// A loan of 100 blocks with no backstop, interest or fees.
pub fn deal(lender: Who, borrower: Who, amount: Balance) -> Deal {
    let terms = Agreement {
        lender: lender.id(),
        borrower: borrower.id(),
        amount,
        backstop: 0,
        only_payee: None,
        start: 0,
        open_by: now() + 50,
        duration: 100,
        repayment_time: 20,
        interest: 0,
        opening_fee: 0,
        closing_fee: 0,
        lender_reputation: Permill::zero(),
        borrower_reputation: Permill::zero(),
        salt: unique(),
    };
    Deal { lender, borrower, terms }
}

impl Deal {
    pub fn with(mut self, change: impl FnOnce(&mut Agreement)) -> Self {
        change(&mut self.terms);
        self
    }

    pub fn backstop(self, backstop: Balance) -> Self {
        self.with(|terms| terms.backstop = backstop)
    }

    pub fn only_for(self, payee: Who) -> Self {
        self.with(|terms| terms.only_payee = Some(payee.id()))
    }

    pub fn id(&self) -> LoanId {
        self.terms.id(Overdraft::genesis())
    }

    pub fn signed(&self) -> SignedAgreement {
        let (lender_signature, borrower_signature) = (self.lender.sign(&self.terms), self.borrower.sign(&self.terms));
        SignedAgreement { agreement: self.terms.clone(), lender_signature, borrower_signature }
    }

    pub fn call(&self) -> Call {
        Call::open_loan { signed: self.signed() }
    }

    /// Gives both parties what opening costs them, so that it leaves their spare balances as they were, and opens it.
    pub fn open(self) -> Self {
        self.lender.has(self.lender.spare() + self.terms.amount + self.terms.opening_fee);
        self.borrower.has(self.borrower.spare() + self.terms.opening_cost(&Overdraft::rules()).unwrap());
        assert_ok!(RuntimeCall::from(self.call()).dispatch(RuntimeOrigin::signed(RELAY.id())));
        self
    }

    /// Empties the lock with a payment to a third party, as an earlier spend would.
    pub fn drained(self) -> Self {
        let mut loan = self.loan();
        let amount = loan.lock_left();
        loan.draw(amount, 0, now()).unwrap();
        Loans::<Test>::insert(self.borrower.id(), self.id(), loan);
        use frame_support::traits::fungible::BalancedHold;
        drop(Balances::slash(&HoldReason::Lock.into(), &self.lender.id(), amount));
        self
    }

    pub fn loan(&self) -> Loan {
        self.stored().expect("the loan is stored")
    }

    pub fn stored(&self) -> Option<Loan> {
        Loans::<Test>::get(self.borrower.id(), self.id())
    }

    pub fn repay(&self, amount: Option<Balance>) -> Call {
        Call::repay { loan: self.id(), amount }
    }

    pub fn close(&self) -> Call {
        Call::close_loan { borrower: self.borrower.id(), loan: self.id() }
    }

    pub fn collect(&self) -> Call {
        Call::collect_overdue { borrower: self.borrower.id(), loan: self.id() }
    }

    pub fn claim_interest(&self) -> Call {
        Call::claim_interest { borrower: self.borrower.id(), loan: self.id() }
    }

    pub fn write_off(&self) -> Call {
        Call::write_off { borrower: self.borrower.id(), loan: self.id() }
    }
}

pub fn voucher_until(payer: Who, payee: Who, amount: Balance, valid_until: BlockNumber) -> SignedVoucher {
    let voucher = Voucher { payer: payer.id(), payee: payee.id(), amount, challenge: unique(), valid_until };
    SignedVoucher { signature: payer.sign(&voucher), voucher }
}

pub fn voucher(payer: Who, payee: Who, amount: Balance) -> SignedVoucher {
    voucher_until(payer, payee, amount, now() + 500)
}

pub fn id_of(signed: &SignedVoucher) -> VoucherId {
    signed.voucher.id(Overdraft::genesis())
}

pub fn settle(signed: &SignedVoucher) -> Call {
    Call::settle { signed: signed.clone(), max_loans: 128 }
}

pub fn collect_arrears(signed: &SignedVoucher) -> Call {
    Call::collect_arrears { payer: signed.voucher.payer.clone(), voucher: id_of(signed), max_loans: 128 }
}

/// Settles a new voucher, and returns what the payee's balance rose by.
pub fn spend(payer: Who, payee: Who, amount: Balance) -> Balance {
    let before = payee.free();
    assert_ok!(RELAY.sends(settle(&voucher(payer, payee, amount))));
    payee.free() - before
}

pub fn claim(signed: &SignedVoucher, payee: Who, owed: Balance) -> Call {
    Call::claim { signed: signed.clone(), payee_signature: payee.sign(&Claim { voucher: id_of(signed), owed }) }
}

/// An acknowledgement of `vouchers` in the name of `payee`, which `signer` signs.
pub fn acknowledge(payee: Who, signer: Who, vouchers: &[&SignedVoucher]) -> Call {
    let mut keys: Vec<_> = vouchers.iter().map(|signed| (signed.voucher.valid_until, id_of(signed))).collect();
    keys.sort();
    let acknowledgement = Acknowledgement { payee: payee.id(), vouchers: keys.try_into().unwrap() };
    Call::acknowledge { payee_signature: signer.sign(&acknowledgement), acknowledgement }
}

/// What the pool makes of a claim or a join.
pub fn validate(call: &Call) -> TransactionValidity {
    call.authorize(TransactionSource::External).expect("the call authorizes itself").map(|(validity, _)| validity)
}

/// Authorizes and dispatches a claim or a join, as a block does. One that is authorized must succeed.
pub fn include(call: Call) -> TransactionValidity {
    let validity = validate(&call)?;
    assert_ok!(RuntimeCall::from(call).dispatch(frame_system::RawOrigin::Authorized.into()));
    Overdraft::do_try_state().unwrap();
    Ok(validity)
}

pub fn events() -> Vec<Event<Test>> {
    System::read_events_for_pallet()
}

pub fn tally(debtor: Who, creditor: Who) -> Tally {
    pallet_overdraft::Tallies::<Test>::get((Ordered::from(now() / EPOCH), debtor.id(), creditor.id()))
}

pub fn arrears(signed: &SignedVoucher) -> Balance {
    pallet_overdraft::Arrears::<Test>::get(&signed.voucher.payer, id_of(signed)).map_or(0, |arrear| arrear.owed)
}
