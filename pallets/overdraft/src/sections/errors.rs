//! Why a call fails. New errors go at the end.

#[frame_support::pallet_macros::pallet_section]
mod errors {
    #[pallet::error]
    pub enum Error<T> {
        /// The lender and the borrower must be different accounts.
        LenderIsBorrower,
        /// `only_payee` is the lender or the borrower, which the loan could never pay.
        EarmarkNamesParty,
        /// A loan must be at least the existential deposit.
        LoanTooSmall,
        /// The backstop cannot exceed the amount.
        BackstopAboveAmount,
        /// The amounts or block numbers are too large to add up.
        TermsOverflow,
        /// The duration is zero, or it or the repayment time exceeds `MaxDuration`.
        BadDuration,
        /// The agreement's `open_by` block has passed.
        AgreementExpired,
        /// `open_by` or `start` is more than `MaxValidity` blocks away.
        AgreementTooFarAhead,
        /// This agreement has been opened or offered before. Make a new one with another salt.
        AgreementAlreadyUsed,
        /// The lender did not sign these terms for this chain.
        BadLenderSignature,
        /// The borrower did not sign these terms for this chain.
        BadBorrowerSignature,
        /// The lender cannot spend the amount and the opening fee, or an offer's deposit, and stay alive.
        LenderLacksFunds,
        /// The borrower cannot spend the interest, both fees and the deposit, and stay alive.
        BorrowerLacksFunds,
        /// The borrower already has `MaxLoansPerBorrower` loans that have not ended.
        TooManyLoans,
        /// Only the lender may do this.
        NotTheLender,
        /// Only the borrower may do this.
        NotTheBorrower,
        /// There is no offer with this id.
        UnknownOffer,
        /// This borrower has no loan with this id.
        UnknownLoan,
        /// The loan's last block has not passed. Nobody can end a loan early.
        LoanNotEnded,
        /// The loan has closed already.
        LoanAlreadyClosed,
        /// No unpaid interest has accrued.
        NoInterestDue,
        /// The amount is zero.
        ZeroAmount,
        /// The payer and the payee must be different accounts.
        PayerIsPayee,
        /// The payer did not sign this voucher for this chain.
        BadVoucherSignature,
        /// The voucher's last valid block has passed.
        VoucherExpired,
        /// The voucher's last valid block is more than `MaxValidity` blocks away.
        VoucherTooFarAhead,
        /// This voucher has been settled. If it was left short, use `collect_arrears`.
        VoucherAlreadySettled,
        /// The payee has no account, and the amount is too small to make one.
        BelowExistentialDeposit,
        /// The search needs more loans than `max_loans`. Nothing was paid; try again with a higher bound.
        MaxLoansTooLow,
        /// The payer's balance and loans do not cover the whole amount.
        InsufficientFunds,
        /// This payer has no arrears on this voucher.
        NoArrears,
        /// The debtor has nothing that can be collected now.
        NothingToCollect,
        /// The payee did not sign this claim for what is owed now.
        BadClaimSignature,
        /// What the claim collects does not cover its fee and leave the payee's account alive.
        ClaimCannotPayFee,
        /// Nothing is owed on this loan.
        NoDebt,
        /// The amount is more than is owed. Give no amount to repay everything.
        RepaymentExceedsDebt,
        /// The sender cannot spend this much and stay alive.
        BalanceTooLow,
        /// No part of this debt is past its due date.
        NotOverdue,
        /// An identity can be set once only.
        IdentityAlreadySet,
        /// An identity must be set before the account's first loan or payment.
        IdentityTooLate,
        /// The pallet's records and the balances disagree. Nothing was changed.
        Inconsistent,
        /// The sender cannot spend `RecordFee` for each new record that this makes, and stay alive.
        CannotPayForRecords,
        /// A cover or a reserve must be for another account than the sender.
        PledgeToSelf,
        /// The cover or reserve already runs for longer than this. It can grow or be extended, and never shrink.
        CannotShrink,
        /// There is no such cover, reserve or membership to close.
        UnknownRecord,
        /// Its last block has not passed. Nobody can end a cover, a reserve or a membership early.
        NotEnded,
        /// The guarantor and the member must be different accounts.
        GuarantorIsMember,
        /// A member's limit must be above zero.
        ZeroLimit,
        /// The invitation's `open_by` block has passed.
        InvitationExpired,
        /// `issued` is in the future, or `open_by` is more than `MaxValidity` blocks after it.
        InvitationTooFarAhead,
        /// This invitation has been registered or offered before. Make a new one with another salt.
        InvitationAlreadyUsed,
        /// The guarantor has given notice, or newer terms, since this invitation was `issued`.
        InvitationSuperseded,
        /// The member has another guarantor until that membership ends. It can have one at a time.
        HasAnotherGuarantor,
        /// The guarantor did not sign these terms for this chain.
        BadGuarantorSignature,
        /// The member did not sign these terms for this chain.
        BadMemberSignature,
        /// The guarantor cannot spend the deposit and the fee for registering, and stay alive.
        GuarantorLacksFunds,
        /// Only the guarantor may do this.
        NotTheGuarantor,
        /// Only the member may do this.
        NotTheMember,
        /// This account has no running membership.
        NotAMember,
        /// Notice has been given already.
        AlreadyUnderNotice,
        /// The items before this one have used up the bundle's weight. Send it again.
        BundleFull,
        /// No outcome of this voucher waits for this payee: it is unsettled, witnessed already, or has expired.
        NothingToAcknowledge,
        /// The payee did not sign this for this chain, or its vouchers are none, repeated or not in rising order.
        BadAcknowledgement,
        /// The new limit is not below the one in force.
        LimitNotLower,
        /// A lower limit is waiting out its notice. Another can follow once that binds.
        LimitAlreadyFalling,
        /// The member's running membership is of the other kind. A total and a limit cannot follow each other until it ends.
        OtherKindOfMembership,
        /// A total must be above zero. To suspend a member, use `lower_total`.
        ZeroTotal,
        /// The first allowances must each be above zero and for another payee, and together be within the total.
        BadFirstAllowances,
        /// The member cannot spend the savings that the invitation asks for, and stay alive.
        MemberLacksSavings,
        /// The member owes this guarantor through more than 100 payees. Some must be repaid before a total starts.
        TooManyDebts,
        /// This account has no running membership with a total.
        NoTotal,
        /// The allowance would rise by more than the spare. Lower another, or repay; `total_summary` gives the spare.
        AllowanceBeyondSpare,
        /// This allowance is waiting out its notice. It can be lowered again once that has run.
        AllowanceAlreadyFalling,
        /// A member has 16 allowances at most. One that is lowered to 0 makes room after the notice period.
        TooManyAllowances,
        /// A member changes its allowances 4 times a day at most. One change can set all of them.
        TooManyChangesToday,
        /// This change has expired, or its counter is not the membership's. `total_summary` gives the counter.
        StaleAllowanceChange,
        /// This change names no allowance.
        NoAllowanceGiven,
        /// The new total is not below the one in force.
        TotalNotLower,
        /// The new total is not above the one in force.
        TotalNotHigher,
        /// The total is above the one that both parties signed. That takes a new invitation.
        AboveSignedTotal,
        /// The membership has not ended. Give notice first, or forgive the debt with `repay_cover_for`.
        StillAMember,
        /// The member still has savings. `collect_savings` comes before a write-off.
        SavingsNotSpent,
    }
}
