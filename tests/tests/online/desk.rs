//! Cash at the desk, and books that a node or a stranger tries to falsify.

use crate::{coop::*, *};
use codec::{Decode, Encode};
use offline_client::{online::Intent, proof::Silent, sync::Session};
use overdraft_e2e::{
    lies::{hexed, on, unhex},
    Cut, Proxy, Relay, Wire, DAY,
};
use overdraft_primitives::{
    journal::{kind, Entry},
    DeskNote,
};
use overdraft_snapshot::journal::{Extract, METHOD};
use serde_json::json;

/// Mia owes 102 through the grocer, who has the 100.
fn in_debt() -> Coop {
    let market = Coop::with("--total 300 --fee 2% --allow @Grocer=200");
    market.buy(0, "100");
    ok(&market.shops[0], "sync");
    market
}

/// A node whose journal is changed by `change`.
fn falsifying(chain: &Chain, change: impl Fn(&mut Extract) + Send + Sync + 'static) -> Proxy {
    let lie = on(METHOD, move |_, answer| {
        let mut extract = Extract::decode(&mut &unhex(answer)[..]).unwrap();
        change(&mut extract);
        *answer = hexed(extract.encode());
    });
    Proxy::relaying(chain, lie, |_| Relay::Pass)
}

fn without(kind: &'static str) -> impl Fn(&mut Extract) {
    move |extract| extract.postings.iter_mut().for_each(|posting| posting.entries.retain(|entry| entry.kind != kind))
}

#[test]
fn cash_clears_a_debt_to_exactly_nothing_and_the_rest_buys_coins() {
    let Coop { coop, mia, chain, .. } = &in_debt();
    assert_eq!(ok(coop, "desk cash-in @Mia 50")["cash_in"]["still_owes"], "52");
    assert_eq!(ok(coop, "desk cash-in @Mia 10 --buy")["cash_in"]["still_owes"], "52");
    let split = &ok(coop, "desk cash-in @Mia 60")["cash_in"];
    assert_eq!([&split["repays"], &split["buys"], &split["still_owes"]], ["52", "8", "0"]);
    assert_eq!(chain.balance("Mia"), 18 * TOKEN);
    refused(coop, "desk cash-in @Mia --all", "owes_nothing", "");
    refused(coop, "desk cash-in @Alice 5", "own_desk", "");

    let books = ok(coop, "books");
    assert_eq!(
        [&books["closing"]["cash"], &books["closing"]["debts"], &books["position"]["surplus"]],
        ["120", "0", "2"]
    );
    assert_eq!(ok(mia, "sync")["free"], "18");
    assert_eq!(rows(mia, "cash-in").iter().map(|row| tokens(&row["paid"])).sum::<f64>(), 120.0);
    [coop, mia].into_iter().for_each(assert_adds_up);
}

#[test]
fn a_member_that_syncs_weeks_later_still_finds_its_cash_in_its_history() {
    let Coop { coop, mia, chain, .. } = &in_debt();
    ok(mia, "sync");
    ok(coop, "desk cash-in @Mia 50");
    ok(coop, "cover forgive @Mia 2");
    chain.pass(20 * DAY);
    ok(mia, "sync");
    let paid = |kind| rows(mia, kind).iter().map(|row| tokens(&row["paid"])).collect::<Vec<_>>();
    assert_eq!([paid("cash-in"), paid("repay-for"), paid("repay")], [vec![50.0], vec![2.0], vec![50.0, 2.0]]);
    assert_adds_up(mia);

    chain.pass(20 * DAY);
    let nothing = coop.run_in_words(&["cover", "collect"]).stdout;
    assert!(nothing.contains("50 is overdue (members: 1), but there are no coins"), "{nothing}");
}

#[test]
fn cash_that_is_rounded_up_is_all_in_the_books() {
    let market = Coop::with("--total 300 --fee 1.5%");
    market.buy(0, "10.10");
    ok(&market.shops[0], "sync");
    let split = &ok(&market.coop, "desk cash-in @Mia --all")["cash_in"];
    assert_eq!([&split["cash"], &split["repays"], &split["rounding"]], ["10.26", "10.2515", "0.0085"]);
    assert_eq!(ok(&market.coop, "books")["closing"]["cash"], "10.26");
}

