//! Ways to buy or to spoil a forecast, each through the real wallet.

use crate::town::*;
use frame_support::traits::fungible::Mutate;
use offline_client::text::address;
use overdraft_primitives::{Balance, Message, Voucher};
use overdraft_runtime::{Balances, Overdraft, RuntimeOrigin};
use serde_json::Value;
use std::sync::atomic::{AtomicU64, Ordering};

fn origin(name: &str) -> RuntimeOrigin {
    RuntimeOrigin::signed(dev_key(name).account())
}

fn has(name: &str, tokens: Balance) {
    Balances::set_balance(&dev_key(name).account(), tokens * TOKEN + TOKEN / 10);
}

fn salt() -> [u8; 16] {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    u128::from(NEXT.fetch_add(1, Ordering::Relaxed)).to_le_bytes()
}

/// `submitter` settles a voucher from `payer` to `payee`.
fn settles(submitter: &str, payer: &str, payee: &str, tokens: Balance) {
    let (key, payee) = (dev_key(payer), dev_key(payee).account());
    let voucher =
        Voucher { payer: key.account(), payee, amount: tokens * TOKEN, challenge: salt(), valid_until: 9_999 };
    let signed = SignedVoucher { signature: key.sign(&voucher, Overdraft::genesis()), voucher };
    Overdraft::settle(origin(submitter), signed, 128).unwrap();
}

/// `payer` buys from `payee`, and is left with a balance of 1,000.
fn buys(payer: &str, payee: &str, tokens: Balance) {
    has(payer, tokens + 1_000);
    settles(payee, payer, payee, tokens);
}

fn lends(
    lender: &str,
    borrower: &str,
    tokens: Balance,
    change: impl FnOnce(&mut Agreement),
) -> overdraft_primitives::LoanId {
    let usual = overdraft_e2e::terms(&dev_key(lender).account(), &dev_key(borrower).account(), tokens * TOKEN);
    let mut terms = Agreement { salt: salt(), ..usual };
    change(&mut terms);
    Balances::mint_into(&terms.lender, terms.amount + TOKEN).unwrap();
    Balances::mint_into(&terms.borrower, TOKEN / 5).unwrap();
    let id = terms.id(Overdraft::genesis());
    Overdraft::offer_loan(origin(lender), terms).unwrap();
    Overdraft::accept_loan(origin(borrower), id).map(|()| id).unwrap()
}

fn pays(payer: &str, payee: &str, tokens: Balance) {
    Overdraft::pay(origin(payer), dev_key(payee).account(), tokens * TOKEN, 128).unwrap();
}

/// A shop with six regular customers, Bob among them, who each buy for about 10.
struct Market {
    town: Town,
    shop: User,
}

impl Market {
    fn new() -> Self {
        let mut town = Town::new();
        let shop = town.user("Shop");
        let mut market = Self { town, shop };
        market.then(|| {
            for customer in ["Bob", "Carol", "Dave", "Erin", "Frank", "Grace"] {
                [8, 12, 10].into_iter().for_each(|tokens| buys(customer, "Shop", tokens));
            }
        });
        market
    }

    /// Makes a block, and gives the shop its snapshot.
    fn then<T>(&mut self, block: impl FnOnce() -> T) -> T {
        let result = self.town.chain.block(block);
        self.shop.wallet().snapshot_store().load_proof(&self.town.chain.proof()).unwrap();
        result
    }

    fn assess(&self, payer: &str, tokens: Balance, options: &[&str]) -> Value {
        let (payer, amount) = (address::show(&dev_key(payer).account()), tokens.to_string());
        self.shop.ok(&[&["assess", "--payer", &payer, "--amount", &amount], options].concat())
    }

    fn chance(&self, payer: &str, tokens: Balance) -> f64 {
        self.assess(payer, tokens, &[])["p_full"].as_f64().unwrap()
    }

    fn reputation(&self, payer: &str) -> f64 {
        self.assess(payer, 1, &[])["reputation"].as_f64().unwrap()
    }

    #[track_caller]
    fn assert_doubted(&self, payer: &str, tokens: Balance, most: f64, reason: &str) {
        let report = self.assess(payer, tokens, &[]);
        assert!(report["p_full"].as_f64().unwrap() < most, "{report}");
        assert!(report["main_reason"].as_str().unwrap().contains(reason), "{report}");
    }
}

#[test]
fn a_regular_customers_usual_purchase_is_accepted_until_it_adds_up() {
    let market = Market::new();
    let accept = || market.shop.run(&["accept", &market.town.voucher(&market.shop, 12)]);
    let first = accept().json(0);
    assert!(first["p_full"].as_f64().unwrap() > 0.95 && first["main_reason"].is_null(), "{first}");
    let taken = 1 + (0..20).take_while(|_| accept().status == Some(0)).count();
    assert!((3..=5).contains(&taken), "{taken} sales of 12 on a record of 30");
}

#[test]
fn one_purchase_of_8_or_a_gift_of_5_buys_no_sale_of_400() {
    let mut market = Market::new();
    market.then(|| {
        buys("Once", "Shop", 8);
        has("Giver", 1_000);
        pays("Giver", "Shop", 5);
        has("Pusher", 1_000);
        settles("Pusher", "Pusher", "Shop", 5);
    });
    market.assert_doubted("Once", 400, 0.05, "comes to about 8");
    assert!(market.chance("Once", 8) > 0.9);
    for stranger in ["Giver", "Pusher"] {
        market.assert_doubted(stranger, 400, 0.05, "Nobody that you have reason to believe");
        assert_eq!(market.reputation(stranger), 0.2);
    }
}

