//! The town's days: business online in the morning, shopping offline, and some shops syncing in the evening.

use super::{
    adaptive::{self, Haul},
    credit, guarantors, members,
    people::{self, Character, Customer, Mix, SHOPS},
    record::{Record, Sale},
    shop::{Offered, Rule, Shop},
    Setting,
};
use crate::world;
use frame_support::traits::Hooks;
use offline_client::proof::Scope;
use overdraft_e2e::{Sandbox, Seen};
use overdraft_primitives::{Balance, SignedVoucher, Voucher, TOKEN};
use overdraft_risk::{
    assess::Outlook,
    forecast::{Experience, Model},
};
use overdraft_runtime::{configs::DAYS, Overdraft, System};
use rand::{
    seq::{index::sample, SliceRandom},
    Rng, SeedableRng,
};
use rand_chacha::ChaCha8Rng;
use sp_runtime::Weight;
use std::{cell::OnceCell, rc::Rc};

/// Days on which shops take everything and nothing is counted, so that people have a history.
const WARM_UP: u32 = 21;
const MEASURED: u32 = 66;
/// Days after the last sale in which arrears are still collected.
const AFTERMATH: u32 = 21;
/// How many shops a cheat goes to on its day.
const STRIKE_SHOPS: usize = 12;
/// The most that a greedy cheat asks of a shop at once, in tokens.
const GREED: Balance = 1_000;
/// What each cover holds behind members with totals, in tokens: about as much as it does behind those with limits.
const COVER_FOR_TOTALS: Balance = 240;
/// Any slot below this gives a timestamp that fits.
const SLOTS: u64 = 1 << 32;

/// What stands behind the customers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Credit {
    None,
    Loans,
    /// Each is a member with a limit, and each cover is brought back to `size` every morning.
    Covers {
        size: Balance,
    },
    /// Each is a member with a total, and the covers are topped up likewise.
    Totals(members::Terms),
}

struct Town<'a> {
    setting: Setting,
    credit: Credit,
    mix: &'a Mix,
    rng: ChaCha8Rng,
    customers: Vec<Customer>,
    shops: Vec<Shop>,
    record: Record,
}

/// A customer's visit to a shop.
struct Visit {
    customer: usize,
    amount: Balance,
    is_strike: bool,
}

pub fn snapshot() -> Seen {
    Seen::read(&Scope::Whole)
}

fn next_block(blocks: u32) {
    System::set_block_number(System::block_number() + blocks);
    System::reset_events();
}

impl<'a> Town<'a> {
    fn new(setting: Setting, mix: &'a Mix, credit: Credit) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(setting.seed);
        let customers = people::customers(mix, WARM_UP..WARM_UP + MEASURED, &mut rng);
        customers
            .iter()
            .for_each(|customer| world::set_spendable(&customer.account, setting.money(rng.gen_range(20..120))));
        let (account, first) = (|number| world::account("shop", number), Rc::new(snapshot()));
        let shop = |number: usize| {
            world::set_spendable(&account(number), TOKEN);
            let viewpoint = sample(&mut rng, SHOPS, 4).into_iter().chain([number]).map(account).collect();
            let (period, snapshot) = (1 + number as u32 % 3, first.clone());
            let (takings, offered, arrears) = Default::default();
            Shop { account: account(number), viewpoint, period, snapshot, takings, offered, arrears }
        };
        let shops = (0..SHOPS).map(shop).collect();
        match credit {
            Credit::Covers { .. } => guarantors::enrol(setting, &customers),
            Credit::Totals(terms) => members::enrol(setting, &customers, terms),
            Credit::None | Credit::Loans => {}
        }
        Self { setting, credit, mix, rng, customers, shops, record: Record::default() }
    }

