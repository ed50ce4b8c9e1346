//! Sales.

use super::{Life, Sale};
use crate::cheats::{cash, Cheats, PAYERS};
use offline_client::{
    keys::Key,
    message::{self, Request},
    text::amount::show,
};
use overdraft_e2e::{books::units, dev_key, Network, Run};
use overdraft_primitives::{Balance, SignedVoucher, Voucher, TOKEN};
use overdraft_runtime::{configs::DAYS, Runtime};
use pallet_overdraft::Totals;
use rand::{seq::SliceRandom, Rng};

/// More than is ever locked behind one payer.
const TOO_MUCH: Balance = 10_000 * TOKEN;

impl Life {
    fn any_payer(&mut self) -> usize {
        self.rng.gen_range(0..PAYERS)
    }

    fn any_price(&mut self) -> Balance {
        match self.rng.gen_bool(0.03) {
            true => TOKEN / 1_000,
            false => self.rng.gen_range(1..=12) * 5 * TOKEN,
        }
    }

    pub(super) fn decode<M: message::Portable>(&self, line: &str) -> M {
        message::decode(line, self.chain.directly(|sandbox| sandbox.genesis)).unwrap()
    }

    pub(super) fn encode(&self, message: &impl message::Portable) -> String {
        message::encode(message, self.chain.directly(|sandbox| sandbox.genesis)).unwrap()
    }

    /// The answer of a payer's wallet to a new request. Some vouchers expire about when the shop is back online.
    fn answer(&mut self, payer: usize, price: Balance) -> SignedVoucher {
        let request = self.shop.message(&["request", &show(price), "--valid-for", "30d"]);
        let hours = if self.rng.gen_bool(0.1) { self.rng.gen_range(1..45) } else { 2_000 };
        self.decode(&self.payers[payer].message(&["pay", &request, "--valid-for", &format!("{hours}h")]))
    }

    /// Somebody whom the shop has never seen, and who has no wallet.
    fn stranger(&self) -> Key {
        dev_key(&format!("Stranger{}", self.story.len()))
    }

    fn answer_by(&self, key: &Key, price: Balance) -> SignedVoucher {
        let Request { payee, amount, challenge, .. } = self.decode(&self.shop.message(&["request", &show(price)]));
        let (genesis, height) = self.chain.directly(|sandbox| (sandbox.genesis, sandbox.head.number));
        let voucher = Voucher { payer: key.account(), payee, amount, challenge, valid_until: height + 80 * DAYS };
        SignedVoucher { signature: key.sign(&voucher, genesis), voucher }
    }

    /// The shop scans `signed`. Without `insists`, it takes only what is guaranteed in full.
    fn scan(&self, signed: &SignedVoucher, proof: &Option<String>, insists: bool) -> Run {
        let line = self.encode(signed);
        let offline_for = format!("{}h", self.offline_hours);
        let mut arguments = vec!["accept", &line, "--offline-for", &offline_for, "--walks", "1", "--threads", "1"];
        arguments.extend(proof.iter().flat_map(|path| ["--proof", path]));
        arguments.extend(if insists { &["--force"][..] } else { &["--min-confidence", "1"] });
        self.shop.run(&arguments)
    }

    fn accept(&mut self, signed: SignedVoucher, proof: Option<String>, insists: bool) {
        let run = self.scan(&signed, &proof, insists);
        self.others.lock().unwrap().shown.push(signed.clone());
        let payer = self.others.lock().unwrap().number_of(&signed.voucher.payer);
        let what = format!("    {} from payer {payer:?}, with {proof:?}", show(signed.voucher.amount));
        if self.rng.gen_bool(self.haste) {
            self.story.push("    this is settled at once:".into());
            self.on_chain(|_| cash(&signed));
        }
        match run.status {
            Some(0) => {
                let verdict = run.json(0);
                let guaranteed = units(&verdict["guaranteed"]) as Balance;
                self.story.push(format!("{what}: {} guaranteed by {}", show(guaranteed), verdict["sync_by"]));
                if guaranteed > 0 {
                    self.count("guaranteed sales");
                    let has_total = || Totals::<Runtime>::contains_key(&signed.voucher.payer);
                    if self.chain.directly(|sandbox| sandbox.read(has_total)) {
                        self.count("guaranteed sales to members with a total");
                    }
                    self.hear_deadline(&verdict["sync_by"]);
                }
                self.sales.push(Sale { signed, guaranteed, refunds: Vec::new() });
            }
            Some(3) => {
                self.story.push(format!("{what}: declined"));
                self.count("declined sales");
                self.unaccepted.push(signed);
            }
            _ => self.story.push(format!("{what}: {}", run.json(1)["error"])),
        }
    }

