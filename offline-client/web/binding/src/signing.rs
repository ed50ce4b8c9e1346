//! Keeping what is on the screen, so that exactly that is signed.

use crate::{host::now_ms, state};
use overdraft_primitives::VoucherId;
use overdraft_risk::network::DAY_MS;
use overdraft_wallet::{
    commitments::Parties,
    covers::{notice_for_sync_every, sync_every_for_notice, MembershipDraft, Terms, TotalTerms},
    lending::{LoanDraft, Proposal},
    payments::PaymentDraft,
    signing::{SigningError, Unsigned},
    text::{
        duration::Span,
        value::{Money, Period},
    },
    view::{PaymentTerms, Review},
    wallet::Wallet,
    Result,
};
use serde::{Deserialize, Serialize};
use sp_runtime::Permill;
use std::cell::RefCell;
use tsify::Tsify;

/// A review, and the number by which it is signed.
#[derive(Serialize, Tsify)]
pub struct Reviewed {
    number: u32,
    review: Review,
    /// Whether it is a payment that needs no password.
    is_small: bool,
    /// How often stalls must sync, if it is an invitation under which they can do so often enough.
    sync_every: Option<Period>,
}

/// What a guarantor has filled in to invite a member.
#[derive(Deserialize, Tsify)]
pub struct InvitationTerms {
    total: Money,
    savings: Option<Money>,
    days: u32,
    /// The most days that a stall goes without a connection.
    days_offline: u32,
    /// The guarantor's fee on each draw, in hundredths.
    fee_percent: u32,
}

thread_local! {
    /// The latest thing that was reviewed, and its number.
    static SHOWN: RefCell<Option<(u32, Unsigned)>> = const { RefCell::new(None) };
}

fn show(wallet: &Wallet, unsigned: Unsigned) -> Result<Reviewed> {
    let review = Review::of(wallet, &unsigned)?;
    let number = SHOWN.with_borrow(|shown| shown.as_ref().map_or(0, |(number, _)| number.wrapping_add(1)));
    let is_small = state::with_keyring(|keyring| keyring.small_amount(&unsigned, now_ms())).is_some();
    SHOWN.set(Some((number, unsigned)));
    let sync_every = match &review {
        Review::Membership(invitation) => sync_every_for_notice(invitation.notice.0).map(Period),
        _ => None,
    };
    Ok(Reviewed { number, review, is_small, sync_every })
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

pub fn review_invitation(to: String, terms: InvitationTerms) -> Result<Reviewed> {
    let InvitationTerms { total, savings, days, days_offline, fee_percent } = terms;
    let wallet = state::wallet()?;
    let mut parties = Parties::of(&wallet)?;
    let usual = Terms::new(parties.read(&to)?, total.0, span(days));
    let notice = Span::Millis(notice_for_sync_every(u64::from(days_offline) * DAY_MS));
    let terms = Terms { notice, fee: Permill::from_percent(fee_percent), ..usual };
    let total = TotalTerms::new(savings.unwrap_or_default().0, Vec::new());
    let mut draft = MembershipDraft::of_terms(&wallet, vec![(terms, Some(total))], now_ms())?.remove(0)?;
    draft.warnings.extend(parties.into_warnings());
    show(&wallet, Unsigned::Membership(draft, None))
}

/// Signs the review with this number. Returns the line to hand over, if there is one.
pub fn sign(number: u32) -> Result<Option<String>> {
    let shown = SHOWN.with_borrow(Clone::clone).filter(|(shown, _)| *shown == number);
    let (_, unsigned) = shown.ok_or(SigningError::NoLongerShown)?;
    let wallet = state::wallet()?;
    state::with_keyring(|keyring| keyring.sign(&wallet, &unsigned, now_ms()))
}

/// Notes whether the payee has declined the wallet's voucher `id`.
pub fn set_declined(id: VoucherId, is_declined: bool) -> Result<()> {
    state::wallet()?.declined_store().set_payment(id, is_declined)
}

/// How far the wallet's voucher `id` can be guaranteed, and what would help.
pub fn terms_of(id: VoucherId) -> Result<PaymentTerms> {
    let wallet = state::wallet()?;
    let mut terms = PaymentTerms::of(&PaymentDraft::of_record(&wallet, id, now_ms())?, wallet.pin().genesis);
    terms.guaranteed_up_to = Money::down(terms.guaranteed_up_to.0);
    Ok(terms)
}
