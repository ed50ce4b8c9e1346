//! Paying a list, and collecting from many debtors.

use crate::{coop::*, *};
use offline_client::text::address;
use overdraft_e2e::{debtors, Cut, Proxy, Relay, User, Wire};
use overdraft_primitives::AccountId;
use serde_json::json;

fn payee(number: u32) -> AccountId {
    sp_io::hashing::blake2_256(&number.to_le_bytes()).into()
}

/// Writes a list for `user`, in which `@Name` stands for that account's address.
fn list(user: &User, name: &str, rows: &[&str]) -> String {
    let lines: Vec<_> = rows.iter().map(|row| words(row).join(",")).collect();
    std::fs::write(user.path(name), lines.join("\r\n")).unwrap();
    user.path(name)
}

/// A list that pays 3 to each of `count` new accounts.
fn long_list(user: &User, count: u32) -> String {
    let rows: String = (0..count).map(|number| format!("{},3\n", address::show(&payee(number)))).collect();
    std::fs::write(user.path("long.csv"), format!("to,amount\n{rows}")).unwrap();
    user.path("long.csv")
}

fn results(output: &Value) -> Vec<&str> {
    output["rows"].as_array().unwrap().iter().map(|row| row["result"].as_str().unwrap()).collect()
}

fn nonce(chain: &Chain, name: &str) -> u32 {
    chain.rpc().binding(&dev_key(name).account(), Hash::zero()).unwrap().nonce
}

#[test]
fn a_row_of_0_is_skipped_two_equal_rows_are_two_payments_and_what_is_odd_comes_first() {
    let chain = Chain::dev();
    let coop = chain.user("Alice");
    let rows = ["to amount name", "@Ana 20 Ana", "@Ben 0 Ben", "@Ana 20 Ana", "@Cy 25 Cy", "@Di 2000 Cy"];
    let file = list(&coop, "wages.csv", &rows);

    let unsigned = coop.run_in_words(&["send", "--csv", &file, "--id", "may"]);
    for expected in
        ["2065", "Ana is on lines 2, 4", "\"Cy\" stands for different accounts on lines 5, 6", "line 6 pays"]
    {
        assert!(unsigned.stderr.contains(expected), "{expected}: {unsigned:#?}");
    }
    assert_eq!((unsigned.status, nonce(&chain, "Alice")), (Some(1), 0));

    let paid = ok(&coop, &format!("send --csv {file} --id may"));
    assert_eq!(results(&paid), ["paid", "skipped", "paid", "paid", "paid"]);
    assert_eq!(["Ana", "Ben", "Cy", "Di"].map(|name| chain.balance(name) / TOKEN), [40, 0, 25, 2000]);
    assert_eq!((&paid["paid"], nonce(&chain, "Alice"), crate::rows(&coop, "send").len()), (&json!("2065"), 1, 4));
    assert_eq!(crate::rows(&coop, "send")[0]["name"], "Ana");
    assert_adds_up(&coop);

    // A spreadsheet has sorted it.
    let sorted = list(&coop, "sorted.csv", &[rows[0], rows[5], rows[4], rows[3], rows[1]]);
    assert_eq!(ok(&coop, &format!("send --csv {sorted} --id may"))["repeated"], true);
    assert_eq!(chain.balance("Ana"), 40 * TOKEN);
    refused(&coop, &format!("send --csv {} --id may", list(&coop, "other.csv", &rows[..2])), "id_used", "may");
    let again = ok(&coop, &format!("send --csv {sorted} --id june"));
    assert!(again["warnings"][0].as_str().unwrap().contains("the same list was paid on"), "{again}");
    assert_eq!(chain.balance("Ana"), 80 * TOKEN);
}

#[test]
fn a_bad_list_names_every_bad_row_and_signs_nothing() {
    let chain = Chain::dev();
    let coop = chain.funded("Coop", 100);
    let send = |rows: &[&str]| format!("send --id one --csv {}", list(&coop, "list.csv", rows));
    let error = run(&coop, &send(&["to amount", "@Ana 5", "Nobody 5", "@Ben five", "@Coop 5"])).json(1);
    assert_eq!(error["rows"].as_array().unwrap().iter().map(|row| &row["line"]).collect::<Vec<_>>(), [3, 4, 5]);
    refused(&coop, &send(&["to amount", "@Ana 0.0001", "@Bob 0.0001", "@Ben 0.0002"]), "too_small", "lines 2, 4");
    refused(&coop, &send(&["to amount", "@Ana 60", "@Ben 40"]), "balance_too_low", "100");
    assert_eq!(nonce(&chain, "Coop"), 0);
    assert_eq!(run(&coop, &send(&["to amount", "@Ana 5"]).replace("--id one", "")).status, Some(2));
}

