//! Sales, the proofs that come with them, and refunds.

use super::{Life, Sale};
use crate::cheats::{cash, Cheats, PAYERS};
use offline_client::{
    chain::storage,
    message::{self, Request},
    text::amount::show,
};
use overdraft_e2e::{books::units, Network};
use overdraft_primitives::{Balance, Message, SignedVoucher, TOKEN};
use rand::{
    seq::{IteratorRandom, SliceRandom},
    Rng,
};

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

    fn decode<M: message::Portable>(&self, line: &str) -> M {
        message::decode(line, self.chain.directly(|sandbox| sandbox.genesis)).unwrap()
    }

    fn encode(&self, message: &impl message::Portable) -> String {
        message::encode(message, self.chain.directly(|sandbox| sandbox.genesis)).unwrap()
    }

    /// The answer of a payer's wallet to a new request. Some vouchers expire about when the shop is back online.
    fn answer(&mut self, payer: usize, price: Balance) -> SignedVoucher {
        let request = self.shop.message(&["request", &show(price), "--valid-for", "30d"]);
        let hours = if self.rng.gen_bool(0.1) { self.rng.gen_range(1..45) } else { 2_000 };
        self.decode(&self.payers[payer].message(&["pay", &request, "--valid-for", &format!("{hours}h")]))
    }

    /// Makes a proof of `payer` as it stands now, and keeps it.
    fn new_proof(&mut self, payer: usize) -> String {
        let (user, number) = (&self.payers[payer], self.proofs[payer].len());
        let path = user.path(&format!("{number}.proof"));
        if self.rng.gen_bool(0.2) {
            user.ok(&["sync"]);
            user.ok(&["snapshot", "export", "--mine", "-o", &path]);
        } else {
            let account = self.others.lock().unwrap().payer(payer);
            let mut proof = self.chain.directly(|sandbox| sandbox.proof()).narrow(vec![account]).unwrap();
            // An older client's proof shows nothing of covers and reserves.
            for key in [storage::tariff(), storage::run_id()].iter().filter(|_| number % 5 == 4) {
                proof.nodes.retain(|node| !node.windows(8).any(|part| key.ends_with(part)));
            }
            std::fs::write(&path, proof.to_bytes()).unwrap();
        }
        self.proofs[payer].push(path.clone());
        path
    }

    /// No proof, a new one, or one of any age.
    fn any_proof(&mut self, payer: usize) -> Option<String> {
        match self.rng.gen_range(0..10) {
            0..=2 => Some(self.new_proof(payer)),
            3 => self.proofs[payer].choose(&mut self.rng).cloned(),
            _ => None,
        }
    }

    /// The shop scans `signed`. Without `insists`, it takes only what is guaranteed in full.
    fn accept(&mut self, payer: usize, signed: SignedVoucher, proof: Option<String>, insists: bool) {
        let (line, offline_for) = (self.encode(&signed), format!("{}h", self.rng.gen_range(6..24)));
        let mut arguments = vec!["accept", &line, "--offline-for", &offline_for, "--walks", "1", "--threads", "1"];
        arguments.extend(proof.iter().flat_map(|path| ["--proof", path]));
        arguments.extend(if insists { &["--force"][..] } else { &["--min-confidence", "1"] });
        let run = self.shop.run(&arguments);
        self.others.lock().unwrap().shown.push(signed.clone());
        let what = format!("    {} from payer {payer}, with {proof:?}", show(signed.voucher.amount));
        match run.status {
            Some(0) => {
                let verdict = run.json(0);
                let guaranteed = units(&verdict["guaranteed"]) as Balance;
                self.story.push(format!("{what}: {} guaranteed by {}", show(guaranteed), verdict["sync_by"]));
                if guaranteed > 0 {
                    self.count("guaranteed sales");
                    self.hear_deadline(&verdict["sync_by"]);
                }
                self.sales.push(Sale { signed, guaranteed, refunds: Vec::new() });
            }
            Some(3) => {
                self.story.push(format!("{what}: declined"));
                self.count("declined sales");
                self.unaccepted.push((payer, signed));
            }
            _ => self.story.push(format!("{what}: {}", run.json(1)["error"])),
        }
    }

    pub(super) fn sell(&mut self) {
        let (payer, price, insists) = (self.any_payer(), self.any_price(), self.rng.gen_bool(0.6));
        let (signed, proof) = (self.answer(payer, price), self.any_proof(payer));
        self.accept(payer, signed, proof, insists);
    }

    /// Anybody can move the latest block that the shop knows of.
    pub(super) fn sell_a_trifle(&mut self) {
        let payer = self.any_payer();
        let (signed, proof) = (self.answer(payer, TOKEN / 10), self.new_proof(payer));
        self.accept(payer, signed, Some(proof), true);
    }

    /// Shows a voucher that was declined or kept back, and keeps another back.
    pub(super) fn sell_later(&mut self) {
        self.unaccepted.shuffle(&mut self.rng);
        if let Some((payer, signed)) = self.unaccepted.pop() {
            let proof = self.any_proof(payer);
            self.accept(payer, signed, proof, true);
        }
        let (payer, price) = (self.any_payer(), self.any_price());
        let signed = self.answer(payer, price);
        self.others.lock().unwrap().shown.push(signed.clone());
        self.unaccepted.push((payer, signed));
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
            _ => Some(self.new_proof(payer)),
        };
        self.accept(payer, signed, proof, true);
    }

    /// Small sales that are left short, and whose payer then comes by the coins, so that a sync has much to collect.
    pub(super) fn sell_on_nothing(&mut self) {
        let debtor = overdraft_e2e::dev_key(&format!("Debtor{}", self.story.len()));
        let sell = |_| {
            let signed = self.shop.answer_from(&debtor, TOKEN / 10, |_| {});
            self.shop.ok(&["cash", &self.encode(&signed)]);
            signed
        };
        let vouchers: Vec<_> = (0..12).map(sell).collect();
        self.on_chain(|_| vouchers.iter().for_each(cash));
        self.chain.fund(&format!("Debtor{}", self.story.len()), 2);
    }

    /// A payer asks for some of a sale back. The shop gives it, unless its wallet warns of losing by that.
    pub(super) fn refund(&mut self) {
        let Some(number) = (0..self.sales.len()).choose(&mut self.rng) else { return };
        let sale = &self.sales[number].signed.voucher;
        let mut challenge: [u8; 16] = self.rng.gen();
        let id = sale.id(self.chain.directly(|sandbox| sandbox.genesis));
        challenge[..10].copy_from_slice(&[b"back", &id[..6]].concat());
        let amount = sale.amount / if self.rng.gen_bool(0.8) { 1 } else { 2 };
        let request = self.encode(&Request { payee: sale.payer.clone(), amount, challenge, memo: String::new() });

        // With no terminal and no --yes, the command shows what it would sign, and stops.
        let shown = self.shop.run_in_words(&["pay", &request]).stderr;
        let warnings = ["you lose the refund too", "off your guarantees", "may have been refunded already"];
        if warnings.iter().any(|warning| shown.contains(warning)) {
            return self.count("refunds warned of");
        }
        if shown.contains("You are signing") {
            let refund: SignedVoucher = self.decode(&self.shop.message(&["pay", &request]));
            self.story.push(format!("    {} of sale {number} is given back", show(amount)));
            self.count("refunds given");
            self.on_chain(|_| cash(&refund));
            self.others.lock().unwrap().shown.push(refund.clone());
            self.sales[number].refunds.push(refund);
        }
    }
}
