//! The link that starts a phone wallet.

use crate::town::*;
use offline_client::{message::qr, text::address, welcome::Welcome};

const APP: &str = "https://market.example/Wallet";
const NODE: &str = "wss://node.market.example";

#[test]
fn a_link_survives_a_chat_and_a_picture_and_sets_up_only_a_wallet_of_its_chain() {
    let mut town = Town::new();
    let (coop, alice) = (town.user("Shop"), dev_key("Alice").account());
    coop.ok(&["contact", "add", "Co-op", &address::show(&alice)]);
    let link = coop.message(&["web", "invite", "--app", APP, "--url", NODE, "--trust", "Co-op", "-o", "link.png"]);
    assert!(link.starts_with("https://market.example/Wallet/#odwelcome1"), "{link}");
    assert_eq!(qr::scan(&std::fs::read(coop.path("link.png")).unwrap()).unwrap().trim(), link);

    let welcome = Welcome::read(&format!("Join us:\r\n> {}\r\n> {}.", &link[..80], &link[80..])).unwrap();
    assert!(Welcome::read(&link[..link.len() - 1]).unwrap_err().to_string().contains("cut short"));
    let bob = town.user("Bob");
    let newcomer = bob.wallet();
    let elsewhere = Welcome { fingerprint: "0000".into(), ..welcome.clone() };
    assert!(elsewhere.apply(&newcomer).is_err() && newcomer.settings().urls().unwrap().is_empty());
    welcome.apply(&newcomer).unwrap();
    assert_eq!(
        (newcomer.settings().urls().unwrap(), newcomer.contacts().trusted().unwrap()),
        (vec![NODE.into()], vec![alice.clone()])
    );
    assert_eq!(newcomer.contacts().names().unwrap().label(&alice), "Co-op");
}

#[test]
fn a_link_names_only_what_a_phone_can_reach_and_no_password() {
    let coop = Town::new().user("Shop");
    let nodes = ["ws://market.example", "ws://127.0.0.1.evil.example", "wss://", "https://market.example", "wss://a b"];
    for node in nodes {
        coop.fails(&["web", "invite", "--url", node], "a phone cannot use");
    }
    coop.fails(&["web", "invite", "--url", NODE, "--app", "http://market.example"], "a phone cannot use");
    let run = coop.run(&["web", "invite", "--url", "wss://shop:hunter2@market.example"]);
    assert!(run.status == Some(1) && !format!("{run:?}").contains("hunter2"));
    coop.fails(&["web", "invite"], "needs a node");
    coop.fails(&["web", "--from", ".", "--export", "site"], "does not hold the phone wallet");
}
