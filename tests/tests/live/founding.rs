//! What `market keys` and `market found` write, and what they refuse. No node is started here.

use crate::{
    operators::{node_command, refusal},
    *,
};
use serde_json::json;
use sp_core::{crypto::Ss58Codec, ed25519, Pair};
use std::{collections::BTreeMap, fs, os::unix::fs::PermissionsExt, path::Path};
use tempfile::TempDir;

/// The arguments of a sound `market found` in `base`, with `changes`. A flag that may be repeated is added.
fn found(base: &Path, changes: &[(&str, &str)]) -> Vec<String> {
    let (treasurer, base) = (dev_address("Treasurer"), base.display().to_string());
    let usual = [
        ("--name", "Soko"),
        ("--currency", "KES"),
        ("--treasurer", &treasurer),
        ("--funds", "5000"),
        ("--base-path", &base),
    ];
    let kept = usual.into_iter().filter(|(flag, _)| changes.iter().all(|(changed, _)| changed != flag));
    let flags = kept.chain(changes.iter().copied()).map(|(flag, value)| format!("{flag}={value}"));
    ["market".into(), "found".into()].into_iter().chain(flags).collect()
}

fn words(arguments: &[String]) -> Vec<&str> {
    arguments.iter().map(String::as_str).collect()
}

fn keys(base: &Path) -> String {
    node_command(&["market", "keys", "--base-path", base.to_str().unwrap()]).trim().into()
}

fn contents(folder: &Path) -> BTreeMap<std::path::PathBuf, Vec<u8>> {
    let each = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    each.flat_map(|path| if path.is_dir() { contents(&path) } else { [(path.clone(), fs::read(path).unwrap())].into() })
        .collect()
}

#[test]
fn a_bad_key_address_amount_or_currency_is_refused_by_name_before_anything_is_written() {
    let work = TempDir::new().unwrap();
    let (base, line, bob) = (work.path().join("market"), keys(&work.path().join("other")), dev_address("Bob"));
    let typo = format!("{}{}", &bob[..bob.len() - 1], if bob.ends_with('a') { 'b' } else { 'a' });
    let parts: Vec<_> = line.split(',').collect();
    let aura_for_grandpa = line.replace(parts[2], parts[1]);
    let cases: &[(&[(&str, &str)], &str)] = &[
        (&[("--name", " ")], "--name"),
        (&[("--name", "two\nlines")], "--name"),
        (&[("--currency", "KSH")], "KSH is not an ISO 4217 code"),
        (&[("--currency", "K$")], "is not a code"),
        (&[("--decimals", "13")], "at most 12 decimals"),
        (&[("--treasurer", &typo)], "typo"),
        (&[("--treasurer", &format!("0x{}", "ab".repeat(32)))], "--treasurer"),
        (&[("--funds", "25.000")], "--funds \"25.000\""),
        (&[("--funds", "0")], "--funds"),
        (&[("--funds", "-5")], "--funds"),
        (&[("--funds", &"9".repeat(40))], "--funds"),
        (&[("--council", &bob), ("--council", &typo)], "--council"),
        (&[("--council", &bob), ("--council", &bob)], "twice"),
        (&[("--council", &bob), ("--council", &dev_address("Eve")), ("--threshold", "3")], "threshold"),
        (&[("--validator", &line), ("--validator", &line)], "listed twice"),
        (&[("--validator", &line), ("--validator", &aura_for_grandpa)], "--validator number 2"),
        (&[("--validator", &bob)], "not a validator's line"),
        (&[("--domain", "https://market.example")], "--domain"),
        (&[("--domain", "wallet.market.example")], "starts with neither"),
        (&[("--treasurer", sp_core::crypto::DEV_PHRASE)], "secret phrase"),
        (&[("--host", "my host")], "--host"),
    ];
    for (changes, cause) in cases {
        let said = refusal(&words(&found(&base, changes)));
        assert!(said.contains(cause) && !base.exists(), "{changes:?}: {said}");
    }
}

