//! Why an assessment came out as it did.

use super::{Outlook, Sale};
use crate::{graph::Graph, network::Network, sum, Error};
use overdraft_primitives::{AccountId, Balance, BlockNumber};
use std::collections::BTreeMap;

/// A payment is unusual if it is this many times the most that the payer has settled with one payee in one epoch.
const UNUSUAL: Balance = 3;

/// The main reason why a payment may not be paid in full.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Doubt {
    /// No witness has seen the payer honour anything.
    Unknown,
    /// What is at risk with the payer has outgrown what it has honoured.
    Outgrown {
        /// What would be at risk, with the vouchers that the payee holds already.
        at_risk: Balance,
        /// What it is trusted with, in tokens.
        trust: f64,
    },
    /// The payer has left this many tokens unpaid before.
    Defaulted(f64),
    /// This share of such first visits is left unpaid in this town.
    FirstVisit(f64),
    /// This share of all sales is left unpaid in this town.
    Town(f64),
    /// The snapshot shows only this much behind the payment.
    Short(Balance),
    /// The payment takes nearly all of the payer's funds, and other payees may be paid first.
    Tight,
    /// The payment depends on backstops, whose lenders may not be able to honour them.
    Backstops,
}

/// Something that a payee should know and that the figures do not show.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Concern {
    /// The voucher may expire before the payee is back online.
    VoucherEndsTooSoon {
        /// Its last valid block.
        valid_until: BlockNumber,
    },
    /// The payee has no account, and the amount is too small to make one.
    BelowExistentialDeposit,
    /// The snapshot is of a neighbourhood that does not include the payer.
    PayerNotInSnapshot,
    /// A loan is not counted, because it may end before the payee is back online.
    LoanEndsTooSoon {
        /// Its lender.
        lender: AccountId,
        /// What its lock holds.
        amount: Balance,
        /// Its last block.
        end: BlockNumber,
    },
    /// The payer has left earlier vouchers short by this much.
    Arrears(Balance),
    /// The payer is overdue with this much to its lenders.
    Overdue(Balance),
    /// The payee already holds this much of the payer's vouchers.
    Unsettled(Balance),
    /// The payer has never settled a payment.
    NoHistory,
    /// The amount is far above anything that the payer has settled.
    UnusualAmount {
        /// The most that it has settled with one payee in one epoch.
        largest: Balance,
    },
}

impl Concern {
    /// Whether the voucher cannot be expected to settle at all.
    pub fn stops_settlement(&self) -> bool {
        matches!(self, Self::VoucherEndsTooSoon { .. } | Self::BelowExistentialDeposit)
    }
}

pub(super) fn concerns(network: &Network, outlook: &Outlook<'_>, sale: &Sale<'_>) -> Vec<Concern> {
    let payer = network.account(sale.payer);
    let mut concerns = Vec::new();
    if sale.valid_until < sale.horizon.unwrap_or(network.block) {
        concerns.push(Concern::VoucherEndsTooSoon { valid_until: sale.valid_until });
    }
    if sale.amount < outlook.least_for(sale.payee) {
        concerns.push(Concern::BelowExistentialDeposit);
    }
    if !network.covers(sale.payer) {
        concerns.push(Concern::PayerNotInSnapshot);
        return concerns;
    }
    for (_, loan) in &payer.loans {
        let is_for_us = loan.lender != *sale.payee && loan.only_payee.as_ref().is_none_or(|payee| payee == sale.payee);
        if is_for_us && loan.lock_left() > 0 && sale.horizon.is_some_and(|horizon| loan.end < horizon) {
            concerns.push(Concern::LoanEndsTooSoon {
                lender: loan.lender.clone(),
                amount: loan.lock_left(),
                end: loan.end,
            });
        }
    }
    let owing = |amount: Balance, concern: fn(Balance) -> Concern| (amount > 0).then(|| concern(amount));
    concerns.extend(owing(sum(payer.arrears.iter().map(|(_, arrear)| arrear.owed)), Concern::Arrears));
    concerns.extend(owing(outlook.overdue(sale.payer), Concern::Overdue));
    concerns.extend(owing(sale.unsettled_of_payer(), Concern::Unsettled));
    match payer.history.iter().map(|past| past.tally.paid.saturating_add(past.tally.covered)).max() {
        None | Some(0) => concerns.push(Concern::NoHistory),
        Some(largest) if sale.amount / UNUSUAL > largest => concerns.push(Concern::UnusualAmount { largest }),
        Some(_) => {}
    }
    concerns
}

/// One of the payer's own lenders.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Backer {
    /// Its account in the graph.
    pub account: u32,
    /// How much of the payment its loans could cover.
    pub covers: Balance,
    /// Its probability of paying.
    pub reputation: f64,
}

/// The lenders of `payer`, those that matter most to a payment of `amount` first.
pub fn backers(graph: Graph<'_>, payer: u32, amount: Balance) -> Result<Vec<Backer>, Error> {
    let mut by_lender = BTreeMap::new();
    for edge in graph.loans_to(payer)? {
        let loan = graph.crossing(edge)?;
        let new = Backer { account: loan.lender, covers: 0, reputation: loan.node.probability() };
        let backer = by_lender.entry(loan.lender).or_insert(new);
        backer.covers = backer.covers.saturating_add(loan.terms.amount).min(amount);
    }
    let mut backers: Vec<Backer> = by_lender.into_values().collect();
    backers.sort_by(|a, b| (b.covers as f64 * b.reputation).total_cmp(&(a.covers as f64 * a.reputation)));
    Ok(backers)
}
