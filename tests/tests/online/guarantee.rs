//! Each known way to pay a shop less than it was guaranteed. `promise/life` searches for others.

use crate::*;
use offline_client::{message, payments::request_refund};
use overdraft_e2e::{damage_index, Proxy, Relay, User, DAY};
use overdraft_primitives::SignedVoucher;
use std::time::Duration;

/// A shop, and the guarantor that covers it with 50.
struct Market {
    chain: Chain,
    coop: User,
    shop: User,
}

impl Market {
    fn new() -> Self {
        let chain = Chain::dev();
        let (coop, shop) = (chain.user("Alice"), chain.funded("Shop", 1));
        coop.ok(&["cover", "lock", "--payee", &shop.address(), "--amount", "50", "--for", "30d"]);
        Self { chain, coop, shop }
    }

    /// A new member with no coins, a limit of 50 and three days of notice.
    fn member(&self, name: &str) -> User {
        self.member_with(name, "50")
    }

    fn member_with(&self, name: &str, limit: &str) -> User {
        let member = self.chain.user(name);
        let terms = ["--to", &member.address(), "--limit", limit, "--for", "30d", "--notice", "3d"];
        member.ok(&["cover", "join", &self.coop.message(&[&["cover", "invite"], &terms[..]].concat())]);
        member.ok(&["sync"]);
        member
    }

    /// The shop's verdict on `voucher`, which it takes whatever the risk.
    fn sell(&self, voucher: &str, proof: Option<&User>) -> Value {
        let path = self.shop.path("proof");
        let Some(payer) = proof else { return self.shop.ok(&["accept", voucher, "--force"]) };
        payer.ok(&["sync"]);
        payer.ok(&["snapshot", "export", "--mine", "-o", &path]);
        self.shop.ok(&["accept", voucher, "--force", "--proof", &path])
    }

    fn guaranteed(&self, payer: &User, amount: &str) -> Value {
        self.sell(&payer.pay(&self.shop, amount), None)["guaranteed"].take()
    }

    fn decode(&self, voucher: &str) -> SignedVoucher {
        message::decode(voucher, self.shop.wallet().pin().genesis).unwrap()
    }

    /// Somebody other than the shop settles `voucher`.
    fn settle(&self, voucher: &str) {
        self.chain.send(&dev_key("Eve"), Call::settle { signed: self.decode(voucher), max_loans: 128 });
    }

    /// How long it is until a time that the wallet has shown.
    fn until(&self, shown: &Value) -> Duration {
        let time: jiff::Timestamp = shown.as_str().unwrap().parse().unwrap();
        Duration::from_millis(time.as_millisecond() as u64 - self.chain.now_ms())
    }
}

#[test]
fn a_strangers_proof_does_not_move_a_sale_from_the_cover_to_a_late_earmark() {
    let market = Market::new();
    let (Market { chain, shop, .. }, [pat, quinn]) = (&market, ["Pat", "Quinn"].map(|name| market.member(name)));
    let signed = chain.directly(|sandbox| {
        let start = sandbox.head.number + 18;
        sandbox.agreement(&dev_key("Bob"), &dev_key("Pat"), 50 * TOKEN, |terms| {
            (terms.start, terms.only_payee) = (start, Some(dev_key("Shop").account()));
        })
    });
    chain.fund("Pat", 1);
    chain.send(&dev_key("Bob"), Call::open_loan { signed });
    shop.ok(&["sync"]);
    let voucher = pat.pay(shop, "50");
    assert_eq!(market.sell(&voucher, None)["guaranteed"], "50");
    market.settle(&voucher);

    chain.finalize(20);
    let stranger = chain.user("Dave");
    market.sell(&stranger.pay(shop, "1"), Some(&stranger));
    assert_eq!(market.guaranteed(&quinn, "50"), "0");
}

#[test]
fn a_repair_forgets_no_promise_and_guarantees_nothing_until_a_sync() {
    let market = Market::new();
    let (shop, pat) = (&market.shop, market.member("Pat"));
    shop.ok(&["sync"]);
    let quinn = market.member("Quinn");
    assert_eq!(market.sell(&quinn.pay(shop, "30"), Some(&quinn))["guaranteed"], "30");

    damage_index(shop, "vouchers_by_state");
    shop.ok(&["repair"]);
    let status = shop.ok(&["status"]);
    assert!(status["must_sync"] == true && status["pending"][0]["at_risk"] == "0", "{status}");
    let voucher = pat.pay(shop, "50");
    let declined = shop.run(&["accept", &voucher, "--min-confidence", "1"]).json(3);
    assert!(declined["guaranteed"] == "0" && declined["reasons"].to_string().contains("until you sync"), "{declined}");
    shop.ok(&["sync"]);
    assert_eq!(market.guaranteed(&pat, "50"), "20");
}

