//! A market trades while its validators and wallets fail, and then the books are checked.
//!
//! The seed fixes what each shop, each errand and the faults choose to do. How those interleave is up to the machine.

mod audit;
mod disasters;
mod faults;
mod market;
mod memory;
mod trade;

use faults::Validators;
use market::Market;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::{
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    thread,
    time::{Duration, Instant},
};

/// How large a day is.
struct Day {
    seed: u64,
    guarantors: usize,
    shops: usize,
    /// Customers who buy through a cover.
    members: usize,
    /// Customers who buy through a loan or a reserve.
    borrowers: usize,
    /// Members who spend all that they can, and more.
    cheats: usize,
    /// For how long faults follow each other. Each kind happens once however short this is.
    storm: Duration,
    /// For how long the market trades after that, while the nodes' memory is watched. A node that has just been restarted
    /// takes about eight minutes to reach the others' level.
    calm: Duration,
}

/// Ends the trading when it is dropped, so that a failed check ends the test too.
struct Closing<'a>(&'a AtomicBool);

impl Drop for Closing<'_> {
    fn drop(&mut self) {
        self.0.store(false, Relaxed);
    }
}

impl Day {
    fn rng(&self, stream: usize) -> ChaCha8Rng {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        rng.set_stream(stream as u64);
        rng
    }

    fn run(&self) {
        let mut network = Validators::start(&market::endowments(self));
        let (market, is_open, start) = (&Market::open(self, &network.urls()), &AtomicBool::new(true), Instant::now());
        let (tills, samples) = thread::scope(|scope| {
            let closing = Closing(is_open);
            let shop = |number| scope.spawn(move || trade::keep_shop(market, number, self.rng(3 + number), is_open));
            let shops: Vec<_> = (0..self.shops).map(shop).collect();
            (1..3).for_each(|stream| _ = scope.spawn(move || trade::run_errands(market, self.rng(stream), is_open)));
            network.storm(self.storm, &mut self.rng(0));
            let samples = memory::watch(&network.nodes, self.calm);
            drop(closing);
            (shops.into_iter().map(|shop| shop.join().unwrap()).collect::<Vec<_>>(), samples)
        });
        println!("Seed {}: {} wallets traded for {:.0?}.", self.seed, market.everyone().count(), start.elapsed());
        market.mishaps.lock().unwrap().iter().for_each(|(what, count)| println!("{count:5} × {what}"));

        audit::wallets(market, &network.nodes[0]);
        audit::guarantees(market, &tills);
        audit::chain(&network.nodes);
        if !self.calm.is_zero() {
            memory::assert_level(&samples, self.calm);
        }
        network.nodes.iter_mut().for_each(|node| node.stop("TERM"));
    }
}

#[test]
fn a_short_one() {
    let none = Duration::ZERO;
    Day { seed: 1, guarantors: 1, shops: 3, members: 2, borrowers: 2, cheats: 1, storm: none, calm: none }.run();
}

#[test]
#[ignore = "takes over half an hour"]
fn a_whole_one() {
    let seed = std::env::var("SEED").map_or(1, |seed| seed.parse().expect("SEED is a whole number"));
    let [storm, calm] = [18, 18].map(|minutes| Duration::from_secs(minutes * 60));
    Day { seed, guarantors: 2, shops: 9, members: 20, borrowers: 12, cheats: 6, storm, calm }.run();
}
