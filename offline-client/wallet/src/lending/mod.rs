//! Agreeing on a loan with no connection: the lender offers, and the borrower countersigns.

mod error;

#[allow(deprecated)]
pub use crate::released::lending::*;
pub use error::LoanError;

use crate::{
    commitments, entropy,
    keys::Key,
    message::Offer,
    text::{
        duration::Span,
        value::{Money, Who},
    },
    wallet::{Snapshot, Wallet},
    warning::Warning,
    Result,
};
use overdraft_primitives::{AccountId, Agreement, Balance, Message, Rules, TOKEN};
use overdraft_risk::{
    interest,
    network::{Calendar, DAY_MS},
};
use sp_runtime::Permill;

/// The opening and the closing fee unless the lender sets others: about what registering a loan costs.
pub const DEFAULT_FEE: Balance = TOKEN / 1_000;

/// What a lender chooses.
#[derive(Clone, Debug)]
pub struct Proposal {
    /// Who borrows.
    pub borrower: AccountId,
    /// How much is locked.
    pub amount: Balance,
    /// For how long.
    pub term: Span,
    /// How much the lender covers past the lock.
    pub backstop: Balance,
    /// The earmark.
    pub only_payee: Option<AccountId>,
    /// The interest for the whole term, in place of the formula's quote.
    pub interest: Option<Balance>,
    /// The time from a draw to its due date.
    pub repay_within: Span,
    /// How long the borrower has to register the agreement.
    pub open_within: Span,
    /// What each party pays to whoever registers it.
    pub opening_fee: Balance,
    /// What the borrower pays at the end if the loan was ever drawn.
    pub closing_fee: Balance,
}

impl Proposal {
    /// A loan with no backstop or earmark, quoted interest, 30 days to repay and a week to register.
    pub fn new(borrower: AccountId, amount: Balance, term: Span) -> Self {
        Self {
            borrower,
            amount,
            term,
            backstop: 0,
            only_payee: None,
            interest: None,
            repay_within: Span::Millis(30 * DAY_MS),
            open_within: Span::Millis(7 * DAY_MS),
            opening_fee: DEFAULT_FEE,
            closing_fee: DEFAULT_FEE,
        }
    }
}

/// An agreement that is ready to be shown to a party and signed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoanDraft {
    /// Exactly what will be signed.
    pub agreement: Agreement,
    /// The chain's limits, deposit and block time.
    pub rules: Rules,
    /// The times of blocks.
    pub calendar: Calendar,
    /// What the party should know first.
    pub warnings: Vec<Warning>,
}

impl LoanDraft {
    fn new(wallet: &Wallet, snapshot: &Snapshot, agreement: Agreement, reading_ms: u64) -> Result<Self> {
        let (network, clock) = (&snapshot.network, snapshot.clock(reading_ms));
        let rules = network.rules.clone();
        agreement.check(network.block.saturating_add(1), &rules).map_err(|error| LoanError::of_terms(error, &rules))?;

        let mut warnings = Vec::from_iter(clock.fault.map(Warning::from));
        if agreement.open_by < network.height_at(clock.now_ms) {
            warnings.push(Warning::OfferMayHaveExpired);
        }
        let needs = [
            (&agreement.lender, agreement.amount.saturating_add(agreement.opening_fee)),
            (&agreement.borrower, agreement.opening_cost(&rules).unwrap_or(Balance::MAX)),
        ];
        for (account, needed) in needs {
            if account == wallet.account() {
                warnings.extend(commitments::check_spending(wallet, needed)?);
            }
            let has = network.account(account).spendable(&rules);
            if has < needed && network.covers(account) {
                let (amount, has) = (Money::up(needed), Money::down(has));
                warnings.push(match *account == agreement.lender {
                    true => Warning::LenderCannotOpen { amount, has },
                    false => Warning::BorrowerCannotOpen { amount, has },
                });
            }
        }
        Ok(Self { agreement, rules, calendar: network.calendar(), warnings })
    }

