//! The calls. Each checks its origin and hands over to the module that has its logic.

#[frame_support::pallet_macros::pallet_section]
mod calls {
    #[pallet::call]
    impl<T: Config> Pallet<T> {
        /// Opens a loan that both parties have signed. Anyone may send it, and receives both opening fees.
        #[pallet::call_index(0)]
        #[pallet::weight(Pallet::<T>::max_open_weight())]
        pub fn open_loan(origin: OriginFor<T>, signed: SignedAgreement) -> DispatchResultWithPostInfo {
            let registrar = ensure_signed(origin)?;
            metered(|used| Self::open_one(&registrar, &signed, used))
        }

        /// Opens several signed loans. One that fails emits `LoanRefused` and spoils nothing else.
        #[pallet::call_index(1)]
        #[pallet::weight(Pallet::<T>::bundle_weight(Pallet::<T>::max_open_weight(), bundle.len()))]
        pub fn open_loans(
            origin: OriginFor<T>,
            bundle: BoundedVec<SignedAgreement, T::MaxBundle>,
        ) -> DispatchResultWithPostInfo {
            let registrar = ensure_signed(origin)?;
            metered(|used| Self::open_bundle(&registrar, &bundle, used))
        }

        /// Offers a loan on these terms; the sender must be their lender. Only a deposit is held until the borrower
        /// accepts. `LoanOffered` gives the id.
        #[pallet::call_index(2)]
        #[pallet::weight(T::WeightInfo::offer_loan())]
        pub fn offer_loan(origin: OriginFor<T>, agreement: Agreement) -> DispatchResult {
            Self::do_offer(&ensure_signed(origin)?, agreement)
        }

        /// Opens a loan that was offered to the sender.
        #[pallet::call_index(3)]
        #[pallet::weight(T::WeightInfo::accept_loan())]
        pub fn accept_loan(origin: OriginFor<T>, loan: LoanId) -> DispatchResult {
            Self::do_accept(&ensure_signed(origin)?, loan)
        }

        /// Withdraws the sender's offer and returns its deposit. The same agreement can never open afterwards.
        #[pallet::call_index(4)]
        #[pallet::weight(T::WeightInfo::withdraw_offer())]
        pub fn withdraw_offer(origin: OriginFor<T>, loan: LoanId) -> DispatchResult {
            Self::do_withdraw(&ensure_signed(origin)?, loan)
        }

        /// Closes a loan whose last block has passed, without waiting for the chain to. Anyone may send it.
        #[pallet::call_index(5)]
        #[pallet::weight(T::WeightInfo::close_loan())]
        pub fn close_loan(origin: OriginFor<T>, borrower: AccountId, loan: LoanId) -> DispatchResult {
            ensure_signed(origin)?;
            Self::do_close(&borrower, loan)
        }

        /// Pays the lender the interest that has accrued so far. Anyone may send it.
        #[pallet::call_index(6)]
        #[pallet::weight(T::WeightInfo::claim_interest())]
        pub fn claim_interest(origin: OriginFor<T>, borrower: AccountId, loan: LoanId) -> DispatchResult {
            ensure_signed(origin)?;
            Self::do_claim_interest(&borrower, loan)
        }

        /// Settles a voucher from the payer's balance, its reserve, its loans and its guarantor's cover, in that order.
        /// What cannot be found stays as arrears.
        /// Anyone may send it, and gets its fee back from the payer if the payee was paid in full. The outcome
        /// is tallied only once the payee has sent this itself, or `acknowledge`.
        ///
        /// `max_loans` is how many loans it may read; `MaxLoansRead` is always enough. Only those read are charged.
        #[pallet::call_index(7)]
        #[pallet::weight(Pallet::<T>::max_settle_weight(*max_loans))]
        pub fn settle(origin: OriginFor<T>, signed: SignedVoucher, max_loans: u32) -> DispatchResultWithPostInfo {
            let submitter = ensure_signed(origin)?;
            metered(|used| Self::settle_one(&submitter, &signed, max_loans, used))
        }

