//! What a network's tallies and loans say of each account, as some trusted accounts see it.

use super::{Account, History, Network};
use crate::{
    interest::in_tokens,
    merit::{Dealing, Reputations, Settings, STRANGER},
    sum, FastMap,
};
use overdraft_primitives::{AccountId, Balance};

#[derive(Default)]
struct Numbering<'a> {
    numbers: FastMap<&'a AccountId, u32>,
    ids: Vec<&'a AccountId>,
}

impl<'a> Numbering<'a> {
    fn number(&mut self, id: &'a AccountId) -> u32 {
        *self.numbers.entry(id).or_insert_with(|| {
            self.ids.push(id);
            self.ids.len() as u32 - 1
        })
    }
}

/// How much of what `account` has repaid `creditor` can be evidence. It can draw and repay the same coins without end,
/// so each coin of a loan counts once, and not at all if it has been late before. So does each coin of arrears.
fn repayable(account: &Account, creditor: &AccountId) -> Balance {
    let loans = account.loans.iter().filter(|(_, loan)| loan.lender == *creditor);
    let lent = sum(loans.map(|(_, loan)| loan.amount));
    let past = account.history.iter().filter(|past| past.creditor == *creditor);
    let (short, late) = past.fold((0, 0), |(short, late): (Balance, Balance), History { tally, .. }| {
        (short.saturating_add(tally.short), late.saturating_add(tally.overdue))
    });
    lent.saturating_sub(late).saturating_add(short)
}

impl Network {
    /// Reputations as `trusted` see them.
    pub fn standing<'a>(&'a self, trusted: &'a [AccountId]) -> Standing<'a> {
        self.standing_seeded(trusted, Settings::default().seed)
    }

    /// The standing of accounts as `trusted` sees it, with a chosen seed for the walks that look for bridges.
    pub fn standing_seeded<'a>(&'a self, trusted: &'a [AccountId], seed: u64) -> Standing<'a> {
        let mut numbering = Numbering::default();
        for id in self.accounts.keys() {
            numbering.number(id);
        }
        let count = self.accounts.values().map(|account| account.history.len() + account.loans.len()).sum();
        let mut dealings = Vec::with_capacity(count);
        for (debtor, account) in (0..).zip(self.accounts.values()) {
            self.add_dealings(debtor, account, &mut numbering, &mut dealings);
        }
        let trusted: Vec<u32> = trusted.iter().map(|id| numbering.number(id)).collect();
        let settings = Settings { dust: 1.0, seed, ..Settings::default() };
        let reputations = Reputations::new(numbering.ids.len() as u32, dealings, &trusted, settings);
        Standing { reputations, numbering, trusted }
    }

    fn add_dealings<'a>(&self, debtor: u32, account: &'a Account, numbers: &mut Numbering<'a>, to: &mut Vec<Dealing>) {
        let (epoch, mut uncounted) = (self.rules.epoch(self.block), FastMap::default());
        for History { epoch: then, creditor, tally } in account.history.iter().rev() {
            let mut repaid = 0;
            if tally.repaid > 0 {
                let left = uncounted.entry(creditor).or_insert_with(|| repayable(account, creditor));
                repaid = tally.repaid.min(*left);
                *left -= repaid;
            }
            to.push(Dealing {
                debtor,
                creditor: numbers.number(creditor),
                age_days: f64::from(epoch.saturating_sub(*then)) * self.days(self.rules.epoch_length),
                good: in_tokens(tally.paid),
                repaid: in_tokens(repaid),
                leaned: in_tokens(tally.covered),
                failed: in_tokens(tally.short) + in_tokens(tally.overdue),
                lent: 0.0,
            });
        }
        // A debt that is overdue now reaches the tallies only when it ends, and until then does not fade.
        to.extend(account.loans.iter().map(|(_, loan)| Dealing {
            debtor,
            creditor: numbers.number(&loan.lender),
            failed: in_tokens(loan.overdue(self.block)),
            lent: if loan.end > self.block { in_tokens(loan.lock_left()) } else { 0.0 },
            ..Dealing::default()
        }));
    }
}

/// The reputations of a network's accounts.
pub struct Standing<'a> {
    /// The reputations, by the accounts' numbers.
    pub reputations: Reputations,
    numbering: Numbering<'a>,
    pub(crate) trusted: Vec<u32>,
}

impl Standing<'_> {
    /// The accounts, in the order of their numbers.
    pub fn ids(&self) -> &[&AccountId] {
        &self.numbering.ids
    }

    /// The number of `id`, if the network mentions it.
    pub fn number(&self, id: &AccountId) -> Option<u32> {
        self.numbering.numbers.get(id).copied()
    }

    /// The probability that `id` pays from its own balance.
    pub fn reputation(&self, id: &AccountId) -> f64 {
        self.number(id).map_or(STRANGER, |number| self.reputations.reputation(number))
    }
}
