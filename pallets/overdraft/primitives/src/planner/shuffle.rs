//! The order of lenders.

use rand_chacha::{rand_core::RngCore, ChaCha20Rng};

/// Fisher–Yates, spelled out because consensus depends on it: `rand`'s shuffle may change between versions, and
/// rejects samples in a loop with no bound. Scaling 64 random bits to at most a few dozen is biased by under 2^-58.
pub(super) fn shuffle<T>(items: &mut [T], rng: &mut ChaCha20Rng) {
    for last in (1..items.len()).rev() {
        let choices = (last as u128).saturating_add(1);
        let pick = u128::from(rng.next_u64()).saturating_mul(choices) >> 64;
        items.swap(last, pick as usize);
    }
}
