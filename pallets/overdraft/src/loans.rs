//! Opening and closing loans, and their interest.

use crate::{
    openings::Openings, Config, Endings, Error, Event, HoldReason, Loans, Pallet, Patrons, Slots, UsedAgreements,
};
use frame_support::{pallet_prelude::*, traits::OnUnbalanced};
use overdraft_primitives::{
    AccountId, Agreement, Loan, LoanId, Message, Ordered, PatronKind, SignedAgreement, Slot, TermsError,
};

impl<T> From<TermsError> for Error<T> {
    fn from(error: TermsError) -> Self {
        match error {
            TermsError::LenderIsBorrower => Self::LenderIsBorrower,
            TermsError::EarmarkNamesParty => Self::EarmarkNamesParty,
            TermsError::AmountTooSmall => Self::LoanTooSmall,
            TermsError::BackstopAboveAmount => Self::BackstopAboveAmount,
            TermsError::Overflow => Self::TermsOverflow,
            TermsError::BadDuration => Self::BadDuration,
            TermsError::Expired => Self::AgreementExpired,
            TermsError::TooFarAhead => Self::AgreementTooFarAhead,
        }
    }
}

impl<T: Config> Pallet<T> {
    pub(crate) fn open_one(registrar: &AccountId, signed: &SignedAgreement, used: &mut Weight) -> DispatchResult {
        Self::open_signed(registrar, signed, &mut Openings::new(), used)
    }

    fn open_signed(
        registrar: &AccountId,
        signed: &SignedAgreement,
        openings: &mut Openings<T>,
        used: &mut Weight,
    ) -> DispatchResult {
        let SignedAgreement { agreement: terms, lender_signature, borrower_signature } = signed;
        used.saturating_accrue(openings.weight(terms));
        let payload = terms.payload(openings.genesis);
        ensure!(Self::is_signed(&payload, lender_signature, &terms.lender, used), Error::<T>::BadLenderSignature);
        ensure!(Self::is_signed(&payload, borrower_signature, &terms.borrower, used), Error::<T>::BadBorrowerSignature);
        let id = payload.id();
        Self::use_agreement(terms, id)?;
        Self::open(registrar, terms, id)?;
        openings.note(terms);
        Ok(())
    }

    pub(crate) fn open_bundle(registrar: &AccountId, bundle: &[SignedAgreement], used: &mut Weight) -> DispatchResult {
        let mut openings = Openings::new();
        let genesis = openings.genesis;
        Self::run_bundle(
            (bundle, Self::max_open_weight()),
            Self::bundle_weight(Self::max_open_weight(), bundle.len()),
            used,
            |signed, used| Self::open_signed(registrar, signed, &mut openings, used),
            |index, signed, error| {
                Self::deposit_event(Event::LoanRefused { index, loan: signed.agreement.id(genesis), error });
            },
        );
        Ok(())
    }

    /// Checks the terms and marks them as used. The mark can go once `open_by` has passed, since they then fail anyway.
    pub(crate) fn use_agreement(terms: &Agreement, id: LoanId) -> DispatchResult {
        terms.check(Self::now(), &Self::rules()).map_err(Error::<T>::from)?;
        let open_by = Ordered::from(terms.open_by);
        ensure!(!UsedAgreements::<T>::contains_key(open_by, id), Error::<T>::AgreementAlreadyUsed);
        UsedAgreements::<T>::insert(open_by, id, ());
        Ok(())
    }

    /// Opens a loan on checked terms to which both parties have consented.
    pub(crate) fn open(registrar: &AccountId, terms: &Agreement, id: LoanId) -> DispatchResult {
        let Agreement { lender, borrower, amount, opening_fee, .. } = terms;
        let mut loan = Loan::open(terms, Self::now(), T::LoanDeposit::get()).ok_or(Error::<T>::TermsOverflow)?;
        let sum = |a: u128, b: u128| a.checked_add(b).ok_or(Error::<T>::TermsOverflow);
        let charges = sum(loan.interest, loan.closing_fee)?;
        // A hold would take frozen coins too, and a draw would then move them.
        ensure!(Self::spendable(lender) >= sum(*amount, *opening_fee)?, Error::<T>::LenderLacksFunds);
        let cost = sum(sum(charges, loan.deposit)?, *opening_fee)?;
        ensure!(Self::spendable(borrower) >= cost, Error::<T>::BorrowerLacksFunds);

        Self::take_slot(borrower, Slot { id, start: loan.start, end: loan.end })?;
        Self::hold(HoldReason::Lock, lender, *amount)?;
        Self::hold(HoldReason::Charges, borrower, charges)?;
        Self::hold(HoldReason::Deposit, borrower, loan.deposit)?;
        Self::transfer(lender, registrar, *opening_fee)?;
        Self::transfer(borrower, registrar, *opening_fee)?;
        // A lender whose lock is drained must stay alive, or the last dust of a debt could never reach it.
        frame_system::Pallet::<T>::inc_consumers(lender)?;
        Self::charge_for_loan(lender, Self::note_dealings(lender), borrower, &mut loan)?;
        Self::list_earmark(borrower, id, &loan);

        let (start, end) = (loan.start, loan.end);
        Endings::<T>::insert(Ordered::from(end), id, borrower);
        Loans::<T>::insert(borrower, id, loan);
        let (lender, borrower) = (lender.clone(), borrower.clone());
        Self::deposit_event(Event::LoanOpened { loan: id, lender, borrower, amount: *amount, start, end });
        Ok(())
    }

