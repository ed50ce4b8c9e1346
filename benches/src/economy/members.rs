//! Members with a total: how they join, and how honest wallets and greedy cheats set their allowances.

use super::{
    guarantors::{guarantor_of, TERM},
    people::Customer,
    shop::{Rule, Shop},
    Setting,
};
use crate::world;
use frame_system::RawOrigin;
use overdraft_primitives::{
    allowance::Shares, AccountId, AllowanceChange, Balance, SignedAllowanceChange, TotalMembership, TOKEN,
};
use overdraft_risk::habits::{follow, Purchase};
use overdraft_runtime::{Overdraft, Runtime, System};
use pallet_overdraft::{CoverDebts, Totals};

/// How long before its strike a greedy cheat sets its allowances: the notice period, and the time for every shop to sync.
const DAYS_TO_PREPARE: u32 = 11;

/// What every member is given, in tokens, and how it lives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Terms {
    pub total: Balance,
    pub savings: Balance,
    /// Its wallet syncs once in this many days.
    pub online_every: u32,
}

/// Makes every customer a member, with no allowance yet.
pub fn enrol(setting: Setting, customers: &[Customer], terms: Terms) {
    for (number, Customer { account, key, .. }) in customers.iter().enumerate() {
        let shared = world::membership(&guarantor_of(number), account, setting.money(terms.total), TERM);
        world::enrol_with_total(key, shared, setting.money(terms.savings), Vec::new());
    }
}

fn drawn(customer: &Customer, own: &TotalMembership, payee: &AccountId) -> Balance {
    CoverDebts::<Runtime>::get((&customer.account, &own.terms.guarantor, payee)).map_or(0, |debt| debt.drawn)
}

/// What the real wallet's rule wants changed.
fn by_habit(customer: &Customer, own: &TotalMembership, today: u32) -> Vec<(AccountId, Balance)> {
    let purchase = |(day, payee, amount): &(u32, AccountId, Balance)| Purchase {
        payee: payee.clone(),
        amount: *amount,
        days_ago: f64::from(today - day),
    };
    let purchases: Vec<_> = customer.signed.iter().map(purchase).collect();
    follow(own, &purchases, &Default::default(), |payee| drawn(customer, own, payee), System::block_number())
}

/// What gets a cheat the most. Shops that go by the estimate all count on the same spare, so it frees its whole total.
/// At other shops the spare gets it nothing, so it leaves none.
fn by_greed(customer: &Customer, own: &TotalMembership, shops: &[Shop], rule: Rule) -> Vec<(AccountId, Balance)> {
    let now = System::block_number();
    if matches!(rule, Rule::Overdraft(_)) {
        let standing = own.allowances.iter().filter(|kept| kept.amount > 0 && !kept.is_falling(now));
        return standing.map(|kept| (kept.payee.clone(), 0)).collect();
    }
    let payee = &shops[customer.regulars[0]].account;
    let most = own.most_for(payee, drawn(customer, own, payee), now);
    Vec::from_iter((own.spare(now) > 0).then(|| (payee.clone(), most)))
}

/// Sets the allowances of a member that is online on `day`. `greedy_under` is the shops' rule, if cheats are greedy.
pub fn set_allowances(customer: &Customer, day: u32, is_online: bool, shops: &[Shop], greedy_under: Option<Rule>) {
    let Some(own) = Totals::<Runtime>::get(&customer.account) else { return };
    let shares = match greedy_under.filter(|_| day + DAYS_TO_PREPARE >= customer.strike_day) {
        Some(rule) => by_greed(customer, &own, shops, rule),
        None if is_online => by_habit(customer, &own, day),
        None => Vec::new(),
    };
    if !shares.is_empty() {
        let (member, valid_until) = (customer.account.clone(), System::block_number());
        let change =
            AllowanceChange { member, counter: own.counter, valid_until, shares: Shares::truncate_from(shares) };
        let signed = SignedAllowanceChange { signature: customer.key.sign(&change, Overdraft::genesis()), change };
        world::set_spendable(&own.terms.guarantor, 100 * TOKEN);
        Overdraft::set_allowances(RawOrigin::Authorized.into(), signed).expect("the chain takes what the wallet wants");
    }
}
