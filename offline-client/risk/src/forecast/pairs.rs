//! All that has passed between each debtor and each creditor, over every epoch.

use crate::{
    interest::in_tokens,
    merit::{Dealing, Settings},
    network::{Account, Network},
};
use overdraft_primitives::AccountId;

/// A token that was late or lost takes this many off what its creditor vouches for.
const SETBACK: f64 = 2.0;

/// One debtor's record with one creditor. Amounts are in tokens.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pair {
    debtor: u32,
    creditor: u32,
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
    /// The part of that which can no longer be collected.
    pub lost: f64,
    /// What it has been late with to the creditor as a lender, faded with age.
    pub late: f64,
    /// How many epochs ago its first voucher to the creditor was settled.
    pub epochs: u32,
}

impl Pair {
    /// The debtor's number.
    pub fn debtor(&self) -> usize {
        self.debtor as usize
    }

    /// The creditor's number.
    pub fn creditor(&self) -> usize {
        self.creditor as usize
    }

    /// What the creditor vouches for.
    pub fn vouched(&self) -> f64 {
        (self.honoured + self.lent - SETBACK * (self.late.max(0.0) + self.lost)).max(0.0)
    }
}

/// The pairs of a network, in the order of their debtors.
pub(super) struct Pairs {
    pub all: Vec<Pair>,
    /// Where each creditor's pair is, if it is one of the present debtor's.
    places: Vec<usize>,
    dealings: Vec<Dealing>,
}

impl Pairs {
    /// None yet, among this many `accounts`.
    pub fn among(accounts: usize) -> Self {
        Self { all: Vec::new(), places: vec![usize::MAX; accounts], dealings: Vec::new() }
    }

    /// Adds those of `account`, whose number is `debtor`, at the block of `network`. `number` gives other accounts' numbers.
    pub fn add(
        &mut self,
        network: &Network,
        (debtor, account): (u32, &Account),
        number: impl Fn(&AccountId) -> Option<u32>,
    ) {
        let (settings, epoch) = (Settings::default(), network.rules.epoch(network.block));
        let Self { all: pairs, places, dealings } = self;
        let first = pairs.len();
        network.add_dealings(debtor, account, |id| number(id).unwrap_or(debtor), dealings);
        for dealing in dealings.drain(..).filter(|dealing| dealing.creditor != debtor && !dealing.is_empty()) {
            let creditor = dealing.creditor as usize;
            if !(first..pairs.len()).contains(&places[creditor]) {
                places[creditor] = pairs.len();
                pairs.push(Pair { debtor, creditor: dealing.creditor, ..Pair::default() });
            }
            let (pair, fading) = (&mut pairs[places[creditor]], settings.fading(dealing.age_days));
            pair.honoured += (dealing.good + dealing.repaid) * fading;
            pair.lent += dealing.lent;
            pair.late += dealing.failed * fading;
        }
        let own = first..pairs.len();
        let place_of = |creditor: &AccountId| Some(places[number(creditor)? as usize]).filter(|at| own.contains(at));
        for past in &account.history {
            let Some(place) = place_of(&past.creditor) else { continue };
            let [paid, covered, short, repaid] =
                [past.tally.paid, past.tally.covered, past.tally.short, past.tally.repaid].map(in_tokens);
            let pair = &mut pairs[place];
            let age = epoch.saturating_sub(past.epoch);
            if paid + covered + short > 0.0 {
                pair.epochs = pair.epochs.max(age);
            }
            // A dealing's failures have what was short in them too.
            pair.late -= short * settings.fading(f64::from(age) * network.days(network.rules.epoch_length));
            (pair.bought, pair.paid) = (pair.bought + paid + covered + short, pair.paid + paid);
            // Arrears that loans made good are among what was covered, so this is the least that can be open.
            (pair.unpaid, pair.lost) = (pair.unpaid + short - repaid, pair.lost + short - repaid - covered);
        }
        let mut arrears = vec![0.0; own.len()];
        for (_, arrear) in &account.arrears {
            place_of(&arrear.payee).into_iter().for_each(|place| arrears[place - first] += in_tokens(arrear.owed));
        }
        for (pair, arrears) in pairs[own.clone()].iter_mut().zip(arrears) {
            // Arrears that no tally shows are nobody's evidence.
            pair.lost = (pair.lost - arrears).max(0.0);
            pair.unpaid = pair.unpaid.clamp(0.0, pair.lost + arrears);
        }
    }
}
