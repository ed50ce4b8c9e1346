//! Which accounts belong to one person: a lost key and its successor, or a stall's tills.

use crate::{
    text::value::Who,
    wallet::{ActionKind, ActionState, Names, Wallet},
    Result,
};
use overdraft_primitives::{journal::kind, AccountId};
use overdraft_snapshot::journal::Posting;
use std::collections::BTreeMap;

/// The accounts that a desk books under another. None of those others is booked under a third.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct People(BTreeMap<AccountId, AccountId>);

impl People {
    /// By the links that `wallet` has signed itself. They decide whose debts some cash repays, which no node's word may.
    pub(crate) fn signed_by(wallet: &Wallet) -> Result<Self> {
        let mut people = Self::default();
        for record in wallet.action_store().of_kind(ActionKind::Link)? {
            // The person is the last field of the transaction's last call.
            if let Some(person) = record.sent.transaction.last_chunk().filter(|_| record.state == ActionState::Done) {
                people.link(record.other(), &AccountId::new(*person));
            }
        }
        Ok(people)
    }

    /// By the links in a journal.
    pub(crate) fn of(postings: &[Posting]) -> Self {
        let mut people = Self::default();
        for link in postings.iter().flat_map(|posting| &posting.entries).filter(|entry| entry.kind == kind::LINK) {
            if let Some((account, person)) = link.other.as_ref().zip(link.through.as_ref()) {
                people.link(account, person);
            }
        }
        people
    }

    /// Books `account`, with any that are booked under it, under `person`.
    fn link(&mut self, account: &AccountId, person: &AccountId) {
        self.0.remove(account);
        if account != person {
            // A link that is the reverse of an earlier one takes its place.
            let person = Some(self.person(person)).filter(|head| *head != account).unwrap_or(person).clone();
            self.0.remove(&person);
            self.0.values_mut().filter(|head| *head == account).for_each(|head| *head = person.clone());
            self.0.insert(account.clone(), person);
        }
    }

    /// The account that `account` is booked under, which is mostly itself.
    pub fn person<'a>(&'a self, account: &'a AccountId) -> &'a AccountId {
        self.0.get(account).unwrap_or(account)
    }

    /// The person who has `account`. It goes by the name of any of its accounts.
    pub fn who(&self, account: &AccountId, names: &Names) -> Who {
        let person = self.person(account);
        let other_name = || self.accounts_of(person).iter().find_map(|own| names.name(own));
        Who::named(person, names.name(person).or_else(other_name))
    }

    /// Every account of the person who has `account`.
    pub fn accounts_of(&self, account: &AccountId) -> Vec<AccountId> {
        let person = self.person(account);
        let others = self.0.iter().filter(|(_, head)| *head == person).map(|(other, _)| other);
        [person].into_iter().chain(others).cloned().collect()
    }
}