    fn morning(&mut self, day: u32, rule: Rule) {
        next_block(DAYS - 1);
        Overdraft::on_initialize(System::block_number());
        Overdraft::on_idle(System::block_number(), Weight::MAX);
        for (number, customer) in self.customers.iter().enumerate().filter(|(_, customer)| day < customer.strike_day) {
            // Each has a stream of its own for the day, so that every way of deciding meets the same temptations.
            let rng = &mut ChaCha8Rng::seed_from_u64(u64::from(day) << 32 | number as u64);
            rng.set_stream(self.setting.seed.wrapping_sub(1));
            if (day + number as u32).is_multiple_of(7) {
                let repaid = credit::payday(self.setting, customer, rng);
                self.record.guarantors_repaid += if day >= WARM_UP { repaid } else { 0 };
            }
            credit::splurge(customer, rng);
            if self.credit == Credit::Loans {
                credit::borrow(self.setting, &self.customers, &self.shops, number, rng);
            }
            if let Credit::Totals(terms) = self.credit {
                let is_online = (day + number as u32).is_multiple_of(terms.online_every);
                members::set_allowances(customer, day, is_online, &self.shops, self.mix.are_greedy.then_some(rule));
            }
            if customer.is_sybil() {
                credit::wash_trade(self.setting, &self.customers, number, rng);
            }
        }
        self.customers.iter().filter(|customer| day == customer.strike_day).for_each(credit::vanish);
        let size = match self.credit {
            Credit::Covers { size } => Some(size),
            Credit::Totals(_) => Some(self.setting.money(COVER_FOR_TOTALS)),
            Credit::None | Credit::Loans => None,
        };
        if let Some(size) = size {
            guarantors::top_up(&self.shops, size);
            guarantors::dismiss(&self.customers, day);
        }
        if (WARM_UP..WARM_UP + MEASURED).contains(&day) {
            self.record.locked.push(credit::locked() + guarantors::locked());
        }
    }

    /// The day's visits to each shop.
    fn errands(&mut self, day: u32) -> Vec<Vec<Visit>> {
        let setting = self.setting;
        let (rng, mut visits) = (&mut self.rng, (0..SHOPS).map(|_| Vec::new()).collect::<Vec<_>>());
        for (number, customer) in self.customers.iter_mut().enumerate() {
            if self.mix.changes_habits && (day + number as u32).is_multiple_of(30) {
                *customer.regulars.choose_mut(rng).expect("it has some") = rng.gen_range(0..SHOPS);
            }
            // Prices run from 3 to 30, evenly on a log scale.
            let amount = setting.money((300.0 * 10f64.powf(rng.gen())) as Balance) / 100;
            let shop = if rng.gen_bool(0.85) {
                *customer.regulars.choose(rng).expect("it has some")
            } else {
                rng.gen_range(0..SHOPS)
            };
            let can_pay = customer.character == Character::Careless
                || world::spendable(&customer.account) >= customer.promised + amount + setting.money(1).max(TOKEN / 10);
            if rng.gen_bool(0.7) && day < customer.strike_day && customer.character != Character::Sybil && can_pay {
                visits[shop].push(Visit { customer: number, amount, is_strike: false });
            }
            if day == customer.strike_day && self.mix.are_greedy {
                // It is at every shop first thing, and finds out there what it can ask for.
                let visit = || Visit { customer: number, amount: 0, is_strike: true };
                visits.iter_mut().for_each(|visits| visits.insert(0, visit()));
            } else if day == customer.strike_day {
                for shop in sample(rng, SHOPS, STRIKE_SHOPS - 3).into_iter().chain(customer.regulars.iter().copied()) {
                    visits[shop].push(Visit {
                        customer: number,
                        amount: setting.money(rng.gen_range(15..=30)),
                        is_strike: true,
                    });
                }
            }
        }
        visits
    }

