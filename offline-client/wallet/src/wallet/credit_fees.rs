//! The fees that a guarantor adds to its members' debts. They move no coins, so they are kept beside the transfers.

use super::{optional_scale, scale, Ledger, Scale, Transfer, VoucherRecord};
use crate::{Error, Result};
use overdraft_risk::facts::Facts;

/// The kind of row for a guarantor's fee on a draw.
pub const CREDIT_FEE: &str = "credit-fee";

impl Ledger<'_> {
    fn add_credit_fee(&self, Transfer { other, amount, created_ms, voucher, .. }: &Transfer) -> Result<()> {
        self.wallet.db.execute(
            "INSERT OR REPLACE INTO credit_fees (other, amount, created, voucher) VALUES (?, ?, ?, ?)",
            (Scale(other), Scale(amount), created_ms, voucher.map(Scale)),
        )?;
        Ok(())
    }

    /// Moves the fees that this wallet has earned out of a node's `rows`, where each comes in and is lent out again.
    pub(crate) fn take_earned_fees(&self, rows: &mut Vec<Transfer>) -> Result<()> {
        for row in rows.iter().filter(|row| row.kind == CREDIT_FEE && row.incoming) {
            self.add_credit_fee(&Transfer { voucher: None, ..row.clone() })?;
        }
        rows.retain(|row| row.kind != CREDIT_FEE);
        Ok(())
    }

    /// Notes the fee on each of this wallet's own vouchers among those that have `changed` by the time of `facts`.
    ///
    /// A member's terms change only in its own sync, so the stored snapshot has those on which its vouchers were
    /// cashed.
    pub(crate) fn note_owed_fees(&self, changed: &[VoucherRecord], facts: Facts<'_>) -> Result<()> {
        let borrowed = |record: &VoucherRecord| record.receipt.as_ref().map_or(0, |receipt| receipt.from_loans);
        let on_credit: Vec<_> = changed.iter().filter(|record| !record.incoming && borrowed(record) > 0).collect();
        if on_credit.is_empty() {
            return Ok(());
        }
        let (me, stored) = match self.wallet.snapshot_store().own_part() {
            Err(Error::NoSnapshot) => (self.wallet.account(), None),
            stored => (self.wallet.account(), Some(stored?)),
        };
        let before = stored.as_ref().map_or(facts, |snapshot| snapshot.facts());
        let running = before.membership(me).filter(|own| own.end >= before.network.block);
        let Some(terms) = running.or(facts.membership(me)) else { return Ok(()) };
        let has_lenders = [before, facts].iter().any(|known| !known.network.account(me).loans.is_empty());
        for record in on_credit {
            // A receipt does not tell a cover's coins from a lender's, but no more has been drawn than is owed there.
            let owed_there = facts.backing.of(me).drawn(&terms.guarantor, &record.signed.voucher.payee);
            let drawn = if has_lenders { borrowed(record).min(owed_there) } else { borrowed(record) };
            if let Some(row) = Transfer::between(CREDIT_FEE, terms.fee.mul_ceil(drawn), 0, record.created_ms) {
                self.add_credit_fee(&Transfer { other: terms.guarantor.clone(), voucher: Some(record.id), ..row })?;
            }
        }
        Ok(())
    }

    /// The fees that this wallet has earned as a guarantor, which are incoming, and those that it has been charged.
    pub fn credit_fees(&self) -> Result<Vec<Transfer>> {
        self.wallet.rows("SELECT * FROM credit_fees ORDER BY number", [], |row| {
            let voucher = optional_scale(row, "voucher")?;
            Ok(Transfer {
                kind: CREDIT_FEE.into(),
                incoming: voucher.is_none(),
                other: scale(row, "other")?,
                amount: scale(row, "amount")?,
                created_ms: row.get("created")?,
                voucher,
            })
        })
    }
}
