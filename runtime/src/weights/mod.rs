//! Benchmarked weights. `make weights` writes the other files in this folder, and those that our own pallets ship.

pub mod frame_system;
pub mod frame_system_extensions;
pub mod machine;
pub mod pallet_balances;
pub mod pallet_grandpa;
pub mod pallet_multisig;
pub mod pallet_sudo;
pub mod pallet_timestamp;
pub mod pallet_transaction_payment;
pub mod pallet_utility;

pub mod pallet_beacon {
    pub use ::pallet_beacon::weights::SubstrateWeight as WeightInfo;
}

pub mod pallet_overdraft {
    pub use ::pallet_overdraft::weights::SubstrateWeight as WeightInfo;
}

pub mod pallet_validators {
    pub use ::pallet_validators::weights::SubstrateWeight as WeightInfo;
}
