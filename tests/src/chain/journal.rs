//! The journal of a [`Chain`](super::Chain)'s node. It is brought up to date when it is asked for.

use crate::history::History;
use frame_support::traits::fungible::Inspect;
use overdraft_market::journal::{extract, Reading, Writer};
use overdraft_primitives::{AccountId, BlockNumber, Hash};
use overdraft_runtime::{journal, Balances};
use overdraft_snapshot::journal::{Extract, Span};
use std::collections::BTreeMap;

#[derive(Default)]
pub(super) struct Journal {
    store: BTreeMap<Vec<u8>, Vec<u8>>,
    span: Span,
    /// The state of the last block that it has read.
    last_root: Option<Hash>,
}

impl Journal {
    /// Adds the blocks through `finalized`. If they are not `readable`, it leaves a gap.
    pub fn catch_up(&mut self, history: &History, finalized: BlockNumber, is_readable: bool) {
        let mut writer = Writer::new(&self.store, self.span);
        for header in history.executed(self.span.through + u32::from(self.last_root.is_some())..=finalized) {
            let root = self.last_root.replace(header.state_root);
            let Some(parent) = root.filter(|_| is_readable) else { continue };
            let total_before = |account: &AccountId| Some(history.read(parent, || Balances::total_balance(account)));
            let reading = Reading::new(history.read(header.state_root, journal::of_block), total_before);
            writer.append(header.number, reading.expect("every state is kept")).expect("the journal decodes");
        }
        if !is_readable {
            writer.leave_gap(finalized);
        }
        self.span = Span { through: finalized, ..writer.span() };
        let changes = writer.finish();
        self.store.extend(changes);
    }

    pub fn extract(&self, wanted: (AccountId, BlockNumber, Option<BlockNumber>)) -> Extract {
        extract(&self.store, self.span, wanted).expect("the journal decodes")
    }
}
