//! An assessment in a shopkeeper's words, as JSON, and as a page.

mod advice;
mod drawing;
mod html;
mod words;

pub use advice::{explain_gap, what_would_help};
pub use drawing::{Drawing, Party};
pub use words::{percent, TRUSTS_NOBODY};

use crate::{
    payments::{Appraisal, Judgement},
    text::{
        amount::show,
        duration::describe,
        money::written,
        readable::{self, down},
    },
    wallet::Names,
    Result,
};
use overdraft_primitives::{AccountId, Balance};
use overdraft_risk::{
    assess::{backers, Assessment, Concern, Doubt, Stress},
    confidence::{Estimate, Outcome},
    graph::Graph,
    interest::in_tokens,
    merit::STRANGER,
};
use serde_json::{json, Value};

/// What every reader of an estimate must be told.
pub const CAVEAT: &str = "No estimate sees a cheat's first strike coming. Only what is guaranteed is safe.";

/// A histogram has this many bars at most.
const BARS: usize = 8;
/// How many lenders are named.
const LENDERS: usize = 5;

/// One of the payer's lenders.
#[derive(Clone, Debug)]
pub struct Lender {
    /// Its name or address.
    pub account: String,
    /// How much of the payment its loans could cover.
    pub covers: Balance,
    /// Its probability of paying.
    pub reputation: f64,
}

/// A range of what a payee may receive.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    /// The least.
    pub low: Balance,
    /// The most.
    pub high: Balance,
    /// The chance that it receives that much.
    pub probability: f64,
}

/// Everything that is said about one payment. Its strings may hold other people's text, and are escaped where shown.
#[derive(Clone, Debug)]
pub struct Report {
    /// The payer's name or address.
    pub payer: String,
    /// The payment.
    pub amount: Balance,
    /// What the payee can expect.
    pub estimate: Estimate,
    /// The floor from earmarks, reserves and covers.
    pub guaranteed: Balance,
    /// The guarantor whose cover that counts on.
    pub guarantor: Option<String>,
    /// When the payee must have synced for the floor to hold.
    pub sync_by_ms: Option<u64>,
    /// The stress cases. An imported snapshot has none, since it has no balances or locks.
    pub stress: Vec<Stress>,
    /// The payer's probability of paying.
    pub reputation: f64,
    /// The lenders that matter most.
    pub lenders: Vec<Lender>,
    /// The rules of the payee's policy that the payment breaks.
    pub objections: Vec<String>,
    /// The main reason why the chance of full payment is low, if it is.
    pub main_reason: Option<String>,
    /// What else lies behind the figures.
    pub reasons: Vec<String>,
    /// What the payer could do to be guaranteed.
    pub help: Vec<String>,
}

impl Report {
    /// The report of `estimate` for a payment by account `payer` of `graph`, whose accounts `name` names.
    pub fn of_estimate(
        graph: Graph<'_>,
        payer: u32,
        amount: Balance,
        estimate: Estimate,
        name: impl Fn(u32) -> Result<String>,
    ) -> Result<Self> {
        let named = backers(graph, payer, amount)?.into_iter().filter(|backer| backer.account != payer).take(LENDERS);
        let lenders =
            named.map(|b| Ok(Lender { account: name(b.account)?, covers: b.covers, reputation: b.reputation }));
        let reputation = graph.node(payer)?.probability();
        let is_stranger = (reputation - STRANGER).abs() < 1e-9;
        let stranger = || format!("The payer has a stranger's reputation of {STRANGER}.");
        Ok(Self {
            payer: name(payer)?,
            amount,
            estimate,
            guaranteed: 0,
            guarantor: None,
            sync_by_ms: None,
            help: Vec::new(),
            main_reason: None,
            stress: Vec::new(),
            reputation,
            lenders: lenders.collect::<Result<_>>()?,
            objections: Vec::new(),
            reasons: is_stranger.then(stranger).into_iter().collect(),
        })
    }

    /// The report of a payment on a snapshot of a chain.
    pub fn of_assessment(assessment: &Assessment, amount: Balance, names: &Names) -> Result<Self> {
        let accounts: &[AccountId] = &assessment.neighbourhood.accounts;
        let name = |number: u32| Ok(names.label(&accounts[number as usize]));
        let mut report =
            Self::of_estimate(assessment.neighbourhood.graph.view(), 0, amount, assessment.estimate.clone(), name)?;
        (report.guaranteed, report.stress) = (assessment.guaranteed, assessment.stress.clone());
        report.guarantor = assessment.guarantee.guarantor.as_ref().map(|guarantor| names.label(guarantor));
        report.main_reason = assessment.doubt.and_then(|doubt| words::doubt(doubt, amount));
        let gaps = assessment.guarantee.gaps.iter();
        report.reasons.extend(gaps.filter_map(|gap| explain_gap(gap, assessment.calendar, names)));
        let is_known = !assessment.concerns.contains(&Concern::PayerNotInSnapshot);
        let is_said = matches!(assessment.doubt, Some(Doubt::Short(funds)) if funds == assessment.balance);
        if is_known && !is_said && assessment.balance.saturating_add(assessment.guaranteed) < amount {
            let part =
                if assessment.balance == 0 { "none".into() } else { format!("only {}", down(assessment.balance)) };
            report.reasons.push(format!("The payer's last known balance covers {part} of this."));
        }
        report
            .reasons
            .extend(assessment.concerns.iter().map(|concern| words::concern(concern, assessment.calendar, names)));
        Ok(report)
    }

