//! A bundle is charged once for what its items share, and for all that they do not.

use frame_support::dispatch::{DispatchClass, GetDispatchInfo};
use offline_client::{chain::calls, keys::Key, proof::State};
use overdraft_e2e::{dev_key, Sandbox, Storage};
use overdraft_primitives::{Balance, SignedVoucher, TOKEN};
use overdraft_runtime::{weights::machine::STORAGE, Balances, Runtime, System};
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeSet;

type Call = pallet_overdraft::Call<Runtime>;
type Event = pallet_overdraft::Event<Runtime>;

/// Where a payer's 5 tokens come from.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Source {
    Balance,
    Cover,
    Lock,
    Backstop,
}

const SOURCES: [Source; 4] = [Source::Balance, Source::Cover, Source::Lock, Source::Backstop];

struct Market {
    chain: Sandbox,
    people: usize,
}

fn shop(number: usize) -> Key {
    dev_key(&format!("Shop{number}"))
}

impl Market {
    fn new() -> Self {
        let rich = ["Bank", "Relay"].map(dev_key).into_iter().chain((0..3).map(shop));
        let mut chain = Sandbox::new(1, rich.map(|key| (key.account(), 100_000 * TOKEN)).collect(), || {});
        chain.block(|| {});
        for payee in (0..3).map(|number| shop(number).account()) {
            chain.send(&dev_key("Bank"), Call::lock_cover { payee, amount: 1_000 * TOKEN, duration: 9_999 });
        }
        Self { chain, people: 0 }
    }

    fn newcomer(&mut self, tokens: Balance) -> Key {
        self.people += 1;
        let key = dev_key(&format!("Person{}", self.people));
        let gift =
            pallet_balances::Call::<Runtime>::transfer_keep_alive { dest: key.account().into(), value: tokens * TOKEN };
        if tokens > 0 {
            self.chain.send(&dev_key("Bank"), gift);
        }
        key
    }

    /// A new payer's voucher to shop number `payee`.
    fn sale(&mut self, source: Source, payee: usize) -> SignedVoucher {
        let payer = self.newcomer(match source {
            Source::Balance => 10,
            Source::Cover => 0,
            Source::Lock | Source::Backstop => 1,
        });
        match source {
            Source::Balance => {}
            Source::Cover => {
                let signed = self.chain.invitation(&dev_key("Bank"), &payer, 10 * TOKEN, |_| {}).into();
                assert_eq!(self.chain.apply(&calls::general(&calls::Call::Join { signed }.bytes())), Ok(Ok(())));
            }
            Source::Lock | Source::Backstop => {
                let lender = self.newcomer(30);
                let signed = self.chain.agreement(&lender, &payer, 6 * TOKEN, |terms| terms.backstop = 6 * TOKEN);
                self.chain.send(&lender, Call::open_loan { signed });
            }
        }
        if source == Source::Backstop {
            self.chain.send(&payer, Call::pay { payee: dev_key("Bank").account(), amount: 5 * TOKEN, max_loans: 1 });
        }
        self.chain.voucher(&payer, &shop(payee).account(), 5 * TOKEN, 9_999)
    }

    /// Sends `call`. Gives the transaction's weight, and how many accounts and records it has changed.
    fn weigh(&mut self, sender: &Key, call: Call) -> (u64, u64) {
        let records = |chain: &mut Sandbox| -> BTreeSet<_> {
            let ours = [b"Overdraft".as_slice(), b"Balances"].map(|name| sp_io::hashing::twox_128(name).to_vec());
            let prefixes = ours.into_iter().chain([offline_client::chain::storage::accounts()]);
            chain.read(|| prefixes.flat_map(|prefix| Storage.entries(&prefix).unwrap()).collect())
        };
        let before = records(&mut self.chain);
        self.chain.send(sender, call);
        let weight = self.chain.read(System::block_weight).get(DispatchClass::Normal).ref_time();
        (weight, records(&mut self.chain).difference(&before).count() as u64)
    }

    /// Sends a bundle of `vouchers`, which must all be paid, and measures it.
    fn settle(&mut self, sender: &Key, vouchers: Vec<SignedVoucher>) -> (u64, u64) {
        let count = vouchers.len();
        let call = Call::settle_bundle { bundle: vouchers.try_into().unwrap(), max_loans: 2 };
        let (weight, changed) = self.weigh(sender, call.clone());
        let is_paid = |event: &&Event| matches!(event, Event::Settled { short: 0, .. });
        assert_eq!(self.chain.read(System::read_events_for_pallet).iter().filter(is_paid).count(), count);
        assert!(weight < call.get_dispatch_info().call_weight.ref_time(), "nothing was refunded");
        (weight, changed)
    }

    /// What a second sale adds to the weight and to the writes of a shop's bundle that has one like it already.
    fn second(&mut self, source: Source, payee: usize) -> (u64, u64) {
        let [one, first, second] = [0, 0, payee].map(|payee| self.sale(source, payee));
        let (alone, both) = (self.settle(&shop(0), vec![one]), self.settle(&shop(0), vec![first, second]));
        (both.0 - alone.0, both.1 - alone.1)
    }
}