        /// Settles several vouchers in order. One that fails emits `VoucherRefused` and spoils nothing else.
        ///
        /// `max_loans` is how many loans each of them may read. A bundle is cheapest when its sender is every voucher's
        /// payee, whose account is then paid once, at the end.
        #[pallet::call_index(8)]
        #[pallet::weight(Pallet::<T>::max_vouchers_weight(bundle.len(), *max_loans))]
        pub fn settle_bundle(
            origin: OriginFor<T>,
            bundle: BoundedVec<SignedVoucher, T::MaxBundle>,
            max_loans: u32,
        ) -> DispatchResultWithPostInfo {
            let submitter = ensure_signed(origin)?;
            let declared = Self::max_vouchers_weight(bundle.len(), max_loans);
            metered(|used| Self::settle_all(&submitter, &bundle, max_loans, declared, used))
        }

        /// Cashes a voucher, or its arrears, for a payee that has no balance. Send it as a general transaction with
        /// no sender; `payee_signature` is over a `Claim`. It is valid only if what it collects covers its fee and
        /// leaves the payee's account alive.
        #[pallet::call_index(9)]
        #[pallet::weight(Pallet::<T>::max_claim_weight())]
        #[pallet::authorize(|_, signed, payee_signature| Pallet::<T>::authorize_claim(signed, payee_signature))]
        #[pallet::weight_of_authorize(Pallet::<T>::max_authorize_weight())]
        pub fn claim(
            origin: OriginFor<T>,
            signed: SignedVoucher,
            payee_signature: Signature,
        ) -> DispatchResultWithPostInfo {
            ensure_authorized(origin)?;
            // Both signatures were checked when the call was authorized.
            let _ = payee_signature;
            metered(|used| Self::do_claim(&signed.voucher, used))
        }

        /// Collects what a settled voucher still owes, in the same way, until it expires. Anyone may send it.
        #[pallet::call_index(10)]
        #[pallet::weight(Pallet::<T>::max_collect_weight(*max_loans))]
        pub fn collect_arrears(
            origin: OriginFor<T>,
            payer: AccountId,
            voucher: VoucherId,
            max_loans: u32,
        ) -> DispatchResultWithPostInfo {
            let submitter = ensure_signed(origin)?;
            metered(|used| Self::do_collect_arrears(&submitter, payer, voucher, max_loans, used))
        }

        /// Pays `amount` from the sender's balance and then its loans, in full or not at all.
        #[pallet::call_index(11)]
        #[pallet::weight(Pallet::<T>::max_pay_weight(*max_loans))]
        pub fn pay(
            origin: OriginFor<T>,
            payee: AccountId,
            amount: Balance,
            max_loans: u32,
        ) -> DispatchResultWithPostInfo {
            let payer = ensure_signed(origin)?;
            metered(|used| Self::do_pay(payer, payee, amount, max_loans, used))
        }

        /// Repays `amount` of the sender's debt on a loan, or all of it if no amount is given. Until the loan ends,
        /// this makes it available again.
        #[pallet::call_index(12)]
        #[pallet::weight(Pallet::<T>::max_repay_weight())]
        pub fn repay(origin: OriginFor<T>, loan: LoanId, amount: Option<Balance>) -> DispatchResultWithPostInfo {
            let borrower = ensure_signed(origin)?;
            metered(|used| Self::do_repay(&borrower, (&borrower, loan), amount, used))
        }

        /// Collects as much of an overdue debt as the borrower's free balance allows. Anyone may send it.
        #[pallet::call_index(13)]
        #[pallet::weight(Pallet::<T>::max_repay_weight())]
        pub fn collect_overdue(origin: OriginFor<T>, borrower: AccountId, loan: LoanId) -> DispatchResultWithPostInfo {
            ensure_signed(origin)?;
            metered(|used| Self::do_collect_overdue(&borrower, loan, used))
        }

