//! What a network's tallies and loans say of each account, as some trusted accounts see it.

use super::Network;
use crate::{
    backing::{Backing, NO_BACKING},
    interest::in_tokens,
    merit::{Dealing, Reputations, Settings, STRANGER},
    FastMap,
};
use overdraft_primitives::AccountId;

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

impl Network {
    /// Reputations as `trusted` see them.
    pub fn standing<'a>(&'a self, trusted: &'a [AccountId]) -> Standing<'a> {
        self.standing_seeded(trusted, Settings::default().seed)
    }

    /// The standing of accounts as `trusted` sees it, with a chosen seed for the walks that look for bridges.
    pub fn standing_seeded<'a>(&'a self, trusted: &'a [AccountId], seed: u64) -> Standing<'a> {
        self.standing_backed(&NO_BACKING, trusted, seed)
    }

    /// That standing, with the debts in `backing` that are overdue to guarantors counted as those to lenders are.
    pub fn standing_backed<'a>(&'a self, backing: &'a Backing, trusted: &'a [AccountId], seed: u64) -> Standing<'a> {
        let mut numbering = Numbering::default();
        for id in self.accounts.keys() {
            numbering.number(id);
        }
        let count = self.accounts.values().map(|account| account.history.len() + account.loans.len()).sum();
        let mut dealings = Vec::with_capacity(count);
        for (debtor, account) in (0..).zip(self.accounts.values()) {
            self.add_dealings(debtor, account, |id| numbering.number(id), &mut dealings);
        }
        for (member, pledges) in &backing.payers {
            dealings.extend(pledges.debts.iter().filter(|owing| owing.debt.overdue(self.block) > 0).map(|owing| {
                Dealing {
                    debtor: numbering.number(member),
                    creditor: numbering.number(&owing.guarantor),
                    failed: in_tokens(owing.debt.overdue(self.block)),
                    ..Dealing::default()
                }
            }));
        }
        let trusted: Vec<u32> = trusted.iter().map(|id| numbering.number(id)).collect();
        let settings = Settings { seed, ..Settings::of_a_chain() };
        let reputations = Reputations::new(numbering.ids.len() as u32, dealings, &trusted, settings);
        Standing { reputations, numbering }
    }
}

/// The reputations of a network's accounts.
pub struct Standing<'a> {
    /// The reputations, by the accounts' numbers.
    pub reputations: Reputations,
    numbering: Numbering<'a>,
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
