//! The wallet's books: an opening balance, and rows that add up to the balance since. A balance here is all of the
//! account's coins, held ones too.

use super::{settings, Transfer, VoucherRecord, Wallet};
use crate::{Error, Result};
use codec::{Decode, Encode};
use overdraft_primitives::{AccountId, Balance, BlockNumber};
use overdraft_risk::network::Network;
use std::collections::HashSet;

/// The other party of a row that has none, or several.
pub const NOBODY: AccountId = AccountId::new([0; 32]);
/// The kind of row for fees.
pub const FEE: &str = "fee";
/// The kind of row for the part of a payment that lenders or a guarantor made.
pub const BORROWED: &str = "borrowed";
/// The kind of row for a change in the balance that no node could itemise.
pub const UNITEMISED: &str = "unitemised";
/// The kind of row that takes back another, which a rollback of the chain has undone.
pub const UNDONE: &str = "undone";

/// Where the books start, and how far they have been kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Books {
    /// The balance before the first row.
    pub opening: Balance,
    /// The last block that they account for.
    pub block: BlockNumber,
}

impl Transfer {
    /// The row that takes a balance of `from` to `to`, if they differ.
    pub(crate) fn between(kind: &str, from: Balance, to: Balance, created_ms: u64) -> Option<Self> {
        let (kind, amount) = (kind.into(), from.abs_diff(to));
        (amount > 0).then_some(Self { kind, incoming: to > from, other: NOBODY, amount, created_ms, voucher: None })
    }
}

/// All that came in and all that went out.
fn flows(rows: impl Iterator<Item = (bool, Balance)>) -> (Balance, Balance) {
    rows.fold((0, 0), |(came, went), (incoming, amount)| match incoming {
        true => (came.saturating_add(amount), went),
        false => (came, went.saturating_add(amount)),
    })
}

/// The coins that have come and gone, and the books that they add up in.
#[derive(Clone, Copy)]
pub struct Ledger<'a> {
    pub(super) wallet: &'a Wallet,
}

impl Ledger<'_> {
    /// The account's balance in `network`, if that holds it.
    pub(crate) fn total_in(&self, network: &Network) -> Option<Balance> {
        let me = network.account(&self.wallet.account);
        network.covers(&self.wallet.account).then_some(me.free.saturating_add(me.held))
    }

    /// The rows other than `vouchers` themselves. A voucher's receipt is proved, so it stands for whatever a node has
    /// said of that voucher.
    pub(crate) fn rows_beside(&self, vouchers: &[VoucherRecord]) -> Result<Vec<Transfer>> {
        let proved: HashSet<_> = vouchers.iter().filter(|record| record.receipt.is_some()).map(|r| r.id).collect();
        let mut rows = self.transfers()?;
        rows.retain(|row| row.voucher.is_none_or(|id| !proved.contains(&id)));
        rows.extend(vouchers.iter().filter(|record| !record.incoming).filter_map(|record| {
            let row = Transfer::between(BORROWED, 0, record.receipt.as_ref()?.from_loans, record.created_ms)?;
            Some(Transfer { voucher: Some(record.id), ..row })
        }));
        Ok(rows)
    }

    fn flows(&self) -> Result<(Balance, Balance)> {
        let vouchers = self.wallet.voucher_store().all()?;
        let others = self.rows_beside(&vouchers)?.into_iter().map(|row| (row.incoming, row.amount));
        Ok(flows(vouchers.iter().map(|record| (record.incoming, record.paid())).chain(others)))
    }

    pub(crate) fn stored_books(&self) -> Result<Option<Books>> {
        settings::get(&self.wallet.db, settings::BOOKS)
    }

    /// The books. They open with the first snapshot that holds this account, at what its balance was before any rows.
    pub fn books(&self) -> Result<Option<Books>> {
        if let Some(books) = self.stored_books()? {
            return Ok(Some(books));
        }
        let network = match self.wallet.snapshot_store().stored_own() {
            Err(Error::NoSnapshot) => return Ok(None),
            other => other?,
        };
        let (came, went) = self.flows()?;
        let opening = self.total_in(&network).map(|total| total.saturating_add(went).saturating_sub(came));
        Ok(opening.map(|opening| Books { opening, block: network.block }))
    }

    pub(crate) fn set_books(&self, books: Books) -> Result<()> {
        self.wallet.settings().set(settings::BOOKS, books)
    }

    /// The row that the books lack to reach the balance in `network`.
    pub(crate) fn unitemised(&self, books: Books, network: &Network) -> Result<Option<Transfer>> {
        let ((came, went), total) = (self.flows()?, self.total_in(network));
        let row = |total: Balance| {
            Transfer::between(
                UNITEMISED,
                books.opening.saturating_add(came),
                total.saturating_add(went),
                network.time_ms,
            )
        };
        Ok(total.and_then(row))
    }
}