    pub(crate) fn list_earmark(borrower: &AccountId, id: LoanId, loan: &Loan) {
        if let Some(payee) = &loan.only_payee {
            Patrons::<T>::insert((payee, borrower, PatronKind::Earmark(id)), ());
        }
    }

    fn take_slot(borrower: &AccountId, slot: Slot) -> DispatchResult {
        let mut slots = Slots::<T>::get(borrower);
        // A loan that has ended gives up its slot at once, however long the queue for closing is.
        let now = Self::now();
        slots.retain(|slot| slot.end >= now);
        let place = slots.partition_point(|other| other.id < slot.id);
        slots.try_insert(place, slot).map_err(|_| Error::<T>::TooManyLoans)?;
        Slots::<T>::insert(borrower, slots);
        Ok(())
    }

    pub(crate) fn loan(borrower: &AccountId, id: LoanId) -> Result<Loan, DispatchError> {
        Loans::<T>::get(borrower, id).ok_or(Error::<T>::UnknownLoan.into())
    }

    pub(crate) fn do_claim_interest(borrower: &AccountId, id: LoanId) -> DispatchResult {
        let mut loan = Self::loan(borrower, id)?;
        ensure!(loan.interest_claimable(Self::now()) > 0, Error::<T>::NoInterestDue);
        Self::pay_interest(borrower, id, &mut loan)?;
        Self::store(borrower, id, loan)
    }

    fn pay_interest(borrower: &AccountId, id: LoanId, loan: &mut Loan) -> DispatchResult {
        let amount = loan.interest_claimable(Self::now());
        if amount > 0 {
            Self::give(&loan.lender, Self::take_held(HoldReason::Charges, borrower, amount)?)?;
            loan.interest_paid = loan.interest_paid.saturating_add(amount);
            Self::deposit_event(Event::InterestPaid { loan: id, lender: loan.lender.clone(), amount });
        }
        Ok(())
    }

    pub(crate) fn do_close(borrower: &AccountId, id: LoanId) -> DispatchResult {
        let mut loan = Self::loan(borrower, id)?;
        Self::close(borrower, id, &mut loan)?;
        Self::store(borrower, id, loan)
    }

    /// Releases what is still locked and settles the charges. The caller stores the loan.
    pub(crate) fn close(borrower: &AccountId, id: LoanId, loan: &mut Loan) -> DispatchResult {
        ensure!(!loan.closed, Error::<T>::LoanAlreadyClosed);
        ensure!(Self::now() > loan.end, Error::<T>::LoanNotEnded);

        let released = loan.lock_left();
        Self::release(HoldReason::Lock, &loan.lender, released)?;
        Self::pay_interest(borrower, id, loan)?;
        if loan.ever_drawn {
            T::Fees::on_unbalanced(Self::take_held(HoldReason::Charges, borrower, loan.closing_fee)?);
        } else {
            Self::release(HoldReason::Charges, borrower, loan.closing_fee)?;
        }
        loan.closed = true;

        Endings::<T>::remove(Ordered::from(loan.end), id);
        let mut slots = Slots::<T>::take(borrower);
        slots.retain(|slot| slot.id != id);
        if !slots.is_empty() {
            Slots::<T>::insert(borrower, slots);
        }
        if let Some(payee) = &loan.only_payee {
            Patrons::<T>::remove((payee, borrower, PatronKind::Earmark(id)));
        }
        Self::charge_for_loan(borrower, Self::note_dealings(borrower), borrower, loan)?;

        let (lender, borrower) = (loan.lender.clone(), borrower.clone());
        Self::deposit_event(Event::LoanClosed { loan: id, lender, borrower, released, debt: loan.debt() });
        Ok(())
    }

    /// Writes the loan back, or removes it and returns its deposit if it has closed and nothing is owed.
    pub(crate) fn store(borrower: &AccountId, id: LoanId, loan: Loan) -> DispatchResult {
        if loan.closed && loan.debt() == 0 {
            Loans::<T>::remove(borrower, id);
            frame_system::Pallet::<T>::dec_consumers(&loan.lender);
            return Self::release(HoldReason::Deposit, borrower, loan.deposit);
        }
        Loans::<T>::insert(borrower, id, loan);
        Ok(())
    }
}