    /// The report of a voucher for `amount` that this wallet has judged.
    pub fn of_judgement(judgement: &Judgement, amount: Balance, names: &Names) -> Result<Self> {
        let mut report = Self::of_appraisal(&judgement.appraisal, amount, names)?;
        if let Some((share, objection)) = judgement.exceeded_share.zip(report.objections.last_mut()) {
            *objection += &words::share(share);
        }
        Ok(report)
    }

    /// The report of a payment to this wallet.
    pub fn of_appraisal(appraisal: &Appraisal, amount: Balance, names: &Names) -> Result<Self> {
        let mut report = Self::of_assessment(&appraisal.assessment, amount, names)?;
        report.objections =
            appraisal.objections.iter().map(|objection| words::objection(objection, appraisal)).collect();
        report.sync_by_ms = appraisal.horizon.map(|horizon| appraisal.assessment.calendar.time_of(horizon));
        report.help = what_would_help(&appraisal.assessment.guarantee, amount, names);
        if appraisal.knows_nobody && report.at_risk() > 0 {
            report.reasons.push(words::TRUSTS_NOBODY.into());
        }
        let age = appraisal.snapshot_age_ms.map_or("of unknown age".into(), |age| format!("{} old", describe(age)));
        report.reasons.push(format!("The snapshot is {age}."));
        Ok(report)
    }

    /// The part of the payment that is not guaranteed.
    pub fn at_risk(&self) -> Balance {
        self.amount.saturating_sub(self.guaranteed)
    }

    /// The one thing that matters most: that the payment is guaranteed in full, or how much of it is at risk.
    pub fn headline(&self) -> String {
        match (self.at_risk(), self.guaranteed) {
            (0, _) => "Guaranteed in full".into(),
            (at_risk, 0) => format!("At risk: all {}", written(at_risk)),
            (at_risk, floor) => {
                format!("At risk: {}; guaranteed: {}", readable::part(at_risk, self.amount, readable::up), down(floor))
            }
        }
    }

    /// A probability of this estimate. One from a sample is never certainty.
    pub fn capped(&self, probability: f64) -> f64 {
        if self.estimate.walks > 0 {
            probability.min(1.0 - f64::EPSILON)
        } else {
            probability
        }
    }

    /// A probability of this estimate, in per cent.
    pub fn chance(&self, probability: f64) -> String {
        percent(self.capped(probability))
    }

    /// The distribution in a few bands, smallest amounts first. Nothing and everything keep bands of their own.
    pub fn bands(&self) -> Vec<Band> {
        let outcomes = &self.estimate.distribution;
        let place = |outcome: &Outcome| match outcome.amount {
            amount if outcomes.len() <= BARS || amount == 0 || amount == self.amount => (amount, true),
            amount => (amount / self.amount.div_ceil(BARS as Balance - 2), false),
        };
        let band = |same: &[Outcome]| Band {
            low: same[0].amount,
            high: same[same.len() - 1].amount,
            probability: same.iter().map(|outcome| outcome.probability).sum(),
        };
        outcomes.chunk_by(|a, b| place(a) == place(b)).map(band).collect()
    }

    /// Those bands as labelled bars.
    pub fn bars(&self) -> Vec<(String, f64)> {
        let bar = |band: Band| {
            let [low, high] = [band.low, band.high].map(|end| readable::part(end, self.amount, down));
            (if low == high { low } else { format!("{low} to {high}") }, band.probability)
        };
        self.bands().into_iter().map(bar).collect()
    }

    /// The three figures, each as a heading and a sentence.
    pub fn figures(&self) -> Vec<(&'static str, String)> {
        words::figures(self)
    }

    /// The JSON form. Money is an exact decimal string, and statistics are numbers in tokens.
    pub fn json(&self) -> Value {
        let estimate = &self.estimate;
        let tokens = |units: f64| units * in_tokens(1);
        let tidy = |number: f64| (number * 1e12).round() / 1e12;
        let outcomes = estimate
            .distribution
            .iter()
            .map(|o| json!({ "amount": show(o.amount), "probability": tidy(o.probability) }));
        let stress = self.stress.iter().map(|case| json!({ "rivals": case.rivals, "paid": show(case.paid) }));
        let lenders = self.lenders.iter().map(|lender| {
            json!({ "account": lender.account, "covers": show(lender.covers), "reputation": lender.reputation })
        });
        json!({
            "amount": show(self.amount),
            "expected": tidy(tokens(estimate.mean)),
            "expected_ci95": estimate.mean_ci95.map(tokens).map(tidy),
            "p_full": tidy(estimate.p_full),
            "p_full_ci95": estimate.p_full_ci95.map(tidy),
            "guaranteed": show(self.guaranteed),
            "at_risk": show(self.at_risk()),
            "guarantor": self.guarantor,
            "would_help": self.help,
            "distribution": outcomes.collect::<Value>(),
            "walks": estimate.walks,
            "exact": estimate.walks == 0,
            "stress": stress.collect::<Value>(),
            "reputation": self.reputation,
            "lenders": lenders.collect::<Value>(),
            "objections": self.objections,
            "main_reason": self.main_reason,
            "reasons": self.reasons,
            "caveat": CAVEAT,
        })
    }
}
