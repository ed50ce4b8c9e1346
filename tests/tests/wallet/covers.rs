use crate::town::*;
use offline_client::{
    message::{self, Invite},
    proof::{Flaw, Proof},
    Error,
};
use overdraft_primitives::{Balance, Hash, SignedInvitation};
use serde_json::Value;
use std::fs;

/// Alice covers the shop with 100, and vouches for Mia and Max up to 60 each.
fn coop() -> Town {
    let mut town = Town::new();
    town.cover(100);
    ["Mia", "Max"].iter().for_each(|name| town.admit(name, 60));
    town
}

fn sell(town: &Town, shop: &User, payer: &str, tokens: Balance, options: &[&str]) -> Value {
    let voucher = town.line(&shop.answer_from(&dev_key(payer), tokens * TOKEN, |_| {}));
    serde_json::from_str(&shop.run(&[&["accept", &voucher], options].concat()).stdout).unwrap()
}

fn proof_of(town: &mut Town, name: &str) -> Proof {
    town.chain.proof().narrow(vec![dev_key(name).account()]).unwrap()
}

#[test]
fn other_members_vouchers_come_off_first_and_the_verdict_leads_with_what_is_at_risk() {
    let mut town = coop();
    let shop = town.user("Shop");
    let first_line = |payer, tokens: Balance| {
        let voucher = town.line(&shop.answer_from(&dev_key(payer), tokens * TOKEN, |_| {}));
        Run::of(&mut shop.command_through(&[], &["accept", &voucher, "--force"]))
            .stdout
            .lines()
            .next()
            .unwrap()
            .to_owned()
    };
    assert!(first_line("Mia", 50).ends_with("Guaranteed in full."));
    assert!(first_line("Mia", 25).ends_with("At risk: 15; guaranteed: 10."));
    assert!(first_line("Max", 60).ends_with("At risk: 20; guaranteed: 40."));
    let declined = sell(&town, &shop, "Max", 5, &[]);
    assert!(
        declined["guaranteed"] == "0" && declined["would_help"].to_string().contains("add to its cover"),
        "{declined}"
    );
}

#[test]
fn a_snapshot_vouches_for_a_membership_for_its_notice_period_only() {
    let mut town = coop();
    let shop = town.user("Shop");
    assert_eq!(sell(&town, &shop, "Mia", 60, &["--offline-for", "6d"])["guaranteed"], "60");
    assert_eq!(sell(&town, &shop, "Max", 5, &["--offline-for", "8d"])["guaranteed"], "0");
    town.chain.send(&dev_key("Alice"), Call::give_notice { member: dev_key("Mia").account() });
    shop.wallet().snapshot_store().load_proof(&proof_of(&mut town, "Mia")).unwrap();
    assert_eq!(sell(&town, &shop, "Max", 60, &[])["guaranteed"], "40", "Mia's voucher still counts on the cover");
}

#[test]
fn a_policy_takes_only_what_is_guaranteed_or_caps_the_rest() {
    let mut town = coop();
    let shop = town.user("Shop");
    let objections = |payer, tokens| sell(&town, &shop, payer, tokens, &[])["objections"].to_string();
    shop.ok(&["policy", "--min-confidence", "0", "--guaranteed-only"]);
    assert!(objections("Mia", 61).contains("only what is guaranteed"));
    shop.ok(&["policy", "--guaranteed-only", "false", "--max-risk-per-payer", "10", "--max-risk-total", "15"]);
    assert_eq!(objections("Mia", 68), "[]");
    assert!(objections("Mia", 3).contains("11 at risk with this payer"));
    assert!(objections("Bob", 8).contains("16 at risk in all"));
    assert_eq!([objections("Bob", 7), objections("Max", 40)], ["[]", "[]"]);
}

#[test]
fn a_members_proof_shows_its_membership_and_can_leave_nothing_out() {
    let mut town = Town::new();
    let shop = town.user("Shop");
    town.cover(100);
    town.admit("Mia", 60);
    let signed = town.chain.voucher(&dev_key("Mia"), &dev_key("Shop").account(), 45 * TOKEN, 999);
    town.chain.send(&dev_key("Bob"), Call::settle { signed, max_loans: 0 });
    let (proof, pin) = (proof_of(&mut town, "Mia"), town.chain.pin());
    for place in 0..proof.nodes.len() {
        let mut hidden = proof.clone();
        hidden.nodes.remove(place);
        // A proof may leave out what shows totals, as an earlier release's does. That changes nothing else in it.
        match hidden.verify_backed(&pin) {
            Ok(shown) => assert_eq!(shown, proof.verify_backed(&pin).unwrap(), "node {place}"),
            Err(error) => assert!(matches!(error, Error::Proof(Flaw::Incomplete)), "node {place}"),
        }
    }
    fs::write(shop.path("mine"), proof.to_bytes()).unwrap();
    assert_eq!(sell(&town, &shop, "Mia", 60, &["--proof", "mine"])["guaranteed"], "15");
}

