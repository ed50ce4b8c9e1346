//! What customers do online: earn, borrow, repay, and within a Sybil ring, pretend to trade.

use super::{
    guarantors,
    people::{Character, Customer, CUSTOMERS, RING},
    shop::Shop,
    Setting,
};
use crate::world;
use overdraft_e2e::terms;
use overdraft_primitives::{Agreement, Balance};
use overdraft_runtime::{configs::DAYS, Overdraft, Runtime, RuntimeOrigin, System};
use pallet_overdraft::{Loans, Slots};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

/// A week's pay, in tokens. A week's shopping comes to about 58.
const WAGE: u128 = 70;

/// Pays the wage, and repays what the customer remembers to. Returns what its guarantor got.
pub fn payday(setting: Setting, customer: &Customer, rng: &mut ChaCha8Rng) -> Balance {
    let account = &customer.account;
    world::set_spendable(account, world::spendable(account) + setting.money(WAGE));
    let remembers = customer.character != Character::Careless || rng.gen_bool(0.5);
    for (id, _) in Loans::<Runtime>::iter_prefix(account).filter(|(_, loan)| loan.debt() > 0) {
        // Either may find too little to pay with, which leaves the debt for another day.
        let _ = match remembers {
            true => Overdraft::repay(RuntimeOrigin::signed(account.clone()), id, None),
            false => Overdraft::collect_overdue(RuntimeOrigin::signed(account.clone()), account.clone(), id),
        };
    }
    guarantors::settle_up(account, remembers)
}

/// The coins in all locks.
pub fn locked() -> Balance {
    Loans::<Runtime>::iter_values().map(|loan| loan.lock_left()).sum()
}

/// What borrowers are overdue with. A Sybil's lenders are itself.
pub fn unpaid(customers: &[Customer]) -> Balance {
    let borrowers = customers.iter().filter(|customer| !customer.is_sybil());
    let loans = borrowers.flat_map(|customer| Loans::<Runtime>::iter_prefix_values(&customer.account));
    loans.map(|loan| loan.overdue(System::block_number())).sum()
}

/// Now and then a careless customer spends up to all that it has somewhere that no shop hears of.
pub fn splurge(customer: &Customer, rng: &mut ChaCha8Rng) {
    if customer.character == Character::Careless && rng.gen_bool(0.1) {
        world::set_spendable(&customer.account, world::spendable(&customer.account) * rng.gen_range(0..100) / 100);
    }
}

/// Tops customer `number` up to its one, two or three loans. A lender puts up savings that it does not shop with.
pub fn borrow(setting: Setting, customers: &[Customer], shops: &[Shop], number: usize, rng: &mut ChaCha8Rng) {
    let borrower = &customers[number];
    let lasting = Slots::<Runtime>::get(&borrower.account)
        .iter()
        .filter(|slot| slot.end > System::block_number() + 5 * DAYS)
        .count();
    for _ in lasting..1 + number % 3 {
        let lender = match borrower.is_sybil() {
            true => &customers[number - number % RING + rng.gen_range(0..RING)],
            false => &customers[rng.gen_range(0..CUSTOMERS)],
        };
        if lender.account == borrower.account || lender.is_sybil() != borrower.is_sybil() {
            continue;
        }
        let amount = setting.money(rng.gen_range(20..=60));
        world::open_funded(Agreement {
            backstop: if rng.gen_bool(0.3) { amount / 2 } else { 0 },
            only_payee: rng.gen_bool(0.15).then(|| shops[borrower.regulars[0]].account.clone()),
            open_by: System::block_number(),
            duration: rng.gen_range(30..=90) * DAYS,
            repayment_time: 10 * DAYS,
            salt: rng.gen(),
            ..terms(&lender.account, &borrower.account, amount)
        });
    }
}

/// A Sybil pays another of its ring, which pays it back.
pub fn wash_trade(setting: Setting, customers: &[Customer], number: usize, rng: &mut ChaCha8Rng) {
    let other = number - number % RING + (number + rng.gen_range(1..RING)) % RING;
    for (payer, payee) in
        [(number, other), (other, number)].map(|(a, b)| (&customers[a].account, &customers[b].account))
    {
        // It fails only if the payer is out of money, and then there is no trade.
        let _ = Overdraft::pay(RuntimeOrigin::signed(payer.clone()), payee.clone(), setting.money(30), 0);
    }
}

/// A cheat moves its balance out of reach. A Sybil also empties its ordinary loans, which are its own money.
pub fn vanish(customer: &Customer) {
    // It keeps just what the tally of its payments to the hideout costs.
    world::set_spendable(&customer.account, Overdraft::tariff().record_fee);
    let locks = Loans::<Runtime>::iter_prefix_values(&customer.account).filter(|loan| loan.only_payee.is_none());
    for amount in
        locks.map(|loan| loan.lock_left() + loan.backstop_left()).filter(|_| customer.is_sybil()).collect::<Vec<_>>()
    {
        // Whatever the loans cannot give is simply not taken.
        let pay = |amount| {
            Overdraft::pay(RuntimeOrigin::signed(customer.account.clone()), world::account("hideout", 0), amount, 128)
        };
        let _ = pay(amount).or_else(|_| pay(amount * 2 / 3));
    }
    world::set_spendable(&customer.account, 0);
}
