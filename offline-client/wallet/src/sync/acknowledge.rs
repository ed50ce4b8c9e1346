//! Standing behind the wallet's sales that somebody else has settled, so that a payer cannot hide a default by
//! settling first. Which those are is proved, so no node can talk the wallet out of it.

use super::Session;
use crate::{
    chain::{
        calls::{self, Call},
        storage,
    },
    proof::{State, Want},
    wallet::Wallet,
    Error, Result,
};
use overdraft_primitives::{Acknowledgement, BlockNumber, VoucherId};
use sp_runtime::BoundedVec;
use std::collections::BTreeSet;

/// The sales whose outcomes are waiting in `state`, in rising order.
pub(super) fn waiting(wallet: &Wallet, state: &mut impl State) -> Result<Vec<(BlockNumber, VoucherId)>> {
    let sales = wallet.open_sales()?.into_iter().map(|record| (record.signed.voucher.valid_until, record.id));
    let candidates: BTreeSet<_> = sales.chain(wallet.unwitnessed()?).collect();
    let key = |&(valid_until, id): &(BlockNumber, VoucherId)| storage::unwitnessed(valid_until, id);
    state.prepare(&candidates.iter().map(key).map(Want::Key).collect::<Vec<_>>())?;
    candidates
        .into_iter()
        .filter_map(|sale| state.get(&key(&sale)).map(|found| found.map(|_| sale)).transpose())
        .collect()
}

impl Session<'_> {
    /// Acknowledges what the last refresh found waiting. It takes no balance. No money hangs on it, so a key that
    /// cannot be unlocked only leaves it for the next sync.
    pub(super) fn acknowledge(&self) -> Result<()> {
        for vouchers in self.wallet.unwitnessed()?.chunks(Acknowledgement::MAX_VOUCHERS as usize) {
            self.progress.step("Acknowledging vouchers that somebody else has settled");
            let key = match self.key() {
                Err(Error::Input(_) | Error::WrongPassword) => return Ok(()),
                key => key?,
            };
            let vouchers = BoundedVec::truncate_from(vouchers.into());
            let acknowledgement = Acknowledgement { payee: self.wallet.account().clone(), vouchers };
            let payee_signature = key.sign(&acknowledgement, self.wallet.pin().genesis);
            let call = Call::Acknowledge { acknowledgement, payee_signature };
            self.noting(&[], self.node.submit(calls::general_salted(&call.bytes(), rand::random())))?;
        }
        Ok(())
    }
}