#[test]
fn founding_shows_the_prices_and_never_overwrites_a_market_or_a_key() {
    let work = TempDir::new().unwrap();
    let base = work.path().join("soko 100% $HOME");
    let line = keys(&base);
    let public = |line: &str| line.rsplit_once(',').unwrap().0.to_owned();
    assert_eq!(public(&keys(&base)), public(&line));
    assert_eq!(base.join("keys").metadata().unwrap().permissions().mode() & 0o077, 0);
    let secrets = contents(&base.join("keys"));

    // More than 64 bits hold, as any market in Ugandan shillings has.
    let said = node_command(&words(&found(&base, &[("--funds", "5000000000"), ("--currency", "ugx")])));
    for part in ["5,000,000,000 UGX", "0.007 UGX", "0.1 UGX", "with 0 decimals", line.split(',').nth(1).unwrap()] {
        assert!(said.contains(part), "no {part} in {said}");
    }
    let [service, proxy] =
        ["overdraft-node.service", "Caddyfile"].map(|name| fs::read_to_string(base.join(name)).unwrap());
    assert!(service.contains("soko 100%% $$HOME/market.json\"") && service.contains("--validator"), "{service}");
    assert!(!(service + &proxy).contains("{{"));

    let written = contents(&base);
    assert!(refusal(&words(&found(&base, &[("--name", "Another")]))).contains("has a market already"));
    let other = work.path().join("other");
    node_command(&words(&found(&other, &[])));
    let join = ["market", "join", "--chain", &format!("{}/market.json", other.display()), "-d", base.to_str().unwrap()];
    assert!(refusal(&join).contains("has a market already"));
    assert_eq!((contents(&base), contents(&base.join("keys"))), (written, secrets));

    fs::remove_file(other.join("keys/network")).unwrap();
    assert!(refusal(&["market", "keys", "-d", other.to_str().unwrap()]).contains("some are missing"));
}

#[test]
fn a_spec_that_could_never_run_is_refused_by_name() {
    let work = TempDir::new().unwrap();
    let (path, alice, bob) =
        (work.path().join("spec.json").display().to_string(), dev_address("Alice"), dev_address("Bob"));
    let spec: Value = serde_json::from_str(&node_command(&["export-chain-spec", "--chain", "dev"])).unwrap();
    let voter = ed25519::Pair::from_string("//Alice", None).unwrap().public().to_ss58check();
    let cases = [
        ("grandpa", json!({ "authorities": [[alice, 1]] }), vec!["GRANDPA", "validator 1", &alice]),
        ("grandpa", json!({ "authorities": [] }), vec!["no GRANDPA validator"]),
        ("grandpa", json!({ "authorities": [[voter, 0]] }), vec!["weight"]),
        ("aura", json!({ "authorities": [] }), vec!["no Aura validator"]),
        (
            "balances",
            json!({ "balances": [[alice, 1e13 as u64], [bob, 1e13 as u64], [alice, 2e13 as u64]] }),
            vec![&alice, "twice", "20000000000000"],
        ),
        ("balances", json!({ "balances": [[bob, 1_000_000]] }), vec![&bob, "1000000", "smallest unit"]),
    ];
    for (pallet, config, parts) in cases {
        let mut spec = spec.clone();
        spec["genesis"]["runtimeGenesis"]["patch"][pallet] = config;
        fs::write(&path, spec.to_string()).unwrap();
        let run = [
            "--chain",
            &path,
            "--tmp",
            "--no-mdns",
            "--no-telemetry",
            "--no-prometheus",
            "--listen-addr=/ip4/127.0.0.1/tcp/0",
        ];
        for said in [refusal(&["export-chain-spec", "--chain", &path, "--raw"]), refusal(&run)] {
            assert!(parts.iter().all(|part| said.contains(part)), "{said}");
        }
    }
}
