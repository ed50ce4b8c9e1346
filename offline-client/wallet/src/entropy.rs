//! All of the wallet's randomness: keys, salts, challenges, and the nonces of signatures.
//!
//! It is the operating system's. With the feature `testing`, a test can seed it, so that a run replays exactly.

use rand::{
    distributions::{Distribution, Standard},
    rngs::StdRng,
    SeedableRng,
};

#[cfg(feature = "testing")]
thread_local! {
    static SEEDED: std::cell::RefCell<Option<StdRng>> = const { std::cell::RefCell::new(None) };
}

/// Makes all that this thread's wallets draw from now on follow from `seed`. Anybody can guess a key that is made so.
#[cfg(feature = "testing")]
pub fn seed_this_thread(seed: u64) {
    SEEDED.set(Some(StdRng::seed_from_u64(seed)));
}

/// A random value.
pub fn random<T>() -> T
where
    Standard: Distribution<T>,
{
    #[cfg(feature = "testing")]
    if let Some(value) = SEEDED.with_borrow_mut(|seeded| seeded.as_mut().map(rand::Rng::gen)) {
        return value;
    }
    rand::random()
}

/// A generator for a library that draws by itself.
pub fn generator() -> StdRng {
    StdRng::from_seed(random())
}
