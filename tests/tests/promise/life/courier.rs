//! Couriers, who may carry any file that the shop has ever sent, and hand over any answer that they have ever fetched.

use super::Life;
use crate::cheats::Cheats;
use rand::{seq::SliceRandom, Rng};

impl Life {
    pub(super) fn use_a_courier(&mut self) {
        if self.errands.is_empty() || self.rng.gen() {
            let errand = self.shop.path(&format!("{}.errand", self.errands.len()));
            self.shop.ok(&["courier", "send", "-o", &errand]);
            self.errands.push(errand);
        }
        if self.rng.gen_bool(0.7) {
            let answer = self.shop.path(&format!("{}.answer", self.answers.len()));
            self.on_chain(|others| others.cheat());
            self.payers[0].ok(&["courier", "carry", self.errands.choose(&mut self.rng).unwrap(), "-o", &answer]);
            self.answers.push(answer);
        }
        let answer = if self.rng.gen() { self.answers.last() } else { self.answers.choose(&mut self.rng) };
        let Some(answer) = answer.filter(|_| self.rng.gen_bool(0.8)) else { return };
        let run = self.shop.run(&["courier", "receive", answer]);
        self.story.push(format!("    {answer}: {}", run.stderr.trim()));
        if run.status == Some(0) {
            self.count("answers taken");
            self.read_deadline();
        }
    }
}