#[test]
fn a_voucher_that_has_drained_the_cover_is_not_guaranteed_again_by_a_later_reserve() {
    let mut town = coop();
    town.admit("Bob", 100);
    let shop = town.user("Shop");
    assert_eq!(sell(&town, &shop, "Mia", 60, &[])["guaranteed"], "60");
    let (signed, bob) = (town.signed(&shop, 150, |_| {}), dev_key("Bob"));
    town.chain.send(&dev_key("Alice"), Call::settle { signed: signed.clone(), max_loans: 0 });
    town.chain.send(&dev_key("Alice"), Call::pay { payee: bob.account(), amount: 500 * TOKEN, max_loans: 0 });
    town.chain
        .send(&bob, Call::lock_reserve { payee: dev_key("Shop").account(), amount: 400 * TOKEN, duration: 999_999 });
    fs::write(shop.path("mine"), proof_of(&mut town, "Bob").to_bytes()).unwrap();
    assert_eq!(shop.ok(&["accept", &town.line(&signed), "--proof", "mine", "--force"])["guaranteed"], "90");
}

#[test]
fn bad_terms_are_named_and_nothing_is_stored() {
    let mut town = coop();
    let (alice, bob, mia) = (town.user("Alice"), town.user("Bob"), town.user("Mia"));
    let invite = |user: &User, to: &User, more: &[&str], cause| {
        user.fails(&[&["cover", "invite", "--to", &to.address(), "--for", "9d"], more].concat(), cause)
    };
    invite(&alice, &bob, &["--limit", "0"], "the limit is zero");
    invite(&alice, &alice, &["--limit", "5"], "the same account");
    invite(&alice, &bob, &["--limit", "5", "--notice", "9y"], "at most");
    invite(&bob, &mia, &["--limit", "5"], "one guarantor at a time");

    let genesis = town.chain.genesis;
    let mut line = |member: &str, open_by: u32, genesis: Hash, more: Balance| {
        let signed = town.chain.invitation(&dev_key("Alice"), &dev_key(member), TOKEN, |terms| terms.open_by = open_by);
        let SignedInvitation { mut invitation, guarantor_signature, .. } = signed;
        invitation.limit += more;
        message::encode(&Invite { invitation, guarantor_signature }, genesis).unwrap()
    };
    bob.fails(&["cover", "join", &line("Bob", 3, genesis, 0)], "has expired");
    bob.fails(&["cover", "join", &line("Bob", 9_999, Hash::zero(), 0)], "another chain");
    bob.fails(&["cover", "join", &line("Bob", 9_999, genesis, 1)], "forged or altered");
    bob.fails(&["cover", "join", &line("Mia", 9_999, genesis, 0)], "not this wallet");
    assert!([alice, bob].iter().all(|user| user.wallet().invitation_store().all().unwrap().is_empty()));
}

#[test]
fn a_guarantor_invites_a_list_and_sees_who_owes_and_what_runs_low() {
    let mut town = coop();
    for name in ["Mia", "Max"] {
        let signed = town.chain.voucher(&dev_key(name), &dev_key("Shop").account(), 40 * TOKEN, 999);
        town.chain.send(&dev_key("Bob"), Call::settle { signed, max_loans: 0 });
    }
    let (alice, bob, shop) = (town.user("Alice"), town.user("Bob"), town.user("Shop"));
    let status = alice.ok(&["cover", "status"]);
    assert_eq!(
        [&status["members"][0]["owed"], &status["covers"][0]["left"], &status["worst_case"]["one_member"]],
        ["40", "20", "60"]
    );
    assert!(status["warnings"].to_string().contains("is low"));

    alice.ok(&["contact", "add", "Bob Marsh", &bob.address()]);
    let invite = ["cover", "invite", "--csv", "members.csv", "--folder", "out", "--for", "9d"];
    for (rows, cause) in [
        ("bob marsh,5\nBob Marsh,6", "line 3: an earlier row"),
        ("Bob Marsh,0", "zero"),
        ("Bobby,5", "line 2: member"),
        ("Bob Marsh,0.0000000000001", "decimals"),
        ("", "no rows"),
    ] {
        fs::write(alice.path("members.csv"), format!("member,limit\n{rows}\n")).unwrap();
        alice.fails(&invite, cause);
    }
    fs::write(alice.path("members.csv"), format!("Limit\tMember\n12.5\tBob Marsh\n7\t{}\n", shop.address())).unwrap();
    assert_eq!(alice.ok(&invite)["invitations"].as_array().unwrap().len(), 2);
    assert_eq!(bob.ok(&["cover", "join", &alice.path(&format!("out/{}.png", bob.address()))])["limit"], "12.5");
}
