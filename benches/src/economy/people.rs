//! The town's customers.

use crate::world;
use offline_client::keys::Key;
use overdraft_primitives::{AccountId, Balance};
use rand::{seq::index::sample, Rng};
use rand_chacha::ChaCha8Rng;

pub const CUSTOMERS: usize = 540;
pub const SHOPS: usize = 60;
/// How many accounts one Sybil runs.
pub const RING: usize = 9;

/// The shares of customers that are not honest.
pub struct Mix {
    pub name: &'static str,
    pub careless: f64,
    pub double_spenders: f64,
    pub sybils: f64,
    /// Whether double-spenders know the rules, and go to every shop in town.
    pub are_greedy: bool,
    /// Whether each customer changes one regular shop a month.
    pub changes_habits: bool,
}

impl Mix {
    pub const fn new(name: &'static str, careless: f64, double_spenders: f64, sybils: f64) -> Self {
        Self { name, careless, double_spenders, sybils, are_greedy: false, changes_habits: false }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Character {
    /// Buys only what its balance covers, and repays.
    Honest,
    /// Buys without looking, spends online too, and often forgets to repay.
    Careless,
    /// Honest until its day. Then it moves its balance away and buys everywhere.
    DoubleSpender,
    /// The one account of a ring that shops honestly until the ring's day.
    SybilFront,
    /// Trades and borrows only within its ring until that day.
    Sybil,
}

pub struct Customer {
    pub key: Key,
    pub account: AccountId,
    pub character: Character,
    /// The shops that it usually goes to.
    pub regulars: Vec<usize>,
    /// The day on which a cheat strikes, after which it is gone.
    pub strike_day: u32,
    /// What it has signed and the shops have not yet settled.
    pub promised: Balance,
    /// The day, the payee and the amount of each voucher that it has signed.
    pub signed: Vec<(u32, AccountId, Balance)>,
}

impl Customer {
    pub fn is_cheat(&self) -> bool {
        self.strike_day != u32::MAX
    }

    pub fn is_sybil(&self) -> bool {
        matches!(self.character, Character::Sybil | Character::SybilFront)
    }
}

/// The Sybils come first, so that the ring of customer `n` starts at `n - n % RING`.
pub fn customers(mix: &Mix, strike_days: std::ops::Range<u32>, rng: &mut ChaCha8Rng) -> Vec<Customer> {
    let share = |share: f64| (share * CUSTOMERS as f64).round() as usize;
    let sybils = share(mix.sybils) / RING * RING;
    let (spenders, careless) =
        (sybils + share(mix.double_spenders), sybils + share(mix.double_spenders) + share(mix.careless));
    let days: Vec<u32> = (0..CUSTOMERS).map(|_| rng.gen_range(strike_days.clone())).collect();
    let customer = |number: usize| {
        let (character, strike_day) = match number {
            _ if number < sybils && number.is_multiple_of(RING) => (Character::SybilFront, days[number]),
            _ if number < sybils => (Character::Sybil, days[number - number % RING]),
            _ if number < spenders => (Character::DoubleSpender, days[number]),
            _ if number < careless => (Character::Careless, u32::MAX),
            _ => (Character::Honest, u32::MAX),
        };
        let key = world::key("customer", number);
        Customer {
            account: key.account(),
            key,
            character,
            regulars: sample(rng, SHOPS, 3).into_vec(),
            strike_day,
            promised: 0,
            signed: Vec::new(),
        }
    };
    (0..CUSTOMERS).map(customer).collect()
}
