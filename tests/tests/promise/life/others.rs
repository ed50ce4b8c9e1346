//! Everybody but the shop.

use crate::{
    cheats::{membership, Cheats, GUARANTORS, PAYERS},
    sharing::{spend_elsewhere, RIVAL},
};
use offline_client::keys::Key;
use overdraft_e2e::{dev_key, terms};
use overdraft_primitives::{AccountId, Balance, BlockNumber, SignedVoucher, Voucher, TOKEN};
use overdraft_runtime::{configs::DAYS, Overdraft, Runtime, System};
use pallet_overdraft::Covers;
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub const HOUR: BlockNumber = DAYS / 24;

pub struct Others {
    rng: ChaCha8Rng,
    shop: AccountId,
    has_totals: bool,
    pub keys: [Key; PAYERS],
    /// Every voucher that the shop has been shown, declined ones too, and every refund that it has given.
    pub shown: Vec<SignedVoucher>,
}

impl Others {
    pub fn new(seed: u64) -> Self {
        let keys = std::array::from_fn(|number| dev_key(&format!("Payer{number}")));
        let (rng, has_totals) = (ChaCha8Rng::seed_from_u64(seed), seed % 2 == 1);
        Self { rng, shop: dev_key("Shop").account(), has_totals, keys, shown: Vec::new() }
    }

    /// Which of the payers with wallets `account` is.
    pub fn number_of(&self, account: &AccountId) -> Option<usize> {
        self.keys.iter().position(|key| key.account() == *account)
    }

    /// Keeps the town in business, since a lock that is empty or has ended guarantees nothing.
    pub fn lock_more(&mut self) {
        for guarantor in &GUARANTORS {
            // Members must compete for a cover, or no mistake in sharing it out would show.
            let left = Covers::<Runtime>::get(guarantor, self.shop()).map_or(0, |cover| cover.left);
            self.cover(guarantor, if left < 10 * TOKEN { 60 } else { 0 });
        }
        for number in 0..PAYERS {
            match self.rng.gen_range(0..8) {
                0..=2 => self.join_for_long(&self.payer(number)),
                3 => self.lock_own(number),
                4 | 5 => self.lock_late(number),
                _ => {}
            }
        }
    }

    /// Joins the first guarantor, or renews, on terms that a shop can count on.
    pub fn join_for_long(&mut self, member: &AccountId) {
        let guarantor = membership(member).map_or(GUARANTORS[0].clone(), |own| own.guarantor);
        self.join_with(member, |terms| {
            (terms.guarantor, terms.notice, terms.duration) = (guarantor, 40 * HOUR, 900 * HOUR)
        });
    }

    /// Gives a payer an earmark that starts within the hour.
    fn lock_late(&mut self, number: usize) {
        let (start, amount) = (System::block_number() + self.rng.gen_range(0..HOUR), self.tokens(60));
        let usual = terms(&GUARANTORS[0], &self.payer(number), amount);
        self.open_loan(overdraft_primitives::Agreement { start, only_payee: Some(self.shop()), ..usual });
    }

    pub fn lower_limits(&mut self) {
        (0..PAYERS).for_each(|number| self.lower_limit(&self.payer(number)));
    }

    pub fn cheat_a_while(&mut self) {
        (0..self.rng.gen_range(1..6)).for_each(|_| self.cheat());
    }

    /// Each member with a total spends all that the shop cannot count on.
    pub fn spend_the_spare(&mut self) {
        (0..PAYERS).for_each(|number| spend_elsewhere(self, number));
    }

    fn sign(&mut self, payer: usize, payee: AccountId, amount: Balance) -> SignedVoucher {
        let (challenge, valid_until) = (self.rng.gen(), System::block_number() + 90 * DAYS);
        let voucher = Voucher { payer: self.payer(payer), payee, amount, challenge, valid_until };
        SignedVoucher { signature: self.keys[payer].sign(&voucher, Overdraft::genesis()), voucher }
    }

    /// Settles one of the latest vouchers before its payee can.
    pub fn settle_first(&mut self) {
        let latest = self.shown[self.shown.len().saturating_sub(2)..].choose(&mut self.rng).cloned();
        latest.iter().for_each(|signed| self.cash(signed));
    }
}

impl Cheats for Others {
    const UNIT: BlockNumber = HOUR;
    /// Members seldom repay, so lower limits would soon leave the covers idle.
    const MOST_LIMIT: Balance = 400;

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
        self.sign(payer, self.shop(), amount)
    }

    fn voucher_to_rival(&mut self, payer: usize) -> SignedVoucher {
        self.sign(payer, RIVAL, 2 * Self::MOST_LIMIT * TOKEN)
    }

    fn has_totals(&self) -> bool {
        self.has_totals
    }

    fn shown(&self) -> Vec<SignedVoucher> {
        self.shown.clone()
    }
}
