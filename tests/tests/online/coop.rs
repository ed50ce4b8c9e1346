//! A co-operative that covers three shops, and one member with no coins.

use crate::*;
use overdraft_e2e::{Run, User};

pub struct Coop {
    pub chain: Chain,
    pub coop: User,
    pub mia: User,
    pub shops: [User; 3],
}

pub const SHOPS: [&str; 3] = ["Grocer", "Baker", "Cafe"];

/// The words of a command, in which `@Name` stands for that account's address.
pub fn words(line: &str) -> Vec<String> {
    let address = |word: &str| match word.strip_prefix('@').map(|rest| rest.split_once('=').ok_or(rest)) {
        Some(Ok((name, amount))) => format!("{}={amount}", dev_address(name)),
        Some(Err(name)) => dev_address(name),
        None => word.into(),
    };
    line.split_whitespace().map(address).collect()
}

pub fn run(user: &User, line: &str) -> Run {
    user.run(&words(line).iter().map(String::as_str).collect::<Vec<_>>())
}

#[track_caller]
pub fn ok(user: &User, line: &str) -> Value {
    run(user, line).json(0)
}

/// Checks that a command fails with `code`, and that its sentence has `advice`.
#[track_caller]
pub fn refused(user: &User, line: &str, code: &str, advice: &str) {
    let error = run(user, line).json(1);
    assert!(error["code"] == code && error["error"].as_str().unwrap().contains(advice), "{error}");
}

impl Coop {
    pub fn new() -> Self {
        let chain = Chain::dev();
        let ([coop, mia], shops) = (["Alice", "Mia"].map(|name| chain.user(name)), SHOPS.map(|name| chain.user(name)));
        SHOPS.iter().for_each(|name| _ = ok(&coop, &format!("cover lock --payee @{name} --amount 400 --for 200d")));
        Self { chain, coop, mia, shops }
    }

    /// Mia joins on `terms`, and everybody syncs.
    pub fn with(terms: &str) -> Self {
        let market = Self::new();
        market.admit(terms);
        market
    }

    pub fn admit(&self, terms: &str) -> Value {
        let invited = ok(&self.coop, &format!("cover invite --to @Mia --for 100d {terms}"));
        self.mia.ok(&["sync"]);
        self.mia.ok(&["cover", "join", invited["message"].as_str().unwrap()]);
        self.sync_all();
        invited
    }

    pub fn sync_all(&self) {
        [&self.mia, &self.coop].into_iter().chain(&self.shops).for_each(|user| _ = user.ok(&["sync"]));
    }

    /// Mia buys at shop number `shop`, which takes the voucher whatever it says of it.
    pub fn buy(&self, shop: usize, amount: &str) -> Value {
        self.shops[shop].ok(&["accept", &self.mia.pay(&self.shops[shop], amount), "--force"])
    }

    /// The allowance for each of the shops, as Mia's wallet shows it.
    pub fn allowances(&self) -> [f64; 3] {
        let status = self.mia.ok(&["cover", "status"]);
        let all = status["membership"]["allowances"].as_array().unwrap();
        SHOPS.map(|name| {
            all.iter().find(|kept| kept["payee"] == dev_address(name)).map_or(0.0, |kept| tokens(&kept["amount"]))
        })
    }
}
