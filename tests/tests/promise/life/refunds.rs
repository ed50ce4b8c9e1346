//! Customers want their money back.

use super::Life;
use crate::cheats::cash;
use frame_support::traits::fungible::Mutate;
use offline_client::{message::Request, text::amount::show};
use overdraft_primitives::{Message, SignedVoucher, TOKEN};
use overdraft_runtime::Balances;
use rand::{seq::IteratorRandom, Rng};

/// The shop gives no refund of which its wallet says one of these.
const WARNINGS: [&str; 3] = ["you lose the refund too", "off your guarantees", "may have been refunded already"];

impl Life {
    /// Some sales are asked back. The shop mostly cashes them first.
    pub(super) fn refund(&mut self) {
        let syncs_first = self.rng.gen_bool(0.7);
        if syncs_first {
            self.sync_until_done();
        }
        for number in (0..self.sales.len()).choose_multiple(&mut self.rng, 4) {
            self.refund_sale(number);
        }
        if syncs_first {
            self.sync();
        }
    }

    fn refund_sale(&mut self, number: usize) {
        let sale = &self.sales[number].signed.voucher;
        let mut challenge: [u8; 16] = self.rng.gen();
        let id = sale.id(self.chain.directly(|sandbox| sandbox.genesis));
        challenge[..10].copy_from_slice(&[b"back", &id[..6]].concat());
        let amount = sale.amount / if self.rng.gen_bool(0.8) { 1 } else { 2 };
        let request = self.encode(&Request { payee: sale.payer.clone(), amount, challenge, memo: String::new() });

        // With no terminal and no --yes, the command shows what it would sign, and stops.
        let shown = self.shop.run_in_words(&["pay", &request]).stderr;
        if WARNINGS.iter().any(|warning| shown.contains(warning)) {
            return self.count("refunds warned of");
        }
        if shown.contains("You are signing") {
            let refund: SignedVoucher = self.decode(&self.shop.message(&["pay", &request]));
            self.story.push(format!("    {} of sale {number} is given back", show(amount)));
            self.count("refunds given");
            // The customer makes off with it, or the next sync could collect it for arrears.
            self.on_chain(|_| {
                cash(&refund);
                Balances::set_balance(&refund.voucher.payee, TOKEN / 100);
            });
            self.others.lock().unwrap().shown.push(refund.clone());
            self.sales[number].refunds.push(refund);
        }
    }
}