#[test]
fn cash_that_is_cut_off_at_any_call_is_booked_once() {
    let play = |cut| {
        let chain = Chain::dev();
        let (coop, wire) = (chain.user("Alice"), Wire::start(&chain, &chain.url(), cut));
        if run(&coop, &format!("desk cash-in @Mia 7 --url {}", wire.url)).status != Some(0) {
            ok(&coop, "desk cash-in @Mia 7");
        }
        assert_eq!(
            (chain.balance("Mia"), units(&ok(&coop, "books")["closing"]["cash"])),
            (7 * TOKEN, 7 * TOKEN as i128),
            "{cut:?}"
        );
        wire.calls()
    };
    let cuts = Cut::at_each_of(play(Cut::Never));
    cuts.filter(|cut| matches!(cut, Cut::AtCall { stays_down: true, reaches_node: true, .. }))
        .for_each(|cut| _ = play(cut));
}

#[test]
fn a_cash_out_is_handed_over_once_whatever_the_node_or_a_second_desk_says() {
    let Coop { coop, chain, shops: [grocer, ..], .. } = &in_debt();
    let second_desk = coop.copy();
    refused(grocer, "desk cash-out 40", "no_usual_desk", &dev_address("Alice"));
    ok(grocer, "contact add Coop @Alice");
    refused(grocer, "desk cash-out 100", "cash_out_too_large", "99.9");
    ok(grocer, "send --to Coop --amount 9");
    refused(coop, "desk hand-over @Grocer", "no_cash_out", "hand nothing more over");
    ok(grocer, "desk cash-out 40");
    assert_eq!(ok(coop, "desk waiting")["waiting"][0]["amount"], "40");
    assert_eq!(ok(coop, "books")["position"]["waiting"], "40");

    assert_eq!(ok(coop, "desk hand-over @Grocer")["actions"][0]["amount"], "40");
    let forgetful = falsifying(chain, without(kind::HANDED_OVER));
    refused(coop, &format!("desk hand-over @Grocer --url {}", forgetful.url), "no_cash_out", "");
    refused(&second_desk, "desk hand-over @Grocer", "no_cash_out", "");
    assert_eq!(ok(&second_desk, "books")["closing"]["cash"], "-40");
    assert_eq!(rows(grocer, "cash-out").len(), 1);
    [coop, grocer].into_iter().for_each(assert_adds_up);
}

#[test]
fn a_hand_over_that_another_desk_or_a_gap_may_hide_is_not_made() {
    let Coop { coop, chain, shops: [grocer, ..], .. } = &in_debt();
    let (second_desk, stall) = (coop.copy(), dev_key("Grocer").account());
    ok(grocer, "desk cash-out 40 --to @Alice");

    // The first desk has read what waits, and sits at its prompt while the second hands over.
    let (wallet, node, key) = (coop.wallet(), chain.rpc(), || Ok(dev_key("Alice")));
    let session = Session::new(&wallet, &node, &Silent, &key).unwrap();
    let action = session.plan_hand_over(&stall, &session.waiting_for_cash().unwrap()).unwrap();
    ok(&second_desk, "desk hand-over @Grocer");
    let error = session.send_actions(&Intent::default(), &[action], |_| {}, || chain.now_ms()).unwrap_err();
    assert_eq!(offline_client::cause::code(&error), "overtaken");
    drop(session);

    chain.start_journal_now();
    refused(coop, "desk hand-over @Grocer", "not_proved", "gap");
    let again = run(&second_desk, "desk hand-over @Grocer");
    assert!(again.status == Some(1) && again.stderr.contains("The last hand-over to"), "{again:#?}");
}

