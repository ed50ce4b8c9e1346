//! Asking for a payment, and judging the answer. None of it needs the key.

use crate::{
    host::now_ms,
    reasons,
    shown::{self, who, Money},
};
use overdraft_primitives::{Message, SignedVoucher};
use overdraft_wallet::{
    message,
    payments::{self, Decision, Presented, Query, Verdict, DEFAULT_REQUEST_LIFE},
    report::{Drawing, Report},
    text::{
        amount::show,
        readable::{down, part, up},
        safe,
    },
    wallet::{Names, RequestRecord, Wallet},
    Result,
};
use serde::Deserialize;
use serde_json::{json, Value};

#[derive(Deserialize)]
#[serde(tag = "what", rename_all = "camelCase")]
pub enum Ask {
    Request {
        amount: Money,
        memo: String,
    },
    RequestRefund {
        sale: String,
        amount: Money,
        memo: String,
    },
    Accept {
        text: String,
        request: Option<String>,
        force: bool,
    },
    Cash {
        text: String,
    },
    /// The sale that has answered the same request as this voucher.
    Taken {
        text: String,
    },
    /// The verdict on this voucher is on the screen.
    Shown {
        id: String,
    },
}

fn request(wallet: &Wallet, record: &RequestRecord) -> Result<Value> {
    let line = message::encode(&record.request, wallet.pin().genesis)?;
    Ok(json!({ "id": record.id(), "amount": show(record.request.amount), "line": line }))
}

fn network(verdict: &Verdict, names: &Names) -> Result<Value> {
    let near = &verdict.appraisal.assessment.neighbourhood;
    let drawing = Drawing::new(near.graph.view(), 0, |number| Ok(names.label(&near.accounts[number as usize])))?;
    let parties = drawing.parties.iter().map(|party| {
        json!({ "name": safe::line(&party.name), "reputation": party.reputation, "ring": party.column, "place": party.row })
    });
    let loans =
        drawing.loans.iter().map(|(from, to, amount)| json!({ "from": from, "to": to, "amount": down(*amount) }));
    Ok(json!({ "parties": parties.collect::<Value>(), "loans": loans.collect::<Value>(), "leftOut": drawing.left_out }))
}

fn describe(wallet: &Wallet, signed: &SignedVoucher, verdict: &Verdict) -> Result<Value> {
    let (voucher, appraisal, names) = (&signed.voucher, &verdict.appraisal, wallet.names()?);
    let (assessment, report) = (&appraisal.assessment, Report::of_appraisal(appraisal, voucher.amount, &names)?);
    let gaps = assessment.guarantee.gaps.iter().filter_map(|gap| reasons::gap(gap, assessment.calendar, &names));
    let concerns = assessment.concerns.iter().map(|concern| reasons::concern(concern, assessment.calendar, &names));
    let alone = appraisal.knows_nobody.then(|| json!({ "key": "why.trustsNobody" }));
    let bars = report.bands().into_iter().map(|band| {
        let [low, high] = [band.low, band.high].map(|end| part(end, voucher.amount, down));
        json!({ "low": low, "high": high, "chance": report.capped(band.probability) })
    });
    Ok(json!({
        "id": voucher.id(wallet.pin().genesis),
        "accepted": verdict.decision != Decision::Declined,
        "isRefund": payments::is_refund(voucher),
        "amount": show(voucher.amount),
        "payer": who(&voucher.payer, &names),
        "memo": safe::line(&verdict.memo),
        "guaranteed": part(report.guaranteed, voucher.amount, down),
        "atRisk": part(report.at_risk(), voucher.amount, up),
        "guarantor": assessment.guarantee.guarantor.as_ref().map(|guarantor| who(guarantor, &names)),
        "syncBy": report.sync_by_ms,
        "chance": report.capped(report.estimate.p_full),
        "clock": appraisal.clock.fault.map(reasons::clock),
        "objections": appraisal.objections.iter().map(reasons::objection).collect::<Value>(),
        "mainReason": assessment.doubt.and_then(reasons::doubt),
        "reasons": gaps.chain(concerns).chain(alone).collect::<Value>(),
        "warnings": verdict.warnings,
        "bars": bars.collect::<Value>(),
        // The decision is stored by now, so a picture that fails must not make it look failed.
        "network": network(verdict, &names).ok(),
    }))
}

impl Ask {
    pub fn answer(self, wallet: &Wallet) -> Result<Value> {
        let genesis = wallet.pin().genesis;
        match self {
            Self::Request { amount, memo } => {
                wallet.rules()?;
                request(wallet, &payments::request_for(wallet, amount.0, &memo, DEFAULT_REQUEST_LIFE, now_ms())?)
            }
            Self::RequestRefund { sale, amount, memo } => {
                request(wallet, &payments::request_refund(wallet, shown::hash(&sale)?, amount.0, &memo, now_ms())?)
            }
            Self::Accept { text, request, force } => {
                let presented = Presented { signed: message::decode(&text, genesis)?, proof: None, identity: None };
                let request = request.as_deref().map(shown::id).transpose()?;
                // Nothing is handed over for a refund, so no policy stands in its way.
                let force = force || payments::is_refund(&presented.signed.voucher);
                let verdict =
                    payments::accept_to_show(wallet, &presented, request, &Query::default(), force, now_ms())?;
                describe(wallet, &presented.signed, &verdict)
            }
            Self::Taken { text } => {
                let answers = wallet.answers(message::decode::<SignedVoucher>(&text, genesis)?.voucher.challenge)?;
                let Some(record) = answers.iter().find(|record| record.incoming) else { return Ok(Value::Null) };
                let mut json = shown::sale(record);
                json["wasShown"] = wallet.was_shown(record.id)?.into();
                Ok(json)
            }
            Self::Shown { id } => wallet.set_shown(shown::hash(&id)?, true).map(Value::from),
            Self::Cash { text } => payments::cash(wallet, &message::decode(&text, genesis)?, now_ms()).map(Value::from),
        }
    }
}
