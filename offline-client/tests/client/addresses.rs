//! Addresses and contact names as they are pasted and scanned.

use crate::command::{fixture, Shop};
use offline_client::{text::address, wallet::Names};
use overdraft_primitives::{AccountId, Hash};
use sp_core::crypto::{Ss58AddressFormat, Ss58Codec};

const ALICE: &str = "5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY";
const GENESIS: Hash = Hash::repeat_byte(9);

fn alice() -> AccountId {
    address::parse(ALICE).unwrap()
}

#[test]
fn invisible_characters_around_an_address_or_a_name_are_ignored() {
    let names = Names([(alice(), "Zoë".into())].into());
    let marks = ["\u{200b}", "\u{feff}", "\u{200e} ", " \u{2060}", "\u{202a}", "\u{2069}", "\u{ad}", "\u{200d}"];
    for (mark, text) in
        marks.iter().flat_map(|mark| [ALICE, &hex::encode(alice()), "zoë"].map(|t| (mark, t.to_owned())))
    {
        assert_eq!(names.resolve(&format!("{mark}{text}{mark}")).unwrap(), alice(), "{mark:?}{text}");
    }
    assert_eq!(names.resolve(&ALICE.replace('9', "9\u{200b}")).unwrap(), alice());
    assert!(names.resolve("Zo\u{200b}e").unwrap_err().to_string().contains(r"Zo\u{200b}e"));
}

#[test]
fn a_name_cannot_pass_for_another_or_for_an_address() {
    let (wallet, other) = (Shop::new(), AccountId::new([7; 32]));
    let refusal = |name: &str| wallet.wallet().contacts().add(name, &other).unwrap_err().to_string();
    assert!(refusal("Bob\u{200b}").contains("remove it first") && refusal("B\u{2060}ob").contains("remove it first"));
    for name in ["\u{200b}", &format!("{ALICE}\u{200b}"), &format!("substrate:{ALICE}")] {
        assert!(refusal(name).contains("cannot be a name"), "{name}");
    }
    wallet.wallet().contacts().add("\u{202a}Cy\u{202c}", &other).unwrap();
    assert_eq!(wallet.wallet().contacts().names().unwrap().name(&other), Some("Cy"));

    let stored = Names([(alice(), "Cy\u{200b}".into()), (other.clone(), "Cy".into())].into());
    assert_eq!((stored.resolve("Cy\u{200b}").unwrap(), stored.resolve("Cy").unwrap()), (alice(), other));
}

#[test]
fn the_text_of_an_addresss_code_is_taken_on_its_own_chain_only() {
    let uri = format!("substrate:{ALICE}:{GENESIS:#x}");
    for text in [&uri, &format!("{uri}:Alice's phone"), &format!("Substrate:{ALICE}"), &format!("{uri}\u{200b}\n")] {
        assert_eq!(address::parse_on(text, GENESIS).unwrap(), alice(), "{text}");
    }
    let error = |text: &str| address::parse_on(text, Hash::zero()).unwrap_err().to_string();
    assert!(error(&uri).contains("another chain"));
    assert!(error(&uri[..uri.len() - 1]).contains("not a genesis hash"));
    assert!(error(&uri.replace("5Gr", "5Gs")).contains("typo"));
    assert!(address::parse(&uri).unwrap_err().to_string().contains("cannot be checked"));
}

#[test]
fn every_command_that_takes_an_address_checks_its_chain() {
    let (shop, proof) = (Shop::new(), fixture("payer.proof"));
    let ours = format!("substrate:{ALICE}:{:#x}", shop.wallet().pin().genesis);
    let foreign = format!("substrate:{ALICE}:{GENESIS:#x}");
    let offline: [&[&str]; 6] = [
        &["contact", "add", "Alice"],
        &["trust", "add"],
        &["assess", "--amount", "1", "--payer"],
        &["assess", "--snapshot", &proof, "--amount", "1", "--payer"],
        &["reputation", "--from"],
        &["reputation", "--snapshot", &proof, "--from"],
    ];
    let others: [&[&str]; 4] = [
        &["send", "--amount", "1", "--to"],
        &["sync", "--neighbourhood"],
        &["loan", "offer", "--amount", "1", "--for", "30d", "--interest", "0", "--to"],
        &["reputation"],
    ];
    for command in offline {
        assert_eq!(shop.run(&[command, &[&ours]].concat()).err(), None, "{command:?}");
    }
    for command in offline.into_iter().chain(others) {
        assert!(shop.run(&[command, &[&foreign]].concat()).unwrap_err().contains("another chain"), "{command:?}");
    }
}

#[test]
fn a_reserved_prefix_is_not_called_a_typo() {
    for prefix in [46, 47] {
        let text = alice().to_ss58check_with_version(Ss58AddressFormat::custom(prefix));
        let error = address::parse(&text).unwrap_err().to_string();
        assert!(error.contains("reserved") && !error.contains("typo"), "{error}");
    }
}
