//! Making large genesis states with the real pallet.

use frame_support::traits::fungible::Mutate;
use offline_client::keys::Key;
use overdraft_primitives::{
    allowance::Shares, AccountId, Agreement, Balance, BlockNumber, Invitation, LoanId, Message, Ordered,
    TotalInvitation, TOKEN,
};
use overdraft_runtime::{
    configs::{DAYS, EXISTENTIAL_DEPOSIT},
    Balances, Overdraft, Runtime, RuntimeOrigin, System,
};
use pallet_overdraft::Tallies;
use sp_core::{sr25519, Pair};
use sp_runtime::Permill;

/// Key number `number` of the family `family`.
pub fn key(family: &str, number: usize) -> Key {
    Key::Sr25519(sr25519::Pair::from_seed(&sp_io::hashing::blake2_256(format!("{family}/{number}").as_bytes())))
}

pub fn keys(family: &str, count: usize) -> Vec<Key> {
    (0..count).map(|number| key(family, number)).collect()
}

/// An account that never signs.
pub fn account(family: &str, number: usize) -> AccountId {
    sp_io::hashing::blake2_256(format!("{family}/{number}").as_bytes()).into()
}

pub fn set_spendable(account: &AccountId, amount: Balance) {
    Balances::set_balance(account, EXISTENTIAL_DEPOSIT + amount);
}

pub fn spendable(account: &AccountId) -> Balance {
    Balances::free_balance(account).saturating_sub(EXISTENTIAL_DEPOSIT)
}

/// Opens a loan by offer and acceptance, which needs no keys.
pub fn open(terms: Agreement) -> Result<LoanId, sp_runtime::DispatchError> {
    let (id, borrower) = (terms.id(Overdraft::genesis()), terms.borrower.clone());
    Overdraft::offer_loan(RuntimeOrigin::signed(terms.lender.clone()), terms)?;
    Overdraft::accept_loan(RuntimeOrigin::signed(borrower), id).map(|()| id)
}

/// Gives both parties exactly what a loan costs them, and opens it.
pub fn open_funded(terms: Agreement) -> LoanId {
    set_spendable(&terms.lender, spendable(&terms.lender) + terms.amount);
    set_spendable(
        &terms.borrower,
        spendable(&terms.borrower) + terms.opening_cost(&Overdraft::rules()).expect("it is small"),
    );
    open(terms).expect("both parties are funded")
}

/// Moves the coins and writes the tally of a voucher that its payee has cashed, which needs no keys.
pub fn record_sale(payer: &AccountId, payee: &AccountId, amount: Balance) {
    Overdraft::pay(RuntimeOrigin::signed(payer.clone()), payee.clone(), amount, 0).expect("the payer has the funds");
    Tallies::<Runtime>::mutate((Ordered::from(0), payer, payee), |tally| tally.paid += amount);
}

/// The terms of a membership with a week's notice, ten days to repay and no fee.
pub fn membership(guarantor: &AccountId, member: &AccountId, limit: Balance, duration: BlockNumber) -> Invitation {
    let now = System::block_number();
    Invitation {
        guarantor: guarantor.clone(),
        member: member.clone(),
        limit,
        issued: now,
        open_by: now,
        duration,
        notice: 7 * DAYS,
        repayment_time: 10 * DAYS,
        fee: Permill::zero(),
        salt: [0; 16],
    }
}

/// Makes `member` a member of `guarantor`, which is left with about 100 tokens to spend.
pub fn enrol(guarantor: &AccountId, member: &AccountId, limit: Balance, duration: BlockNumber) {
    let terms = membership(guarantor, member, limit, duration);
    set_spendable(guarantor, 100 * TOKEN);
    let id = terms.id(Overdraft::genesis());
    Overdraft::offer_membership(RuntimeOrigin::signed(guarantor.clone()), terms).expect("the terms are good");
    Overdraft::accept_membership(RuntimeOrigin::signed(member.clone()), id).expect("it has no other guarantor");
}

/// Makes `member` a member on `terms`, whose limit is its total. Its savings come on top of the coins that it has, and its
/// guarantor is left with about 100 tokens to spend.
pub fn enrol_with_total(member: &Key, terms: Invitation, savings: Balance, allowances: Vec<(AccountId, Balance)>) {
    let guarantor = terms.guarantor.clone();
    set_spendable(&guarantor, 100 * TOKEN);
    if savings > 0 {
        set_spendable(&terms.member, spendable(&terms.member) + savings);
    }
    let invitation = TotalInvitation { terms, savings, allowances: Shares::truncate_from(allowances) };
    let signature = member.sign(&invitation, Overdraft::genesis());
    Overdraft::admit_member(RuntimeOrigin::signed(guarantor), invitation, signature).expect("the terms are good");
}