#[test]
fn a_restored_backup_does_not_promise_spent_coins() {
    let chain = Chain::dev();
    let (bob, shop, heir) = (chain.user("Bob"), chain.funded("Shop", 1), chain.newcomer());
    bob.ok(&["reserve", "--payee", &shop.address(), "--amount", "60", "--for", "9d"]);
    bob.ok(&["send", "--all", "--to", &dev_address("Dave")]);
    shop.ok(&["sync"]);
    shop.ok(&["backup", &shop.path("copy")]);
    assert_eq!(shop.ok(&["accept", &bob.pay(&shop, "50")])["guaranteed"], "50");
    shop.ok(&["sync"]);

    heir.ok(&["restore", &shop.path("copy")]);
    let offer = || heir.run(&["accept", &bob.pay(&heir, "50"), "--min-confidence", "1"]).json(3)["guaranteed"].take();
    assert_eq!(offer(), "0");
    heir.ok(&["sync"]);
    assert_about(&offer(), 10.0);
}

#[test]
fn a_slow_sync_that_starts_at_the_time_shown_is_paid_before_old_arrears() {
    let chain = Chain::dev();
    let (bob, shop) = (chain.user("Bob"), chain.funded("Shop", 1));
    let market = Market { coop: chain.user("Alice"), shop, chain };
    let Market { chain, shop, .. } = &market;
    for _ in 0..60 {
        let signed = shop.answer_from(&dev_key("Debtor"), TOKEN / 10, |_| {});
        shop.ok(&["cash", &message::encode(&signed, shop.wallet().pin().genesis).unwrap()]);
        chain.send(&dev_key("Eve"), Call::settle { signed, max_loans: 0 });
    }
    bob.ok(&["reserve", "--payee", &shop.address(), "--amount", "50", "--for", "2d"]);
    bob.ok(&["send", "--all", "--to", &dev_address("Dave")]);
    shop.ok(&["sync"]);
    let verdict = market.sell(&bob.pay(shop, "50"), None);
    assert_eq!([&verdict["guaranteed"], &verdict["sync_by"]], [&"50".into(), &shop.ok(&["status"])["sync_by"]]);
    chain.fund("Debtor", 10);

    chain.pass(market.until(&verdict["sync_by"]));
    let clock = chain.clone();
    let slow = Proxy::relaying(chain, move |_| clock.pass(Duration::from_secs(20)), |_| Relay::Pass);
    let first = std::sync::Arc::new(std::sync::OnceLock::new());
    let seen = first.clone();
    let watching = Proxy::relaying(
        chain,
        |_| {},
        move |transaction| {
            seen.get_or_init(|| transaction.to_vec());
            Relay::HangUp
        },
    );
    shop.run(&["sync", "--url", &watching.url]).json(1);
    let payer = dev_key("Bob").account();
    assert!(first.get().unwrap().windows(32).any(|part| part == AsRef::<[u8]>::as_ref(&payer)));
    shop.run(&["sync", "--url", &slow.url]);
    assert!(chain.balance("Shop") > 50 * TOKEN);
}

#[test]
fn a_refund_that_would_undo_a_guarantee_is_warned_of() {
    let market = Market::new();
    let (shop, pat) = (&market.shop, market.member("Pat"));
    shop.ok(&["sync"]);
    assert_eq!(market.guaranteed(&pat, "50"), "50");
    let second = pat.pay(shop, "50");
    assert_eq!(market.sell(&second, None)["guaranteed"], "0");
    market.settle(&second);
    assert_about(&shop.ok(&["sync"])["free"], 51.0);

    let sale = pat.wallet().voucher_store().all().unwrap()[1].id;
    let asked = request_refund(&pat.wallet(), sale, 50 * TOKEN, "", market.chain.now_ms()).unwrap().request;
    let shown = shop.run_in_words(&["pay", &message::encode(&asked, shop.wallet().pin().genesis).unwrap()]).stderr;
    assert!(shown.contains("can take up to 50 off your guarantees"), "{shown}");
}

#[test]
fn a_refund_of_a_sale_that_is_not_cashed_waits_and_leaves_no_default() {
    let chain = Chain::dev();
    let [bob, shop] = ["Bob", "Shop"].map(|name| chain.user(name));
    shop.ok(&["accept", &bob.pay(&shop, "10"), "--force"]);
    let refund = shop.message(&["pay", &asking_back(&chain, &bob, 4)]);
    bob.ok(&["accept", &refund, "--force"]);

    bob.ok(&["sync"]);
    assert_eq!(defaults(&chain), 0);
    shop.ok(&["sync"]);
    bob.ok(&["sync"]);
    assert_about(&shop.ok(&["sync"])["free"], 6.0);
    assert_eq!(defaults(&chain), 0);
}

