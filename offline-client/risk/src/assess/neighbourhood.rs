//! The part of a network that one payment can reach, as a graph for the confidence walk.

use super::{Outlook, Sale};
use crate::{
    graph::{GraphBuf, GraphBuilder, Terms},
    network::Network,
    Error,
};
use overdraft_primitives::{planner::Ledger, AccountId, Balance};
use std::collections::HashMap;

/// A payer, which is account 0, and the lenders behind it.
#[derive(Clone, Debug)]
pub struct Neighbourhood {
    /// The loans that count, each for what is left of it. Earmarked locks are in the floor instead.
    pub graph: GraphBuf,
    /// The graph's accounts.
    pub accounts: Vec<AccountId>,
}

/// The most that `lender` could find to honour a backstop.
fn means(network: &Network, outlook: &Outlook<'_>, lender: &AccountId) -> Balance {
    let lines = outlook.lasting_loans(lender).filter(|(_, loan)| loan.only_payee.is_none());
    let credit = lines.map(|(id, loan)| outlook.left_of(id, loan)).map(|line| line.lock_left + line.backstop_left);
    let total = credit.fold(outlook.spendable(lender), Balance::saturating_add);
    network.account(lender).arrears.iter().fold(total, |left, (_, arrear)| left.saturating_sub(arrear.owed))
}

impl Neighbourhood {
    pub(super) fn new(
        network: &Network,
        outlook: &Outlook<'_>,
        sale: &Sale<'_>,
        max_depth: u32,
        reputation: impl Fn(&AccountId) -> f64,
    ) -> Result<Self, Error> {
        let mut builder = GraphBuilder::default();
        // Each account met, with its number, its means, and whether its own loans have been queued.
        let mut met = HashMap::from([(sale.payer, (0, 0, true))]);
        let mut accounts = vec![sale.payer.clone()];
        let mut level = vec![(sale.payer, 0)];
        for depth in 0..max_depth {
            let mut next = Vec::new();
            for (borrower, borrower_number) in level {
                for (id, loan) in outlook.lasting_loans(borrower) {
                    let earmark_fits = |payee: &AccountId| depth == 0 && payee == sale.payee;
                    let lender = &loan.lender;
                    if lender == sale.payer
                        || lender == sale.payee
                        || !loan.only_payee.as_ref().is_none_or(earmark_fits)
                    {
                        continue;
                    }
                    let (number, means, is_queued) = met.entry(lender).or_insert_with(|| {
                        accounts.push(lender.clone());
                        (accounts.len() as u32 - 1, means(network, outlook, lender), false)
                    });
                    let line = outlook.left_of(id, loan);
                    let backstop = line.backstop_left.min(*means);
                    let total = line.amount.min(line.lock_left + backstop);
                    let amount = if loan.only_payee.is_some() { total - line.lock_left } else { total };
                    builder.add(*number, borrower_number, Terms { amount, backstop });
                    if amount > 0 && backstop > 0 && !std::mem::replace(is_queued, true) {
                        next.push((lender, *number));
                    }
                }
            }
            level = next;
        }
        let reputations: Vec<f64> = accounts.iter().map(reputation).collect();
        Ok(Self { graph: builder.build(&reputations)?, accounts })
    }
}
