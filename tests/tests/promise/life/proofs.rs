//! The proofs that come with sales.

use super::Life;
use offline_client::chain::storage;
use overdraft_primitives::AccountId;
use rand::{seq::SliceRandom, Rng};

impl Life {
    /// Makes a proof of `account` as it stands now. A payer with a wallet keeps it.
    pub(super) fn new_proof(&mut self, account: &AccountId) -> String {
        let path = self.shop.path(&format!("{}.proof", self.rng.gen::<u64>()));
        let payer = self.others.lock().unwrap().number_of(account);
        if let Some(user) = payer.filter(|_| self.rng.gen_bool(0.1)).map(|payer| &self.payers[payer]) {
            user.ok(&["sync"]);
            user.ok(&["snapshot", "export", "--mine", "-o", &path]);
        } else {
            let mut proof = self.chain.directly(|sandbox| sandbox.proof()).narrow(vec![account.clone()]).unwrap();
            // An older client's proof shows nothing of covers and reserves.
            if self.rng.gen_bool(0.1) {
                for key in [storage::tariff(), storage::run_id()] {
                    proof.nodes.retain(|node| !node.windows(8).any(|part| key.ends_with(part)));
                }
            }
            std::fs::write(&path, proof.to_bytes()).unwrap();
        }
        payer.into_iter().for_each(|payer| self.proofs[payer].push(path.clone()));
        path
    }

    /// No proof, a new one, or one of any age.
    pub(super) fn any_proof(&mut self, account: &AccountId) -> Option<String> {
        let payer = self.others.lock().unwrap().number_of(account);
        match self.rng.gen_range(0..10) {
            0 | 1 => Some(self.new_proof(account)),
            2 => self.proofs[payer?].choose(&mut self.rng).cloned(),
            _ => None,
        }
    }
}
