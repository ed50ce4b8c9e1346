//! An online action as a user fills it in, before it is planned as transactions.

use super::{Action, Done, Intent, Kind, Repayment};
use crate::{
    commitments::{check_spending, Parties},
    covers::{self, AllowanceDraft},
    desk::{self, DeskError},
    sync::Session,
    text::{
        duration::Span,
        value::{Moment, Money},
        InputError,
    },
    wallet::{ActionState, Rest, Wallet},
    warning::Warning,
    Result,
};
use overdraft_primitives::AccountId;
use overdraft_risk::{network::DAY_MS, sum};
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
    /// Taking cash at the desk. It repays what that person owes the wallet, and the rest buys coins. With `buy`, all does.
    CashIn { to: String, amount: Money, buy: bool },
    /// Sending takings to a desk, for cash.
    CashOut { to: String, amount: Money },
    /// Booking the cash for all the proved cash-outs of a stall, which must come to `amount`.
    HandOver { to: String, amount: Money },
    /// Forgiving that much of what is owed to the wallet, or all of it if that is `amount` once rounded up to cash.
    Forgive { to: String, amount: Money },
    /// Taking a member's total or limit to 0.
    Suspend { to: String },
    /// Giving a member back the total that both have signed.
    Reinstate { to: String },
}

impl OnlineAction {
    fn party_and_amount(&self) -> (Option<&str>, Option<Money>) {
        match self {
            Self::Send { to, amount }
            | Self::CashIn { to, amount, .. }
            | Self::CashOut { to, amount }
            | Self::HandOver { to, amount }
            | Self::Forgive { to, amount }
            | Self::Reserve(LockTerms { to, amount, .. })
            | Self::Cover(LockTerms { to, amount, .. }) => (Some(to), Some(*amount)),
            Self::Repay { amount } => (None, Some(*amount)),
            Self::Notice { to } | Self::Suspend { to } | Self::Reinstate { to } | Self::Allow { to, .. } => {
                (Some(to), None)
            }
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
        let spent = amount.filter(|_| !matches!(self, Self::HandOver { .. })).unwrap_or_default();
        let spending = check_spending(wallet, spent.0)?;
        let mut warnings: Vec<_> = spending.into_iter().chain(parties.into_warnings()).collect();
        if let (Self::Allow { amount, .. }, Some(payee)) = (self, &party) {
            warnings.extend(AllowanceDraft::new(wallet, payee, amount.0)?.warnings);
        }
        if let (Self::Send { .. }, Some(payee)) = (self, &party) {
            warnings.extend(covers::owed_to(wallet, payee)?);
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

    /// What the collection with this `reference` has brought in. Interest grows until its block, so the books say.
    pub fn collected(wallet: &Wallet, reference: &str) -> Result<Money> {
        let mut done = wallet.action_store().named(reference)?;
        done.retain(|record| record.state == ActionState::Done);
        let mut rows = Vec::new();
        for kind in [Kind::Interest, Kind::Collect].map(Kind::name) {
            rows.extend(wallet.ledger().last_received(kind, done.iter().filter(|own| own.kind() == kind).count())?);
        }
        Ok(Money::near(sum(rows.iter().map(|row| row.amount))))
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
            Self::CashIn { to, amount, buy } => vec![session.plan_cash_in(&account(to)?, Some(amount.0), *buy)?.action],
            Self::CashOut { to, amount } => vec![session.plan_cash_out(&account(to)?, Some(amount.0))?],
            Self::HandOver { to, amount } => {
                let (stall, mut waiting) = (account(to)?, session.waiting_for_cash()?);
                waiting.retain(|own| own.account == stall && own.is_proved);
                let action = session.plan_hand_over(&stall, &waiting)?;
                if action.amount != amount.0 {
                    let who = session.wallet.contacts().names()?.who(&stall);
                    return Err(DeskError::CashOutChanged { who, amount: Money(action.amount) }.into());
                }
                vec![action]
            }
            Self::Forgive { to, amount } => {
                let amount = rest.map_or(*amount, |rest| Money(rest.amount));
                let all = session.plan_forgiving(&account(to)?, None)?;
                let owed = sum(all.iter().map(|action| action.amount));
                match (owed..=desk::in_cash_up(owed)).contains(&amount.0) {
                    true => all,
                    false => session.plan_forgiving(&account(to)?, Some(amount.0))?,
                }
            }
            Self::Suspend { to } => vec![session.plan_suspension(account(to)?)?.0],
            Self::Reinstate { to } => vec![session.plan_reinstate(account(to)?, None)?],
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
