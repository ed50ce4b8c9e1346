//! What the pallet's work weighs.

mod measured;

pub use measured::SubstrateWeight;

use frame_support::weights::Weight;

/// One function for each benchmark.
pub trait WeightInfo {
    /// The `set_validators` call with the largest set, and enacting it when the block ends.
    fn set_validators() -> Weight;
}