        /// Gives up the debt on the sender's loan after it has ended. The overdue part stays in the tallies.
        #[pallet::call_index(14)]
        #[pallet::weight(Pallet::<T>::max_repay_weight())]
        pub fn write_off(origin: OriginFor<T>, borrower: AccountId, loan: LoanId) -> DispatchResultWithPostInfo {
            let lender = ensure_signed(origin)?;
            metered(|used| Self::do_write_off(&lender, &borrower, loan, used))
        }

        /// Commits the sender, once and for good, to a salted hash of who owns it. This must come before its first
        /// loan or payment. `IdentityDeposit` stays held.
        #[pallet::call_index(15)]
        #[pallet::weight(T::WeightInfo::set_identity())]
        pub fn set_identity(origin: OriginFor<T>, commitment: Hash) -> DispatchResult {
            Self::do_set_identity(ensure_signed(origin)?, commitment)
        }

        /// Locks the sender's coins behind its members' vouchers to `payee`, for `duration` blocks from now. If it has
        /// a cover for that payee already, this adds to it and extends it. The members can spend all of it.
        #[pallet::call_index(16)]
        #[pallet::weight(T::WeightInfo::lock_cover())]
        pub fn lock_cover(
            origin: OriginFor<T>,
            payee: AccountId,
            amount: Balance,
            duration: BlockNumber,
        ) -> DispatchResult {
            Self::do_lock_cover(&ensure_signed(origin)?, &Pledge { payee, amount, duration })
        }

        /// Locks several covers, all or none.
        #[pallet::call_index(17)]
        #[pallet::weight(times(T::WeightInfo::lock_cover(), bundle.len()))]
        pub fn lock_covers(origin: OriginFor<T>, bundle: BoundedVec<Pledge, T::MaxBundle>) -> DispatchResult {
            let guarantor = ensure_signed(origin)?;
            bundle.iter().try_for_each(|pledge| Self::do_lock_cover(&guarantor, pledge))
        }

        /// Locks the sender's coins behind its own vouchers to `payee`, for `duration` blocks from now. If it has a
        /// reserve for that payee already, this adds to it and extends it.
        #[pallet::call_index(18)]
        #[pallet::weight(T::WeightInfo::lock_reserve())]
        pub fn lock_reserve(
            origin: OriginFor<T>,
            payee: AccountId,
            amount: Balance,
            duration: BlockNumber,
        ) -> DispatchResult {
            Self::do_lock_reserve(&ensure_signed(origin)?, &Pledge { payee, amount, duration })
        }

        /// Starts or renews a membership that both parties have signed. Send it as a general transaction with no
        /// sender. The guarantor bears the fee and the deposit, so the member needs no account.
        #[pallet::call_index(19)]
        #[pallet::weight(T::WeightInfo::join())]
        #[pallet::authorize(|_, signed| Pallet::<T>::authorize_join(signed))]
        #[pallet::weight_of_authorize(Pallet::<T>::max_authorize_join_weight())]
        pub fn join(origin: OriginFor<T>, signed: SignedInvitation) -> DispatchResult {
            ensure_authorized(origin)?;
            Self::do_join(&signed.invitation)
        }

        /// Offers a membership on these terms; the sender must be their guarantor. `MembershipOffered` gives the id.
        #[pallet::call_index(20)]
        #[pallet::weight(T::WeightInfo::offer_membership())]
        pub fn offer_membership(origin: OriginFor<T>, invitation: Invitation) -> DispatchResult {
            Self::do_offer_membership(&ensure_signed(origin)?, invitation)
        }

        /// Starts or renews a membership that was offered to the sender.
        #[pallet::call_index(21)]
        #[pallet::weight(T::WeightInfo::accept_membership())]
        pub fn accept_membership(origin: OriginFor<T>, invitation: Hash) -> DispatchResult {
            Self::do_accept_membership(&ensure_signed(origin)?, invitation)
        }

