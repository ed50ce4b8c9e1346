//! The answer to a voucher.

use super::{terms::allowance_needed, Reason};
use crate::{
    payments::{is_refund, Decision, Judgement},
    report::{Drawing, Report},
    roll::{RowState, SaleState},
    text::{
        address, safe, time,
        value::{Moment, Money, Who},
    },
    wallet::{Names, Wallet},
    warning::Warning,
    Result,
};
use overdraft_primitives::{BlockNumber, Hash, Message, Voucher, VoucherId};
use overdraft_risk::assess::Gap;
use serde::Serialize;

/// What became of a voucher.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct SaleView {
    /// Whether it is stored, to be cashed.
    pub accepted: bool,
    /// Whether it was taken against the policy.
    pub forced: bool,
    /// Its id.
    pub id: VoucherId,
    /// The payer's address.
    pub payer: String,
    /// The id of the request that it answers.
    pub request: String,
    /// Its last block.
    pub valid_until: BlockNumber,
    /// The time of that block, in ISO 8601.
    pub expires: String,
    /// By when a sync must start for the guarantee to hold, in ISO 8601.
    pub sync_by: Option<String>,
    /// The memo of the request.
    pub memo: String,
    /// The name that the payer has committed to on the chain, if it showed one.
    pub name: Option<String>,
    /// The allowance for this payee that would have guaranteed it in full, if the payer's is too small. It is rounded up.
    pub allowance_needed: Option<Money>,
    /// The block of the snapshot that it was judged on.
    pub snapshot_block: BlockNumber,
}

impl SaleView {
    /// The `judgement` on `voucher`, on the chain `genesis`.
    pub fn of(voucher: &Voucher, judgement: &Judgement, genesis: Hash) -> Self {
        let appraisal = &judgement.appraisal;
        let time_of = |block| time::show(appraisal.assessment.calendar.time_of(block));
        Self {
            accepted: judgement.decision != Decision::Declined,
            forced: judgement.decision == Decision::Forced,
            id: voucher.id(genesis),
            payer: address::show(&voucher.payer),
            request: judgement.request.clone(),
            valid_until: voucher.valid_until,
            expires: time_of(voucher.valid_until),
            sync_by: appraisal.horizon.map(time_of),
            memo: judgement.memo.clone(),
            name: judgement.name.clone(),
            allowance_needed: allowance_needed(&appraisal.assessment.guarantee),
            snapshot_block: appraisal.snapshot_block,
        }
    }
}

/// A range of what the payee may receive.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct BarView {
    /// The least, rounded down.
    pub low: Money,
    /// The most, rounded down.
    pub high: Money,
    /// The chance that it receives that much.
    pub chance: f64,
}

/// The payer or one of the lenders behind it, in a picture of the payer's loans.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct LenderView {
    /// Its name or address.
    pub name: String,
    /// Its chance of paying.
    pub reputation: f64,
    /// How many loans lie between it and the payer.
    pub ring: usize,
    /// Its place within that ring.
    pub place: usize,
}

/// A loan in that picture.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct LinkView {
    /// The lender's place among the parties.
    pub from: usize,
    /// The borrower's place among the parties.
    pub to: usize,
    /// What still stands behind the borrower, rounded down.
    pub amount: Money,
}

/// A picture of a payer's loans.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct NetworkView {
    /// The payer, and then its lenders.
    pub parties: Vec<LenderView>,
    /// The loans between them.
    pub loans: Vec<LinkView>,
    /// How many more loans are not drawn.
    pub left_out: usize,
}

impl NetworkView {
    fn of(judgement: &Judgement, names: &Names) -> Result<Self> {
        let near = &judgement.appraisal.assessment.neighbourhood;
        let drawing = Drawing::new(near.graph.view(), 0, |number| Ok(names.label(&near.accounts[number as usize])))?;
        let parties = drawing.parties.iter().map(|party| LenderView {
            name: safe::line(&party.name),
            reputation: party.reputation,
            ring: party.column,
            place: party.row,
        });
        let loans = drawing.loans.iter().map(|&(from, to, amount)| LinkView { from, to, amount: Money::down(amount) });
        Ok(Self { parties: parties.collect(), loans: loans.collect(), left_out: drawing.left_out })
    }
}

