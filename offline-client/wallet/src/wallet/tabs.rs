//! What each payer owes this wallet, kept in one row for each payer, so that a sale does not read every unpaid voucher.
//!
//! The vouchers are the record, and a tab is only a digest of them. The database itself voids a payer's tab whenever one
//! of its vouchers changes, so no code that writes a voucher has to know of tabs.

use super::{Promised, Scale, VoucherRecord, VoucherState, Wallet};
use crate::Result;
use codec::{Decode, Encode};
use overdraft_primitives::{AccountId, Balance, BlockNumber};
use overdraft_risk::{
    assess::{Promise, Unsettled},
    sum,
};

/// A voucher that has not been paid in full, nor written off.
#[derive(Encode, Decode)]
struct Debt {
    /// Its place among the wallet's vouchers.
    number: i64,
    owed: Balance,
    is_pending: bool,
    /// Whether it has been settled, for too little.
    is_tried: bool,
    is_to_stranger: bool,
    /// What is guaranteed through the block `sync_by`.
    guaranteed: Balance,
    sync_by: BlockNumber,
}

impl Debt {
    fn at_risk(&self, height: BlockNumber) -> Balance {
        self.owed.saturating_sub(if height > self.sync_by { 0 } else { self.guaranteed })
    }
}

/// What one payer owes. A change to this needs a migration that voids every tab.
#[derive(Encode, Decode)]
struct Tab {
    payer: AccountId,
    debts: Vec<Debt>,
    /// Its unpaid promises, but for those that ask no more of any lock, and for no longer, than a later one does.
    promises: Vec<Promise>,
    /// The last block of each promise whose voucher has been settled for too little, and what is lacking.
    unmet: Vec<(BlockNumber, Balance)>,
}

fn outweighs(one: &Promise, other: &Promise) -> bool {
    one.last_block >= other.last_block && other.charges.iter().all(|(lock, amount)| one.charged_to(lock) >= *amount)
}

impl Tab {
    /// Works out the tab of the payer whose bytes are `key`, if it has one.
    fn of(wallet: &Wallet, key: &[u8]) -> Result<Option<Self>> {
        let sql = "SELECT * FROM vouchers INDEXED BY vouchers_by_payer \
            WHERE substr(signed, 1, 32) = ? AND incoming AND state != 'settled' ORDER BY number DESC";
        let mut tab = None;
        wallet.rows(sql, [key], |row| {
            let record = VoucherRecord::read(row)?;
            let (payer, (debts, promises, unmet)) = (record.signed.voucher.payer.clone(), Default::default());
            tab.get_or_insert(Self { payer, debts, promises, unmet }).add(&record, row)
        })?;
        Ok(tab)
    }

    /// Adds `record`, which was read from `row` and is older than all that have been added.
    fn add(&mut self, record: &VoucherRecord, row: &rusqlite::Row<'_>) -> rusqlite::Result<()> {
        let promised = Promised::of(record, row)?;
        if record.state != VoucherState::Expired || !row.get("written_off")? {
            self.debts.push(Debt {
                number: row.get("number")?,
                owed: record.owed(),
                is_pending: record.state == VoucherState::Pending,
                is_tried: record.receipt.is_some(),
                is_to_stranger: row.get("to_stranger")?,
                guaranteed: promised.as_ref().map_or(0, |own| own.standing(own.sync_by)),
                sync_by: promised.as_ref().map_or(0, |own| own.sync_by),
            });
        }
        if let Some(Promised { promise, unpaid, is_tried, .. }) = promised {
            self.unmet.extend(is_tried.then_some((promise.last_block, unpaid)));
            if !self.promises.iter().any(|later| outweighs(later, &promise)) {
                self.promises.push(promise);
            }
        }
        Ok(())
    }

    fn total(&self, part: impl Fn(&Debt) -> Balance) -> Unsettled {
        Unsettled { payer: self.payer.clone(), amount: sum(self.debts.iter().map(part)) }
    }

    fn pending(&self) -> impl Iterator<Item = &Debt> {
        self.debts.iter().filter(|debt| debt.is_pending)
    }
}

/// What all payers owe a wallet.
pub(crate) struct Tabs {
    all: Vec<Tab>,
    /// Each tab that had to be worked out again: its key, and its place in `all` unless the payer owes nothing now.
    renewed: Vec<(Vec<u8>, Option<usize>)>,
}

