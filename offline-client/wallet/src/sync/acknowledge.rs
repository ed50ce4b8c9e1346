//! Standing behind the wallet's sales that somebody else has settled, so that a payer cannot hide a default by
//! settling first. Which those are is proved, so no node can talk the wallet out of it.

use super::Session;
use crate::{
    chain::{
        calls::{self, Call},
        storage,
    },
    entropy,
    proof::{State, Want},
    wallet::Wallet,
    Result,
};
use overdraft_primitives::{Acknowledgement, BlockNumber, VoucherId};
use sp_runtime::BoundedVec;
use std::collections::BTreeSet;

/// The last valid block and the id of each sale whose outcome may be waiting, in rising order.
pub(super) struct Candidates(BTreeSet<(BlockNumber, VoucherId)>);

impl Candidates {
    pub fn read(wallet: &Wallet) -> Result<Self> {
        let sales = wallet
            .voucher_store()
            .open_sales()?
            .into_iter()
            .map(|record| (record.signed.voucher.valid_until, record.id));
        Ok(Self(sales.chain(wallet.settings().unwitnessed()?).collect()))
    }

    /// What it takes to look them up.
    pub fn wants(&self) -> impl Iterator<Item = Want> + '_ {
        self.0.iter().map(|&(valid_until, id)| Want::Key(storage::unwitnessed(valid_until, id)))
    }

    /// Those that are waiting in `state`.
    pub fn waiting(self, state: &mut impl State) -> Result<Vec<(BlockNumber, VoucherId)>> {
        let mut find =
            |(valid_until, id)| Ok(state.get(&storage::unwitnessed(valid_until, id))?.map(|_| (valid_until, id)));
        self.0.into_iter().filter_map(|sale| find(sale).transpose()).collect()
    }
}

impl Session<'_> {
    /// Acknowledges what the last refresh found waiting. It takes no balance. No money hangs on it, so a key that
    /// cannot be unlocked only leaves it for the next sync.
    pub(super) fn acknowledge(&self) -> Result<()> {
        for vouchers in self.wallet.settings().unwitnessed()?.chunks(Acknowledgement::MAX_VOUCHERS as usize) {
            self.progress.step("Acknowledging vouchers that somebody else has settled");
            let Some(key) = self.key_if_at_hand()? else { return Ok(()) };
            let vouchers = BoundedVec::truncate_from(vouchers.into());
            let acknowledgement = Acknowledgement { payee: self.wallet.account().clone(), vouchers };
            let payee_signature = key.sign(&acknowledgement, self.wallet.pin().genesis);
            let call = Call::Acknowledge { acknowledgement, payee_signature };
            self.noting(&[], self.node.submit(calls::general_salted(&call.bytes(), entropy::random())))?;
        }
        Ok(())
    }
}
