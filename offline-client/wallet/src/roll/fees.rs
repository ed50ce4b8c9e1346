//! Putting each fee into the row that it was paid for.
//!
//! A node gives one sum of fees for each block. That is shared equally among the vouchers that were settled there, or
//! else goes to the block's one payment. Any other fee keeps its own row.

use crate::wallet::{Transfer, BORROWED, FEE};
use overdraft_primitives::{Balance, VoucherId};
use std::collections::HashMap;

/// Transfers with their fees inside them.
#[derive(Default)]
pub(super) struct Charged {
    /// Each transfer that is left, with its fee.
    pub transfers: Vec<(Transfer, Balance)>,
    /// The fee of each voucher.
    pub vouchers: HashMap<VoucherId, Balance>,
}

impl Charged {
    /// `transfers` must be in the order of their times.
    pub fn of(transfers: &[Transfer]) -> Self {
        let mut charged = Self::default();
        transfers.chunk_by(|one, next| one.created_ms == next.created_ms).for_each(|block| charged.add(block));
        charged
    }

    fn add(&mut self, block: &[Transfer]) {
        let fee = block.iter().position(|row| row.kind == FEE && !row.incoming);
        let others = || block.iter().enumerate().filter(|(place, row)| Some(*place) != fee && row.kind != BORROWED);
        let settled: Vec<_> = others().filter_map(|(_, row)| row.voucher).collect();
        let alone = others().next().filter(|(_, row)| settled.is_empty() && others().count() == 1 && !row.incoming);
        let (amount, count) = (fee.map_or(0, |place| block[place].amount), settled.len() as Balance);
        for (place, id) in (0..).zip(&settled) {
            let share: Balance = amount / count + Balance::from(place < amount % count);
            let total = self.vouchers.entry(*id).or_default();
            *total = total.saturating_add(share);
        }
        let is_placed = !settled.is_empty() || alone.is_some();
        for (place, row) in block.iter().enumerate().filter(|(place, _)| !is_placed || Some(*place) != fee) {
            let is_charged = alone.is_some_and(|(charged, _)| charged == place);
            self.transfers.push((row.clone(), if is_charged { amount } else { 0 }));
        }
    }
}
