//! What can happen to the shop's file.

use super::Life;
use overdraft_e2e::damage_index;
use overdraft_primitives::SignedVoucher;
use rand::{seq::SliceRandom, Rng};

impl Life {
    pub(super) fn back_up_or_restore(&mut self) {
        if self.backups.is_empty() || self.rng.gen() {
            self.count("backups");
            self.back_up();
        } else {
            self.count("restores");
            self.restore();
        }
    }

    fn back_up(&mut self) {
        let path = self.shop.path(&format!("{}.backup", self.backups.len()));
        self.shop.ok(&["backup", &path]);
        self.backups.push(path);
    }

    /// The wallet is lost, and one of its backups takes its place.
    fn restore(&mut self) {
        let Some(backup) = self.backups.choose(&mut self.rng) else { return };
        std::fs::remove_dir_all(self.shop.home()).unwrap();
        self.shop.ok(&["restore", backup]);
        self.remembered_ms = self.deadline_ms();

        // A voucher that is in no backup is lost with the phone. Only what it has paid already still counts.
        let kept = self.shop.wallet().voucher_store().all().unwrap();
        let is_kept = |signed: &SignedVoucher| kept.iter().any(|record| record.signed == *signed);
        for number in 0..self.sales.len() {
            let paid = self.paid(&self.sales[number].signed);
            let sale = &mut self.sales[number];
            if !is_kept(&sale.signed) {
                sale.guaranteed = sale.guaranteed.min(paid);
            }
        }
    }

    pub(super) fn repair(&mut self) {
        let indexes = ["vouchers_by_challenge", "vouchers_by_state", "requests_by_expiry"];
        damage_index(&self.shop, indexes.choose(&mut self.rng).unwrap());
        assert_eq!(self.shop.ok(&["repair"])["repaired"], true);
    }
}
