//! The parts of an assessment that no model has a say in.

use super::{reasons, Assessment, Concern, Doubt, Guarantee, Neighbourhood, Outlook, Sale, Stress, Unsettled, RIVALS};
use crate::{confidence::Estimate, facts::Facts, network::Network, FastMap};
use overdraft_primitives::{planner::Ledger, AccountId, Balance, BlockNumber};

/// The orders of lenders that each stress case tries. It reports the worst.
const STRESS_ORDERS: u8 = 4;
/// Up to this many earlier vouchers are each settled by themselves.
const FEW_VOUCHERS: usize = 200;

fn stress(outlook: &Outlook<'_>, sale: &Sale<'_>, rivals: u32) -> Balance {
    // Nobody holds the key of this account, so no earmark names it and it lends to nobody.
    let rival = AccountId::new([0; 32]);
    let paid_in_order = |order: u8| {
        let mut outlook = outlook.clone();
        for _ in 0..rivals {
            outlook.settle_with_spare(sale.payer, &rival, sale.amount, [order; 32]);
        }
        outlook.plan(sale.payer, sale.payee, sale.amount, [order; 32]).paid()
    };
    (0..STRESS_ORDERS).map(paid_in_order).min().unwrap_or_default()
}

/// Earlier vouchers of one payer that are settled as one.
struct Run<'a> {
    payer: &'a AccountId,
    amount: Balance,
    count: u32,
}

/// The payee's earlier vouchers, oldest first. Another payer's matter only for what they take in all from the lenders and
/// the cover that it shares with this one, so where there are many they go together, in the place of their first.
fn runs<'a>(sale: &Sale<'a>) -> Vec<Run<'a>> {
    let (mut runs, mut places) = (Vec::new(), FastMap::default());
    for Unsettled { payer, amount } in sale.unsettled {
        let is_alone = payer == sale.payer || sale.unsettled.len() <= FEW_VOUCHERS;
        let place = if is_alone { runs.len() } else { *places.entry(payer).or_insert(runs.len()) };
        match runs.get_mut(place) {
            None => runs.push(Run { payer, amount: *amount, count: 1 }),
            Some(run) => (run.amount, run.count) = (run.amount.saturating_add(*amount), run.count.saturating_add(1)),
        }
    }
    runs
}

/// Takes the payer's arrears and the payee's `earlier` vouchers off `outlook`.
fn settle_earlier<'a>(
    network: &Network,
    mut outlook: Outlook<'a>,
    sale: &Sale<'_>,
    earlier: &[Run<'_>],
) -> Outlook<'a> {
    for (_, arrear) in &network.account(sale.payer).arrears {
        outlook.settle(sale.payer, &arrear.payee, arrear.owed, [0; 32]);
    }
    for run in earlier {
        outlook.settle_together(run.payer, sale.payee, run.amount, run.count);
    }
    outlook
}

/// All of an assessment but its estimate.
pub(crate) struct Groundwork<'a> {
    network: &'a Network,
    /// The network less the payer's arrears and the payee's earlier vouchers.
    pub outlook: Outlook<'a>,
    pub guarantee: Guarantee,
    stress: Vec<Stress>,
    concerns: Vec<Concern>,
    can_settle: bool,
}

impl<'a> Groundwork<'a> {
    pub fn new(facts: Facts<'a>, sale: &Sale<'_>, floor: Guarantee) -> Self {
        let (network, untouched) = (facts.network, Outlook::of(facts, sale.horizon.unwrap_or(BlockNumber::MAX)));
        let concerns = reasons::concerns(network, &untouched, sale);
        let can_settle = !concerns.iter().any(Concern::stops_settlement);
        let guarantee = if can_settle { floor } else { Guarantee::default() };

        let (mut broke, earlier) = (untouched.clone(), runs(sale));
        broke.spend(sale.payer.clone(), Balance::MAX);
        let broke = settle_earlier(network, broke, sale, &earlier);
        let stress =
            RIVALS.map(|rivals| Stress { rivals, paid: if can_settle { stress(&broke, sale, rivals) } else { 0 } });
        let outlook = settle_earlier(network, untouched, sale, &earlier);
        Self { network, outlook, guarantee, stress: stress.into(), concerns, can_settle }
    }

    /// The assessment, with a model's figures. They are void if the voucher cannot settle.
    pub fn conclude(
        self,
        sale: &Sale<'_>,
        estimate: Estimate,
        doubt: Option<Doubt>,
        reputation: f64,
        neighbourhood: Neighbourhood,
    ) -> Assessment {
        Assessment {
            estimate: if self.can_settle { estimate } else { Estimate::nothing() },
            doubt: doubt.filter(|_| self.can_settle),
            stress: self.stress,
            guaranteed: self.guarantee.amount,
            guarantee: self.guarantee,
            balance: self.outlook.spendable(sale.payer),
            reputation,
            concerns: self.concerns,
            neighbourhood,
            calendar: self.network.calendar(),
        }
    }
}
