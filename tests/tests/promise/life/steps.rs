//! What happens in a life, and in what order.
//!
//! Each life has only some of the steps. A fault that takes five particular ones in a row would otherwise hardly be met.

use super::{
    others::{Others, HOUR},
    Counts, Life,
};
use crate::cheats::Cheats;
use rand::{seq::SliceRandom, Rng};

/// A trip lasts from one sync to the next.
const TRIPS_IN_A_LIFE: usize = 6;

type Step = (&'static str, fn(&mut Life));

const RUSH: Step = ("a rush for all that is guaranteed", Life::sell_all_there_is);
const LOCKS: Step = ("locks that are new, larger or late", |life| life.on_chain(Others::lock_more));
const LOWER_LIMITS: Step = ("lower limits", |life| life.on_chain(Others::lower_limits));
const ELSEWHERE: Step = ("a spare that is spent elsewhere", |life| life.on_chain(Others::spend_the_spare));
const TRIFLE: Step = ("a small sale with anybody's proof", Life::sell_a_trifle);
const NEWCOMER: Step = ("a new member with a proof", Life::sell_to_a_newcomer);
const WAIT: Step = ("a wait", Life::wait);
const SYNC: Step = ("a sync", Life::sync);
const LATE_SYNC: Step = ("a sync at the last moment", Life::sync_at_the_last_moment);

pub const SOMETIMES: [Step; 17] = [
    ("hostile moves", |life| life.on_chain(Others::cheat_a_while)),
    LOWER_LIMITS,
    LOCKS,
    WAIT,
    ("a payer that settles first", |life| life.on_chain(Others::settle_first)),
    ("a sale", Life::sell),
    ("a voucher that is shown later", Life::sell_later),
    ("a voucher that is settled, and then shown", Life::sell_settled),
    TRIFLE,
    NEWCOMER,
    ("a queue of arrears", Life::sell_on_nothing),
    ("refunds", Life::refund),
    ("a sync that is cut", Life::sync_and_be_cut),
    ("a snapshot with no cashing", Life::take_a_snapshot),
    ("a courier that leaves, or comes back", Life::use_a_courier),
    ("a backup, or a restore", Life::back_up_or_restore),
    ("damage and repair", Life::repair),
];

impl Life {
    fn take(&mut self, (name, step): Step) {
        // No step but a wait takes a minute of the chain's time.
        if self.deadline_ms().is_some_and(|deadline| deadline < self.chain.now_ms() + 60_000) {
            self.sync_at_the_last_moment();
        }
        let height = self.chain.directly(|sandbox| sandbox.head.number);
        self.story.push(format!("Hour {}, block {height}: {name}", height / HOUR));
        self.count(name);
        self.count("steps");
        step(self);
    }

    fn maybe(&mut self, chance: f64, step: Step) {
        if self.rng.gen_bool(chance) {
            self.take(step);
        }
    }

    /// The town gets ready, the shop syncs and goes offline, things happen, and the shop comes back.
    fn trip(&mut self, steps: &[Step]) {
        self.take(LOCKS);
        if self.rng.gen_bool(0.25) {
            self.take(LOWER_LIMITS);
            self.take(WAIT);
        }
        self.maybe(0.9, SYNC);
        self.maybe(0.25, NEWCOMER);
        self.maybe(0.6, RUSH);
        for _ in 0..self.rng.gen_range(0..7) {
            let step = *steps.choose(&mut self.rng).unwrap();
            self.take(step);
        }
        self.maybe(0.4, TRIFLE);
        self.maybe(0.9, RUSH);
        if self.others.lock().unwrap().has_totals() {
            self.maybe(0.5, ELSEWHERE);
        }
        let last = *[SYNC, LATE_SYNC].choose(&mut self.rng).unwrap();
        self.take(last);
    }

    pub(super) fn live(mut self) -> Counts {
        let count = self.rng.gen_range(1..8);
        let steps: Vec<_> = SOMETIMES.choose_multiple(&mut self.rng, count).copied().collect();
        (0..TRIPS_IN_A_LIFE).for_each(|_| self.trip(&steps));
        self.counts
    }
}
