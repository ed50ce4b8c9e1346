//! Keeping what is on the screen, so that exactly that is signed.

use crate::{host::now_ms, state};
use overdraft_risk::network::DAY_MS;
use overdraft_wallet::{
    commitments::Parties,
    covers::{MembershipDraft, Terms, TotalTerms},
    lending::{LoanDraft, Proposal},
    signing::{SigningError, Unsigned},
    text::{duration::Span, value::Money},
    view::Review,
    wallet::Wallet,
    Result,
};
use serde::Serialize;
use std::cell::RefCell;
use tsify::Tsify;

/// A review, and the number by which it is signed.
#[derive(Serialize, Tsify)]
pub struct Reviewed {
    number: u32,
    review: Review,
}

thread_local! {
    /// The latest thing that was reviewed, and its number.
    static SHOWN: RefCell<Option<(u32, Unsigned)>> = const { RefCell::new(None) };
}

fn show(wallet: &Wallet, unsigned: Unsigned) -> Result<Reviewed> {
    let review = Review::of(wallet, &unsigned)?;
    let number = SHOWN.with_borrow(|shown| shown.as_ref().map_or(0, |(number, _)| number.wrapping_add(1)));
    SHOWN.set(Some((number, unsigned)));
    Ok(Reviewed { number, review })
}

fn span(days: u32) -> Span {
    Span::Millis(u64::from(days) * DAY_MS)
}

pub fn review_scanned(text: String) -> Result<Reviewed> {
    let wallet = state::wallet()?;
    show(&wallet, Unsigned::answering(&wallet, &text, now_ms())?)
}

pub fn review_loan(
    to: String,
    amount: Money,
    days: u32,
    interest: Option<Money>,
    only_payee: Option<String>,
) -> Result<Reviewed> {
    let wallet = state::wallet()?;
    let mut parties = Parties::of(&wallet)?;
    let usual = Proposal::new(parties.read(&to)?, amount.0, span(days));
    let only_payee = only_payee.map(|typed| parties.read(&typed)).transpose()?;
    let proposal = Proposal { interest: interest.map(|money| money.0), only_payee, ..usual };
    let mut draft = LoanDraft::of_proposal(&wallet, proposal, now_ms())?;
    draft.warnings.extend(parties.into_warnings());
    show(&wallet, Unsigned::Loan(draft, None))
}

pub fn review_invitation(to: String, total: Money, savings: Option<Money>, days: u32) -> Result<Reviewed> {
    let wallet = state::wallet()?;
    let mut parties = Parties::of(&wallet)?;
    let terms = Terms::new(parties.read(&to)?, total.0, span(days));
    let total = TotalTerms::new(savings.unwrap_or_default().0, Vec::new());
    let mut draft = MembershipDraft::of_terms(&wallet, vec![(terms, Some(total))], now_ms())?.remove(0)?;
    draft.warnings.extend(parties.into_warnings());
    show(&wallet, Unsigned::Membership(draft, None))
}

/// Signs the review with this number. Returns the line to hand over, if there is one.
pub fn sign(number: u32) -> Result<Option<String>> {
    let shown = SHOWN.with_borrow(Clone::clone).filter(|(shown, _)| *shown == number);
    let (_, unsigned) = shown.ok_or(SigningError::NoLongerShown)?;
    unsigned.sign(&*state::wallet()?, &state::key()?, now_ms())
}
