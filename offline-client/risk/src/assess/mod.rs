//! One payment, judged with all that a snapshot of a chain knows.
//!
//! An [`Assessment`] keeps three things apart. The **estimate** is the confidence model, and assumes that failures
//! are independent. The **stress case** is what the chain's planner pays if the payer cheats. The **guaranteed** floor
//! comes from earmarks, reserves and covers, and holds whatever the payer does.

mod guarantee;
mod neighbourhood;
mod outlook;
mod reasons;

pub use guarantee::{guarantee, Gap, Guarantee};
pub use neighbourhood::Neighbourhood;
pub use outlook::Outlook;
pub use reasons::{backers, Backer, Concern};

use crate::{
    backing::{Backing, NO_BACKING},
    confidence::{estimate, Estimate, Method, Question},
    network::{Calendar, Network},
    parallel, Error,
};
use overdraft_primitives::{planner::Ledger, AccountId, Balance, BlockNumber};

/// The multiples of a payment that rival payments take in the stress cases.
pub const RIVALS: [u32; 3] = [1, 2, 5];
/// The orders of lenders that each stress case tries. It reports the worst.
const STRESS_ORDERS: u8 = 4;
/// Starting a thread is worth it for about this many reputations.
const REPUTATIONS_PER_BATCH: usize = 500;

/// A voucher that this wallet has accepted and that the snapshot does not show as settled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unsettled {
    /// Its payer.
    pub payer: AccountId,
    /// Its amount.
    pub amount: Balance,
}

/// A payment that a payee is offered.
#[derive(Clone, Debug)]
pub struct Sale<'a> {
    /// Who pays.
    pub payer: &'a AccountId,
    /// Who is paid.
    pub payee: &'a AccountId,
    /// How much.
    pub amount: Balance,
    /// The voucher's last valid block.
    pub valid_until: BlockNumber,
    /// The greatest height at which the payee expects to settle, or `None` if the time is not known. Then no loan
    /// counts, since any of them may have ended.
    pub horizon: Option<BlockNumber>,
    /// The payee's earlier vouchers, from every payer, oldest first.
    pub unsettled: &'a [Unsettled],
    /// The walk's decay of reputation with depth.
    pub decay: f64,
    /// The walk's greatest depth. The chain's own limit applies too.
    pub max_depth: u32,
}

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

fn sum(amounts: impl Iterator<Item = Balance>) -> Balance {
    amounts.fold(0, Balance::saturating_add)
}

impl Sale<'_> {
    /// The payer's vouchers that this payee holds and has not seen settled.
    pub fn unsettled_of_payer(&self) -> Balance {
        sum(self.unsettled.iter().filter(|earlier| earlier.payer == *self.payer).map(|earlier| earlier.amount))
    }
}

fn stress(outlook: &Outlook<'_>, sale: &Sale<'_>, rivals: u32) -> Balance {
    // Nobody holds the key of this account, so no earmark names it and it lends to nobody.
    let rival = AccountId::new([0; 32]);
    let paid_in_order = |order: u8| {
        let mut outlook = outlook.clone();
        for _ in 0..rivals {
            outlook.settle(sale.payer, &rival, sale.amount, [order; 32]);
        }
        outlook.plan(sale.payer, sale.payee, sale.amount, [order; 32]).paid()
    };
    (0..STRESS_ORDERS).map(paid_in_order).min().unwrap_or_default()
}

/// Takes the payer's arrears and the payee's earlier vouchers off `outlook`.
fn settle_earlier<'a>(network: &Network, mut outlook: Outlook<'a>, sale: &Sale<'_>) -> Outlook<'a> {
    for (_, arrear) in &network.account(sale.payer).arrears {
        outlook.settle(sale.payer, &arrear.payee, arrear.owed, [0; 32]);
    }
    for earlier in sale.unsettled {
        outlook.settle(&earlier.payer, sale.payee, earlier.amount, [0; 32]);
    }
    outlook
}

/// Judges `sale` on `network`, where each account pays with probability `reputation(account)`. No reserve or cover counts.
pub fn assess(
    network: &Network,
    reputation: impl Fn(&AccountId) -> f64 + Sync,
    sale: &Sale<'_>,
    method: &Method,
) -> Result<Assessment, Error> {
    assess_backed(network, &NO_BACKING, reputation, sale, method)
}

/// The same, with the reserves and covers of `backing`.
pub fn assess_backed(
    network: &Network,
    backing: &Backing,
    reputation: impl Fn(&AccountId) -> f64 + Sync,
    sale: &Sale<'_>,
    method: &Method,
) -> Result<Assessment, Error> {
    let untouched = Outlook::backed(network, backing, sale.horizon.unwrap_or(BlockNumber::MAX));
    let concerns = reasons::concerns(network, &untouched, sale);
    let can_settle = !concerns.iter().any(Concern::stops_settlement);
    let guarantee = if can_settle { guarantee(network, backing, sale) } else { Guarantee::default() };

    let mut broke = untouched.clone();
    broke.spend(sale.payer.clone(), Balance::MAX);
    let broke = settle_earlier(network, broke, sale);
    let stress =
        RIVALS.map(|rivals| Stress { rivals, paid: if can_settle { stress(&broke, sale, rivals) } else { 0 } });

    let outlook = settle_earlier(network, untouched, sale);
    let max_depth = sale.max_depth.min(network.rules.max_depth);
    let reputations = |accounts: &[AccountId]| {
        let batches: Vec<_> = accounts.chunks(REPUTATIONS_PER_BATCH).collect();
        let rate = |batch: usize| batches[batch].iter().map(&reputation).collect::<Vec<_>>();
        parallel::map(batches.len(), method.threads, rate).concat()
    };
    let neighbourhood = Neighbourhood::new(network, &outlook, sale, max_depth, reputations)?;
    let balance = outlook.spendable(sale.payer);
    let question = Question {
        floor: guarantee.amount,
        balance,
        decay: sale.decay,
        max_depth,
        max_crossings: Some(network.rules.max_loans_read),
        ..Question::new(0, sale.amount)
    };
    let estimate = estimate(neighbourhood.graph.view(), &question, method)?;
    Ok(Assessment {
        estimate: if can_settle { estimate } else { Estimate::nothing() },
        stress: stress.into(),
        guaranteed: guarantee.amount,
        guarantee,
        balance,
        reputation: reputation(sale.payer),
        concerns,
        neighbourhood,
        calendar: network.calendar(),
    })
}
