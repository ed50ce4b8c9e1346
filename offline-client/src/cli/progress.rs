//! Showing how far an online command has come.

use super::context::Context;
use crate::proof::Progress;
use indicatif::{HumanBytes, ProgressBar, ProgressStyle};
use std::{cell::Cell, time::Duration};

/// A progress bar on a terminal, and elsewhere a line for each step and for every few seconds of a download.
pub struct Bar<'a> {
    context: &'a Context,
    bar: ProgressBar,
    /// When a download was last told of in a line.
    told_ms: Cell<u64>,
}

impl<'a> Bar<'a> {
    const LENGTH: u64 = 1_000;
    const BETWEEN_LINES_MS: u64 = 5_000;

    pub fn new(context: &'a Context) -> Self {
        let bar = if context.has_terminal() { ProgressBar::new(Self::LENGTH) } else { ProgressBar::hidden() };
        Self { context, bar: bar.with_style(Self::style("")), told_ms: Cell::new(context.now_ms()) }
    }

    fn style(template: &str) -> ProgressStyle {
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
    }

    /// Takes the bar off the screen, before a prompt or a result.
    pub fn clear(&self) {
        self.bar.disable_steady_tick();
        self.bar.set_style(Self::style(""));
        self.bar.force_draw();
    }
}

impl Progress for Bar<'_> {
    fn step(&self, what: &str) {
        if self.bar.is_hidden() {
            return self.context.note(&format!("{what}…"));
        }
        self.bar.set_style(Self::style("{spinner} {prefix}"));
        self.bar.set_prefix(what.to_owned());
        self.bar.enable_steady_tick(Duration::from_millis(120));
    }

    fn counted(&self, done: usize, all: usize) {
        if self.bar.is_hidden() && done > 0 {
            self.context.note(&format!("Sent {done} of {all}…"));
        }
        if all > 1 {
            self.bar.set_style(Self::style("{spinner} {prefix} {bar:24} {msg}"));
            self.bar.set_message(format!("{done} of {all}"));
            self.bar.set_position(done as u64 * Self::LENGTH / all as u64);
        }
    }

    fn downloaded(&self, share: f64, bytes: u64) {
        let now_ms = self.context.now_ms();
        if self.bar.is_hidden() && now_ms.abs_diff(self.told_ms.get()) >= Self::BETWEEN_LINES_MS {
            self.told_ms.set(now_ms);
            self.context.note(&format!(
                "About {:.0}% fetched, {} over this connection…",
                share * 100.0,
                HumanBytes(bytes)
            ));
        }
        self.bar.set_style(Self::style("{spinner} {prefix} {bar:24} {percent}% {msg}"));
        self.bar.set_message(HumanBytes(bytes).to_string());
        self.bar.set_position((share * Self::LENGTH as f64) as u64);
    }
}
