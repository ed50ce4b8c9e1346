//! The parts of an assessment that no model has a say in.

use super::{reasons, Assessment, Concern, Doubt, Guarantee, Neighbourhood, Outlook, Sale, Stress, RIVALS};
use crate::{confidence::Estimate, facts::Facts, network::Network};
use overdraft_primitives::{planner::Ledger, AccountId, Balance, BlockNumber};

/// The orders of lenders that each stress case tries. It reports the worst.
const STRESS_ORDERS: u8 = 4;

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

        let mut broke = untouched.clone();
        broke.spend(sale.payer.clone(), Balance::MAX);
        let broke = settle_earlier(network, broke, sale);
        let stress =
            RIVALS.map(|rivals| Stress { rivals, paid: if can_settle { stress(&broke, sale, rivals) } else { 0 } });
        let outlook = settle_earlier(network, untouched, sale);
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