        /// Withdraws the sender's offer of membership and returns its deposit.
        #[pallet::call_index(22)]
        #[pallet::weight(T::WeightInfo::withdraw_membership())]
        pub fn withdraw_membership(origin: OriginFor<T>, invitation: Hash) -> DispatchResult {
            Self::do_withdraw_membership(&ensure_signed(origin)?, invitation)
        }

        /// Ends the membership of `member` one notice period from now. Either party may send it. The guarantor's
        /// notice also voids every invitation that it issued to this member before.
        #[pallet::call_index(23)]
        #[pallet::weight(T::WeightInfo::give_notice())]
        pub fn give_notice(origin: OriginFor<T>, member: AccountId) -> DispatchResult {
            Self::do_give_notice(&ensure_signed(origin)?, member)
        }

        /// Repays `amount` of what the sender owes `guarantor` through `payee`, or all of it if no amount is given.
        /// Fees are paid first. The rest frees the sender's limit, and refills the cover while that runs.
        #[pallet::call_index(24)]
        #[pallet::weight(T::WeightInfo::repay_cover())]
        pub fn repay_cover(
            origin: OriginFor<T>,
            guarantor: AccountId,
            payee: AccountId,
            amount: Option<Balance>,
        ) -> DispatchResult {
            let member = ensure_signed(origin)?;
            Self::do_repay_cover(&member.clone(), Debtor { member, guarantor, payee }, amount)
        }

        /// Collects as much of an overdue debt to a guarantor as the member's free balance allows. Anyone may send it.
        #[pallet::call_index(25)]
        #[pallet::weight(T::WeightInfo::repay_cover())]
        pub fn collect_cover(
            origin: OriginFor<T>,
            member: AccountId,
            guarantor: AccountId,
            payee: AccountId,
        ) -> DispatchResult {
            Self::do_collect_cover(&ensure_signed(origin)?, Debtor { member, guarantor, payee })
        }

        /// Gives up what `member` owes the sender through `payee`, after that cover has ended. Under a total, the
        /// membership must have ended and the savings be spent, and the sender's earlier invitations become void.
        #[pallet::call_index(26)]
        #[pallet::weight(T::WeightInfo::repay_cover().saturating_add(T::WeightInfo::void_invitations()))]
        pub fn write_off_cover(origin: OriginFor<T>, member: AccountId, payee: AccountId) -> DispatchResult {
            Self::do_write_off_cover(Debtor { member, guarantor: ensure_signed(origin)?, payee })
        }

        /// Closes a cover, a reserve or a membership whose last block has passed, without waiting for the chain to.
        /// Anyone may send it.
        #[pallet::call_index(27)]
        #[pallet::weight(Queue::expiry_weight::<T>())]
        pub fn close_ended(origin: OriginFor<T>, record: Expiring) -> DispatchResult {
            ensure_signed(origin)?;
            Self::do_close_ended(&record)
        }

        /// Puts the outcomes of vouchers that somebody else has settled into the tallies. Send it as a general
        /// transaction with no sender; `payee_signature` is over the `Acknowledgement`. It is free.
        #[pallet::call_index(28)]
        #[pallet::weight(times(T::WeightInfo::acknowledge(), acknowledgement.vouchers.len()))]
        #[pallet::authorize(|_, signed, signature| Pallet::<T>::authorize_acknowledgement(signed, signature))]
        #[pallet::weight_of_authorize(Pallet::<T>::max_authorize_acknowledgement_weight(acknowledgement.vouchers.len()))]
        pub fn acknowledge(
            origin: OriginFor<T>,
            acknowledgement: Acknowledgement,
            payee_signature: Signature,
        ) -> DispatchResult {
            ensure_authorized(origin)?;
            // The signature was checked when the call was authorized.
            let _ = payee_signature;
            Self::do_acknowledge(&acknowledgement)
        }