#[test]
fn drawing_and_repaying_the_same_coins_mends_no_reputation() {
    let mut market = Market::new();
    market.shop.ok(&["trust", "add", &address::show(&dev_key("Alice").account())]);
    let draw = || {
        has("Late", 0);
        pays("Late", "Second", 49);
        has("Late", 1_000);
    };
    let loan = market.then(|| lends("Alice", "Late", 50, |terms| terms.repayment_time = 1));
    market.then(draw);
    market.then(|| {});
    market.then(|| Overdraft::repay(origin("Late"), loan, None).unwrap());
    let before = market.reputation("Late");
    market.then(|| {
        for _ in 0..30 {
            draw();
            Overdraft::repay(origin("Late"), loan, None).unwrap();
        }
    });
    assert!(before < 0.5 && market.reputation("Late") < before + 0.02, "{before}, {}", market.reputation("Late"));
    assert!(market.chance("Late", 30) < 0.2);
}

#[test]
fn a_stranger_puts_no_words_in_the_shops_mouth() {
    let mut market = Market::new();
    market.then(|| {
        has("Defaulter", 2);
        settles("Shop", "Defaulter", "Shop", 10);
    });
    let figures =
        |market: &Market| ["Bob", "Defaulter"].map(|payer| (market.reputation(payer), market.chance(payer, 10)));
    let before = figures(&market);
    assert!(before[1].0 < 0.5, "{before:?}");
    market.then(|| (0..20).for_each(|key| settles("Alice", &format!("Empty{key}"), "Shop", 10u128.pow(20))));
    assert_eq!(figures(&market), before);

    // Not even if the shop is talked into cashing them.
    market.then(|| (0..20).for_each(|key| settles("Shop", &format!("Empty{key}"), "Shop", 10u128.pow(20))));
    assert_eq!(figures(&market), before);

    // Bob's own voucher, which the shop had declined. Its arrears still come off his balance.
    market.then(|| settles("Alice", "Bob", "Shop", 5_000));
    assert_eq!(market.reputation("Bob"), before[0].0);
    market.assert_doubted("Bob", 10, 0.5, "has yet to arrive");
}

#[test]
fn a_backstop_is_worth_only_what_stands_behind_it_at_every_depth() {
    let mut market = Market::new();
    let line = ["Bob", "Carol", "Dave", "Erin", "Frank"];
    market.then(|| {
        for pair in line.windows(2) {
            lends(pair[1], pair[0], 50, |terms| terms.backstop = terms.amount);
            has(pair[0], 0);
            pays(pair[0], "Elsewhere", 50);
        }
        line.into_iter().for_each(|name| has(name, 0));
    });
    market.assert_doubted("Bob", 50, 0.15, "has yet to arrive");

    market.then(|| has("Frank", 100));
    let funded = market.assess("Bob", 20, &["--decay", "1"]);
    assert!(funded["p_full"].as_f64().unwrap() > 0.8 && funded["walks"] == 1_000, "{funded}");
}

#[test]
fn a_lock_pays_whatever_its_lenders_reputation() {
    let mut market = Market::new();
    market.then(|| {
        lends("Nobody", "Bob", 100, |_| {});
        has("Bob", 0);
    });
    let paper = market.assess("Bob", 10, &["--model", "paper"]);
    assert!(market.chance("Bob", 10) > 0.95);
    assert!((paper["p_full"].as_f64().unwrap() - 0.2 * 0.95).abs() < 1e-6, "{paper}");
}

#[test]
fn a_ring_behind_one_honest_trade_shares_it() {
    for size in [4, 40] {
        let mut market = Market::new();
        let ring: Vec<_> = (0..size).map(|key| format!("Sybil{key}")).collect();
        market.then(|| {
            buys("Front", "Shop", 10);
            for sybil in &ring {
                buys(sybil, "Front", 500);
                buys("Front", sybil, 500);
            }
        });
        let reputations: Vec<_> = ring.iter().take(4).map(|sybil| market.reputation(sybil)).collect();
        assert!(reputations.iter().all(|reputation| *reputation < 0.4), "{reputations:?}");
        assert!(market.chance(&ring[0], 10) < 0.8 && market.chance("Front", 40) < 0.9);
    }
}

#[test]
fn the_towns_rate_of_failure_is_learnt_from_witnesses_alone() {
    let mut market = Market::new();
    let shops = ["Cafe", "Kiosk", "Stall", "Mill", "Inn", "Forge"];
    market.then(|| {
        buys("Visitor", "Cafe", 200);
        ["Carol", "Dave", "Erin"].into_iter().for_each(|customer| buys(customer, "Cafe", 30));
    });
    let strike = |payer: &str, payee: &str| {
        has(payee, 1);
        has(payer, 0);
        settles(payee, payer, payee, 25);
    };
    let calm = market.chance("Visitor", 25);
    assert!(calm > 0.9, "a customer of a shop that shares our customers: {calm}");

    market.then(|| shops.into_iter().for_each(|shop| strike(&format!("Straw{shop}"), &format!("Fake{shop}"))));
    assert_eq!(market.chance("Visitor", 25), calm);

    market.then(|| {
        for shop in shops {
            buys("Erin", shop, 5);
            ["Frank", "Grace"].into_iter().for_each(|cheat| strike(cheat, shop));
        }
    });
    market.assert_doubted("Visitor", 25, 0.9, "first purchases of this size");
}
