//! Shops with no connection, whose sales somebody else takes to town.

use crate::{coop::*, *};
use overdraft_e2e::{User, DAY};
use std::fs;

fn errand(shop: &User) -> String {
    shop.ok(&["courier", "send", "-o", &shop.path("errand")]);
    shop.path("errand")
}

/// The answer that a courier with no coins and no password brings back.
fn carry(chain: &Chain, errands: &[String]) -> String {
    let courier = chain.user("Courier");
    let errands: Vec<_> = errands.iter().map(String::as_str).collect();
    courier.run_locked(&[&["courier", "carry", "-o", &courier.path("answer")], &errands[..]].concat()).json(0);
    fs::read_to_string(courier.path("answer")).unwrap()
}

fn receive(shop: &User, answer: &str) -> overdraft_e2e::Run {
    fs::write(shop.path("answer"), answer).unwrap();
    shop.run_locked(&["courier", "receive", &shop.path("answer")])
}

fn uncashed(shop: &User) -> Vec<f64> {
    shop.ok(&["status"])["pending"].as_array().unwrap().iter().map(|sale| tokens(&sale["amount"])).collect()
}

#[test]
fn one_trip_cashes_a_whole_market() {
    let market = Coop::with("--total 120 --allow @Grocer=40 --allow @Baker=40 --allow @Cafe=40");
    market.shops[1].ok(&["sync", "--neighbourhood"]);
    for (shop, amount) in [(0, "10"), (0, "15"), (1, "20")] {
        assert_eq!(market.buy(shop, amount)["guaranteed"], amount);
    }
    let errands = market.shops.each_ref().map(errand);
    market.chain.pass(3 * DAY);
    let answer = carry(&market.chain, &errands);

    for (shop, takings) in market.shops.iter().zip([25.0, 20.0, 0.0]) {
        receive(shop, &answer).json(0);
        assert_about(&shop.ok(&["status"])["free"], takings);
        assert_eq!(uncashed(shop), [0.0; 0]);
        assert_adds_up(shop);
    }
    // What is left of each allowance is guaranteed again, and no more.
    assert_eq!([0, 1, 2].map(|shop| tokens(&market.buy(shop, "40")["guaranteed"])), [15.0, 20.0, 40.0]);
    market.sync_all();
    market.shops.iter().for_each(assert_adds_up);
}

#[test]
fn a_sale_that_is_made_while_the_courier_is_away_keeps_its_guarantee() {
    let market = Coop::with("--total 60 --allow @Grocer=60");
    let grocer = &market.shops[0];
    market.buy(0, "25");
    let sent = errand(grocer);
    assert_eq!(market.buy(0, "30")["guaranteed"], "30");
    receive(grocer, &carry(&market.chain, &[sent])).json(0);
    assert_eq!((uncashed(grocer), tokens(&market.buy(0, "10")["guaranteed"])), (vec![30.0], 5.0));
    assert!(tokens(&grocer.ok(&["sync"])["free"]) > 59.9);
}

#[test]
fn a_file_that_is_carried_twice_pays_once() {
    let chain = Chain::dev();
    let [bob, shop] = ["Bob", "Shop"].map(|name| chain.user(name));
    (0..70).for_each(|_| _ = shop.ok(&["accept", &bob.pay(&shop, "2"), "--force", "--walks", "1"]));
    let sent = errand(&shop);
    carry(&chain, &[sent.clone(), sent.clone()]);
    let paid = chain.balance("Shop");
    receive(&shop, &carry(&chain, &[sent])).json(0);
    assert_eq!((chain.balance("Shop"), paid.div_ceil(TOKEN), uncashed(&shop).len()), (paid, 140, 0));
}

#[test]
fn a_courier_that_cashes_nothing_cannot_make_a_sale_look_paid() {
    let market = Coop::with("--total 60 --allow @Grocer=60");
    let [grocer, baker, _] = &market.shops;
    market.buy(0, "25");
    errand(grocer);
    market.chain.pass(DAY);
    receive(grocer, &carry(&market.chain, &[errand(baker)])).json(0);
    assert_eq!((uncashed(grocer), tokens(&market.buy(0, "60")["guaranteed"])), (vec![25.0], 35.0));
}

#[test]
fn a_wrong_file_is_refused_by_name_and_changes_nothing() {
    let market = Coop::with("--total 60 --allow @Grocer=60");
    let [grocer, baker, _] = &market.shops;
    grocer.ok(&["sync", "--neighbourhood"]);
    let old = carry(&market.chain, &[errand(grocer)]);
    market.chain.pass(DAY);
    grocer.ok(&["sync"]);
    baker.ok(&["sync", "--neighbourhood"]);
    market.buy(0, "25");
    let (sent, bakers) = (errand(grocer), carry(&market.chain, &[errand(baker)]));
    let (before, whole) = (grocer.ok(&["history"]), carry(&market.chain, std::slice::from_ref(&sent)));
    let elsewhere = Chain::of(overdraft_e2e::Sandbox::new(2, Vec::new(), || {}), 2);
    let mut lines: Vec<_> = whole.lines().collect();
    lines.remove(5);

    for (text, code) in [
        (&old[..], "old_answer"),
        (&bakers, "answer_for_others"),
        (&carry(&elsewhere, &[errand(&elsewhere.user("Grocer"))]), "courier_of_other_chain"),
        (&whole[..whole.len() / 2], "damaged_courier_file"),
        (&lines.join("\n"), "damaged_courier_file"),
        (&fs::read_to_string(&sent).unwrap(), "not_an_answer"),
        ("", "no_courier_file"),
    ] {
        assert_eq!(receive(grocer, text).json(1)["code"], code);
        assert_eq!(grocer.ok(&["history"]), before, "{code}");
    }
    let quoted: String = whole.lines().map(|line| format!("> {line}\r\n")).collect();
    receive(grocer, &format!("\u{feff}From town:\r\n{quoted}")).json(0);
    assert_eq!(uncashed(grocer), [0.0; 0]);
}

#[test]
fn a_courier_knows_each_deadline_which_files_it_has_answered_and_no_sale_twice() {
    let chain = Chain::dev();
    let [bob, shop, carrier] = ["Bob", "Shop", "Carrier"].map(|name| chain.user(name));
    bob.ok(&["reserve", "--payee", &shop.address(), "--amount", "50", "--for", "10d"]);
    shop.ok(&["sync"]);
    let errand_after_a_sale = || {
        shop.ok(&["accept", &bob.pay(&shop, "5")]);
        offline_client::courier::Errand::of(&shop.wallet(), || Ok(dev_key("Shop"))).unwrap()
    };
    let (first, wallet) = (errand_after_a_sale(), carrier.wallet());
    assert_eq!(offline_client::text::time::show(first.deadline_ms().unwrap()), shop.ok(&["status"])["sync_by"]);
    assert_eq!(offline_client::cause::code(&first.keep_in(&shop.wallet()).unwrap_err()), "own_errand");

    first.keep_in(&wallet).unwrap();
    wallet.bag().keep_answer(std::slice::from_ref(&first), "answer", chain.now_ms()).unwrap();
    assert!(wallet.bag().has_answered(&first).unwrap());
    let second = errand_after_a_sale();
    second.keep_in(&wallet).unwrap();
    assert!(!wallet.bag().has_answered(&second).unwrap());
    assert_eq!(wallet.bag().errands().unwrap(), [second]);
}