        /// Lowers the limit of one of the sender's members, which binds after the notice period. It needs no consent, and
        /// voids every invitation that the sender issued to this member before.
        #[pallet::call_index(29)]
        #[pallet::weight(T::WeightInfo::lower_limit())]
        pub fn lower_limit(origin: OriginFor<T>, member: AccountId, limit: Balance) -> DispatchResult {
            Self::do_lower_limit(ensure_signed(origin)?, member, limit)
        }

        /// Voids every invitation that the sender has issued to `member` before this block, whether or not that is a
        /// member now. A running membership stays as it is.
        #[pallet::call_index(30)]
        #[pallet::weight(T::WeightInfo::void_invitations())]
        pub fn void_invitations(origin: OriginFor<T>, member: AccountId) -> DispatchResult {
            Self::do_void_invitations(ensure_signed(origin)?, member)
        }

        /// Starts or renews a membership with a total that both parties have signed, and holds the member's savings.
        /// Send it as a general transaction with no sender. The guarantor bears the fee and the deposit.
        #[pallet::call_index(31)]
        #[pallet::weight(T::WeightInfo::join_with_total(MAX_OLD_DEBTS))]
        #[pallet::authorize(|_, signed| Pallet::<T>::authorize_join_with_total(signed))]
        #[pallet::weight_of_authorize(Pallet::<T>::max_authorize_total_weight())]
        pub fn join_with_total(origin: OriginFor<T>, signed: SignedTotalInvitation) -> DispatchResultWithPostInfo {
            ensure_authorized(origin)?;
            metered(|used| Self::do_join_with_total(&signed.invitation, used))
        }

        /// Does what `join_with_total` does, for a guarantor that cannot sign a message, such as a multisig. The sender
        /// must be the guarantor.
        #[pallet::call_index(32)]
        #[pallet::weight(Pallet::<T>::max_admit_weight())]
        pub fn admit_member(
            origin: OriginFor<T>,
            invitation: TotalInvitation,
            member_signature: Signature,
        ) -> DispatchResultWithPostInfo {
            let guarantor = ensure_signed(origin)?;
            metered(|used| Self::do_admit_member(&guarantor, &invitation, &member_signature, used))
        }

        /// Sets some of a member's allowances, all or none. One rises at once, out of the spare, and falls after the
        /// notice period. Send it as a general transaction with no sender. The guarantor bears the fee.
        #[pallet::call_index(33)]
        #[pallet::weight(Pallet::<T>::allowances_weight(&signed.change))]
        #[pallet::authorize(|_, signed| Pallet::<T>::authorize_allowances(signed))]
        #[pallet::weight_of_authorize(Pallet::<T>::max_authorize_allowances_weight(&signed.change))]
        pub fn set_allowances(origin: OriginFor<T>, signed: SignedAllowanceChange) -> DispatchResult {
            ensure_authorized(origin)?;
            Self::do_set_allowances(&signed.change)
        }

        /// Lowers the total of one of the sender's members, or suspends it with 0. The spare falls at once, and the
        /// allowances in proportion after the notice period. The sender's earlier invitations to it become void.
        #[pallet::call_index(34)]
        #[pallet::weight(T::WeightInfo::change_total())]
        pub fn lower_total(origin: OriginFor<T>, member: AccountId, total: Balance) -> DispatchResult {
            Self::do_lower_total(ensure_signed(origin)?, member, total)
        }

        /// Raises a total that was lowered, at most to the one that both parties signed.
        #[pallet::call_index(35)]
        #[pallet::weight(T::WeightInfo::change_total())]
        pub fn raise_total(origin: OriginFor<T>, member: AccountId, total: Balance) -> DispatchResult {
            Self::do_raise_total(ensure_signed(origin)?, member, total)
        }

