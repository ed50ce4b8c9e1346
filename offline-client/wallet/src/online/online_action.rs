//! An online action as a user fills it in, before it is planned as transactions.

use super::{Action, Done, Intent, Kind, Repayment};
use crate::{
    commitments::{check_spending, Parties},
    covers::AllowanceDraft,
    sync::Session,
    text::{
        duration::Span,
        value::{Moment, Money},
        InputError,
    },
    wallet::{Rest, Wallet},
    warning::Warning,
    Result,
};
use overdraft_primitives::AccountId;
use overdraft_risk::network::DAY_MS;
use serde::{Deserialize, Serialize};

/// What to add to a reserve or a cover.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct LockTerms {
    /// The payee, by address or by name.
    pub to: String,
    /// How much.
    pub amount: Money,
    /// For how many days from now all of it is locked. With none, its end stays.
    pub days: Option<u32>,
    /// When the confirmation said that the running lock ends, if there is one.
    pub ends: Option<Moment>,
}

/// Something that a user asks for, and that takes a connection. `to` is an address or the name of a contact.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are the same throughout")]
pub enum OnlineAction {
    /// Paying somebody.
    Send { to: String, amount: Money },
    /// Locking the wallet's own coins for a payee.
    Reserve(LockTerms),
    /// Covering the wallet's members at a payee.
    Cover(LockTerms),
    /// Repaying debts, earliest due date first.
    Repay { amount: Money },
    /// Ending a membership.
    Notice { to: String },
    /// Setting an allowance, which may be 0.
    Allow { to: String, amount: Money },
    /// Collecting the interest and the overdue debts of all borrowers and members.
    Collect,
}

impl OnlineAction {
    fn party_and_amount(&self) -> (Option<&str>, Option<Money>) {
        match self {
            Self::Send { to, amount }
            | Self::Reserve(LockTerms { to, amount, .. })
            | Self::Cover(LockTerms { to, amount, .. }) => (Some(to), Some(*amount)),
            Self::Repay { amount } => (None, Some(*amount)),
            Self::Notice { to } | Self::Allow { to, .. } => (Some(to), None),
            Self::Collect => (None, None),
        }
    }

    /// Checks it with no connection. Returns the account that it names, and what to know before confirming.
    pub fn check(&self, wallet: &Wallet) -> Result<(Option<AccountId>, Vec<Warning>)> {
        let (typed, amount) = self.party_and_amount();
        if amount == Some(Money(0)) {
            return Err(InputError::ZeroAmount.into());
        }
        let mut parties = Parties::of(wallet)?;
        let party = typed.map(|typed| parties.read(typed)).transpose()?;
        let spending = check_spending(wallet, amount.unwrap_or_default().0)?;
        let mut warnings: Vec<_> = spending.into_iter().chain(parties.into_warnings()).collect();
        if let (Self::Allow { amount, .. }, Some(payee)) = (self, &party) {
            warnings.extend(AllowanceDraft::new(wallet, payee, amount.0)?.warnings);
        }
        Ok((party, warnings))
    }

    /// Does it. Each confirmation has one `reference`, so that no second tap or retry does it twice.
    pub fn perform(&self, session: &Session<'_>, reference: &str, now_ms: impl Fn() -> u64) -> Result<Done> {
        if let Self::Allow { to, amount } = self {
            let payee = session.wallet.contacts().resolve(to)?;
            let changes = session.set_allowance((&payee, amount.0), |_| Ok(()), now_ms)?;
            return Ok(Done { changes, actions: Vec::new() });
        }
        let intent = Intent { what: serde_json::json!(self).to_string(), reference: Some(reference.into()) };
        session.do_once(&intent, |rest| self.plan(session, rest, now_ms()), &now_ms)
    }

    fn plan(&self, session: &Session<'_>, rest: Option<Rest>, now_ms: u64) -> Result<Vec<Action>> {
        let account = |typed: &str| session.wallet.contacts().resolve(typed);
        let term = |kind, terms: &LockTerms| {
            let wanted = terms.days.map(|days| Span::Millis(u64::from(days) * DAY_MS));
            session.term_as_shown((kind, &account(&terms.to)?), wanted, terms.ends.map(|ends| ends.0), now_ms)
        };
        Ok(match self {
            Self::Send { to, amount } => vec![session.plan_send(account(to)?, amount.0)?],
            Self::Reserve(terms) => {
                vec![session.plan_reserve(account(&terms.to)?, terms.amount.0, term(Kind::Reserve, terms)?)?]
            }
            Self::Cover(terms) => {
                session.plan_covers(vec![(account(&terms.to)?, terms.amount.0)], term(Kind::Cover, terms)?)?.actions
            }
            Self::Repay { amount } => {
                session.plan_repayments(Repayment::Amount(rest.map_or(amount.0, |rest| rest.amount)), None)?
            }
            Self::Notice { to } => vec![session.plan_notice(account(to)?)?.0],
            // It has no sender, and so is no action.
            Self::Allow { .. } => Vec::new(),
            Self::Collect => [
                session.plan_as_lender(Kind::Interest, None)?,
                session.plan_as_lender(Kind::Collect, None)?,
                session.plan_as_guarantor(Kind::Collect, None)?,
            ]
            .concat(),
        })
    }
}
