//! Genesis states. Their keys are public knowledge, so they suit test networks only.

use crate::*;
use alloc::vec;
use frame_support::build_struct_json_patch;
use overdraft_primitives::TOKEN;
use sp_genesis_builder::{PresetId, DEV_RUNTIME_PRESET, LOCAL_TESTNET_RUNTIME_PRESET};
use sp_keyring::{Ed25519Keyring, Sr25519Keyring};

const ENDOWMENT: Balance = 1_000_000 * TOKEN;

const FUNDED: [Sr25519Keyring; 6] = {
    use Sr25519Keyring::*;
    [Alice, Bob, Charlie, Dave, Eve, Ferdie]
};

const VALIDATORS: [(Sr25519Keyring, Ed25519Keyring); 4] = [
    (Sr25519Keyring::Alice, Ed25519Keyring::Alice),
    (Sr25519Keyring::Bob, Ed25519Keyring::Bob),
    (Sr25519Keyring::Charlie, Ed25519Keyring::Charlie),
    (Sr25519Keyring::Dave, Ed25519Keyring::Dave),
];

pub fn names() -> Vec<PresetId> {
    vec![DEV_RUNTIME_PRESET.into(), LOCAL_TESTNET_RUNTIME_PRESET.into()]
}

pub fn get(id: &PresetId) -> Option<Vec<u8>> {
    let validators = VALIDATORS.iter().take(match id.as_str() {
        DEV_RUNTIME_PRESET => 1,
        LOCAL_TESTNET_RUNTIME_PRESET => VALIDATORS.len(),
        _ => return None,
    });
    let patch = build_struct_json_patch!(RuntimeGenesisConfig {
        balances: BalancesConfig { balances: FUNDED.iter().map(|who| (who.to_account_id(), ENDOWMENT)).collect() },
        aura: AuraConfig { authorities: validators.clone().map(|(aura, _)| aura.public().into()).collect() },
        grandpa: GrandpaConfig { authorities: validators.map(|(_, grandpa)| (grandpa.public().into(), 1)).collect() },
        sudo: SudoConfig { key: Some(Sr25519Keyring::Alice.to_account_id()) },
    });
    serde_json::to_vec(&patch).ok()
}
