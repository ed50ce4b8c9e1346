//! Small, fast random streams for simulation. They are not for secrets.

/// One xoroshiro128++ stream, which needs no multiplication and so suits vector registers. Each walk has its own, named
/// by its number, so results do not depend on who runs it or when.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stream(pub u64, pub u64);

/// SplitMix64's output for the state `seed`.
fn mix(seed: u64) -> u64 {
    let mixed = seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ mixed >> 31
}

impl Stream {
    #[inline(always)]
    pub fn new(seed: u64, number: u64) -> Self {
        let first = mix(mix(seed) ^ number);
        Self(first, mix(first))
    }

    #[inline(always)]
    pub fn next(&mut self) -> u64 {
        let Self(first, second) = *self;
        let mixed = first ^ second;
        *self = Self(first.rotate_left(49) ^ mixed ^ mixed << 21, mixed.rotate_left(28));
        first.wrapping_add(second).rotate_left(17).wrapping_add(first)
    }

    /// A number from 0 up to, but not including, 1.
    pub fn unit(&mut self) -> f64 {
        (self.next() >> 11) as f64 / (1u64 << 53) as f64
    }
}
