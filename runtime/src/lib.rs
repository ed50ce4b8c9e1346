//! The Overdraft chain's runtime: Aura and GRANDPA, balances and fees, the beacon, the overdraft pallet, and the calls
//! that run a network.
//!
//! [`configs`] holds every constant, `apis` what nodes and clients may call, `presets` the genesis states, and
//! [`weights`] the benchmarked costs. [`dry_run`], [`statement`] and [`journal`] answer the queries that span several pallets.

#![cfg_attr(not(feature = "std"), no_std)]
#![recursion_limit = "256"]
#![allow(missing_docs, reason = "FRAME's macros generate public items without docs")]

#[cfg(feature = "std")]
include!(concat!(env!("OUT_DIR"), "/wasm_binary.rs"));

/// This runtime with the next `spec_version`, for the test of a live upgrade.
#[cfg(all(feature = "std", feature = "upgrade-blob"))]
pub mod upgrade {
    include!(concat!(env!("OUT_DIR"), "/upgrade.rs"));
}

extern crate alloc;

pub mod apis;
#[cfg(feature = "runtime-benchmarks")]
mod benchmarks;
pub mod configs;
pub mod dry_run;
pub mod journal;
mod presets;
pub mod statement;
mod version;
pub mod weights;

pub use overdraft_primitives::{AccountId, Balance, BlockNumber, Hash, Signature, DECIMALS};
pub use version::VERSION;

use alloc::vec::Vec;
use sp_runtime::{generic, traits::BlakeTwo256, MultiAddress};

pub type Nonce = u32;
pub type Header = generic::Header<BlockNumber, BlakeTwo256>;
pub type Block = generic::Block<Header, UncheckedExtrinsic>;
/// A block as the node sees it, which needs no knowledge of the calls.
pub type OpaqueBlock = generic::Block<Header, sp_runtime::OpaqueExtrinsic>;
pub type UncheckedExtrinsic =
    generic::UncheckedExtrinsic<MultiAddress<AccountId, ()>, RuntimeCall, Signature, TxExtension>;
pub type Executive =
    frame_executive::Executive<Runtime, Block, frame_system::ChainContext<Runtime>, Runtime, AllPalletsWithSystem>;

/// `AuthorizeCall` comes first, so that a claim has its origin before the checks that would ask for an account.
pub type TxExtension = (
    frame_system::AuthorizeCall<Runtime>,
    frame_system::CheckNonZeroSender<Runtime>,
    frame_system::CheckSpecVersion<Runtime>,
    frame_system::CheckTxVersion<Runtime>,
    frame_system::CheckGenesis<Runtime>,
    frame_system::CheckEra<Runtime>,
    frame_system::CheckNonce<Runtime>,
    frame_system::CheckWeight<Runtime>,
    pallet_transaction_payment::ChargeTransactionPayment<Runtime>,
    frame_system::WeightReclaim<Runtime>,
);

sp_runtime::impl_opaque_keys! {
    pub struct SessionKeys {
        pub aura: Aura,
        pub grandpa: Grandpa,
    }
}

#[frame_support::runtime]
mod runtime {
    #[runtime::runtime]
    #[runtime::derive(
        RuntimeCall,
        RuntimeEvent,
        RuntimeError,
        RuntimeOrigin,
        RuntimeFreezeReason,
        RuntimeHoldReason,
        RuntimeTask,
        RuntimeViewFunction
    )]
    pub struct Runtime;

    #[runtime::pallet_index(0)]
    pub type System = frame_system;

    #[runtime::pallet_index(1)]
    pub type Timestamp = pallet_timestamp;

    #[runtime::pallet_index(2)]
    pub type Aura = pallet_aura;

    #[runtime::pallet_index(3)]
    pub type Grandpa = pallet_grandpa;

    #[runtime::pallet_index(4)]
    pub type Balances = pallet_balances;

    #[runtime::pallet_index(5)]
    pub type TransactionPayment = pallet_transaction_payment;

    #[runtime::pallet_index(6)]
    pub type Sudo = pallet_sudo;

    #[runtime::pallet_index(7)]
    pub type Beacon = pallet_beacon;

    #[runtime::pallet_index(8)]
    pub type Overdraft = pallet_overdraft;

    #[runtime::pallet_index(9)]
    pub type Validators = pallet_validators;

    #[runtime::pallet_index(10)]
    pub type Multisig = pallet_multisig;

    #[runtime::pallet_index(11)]
    pub type Utility = pallet_utility;
}
