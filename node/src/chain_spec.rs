//! The built-in chains, and chain spec files.

use sc_service::{ChainType, Properties};
use sp_genesis_builder::{DEV_RUNTIME_PRESET, LOCAL_TESTNET_RUNTIME_PRESET};

pub type ChainSpec = sc_service::GenericChainSpec;

/// `dev`, `local`, which is the default, or the path of a chain spec.
pub fn load(id: &str) -> Result<ChainSpec, String> {
    match id {
        "dev" => preset("Overdraft Development", "dev", ChainType::Development, DEV_RUNTIME_PRESET),
        "" | "local" => preset("Overdraft Local", "local", ChainType::Local, LOCAL_TESTNET_RUNTIME_PRESET),
        path => ChainSpec::from_json_file(path.into()),
    }
}

/// The runtime that this node was built with.
pub fn code() -> Result<&'static [u8], &'static str> {
    overdraft_runtime::WASM_BINARY.ok_or("this node was built without a runtime (SKIP_WASM_BUILD)")
}

/// What polkadot-js needs to show amounts and addresses.
pub fn properties(symbol: &str) -> Properties {
    Properties::from_iter([
        ("tokenSymbol".into(), symbol.into()),
        ("tokenDecimals".into(), overdraft_runtime::DECIMALS.into()),
        ("ss58Format".into(), overdraft_runtime::configs::SS58_PREFIX.into()),
    ])
}

fn preset(name: &str, id: &str, kind: ChainType, preset: &str) -> Result<ChainSpec, String> {
    Ok(ChainSpec::builder(code()?, None)
        .with_name(name)
        .with_id(id)
        .with_chain_type(kind)
        .with_properties(properties("ODT"))
        .with_genesis_config_preset_name(preset)
        .build())
}
