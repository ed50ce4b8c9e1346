//! What a voucher will pay on a chain.
//!
//! # Key terms
//!
//! - A payer **strikes** if it empties its balance, its ordinary loans and its spare, as a cheat does. The payee then gets the
//!   guaranteed floor and no more.
//! - **Trust** is what an account has honoured, in tokens, as far as the viewer has reason to believe it.
//! - An [`Experience`] holds each account's trust, and how often payers fail in this town.
//!
//! # Design
//!
//! The chance of a strike rises as what is at risk outgrows the payer's trust, and with the town's rate of failure.
//! If there is none, the payee gets the funds that the chain's planner finds, give or take what the payer earns and
//! spends meanwhile. Locks always pay. A backstop pays only if its lender has not failed, so where one matters the
//! planner is run many times.
//!
//! Every constant here is a ratio. Sums of money come from the network alone.

mod drift;
mod experience;
mod odds;
mod outcomes;
mod pairs;
mod rates;
mod trust;
mod walk;

pub use experience::{Experience, Record};
pub use walk::DEFAULT_WALKS;

use crate::{
    assess::{self, Assessment, Doubt, Groundwork, Guarantee, Neighbourhood, Reach, Sale},
    backing::Backing,
    confidence::{check_decay, Method},
    facts::Facts,
    interest::in_tokens,
    network::Network,
    sum, Error,
};
use drift::Drift;
use odds::Odds;
use outcomes::Outcomes;
use overdraft_primitives::{planner::Order, AccountId, Balance, FeeSchedule, TOKEN};
use walk::Walker;

/// A chance of full payment below this is given a reason.
const WORTH_A_REASON: f64 = 0.95;
/// Purchases that come to this many times less than a sale do not make a regular customer of its payer.
const TRIFLE: Balance = 10;

/// Which model makes the estimate on a chain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Model {
    /// This module's.
    #[default]
    Chain,
    /// The paper's [walk](crate::confidence), in which accounts fail independently.
    Paper,
}

impl Model {
    /// Judges `sale` on `network`, from which `experience` was learnt.
    pub fn assess(
        self,
        (network, backing): (&Network, &Backing),
        experience: &Experience,
        sale: &Sale<'_>,
        method: &Method,
    ) -> Result<Assessment, Error> {
        let floor = assess::guarantee(network, backing, sale);
        self.assess_above(floor, Facts::without_totals(network, backing), experience, sale, method)
    }

    /// Judges `sale` with the `floor` that [`assess::promise`] has found for it.
    pub fn assess_above(
        self,
        floor: Guarantee,
        facts: Facts<'_>,
        experience: &Experience,
        sale: &Sale<'_>,
        method: &Method,
    ) -> Result<Assessment, Error> {
        let (network, ground) = (facts.network, Groundwork::new(facts, sale, floor));
        match self {
            Self::Chain => forecast(network, ground, experience, sale, method),
            Self::Paper => assess::walk(network, ground, |id| experience.of(id).reputation, sale, method),
        }
    }
}

/// What the payee would have at risk with the payer: this voucher and its earlier ones. If this one has a floor, the
/// earlier ones are guaranteed in full.
fn at_risk(sale: &Sale<'_>, floor: Balance) -> Balance {
    (sale.amount - floor).saturating_add(if floor > 0 { 0 } else { sale.unsettled_of_payer() })
}

fn forecast(
    network: &Network,
    ground: Groundwork<'_>,
    experience: &Experience,
    sale: &Sale<'_>,
    method: &Method,
) -> Result<Assessment, Error> {
    check_decay(sale.decay)?;
    let reputations = |accounts: &[AccountId]| accounts.iter().map(|id| experience.of(id).reputation).collect();
    let (neighbourhood, depths) = Neighbourhood::new(network, &ground.outlook, sale, Reach::AsNeeded, reputations)?;

    let (known, floor) = (experience.of(sale.payer), ground.guarantee.amount);
    let here = network.account(sale.payer).history.iter().filter(|past| past.creditor == *sale.payee);
    let (bought, at_risk) = (sum(here.flat_map(|past| [past.tally.paid, past.tally.covered])), at_risk(sale, floor));
    let is_first_visit = bought <= at_risk / TRIFLE;
    let odds = Odds::new(experience, sale.payer, in_tokens(at_risk), is_first_visit);
    let blocks = sale.horizon.map_or(network.rules.epoch_length, |horizon| horizon.saturating_sub(network.block));
    let drift = Drift::new(network, sale.payer, blocks);

    // The search goes on past the amount, to find how much the payer has to spare.
    let margin = ((drift.margin() * TOKEN as f64).ceil() as Balance).saturating_add(1);
    let mut order = Order {
        least: 0,
        fee: FeeSchedule::default(),
        ..ground.outlook.order(sale.payer, sale.payee, sale.amount.saturating_add(margin), [0; 32])
    };
    order.limits.max_depth = order.limits.max_depth.min(sale.max_depth);
    let stands = |lender: &AccountId, depth: u32| {
        Odds::new(experience, lender, in_tokens(sale.amount), false).all() * sale.decay.powi(depth as i32)
    };
    let lenders = (0..).zip(&neighbourhood.accounts).zip(depths);
    let lenders = lenders.map(|((number, id), depth)| (id, (number, stands(id, depth)))).collect();
    let walker = Walker { outlook: &ground.outlook, order, lenders };

    let outcomes = Outcomes { amount: sale.amount, floor, honest: odds.all(), drift };
    let estimate = match floor == sale.amount {
        true => crate::confidence::Estimate::certain(floor),
        false => outcomes.estimate(&walker.run(method, |found| {
            let [low, high] = outcomes.estimate(found).mean_ci95;
            high - low
        })?),
    };

    let main_doubt = || {
        let best = walker.at_best();
        let funded = outcomes.reaches(best, sale.amount);
        let size = if known.trust > 0.0 { Doubt::Outgrown { at_risk, trust: known.trust } } else { Doubt::Unknown };
        let rate = 1.0 - odds.town;
        let doubts = [
            (funded, if best < sale.amount { Doubt::Short(best) } else { Doubt::Tight }),
            (odds.size, size),
            (odds.record, Doubt::Defaulted(known.unpaid)),
            (odds.town, if is_first_visit { Doubt::FirstVisit(rate) } else { Doubt::Town(rate) }),
            ((estimate.p_full + f64::EPSILON) / (odds.all() * funded + f64::EPSILON), Doubt::Backstops),
        ];
        doubts.into_iter().min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, doubt)| doubt)
    };
    let doubt = (estimate.p_full < WORTH_A_REASON).then(main_doubt).flatten();
    Ok(ground.conclude(sale, estimate, doubt, known.reputation, neighbourhood))
}
