//! Keys to and from polkadot-js.

use crate::command::{case, Shop, PASSWORD};
use base64::{engine::general_purpose::STANDARD, Engine};
use codec::Encode;
use crypto_secretbox::{aead::Aead, KeyInit, XSalsa20Poly1305};
use offline_client::{
    chain::storage,
    files,
    keys::{check_derivation, Key, KeyFile, Scheme},
    text::address,
    Error,
};
use serde_json::{json, Value};
use std::fs;

const DAVE: &str = "5DAAnrj7VHTznn2AWBemMuyBwZWs6FNFjdyVXUeYum3PTXFy";
const HEX_PASSWORD: &str = "0xC0FFEE42";

fn text(name: &str) -> String {
    fs::read_to_string(case(name)).unwrap()
}

fn opened(text: &str, password: &str) -> Result<String, Error> {
    Ok(address::show(&KeyFile::from_json(text)?.open(password)?.account()))
}

/// scrypt's N in a key file, if exactly these bytes are its password. It shares no code with the client.
fn cost_under(text: &str, password: &[u8]) -> Option<u32> {
    let bytes = STANDARD.decode(serde_json::from_str::<Value>(text).unwrap()["encoded"].as_str().unwrap()).unwrap();
    let [n, p, r] = [32, 36, 40].map(|at| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()));
    let mut key = [0; 32];
    scrypt::scrypt(password, &bytes[..32], &scrypt::Params::new(n.ilog2() as u8, r, p, 32).unwrap(), &mut key).unwrap();
    XSalsa20Poly1305::new(&key.into()).decrypt(bytes[44..68].into(), &bytes[68..]).ok().map(|_| n)
}

/// What `init` says when it pins the least that passes for a chain.
fn init(variables: &[(&str, &str)], options: &[&str]) -> Result<Value, String> {
    let (shop, hex) = (Shop::without_wallet(), |bytes: Vec<u8>| format!("0x{}", hex::encode(bytes)));
    let top =
        json!({ hex(storage::rules()): "0x00", hex(storage::validators()): hex(vec![([1u8; 32], 1u64)].encode()) });
    let spec = shop.file("spec.json", json!({ "genesis": { "raw": { "top": top } } }).to_string());
    shop.run_with(variables, &[&["init", "--chain-spec", &spec], options].concat())
}

#[test]
fn each_form_of_export_opens() {
    let hex = text("key-hex.json");
    for text in [&hex, &text("key-batch-of-one.json"), &format!("[{hex}]"), &format!("My key:\n```json\n{hex}\n```")] {
        assert_eq!(opened(text, PASSWORD).unwrap(), DAVE);
    }
    assert!(matches!(opened(&text("key-batch-of-one.json"), "wrong"), Err(Error::WrongPassword)));
    let mut two: Value = serde_json::from_str(&text("key-batch-of-one.json")).unwrap();
    two["accounts"] = json!([{}, {}]);
    assert!(opened(&two.to_string(), PASSWORD).unwrap_err().to_string().contains("several accounts"));
}

#[test]
fn the_account_in_a_batch_may_have_a_password_of_its_own() {
    assert_eq!(init(&[], &["--key-file", &case("key-batch-of-one.json")]).unwrap()["address"], DAVE);
    let import =
        |own| init(&[("OVERDRAFT_ACCOUNT_PASSWORD", own)], &["--key-file", &case("key-batch-two-passwords.json")]);
    assert_eq!(import("battery staple").unwrap()["address"], DAVE);
    assert!(import("wrong").unwrap_err().contains("the account's password is wrong"));
}

#[test]
fn a_batch_is_never_overwritten() {
    let shop = Shop::new();
    let path = shop.file("all.json", text("key-batch-of-one.json"));
    assert!(files::write(path.as_ref(), b"").unwrap_err().to_string().contains("holds a key"));
}

#[test]
fn a_passwords_accents_may_be_composed_or_not() {
    let (composed, decomposed) = ("café crème", "cafe\u{301} cre\u{300}me");
    let ours = KeyFile::seal_compatibly(&Key::from_suri("//Dave", Scheme::Sr25519).unwrap(), decomposed).unwrap();
    assert!(cost_under(&ours.to_json(), decomposed.as_bytes()).is_some());
    for file in [text("key-accented-password.json"), ours.to_json()] {
        assert_eq!([composed, decomposed].map(|password| opened(&file, password).unwrap()), [DAVE; 2]);
        assert!(matches!(opened(&file, "cafe creme"), Err(Error::WrongPassword)));
    }
}

#[test]
fn a_hex_password_opens_a_key_sealed_with_its_bytes_or_its_text_and_exports_use_its_bytes() {
    let (as_bytes, as_text) = (text("key-hex-password.json"), text("key-hex-password-as-text.json"));
    assert!(cost_under(&as_text, HEX_PASSWORD.as_bytes()).is_some());
    assert_eq!([&as_bytes, &as_text].map(|file| opened(file, HEX_PASSWORD).unwrap()), [DAVE; 2]);

    let shop = Shop::new();
    shop.wallet().set_key(&KeyFile::from_json(&as_text).unwrap()).unwrap();
    for (name, options, cost) in [("usual", &[][..], 1 << 17), ("compatible", &["--compatible"], 1 << 15)] {
        shop.run_with(
            &[("OVERDRAFT_PASSWORD", HEX_PASSWORD)],
            &[&["key", "export", &shop.path(name)], options].concat(),
        )
        .unwrap();
        assert_eq!(cost_under(&fs::read_to_string(shop.path(name)).unwrap(), &[0xc0, 0xff, 0xee, 0x42]), Some(cost));
    }
}

#[test]
fn a_derivation_that_polkadot_js_reads_otherwise_keeps_its_account_and_gets_a_warning() {
    let disputed = [
        ("//0x1234", "5DqRiB7p", "step 1"),
        ("//12345678901234567890123", "5CCr1cHR", "step 1"),
        ("//Shop//+15550100", "5CMizh8Z", "step 2"),
    ];
    for (suri, start, step) in disputed {
        assert!(address::show(&Key::from_suri(suri, Scheme::Sr25519).unwrap().account()).starts_with(start));
        let warnings = offline_client::warning::sentences(&check_derivation(suri));
        assert!(warnings.len() == 1 && warnings[0].contains(step) && !warnings[0].contains(&suri[suri.len() - 4..]));
    }
    for suri in ["//0x", "//a/0xAB", "//18446744073709551616", "//+0///secret", "//Alice\u{200b}"] {
        assert_eq!(check_derivation(suri).len(), 1, "{suri}");
    }
    let seed = format!("0x{}", "12".repeat(32));
    for suri in ["//Alice", "//007/1", "//18446744073709551615", "//0x123", "//0X12", "//-1", "//a///0x12", &seed] {
        assert!(check_derivation(suri).is_empty(), "{suri}");
    }
    let made = init(&[], &["--suri", "//0x1234"]).unwrap();
    assert!(made["warnings"][0].as_str().unwrap().contains("polkadot-js derives another account"));
    let account = |suri: &str| Key::from_suri(suri, Scheme::Sr25519).unwrap().account();
    assert_eq!(account(&format!("\u{feff}{seed}\u{200b}")), account(&seed));
}
