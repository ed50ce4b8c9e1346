//! What the pallet reports. New events go at the end.

#[frame_support::pallet_macros::pallet_section]
mod events {
    #[pallet::event]
    #[pallet::generate_deposit(pub(crate) fn deposit_event)]
    pub enum Event<T: Config> {
        /// A lender has offered a loan. The borrower can take it with `accept_loan`.
        LoanOffered { loan: LoanId, lender: AccountId, borrower: AccountId, amount: Balance },
        /// An offer was withdrawn, or has expired.
        OfferRemoved { loan: LoanId },
        /// A loan has opened. It can be drawn from block `start` to block `end`, both included.
        LoanOpened {
            loan: LoanId,
            lender: AccountId,
            borrower: AccountId,
            amount: Balance,
            start: BlockNumber,
            end: BlockNumber,
        },
        /// One agreement of a bundle did not open.
        LoanRefused { index: u32, loan: LoanId, error: DispatchError },
        /// A loan has closed: `released` went back to the lender, and `debt` is still owed.
        LoanClosed { loan: LoanId, lender: AccountId, borrower: AccountId, released: Balance, debt: Balance },
        /// A lender has received interest.
        InterestPaid { loan: LoanId, lender: AccountId, amount: Balance },
        /// Coins crossed a loan, for the payment in the next `Settled` or `Paid` event and for its fee.
        /// The borrower now owes them to the lender.
        Drawn { loan: LoanId, lender: AccountId, borrower: AccountId, from_lock: Balance, from_backstop: Balance },
        /// A voucher, or its arrears, paid `from_balance + from_loans`. `short` is still owed, and `fee` was
        /// collected from the payer and its loans on top.
        Settled {
            voucher: VoucherId,
            payer: AccountId,
            payee: AccountId,
            from_balance: Balance,
            from_loans: Balance,
            short: Balance,
            fee: Balance,
        },
        /// One voucher of a bundle was not settled.
        VoucherRefused { index: u32, voucher: VoucherId, error: DispatchError },
        /// A claim cost `fee`. The payee bore whatever part of it the `Settled` event does not show as collected.
        Claimed { voucher: VoucherId, payee: AccountId, fee: Balance },
        /// An online payment was made in full.
        Paid { payer: AccountId, payee: AccountId, from_balance: Balance, from_loans: Balance },
        /// A debt was repaid or collected, and `debt` is left.
        Repaid { loan: LoanId, lender: AccountId, borrower: AccountId, amount: Balance, debt: Balance },
        /// A lender gave up a debt.
        WrittenOff { loan: LoanId, lender: AccountId, borrower: AccountId, amount: Balance },
        /// An account has committed to an identity.
        IdentitySet { account: AccountId, commitment: Hash },
        /// A cover was locked, added to or extended. It is now of `amount`, and can be drawn through block `end`.
        CoverLocked { guarantor: AccountId, payee: AccountId, amount: Balance, end: BlockNumber },
        /// A cover paid `amount`, which the next `Settled` event counts in `from_loans`. The member owes it, and `fee`.
        CoverDrawn { guarantor: AccountId, member: AccountId, payee: AccountId, amount: Balance, fee: Balance },
        /// A debt to a guarantor was repaid or collected, and `debt` is left.
        CoverRepaid { guarantor: AccountId, member: AccountId, payee: AccountId, amount: Balance, debt: Balance },
        /// A guarantor gave up a debt.
        CoverWrittenOff { guarantor: AccountId, member: AccountId, payee: AccountId, amount: Balance },
        /// A cover has ended, and `released` went back to its guarantor.
        CoverClosed { guarantor: AccountId, payee: AccountId, released: Balance },
        /// A reserve was locked, added to or extended. It now holds `amount`, and can be drawn through block `end`.
        ReserveLocked { payer: AccountId, payee: AccountId, amount: Balance, end: BlockNumber },
        /// A reserve paid `amount`, which the next `Settled` event counts in `from_balance`.
        ReserveDrawn { payer: AccountId, payee: AccountId, amount: Balance },
        /// A reserve has ended, and `released` went back to its payer.
        ReserveClosed { payer: AccountId, payee: AccountId, released: Balance },
        /// A guarantor has offered a membership. The member can take it with `accept_membership`.
        MembershipOffered { invitation: Hash, guarantor: AccountId, member: AccountId, limit: Balance },
        /// An offer of membership was withdrawn, or has expired.
        MembershipOfferRemoved { invitation: Hash },
        /// A membership has started or been renewed, through block `end`. A lower `limit` waits for the notice period.
        Joined { invitation: Hash, guarantor: AccountId, member: AccountId, limit: Balance, end: BlockNumber },
        /// Notice was given, and the membership's last block is `end`.
        NoticeGiven { guarantor: AccountId, member: AccountId, end: BlockNumber },
        /// A membership's record is gone. Its debts stay.
        MembershipEnded { guarantor: AccountId, member: AccountId },
        /// A payee has stood behind a voucher that somebody else settled, whose outcome is now in the tallies.
        Acknowledged { voucher: VoucherId, payer: AccountId, payee: AccountId },
        /// A guarantor has lowered a member's limit. The old one holds through block `after`.
        LimitLowered { guarantor: AccountId, member: AccountId, limit: Balance, after: BlockNumber },
        /// A guarantor has voided the invitations that it issued to `member` before this block.
        InvitationsVoided { guarantor: AccountId, member: AccountId },
        /// A membership with a total has started or been renewed, through block `end`. `savings` are now held.
        JoinedWithTotal {
            invitation: Hash,
            guarantor: AccountId,
            member: AccountId,
            total: Balance,
            savings: Balance,
            end: BlockNumber,
        },
        /// A member's allowance for `payee` is `amount` from block `from`. Until then a higher one holds.
        AllowanceSet { member: AccountId, payee: AccountId, amount: Balance, from: BlockNumber },
        /// A guarantor has lowered a total. The allowances hold through block `after`, and then fall in proportion.
        TotalLowered { guarantor: AccountId, member: AccountId, total: Balance, after: BlockNumber },
        /// A guarantor has raised a total again.
        TotalRaised { guarantor: AccountId, member: AccountId, total: Balance },
        /// A guarantor has extended a membership through block `end`.
        MembershipRenewed { guarantor: AccountId, member: AccountId, end: BlockNumber },
        /// A former member's savings paid the repayment in the next `CoverRepaid` event.
        SavingsCollected { guarantor: AccountId, member: AccountId, amount: Balance },
        /// A former member owes nothing, and the rest of its savings has gone back to it.
        SavingsReturned { guarantor: AccountId, member: AccountId, amount: Balance },
        /// `sender` paid the repayment in the next `Repaid` or `CoverRepaid` event, in the place of its debtor.
        RepaidFor { sender: AccountId, debtor: AccountId, creditor: AccountId, amount: Balance },
        /// `sender` has made a note for the books, in its transaction with this `nonce`.
        Noted { sender: AccountId, nonce: u32, note: DeskNote },
    }
}
