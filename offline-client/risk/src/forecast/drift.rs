//! What becomes of an honest payer's funds between the snapshot and the settlement.
//!
//! Either coins come in, or it goes on spending and other payees are paid first. A snapshot cannot tell which, so the
//! two are taken to be as likely. Both are measured by the payer's own record.

use crate::{interest::in_tokens, network::Network};
use overdraft_primitives::{AccountId, BlockNumber};

/// The chance that coins come in.
const INCOME: f64 = 0.5;
/// Of what a payer usually spends in the time, this share reaches the chain before the payee's voucher does.
const RIVALS_FIRST: f64 = 0.3;
/// The chance that a payer who has never gone past its balance does so now.
const FIRST_OVERDRAFT: f64 = 0.1;
/// A payer who has gone past its balance with this share of its purchases is as likely to again as not.
const HABIT: f64 = 0.02;
/// Past this many times their mean, rival payments are too rare to matter.
const FAR: f64 = 8.0;

/// Amounts are in tokens.
pub(super) struct Drift {
    /// The chance that it spends with no regard for this voucher.
    overspends: f64,
    /// The mean of what it then spends.
    rivals: f64,
    /// The mean of what comes in.
    income: f64,
}

impl Drift {
    /// The drift of `payer` over `blocks`.
    pub fn new(network: &Network, payer: &AccountId, blocks: BlockNumber) -> Self {
        let rules = &network.rules;
        let last_epoch = rules.epoch(network.block).saturating_sub(1);
        let (mut own, mut all, mut since) = (0.0, 0.0, network.block);
        for past in network.account(payer).history.iter().filter(|past| past.epoch >= last_epoch) {
            own += in_tokens(past.tally.paid);
            all += [past.tally.paid, past.tally.covered, past.tally.short].map(in_tokens).iter().sum::<f64>();
            since = since.min(past.epoch.saturating_mul(rules.epoch_length));
        }
        let leaned = if all > 0.0 { 1.0 - own / all } else { 0.0 };
        let share_of_record = (f64::from(blocks) / f64::from((network.block - since).max(1))).min(1.0);
        Self {
            overspends: (1.0 - INCOME) * (FIRST_OVERDRAFT + (1.0 - FIRST_OVERDRAFT) * leaned / (leaned + HABIT)),
            rivals: RIVALS_FIRST * all * share_of_record,
            income: all,
        }
    }

    /// Funds this far above a payment are as good as any more.
    pub fn margin(&self) -> f64 {
        FAR * self.rivals
    }

    /// The chance that the payer can pay a sum, if the snapshot shows `spare` more than that, or less if negative.
    pub fn chance(&self, spare: f64) -> f64 {
        match spare {
            _ if spare < 0.0 => INCOME * (spare / self.income).exp(),
            _ if spare >= self.margin() => 1.0,
            _ => 1.0 - self.overspends * (-spare / self.rivals).exp(),
        }
    }
}
