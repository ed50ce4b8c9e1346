//! A payer that has been given the goods, and does all it can to keep the shop from cashing its vouchers.

use crate::*;
use jsonrpsee::rpc_params;
use offline_client::{
    chain::{calls, Node},
    keys::Key,
};
use overdraft_e2e::{submit, terms, User};
use overdraft_primitives::{AccountId, Agreement, Claim, Message, SignedAgreement, SignedVoucher, Voucher};
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A payer, and the ways in which it gets in the way of a shop.
pub struct Cheat {
    rpc: Node,
    genesis: Hash,
    rng: ChaCha8Rng,
    pub key: Key,
    /// A rich account that lends, and sends what needs a fee.
    friend: Key,
    shop: AccountId,
    pub given: Vec<SignedVoucher>,
}

impl Cheat {
    /// `//Cheat{seed}`, whose friend is `//Friend{seed}`.
    pub fn new(node: &impl Network, shop: &User, seed: u64) -> Self {
        let [key, friend] = ["Cheat", "Friend"].map(|name| dev_key(&format!("{name}{seed}")));
        let (genesis, rng) = (shop.wallet().pin().genesis, ChaCha8Rng::seed_from_u64(seed));
        Self { rpc: node.rpc(), genesis, rng, key, friend, shop: shop.wallet().account().clone(), given: Vec::new() }
    }

    fn loan(&mut self, amount: Balance, only_payee: AccountId) -> SignedAgreement {
        let usual = terms(&self.friend.account(), &self.key.account(), amount);
        let agreement = Agreement { only_payee: Some(only_payee), salt: self.rng.gen(), ..usual };
        let [lender_signature, borrower_signature] =
            [&self.friend, &self.key].map(|key| key.sign(&agreement, self.genesis));
        SignedAgreement { agreement, lender_signature, borrower_signature }
    }

    fn voucher(&mut self, payee: AccountId, amount: Balance) -> SignedVoucher {
        let voucher =
            Voucher { payer: self.key.account(), payee, amount, challenge: self.rng.gen(), valid_until: 9_000 };
        SignedVoucher { signature: self.key.sign(&voucher, self.genesis), voucher }
    }

    fn give(&self, tokens: Balance) {
        let dest = self.key.account().into();
        submit(
            &self.rpc,
            &self.friend,
            pallet_balances::Call::<Runtime>::transfer_keep_alive { dest, value: tokens * TOKEN },
        );
    }

    /// Opens loans that pay the shop nothing, and that every search must read.
    pub fn plant(&mut self) {
        self.give(3);
        let bundle: Vec<_> = (0..24).map(|_| self.loan(TOKEN / 100, [9; 32].into())).collect();
        submit(&self.rpc, &self.friend, Call::open_loans { bundle: bundle.try_into().unwrap() });
    }

    /// Sends all that it has away, which reaps its account unless it has coins on hold.
    pub fn vanish(&mut self) {
        if self.rpc.account(&self.key.account()).unwrap().free > TOKEN / 50 {
            let dest = self.friend.account().into();
            submit(&self.rpc, &self.key, pallet_balances::Call::<Runtime>::transfer_all { dest, keep_alive: false });
        }
    }

    /// What it does between the shop's dry run and the shop's transaction.
    pub fn front_run(&mut self) {
        match self.rng.gen_range(0..5) {
            0 | 1 => {
                self.plant();
                self.vanish();
            }
            2 => self.vanish(),
            3 => {
                let signed = self.given.choose(&mut self.rng).unwrap().clone();
                submit(&self.rpc, &self.friend, Call::settle { signed, max_loans: 128 });
            }
            _ => {
                let signed = self.voucher(self.shop.clone(), TOKEN / 100);
                submit(&self.rpc, &self.friend, Call::settle { signed, max_loans: 128 });
            }
        }
    }

    /// Offers the pool claims of its own in every lane, as small as a claim can be.
    pub fn flood(&mut self) {
        for _ in 0..48 {
            let signed = self.voucher(self.friend.account(), 1);
            let payee_signature =
                self.friend.sign(&Claim { voucher: signed.voucher.id(self.genesis), owed: 1 }, self.genesis);
            let claim = calls::general(&calls::Call::Claim { signed, payee_signature }.bytes());
            let _ = self.rpc.request::<Hash>("author_submitExtrinsic", rpc_params![sp_core::Bytes(claim)]);
        }
    }
}

/// Backs the cheat with 100 for the shop: by an earmark, a reserve or a cover.
pub fn back(node: &impl Network, cheat: &mut Cheat, seed: u64) {
    let (payee, amount, duration) = (cheat.shop.clone(), 100 * TOKEN, 200_000);
    cheat.give(if seed % 3 == 1 { 220 } else { 120 });
    match seed % 3 {
        0 => _ = node.send(&cheat.friend.clone(), Call::open_loan { signed: cheat.loan(amount, payee) }),
        1 => _ = node.send(&cheat.key, Call::lock_reserve { payee, amount, duration }),
        _ => {
            node.send(&cheat.friend, Call::lock_cover { payee, amount, duration });
            let [guarantor, member] = ["Friend", "Cheat"].map(|name| node.user(&format!("{name}{seed}")));
            let invitation =
                guarantor.message(&["cover", "invite", "--to", &member.address(), "--limit", "100", "--for", "9d"]);
            member.ok(&["cover", "join", &invitation]);
            member.ok(&["sync"]);
        }
    }
}
