//! One payment, judged with all that a snapshot of a chain knows.
//!
//! An [`Assessment`] keeps three things apart. The **estimate** comes from a model: the paper's here, or the
//! [forecast](crate::forecast). The **stress case** is what the chain's planner pays if the payer cheats. The **guaranteed** floor
//! comes from earmarks, reserves and covers, and holds whatever the payer does.

mod groundwork;
mod guarantee;
mod locks;
mod neighbourhood;
mod outlook;
mod promise;
mod reach;
mod reasons;
mod sale;

pub(crate) use groundwork::Groundwork;
pub use guarantee::{assume_promise, guarantee, promise, Gap, Guarantee};
pub use neighbourhood::Neighbourhood;
pub(crate) use neighbourhood::Reach;
pub use outlook::Outlook;
pub use promise::{Lock, Memory, Promise};
pub use reach::{gather, gather_beside};
pub use reasons::{backers, Backer, Concern, Doubt};
pub use sale::{Sale, Unsettled};

use crate::{
    backing::{Backing, NO_BACKING},
    confidence::{estimate, Estimate, Method, Question},
    facts::Facts,
    network::{Calendar, Network},
    parallel, Error,
};
use overdraft_primitives::{planner::Ledger, AccountId, Balance};

/// The multiples of a payment that rival payments take in the stress cases.
pub const RIVALS: [u32; 3] = [1, 2, 5];
/// Starting a thread is worth it for about this many reputations.
const REPUTATIONS_PER_BATCH: usize = 500;

/// What the planner pays if the payer's balance is gone and rival payments land first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stress {
    /// The rivals take this many times the amount.
    pub rivals: u32,
    /// What is left for the payee.
    pub paid: Balance,
}

/// What a payee should know before it hands over the goods.
#[derive(Clone, Debug)]
pub struct Assessment {
    /// What it can expect.
    pub estimate: Estimate,
    /// The main reason why that is no better. The paper's model gives none.
    pub doubt: Option<Doubt>,
    /// What it gets from a cheat.
    pub stress: Vec<Stress>,
    /// What this voucher adds, at the least, to all that the payee gets, before the fee for cashing it.
    /// It holds if the payee settles by the horizon and only this wallet accepts for its account.
    pub guaranteed: Balance,
    /// Where that comes from, and why it is no more.
    pub guarantee: Guarantee,
    /// The payer's last known balance, less its arrears and the payee's earlier vouchers.
    pub balance: Balance,
    /// The payer's probability of paying.
    pub reputation: f64,
    /// What else the payee should know.
    pub concerns: Vec<Concern>,
    /// The graph that the estimate was made on.
    pub neighbourhood: Neighbourhood,
    /// The times of the blocks that are named here.
    pub calendar: Calendar,
}

/// Judges `sale` on `network` by the paper's model, where each account pays with probability `reputation(account)`. No
/// reserve or cover counts.
pub fn assess(
    network: &Network,
    reputation: impl Fn(&AccountId) -> f64 + Sync,
    sale: &Sale<'_>,
    method: &Method,
) -> Result<Assessment, Error> {
    assess_backed(network, &NO_BACKING, reputation, sale, method)
}

/// Assesses a sale, and also counts the reserves and covers of `backing`.
pub fn assess_backed(
    network: &Network,
    backing: &Backing,
    reputation: impl Fn(&AccountId) -> f64 + Sync,
    sale: &Sale<'_>,
    method: &Method,
) -> Result<Assessment, Error> {
    let ground = Groundwork::new(Facts::without_totals(network, backing), sale, guarantee(network, backing, sale));
    walk(network, ground, reputation, sale, method)
}

/// Completes `ground` with the estimate of the paper's walk.
pub(crate) fn walk(
    network: &Network,
    ground: Groundwork<'_>,
    reputation: impl Fn(&AccountId) -> f64 + Sync,
    sale: &Sale<'_>,
    method: &Method,
) -> Result<Assessment, Error> {
    let reputations = |accounts: &[AccountId]| {
        let batches: Vec<_> = accounts.chunks(REPUTATIONS_PER_BATCH).collect();
        let rate = |batch: usize| batches[batch].iter().map(&reputation).collect::<Vec<_>>();
        parallel::map(batches.len(), method.threads, rate).concat()
    };
    let (neighbourhood, _) = Neighbourhood::new(network, &ground.outlook, sale, Reach::Whole, reputations)?;
    let question = Question {
        floor: ground.guarantee.amount,
        balance: ground.outlook.spendable(sale.payer),
        decay: sale.decay,
        max_depth: sale.max_depth.min(network.rules.max_depth),
        max_crossings: Some(network.rules.max_loans_read),
        ..Question::new(0, sale.amount)
    };
    let estimate = estimate(neighbourhood.graph.view(), &question, method)?;
    Ok(ground.conclude(sale, estimate, None, reputation(sale.payer), neighbourhood))
}
