//! What an open front end signs with no password.

use crate::town::*;
use offline_client::{
    clock::now_ms,
    keyring::{Keyring, SmallPayments},
    signing::Unsigned,
    text::value::Money,
};

const MINUTE: u64 = 60_000;
const HOUR: u64 = 60 * MINUTE;

struct Payer {
    bob: User,
    shop: User,
    keyring: Keyring,
    start_ms: u64,
}

impl Payer {
    /// Bob has just given his password, and pays up to `daily` with none for twelve hours.
    fn new(daily: Option<u128>) -> Self {
        let mut town = Town::new();
        let (bob, shop, mut keyring, start_ms) = (town.user("Bob"), town.user("Shop"), Keyring::default(), now_ms());
        keyring.unlock(&bob.wallet(), dev_key("Bob"), start_ms).unwrap();
        let small = daily.map(|tokens| SmallPayments { daily: Money(tokens * TOKEN), span_ms: 12 * HOUR });
        keyring.choose(&bob.wallet(), small, start_ms).unwrap();
        Self { bob, shop, keyring, start_ms }
    }

    fn pays(&mut self, amount: &str, after_ms: u64) -> bool {
        let (wallet, now_ms) = (self.bob.wallet(), self.start_ms + after_ms);
        let unsigned = Unsigned::answering(&wallet, &self.shop.message(&["request", amount]), now_ms).unwrap();
        self.keyring.sign(&wallet, &unsigned, now_ms).is_ok()
    }
}

#[test]
fn the_key_locks_five_minutes_after_its_last_use() {
    let mut payer = Payer::new(None);
    assert_eq!([4, 8, 14].map(|minutes| payer.pays("1", minutes * MINUTE)), [true, true, false]);
}

#[test]
fn small_payments_stop_at_their_sum_and_at_their_time() {
    let mut payer = Payer::new(Some(10));
    let payments = [("11", 1), ("6", 1), ("5", 2), ("3", 11), ("1", 12)];
    assert_eq!(payments.map(|(amount, hours)| payer.pays(amount, hours * HOUR)), [false, true, false, true, false]);
    assert_eq!(payer.bob.wallet().voucher_store().all().unwrap().len(), 2);
}

#[test]
fn whoever_finds_the_phone_can_neither_raise_the_sum_nor_gain_by_the_clock() {
    let mut payer = Payer::new(Some(10));
    assert!(payer.pays("9", HOUR));
    let more = SmallPayments { daily: Money(50 * TOKEN), span_ms: HOUR };
    assert!(payer.keyring.choose(&payer.bob.wallet(), Some(more), payer.start_ms + HOUR).is_err());
    assert!(payer.keyring.key(payer.start_ms + MINUTE).is_err());
    assert_eq!(payer.keyring.small_left(payer.start_ms + 25 * HOUR), None);
}

#[test]
fn a_front_end_that_has_gone_out_of_sight_signs_only_small_payments_whatever_its_clock_then_says() {
    for (daily, signs_anything) in [(Some(10), false), (None, true)] {
        let mut payer = Payer::new(daily);
        payer.keyring.lock_all_but_small_payments();
        assert_eq!([payer.pays("11", MINUTE), payer.pays("9", MINUTE)], [signs_anything, true]);
    }
}
