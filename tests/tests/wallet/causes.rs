//! What went wrong is a type for a program, and a stable code for a script.

use crate::town::*;
use offline_client::{
    cause,
    clock::now_ms,
    payments::{judge, Presented, Query, SaleError},
    text::{value::Money, InputError},
    wallet::{Limits, Note},
};
use serde_json::json;
use std::fs;

#[test]
fn a_cause_carries_its_values() {
    let mut town = Town::new();
    let shop = town.user("Shop");
    let signed = town.signed(&shop, 15, |voucher| voucher.amount = 3 * TOKEN / 2);
    let presented = Presented { signed, proof: None, identity: None };
    let error = judge(&shop.wallet(), &presented, None, &Query::default(), true, now_ms()).unwrap_err();
    let expected = SaleError::OtherAmount { given: Money(3 * TOKEN / 2), asked: Money(15 * TOKEN) };
    assert_eq!(error.cause_as(), Some(&expected));
    assert_eq!(cause::json(&error), json!({ "code": "other_amount", "given": "1.5", "asked": "15" }));
}

#[test]
fn each_error_of_the_command_has_a_code_that_no_quoted_text_can_choose() {
    let mut town = Town::new();
    let shop = town.user("Shop");
    let (taken, memo) = (town.voucher(&shop, 1), "this request has been paid ".repeat(9));
    shop.ok(&["accept", &taken, "--force"]);
    fs::write(shop.path("list.csv"), "member,limit\nNobody,5\n").unwrap();
    let request = town.user("Bob").message(&["request", "1"]);
    for (arguments, code) in [
        (&["accept", &taken][..], "already_taken"),
        (&["accept", "garbage"], "no_message"),
        (&["accept", &request], "wrong_message"),
        (&["request", "1", "--memo", &memo], "text_too_long"),
        (&["send", "--to", "the password is wrong", "--amount", "1"], "unknown_contact"),
        (&["backup", "list.csv"], "backup_exists"),
        (&["snapshot", "load", "list.csv"], "not_a_snapshot"),
        (&["snapshot", "load", "missing"], "storage_failed"),
        (&["cover", "invite", "--csv", "list.csv", "--folder", "out", "--for", "30d"], "bad_row"),
        (&["sync"], "no_node_known"),
    ] {
        assert_eq!(shop.run(arguments).json(1)["code"], code, "{arguments:?}");
    }
    assert_eq!(shop.run_locked(&["pay", &request]).json(1)["code"], "no_terminal");
    assert_eq!(
        Run::of(shop.command(&["pay", &request]).env("OVERDRAFT_PASSWORD", "no")).json(1)["code"],
        "wrong_password"
    );
    assert_eq!(shop.run_in_words(&["--json", "pay", &request]).json(1)["code"], "needs_yes");
    assert_eq!(User::default().run(&["status"]).json(1)["code"], "no_wallet");
}

#[test]
fn a_short_password_gets_a_warning_and_still_works() {
    let shop = Town::new().user("Shop");
    let run = Run::of(shop.command(&["key", "password"]).env("OVERDRAFT_NEW_PASSWORD", "seven77"));
    assert!(run.status == Some(0) && run.stderr.contains("fewer than 8 characters"), "{run:?}");
    shop.wallet().key().unwrap().open("seven77").unwrap();
}

#[test]
fn a_limit_that_is_no_chance_is_refused() {
    let shop = Town::new().user("Shop");
    for chance in [-0.1, 1.5, f64::NAN] {
        let mut limits = Limits::default();
        limits.min_confidence = chance;
        let error = shop.wallet().settings().set_limits(&limits).unwrap_err();
        assert_eq!(error.cause_as(), Some(&InputError::NotAChance));
    }
    assert_eq!(shop.wallet().settings().limits().unwrap(), Limits::default());
}

#[test]
fn the_english_notes_of_a_released_wallet_become_causes_and_read_as_before() {
    let as_a_node_said = r#"{"code":"nothing_to_collect"}"#;
    for (sentence, note) in [
        ("the payer has nothing to collect yet", Note::NothingToCollect),
        ("the node kept failing; try another with `sync --url`", Note::NodeKeptFailing),
        ("it never reached a block", Note::NeverInBlock),
        (as_a_node_said, Note::OtherNote { detail: as_a_node_said.into() }),
    ] {
        let shop = User::default();
        let file = shop.home().join("wallet.db");
        fs::create_dir(shop.home()).unwrap();
        fs::copy(format!("{}/../fixtures/v2/wallet.db", std::env::var("CARGO_MANIFEST_DIR").unwrap()), &file).unwrap();
        let db = rusqlite::Connection::open(file).unwrap();
        for table in ["vouchers", "invitations", "actions"] {
            db.execute(&format!("UPDATE {table} SET note = ?"), [sentence]).unwrap();
        }

        let wallet = shop.wallet();
        let (sale, invitation) =
            (&wallet.voucher_store().open().unwrap()[0], &wallet.invitation_store().all().unwrap()[0]);
        assert_eq!(
            [sale.id, invitation.id].map(|id| wallet.note_on(id).unwrap()),
            [Some(note.clone()), Some(note.clone())]
        );
        assert_eq!(wallet.action_store().all().unwrap()[0].why(), Some(&note));
        assert_eq!(shop.ok(&["status"])["pending"][0]["note"], sentence);
    }
}
