//! What the guarantor does, and the promise to it.

use super::{account, address, typed, At, Credit, Market, Who, COVER, MEMBERS};
use crate::{
    cheats::{as_, RELAY},
    sharing::attempt,
};
use overdraft_e2e::{books::units, dev_key};
use overdraft_primitives::Balance;
use overdraft_runtime::{Overdraft, Runtime};
use pallet_overdraft::{CoverDebts, Savings};
use std::time::Duration;

/// The least that the wallet has shown as a worst case since the guarantor last gave more credit.
#[derive(Debug)]
pub struct Shown {
    each: [Balance; 2],
    all: Balance,
}

impl Default for Shown {
    fn default() -> Self {
        Self { each: [Balance::MAX; 2], all: Balance::MAX }
    }
}

impl Market {
    /// What `who` has drawn and not repaid, less its savings.
    pub(super) fn cost(&self, who: Who) -> Balance {
        let (member, guarantor) = (account(who), dev_key("Alice").account());
        self.read(|| {
            let debts = CoverDebts::<Runtime>::iter_prefix_values((&member, &guarantor));
            let savings = Savings::<Runtime>::get(&member, &guarantor).unwrap_or(0);
            debts.map(|debt| debt.drawn).sum::<Balance>().saturating_sub(savings)
        })
    }

    pub(super) fn check_guarantor(&mut self) {
        let costs = MEMBERS.map(|who| self.cost(who));
        let is_kept = costs.iter().zip(self.shown.each).all(|(cost, worst)| *cost <= worst)
            && costs.iter().sum::<Balance>() <= self.shown.all;
        assert!(is_kept, "the members cost {costs:?}, past {:?}, after {:#?}", self.shown, self.story);
        self.at_the_worst +=
            u64::from(costs.iter().zip(self.shown.each).any(|(cost, worst)| worst > 0 && *cost == worst));
    }

    pub(super) fn look(&mut self) {
        self.guarantor.ok(&["sync"]);
        let status = self.guarantor.ok(&["cover", "status"]);
        let [one, all] = ["one_member", "all_members"].map(|name| units(&status["worst_case"][name]) as Balance);
        self.shown = Shown { each: self.shown.each.map(|worst| worst.min(one)), all: self.shown.all.min(all) };
    }

    /// Runs a command that gives no more credit, so that each worst case that has been shown must still hold.
    pub(super) fn restrict(&mut self, command: &[&str]) {
        let status = self.guarantor.run(command).status;
        assert!(matches!(status, Some(0 | 1)), "{command:?}");
        self.look();
    }

    /// Runs a command that may give more credit.
    pub(super) fn sign(&mut self, command: &[&str]) {
        self.shown = Shown::default();
        self.restrict(command);
    }

    pub(super) fn lock_cover(&mut self, at: At) {
        let term = if at == At::Stall { "1h" } else { "90d" };
        self.sign(&["cover", "lock", "--payee", &address(at), "--amount", &typed(COVER), "--for", term]);
    }

    /// An invitation, unless the wallet refuses to make it.
    pub(super) fn invite(&mut self, who: Who, credit: Credit, notice: &str) -> Option<String> {
        let terms = match credit {
            Credit::Limit => format!("--limit {}", typed(COVER)),
            Credit::Total(tens, at) => format!("--total {0} --allow {1}={0}", typed(tens), address(at)),
            Credit::Prepaid(tens, at) => {
                self.give_savings(who, tens);
                format!("--total {0} --savings {0} --allow {1}={0}", typed(tens), address(at))
            }
        };
        self.look();
        let command = format!("cover invite --to {} --for 30d --notice {notice} {terms}", address(who));
        let run = self.guarantor.run(&command.split(' ').collect::<Vec<_>>());
        if run.status == Some(1) {
            assert_eq!(run.json(1)["code"], "notice_comes_first");
            return None;
        }
        let (invited, other) = (run.json(0), 1 - who as usize);
        // One member's new terms are no reason for the other to cost more.
        self.shown = Shown {
            each: std::array::from_fn(|each| if each == other { self.shown.each[other] } else { Balance::MAX }),
            ..Shown::default()
        };
        self.shown.each[who as usize] = units(&invited["worst_case"]["one_member"]) as Balance;
        self.look();
        invited["message"].as_str().map(String::from)
    }

    pub(super) fn recover(&mut self, who: Who, at: At) {
        self.restrict(&["cover", "collect", "--member", &address(who)]);
        if at == At::Stall {
            self.pass(Duration::from_secs(2 * 60 * 60));
            self.restrict(&["cover", "write-off", "--member", &address(who)]);
        }
        // The chain must hold where the wallet has only declined to ask.
        let guarantor = dev_key("Alice").account();
        let before = self.cost(who);
        self.on_chain(|| {
            attempt(|| Overdraft::collect_savings(as_(&RELAY), account(who), guarantor.clone(), account(at)));
            attempt(|| Overdraft::write_off_cover(as_(&guarantor), account(who), account(at)));
        });
        assert!(at != At::Stall || self.cost(who) == before, "the wallet left out what the chain allows");
    }
}
