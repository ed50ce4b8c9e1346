//! A shop lives with its real wallet, on the chain in this process.
//!
//! There is one way to fail: the shop has done what its wallet told it, and has less than it was guaranteed.

mod courier;
mod mishaps;
mod others;
mod proofs;
mod refunds;
mod selling;
mod steps;
mod syncing;

use crate::cheats::{Cheats, PAYERS};
use others::Others;
use overdraft_e2e::{Chain, Network, User};
use overdraft_primitives::{Balance, SignedVoucher, TOKEN};
use overdraft_runtime::Overdraft;
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::{
    collections::BTreeMap,
    sync::{
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
        Arc, Mutex,
    },
    time::{Duration, Instant},
};

/// The most that cashing one voucher can cost its payee, as the threat model has it. A guarantee is before that.
pub const MOST_FEE: Balance = 7 * TOKEN / 100;

/// A sale since the books were last closed.
struct Sale {
    signed: SignedVoucher,
    guaranteed: Balance,
    /// The vouchers that have paid some of it back.
    refunds: Vec<SignedVoucher>,
}

impl Sale {
    /// A refund takes what was not guaranteed first.
    fn still_guaranteed(&self) -> Balance {
        let refunded: Balance = self.refunds.iter().map(|refund| refund.voucher.amount).sum();
        self.guaranteed.min(self.signed.voucher.amount - refunded)
    }
}

/// How often each thing has happened.
type Counts = BTreeMap<&'static str, u64>;

struct Life {
    chain: Chain,
    rng: ChaCha8Rng,
    shop: User,
    payers: Vec<User>,
    /// A proxy lets them move in the middle of a sync.
    others: Arc<Mutex<Others>>,
    sales: Vec<Sale>,
    /// The shop's balance when the books were last closed.
    opening: Balance,
    /// The time by which the wallet has told the shop to start a sync.
    sync_by_ms: Option<u64>,
    /// A time that it was told before a restore, and that the wallet may no longer know.
    remembered_ms: Option<u64>,
    /// Answers to requests that are still open.
    unaccepted: Vec<SignedVoucher>,
    /// What the shop tells its wallet of how long it will be offline.
    offline_hours: u32,
    /// The chance that a voucher is settled as soon as the shop has seen it.
    haste: f64,
    /// The files of the proofs that each payer has kept.
    proofs: [Vec<String>; PAYERS],
    backups: Vec<String>,
    /// The files that couriers have taken, and the answers that they have fetched.
    errands: Vec<String>,
    answers: Vec<String>,
    counts: Counts,
    story: Vec<String>,
}

impl Life {
    fn new(seed: u64) -> Self {
        let chain = Chain::seeded(seed);
        let others = Arc::new(Mutex::new(Others::new(seed)));
        chain.directly(|sandbox| sandbox.block(|| others.lock().unwrap().found()));
        chain.finalize(0);
        let shop = chain.user("Shop");
        let mut rng = ChaCha8Rng::seed_from_u64(!seed);
        if rng.gen_bool(0.3) {
            shop.ok(&["sync", "--neighbourhood"]);
        }
        Self {
            payers: (0..PAYERS).map(|number| chain.user(&format!("Payer{number}"))).collect(),
            offline_hours: rng.gen_range(6..24),
            haste: *[0.0, 0.3, 0.9].choose(&mut rng).unwrap(),
            opening: chain.balance("Shop"),
            chain,
            rng,
            shop,
            others,
            sales: Vec::new(),
            sync_by_ms: None,
            remembered_ms: None,
            unaccepted: Vec::new(),
            proofs: Default::default(),
            backups: Vec::new(),
            errands: Vec::new(),
            answers: Vec::new(),
            counts: Counts::new(),
            story: Vec::new(),
        }
    }

    fn count(&mut self, what: &'static str) {
        *self.counts.entry(what).or_default() += 1;
    }

    /// Makes a block in which the others do `act`.
    fn on_chain<T>(&mut self, act: impl FnOnce(&mut Others) -> T) -> T {
        self.chain.directly(|sandbox| sandbox.block(|| act(&mut self.others.lock().unwrap())))
    }

