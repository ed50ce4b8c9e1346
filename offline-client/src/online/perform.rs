//! Sending planned actions, and recording them.

use super::{Action, Kind};
use crate::{
    sync::{Report, Session},
    wallet::Transfer,
    Error, Result,
};

impl Session<'_> {
    /// Sends `actions` in order, tells `on_sent` of each that the node says has succeeded in a block, and refreshes the
    /// snapshot once those blocks are final.
    pub fn perform(&self, actions: &[Action], mut on_sent: impl FnMut(&Action), now_ms: fn() -> u64) -> Result<Report> {
        let mut blocks = Vec::new();
        for action in actions {
            self.progress.step("Sending");
            self.node.try_call(self.wallet.account(), &action.call)?;
            let transaction = self.node.sign(&action.call, self.key()?, self.wallet.pin().genesis)?;
            // Once a node has the transaction, its word that it failed proves nothing.
            let included = self.node.submit(transaction).map_err(|error| Error::Unconfirmed(error.into()))?;
            self.node.outcome(&included).map_err(|error| Error::Unconfirmed(error.into()))?;
            on_sent(action);
            self.record(action, now_ms())?;
            blocks.push((self.node.header(Some(included.block))?.number, included.block));
        }
        let report = match blocks.last() {
            Some(&(height, _)) => self.refresh_from(height, now_ms)?,
            None => self.refresh(now_ms)?,
        };
        for (number, hash) in blocks {
            if self.node.block_hash(number)? != hash {
                return Err(Error::Unconfirmed(
                    Error::Rejected(format!("block {number} was replaced by another")).into(),
                ));
            }
        }
        Ok(report)
    }

    fn record(&self, action: &Action, created_ms: u64) -> Result<()> {
        let incoming = match action.kind {
            Kind::Send | Kind::Repay => false,
            Kind::Interest | Kind::Collect => true,
            Kind::Close | Kind::WriteOff | Kind::Identity => return Ok(()),
        };
        let (kind, other) = (action.kind.name().into(), action.other.clone());
        self.wallet.add_transfer(&Transfer { kind, incoming, other, amount: action.amount, created_ms })
    }
}
