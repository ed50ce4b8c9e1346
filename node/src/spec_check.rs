//! Checking a chain spec that was written by hand. The runtime panics on some mistakes, and takes others without a word.

use overdraft_runtime::{configs::EXISTENTIAL_DEPOSIT, AccountId};
use overdraft_snapshot::text::safe;
use sc_network::config::ed25519;
use serde_json::Value;
use sp_core::crypto::Ss58Codec;
use std::{collections::BTreeSet, path::Path};

/// A larger spec is a raw one, of a whole state.
const MAX_BYTES: u64 = 32 << 20;

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// The accounts or keys in `values`, which the spec has as `what`. None may be there twice.
fn distinct<'a>(what: &str, values: impl Iterator<Item = &'a Value>) -> Result<Vec<AccountId>, String> {
    let mut seen = BTreeSet::new();
    let read = |value: &Value| {
        let account = value.as_str().and_then(|text| AccountId::from_ss58check(text).ok());
        let account = account.ok_or_else(|| format!("the {what} {} is not an SS58 address", safe::json(value)))?;
        seen.insert(account.clone()).then_some(account).ok_or_else(|| format!("the {what} {value} is listed twice"))
    };
    values.map(read).collect()
}

fn check_validators(config: &Value) -> Result<(), String> {
    let votes = list(&config["grandpa"]["authorities"]);
    let authors = distinct("Aura key", list(&config["aura"]["authorities"]).iter())?;
    let voters = distinct("GRANDPA key", votes.iter().map(|entry| &entry[0]))?;
    if voters.is_empty() {
        return Err("it lists no GRANDPA validator, so no block could be finalized".into());
    }
    if authors.is_empty() {
        return Err("it lists no Aura validator, so no block could be made".into());
    }
    for ((voter, entry), number) in voters.iter().zip(votes).zip(1..) {
        if authors.contains(voter) || ed25519::PublicKey::try_from_bytes(voter.as_ref()).is_err() {
            return Err(format!(
                "the GRANDPA key of validator {number}, {voter}, is an Aura address or some other that is not ed25519, \
                so it could never vote. `overdraft-node key inspect --scheme ed25519` gives the right one"
            ));
        }
        if entry[1].as_u64().is_none_or(|weight| weight == 0) {
            return Err(format!("the GRANDPA key of validator {number}, {voter}, needs a weight of 1"));
        }
    }
    Ok(())
}

fn check_balances(config: &Value) -> Result<(), String> {
    let entries = list(&config["balances"]["balances"]);
    for (place, entry) in entries.iter().enumerate() {
        let (account, balance) = (safe::json(&entry[0]), safe::json(&entry[1]));
        if let Some(earlier) = entries[..place].iter().find(|earlier| earlier[0] == entry[0]) {
            let earlier = safe::json(&earlier[1]);
            return Err(format!("the account {account} is listed twice, with a balance of {earlier} and of {balance}"));
        }
        let is_enough = match entry[1].as_u64() {
            Some(units) => u128::from(units) >= EXISTENTIAL_DEPOSIT,
            // What is past 64 bits is the runtime's to judge.
            None => entry[1].as_f64().is_some_and(|large| large > u64::MAX as f64),
        };
        if !is_enough {
            return Err(format!(
                "the account {account} has a balance of {balance}, and needs a whole number of at least \
                {EXISTENTIAL_DEPOSIT}. A balance is in the smallest unit, so one token is 1 and twelve zeros"
            ));
        }
    }
    distinct("account", entries.iter().map(|entry| &entry[0])).map(drop)
}

/// Fails if `chain` is the path of a spec whose `patch` or `config` would give no chain, or one that never finalizes.
/// Whatever keeps a file from being a spec at all is left for the SDK to say.
pub fn check(chain: Option<&str>) -> Result<(), String> {
    let is_small = |path: &&Path| path.metadata().is_ok_and(|file| file.is_file() && file.len() <= MAX_BYTES);
    let Some(path) = chain.map(Path::new).filter(is_small) else { return Ok(()) };
    let spec: Value = std::fs::read(path).ok().and_then(|text| serde_json::from_slice(&text).ok()).unwrap_or_default();
    let genesis = &spec["genesis"]["runtimeGenesis"];
    let Some(config) = genesis.get("patch").or(genesis.get("config")) else { return Ok(()) };
    let checked = check_validators(config).and_then(|()| check_balances(config));
    checked.map_err(|flaw| format!("the spec {} is refused: {flaw}", path.display()))
}