    /// The terms that this wallet, as the lender, would offer.
    pub fn of_proposal(wallet: &Wallet, proposal: Proposal, reading_ms: u64) -> Result<Self> {
        let snapshot = wallet.snapshot_store().latest()?;
        let (network, lender) = (&snapshot.network, wallet.account());
        let blocks = |span: Span| span.blocks(network.rules.block_ms);
        // Each party is rated as the other would see it, with the lender's trusted accounts as witnesses. A lender
        // that rated itself from its own account would always be its own best friend.
        let rate = |account: &AccountId, viewer: &AccountId| -> Result<f64> {
            let mut viewpoint = [wallet.contacts().trusted()?, vec![viewer.clone()]].concat();
            viewpoint.retain(|trusted| trusted != account);
            let reputation = network.standing(&viewpoint).reputation(account);
            Ok(reputation)
        };
        let (lender_reputation, borrower_reputation) =
            (rate(lender, &proposal.borrower)?, rate(&proposal.borrower, lender)?);
        let per_million = |reputation: f64| Permill::from_parts((reputation * 1e6).round() as u32);
        let duration = blocks(proposal.term);
        let quote = || interest::quote(proposal.amount, lender_reputation, network.days(duration));
        let agreement = Agreement {
            lender: lender.clone(),
            amount: proposal.amount,
            backstop: proposal.backstop,
            start: 0,
            open_by: network.height_at(snapshot.clock(reading_ms).now_ms).saturating_add(blocks(proposal.open_within)),
            duration,
            repayment_time: blocks(proposal.repay_within),
            interest: proposal.interest.unwrap_or_else(quote),
            opening_fee: proposal.opening_fee,
            closing_fee: proposal.closing_fee,
            lender_reputation: per_million(lender_reputation),
            borrower_reputation: per_million(borrower_reputation),
            salt: entropy::random(),
            borrower: proposal.borrower,
            only_payee: proposal.only_payee,
        };
        Self::new(wallet, &snapshot, agreement, reading_ms)
    }

    /// Checks an offer to this wallet.
    pub fn of_offer(wallet: &Wallet, offer: &Offer, reading_ms: u64) -> Result<Self> {
        let (agreement, payload) = (&offer.agreement, offer.agreement.payload(wallet.pin().genesis));
        if payload.verify(&offer.lender_signature, &agreement.lender).is_none() {
            return Err(LoanError::ForgedOffer.into());
        }
        if agreement.borrower != *wallet.account() {
            return Err(LoanError::OfferForOther { who: Who::unnamed(&agreement.borrower) }.into());
        }
        if let Some(record) = wallet.agreement_store().all()?.iter().find(|record| record.id == payload.id()) {
            return Err(LoanError::OfferAccepted { state: record.state.name() }.into());
        }
        Self::new(wallet, &wallet.snapshot_store().latest()?, agreement.clone(), reading_ms)
    }

    /// The most that the lender can lose.
    pub fn most_lost(&self) -> Balance {
        self.agreement.amount.saturating_add(self.agreement.backstop)
    }

    /// The simple yearly rate that the interest comes to, as a fraction.
    pub fn yearly_rate(&self) -> f64 {
        let days = Span::Blocks(self.agreement.duration).millis(self.rules.block_ms) as f64 / DAY_MS as f64;
        interest::yearly_rate(self.agreement.amount, self.agreement.interest, days)
    }

    /// Signs as the lender, and stores the offer.
    pub fn sign_as_lender(&self, wallet: &Wallet, key: &Key, now_ms: u64) -> Result<Offer> {
        let lender_signature = key.sign(&self.agreement, wallet.pin().genesis);
        let offer = Offer { agreement: self.agreement.clone(), lender_signature };
        wallet.agreement_store().add(&offer, None, now_ms)?;
        Ok(offer)
    }
}

/// Signs a [reviewed](LoanDraft::of_offer) offer as the borrower, and stores it for the next sync to register.
pub fn countersign(wallet: &Wallet, offer: &Offer, key: &Key, now_ms: u64) -> Result<()> {
    wallet.agreement_store().add(offer, Some(&key.sign(&offer.agreement, wallet.pin().genesis)), now_ms)
}
