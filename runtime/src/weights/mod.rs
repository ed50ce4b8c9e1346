//! Benchmarked weights. `make weights` writes the other files in this folder.

pub mod frame_system;
pub mod frame_system_extensions;
pub mod machine;
pub mod pallet_balances;
pub mod pallet_beacon;
pub mod pallet_grandpa;
pub mod pallet_multisig;
pub mod pallet_overdraft;
pub mod pallet_sudo;
pub mod pallet_timestamp;
pub mod pallet_transaction_payment;
pub mod pallet_utility;
pub mod pallet_validators;
