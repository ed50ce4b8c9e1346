//! Time, and going online. The shop starts a sync by the time that it was told, and tries again if that is cut.

use super::Life;
use crate::cheats::Cheats;
use offline_client::{proof::Silent, sync::Session, Error};
use overdraft_e2e::{Cut, Network, Proxy, Relay, Wire};
use rand::Rng;
use serde_json::Value;
use std::time::Duration;

const HOUR_MS: u64 = 3_600_000;

fn time_ms(shown: &Value) -> Option<u64> {
    Some(shown.as_str()?.parse::<jiff::Timestamp>().unwrap().as_millisecond() as u64)
}

impl Life {
    pub(super) fn deadline_ms(&self) -> Option<u64> {
        self.sync_by_ms.into_iter().chain(self.remembered_ms).min()
    }

    /// The shop keeps to the earliest time that a verdict has shown.
    pub(super) fn hear_deadline(&mut self, shown: &Value) {
        self.sync_by_ms = self.sync_by_ms.into_iter().chain([time_ms(shown).unwrap()]).min();
    }

    /// The shop forgets the verdicts' times, and goes by its status.
    pub(super) fn read_deadline(&mut self) {
        let status = self.shop.run(&["status"]);
        if status.status == Some(0) {
            self.sync_by_ms = time_ms(&status.json(0)["sync_by"]);
        }
    }

    fn wait_until(&self, time_ms: u64) {
        self.chain.pass(Duration::from_millis(time_ms.saturating_sub(self.chain.now_ms())));
    }

    pub(super) fn wait(&mut self) {
        let hours = if self.rng.gen_bool(0.8) { 3 } else { 30 };
        let until = self.chain.now_ms() + self.rng.gen_range(HOUR_MS / 2..hours * HOUR_MS);
        if self.deadline_ms().is_some_and(|deadline| deadline < until + HOUR_MS) {
            return self.sync_at_the_last_moment();
        }
        self.wait_until(until);
    }

    /// Syncs over a link that may be slow, while the others move between each dry run and its transaction.
    pub(super) fn sync_until_done(&mut self) {
        let (clock, delay) = (self.chain.clone(), Duration::from_millis([0, 0, 300, 1_500][self.rng.gen_range(0..4)]));
        let (chain, others) = (self.chain.clone(), self.others.clone());
        let race = move |_: &[u8]| {
            let mut others = others.lock().unwrap();
            if others.rng().gen_bool(0.3) {
                chain.directly(|sandbox| sandbox.block(|| others.cheat()));
            }
            Relay::Pass
        };
        let proxy = Proxy::relaying(&self.chain, move |_| clock.pass(delay), race);
        let synced = self.shop.ok(&["sync", "--url", &proxy.url]);
        self.story.push(format!("    synced, and has {}", synced["free"]));
        // All that could be cashed has been, so a time that is still shown is only worth keeping if it is well ahead.
        self.read_deadline();
        self.sync_by_ms.take_if(|deadline| *deadline < self.chain.now_ms() + HOUR_MS);
        self.remembered_ms = None;
    }

    pub(super) fn sync(&mut self) {
        self.sync_until_done();
        self.check();
        if self.rng.gen_bool(0.8) {
            self.close_books();
        }
    }

    pub(super) fn sync_at_the_last_moment(&mut self) {
        if let Some(deadline) = self.deadline_ms() {
            self.story.push("    it waits until the time that it was shown".into());
            self.wait_until(deadline);
        }
        if self.rng.gen_bool(0.3) {
            self.sync_and_be_cut();
        }
        self.sync();
    }

    pub(super) fn sync_and_be_cut(&mut self) {
        let cut = Cut::AtCall { number: self.rng.gen_range(0..50), reaches_node: self.rng.gen(), stays_down: true };
        let wire = Wire::start(&self.chain, &self.chain.url(), cut);
        if self.shop.run(&["sync", "--url", &wire.url]).status != Some(0) {
            self.count("syncs that were cut");
        }
        self.story.push(format!("    {cut:?}"));
        self.read_deadline();
    }

    /// A phone that is locked refreshes its snapshot without cashing anything, and so does a snapshot's file.
    pub(super) fn take_a_snapshot(&mut self) {
        if self.rng.gen() {
            let (wallet, node, locked) = (self.shop.wallet(), self.chain.rpc(), || Err(Error::WrongPassword));
            Session::new(&wallet, &node, &Silent, &locked).unwrap().fetch_snapshot(|| self.chain.now_ms()).unwrap();
        } else {
            let path = self.shop.path("courier");
            std::fs::write(&path, self.chain.directly(|sandbox| sandbox.proof()).to_bytes()).unwrap();
            self.shop.ok(&["snapshot", "load", &path]);
        }
        self.read_deadline();
    }
}
