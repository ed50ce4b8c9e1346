//! What nodes have served of an account's journal. It is only a copy, which spares the desk fetching it all for each cash-out.

use super::{scale, Scale, Wallet};
use crate::Result;
use overdraft_primitives::AccountId;
use overdraft_snapshot::journal::{Posting, Span};

/// The wallet's copy of one account's journal.
#[derive(Clone, Copy)]
pub(crate) struct JournalStore<'a> {
    wallet: &'a Wallet,
    account: &'a AccountId,
}

impl Wallet {
    pub(crate) fn journal<'a>(&'a self, account: &'a AccountId) -> JournalStore<'a> {
        JournalStore { wallet: self, account }
    }
}

impl JournalStore<'_> {
    /// The blocks that the copy has.
    pub fn span(&self) -> Result<Option<Span>> {
        let sql = "SELECT span FROM journal_spans WHERE account = ?";
        Ok(self.wallet.rows(sql, [Scale(self.account)], |row| scale(row, "span"))?.pop())
    }

    /// Every posting, oldest first.
    pub fn postings(&self) -> Result<Vec<Posting>> {
        let sql = "SELECT posting FROM journal_postings WHERE account = ? ORDER BY block";
        self.wallet.rows(sql, [Scale(self.account)], |row| scale(row, "posting"))
    }

    /// Makes the copy `postings`, of which the first `known` are in it already.
    pub fn keep(&self, span: Span, postings: &[Posting], known: usize) -> Result<()> {
        let (db, account) = (&self.wallet.db, self.account);
        self.wallet.atomically(|| {
            let last_known = postings[..known].last().map_or(0, |posting| posting.block);
            db.execute("DELETE FROM journal_postings WHERE account = ? AND block > ?", (Scale(account), last_known))?;
            let mut insert = db.prepare("INSERT INTO journal_postings VALUES (?, ?, ?)")?;
            for posting in &postings[known..] {
                insert.execute((Scale(account), posting.block, Scale(posting)))?;
            }
            db.execute("INSERT OR REPLACE INTO journal_spans VALUES (?, ?)", (Scale(account), Scale(span)))?;
            Ok(())
        })
    }
}
