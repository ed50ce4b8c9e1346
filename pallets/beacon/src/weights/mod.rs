//! What the pallet's work weighs.

mod measured;

pub use measured::SubstrateWeight;

use frame_support::weights::Weight;

/// One function for each benchmark.
pub trait WeightInfo {
    /// The `reveal` call.
    fn reveal() -> Weight;
    /// Mixing the output in when the block ends.
    fn on_finalize() -> Weight;
}
