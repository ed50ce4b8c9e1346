//! What the members do. Where a wallet holds one back, it goes to the chain without it.

use super::{account, address, typed, At, Market, Who, TEN};
use crate::{
    cheats::{as_, cash, funded},
    sharing::{self, attempt},
};
use frame_support::traits::fungible::Mutate;
use overdraft_e2e::dev_key;
use overdraft_primitives::{Balance, TOKEN};
use overdraft_runtime::{configs::DAYS, Balances, Overdraft};

impl Market {
    pub(super) fn give_savings(&self, who: Who, tens: Balance) {
        self.on_chain(|| Balances::set_balance(&account(who), tens * TEN + TOKEN / 100));
    }

    /// Joins if it can. It then spends all its own coins, so that every purchase falls on a lock.
    pub(super) fn join(&self, who: Who, invitation: &str) {
        let member = &self.members[who as usize];
        member.ok(&["sync"]);
        member.run(&["cover", "join", invitation]);
        member.ok(&["sync"]);
        self.give_savings(who, 0);
    }

    pub(super) fn allow(&self, who: Who, at: At, tens: Balance) {
        let run =
            self.members[who as usize].run(&["cover", "allow", "--payee", &address(at), "--amount", &typed(tens)]);
        if run.status != Some(0) {
            self.on_chain(|| sharing::allow(&account(who), vec![(account(at), tens * TEN)]));
        }
    }

    pub(super) fn follow_habits(&self, who: Who) {
        for command in [&["cover", "allow", "--auto", "on"][..], &["sync"], &["cover", "allow", "--auto", "off"]] {
            self.members[who as usize].ok(command);
        }
    }

    pub(super) fn reserve(&self, who: Who, at: At, tens: Balance) {
        let lock = || Overdraft::lock_reserve(as_(&account(who)), account(at), tens * TEN, 60 * DAYS);
        self.on_chain(|| funded(&account(who), || attempt(lock)));
    }

    pub(super) fn settle_unseen(&mut self, who: Who, at: At, tens: Balance) {
        let signed = self.answer(who, at, tens);
        self.on_chain(|| cash(&signed));
        self.shops[at as usize].unseen[who as usize] = Some(signed);
    }

    pub(super) fn repay(&self, who: Who, at: At, tens: Balance) {
        let repay =
            || Overdraft::repay_cover(as_(&account(who)), dev_key("Alice").account(), account(at), Some(tens * TEN));
        self.on_chain(|| funded(&account(who), || attempt(repay)));
    }
}
