//! A payment back that names the sale.

use crate::town::*;
use offline_client::{clock::now_ms, history::takings, message, payments::request_refund, view::RecordDetails};
use overdraft_primitives::Balance;

#[test]
fn refunds_go_to_the_payer_alone_and_never_come_to_more_than_the_sale() {
    let mut town = Town::new();
    let [bob, shop] = ["Bob", "Shop"].map(|name| town.user(name));
    shop.ok(&["accept", &bob.pay(&shop, "10"), "--force"]);
    let sale = bob.wallet().voucher_store().all().unwrap()[0].id;
    let ask =
        |tokens: Balance| request_refund(&bob.wallet(), sale, tokens * TOKEN, "", now_ms()).map(|made| made.request);
    let line = |request: &message::Request| message::encode(request, town.chain.genesis).unwrap();
    assert!(ask(11).unwrap_err().to_string().contains("only 10 of that sale is left"));

    bob.pay(&shop, "3");
    let declined =
        request_refund(&bob.wallet(), bob.wallet().voucher_store().all().unwrap()[1].id, TOKEN, "", now_ms()).unwrap();
    shop.fails(&["pay", &line(&declined.request)], "never accepted");
    shop.ok(&["cash", &town.line(&bob.wallet().voucher_store().all().unwrap()[1].signed)]);
    shop.fails(&["pay", &line(&declined.request)], "never accepted");
    let offered = |id| RecordDetails::of(&shop.wallet(), id).unwrap().refundable.map(|left| left.0 / TOKEN);
    assert_eq!([sale, bob.wallet().voucher_store().all().unwrap()[1].id].map(offered), [Some(10), None]);

    let [first, again, second, rest] = [ask(6), ask(6), ask(7), ask(4)].map(Result::unwrap);
    assert_eq!(first, again, "asking twice is one request");
    let stolen = message::Request { payee: dev_key("Thief").account(), ..first.clone() };
    shop.fails(&["pay", &line(&stolen)], "somebody else paid for");
    let refund = shop.ok(&["pay", &line(&first)]);
    assert!(refund["warnings"].to_string().contains("of which 10 has not been paid"), "{refund}");
    assert_eq!(shop.message(&["pay", &line(&first)]), refund["message"]);
    shop.fails(&["pay", &line(&second)], "only 4 of that sale is left");
    shop.fails(&["pay", &line(&message::Request { amount: 5 * TOKEN, ..first })], "only 4 of that sale is left");

    let further = shop.run_in_words(&["pay", &line(&rest)]).stderr;
    assert!(further.contains("you have refunded 6 of this sale already"), "{further}");

    // Nothing is handed over for a refund, so no policy stands in its way.
    bob.ok(&["policy", "--guaranteed-only"]);
    let verdict = bob.ok(&["accept", refund["message"].as_str().unwrap()]);
    assert_eq!([&verdict["accepted"], &verdict["forced"]], [true, false]);
    assert!(ask(5).is_err() && ask(4).is_ok());
    let day = |user: &User| takings(&user.wallet(), 0).map(|day| (day.sales, day.amount / TOKEN, day.refunded / TOKEN));
    assert_eq!([day(&shop).unwrap(), day(&bob).unwrap()], [(1, 10, 6), (0, 0, 0)]);
    assert_eq!(takings(&shop.wallet(), now_ms() + 60_000).unwrap().sales, 0);
}