fn defaults(chain: &Chain) -> usize {
    chain.directly(|sandbox| sandbox.read(|| pallet_overdraft::Arrears::<Runtime>::iter().count()))
}

#[test]
fn the_deadline_comes_before_a_limit_falls() {
    let market = Market::new();
    let (Market { chain, coop, shop }, pat) = (&market, market.member("Pat"));
    coop.ok(&["cover", "lower", &pat.address(), "--limit", "5"]);
    chain.pass(DAY);
    shop.ok(&["sync"]);
    let verdict = market.sell(&pat.pay(shop, "50"), None);
    let status = shop.ok(&["status"]);
    assert_eq!([&verdict["guaranteed"], &verdict["sync_by"]], [&"50".into(), &status["pending"][0]["sync_by"]]);
    assert!((DAY..2 * DAY).contains(&market.until(&status["sync_by"])), "{status}");
    chain.pass(market.until(&status["sync_by"]));
    assert_about(&shop.ok(&["sync"])["free"], 51.0);
}

#[test]
fn a_guarantee_that_has_lapsed_counts_as_at_risk() {
    let market = Market::new();
    let (Market { chain, shop, .. }, pat) = (&market, market.member("Pat"));
    shop.ok(&["sync"]);
    shop.ok(&["policy", "--max-risk-total", "10"]);
    let verdict = shop.ok(&["accept", &pat.pay(shop, "50")]);
    let bob = chain.user("Bob");
    let offer = || shop.run(&["accept", &bob.pay(shop, "11"), "--min-confidence", "0"]).json(3)["objections"].take();
    assert!(offer().to_string().contains("11"));
    assert_eq!(shop.ok(&["status"])["pending"][0]["at_risk"], "0");
    chain.pass(market.until(&verdict["sync_by"]) + Duration::from_secs(60));
    assert_eq!(shop.ok(&["status"])["pending"][0]["at_risk"], "50");
    assert!(offer().to_string().contains("61"));
}

#[test]
fn the_example_in_the_protocol_comes_true() {
    let market = Market::new();
    let Market { chain, coop, shop } = &market;
    coop.ok(&["cover", "lock", "--payee", &shop.address(), "--amount", "50", "--for", "31d"]);
    let [mia, max] = ["Mia", "Max"].map(|name| market.member_with(name, "80"));
    chain.fund("Mia", 21);
    mia.ok(&["reserve", "--payee", &shop.address(), "--amount", "20", "--for", "9d"]);
    mia.ok(&["send", "--all", "--to", &dev_address("Dave")]);
    shop.ok(&["sync"]);

    assert_eq!(market.guaranteed(&mia, "70"), "70");
    let voucher = max.pay(shop, "60");
    assert_eq!(market.sell(&voucher, None)["guaranteed"], "50");
    assert_eq!(shop.run(&["accept", &mia.pay(shop, "10"), "--min-confidence", "1"]).json(3)["guaranteed"], "0");
    [voucher, max.pay(shop, "20")].iter().for_each(|voucher| market.settle(voucher));
    assert_about(&shop.ok(&["sync"])["free"], 1.0 + 120.0);
    assert_about(&shop.ok(&["status"])["arrears"][0]["owed"], 30.0);
}

/// The request of `customer` for `tokens` of its first payment back.
fn asking_back(chain: &Chain, customer: &User, tokens: Balance) -> String {
    let (wallet, sale) = (customer.wallet(), customer.wallet().voucher_store().all().unwrap()[0].id);
    let asked = request_refund(&wallet, sale, tokens * TOKEN, "", chain.now_ms()).unwrap().request;
    message::encode(&asked, wallet.pin().genesis).unwrap()
}

#[test]
fn a_refund_that_is_guaranteed_in_part_does_not_wait() {
    let chain = Chain::dev();
    let (bob, seller) = (chain.user("Bob"), chain.funded("Seller", 51));
    seller.ok(&["accept", &bob.pay(&seller, "100"), "--force"]);
    seller.ok(&["reserve", "--payee", &bob.address(), "--amount", "50", "--for", "3d"]);
    bob.ok(&["sync"]);
    let refund = seller.message(&["pay", &asking_back(&chain, &bob, 100)]);
    assert_eq!(bob.ok(&["accept", &refund, "--force"])["guaranteed"], "50");
    let before = chain.balance("Bob");
    bob.ok(&["sync"]);
    assert!(chain.balance("Bob") >= before + 50 * TOKEN);
}

