//! Which of a command's actions travel in one transaction.

use super::{Action, AnyCall, Kind};
use crate::{
    chain::calls::{self, Batch},
    sync::Session,
    wallet::ActionKind,
    Result,
};

/// The most actions in one transaction.
pub(super) const MOST_ACTIONS: usize = 250;
/// The most that a bundle may weigh, in picoseconds. It is half of a block, so that others' sales go on meanwhile.
const MOST_WEIGHT: u64 = 450_000_000_000;

/// Actions that are sent as one transaction.
pub(super) struct Bundle<'a> {
    pub actions: &'a [Action],
    /// How they hang together, if there are several.
    pub batch: Option<Batch>,
}

impl Action {
    /// How it may share a transaction. The wallet's own payments stand or fall together. What depends on other people
    /// does not, so that one debtor cannot spoil the collection from all the rest.
    fn batch(&self) -> Option<Batch> {
        match self.kind {
            _ if matches!(self.call, AnyCall::Together(_)) || self.borrows() || self.what() == ActionKind::Renew => {
                None
            }
            Kind::Send | Kind::Repay => Some(Batch::AllOrNone),
            Kind::Interest | Kind::Collect | Kind::Close | Kind::WriteOff | Kind::Notice => Some(Batch::Each),
            Kind::Identity | Kind::Reserve | Kind::Cover => None,
        }
    }
}

impl Bundle<'_> {
    /// The transaction's call.
    pub fn call(&self) -> Vec<u8> {
        let all: Vec<_> = self.actions.iter().map(|action| action.call.bytes()).collect();
        match self.batch {
            Some(batch) => calls::batch(batch, &all),
            None => all.concat(),
        }
    }
}

impl Session<'_> {
    /// The first of `actions`, with as many of the next as can travel with it.
    pub(super) fn first_bundle<'a>(&self, actions: &'a [Action]) -> Result<Bundle<'a>> {
        let batch = actions.first().and_then(Action::batch);
        // Payments travel apart from repayments, since only they are proved by receipts.
        let fits = |action: &&Action| {
            action.batch() == batch && (action.kind == Kind::Send) == (actions[0].kind == Kind::Send)
        };
        let mut count = actions.iter().take(MOST_ACTIONS).take_while(fits).count();
        let Some(batch) = batch.filter(|_| count > 1) else {
            return Ok(Bundle { actions: &actions[..1], batch: None });
        };
        if self.node.spec_version()? >= batch.since() {
            while count > 1 {
                let bundle = Bundle { actions: &actions[..count], batch: Some(batch) };
                if self.node.weight(&self.signed_by_anyone(&bundle.call())?)? <= MOST_WEIGHT {
                    return Ok(bundle);
                }
                count /= 2;
            }
        }
        Ok(Bundle { actions: &actions[..1], batch: None })
    }
}
