//! A loan's draft whose warnings are sentences.

use crate::{
    keys::Key,
    lending::{LoanDraft, Proposal},
    message::Offer,
    wallet::Wallet,
    warning::sentences,
    Result,
};
use overdraft_primitives::{Agreement, Balance, Rules};
use overdraft_risk::network::Calendar;

#[deprecated(note = "use `LoanDraft`")]
#[derive(Clone, Debug)]
pub struct Review {
    pub agreement: Agreement,
    pub rules: Rules,
    pub calendar: Calendar,
    pub warnings: Vec<String>,
}

impl Review {
    fn of(LoanDraft { agreement, rules, calendar, warnings }: LoanDraft) -> Self {
        Self { agreement, rules, calendar, warnings: sentences(&warnings) }
    }

    fn draft(&self) -> LoanDraft {
        let Self { agreement, rules, calendar, .. } = self.clone();
        LoanDraft { agreement, rules, calendar, warnings: Vec::new() }
    }

    pub fn of_proposal(wallet: &Wallet, proposal: Proposal, reading_ms: u64) -> Result<Self> {
        LoanDraft::of_proposal(wallet, proposal, reading_ms).map(Self::of)
    }

    pub fn of_offer(wallet: &Wallet, offer: &Offer, reading_ms: u64) -> Result<Self> {
        LoanDraft::of_offer(wallet, offer, reading_ms).map(Self::of)
    }

    pub fn most_lost(&self) -> Balance {
        self.draft().most_lost()
    }

    pub fn yearly_rate(&self) -> f64 {
        self.draft().yearly_rate()
    }

    pub fn sign_as_lender(&self, wallet: &Wallet, key: &Key, now_ms: u64) -> Result<Offer> {
        self.draft().sign_as_lender(wallet, key, now_ms)
    }
}