/// What became of a voucher, and all that lies behind that.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct VerdictView {
    /// The decision.
    pub sale: SaleView,
    /// Whether the voucher pays this wallet back for a purchase.
    pub is_refund: bool,
    /// What it is for.
    pub amount: Money,
    /// Who pays.
    pub payer: Who,
    /// The memo of the request, with any control characters spelled out.
    pub memo: String,
    /// Where it stands, as the history will show it.
    pub standing: SaleState,
    /// The part that is guaranteed, rounded down.
    pub guaranteed: Money,
    /// The part that is not, rounded up.
    pub at_risk: Money,
    /// The guarantor whose cover the guarantee counts on.
    pub guarantor: Option<Who>,
    /// The chance of full payment.
    pub chance: f64,
    /// What is wrong with the device's clock.
    pub clock: Option<Warning>,
    /// The rule of the policy to name first, if any is broken.
    pub declined_for: Option<Reason>,
    /// Why the payment falls short of that rule, if the rule itself does not say.
    pub because: Option<Reason>,
    /// The rules of the policy that the payment breaks.
    pub objections: Vec<Reason>,
    /// The main reason why the chance of full payment is low, if it is.
    pub main_reason: Option<Reason>,
    /// What else lies behind the figures.
    pub reasons: Vec<Reason>,
    /// Things that did not stop the decision.
    pub warnings: Vec<Warning>,
    /// What the payee may receive, smallest amounts first.
    pub bars: Vec<BarView>,
    /// Who lends to the payer.
    pub network: Option<NetworkView>,
}

impl VerdictView {
    /// The `judgement` of `wallet` on `voucher`.
    pub fn of(wallet: &Wallet, voucher: &Voucher, judgement: &Judgement) -> Result<Self> {
        let (appraisal, names) = (&judgement.appraisal, wallet.contacts().names()?);
        let (assessment, report) = (&appraisal.assessment, Report::of_appraisal(appraisal, voucher.amount, &names)?);
        let gaps = assessment.guarantee.gaps.iter().filter_map(|gap| Reason::of_gap(gap, assessment.calendar, &names));
        let gaps: Vec<_> = gaps.collect();
        let concerns =
            assessment.concerns.iter().map(|concern| Reason::of_concern(concern, assessment.calendar, &names));
        let main_reason = assessment.doubt.and_then(Reason::of_doubt);
        let must_sync = assessment.guarantee.gaps.contains(&Gap::PayeeMustSync);
        let objections = Reason::of_objections(judgement);
        // With a wrong clock every other figure is beside the point, and so is a chance to a shop that takes none.
        // A shop that trusts strangers takes low chances too, until its sum is used up.
        let trusts_strangers = wallet.settings().limits()?.max_risk_strangers.is_some();
        let rank = |rule: &&Reason| match rule {
            Reason::UnknownTime => 0,
            Reason::NotGuaranteed { .. } => 1,
            Reason::TotalRisk { .. } if trusts_strangers => 2,
            _ => 3,
        };
        let declined_for = objections.iter().min_by_key(rank).cloned();
        let because = match declined_for {
            Some(Reason::ChanceTooLow { .. } | Reason::NotGuaranteed { .. }) if must_sync => {
                Some(Reason::PayeeMustSync)
            }
            Some(Reason::ChanceTooLow { .. }) => main_reason.clone(),
            Some(Reason::NotGuaranteed { .. }) => gaps.first().cloned(),
            _ => None,
        };
        let until = appraisal.horizon.map(|block| Moment(assessment.calendar.time_of(block)));
        let standing = match judgement.decision {
            Decision::Declined => RowState::Declined.into(),
            _ if is_refund(voucher) => RowState::Pending.into(),
            _ => SaleState::unsettled(voucher.amount, assessment.guaranteed, until),
        };
        let part = |amount, round: fn(_) -> _| Money::part(amount, voucher.amount, round);
        let bars = report.bands().into_iter().map(|band| BarView {
            low: part(band.low, Money::down),
            high: part(band.high, Money::down),
            chance: report.capped(band.probability),
        });
        Ok(Self {
            sale: SaleView::of(voucher, judgement, wallet.pin().genesis),
            is_refund: is_refund(voucher),
            amount: Money(voucher.amount),
            payer: names.who(&voucher.payer),
            memo: safe::line(&judgement.memo),
            standing: standing.rounded(voucher.amount),
            guaranteed: part(report.guaranteed, Money::down),
            at_risk: part(report.at_risk(), Money::up),
            guarantor: assessment.guarantee.guarantor.as_ref().map(|guarantor| names.who(guarantor)),
            chance: report.capped(report.estimate.p_full),
            clock: appraisal.clock.fault.map(Warning::from),
            declined_for,
            because,
            objections,
            main_reason,
            reasons: gaps
                .into_iter()
                .chain(concerns)
                .chain(appraisal.knows_nobody.then_some(Reason::TrustsNobody))
                .collect(),
            warnings: judgement.warnings.clone(),
            bars: bars.collect(),
            // The decision is stored by now, so a picture that fails must not make it look failed.
            network: NetworkView::of(judgement, &names).ok(),
        })
    }
}