        /// Extends the memberships of the sender's `members` to `duration` blocks from now, all or none, on their present
        /// terms. None may be under notice. One that runs for longer already stays as it is.
        #[pallet::call_index(36)]
        #[pallet::weight(times(T::WeightInfo::renew_membership(), members.len().max(1)))]
        pub fn renew_memberships(
            origin: OriginFor<T>,
            members: BoundedVec<AccountId, T::MaxBundle>,
            duration: BlockNumber,
        ) -> DispatchResult {
            let guarantor = ensure_signed(origin)?;
            members.iter().try_for_each(|member| Self::do_renew_membership(&guarantor, member, duration))
        }

        /// Repays what a former member owes `guarantor` through `payee` out of its savings, due or not. Anyone may send
        /// it. Once it owes nothing, the rest of its savings goes back.
        #[pallet::call_index(37)]
        #[pallet::weight(T::WeightInfo::collect_savings())]
        pub fn collect_savings(
            origin: OriginFor<T>,
            member: AccountId,
            guarantor: AccountId,
            payee: AccountId,
        ) -> DispatchResult {
            Self::do_collect_savings(&ensure_signed(origin)?, Debtor { member, guarantor, payee })
        }

        /// Does what `repay` does for `borrower`, out of the sender's balance.
        #[pallet::call_index(38)]
        #[pallet::weight(Pallet::<T>::max_repay_weight().saturating_add(T::WeightInfo::pay_for()))]
        pub fn repay_for(
            origin: OriginFor<T>,
            borrower: AccountId,
            loan: LoanId,
            amount: Option<Balance>,
        ) -> DispatchResultWithPostInfo {
            let sender = ensure_signed(origin)?;
            metered(|used| Self::do_repay(&sender, (&borrower, loan), amount, used))
        }

        /// Does what `repay_cover` does for `member`, out of the sender's balance. A guarantor forgives a debt in this
        /// way, which refills its cover with its own coins.
        #[pallet::call_index(39)]
        #[pallet::weight(T::WeightInfo::repay_cover().saturating_add(T::WeightInfo::pay_for()))]
        pub fn repay_cover_for(
            origin: OriginFor<T>,
            member: AccountId,
            guarantor: AccountId,
            payee: AccountId,
            amount: Option<Balance>,
        ) -> DispatchResult {
            Self::do_repay_cover(&ensure_signed(origin)?, Debtor { member, guarantor, payee }, amount)
        }

        /// Says, for the sender's books, what the later calls of its transaction are: that they are for cash, say. It
        /// stores nothing and emits one event, so it weighs what such a remark does.
        #[pallet::call_index(40)]
        #[pallet::weight(Pallet::<T>::note_weight())]
        pub fn note(origin: OriginFor<T>, note: DeskNote) -> DispatchResult {
            let sender = ensure_signed(origin)?;
            Self::deposit_event(Event::Noted { nonce: Self::current_nonce(&sender), sender, note });
            Ok(())
        }

        /// Does what `settle_bundle` does, but declares only the weight that is `expected` and that of one more voucher
        /// at its worst. So it finds room at the end of a block, and its sender puts up less in advance.
        ///
        /// The runtime API's `call_weight` gives a figure. If the bundle turns out heavier, its last vouchers are
        /// refused with `BundleFull`, and can be sent again.
        #[pallet::call_index(41)]
        #[pallet::weight(Pallet::<T>::expected_vouchers_weight(bundle.len(), *max_loans, *expected))]
        pub fn settle_bundle_within(
            origin: OriginFor<T>,
            bundle: BoundedVec<SignedVoucher, T::MaxBundle>,
            max_loans: u32,
            expected: Weight,
        ) -> DispatchResultWithPostInfo {
            let submitter = ensure_signed(origin)?;
            let declared = Self::expected_vouchers_weight(bundle.len(), max_loans, expected);
            metered(|used| Self::settle_all(&submitter, &bundle, max_loans, declared, used))
        }
    }
}
