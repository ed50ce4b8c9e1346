use crate::*;
use serde_json::json;

#[test]
fn an_earmark_a_claim_arrears_and_repayment() {
    let node = Chain::dev();
    node.fund("Payer", 2);
    let [alice, payer, shop] = ["Alice", "Payer", "Shop"].map(|name| node.user(name));
    payer.ok(&["identity", "set", "Pat Payer"]);
    alice.lend(&payer, &["--amount", "50", "--for", "3d", "--only-payee", &shop.address(), "--interest", "1.78"]);
    alice.lend(&payer, &["--amount", "2000000", "--for", "3d", "--interest", "0"]);
    let synced = payer.ok(&["sync"]);
    assert_eq!(synced["agreements"][0]["state"], "registered");
    assert!(synced["warnings"].to_string().contains("lender lacks funds"), "{synced}");

    // The shop has no account, and keeps only the payer's neighbourhood.
    assert_eq!(shop.ok(&["sync", "--neighbourhood", &payer.address()])["snapshot"]["accounts"], 3);
    let name = payer.message(&["identity", "show"]);
    let first = shop.ok(&["accept", &payer.pay(&shop, "30"), "--identity", &name]);
    let second = shop.ok(&["accept", &payer.pay(&shop, "30"), "--force"]);
    assert_eq!([&first["guaranteed"], &second["guaranteed"], &first["name"]], ["30", "20", "Pat Payer"]);
    shop.ok(&["sync"]);
    let status = shop.ok(&["status"]);
    assert_about(&status["free"], 50.0);
    assert_about(&status["arrears"][0]["owed"], 10.0);
    assert_eq!(status["pending"], json!([]));

    payer.fails(&["repay", "--all"], "the balance is too low");
    node.fund("Payer", 100);
    assert_eq!(shop.ok(&["sync"])["vouchers"][0]["state"], "settled");
    assert_about(&shop.ok(&["status"])["free"], 60.0);

    payer.ok(&["repay", "12,5"]);
    assert_eq!(payer.ok(&["status"])["debts"][0]["amount"], "37.5");
    payer.ok(&["repay", "--all"]);
    let status = payer.ok(&["status"]);
    assert_eq!(
        [&status["debts"], &status["promised"], &status["loans"][0]["locked"]],
        [&json!([]), &json!([]), &json!("50")]
    );
}

#[test]
fn a_lender_takes_interest_collects_and_writes_off() {
    let node = Chain::dev();
    node.fund("Payer", 12);
    let [alice, payer] = ["Alice", "Payer"].map(|name| node.user(name));
    alice.lend(&payer, &["--amount", "50", "--for", "45blocks", "--interest", "10", "--repay-within", "1blocks"]);
    payer.ok(&["sync"]);
    let shop = dev_address("Shop");
    payer.fails(&["send", "--to", &shop, "--amount", "60"], "insufficient funds");
    payer.ok(&["send", "--to", &shop, "--amount", "41.9"]);

    let taken = tokens(&alice.ok(&["loan", "interest"])["actions"][0]["amount"]);
    assert!(0.0 < taken && taken < 10.0);
    node.fund("Payer", 15);
    assert_about(&alice.ok(&["loan", "collect"])["actions"][0]["amount"], 15.0);
    node.finalize(45);
    alice.ok(&["sync"]);
    assert_eq!(alice.ok(&["status"])["held"], "0", "the loan has closed");
    assert_about(&alice.ok(&["loan", "write-off"])["actions"][0]["amount"], 25.0);
    assert_eq!(alice.ok(&["status"])["receivables"], json!([]));
    assert_about(&alice.ok(&["status"])["free"], 1_000_000.0 - 12.0 - 15.0 + 10.0 - 25.0);
    // The payment's fees, of some 0.05, were borrowed too.
    assert_about(&alice.ok(&["reputation", &payer.address()])["witnesses"][0]["failed"].to_string().into(), 40.05);
}

#[test]
fn the_start_of_an_id_stands_for_one_loan_only() {
    let node = Chain::dev();
    let [alice, bob] = ["Alice", "Bob"].map(|name| node.user(name));
    // There are sixteen first digits, so a few loans soon share one.
    let mut ids: Vec<String> = Vec::new();
    let shared = loop {
        let offer =
            alice.ok(&["loan", "offer", "--to", &bob.address(), "--amount", "9", "--for", "1d", "--interest", "9"]);
        bob.ok(&["loan", "accept", offer["message"].as_str().unwrap()]);
        let id = offer["id"].as_str().unwrap().to_owned();
        if ids.iter().any(|other| other[..3] == id[..3]) {
            break id;
        }
        ids.push(id);
    };
    bob.ok(&["sync"]);
    alice.fails(&["loan", "interest", "--loan", ""], "is not the start of a loan's id");
    alice.fails(&["loan", "interest", "--loan", &shared[..3]], "the ids of 2 loans start with");
    let actions = alice.ok(&["loan", "interest", "--loan", &shared[..10].to_uppercase()])["actions"].clone();
    assert_eq!((actions.as_array().unwrap().len(), &actions[0]["loan"]), (1, &json!(shared)));
}