#[test]
fn a_link_that_a_node_makes_up_steers_no_cash_and_the_same_cash_twice_is_flagged() {
    let Coop { coop, chain, .. } = &in_debt();
    let linking = falsifying(chain, |extract| {
        let (mia, bob) = (dev_key("Mia").account(), dev_key("Bob").account());
        extract.postings[0].entries.push(Entry { through: Some(bob), ..Entry::of(kind::LINK, Some(&mia)) });
    });
    ok(coop, &format!("books --url {}", linking.url));
    let first = ok(coop, "desk cash-in @Bob 30");
    assert_eq!((&first["cash_in"]["buys"], &first["warnings"]), (&json!("30"), &json!([])));
    assert!(ok(coop, "desk cash-in @Bob 30")["warnings"][0].as_str().unwrap().contains("the same cash was booked"));
}

#[test]
fn a_cash_out_that_a_node_or_a_stranger_makes_up_is_not_paid() {
    let Coop { coop, chain, .. } = &in_debt();
    let inventing = falsifying(chain, |extract| {
        let (bob, coins) = (dev_key("Bob").account(), 500 * TOKEN as i128);
        let made_up = [
            Entry { nonce: Some(0), coins, ..Entry::of(kind::BOUGHT_BACK, Some(&bob)) },
            Entry { coins: -coins, ..Entry::of(kind::FEES, None) },
        ];
        extract.postings.iter_mut().take(1).for_each(|posting| posting.entries.extend(made_up.clone()));
    });
    refused(coop, &format!("desk hand-over @Bob --url {}", inventing.url), "false_cash_out", "another node");
    assert_eq!(ok(coop, "desk waiting")["waiting"], json!([]));

    let (before, desk) = (ok(coop, "books"), dev_key("Alice").account());
    let notes = [
        DeskNote::CashOut { desk: desk.clone() },
        DeskNote::CashIn { from: desk.clone(), amount: TOKEN },
        DeskNote::HandOver { to: desk.clone(), amount: TOKEN, nonce: 0 },
        DeskNote::Link { account: dev_key("Mia").account(), person: desk },
    ];
    notes.into_iter().for_each(|note| _ = chain.send(&dev_key("Bob"), Call::note { note }));
    let after = ok(coop, "books");
    ["movements", "debtors", "position"].into_iter().for_each(|part| assert_eq!(after[part], before[part]));
}

#[test]
fn a_cash_out_that_is_too_old_to_prove_takes_the_treasurers_word() {
    let Coop { coop, chain, shops: [grocer, ..], .. } = &in_debt();
    assert_eq!(ok(grocer, "desk cash-out --all --to @Alice")["actions"][0]["amount"], "99.97");
    chain.pass(95 * DAY);
    refused(coop, "desk hand-over @Grocer", "not_proved", "--unproved");
    assert_eq!(ok(coop, "desk hand-over @Grocer --unproved")["actions"][0]["amount"], "99.97");
}

#[test]
fn books_that_lack_a_line_say_so_and_are_not_kept() {
    let Coop { chain, .. } = &in_debt();
    let auditor = chain.user("Auditor");
    for (kind, coins, debts) in [(kind::DRAW, "100", "100"), (kind::DRAW_FEE, "0", "2")] {
        let proxy = falsifying(chain, without(kind));
        let books = run(&auditor, &format!("books --of @Alice --url {}", proxy.url)).json(1);
        assert_eq!(books["check"], json!({ "result": "differs", "coins": coins, "debts": debts }));
        assert_eq!(books["closing"]["debts"], "102");
    }
    assert_eq!(ok(&auditor, "books --of @Alice")["check"]["result"], "reconciled");

    let change_lines = |change: fn(&mut Entry)| {
        falsifying(chain, move |extract| {
            extract.postings.iter_mut().flat_map(|posting| &mut posting.entries).for_each(change)
        })
    };
    let hiding = change_lines(|entry| entry.kind = kind::LINK.into());
    let books = ok(&auditor, &format!("books --of @Alice --url {}", hiding.url));
    assert_eq!(books["closing"], ok(&auditor, "books --of @Alice")["closing"]);
    let nobodys = change_lines(|entry| entry.debt += i128::from(entry.other.is_none()));
    assert_eq!(run(&auditor, &format!("books --of @Alice --url {}", nobodys.url)).json(1)["closing"]["debts"], "102");
    let postdating = falsifying(chain, |extract| extract.postings[0].time_ms = u64::MAX);
    refused(&auditor, &format!("books --of @Alice --url {}", postdating.url), "node_failed", "out of order");

    let stock = Proxy::start(chain, on(METHOD, |_, answer| *answer = json!({ "errorCode": -32601 })));
    refused(&auditor, &format!("books --of @Alice --url {}", stock.url), "no_journal", "another");
    let endless = falsifying(chain, |extract| extract.next = Some(1));
    refused(&auditor, &format!("books --of @Alice --url {}", endless.url), "node_failed", "end");
}