    fn shopping(&mut self, day: u32, rule: Rule) {
        let visits = self.errands(day);
        for (shop, visits) in self.shops.iter_mut().zip(visits) {
            let (snapshot, viewpoint) = (shop.snapshot.clone(), shop.viewpoint.clone());
            let learnt = OnceCell::new();
            let experience = || learnt.get_or_init(|| Experience::new(&snapshot.network, &viewpoint));
            for Visit { customer, amount, is_strike } in visits {
                let (customer, block) = (&mut self.customers[customer], System::block_number());
                let amount = match self.credit {
                    _ if !is_strike || !self.mix.are_greedy => amount,
                    Credit::Totals(_) => {
                        let range = (self.setting.money(1), self.setting.money(GREED));
                        shop.largest(experience, (&customer.account, rule), range)
                    }
                    _ => shop.room(&customer.account),
                };
                if amount == 0 {
                    continue;
                }
                let (payer, payee, valid_until) = (customer.account.clone(), shop.account.clone(), block + 90 * DAYS);
                let voucher = Voucher { payer, payee, amount, challenge: self.rng.gen(), valid_until };
                let sale = (day >= WARM_UP).then(|| Sale { is_strike, ..shop.judge(experience, &voucher, rule) });
                let signed = SignedVoucher { signature: customer.key.sign(&voucher, Overdraft::genesis()), voucher };
                let (accepted, place) =
                    (sale.as_ref().is_none_or(|sale| sale.accepted), sale.as_ref().map(|_| self.record.sales.len()));
                let at_risk = amount - sale.as_ref().map_or(0, |sale| sale.guaranteed);
                self.record.sales.extend(sale);
                customer.promised += if accepted { amount } else { 0 };
                customer.signed.push((day, shop.account.clone(), amount));
                shop.offered.push(Offered { signed, accepted, place, block, at_risk });
            }
        }
    }

    fn evening(&mut self, day: u32) {
        let before = snapshot();
        next_block(1);
        let mut outlook = Outlook::of(before.facts(), System::block_number());
        let is_due = |(number, shop): &(u32, &mut Shop)| (day + number / 3).is_multiple_of(shop.period);
        let mut syncing: Vec<&mut Shop> = (0..).zip(&mut self.shops).filter(is_due).map(|(_, shop)| shop).collect();
        syncing.shuffle(&mut self.rng);
        for shop in &mut syncing {
            for voucher in shop.offered.iter().filter(|offered| offered.accepted).map(|offered| &offered.signed.voucher)
            {
                self.customers
                    .iter_mut()
                    .filter(|c| c.account == voucher.payer)
                    .for_each(|c| c.promised -= voucher.amount);
            }
            shop.settle(&mut outlook, &mut self.record);
        }
        syncing.iter_mut().for_each(|shop| shop.collect(&mut self.record));
        let after = Rc::new(snapshot());
        syncing.iter_mut().for_each(|shop| shop.snapshot = after.clone());
    }
}

/// Runs the town for `days`, with every shop deciding by `rule`, and hands it to `finish`.
fn live<T>(
    setting: Setting,
    mix: &Mix,
    (rule, credit): (Rule, Credit),
    days: u32,
    finish: impl FnOnce(Town<'_>) -> T,
) -> T {
    let mut chain = Sandbox::new(1, Vec::new(), || {});
    // The slot decides the beacon, and with it the order of lenders, so it must not come from the clock.
    chain.slot = setting.seed % SLOTS + 1;
    chain.block(|| {});
    chain.read(|| {
        let mut town = Town::new(setting, mix, credit);
        for day in 0..days {
            town.morning(day, rule);
            if day < WARM_UP + MEASURED {
                town.shopping(day, rule);
            }
            town.evening(day);
        }
        Overdraft::do_try_state().expect("the invariants hold");
        finish(town)
    })
}

/// Runs the town to its end, with every shop deciding by `rule`.
pub fn simulate(setting: Setting, mix: &Mix, rule: Rule, credit: Credit) -> Record {
    live(setting, mix, (rule, credit), WARM_UP + MEASURED + AFTERMATH, |town| {
        guarantors::collect_savings();
        let cheats = town.customers.iter().filter(|customer| customer.is_cheat());
        Record {
            lenders_lost: credit::unpaid(&town.customers),
            guarantors_lost: guarantors::unpaid(),
            dearest_cheat: cheats.map(|cheat| guarantors::drawn_by(&cheat.account)).max().unwrap_or(0),
            ..town.record
        }
    })
}

/// Lets a cheat that knows the model loose on the town, on the last of its measured days.
pub fn attack(setting: Setting, mix: &Mix) -> Vec<Haul> {
    let way = (Rule::Overdraft(Model::Chain), Credit::Loans);
    live(setting, mix, way, WARM_UP + MEASURED, |mut town| adaptive::hauls(setting, &mut town.shops))
}
