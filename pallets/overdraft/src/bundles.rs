//! Bundles, whose items each succeed or fail by themselves, within the weight of one transaction.

use crate::{costs::times, Config, Error, Pallet, WeightInfo};
use frame_support::{pallet_prelude::*, storage::with_storage_layer};

impl<T: Config> Pallet<T> {
    /// The most that one transaction may weigh.
    pub(crate) fn room() -> Weight {
        let weights = T::BlockWeights::get();
        weights.get(DispatchClass::Normal).max_extrinsic.unwrap_or(weights.max_block)
    }

    /// The declared weight of a bundle of `items` that weigh `worst` each. It is never more than a transaction may weigh,
    /// so that no bundle is turned away for what its items might do.
    pub(crate) fn bundle_weight(worst: Weight, items: usize) -> Weight {
        let for_extensions = Self::room().checked_div(50).unwrap_or_default();
        times(worst, items).min(Self::room().saturating_sub(for_extensions))
    }

    /// The declared weight of a bundle of `vouchers`, whatever they do.
    pub(crate) fn max_vouchers_weight(vouchers: usize, max_loans: u32) -> Weight {
        Self::bundle_weight(Self::max_settle_weight(max_loans), vouchers)
    }

    /// The declared weight of a bundle of `vouchers` that is `expected` to weigh so much. It has room to refuse them all,
    /// and for the last to turn out the worst.
    pub(crate) fn expected_vouchers_weight(vouchers: usize, max_loans: u32, expected: Weight) -> Weight {
        let likely = expected.max(times(Self::refusal_weight(), vouchers));
        likely.saturating_add(Self::max_settle_weight(max_loans)).min(Self::max_vouchers_weight(vouchers, max_loans))
    }

    /// Turning an item away takes a hash and an event, which is less than this.
    fn refusal_weight() -> Weight {
        T::WeightInfo::verify_sr25519()
    }

    /// Runs `attempt` on each item of `bundle` for which the `declared` weight still has room, and reports those that fail
    /// or have none. A failure undoes only its own item.
    pub(crate) fn run_bundle<Item>(
        (bundle, worst): (&[Item], Weight),
        declared: Weight,
        used: &mut Weight,
        mut attempt: impl FnMut(&Item, &mut Weight) -> DispatchResult,
        refuse: impl Fn(u32, &Item, DispatchError),
    ) {
        let refusal = Self::refusal_weight();
        for ((index, item), later) in (0..).zip(bundle).zip((0..bundle.len()).rev()) {
            let outcome = if used.saturating_add(worst).saturating_add(times(refusal, later)).any_gt(declared) {
                used.saturating_accrue(refusal);
                Err(Error::<T>::BundleFull.into())
            } else {
                with_storage_layer(|| attempt(item, used))
            };
            outcome.unwrap_or_else(|error| refuse(index, item, error));
        }
    }
}