#[test]
fn a_restored_wallet_says_that_it_may_have_refunded_an_earlier_sale() {
    let chain = Chain::dev();
    let ([bob, dave, shop], heir) = (["Bob", "Dave", "Shop"].map(|name| chain.user(name)), chain.newcomer());
    shop.ok(&["accept", &bob.pay(&shop, "50"), "--force"]);
    shop.ok(&["backup", &shop.path("copy")]);
    heir.ok(&["restore", &shop.path("copy")]);
    heir.ok(&["accept", &dave.pay(&heir, "50"), "--force"]);
    heir.ok(&["sync"]);
    let is_warned =
        |customer| heir.run_in_words(&["pay", &asking_back(&chain, customer, 50)]).stderr.contains("restored");
    assert_eq!([&bob, &dave].map(is_warned), [true, false]);
}

#[test]
fn a_block_from_just_before_a_restore_does_not_bring_guarantees_back() {
    let chain = Chain::dev();
    let (shop, mut heir) = (chain.user("Shop"), chain.newcomer());
    shop.ok(&["backup", &shop.path("copy")]);
    heir.ok(&["restore", &shop.path("copy")]);
    // This node says that its last block is the first, and was made in the future, so that nobody need wait.
    let (stale, now_ms) =
        (chain.rpc().header(Some(chain.rpc().block_hash(1).unwrap())).unwrap(), chain.now_ms() + 99_000);
    let lie = move |answer: overdraft_e2e::Answer<'_>| match answer.method {
        "chain_getHeader" if answer.params.iter().all(Value::is_null) => *answer.value = serde_json::json!(stale),
        "state_getStorage" => *answer.value = serde_json::json!(sp_core::Bytes(now_ms.to_le_bytes().into())),
        _ => {}
    };
    chain.finalize(3);
    chain.stall_finality(true);
    chain.pass(Duration::from_secs(20));
    heir.ok(&["sync", "--url", &Proxy::relaying(&chain, lie, |_| Relay::Pass).url]);
    assert_eq!(heir.ok(&["status"])["must_sync"], true);

    // An honest node needs one sync only, also for a clock that is a little ahead.
    chain.stall_finality(false);
    heir = chain.newcomer();
    heir.clock_ahead_ms = 40_000;
    heir.ok(&["restore", &shop.path("copy")]);
    heir.ok(&["sync"]);
    assert_eq!(heir.ok(&["status"])["must_sync"], false);
}

#[test]
fn a_top_up_goes_ahead_only_if_the_lock_ends_as_the_user_was_shown() {
    use offline_client::{online::Kind, proof::Silent, sync::Session, text::duration::Span};
    let Market { chain, coop, shop } = Market::new();
    let (wallet, node, unlock) = (coop.wallet(), chain.rpc(), || Ok(dev_key("Alice")));
    let session = Session::new(&wallet, &node, &Silent, &unlock).unwrap();
    let (payee, day_ms) = (shop.wallet().account().clone(), DAY.as_millis() as u64);
    let days = |kind, wanted: Option<u64>, shown: Option<u64>| {
        let (wanted, shown) =
            (wanted.map(|days| Span::Millis(days * day_ms)), shown.map(|days| chain.now_ms() + days * day_ms));
        let term = session.term_as_shown((kind, &payee), wanted, shown, chain.now_ms());
        term.ok().map(|term| (term.millis(2_000) + day_ms / 2) / day_ms)
    };
    assert_eq!([days(Kind::Cover, None, Some(30)), days(Kind::Cover, Some(90), Some(30))], [Some(30), Some(90)]);
    assert_eq!([days(Kind::Cover, None, Some(7)), days(Kind::Cover, Some(90), None)], [None, None]);
    assert_eq!([days(Kind::Reserve, None, Some(7)), days(Kind::Reserve, Some(90), None)], [None, Some(90)]);
}

#[test]
fn a_shop_is_told_when_an_online_payment_has_used_the_coins_behind_a_guarantee() {
    let chain = Chain::dev();
    let (alice, payer, shop) = (chain.user("Alice"), chain.funded("Payer", 1), chain.user("Shop"));
    alice.lend(&payer, &["--amount", "20", "--for", "30d", "--interest", "0", "--only-payee", &shop.address()]);
    [&payer, &shop].into_iter().for_each(|user| _ = user.ok(&["sync"]));
    assert_eq!(shop.ok(&["accept", &payer.pay(&shop, "20")])["guaranteed"], "20");
    payer.ok(&["send", "--to", &shop.address(), "--amount", "15"]);
    let synced = shop.ok(&["sync"]);
    assert!(synced["warnings"].to_string().contains("reached you in another payment"), "{synced}");
    assert!(tokens(&synced["free"]) > 19.9);
}

#[test]
fn a_newcomer_is_told_what_an_identity_costs_and_a_script_what_it_has_mistyped() {
    let newcomer = Chain::dev().user("Newcomer");
    newcomer.fails(&["identity", "set", "Nina"], "this takes 0.1");
    assert_eq!(newcomer.run(&["request", "1,234"]).json(2)["code"], "usage");
    newcomer.fails(&["request", "1", "-o", &newcomer.path("missing/request.png")], "there is no such folder");
}