#[test]
fn a_node_that_joined_late_brings_the_debts_forward() {
    let market = in_debt();
    let Coop { coop, chain, .. } = &market;
    chain.finalize(0);
    chain.start_journal_now();
    ok(coop, "desk cash-in @Mia 30");
    let books = ok(coop, "books");
    assert_eq!([&books["check"]["result"], &books["movements"][0]["kind"]], ["brought_forward", "brought-forward"]);
    assert_eq!(
        [&books["movements"][0]["debts"], &books["closing"]["debts"], &books["closing"]["cash"]],
        ["102", "72", "30"]
    );
}

#[test]
fn loans_are_in_the_books_beside_covers() {
    let chain = Chain::dev();
    let (coop, ben) = (chain.user("Alice"), chain.funded("Ben", 5));
    coop.lend(&ben, &["--amount", "50", "--for", "30d"]);
    ok(&ben, "sync");
    chain.finalize(3);
    ok(&ben, "send --to @Bob --amount 30");
    let books = ok(&coop, "books");
    let owed = units(&books["debtors"][0]["owed"]);
    assert_eq!(books["check"]["result"], "reconciled");
    assert!(owed > 25 * TOKEN as i128);
    chain.pass(5 * DAY);
    assert_eq!(ok(&coop, "loan interest")["actions"][0]["state"], "done");
    assert_eq!(ok(&coop, "books --of @Ben")["check"]["result"], "reconciled");
    chain.start_journal_now();
    assert_eq!(units(&ok(&coop, "books")["closing"]["debts"]), owed);
    ok(&coop, "desk cash-in @Ben 20");
    ok(&coop, "cover forgive @Ben --all");
    let books = ok(&coop, "books");
    assert_eq!([&books["check"]["result"], &books["closing"]["debts"]], ["brought_forward", "0"]);
    assert_eq!(units(&books["losses"][0]["forgiven"]), owed - 20 * TOKEN as i128);
}

#[test]
fn a_stall_that_is_paid_short_is_listed_with_what_it_is_owed() {
    let market = Coop::with("--total 60 --allow @Grocer=60");
    market.buy(0, "100");
    ok(&market.shops[0], "sync");
    ok(&market.coop, "sync");
    for command in ["cover status", "desk debts"] {
        let unpaid = &ok(&market.coop, command)["unpaid"][0];
        assert_eq!([&unpaid["stall"]["address"], &unpaid["amount"]], [&dev_address("Grocer"), "40"]);
    }
}

#[test]
fn a_day_is_a_local_one() {
    use offline_client::desk::Dates;
    // 22:00 UTC on 31 January 2026 is February already in Nairobi.
    let (late_ms, nairobi) = (1_769_896_800_000, || Dates::all().at_offset(3 * 3600));
    let february = nairobi().month("this", late_ms).unwrap();
    assert_eq!([february.start_ms(), february.end_ms()], [late_ms - 3_600_000, late_ms - 3_600_000 + 28 * 86_400_000]);
    assert_eq!(nairobi().month("last", late_ms).unwrap().end_ms(), february.start_ms());
    assert_eq!(nairobi().between(None, Some("2026-01-31")).unwrap().end_ms(), february.start_ms());

    let coop = Chain::dev().user("Alice");
    refused(&coop, "books --month 13", "not_a_month", "2027-01");
    refused(&coop, "books --from 1/2/2026", "not_a_day", "2027-01-31");
    refused(&coop, "books --from 2026-02-02 --to 2026-02-01", "ends_before_start", "");
    refused(&coop, "books --month 2031-01", "not_begun", "");
}
