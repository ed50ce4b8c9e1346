//! All that has passed between each debtor and each creditor, over every epoch.

use crate::{
    interest::in_tokens,
    merit::Settings,
    network::{Network, Standing},
};

/// A token that was short or late takes this many off what its creditor vouches for.
const SETBACK: f64 = 2.0;

/// One debtor's record with one creditor. Amounts are in tokens.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pair {
    pub debtor: usize,
    pub creditor: usize,
    /// What the debtor has paid from its own coins, faded with age.
    pub honoured: f64,
    /// What the creditor has locked behind it now.
    pub lent: f64,
    /// Its vouchers to the creditor, at their face value.
    pub bought: f64,
    /// The part of those that its own balance paid at once.
    pub paid: f64,
    /// The part that was short, and that it has not made good.
    pub unpaid: f64,
    /// All that it has been short or late with, made good or not, faded with age.
    pub failed: f64,
    /// How many epochs ago its first voucher to the creditor was settled.
    pub epochs: u32,
}

impl Pair {
    /// What the creditor vouches for.
    pub fn vouched(&self) -> f64 {
        (self.honoured + self.lent - SETBACK * self.failed).max(0.0)
    }
}

/// The pairs of `network`, in the order of their debtors, by the numbers of `standing`.
pub(super) fn of(network: &Network, standing: &Standing<'_>) -> Vec<Pair> {
    let (settings, mut pairs) = (Settings::default(), Vec::<Pair>::new());
    let epoch = network.rules.epoch(network.block);
    // Where each creditor's pair is, if it is one of the present debtor's.
    let mut places = vec![usize::MAX; standing.ids().len()];
    for (debtor, account) in network.accounts.values().enumerate() {
        let first = pairs.len();
        for dealing in standing.reputations.dealings_of(debtor as u32) {
            let creditor = dealing.creditor as usize;
            if !(first..pairs.len()).contains(&places[creditor]) {
                places[creditor] = pairs.len();
                pairs.push(Pair { debtor, creditor, ..Pair::default() });
            }
            let (pair, fading) = (&mut pairs[places[creditor]], settings.fading(dealing.age_days));
            pair.honoured += (dealing.good + dealing.repaid) * fading;
            pair.lent += dealing.lent;
            pair.failed += dealing.failed * fading;
        }
        for past in &account.history {
            let place = standing.number(&past.creditor).map(|creditor| places[creditor as usize]);
            let Some(place) = place.filter(|place| (first..pairs.len()).contains(place)) else { continue };
            let [paid, covered, short, repaid] =
                [past.tally.paid, past.tally.covered, past.tally.short, past.tally.repaid].map(in_tokens);
            let pair = &mut pairs[place];
            if paid + covered + short > 0.0 {
                pair.epochs = pair.epochs.max(epoch.saturating_sub(past.epoch));
            }
            (pair.bought, pair.paid) = (pair.bought + paid + covered + short, pair.paid + paid);
            pair.unpaid += short - repaid;
        }
        pairs[first..].iter_mut().for_each(|pair| pair.unpaid = pair.unpaid.max(0.0));
    }
    pairs
}
