//! Reviewing a voucher, a loan or a membership, and then signing exactly what was shown.

use crate::{
    host::now_ms,
    shown::{sale, who, Days, Money},
    state,
};
use overdraft_primitives::BlockNumber;
use overdraft_wallet::{
    commitments::party,
    covers::{self, Terms},
    lending::{self, Proposal},
    message::{self, find::Haystack, Invite, Offer, Portable, Request},
    payments::{sale_behind, Draft, DEFAULT_VALIDITY},
    text::{
        amount::show,
        duration::Span,
        readable::{down, part},
        safe,
    },
    wallet::Wallet,
    Error, Result,
};
use serde::Deserialize;
use serde_json::{json, Value};
use std::cell::RefCell;

#[derive(Deserialize)]
#[serde(tag = "what", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Ask {
    Read { text: String },
    OfferLoan { to: String, amount: Money, days: Days, interest: Option<Money>, only_payee: Option<String> },
    Invite { to: String, limit: Money, days: Days },
    Sign { review: u32 },
}

/// Something that has been reviewed. An offer or an invitation comes with it if this wallet is the one to countersign.
#[derive(Clone)]
enum Unsigned {
    Voucher(Draft),
    Loan(lending::Review, Option<Offer>),
    Membership(covers::Review, Option<Invite>),
}

thread_local! {
    /// The latest review, and its number.
    static SHOWN: RefCell<Option<(u32, Unsigned)>> = const { RefCell::new(None) };
}

/// The voucher that has answered the same request as `draft`, if there is one.
fn given(wallet: &Wallet, draft: &Draft) -> Result<Value> {
    let Some(record) = draft.signed_before(wallet)? else { return Ok(Value::Null) };
    Ok(json!({ "line": message::encode(&record.signed, wallet.pin().genesis)?, "date": record.created_ms }))
}

impl Unsigned {
    fn read(wallet: &Wallet, text: &str) -> Result<Self> {
        let (genesis, found) = (wallet.pin().genesis, Haystack::new(text));
        if found.mentions(Offer::PREFIX) {
            let offer = message::decode(text, genesis)?;
            Ok(Self::Loan(lending::Review::of_offer(wallet, &offer, now_ms())?, Some(offer)))
        } else if found.mentions(Invite::PREFIX) {
            let invite = message::decode(text, genesis)?;
            Ok(Self::Membership(covers::Review::of_invite(wallet, &invite, now_ms())?, Some(invite)))
        } else {
            let request: Request = message::decode(text, genesis)?;
            Draft::new(wallet, &request, DEFAULT_VALIDITY, now_ms()).map(Self::Voucher)
        }
    }

    fn describe(&self, wallet: &Wallet) -> Result<Value> {
        let (names, block_ms) = (wallet.names()?, wallet.rules()?.block_ms);
        let long = |blocks: BlockNumber| Span::Blocks(blocks).millis(block_ms);
        Ok(match self {
            Self::Voucher(draft @ Draft { voucher, memo, guarantee, calendar, warnings }) => json!({
                "kind": "voucher",
                "amount": show(voucher.amount),
                "payee": who(&voucher.payee, &names),
                "memo": safe::line(memo),
                "guaranteed": part(guarantee.amount, voucher.amount, down),
                "expires": calendar.time_of(voucher.valid_until),
                "refunds": sale_behind(&wallet.vouchers()?, voucher).map(sale),
                "given": given(wallet, draft)?,
                "warnings": warnings,
            }),
            Self::Loan(review @ lending::Review { agreement: terms, .. }, offer) => json!({
                "kind": "loan",
                "isMine": offer.is_none(),
                "other": who(if offer.is_none() { &terms.borrower } else { &terms.lender }, &names),
                "amount": show(terms.amount),
                "starts": (terms.start > 0).then(|| review.calendar.time_of(terms.start)),
                "term": long(terms.duration),
                "mostLost": show(review.most_lost()),
                "onlyPayee": terms.only_payee.as_ref().map(|payee| who(payee, &names)),
                "interest": show(terms.interest),
                "yearlyRate": review.yearly_rate(),
                "repayWithin": long(terms.repayment_time),
                "openingFee": show(terms.opening_fee),
                "closingFee": show(terms.closing_fee),
                "deposit": show(review.rules.loan_deposit),
                "openBy": review.calendar.time_of(terms.open_by),
                "warnings": review.warnings,
            }),
            Self::Membership(review @ covers::Review { invitation: terms, .. }, invite) => json!({
                "kind": "membership",
                "isMine": invite.is_none(),
                "other": who(if invite.is_none() { &terms.member } else { &terms.guarantor }, &names),
                "amount": show(terms.limit),
                "term": long(terms.duration),
                "notice": long(terms.notice),
                "fee": f64::from(terms.fee.deconstruct()) / 1e6,
                "repayWithin": long(terms.repayment_time),
                "mostLost": show(review.exposure.one_member),
                "deposit": show(review.rules.loan_deposit),
                "openBy": review.calendar.time_of(terms.open_by),
                "warnings": review.warnings,
            }),
        })
    }

    /// Signs and stores it. Returns the line to hand over, if there is one.
    fn sign(&self, wallet: &Wallet) -> Result<Option<String>> {
        let (key, genesis, now) = (state::key()?, wallet.pin().genesis, now_ms());
        match self {
            Self::Voucher(draft) => message::encode(&draft.sign(wallet, &key, now)?, genesis).map(Some),
            Self::Loan(review, None) => message::encode(&review.sign_as_lender(wallet, &key, now)?, genesis).map(Some),
            Self::Loan(_, Some(offer)) => lending::countersign(wallet, offer, &key, now).map(|()| None),
            Self::Membership(review, None) => {
                message::encode(&review.sign_as_guarantor(wallet, &key, now)?, genesis).map(Some)
            }
            Self::Membership(_, Some(invite)) => covers::countersign(wallet, invite, &key, now).map(|()| None),
        }
    }
}

impl Ask {
    pub fn answer(self, wallet: &Wallet) -> Result<Value> {
        let mut warnings = Vec::new();
        let unsigned = match self {
            Self::Sign { review } => {
                let shown = SHOWN.with_borrow(Clone::clone).filter(|(number, _)| *number == review);
                let (_, unsigned) = shown.ok_or(Error::Refused("this is no longer on the screen".into()))?;
                return unsigned.sign(wallet).map(Value::from);
            }
            Self::Read { text } => Unsigned::read(wallet, &text)?,
            Self::OfferLoan { to, amount, days, interest, only_payee } => {
                let usual = Proposal::new(party(wallet, &to, &mut warnings)?, amount.0, days.into());
                let only_payee = only_payee.map(|typed| party(wallet, &typed, &mut warnings)).transpose()?;
                let proposal = Proposal { interest: interest.map(|money| money.0), only_payee, ..usual };
                let mut review = lending::Review::of_proposal(wallet, proposal, now_ms())?;
                review.warnings.append(&mut warnings);
                Unsigned::Loan(review, None)
            }
            Self::Invite { to, limit, days } => {
                let terms = Terms::new(party(wallet, &to, &mut warnings)?, limit.0, days.into());
                let mut review = covers::Review::of_terms(wallet, vec![terms], now_ms())?.remove(0)?;
                review.warnings.append(&mut warnings);
                Unsigned::Membership(review, None)
            }
        };
        let mut json = unsigned.describe(wallet)?;
        let number = SHOWN.with_borrow(|shown| shown.as_ref().map_or(0, |(number, _)| number.wrapping_add(1)));
        SHOWN.set(Some((number, unsigned)));
        json["review"] = number.into();
        Ok(json)
    }
}
