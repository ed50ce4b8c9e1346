//! The messages that people sign. Their encoding is frozen: a change needs a new [`Message::VERSION`].

use crate::{AccountId, Balance, BlockNumber, Message, Rules, Signature, VoucherId};
use alloc::vec::Vec;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_runtime::{traits::ConstU32, BoundedVec, Permill};

/// The terms of a loan. Lender and borrower sign the same bytes.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Agreement {
    /// Whose coins are locked.
    pub lender: AccountId,
    /// Whose payments they cover.
    pub borrower: AccountId,
    /// Locked on the lender's account from opening to the last block.
    pub amount: Balance,
    /// How much more the lender covers once the lock is used up, from its own balance and lenders. At most `amount`.
    pub backstop: Balance,
    /// If set, the one account that this loan may ever pay.
    pub only_payee: Option<AccountId>,
    /// The loan can be drawn from this block or from its registration, whichever is later.
    pub start: BlockNumber,
    /// The last block in which the agreement can be registered.
    pub open_by: BlockNumber,
    /// For how many blocks the loan can be drawn.
    pub duration: BlockNumber,
    /// Blocks from a draw to its due date.
    pub repayment_time: BlockNumber,
    /// The interest for the whole term, held on the borrower at opening.
    pub interest: Balance,
    /// What each party pays to the account that registers the agreement.
    pub opening_fee: Balance,
    /// Held on the borrower at opening, and charged at closing if the loan was ever drawn.
    pub closing_fee: Balance,
    /// The lender's reputation from which the interest was quoted. The chain does not use it.
    pub lender_reputation: Permill,
    /// The borrower's reputation at that time. The chain does not use it.
    pub borrower_reputation: Permill,
    /// Random bytes that tell equal terms apart.
    pub salt: [u8; 16],
}

impl Message for Agreement {
    const KIND: &'static str = "overdraft/agreement";
}

/// Why an agreement cannot open, whatever the parties' balances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TermsError {
    /// Lender and borrower are one account.
    LenderIsBorrower,
    /// The earmark names the lender or the borrower, which the loan could never pay.
    EarmarkNamesParty,
    /// The amount is below the existential deposit.
    AmountTooSmall,
    /// The backstop exceeds the amount.
    BackstopAboveAmount,
    /// A sum of the terms does not fit a [`Balance`].
    Overflow,
    /// The duration is zero, or it or the repayment time exceeds [`Rules::max_duration`].
    BadDuration,
    /// `open_by` has passed.
    Expired,
    /// `open_by` or `start` is more than [`Rules::max_validity`] blocks away.
    TooFarAhead,
}

impl Agreement {
    /// Checks that these terms can be registered in block `now`.
    pub fn check(&self, now: BlockNumber, rules: &Rules) -> Result<(), TermsError> {
        let ensure = |holds: bool, error: TermsError| holds.then_some(()).ok_or(error);
        let names_party = self.only_payee.as_ref().is_some_and(|payee| [&self.lender, &self.borrower].contains(&payee));
        ensure(self.lender != self.borrower, TermsError::LenderIsBorrower)?;
        ensure(!names_party, TermsError::EarmarkNamesParty)?;
        ensure(self.amount >= rules.existential_deposit.max(1), TermsError::AmountTooSmall)?;
        ensure(self.backstop <= self.amount, TermsError::BackstopAboveAmount)?;
        ensure(self.amount.checked_add(self.backstop).is_some(), TermsError::Overflow)?;
        ensure(self.opening_cost(rules).is_some(), TermsError::Overflow)?;
        ensure((1..=rules.max_duration).contains(&self.duration), TermsError::BadDuration)?;
        ensure(self.repayment_time <= rules.max_duration, TermsError::BadDuration)?;
        ensure(now <= self.open_by, TermsError::Expired)?;
        ensure(self.open_by.max(self.start) <= now.saturating_add(rules.max_validity), TermsError::TooFarAhead)
    }

    /// What the borrower must be able to spend at opening: interest, both fees and the deposit.
    pub fn opening_cost(&self, rules: &Rules) -> Option<Balance> {
        self.interest.checked_add(self.opening_fee)?.checked_add(self.closing_fee)?.checked_add(rules.loan_deposit)
    }
}

/// An agreement that anyone can register.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct SignedAgreement {
    /// The terms.
    pub agreement: Agreement,
    /// The lender's signature of them.
    pub lender_signature: Signature,
    /// The borrower's signature of them.
    pub borrower_signature: Signature,
}

/// A promise to pay, made offline in answer to a payee's request.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Voucher {
    /// Who pays.
    pub payer: AccountId,
    /// Who is paid.
    pub payee: AccountId,
    /// How much.
    pub amount: Balance,
    /// The random bytes of the payee's request, which show that the voucher was made for this sale.
    pub challenge: [u8; 16],
    /// The last block in which it can be settled, or its arrears collected.
    pub valid_until: BlockNumber,
}

impl Message for Voucher {
    const KIND: &'static str = "overdraft/voucher";
}

/// A voucher that anyone can settle.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct SignedVoucher {
    /// The promise.
    pub voucher: Voucher,
    /// The payer's signature of it.
    pub signature: Signature,
}

/// A payee's consent to cash a voucher and to pay the fee out of the proceeds if the payer cannot.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Claim {
    /// The voucher's id.
    pub voucher: VoucherId,
    /// What is still owed on it. Every claim lowers this, so nobody can replay one to burn the payee's money in fees.
    pub owed: Balance,
}

impl Message for Claim {
    const KIND: &'static str = "overdraft/claim";
}

/// A payee's word that it took these vouchers, which somebody else has settled.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, TypeInfo)]
pub struct Acknowledgement {
    /// The payee of them all.
    pub payee: AccountId,
    /// The last valid block and the id of each, in rising order.
    pub vouchers: BoundedVec<(BlockNumber, VoucherId), ConstU32<{ Acknowledgement::MAX_VOUCHERS }>>,
}

impl Acknowledgement {
    /// How many vouchers one holds.
    pub const MAX_VOUCHERS: u32 = 100;
}

impl Message for Acknowledgement {
    const KIND: &'static str = "overdraft/acknowledgement";
}

/// The opening of an identity commitment. The commitment on the chain is its [`Message::id`].
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Identity {
    /// The account that commits, so that no other can copy the commitment.
    pub account: AccountId,
    /// Who owns it, in UTF-8, by the owner's own word.
    pub name: Vec<u8>,
    /// Random bytes that keep the name from being guessed.
    pub salt: [u8; 16],
}

impl Message for Identity {
    const KIND: &'static str = "overdraft/identity";
}

/// An online payment. Nobody signs this; its [`Message::id`] names the receipt that proves it was made.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct OnlinePayment {
    /// Who pays.
    pub payer: AccountId,
    /// Who is paid.
    pub payee: AccountId,
    /// How much.
    pub amount: Balance,
    /// The nonce of the payer's transaction.
    pub nonce: u32,
}

impl Message for OnlinePayment {
    const KIND: &'static str = "overdraft/payment";
}

impl OnlinePayment {
    /// The last block of the receipt for a payment in `block`: the end of the second epoch after its own. So a payer
    /// that does not know the block can still find the receipt.
    pub fn kept_until(block: BlockNumber, epoch_length: BlockNumber) -> BlockNumber {
        let epoch = block.checked_div(epoch_length).unwrap_or_default();
        epoch.saturating_add(3).saturating_mul(epoch_length).saturating_sub(1)
    }
}