    /// What `signed` has paid.
    fn paid(&self, signed: &SignedVoucher) -> Balance {
        let receipt = self.chain.directly(|sandbox| sandbox.read(|| Overdraft::receipt(&signed.voucher)));
        receipt.map_or(0, |receipt| receipt.from_balance + receipt.from_loans)
    }

    /// The one check, made whenever a sync has finished.
    fn check(&mut self) {
        let guaranteed: Balance = self.sales.iter().map(Sale::still_guaranteed).sum();
        let refunds = self.sales.iter().flat_map(|sale| &sale.refunds);
        let still_to_pay: Balance = refunds.map(|refund| refund.voucher.amount - self.paid(refund)).sum();
        let fees = MOST_FEE * (self.shop.wallet().voucher_store().open().unwrap().len() + self.sales.len()) as Balance;
        let (has, should_have) = (self.chain.balance("Shop") + fees, self.opening + guaranteed + still_to_pay);
        assert!(
            guaranteed == 0 || has >= should_have,
            "the shop has {} less than the {} that it was guaranteed, after:\n{}",
            (should_have - has).div_ceil(TOKEN),
            guaranteed / TOKEN,
            self.story.join("\n")
        );
        if guaranteed > 0 {
            self.count("checks of something guaranteed");
            if has < should_have + 5 * TOKEN {
                self.count("checks with not one sale to spare");
            }
        }
    }

    /// Starts counting afresh, so that what the shop has gained so far cannot hide a later loss.
    fn close_books(&mut self) {
        let refunds: Vec<_> = self.sales.iter().flat_map(|sale| sale.refunds.clone()).collect();
        if refunds.iter().all(|refund| self.paid(refund) == refund.voucher.amount) {
            (self.sales, self.unaccepted, self.opening) = (Vec::new(), Vec::new(), self.chain.balance("Shop"));
            self.story.push("The books are closed.".into());
        }
    }
}

/// Lives one life for each seed from `first` on, on `threads` threads, while `goes_on` with the seed.
fn explore(first: u64, threads: usize, goes_on: impl Fn(u64) -> bool + Sync) -> Counts {
    let (next, has_failed, total) = (AtomicU64::new(first), AtomicBool::new(false), Mutex::new(Counts::new()));
    let work = || loop {
        let seed = next.fetch_add(1, Relaxed);
        if has_failed.load(Relaxed) || !goes_on(seed) {
            return;
        }
        let Ok(counts) = std::panic::catch_unwind(|| Life::new(seed).live()) else {
            has_failed.store(true, Relaxed);
            panic!("the life of seed {seed} failed; `make test-long SEED={seed}` starts with it");
        };
        let mut total = total.lock().unwrap();
        counts.into_iter().chain([("lives", 1)]).for_each(|(what, count)| *total.entry(what).or_default() += count);
    };
    std::thread::scope(|scope| (0..threads).for_each(|_| _ = scope.spawn(work)));
    let total = total.into_inner().unwrap();
    total.iter().for_each(|(what, count)| println!("{count:9} × {what}"));
    total
}

fn assert_not_tame(counts: &Counts) {
    let happenings = [
        "guaranteed sales",
        "guaranteed sales to members with a total",
        "declined sales",
        "refunds given",
        "refunds warned of",
        "syncs that were cut",
        "restores",
        "answers taken",
    ];
    for what in steps::SOMETIMES.iter().map(|(name, _)| name).chain(&happenings) {
        assert!(counts.contains_key(what), "too tame: no {what}");
    }
    assert!(counts["checks with not one sale to spare"] > counts["checks of something guaranteed"] / 10, "too tame");
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().filter(|text| !text.is_empty()).map(|text| text.parse().expect("a whole number"))
}

/// About two minutes on two cores.
#[test]
fn a_shop_is_paid_what_it_was_guaranteed() {
    assert_not_tame(&explore(0, 2, |seed| seed < 150));
}

#[test]
#[ignore = "takes an hour, or MINUTES; `make test-long` runs it"]
fn a_shop_is_paid_what_it_was_guaranteed_for_an_hour() {
    let end = Instant::now() + Duration::from_secs(60 * setting("MINUTES").unwrap_or(60));
    let threads = setting("THREADS").unwrap_or(2) as usize;
    assert_not_tame(&explore(setting("SEED").unwrap_or(1_000), threads, |_| Instant::now() < end));
}