    pub(super) fn sell(&mut self) {
        let (payer, price, insists) = (self.any_payer(), self.any_price(), self.rng.gen_bool(0.6));
        let signed = self.answer(payer, price);
        let proof = self.any_proof(&signed.voucher.payer);
        self.offline_hours = self.rng.gen_range(6..24);
        self.accept(signed, proof, insists);
    }

    /// How much the shop would guarantee `key`, which learns that from a voucher that is declined.
    fn room_for(&self, key: &Key, proof: &Option<String>) -> Balance {
        let run = self.scan(&self.answer_by(key, TOO_MUCH), proof, false);
        if run.status == Some(3) {
            units(&run.json(3)["guaranteed"]) as Balance
        } else {
            0
        }
    }

    /// Each payer buys for exactly what it is guaranteed, which leaves nothing to spare that could hide a loss. Some then
    /// buy as much again at the shop's risk, and have that settled first.
    pub(super) fn sell_all_there_is(&mut self) {
        let mut payers: Vec<_> = (0..PAYERS).collect();
        payers.shuffle(&mut self.rng);
        for payer in payers {
            let key = self.others.lock().unwrap().keys[payer].clone();
            let proof = if self.rng.gen_bool(0.3) { self.any_proof(&key.account()) } else { None };
            let room = self.room_for(&key, &proof);
            if room == 0 {
                continue;
            }
            let signed = self.answer(payer, room);
            self.accept(signed, proof, false);
            if self.rng.gen_bool(0.15) {
                let second = self.answer(payer, room);
                self.accept(second.clone(), None, true);
                self.on_chain(|_| cash(&second));
            }
        }
    }

    /// Somebody joins a guarantor, and proves that to the shop.
    pub(super) fn sell_to_a_newcomer(&mut self) {
        let key = self.stranger();
        self.on_chain(|others| others.join_for_long(&key.account()));
        let proof = Some(self.new_proof(&key.account()));
        let price = self.room_for(&key, &proof).max(TOKEN);
        self.accept(self.answer_by(&key, price), proof, false);
    }

    /// Anybody can move the latest block that the shop knows of.
    pub(super) fn sell_a_trifle(&mut self) {
        if self.rng.gen_bool(0.7) {
            self.wait();
        }
        let payer = self.any_payer();
        let signed = match self.rng.gen_bool(0.3) {
            true => self.answer(payer, TOKEN / 10),
            false => self.answer_by(&self.stranger(), TOKEN / 10),
        };
        let proof = self.new_proof(&signed.voucher.payer);
        self.accept(signed, Some(proof), true);
    }

    /// Shows a voucher that was declined or kept back, and keeps another back.
    pub(super) fn sell_later(&mut self) {
        self.unaccepted.shuffle(&mut self.rng);
        if let Some(signed) = self.unaccepted.pop() {
            let proof = self.any_proof(&signed.voucher.payer);
            self.accept(signed, proof, true);
        }
        let (payer, price) = (self.any_payer(), self.any_price());
        let signed = self.answer(payer, price);
        self.others.lock().unwrap().shown.push(signed.clone());
        self.unaccepted.push(signed);
    }

    /// The payer drains what it can with the voucher, locks something else, and lets the shop learn of that.
    pub(super) fn sell_settled(&mut self) {
        let (payer, price) = (self.any_payer(), self.any_price());
        let signed = self.answer(payer, price);
        self.on_chain(|others| {
            cash(&signed);
            others.lock_own(payer);
        });
        let proof = match self.rng.gen_range(0..4) {
            0 => {
                self.sync_until_done();
                None
            }
            1 => {
                self.take_a_snapshot();
                None
            }
            _ => Some(self.new_proof(&signed.voucher.payer)),
        };
        self.accept(signed, proof, true);
    }

    /// Small sales that are left short, and whose payer then comes by the coins, so that a sync has much to collect.
    pub(super) fn sell_on_nothing(&mut self) {
        let debtor = dev_key(&format!("Debtor{}", self.story.len()));
        let sell = |_| {
            let signed = self.shop.answer_from(&debtor, TOKEN / 10, |_| {});
            self.shop.ok(&["cash", &self.encode(&signed)]);
            signed
        };
        let vouchers: Vec<_> = (0..12).map(sell).collect();
        self.on_chain(|_| vouchers.iter().for_each(cash));
        self.chain.fund(&format!("Debtor{}", self.story.len()), 2);
    }
}
