//! An answer belongs to its question, and a deadline is never passed over in silence.

use crate::town::*;
use offline_client::{
    clock::now_ms,
    payments::{judge, Presented, Query},
};
use overdraft_risk::network::DAY_MS;
use serde_json::json;

#[test]
fn a_till_names_the_request_that_it_means() {
    let mut town = Town::new();
    let (shop, bob) = (town.user("Shop"), town.user("Bob"));
    let [old, new] = ["1", "100"].map(|amount| shop.ok(&["request", amount]));
    let answer = bob.message(&["pay", old["message"].as_str().unwrap()]);
    for meant in [new["id"].as_str().unwrap(), &new["id"].as_str().unwrap()[..8], new["message"].as_str().unwrap()] {
        shop.fails(&["accept", &answer, "--force", "--request", meant], "not the request that you named");
    }
    shop.fails(&["accept", &answer, "--force", "--request", ""], "names no open request");
    let taken = shop.ok(&["accept", &answer, "--force"]);
    assert!(
        taken["request"] == old["id"] && taken["warnings"].to_string().contains("not your latest, which is for 100")
    );
}

#[test]
fn requests_are_listed_cancelled_and_expire() {
    let mut town = Town::new();
    let (shop, bob) = (town.user("Shop"), town.user("Bob"));
    let [first, second] = ["1", "2"].map(|amount| bob.pay(&shop, amount));
    let listed = shop.ok(&["requests"])["requests"].clone();
    assert_eq!((&listed, &listed[1]["amount"]), (&shop.ok(&["status"])["requests"], &json!("2")));
    shop.ok(&["requests", "cancel", listed[0]["id"].as_str().unwrap()]);
    shop.fails(&["accept", &first, "--force"], "was cancelled");

    let signed = offline_client::message::decode(&second, town.chain.genesis).unwrap();
    let presented = Presented { signed, proof: None, identity: None };
    let late = judge(&shop.wallet(), &presented, None, &Query::default(), true, now_ms() + DAY_MS + 1);
    assert!(late.unwrap_err().to_string().contains("has expired"));
    assert_eq!(shop.ok(&["requests", "cancel", "--all"])["requests"], json!([]));
}

/// Makes the wallet's vouchers expired, as a sync after their last block does.
fn expire(user: &User) {
    let db = rusqlite::Connection::open(user.home().join("wallet.db")).unwrap();
    db.execute_batch("UPDATE vouchers SET state = 'expired'").unwrap();
}

#[test]
fn a_brief_voucher_is_named_and_its_loss_counts_until_it_is_written_off() {
    let mut town = Town::new();
    let (shop, bob) = (town.user("Shop"), town.user("Bob"));
    shop.ok(&["policy", "--min-confidence", "0", "--max-per-payer", "50"]);
    let request = shop.message(&["request", "50"]);
    let taken = shop.ok(&["accept", &bob.message(&["pay", &request, "--valid-for", "25h"])]);
    assert!(taken["warnings"].to_string().contains("expires in 25 hours") && taken["valid_until"].is_u64(), "{taken}");

    [&shop, &bob].into_iter().for_each(expire);
    bob.fails(&["pay", &request], "expired by");
    let next = bob.pay(&shop, "50");
    assert!(shop.run(&["accept", &next]).json(3)["objections"].to_string().contains("100 unsettled or lost"));
    assert_eq!(shop.ok(&["status"])["losses"][0]["owed"], "50");
    shop.ok(&["write-off", &taken["id"].as_str().unwrap()[..10]]);
    assert_eq!(shop.ok(&["accept", &next])["warnings"], json!([]));
}
