//! Everybody but the shop.

use crate::cheats::{Cheats, GUARANTORS, PAYERS};
use offline_client::keys::Key;
use overdraft_e2e::{dev_key, terms};
use overdraft_primitives::{AccountId, Balance, BlockNumber, SignedVoucher, Voucher, TOKEN};
use overdraft_runtime::{configs::DAYS, Overdraft, System};
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub const HOUR: BlockNumber = DAYS / 24;

pub struct Others {
    rng: ChaCha8Rng,
    shop: AccountId,
    pub keys: [Key; PAYERS],
    /// Every voucher that the shop has been shown, declined ones too, and every refund that it has given.
    pub shown: Vec<SignedVoucher>,
}

impl Others {
    pub fn new(seed: u64) -> Self {
        let keys = std::array::from_fn(|number| dev_key(&format!("Payer{number}")));
        Self { rng: ChaCha8Rng::seed_from_u64(seed), shop: dev_key("Shop").account(), keys, shown: Vec::new() }
    }

    /// Keeps the town in business, since a lock that is empty or has ended guarantees nothing.
    pub fn lock_more(&mut self) {
        let number = self.rng.gen_range(0..PAYERS);
        let payer = self.payer(number);
        match self.rng.gen_range(0..7) {
            0 | 1 => self.cover(&GUARANTORS[usize::from(number == 0)], 60),
            2 | 3 => self.join(&payer),
            4 => self.lock_own(number),
            _ => {
                let (start, amount) = (System::block_number() + self.rng.gen_range(0..3 * HOUR), self.tokens(60));
                let usual = terms(&GUARANTORS[0], &payer, amount);
                self.open_loan(overdraft_primitives::Agreement { start, only_payee: Some(self.shop()), ..usual });
            }
        }
    }

    pub fn lower_a_limit(&mut self) {
        let number = self.rng.gen_range(0..PAYERS);
        self.lower_limit(&self.payer(number));
    }

    /// Settles one of the latest vouchers before its payee can.
    pub fn settle_first(&mut self) {
        let latest = self.shown[self.shown.len().saturating_sub(2)..].choose(&mut self.rng).cloned();
        latest.iter().for_each(|signed| self.cash(signed));
    }
}

impl Cheats for Others {
    const UNIT: BlockNumber = HOUR;

    fn rng(&mut self) -> &mut ChaCha8Rng {
        &mut self.rng
    }

    fn shop(&self) -> AccountId {
        self.shop.clone()
    }

    fn payer(&self, number: usize) -> AccountId {
        self.keys[number].account()
    }

    fn voucher(&mut self, payer: usize) -> SignedVoucher {
        let amount: Balance = if self.rng.gen_bool(0.05) { TOKEN / 1_000 } else { self.tokens(60).max(5 * TOKEN) };
        let (challenge, valid_until) = (self.rng.gen(), System::block_number() + 90 * DAYS);
        let voucher = Voucher { payer: self.payer(payer), payee: self.shop(), amount, challenge, valid_until };
        SignedVoucher { signature: self.keys[payer].sign(&voucher, Overdraft::genesis()), voucher }
    }

    fn shown(&self) -> Vec<SignedVoucher> {
        self.shown.clone()
    }
}