#[test]
fn a_list_that_is_cut_at_any_call_is_finished_by_its_id() {
    let play = |cut, is_late: bool| {
        let chain = Chain::dev();
        let (coop, wire) = (chain.user("Alice"), Wire::start(&chain, &chain.url(), cut));
        let send =
            format!("send --id may --csv {}", list(&coop, "list.csv", &["to amount", "@Ana 7", "@Ana 7", "@Ben 2"]));
        run(&coop, &format!("{send} --url {}", wire.url));
        if is_late {
            chain.pass(overdraft_e2e::DAY);
        }
        assert_eq!(results(&ok(&coop, &send)), ["paid"; 3], "{cut:?}");
        assert_eq!(["Ana", "Ben"].map(|name| chain.balance(name)), [14 * TOKEN, 2 * TOKEN], "{cut:?}");
        assert_adds_up(&coop);
        wire.calls()
    };
    let cuts = Cut::at_each_of(play(Cut::Never, false))
        .filter(|cut| matches!(cut, Cut::AtCall { stays_down: true, reaches_node: true, .. }));
    cuts.enumerate().for_each(|(place, cut)| _ = play(cut, place % 2 == 0));
}

#[test]
fn a_long_list_goes_in_bundles_and_one_that_is_lost_is_paid_once() {
    let chain = Chain::dev();
    let coop = chain.user("Alice");
    let (file, sent) = (long_list(&coop, 600), std::sync::atomic::AtomicU32::new(0));
    let second_is_lost = move |_: &[u8]| match sent.fetch_add(1, std::sync::atomic::Ordering::Relaxed) {
        0 => Relay::Pass,
        _ => Relay::PassAndHangUp,
    };
    let proxy = Proxy::relaying(&chain, |_| {}, second_is_lost);
    let cut = run(&coop, &format!("send --csv {file} --id may --url {}", proxy.url)).json(1);
    assert!(cut["unconfirmed"] == true && results(&cut)[599] == "not_paid" && results(&cut)[0] == "unconfirmed");

    // The blocks that tell how the bundles ended are pruned by now.
    chain.pass(3 * overdraft_e2e::DAY);
    coop.ok(&["sync"]);
    let unsigned = coop.run_in_words(&["send", "--csv", &file, "--id", "new"]);
    assert!(unsigned.stderr.contains("500 of these rows were paid on"), "{}", unsigned.stderr);
    assert_eq!(results(&ok(&coop, &format!("send --csv {file} --id may"))), ["paid"; 600]);
    assert!((0..600).all(|number| chain.rpc().account(&payee(number)).unwrap().free == 3 * TOKEN));
    assert_eq!((nonce(&chain, "Alice"), rows(&coop, "send").len()), (3, 600));
    assert_adds_up(&coop);
}

#[test]
fn a_refused_transaction_that_a_node_keeps_is_told_from_one_that_shares_a_payment_with_it() {
    for is_list_first in [true, false] {
        let chain = Chain::dev();
        let coop = chain.user("Alice");
        let whole = format!("send --id may --csv {}", list(&coop, "list.csv", &["to amount", "@Ana 7", "@Ben 2"]));
        let single = "send --id one --to @Ana --amount 7".to_owned();
        let (first, second) = if is_list_first { (&whole, &single) } else { (&single, &whole) };

        // The node refuses the first, and sends it in the place of the second.
        let (kept, node) = (std::sync::Mutex::new(None), chain.clone());
        let swap = move |transaction: &[u8]| {
            kept.lock()
                .unwrap()
                .replace(transaction.to_vec())
                .into_iter()
                .for_each(|first| _ = node.rpc().submit(first));
            Relay::Refuse(1010)
        };
        let proxy = Proxy::relaying(&chain, |_| {}, swap);
        [first, second]
            .into_iter()
            .for_each(|command| _ = run(&coop, &format!("{command} --url {}", proxy.url)).json(1));
        [first, second].into_iter().for_each(|command| _ = ok(&coop, command));
        assert_eq!(["Ana", "Ben"].map(|name| chain.balance(name)), [14 * TOKEN, 2 * TOKEN], "{is_list_first}");
    }
}

#[test]
fn debts_are_collected_in_bundles_and_a_debtor_that_runs_spoils_nothing() {
    let chain = Chain::of(debtors::overdue(300), 1);
    let coop = chain.user("Alice");
    // One debtor empties its account once the first bundle is signed.
    let (runner, market) = (std::sync::Once::new(), chain.clone());
    let run_first = move |_: &[u8]| {
        let all =
            pallet_balances::Call::<Runtime>::transfer_all { dest: dev_key("Bob").account().into(), keep_alive: true };
        runner.call_once(|| _ = market.send(&debtors::key(7), all));
        Relay::Pass
    };
    let proxy = Proxy::relaying(&chain, |_| {}, run_first);
    let collected = ok(&coop, &format!("cover collect --url {}", proxy.url));
    let failed: Vec<_> = collected["actions"].as_array().unwrap().iter().filter(|own| own["state"] != "done").collect();
    assert_eq!((failed.len(), nonce(&chain, "Alice")), (1, 2));
    assert_eq!(rows(&coop, "collect").iter().filter(|row| row["paid"] != "").count(), 299);
    assert_eq!(units(&ok(&coop, "desk debts")["owed"]), debtors::DEBT as i128);
    assert_adds_up(&coop);
}