#[test]
fn a_second_voucher_is_lighter_for_the_same_payee_and_still_pays_for_its_writes() {
    let mut market = Market::new();
    let weights = SOURCES.map(|source| {
        let (same, other) = (market.second(source, 0), market.second(source, 1));
        assert!(
            same.1 < other.1 && other.0 - same.0 >= (other.1 - same.1) * STORAGE.write,
            "{source:?}: {same:?}, {other:?}"
        );
        assert!(same.0 > same.1 * (STORAGE.write + STORAGE.read), "{source:?}: {same:?}");
        same.0
    });
    let [balance, cover, lock, backstop] = weights;
    assert!(balance < cover && balance < lock && lock < backstop, "{weights:?}");
}

#[test]
fn relaying_any_bundle_earns_nothing() {
    let (mut market, relay, mut rng) = (Market::new(), dev_key("Relay"), ChaCha8Rng::seed_from_u64(1));
    let alike = SOURCES.map(|source| vec![(source, 0); 12]);
    let mut mixed = |size| (0..size).map(|_| (*SOURCES.choose(&mut rng).unwrap(), rng.gen_range(0..3))).collect();
    for sales in alike.into_iter().chain([1, 2, 5, 12].map(&mut mixed)) {
        let vouchers = sales.iter().map(|(source, payee)| market.sale(*source, *payee)).collect();
        let balance = |market: &mut Market| market.chain.read(|| Balances::free_balance(relay.account()));
        let before = balance(&mut market);
        market.settle(&relay, vouchers);
        assert!(balance(&mut market) < before, "{sales:?}");
    }
}

#[test]
fn a_shop_is_refunded_nearly_all_of_its_own_bundle_and_never_more() {
    for source in [Source::Balance, Source::Lock, Source::Backstop] {
        let mut market = Market::new();
        let vouchers = (0..20).map(|_| market.sale(source, 0)).collect();
        let balance = |market: &mut Market| market.chain.read(|| Balances::free_balance(shop(0).account()));
        let before = balance(&mut market);
        market.settle(&shop(0), vouchers);
        let cost = (before + 20 * 5 * TOKEN).checked_sub(balance(&mut market));
        assert!(cost.is_some_and(|cost| cost / 20 < TOKEN / 2_000), "{source:?}: {cost:?}");
    }
}

#[test]
fn the_largest_bundles_are_taken_and_lose_no_item() {
    let (mut market, bank) = (Market::new(), dev_key("Bank"));
    let payers: Vec<_> = (0..20).map(|_| market.newcomer(100)).collect();
    let sale = |payer| market.chain.voucher(payer, &shop(0).account(), TOKEN, 9_999);
    let bundle = payers.iter().cycle().take(500).map(sale).collect::<Vec<_>>().try_into().unwrap();
    market.chain.send(&dev_key("Relay"), Call::settle_bundle { bundle, max_loans: 1 });
    let count = |market: &mut Market, is_done: fn(&Event) -> bool| {
        market.chain.read(System::read_events_for_pallet).into_iter().filter(is_done).count()
    };
    assert_eq!(count(&mut market, |event| matches!(event, Event::Settled { .. })), 500);

    let loan = |payer| market.chain.agreement(&bank, payer, TOKEN, |_| {});
    let bundle = payers.iter().cycle().take(500).map(loan).collect::<Vec<_>>().try_into().unwrap();
    market.chain.send(&dev_key("Relay"), Call::open_loans { bundle });
    let is_opened = |event: &Event| matches!(event, Event::LoanOpened { .. });
    assert_eq!(count(&mut market, is_opened), 500);

    let people: Vec<_> = (0..500).map(|_| market.newcomer(10)).collect();
    let loan = |at: usize| market.chain.agreement(&people[at], &people[(at + 1) % 500], TOKEN, |_| {});
    let bundle = (0..500).map(loan).collect::<Vec<_>>().try_into().unwrap();
    market.chain.send(&dev_key("Relay"), Call::open_loans { bundle });
    let opened = count(&mut market, is_opened);
    let left_out = count(
        &mut market,
        |event| matches!(event, Event::LoanRefused { error, .. } if *error == pallet_overdraft::Error::<Runtime>::BundleFull.into()),
    );
    assert!(opened >= 400 && opened + left_out == 500, "{opened} and {left_out}");
}

#[test]
fn a_loan_is_lighter_by_just_the_keys_that_it_shares_or_does_not_write() {
    let mut market = Market::new();
    let mut two_loans = |has_same_lender: bool, has_same_borrower: bool, is_earmarked: bool| {
        let people = [0; 4].map(|_| market.newcomer(30));
        let second = (&people[if has_same_lender { 0 } else { 2 }], &people[if has_same_borrower { 1 } else { 3 }]);
        let first = market.chain.agreement(&people[0], &people[1], TOKEN, |_| {});
        let second = market.chain.agreement(second.0, second.1, 2 * TOKEN, |terms| {
            terms.only_payee = is_earmarked.then(|| shop(0).account());
        });
        market.weigh(&dev_key("Relay"), Call::open_loans { bundle: vec![first, second].try_into().unwrap() })
    };
    let apart = two_loans(false, false, true);
    let saved = |(weight, keys): (u64, u64)| (apart.0 - weight, apart.1 - keys);
    let key = STORAGE.read + STORAGE.write;
    assert_eq!(saved(two_loans(false, false, false)), (STORAGE.write, 1));
    assert_eq!(saved(two_loans(true, false, true)), (3 * key, 3));
    assert_eq!(saved(two_loans(false, true, true)), (3 * key, 3));
    assert_eq!(saved(two_loans(true, true, true)), (6 * key, 6));
}