impl Tabs {
    /// Those of `wallet`. Nothing is written.
    pub fn of(wallet: &Wallet) -> Result<Self> {
        let read = |row: &rusqlite::Row<'_>| Ok((row.get::<_, Vec<u8>>(0)?, row.get::<_, Scale<Tab>>(1).ok()));
        let (mut all, mut renewed) = (Vec::new(), Vec::new());
        for (key, stored) in wallet.rows("SELECT payer, tab FROM tabs", [], read)? {
            match stored {
                Some(Scale(tab)) => all.push(tab),
                None => {
                    let tab = Tab::of(wallet, &key)?;
                    renewed.push((key, tab.as_ref().map(|_| all.len())));
                    all.extend(tab);
                }
            }
        }
        Ok(Self { all, renewed })
    }

    /// Those of `wallet`, which are stored for the next time. The caller holds a transaction that can write.
    pub fn kept(wallet: &Wallet) -> Result<Self> {
        let tabs = Self::of(wallet)?;
        let mut update = wallet.db.prepare_cached("UPDATE tabs SET tab = ? WHERE payer = ?")?;
        let mut delete = wallet.db.prepare_cached("DELETE FROM tabs WHERE payer = ?")?;
        for (key, place) in &tabs.renewed {
            match place {
                Some(place) => update.execute((Scale(&tabs.all[*place]), key))?,
                None => delete.execute([key])?,
            };
        }
        Ok(tabs)
    }

    /// The vouchers that have not been settled, oldest first.
    pub fn unsettled(&self) -> Vec<Unsettled> {
        let mut pending: Vec<_> = self.all.iter().flat_map(|tab| tab.pending().map(move |debt| (tab, debt))).collect();
        pending.sort_unstable_by_key(|(_, debt)| debt.number);
        pending.into_iter().map(|(tab, debt)| Unsettled { payer: tab.payer.clone(), amount: debt.owed }).collect()
    }

    /// What settling those will ask of each of their payers, with this `fee` for each voucher.
    pub fn asked(&self, fee: Balance) -> Vec<Unsettled> {
        let with_pending = self.all.iter().filter(|tab| tab.pending().next().is_some());
        let asked = |debt: &Debt| if debt.is_pending { debt.owed.saturating_add(fee) } else { 0 };
        with_pending.map(|tab| tab.total(asked)).collect()
    }

    /// What each payer's settled and expired vouchers have left unpaid.
    pub fn unpaid(&self) -> Vec<Unsettled> {
        self.all.iter().map(|tab| tab.total(|debt| if debt.is_pending { 0 } else { debt.owed })).collect()
    }

    /// What each payer owes and is not guaranteed to pay, when the chain may be at `height`.
    pub fn at_risk(&self, height: BlockNumber) -> Vec<Unsettled> {
        self.all.iter().map(|tab| tab.total(|debt| debt.at_risk(height))).collect()
    }

    /// The part of all that which was taken within the sum for strangers.
    pub fn at_risk_with_strangers(&self, height: BlockNumber) -> Balance {
        let debts = self.all.iter().flat_map(|tab| &tab.debts);
        sum(debts.filter(|debt| debt.is_to_stranger).map(|debt| debt.at_risk(height)))
    }

    /// Whether a voucher of `payer` has been settled for too little, and is still owed.
    pub fn has_fallen_short(&self, payer: &AccountId) -> bool {
        self.all.iter().filter(|tab| tab.payer == *payer).flat_map(|tab| &tab.debts).any(|debt| debt.is_tried)
    }

    /// Promises that ask as much of every lock as all those do whose locks were still there at the block `synced`.
    pub fn promises(&self, synced: Option<BlockNumber>) -> Vec<Promise> {
        let promises = self.all.iter().flat_map(|tab| &tab.promises);
        promises.filter(|promise| Some(promise.last_block) > synced).cloned().collect()
    }

    /// What settled vouchers have paid less than was promised, on locks that lasted past `block`.
    pub fn unmet_after(&self, block: BlockNumber) -> Balance {
        let unmet = self.all.iter().flat_map(|tab| &tab.unmet);
        sum(unmet.filter(|(last_block, _)| *last_block > block).map(|(_, lacking)| *lacking))
    }
}
