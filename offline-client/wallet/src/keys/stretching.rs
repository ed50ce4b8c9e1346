//! Turning a password into a cipher's key. That takes 128 MiB, which a browser gets back only by ending the worker.

use std::sync::OnceLock;

/// The inputs of scrypt.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "they have the names that scrypt gives them")]
pub struct Stretch<'a> {
    pub password: &'a [u8],
    pub salt: &'a [u8],
    pub log_n: u8,
    pub r: u32,
    pub p: u32,
}

/// Works out a [`Stretch`], or fails.
pub type Stretcher = fn(Stretch<'_>) -> Option<[u8; 32]>;

static ELSEWHERE: OnceLock<Stretcher> = OnceLock::new();

impl Stretch<'_> {
    /// Has `stretcher` do this work from now on. It should get [`Self::here`] called in another process or worker.
    pub fn leave_to(stretcher: Stretcher) {
        ELSEWHERE.get_or_init(|| stretcher);
    }

    /// Does the work in this process.
    pub fn here(self) -> Option<[u8; 32]> {
        let (params, mut key) = (scrypt::Params::new(self.log_n, self.r, self.p, 32).ok()?, [0; 32]);
        scrypt::scrypt(self.password, self.salt, &params, &mut key).ok().map(|()| key)
    }

    pub(super) fn run(self) -> Option<[u8; 32]> {
        ELSEWHERE.get().map_or_else(|| self.here(), |stretcher| stretcher(self))
    }
}
