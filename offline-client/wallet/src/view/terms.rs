//! The terms of a voucher, a loan or a membership that is about to be signed.

use crate::{
    covers::{Exposure, MembershipDraft},
    lending::LoanDraft,
    payments::PaymentDraft,
    text::{address, amount, time, value::Money},
};
use overdraft_primitives::{BlockNumber, Hash, LoanId, Message, VoucherId};
use overdraft_risk::assess::{Gap, Guarantee};
use serde::Serialize;
use sp_runtime::Permill;

pub(super) fn fraction(parts: Permill) -> f64 {
    f64::from(parts.deconstruct()) / 1e6
}

/// The allowance that would have closed the gaps of `guarantee`, rounded up, if one can.
pub(super) fn allowance_needed(guarantee: &Guarantee) -> Option<Money> {
    let is_hopeless = guarantee.gaps.iter().any(|gap| matches!(gap, Gap::CoverSpent { .. } | Gap::MayBeSettled));
    guarantee.gaps.iter().find_map(|gap| match gap {
        Gap::AllowanceTooLow { needed, most, .. } if needed <= most && !is_hopeless => {
            Some(Money(Money::up(*needed).0.min(*most)))
        }
        _ => None,
    })
}

/// What a voucher says, and how far its payer knows it to be guaranteed.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct PaymentTerms {
    /// Its id.
    pub id: VoucherId,
    /// The payer's address.
    pub payer: String,
    /// The payee's address.
    pub payee: String,
    /// What it is for.
    pub amount: Money,
    /// Its last block.
    pub valid_until: BlockNumber,
    /// The time of that block, in ISO 8601.
    pub expires: String,
    /// How much of it the payee can be guaranteed.
    pub guaranteed: Money,
    /// The largest payment to this payee that would be guaranteed in full.
    pub guaranteed_up_to: Money,
    /// The allowance for this payee that would guarantee it in full, if the payer's is too small. It is rounded up.
    pub allowance_needed: Option<Money>,
    /// What it will add to the payer's debts.
    pub debt: Money,
    /// The part of that which is the guarantor's fee.
    pub credit_fee: Money,
}

impl PaymentTerms {
    /// The terms of `draft` on the chain `genesis`.
    pub fn of(draft: &PaymentDraft, genesis: Hash) -> Self {
        let voucher = &draft.voucher;
        Self {
            id: voucher.id(genesis),
            payer: address::show(&voucher.payer),
            payee: address::show(&voucher.payee),
            amount: Money(voucher.amount),
            valid_until: voucher.valid_until,
            expires: time::show(draft.calendar.time_of(voucher.valid_until)),
            guaranteed: Money(draft.guarantee.amount),
            guaranteed_up_to: Money(draft.guarantee.room),
            allowance_needed: allowance_needed(&draft.guarantee),
            debt: Money(draft.debt),
            credit_fee: Money(draft.credit_fee),
        }
    }
}

/// What a loan agreement says.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct LoanTerms {
    /// The loan's id.
    pub id: LoanId,
    /// The lender's address.
    pub lender: String,
    /// The borrower's address.
    pub borrower: String,
    /// What is locked.
    pub amount: Money,
    /// What the lender covers past the lock.
    pub backstop: Money,
    /// The most that the lender can lose.
    pub max_loss: Money,
    /// The address of the one payee that it can pay, if it is earmarked.
    pub only_payee: Option<String>,
    /// For how many blocks it runs.
    pub duration: BlockNumber,
    /// The blocks from a draw to its due date.
    pub repayment_time: BlockNumber,
    /// The last block at which it can be registered.
    pub open_by: BlockNumber,
    /// The interest for the whole term.
    pub interest: Money,
    /// The simple yearly rate that the interest comes to, as a fraction.
    pub yearly_rate: f64,
    /// What each party pays to whoever registers it.
    pub opening_fee: Money,
    /// What the borrower pays at the end if it was ever drawn.
    pub closing_fee: Money,
    /// The lender's reputation, as the agreement records it.
    pub lender_reputation: f64,
    /// The borrower's reputation, as the agreement records it.
    pub borrower_reputation: f64,
}

impl LoanTerms {
    /// The terms of `draft` on the chain `genesis`.
    pub fn of(draft: &LoanDraft, genesis: Hash) -> Self {
        let terms = &draft.agreement;
        Self {
            id: terms.id(genesis),
            lender: address::show(&terms.lender),
            borrower: address::show(&terms.borrower),
            amount: Money(terms.amount),
            backstop: Money(terms.backstop),
            max_loss: Money(draft.most_lost()),
            only_payee: terms.only_payee.as_ref().map(address::show),
            duration: terms.duration,
            repayment_time: terms.repayment_time,
            open_by: terms.open_by,
            interest: Money(terms.interest),
            yearly_rate: draft.yearly_rate(),
            opening_fee: Money(terms.opening_fee),
            closing_fee: Money(terms.closing_fee),
            lender_reputation: fraction(terms.lender_reputation),
            borrower_reputation: fraction(terms.borrower_reputation),
        }
    }
}

/// What a guarantor can lose.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct ExposureView {
    /// How many payees it covers.
    pub payees: usize,
    /// To one member, which takes its total, or else its limit at each of them.
    pub one_member: Money,
    /// To all members together.
    pub all_members: Money,
}

impl From<Exposure> for ExposureView {
    fn from(Exposure { payees, one_member, all_members }: Exposure) -> Self {
        Self { payees, one_member: Money(one_member), all_members: Money(all_members) }
    }
}

/// An allowance that an invitation names.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct FirstAllowance {
    /// The payee's address.
    pub payee: String,
    /// The allowance.
    pub amount: Money,
}

/// What an invitation says.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct MembershipTerms {
    /// Its id.
    pub id: Hash,
    /// The guarantor's address.
    pub guarantor: String,
    /// The member's address.
    pub member: String,
    /// The most that the member may owe through any one payee.
    pub limit: Money,
    /// The most that it may owe through all of them together, if it has a total.
    pub total: Option<Money>,
    /// Its own coins that are held while it is a member or owes.
    pub savings: Money,
    /// Its first allowances.
    pub allowances: Vec<FirstAllowance>,
    /// For how many blocks it runs.
    pub duration: BlockNumber,
    /// The blocks from a notice to its end.
    pub notice: BlockNumber,
    /// The guarantor's fee on each draw, such as `1.5%`.
    pub fee: String,
    /// The blocks from a draw to its due date.
    pub repayment_time: BlockNumber,
    /// The last block at which it can be registered.
    pub open_by: BlockNumber,
    /// What the guarantor's known covers could lose on these terms.
    pub worst_case: ExposureView,
}

impl MembershipTerms {
    /// The terms of `draft` on the chain `genesis`.
    pub fn of(draft: &MembershipDraft, genesis: Hash) -> Self {
        let (terms, whole) = (&draft.invitation, draft.with_total.as_ref());
        let first = |(payee, amount): &(_, _)| FirstAllowance { payee: address::show(payee), amount: Money(*amount) };
        Self {
            id: draft.id(genesis),
            total: whole.map(|_| Money(terms.limit)),
            savings: Money(whole.map_or(0, |whole| whole.savings)),
            allowances: whole.into_iter().flat_map(|whole| &whole.allowances).map(first).collect(),
            guarantor: address::show(&terms.guarantor),
            member: address::show(&terms.member),
            limit: Money(terms.limit),
            duration: terms.duration,
            notice: terms.notice,
            fee: amount::show_percent(terms.fee),
            repayment_time: terms.repayment_time,
            open_by: terms.open_by,
            worst_case: draft.exposure.into(),
        }
    }
}
