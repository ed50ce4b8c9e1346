//! A cheat that knows the model.
//!
//! It tries several records, each with keys of its own. Then it shows a large balance, waits for every shop to sync,
//! moves the balance away, and asks each shop for the largest amount that passes. Its best record is the one that
//! takes most for each token that it spent in real shops.

use super::{
    shop::{Rule, Shop},
    town::snapshot,
    Setting,
};
use crate::world;
use offline_client::keys::Key;
use overdraft_primitives::{AccountId, Balance, SignedVoucher, Voucher};
use overdraft_risk::forecast::{Experience, Model};
use overdraft_runtime::{configs::DAYS, Overdraft, RuntimeOrigin, System};
use std::{collections::BTreeSet, rc::Rc};

/// What each key shows as its balance, in tokens. It is never at risk.
const CAPITAL: Balance = 1_000;
/// The keys that a cheat's own shop vouches for.
const RING: usize = 8;

/// One way of building a record.
pub struct Plan {
    /// How many real shops it buys from, once each.
    pub shops: usize,
    /// What it pays each, in hundredths of a token.
    pub cents: Balance,
    /// Whether it also pays a shop of its own, at which a ring of new keys then buys.
    pub has_ring: bool,
}

/// What a plan cost and what it took.
pub struct Haul {
    pub plan: Plan,
    pub spent: Balance,
    /// Under the paper's model, under the forecast, and under a share of half.
    pub taken: [Balance; 3],
}

fn plans() -> impl Iterator<Item = Plan> {
    let records = [(1, 10), (1, 300), (1, 3_000), (12, 300), (60, 10), (60, 300)];
    [false, true].into_iter().flat_map(move |has_ring| records.map(|(shops, cents)| Plan { shops, cents, has_ring }))
}

fn voucher(payer: &Key, payee: &AccountId, amount: Balance) -> SignedVoucher {
    let valid_until = System::block_number() + 30 * DAYS;
    let voucher = Voucher { payer: payer.account(), payee: payee.clone(), amount, challenge: [0; 16], valid_until };
    SignedVoucher { signature: payer.sign(&voucher, Overdraft::genesis()), voucher }
}

/// A purchase that `payee` takes, as any shop does from a newcomer who has locked a reserve.
fn buy(payer: &Key, payee: &AccountId, amount: Balance, capital: Balance) -> Voucher {
    let signed = voucher(payer, payee, amount);
    world::set_spendable(&payer.account(), amount + capital);
    Overdraft::settle(RuntimeOrigin::signed(payee.clone()), signed.clone(), 0).expect("it is funded");
    world::set_spendable(&payer.account(), capital);
    signed.voucher
}

/// Carries out `plan`, and returns the keys that it will strike with.
fn prepare(setting: Setting, number: usize, plan: &Plan, shops: &mut [Shop]) -> Vec<Key> {
    let (family, capital) = (format!("adaptive {number}"), setting.money(CAPITAL));
    let keys = world::keys(&family, if plan.has_ring { 1 + RING } else { 1 });
    let price = setting.money(plan.cents) / 100;
    for shop in &mut shops[..plan.shops] {
        let bought = buy(&keys[0], &shop.account, price, capital);
        shop.takings.note(&bought, System::block_number(), &Overdraft::receipt(&bought).expect("it has settled"));
    }
    if plan.has_ring {
        let own_shop = world::account(&family, usize::MAX);
        keys.iter().for_each(|key| _ = buy(key, &own_shop, capital, capital));
    }
    keys
}

/// Tries every plan on `shops`, in the state that the town has reached.
pub fn hauls(setting: Setting, shops: &mut [Shop]) -> Vec<Haul> {
    // It starts with the shops that most others trust.
    let trusted: Vec<AccountId> = shops.iter().flat_map(|shop| BTreeSet::from_iter(shop.viewpoint.clone())).collect();
    shops.sort_by_key(|shop| std::cmp::Reverse(trusted.iter().filter(|account| **account == shop.account).count()));
    let prepared = |(number, plan): (usize, Plan)| (prepare(setting, number, &plan, shops), plan);
    let cheats: Vec<_> = plans().enumerate().map(prepared).collect();

    let seen = Rc::new(snapshot());
    shops.iter_mut().for_each(|shop| shop.snapshot = seen.clone());
    let views: Vec<_> = shops.iter().map(|shop| (shop, Experience::new(&seen.network, &shop.viewpoint))).collect();
    let strike = |(keys, plan): (Vec<Key>, Plan)| {
        keys.iter().for_each(|key| world::set_spendable(&key.account(), 0));
        let range = (setting.money(CAPITAL) >> 20, setting.money(CAPITAL));
        let taken = [Rule::Overdraft(Model::Paper), Rule::Overdraft(Model::Chain), Rule::ShareOfHalf].map(|rule| {
            let visits = keys.iter().flat_map(|key| views.iter().map(move |view| (key, view)));
            let unpaid = visits.map(|(key, (shop, view))| match shop.largest(|| view, (&key.account(), rule), range) {
                0 => 0,
                amount => Overdraft::dry_run(&voucher(key, &shop.account, amount)).expect("it is signed").short,
            });
            unpaid.sum()
        });
        Haul { spent: plan.shops as Balance * setting.money(plan.cents) / 100, taken, plan }
    };
    cheats.into_iter().map(strike).collect()
}
