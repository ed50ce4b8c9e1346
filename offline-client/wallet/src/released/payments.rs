//! A voucher's draft and a verdict whose warnings are sentences.

use crate::{
    keys::Key,
    message::Request,
    payments::{judge_for, Appraisal, Caller, Decision, Judgement, PaymentDraft, Presented, Query},
    text::duration::Span,
    wallet::Wallet,
    warning::sentences,
    Result,
};
use overdraft_primitives::{SignedVoucher, Voucher};
use overdraft_risk::{assess::Guarantee, network::Calendar};

#[deprecated(note = "use `PaymentDraft`")]
#[derive(Clone, Debug)]
pub struct Draft {
    pub voucher: Voucher,
    pub memo: String,
    pub guarantee: Guarantee,
    pub calendar: Calendar,
    pub warnings: Vec<String>,
}

impl Draft {
    pub fn new(wallet: &Wallet, request: &Request, validity: Span, reading_ms: u64) -> Result<Self> {
        let PaymentDraft { voucher, memo, guarantee, calendar, warnings, .. } =
            PaymentDraft::new(wallet, request, validity, reading_ms)?;
        Ok(Self { voucher, memo, guarantee, calendar, warnings: sentences(&warnings) })
    }

    pub fn sign(&self, wallet: &Wallet, key: &Key, now_ms: u64) -> Result<SignedVoucher> {
        let Self { voucher, memo, guarantee, calendar, .. } = self.clone();
        PaymentDraft { voucher, memo, guarantee, debt: 0, credit_fee: 0, calendar, warnings: Vec::new() }
            .sign(wallet, key, now_ms)
    }
}

#[deprecated(note = "use `Judgement`")]
#[derive(Clone, Debug)]
pub struct Verdict {
    pub decision: Decision,
    pub appraisal: Appraisal,
    pub memo: String,
    pub name: Option<String>,
    pub request: String,
    pub warnings: Vec<String>,
}

#[deprecated(note = "use `judge`")]
pub fn accept(wallet: &Wallet, presented: &Presented, query: &Query, force: bool, reading_ms: u64) -> Result<Verdict> {
    accept_for(wallet, presented, None, query, force, reading_ms)
}

#[deprecated(note = "use `judge`")]
pub fn accept_for(
    wallet: &Wallet,
    presented: &Presented,
    request: Option<[u8; 16]>,
    query: &Query,
    force: bool,
    reading_ms: u64,
) -> Result<Verdict> {
    let Judgement { decision, appraisal, memo, name, request, warnings, .. } =
        judge_for(Caller::Released, wallet, presented, request, query, force, reading_ms)?;
    Ok(Verdict { decision, appraisal, memo, name, request, warnings: sentences(&warnings) })
}
