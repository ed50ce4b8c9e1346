//! The walk: the chain's own planner, on a network in which some lenders have failed.

use crate::{
    assess::Outlook,
    confidence::{Effort, Method, MAX_WALKS},
    random::Stream,
    Error, FastMap,
};
use overdraft_primitives::{
    planner::{self, Instrument, Ledger, Line, Order},
    AccountId, Balance, LoanId,
};
use std::collections::BTreeMap;

/// How many walks are taken when chance has a part and nothing else is asked for. Each is a whole settlement.
pub const DEFAULT_WALKS: u64 = 1_000;

/// One payment, with the chance that each lender behind it can still honour a backstop.
pub(super) struct Walker<'a> {
    pub outlook: &'a Outlook<'a>,
    pub order: Order<AccountId>,
    /// Each lender's number and chance.
    pub lenders: FastMap<&'a AccountId, (u64, f64)>,
}

/// The network in one walk. A lender that has failed has lost its balance and its own loans together. What it has
/// locked is out of its reach, and still pays.
struct World<'a> {
    walker: &'a Walker<'a>,
    /// `None` if nobody fails.
    seed: Option<u64>,
}

impl World<'_> {
    fn stands(&self, account: &AccountId) -> bool {
        let Some(seed) = self.seed.filter(|_| *account != self.walker.order.payer) else { return true };
        self.walker.lenders.get(account).is_some_and(|(number, chance)| Stream::new(seed, *number).unit() < *chance)
    }
}

impl Ledger for World<'_> {
    type Account = AccountId;
    type LoanId = LoanId;

    fn spendable(&self, account: &AccountId) -> Balance {
        if self.stands(account) {
            self.walker.outlook.spendable(account)
        } else {
            0
        }
    }

    fn active_loans(&self, borrower: &AccountId) -> Vec<LoanId> {
        if self.stands(borrower) {
            self.walker.outlook.active_loans(borrower)
        } else {
            Vec::new()
        }
    }

    fn line(&self, borrower: &AccountId, id: &LoanId) -> Option<Line<AccountId>> {
        self.walker.outlook.line(borrower, id)
    }

    fn reserve(&self, payer: &AccountId, payee: &AccountId) -> Balance {
        self.walker.outlook.reserve(payer, payee)
    }

    fn cover(&self, payer: &AccountId, payee: &AccountId) -> Balance {
        self.walker.outlook.cover(payer, payee)
    }
}

/// How often the walks found each amount.
pub(super) struct Found {
    pub counts: BTreeMap<Balance, u64>,
    /// Zero if chance has no part, and there is one amount.
    pub walks: u64,
}

impl Walker<'_> {
    fn settle(&self, seed: Option<u64>) -> planner::Plan<AccountId, LoanId> {
        let mut order = self.order.clone();
        order.seed[..8].copy_from_slice(&seed.unwrap_or_default().to_le_bytes());
        let settled = planner::settle(&World { walker: self, seed }, &order, Instrument::Voucher);
        settled.expect("only a caller's bound below the chain's can fail a plan").plan
    }

    /// What the payment finds if nobody fails.
    pub fn at_best(&self) -> Balance {
        self.settle(None).paid()
    }

    /// Walks as `method` says. `width` is that of the mean's 95% interval.
    pub fn run(&self, method: &Method, width: impl Fn(&Found) -> f64) -> Result<Found, Error> {
        let best = self.settle(None);
        let is_certain = best.draws.iter().all(|draw| draw.borrower == self.order.payer && draw.from_backstop == 0)
            && best.work.reads < self.order.limits.max_loans;
        let mut wanted = match method.effort {
            Effort::Walks(walks) => crate::confidence::check_walks(walks)?,
            _ if is_certain => return Ok(Found { counts: [(best.paid(), 1)].into(), walks: 0 }),
            Effort::Auto => DEFAULT_WALKS,
            Effort::Precision(_) => DEFAULT_WALKS / 8,
        };
        let mut found = Found { counts: BTreeMap::new(), walks: 0 };
        while found.walks < wanted {
            for walk in found.walks..wanted {
                let seed = Stream::new(method.seed, walk).next();
                *found
                    .counts
                    .entry(if is_certain { best.paid() } else { self.settle(Some(seed)).paid() })
                    .or_default() += 1;
            }
            found.walks = wanted;
            if matches!(method.effort, Effort::Precision(most) if width(&found) > most as f64) {
                wanted = (2 * wanted).min(MAX_WALKS);
            }
        }
        Ok(found)
    }
}
