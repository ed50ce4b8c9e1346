//! The weights that belong to no pallet, written by `make weights`. Do not edit.
//!
//! The slowest that have been measured with 100,000 loans in ParityDB, last on AMD EPYC, 2 cores, 24681184 kB of memory.

use frame_support::weights::{RuntimeDbWeight, Weight};

/// A read and a write, in a block that starts with an empty cache.
pub const STORAGE: RuntimeDbWeight = RuntimeDbWeight { read: 33_024_000, write: 65_884_000 };
/// Building an empty block.
pub const BLOCK: Weight = Weight::from_parts(8_000_000_000, 0);
/// Adding a signed transaction that does nothing, with its extensions.
pub const TRANSACTION: Weight = Weight::from_parts(927_766_000, 0);
