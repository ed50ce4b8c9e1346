//! A runtime with Aura and GRANDPA, room for four validators, and two at its genesis.

#![allow(clippy::unwrap_used, reason = "a mock never runs on a chain")]

use crate::Keys;
use codec::Decode;
use frame_support::{
    derive_impl,
    traits::{ConstBool, ConstU32, ConstU64},
};
use sp_runtime::BuildStorage;

frame_support::construct_runtime!(
    pub enum Test {
        System: frame_system,
        Timestamp: pallet_timestamp,
        Aura: pallet_aura,
        Grandpa: pallet_grandpa,
        Validators: crate,
    }
);

#[derive_impl(frame_system::config_preludes::TestDefaultConfig)]
impl frame_system::Config for Test {
    type Block = frame_system::mocking::MockBlock<Self>;
}

#[derive_impl(pallet_timestamp::config_preludes::TestDefaultConfig)]
impl pallet_timestamp::Config for Test {}

impl pallet_aura::Config for Test {
    type AuthorityId = sp_consensus_aura::sr25519::AuthorityId;
    type DisabledValidators = ();
    type MaxAuthorities = ConstU32<4>;
    type AllowMultipleBlocksPerSlot = ConstBool<false>;
    type SlotDuration = ConstU64<2_000>;
}

impl pallet_grandpa::Config for Test {
    type RuntimeEvent = RuntimeEvent;
    type WeightInfo = ();
    type MaxAuthorities = ConstU32<4>;
    type MaxNominators = ConstU32<0>;
    type MaxSetIdSessionEntries = ConstU64<0>;
    type KeyOwnerProof = sp_core::Void;
    type EquivocationReportSystem = ();
}

impl crate::Config for Test {
    type WeightInfo = ();
}

/// Validators whose Aura key and GRANDPA key each repeat one byte.
pub fn keys(bytes: &[(u8, u8)]) -> Vec<Keys<Test>> {
    bytes
        .iter()
        .map(|&(aura, grandpa)| Decode::decode(&mut &[[aura; 32], [grandpa; 32]].concat()[..]).unwrap())
        .collect()
}

pub const FIRST: [(u8, u8); 2] = [(101, 102), (103, 104)];

pub fn new_test_ext() -> sp_io::TestExternalities {
    let mut genesis = RuntimeGenesisConfig::default();
    (genesis.aura.authorities, genesis.grandpa.authorities) =
        keys(&FIRST).into_iter().map(|(author, voter)| (author, (voter, 1))).unzip();
    genesis.build_storage().unwrap().into()
}
