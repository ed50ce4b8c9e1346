//! What reputation is made from.

/// How one account dealt with another, once or over one epoch. Amounts are in tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Dealing {
    /// Who owed.
    pub debtor: u32,
    /// Who took the risk, and so is the witness.
    pub creditor: u32,
    /// How long ago, in days.
    pub age_days: f64,
    /// Paid from the debtor's own balance.
    pub good: f64,
    /// Debts and arrears made good. This is evidence, and carries no merit: a borrower can draw and repay the same
    /// coins without end, and would so take all that its lender passes on.
    pub repaid: f64,
    /// Paid, but by the debtor's lenders.
    pub leaned: f64,
    /// Left unpaid, or overdue.
    pub failed: f64,
    /// Locked behind the debtor now. This carries merit, and is no evidence.
    pub lent: f64,
}

/// The constants of the model.
#[derive(Clone, Debug)]
pub struct Settings {
    /// α: the chance that a walk stops at each step. From 0.28 up, an endless chain of Sybils gains under a quarter
    /// more than five do.
    pub alpha: f64,
    /// β: the share of its merit that an account loses if nearly all walks reach it through one other account.
    pub beta: f64,
    /// γ, as the days in which a good outcome loses half its weight.
    pub half_life_days: f64,
    /// A failure's half-life is this many times as long.
    pub failure_memory: f64,
    /// A failure counts this many times as much as a success. Leaning on loans counts once, against.
    pub failure_weight: f64,
    /// The reputation of an account of high merit, before any outcome is counted.
    pub best_prior: f64,
    /// An account that has risked only this many tokens passes on half as much merit, so dust buys none.
    pub dust: f64,
    /// Seeds the walks that look for bridges.
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            alpha: 0.3,
            beta: 0.5,
            half_life_days: 90.0,
            failure_memory: 2.0,
            failure_weight: 1.25,
            best_prior: 0.85,
            dust: 0.0,
            seed: 1,
        }
    }
}

impl Dealing {
    /// Whether it says nothing, as the tally that a loan's opening makes.
    pub(crate) fn is_empty(&self) -> bool {
        self.size() == 0.0 && self.lent == 0.0
    }

    pub(crate) fn size(&self) -> f64 {
        self.good + self.repaid + self.leaned + self.failed
    }
}

impl Settings {
    /// Those for a chain's network, whose amounts are in tokens.
    pub(crate) fn of_a_chain() -> Self {
        Self { dust: 1.0, ..Self::default() }
    }

    pub(crate) fn fading(&self, age_days: f64) -> f64 {
        (-age_days.max(0.0) / self.half_life_days).exp2()
    }
}
