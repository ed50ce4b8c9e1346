//! Small, fast random streams for simulation. They are not for secrets.

/// One wyrand stream. Each walk has its own, named by its number, so results do not depend on who runs it or when.
#[derive(Clone, Copy, Default, bytemuck::Zeroable)]
pub(crate) struct Stream(u64);

impl Stream {
    pub fn new(seed: u64, number: u64) -> Self {
        Self(Self(Self(seed).next() ^ number.wrapping_mul(0x9e37_79b9_7f4a_7c15)).next())
    }

    #[inline(always)]
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x2d35_8dcc_aa6c_78a5);
        let product = u128::from(self.0) * u128::from(self.0 ^ 0x8bb8_4b93_962e_acc9);
        (product >> 64) as u64 ^ product as u64
    }

    /// A number from 0 up to, but not including, 1.
    pub fn unit(&mut self) -> f64 {
        (self.next() >> 11) as f64 / (1u64 << 53) as f64
    }
}
