//! The part of a network that one payment can reach, as a graph.

use super::{Outlook, Sale};
use crate::{
    graph::{GraphBuf, GraphBuilder, Terms},
    network::Network,
    sum, Error, FastMap,
};
use overdraft_primitives::{planner::Ledger, AccountId, Balance};

/// A payer, which is account 0, and the lenders behind it.
#[derive(Clone, Debug)]
pub struct Neighbourhood {
    /// The loans that count, each for what is left of it. Earmarked locks are in the floor instead.
    pub graph: GraphBuf,
    /// The graph's accounts.
    pub accounts: Vec<AccountId>,
}

/// How far behind a backstop a neighbourhood goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// To every lender's lenders.
    Whole,
    /// Only to those of a lender whose balance may not do, as on the chain.
    AsNeeded,
}

/// An account that has been met.
struct Met {
    number: u32,
    means: Balance,
    /// What the backstops so far could ask of it.
    asked: Balance,
    /// Whether its own loans have been queued.
    is_queued: bool,
}

/// The most that `lender` could find to honour a backstop. Counting stops once that is `enough`.
fn means(network: &Network, outlook: &Outlook<'_>, lender: &AccountId, enough: Balance) -> Balance {
    let owed = sum(network.account(lender).arrears.iter().map(|(_, arrear)| arrear.owed));
    let mut total = outlook.spendable(lender);
    if total.saturating_sub(owed) < enough {
        let loans = outlook.lasting_loans(lender).filter(|(_, loan)| loan.only_payee.is_none());
        let credit = loans.map(|(id, loan)| outlook.left_of(id, loan)).map(|line| line.lock_left + line.backstop_left);
        total = total.saturating_add(sum(credit));
    }
    total.saturating_sub(owed).min(enough)
}

impl Neighbourhood {
    /// The neighbourhood, and how many loans from the payer each of its accounts is.
    pub(crate) fn new(
        network: &Network,
        outlook: &Outlook<'_>,
        sale: &Sale<'_>,
        reach: Reach,
        reputations: impl FnOnce(&[AccountId]) -> Vec<f64>,
    ) -> Result<(Self, Vec<u32>), Error> {
        let mut builder = GraphBuilder::default();
        let mut met = FastMap::from_iter([(sale.payer, Met { number: 0, means: 0, asked: 0, is_queued: true })]);
        let (mut accounts, mut depths) = (vec![sale.payer.clone()], vec![0]);
        let mut level = vec![(sale.payer, 0)];
        for depth in 0..sale.max_depth.min(network.rules.max_depth) {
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
                    let Met { number, means, asked, is_queued } = met.entry(lender).or_insert_with(|| {
                        accounts.push(lender.clone());
                        depths.push(depth + 1);
                        let means = means(network, outlook, lender, sale.amount);
                        Met { number: accounts.len() as u32 - 1, means, asked: 0, is_queued: false }
                    });
                    let line = outlook.left_of(id, loan);
                    let backstop = line.backstop_left.min(*means);
                    let total = line.amount.min(line.lock_left + backstop);
                    let amount = if loan.only_payee.is_some() { total - line.lock_left } else { total };
                    builder.add(*number, borrower_number, Terms { amount, backstop });
                    *asked = asked.saturating_add(line.backstop_left);
                    let goes_on = match reach {
                        Reach::Whole => amount > 0 && backstop > 0,
                        Reach::AsNeeded => *asked > outlook.spendable(lender),
                    };
                    if goes_on && !std::mem::replace(is_queued, true) {
                        next.push((lender, *number));
                    }
                }
            }
            level = next;
        }
        Ok((Self { graph: builder.build(&reputations(&accounts))?, accounts }, depths))
    }
}
