//! Vouchers, their arrears, and online payments.

use crate::{
    batch::Batch,
    ledger::{Kind, Payment, Plan, Planned},
    Arrears, Config, Error, Event, Pallet, Receipts, WeightInfo,
};
use frame_support::{
    pallet_prelude::*,
    traits::{Imbalance, OnUnbalanced},
};
use overdraft_primitives::{
    planner::{Settlement, Work},
    AccountId, Arrear, Balance, BlockNumber, FeeSchedule, Hash, LoanId, Message, OnlinePayment, Ordered, Receipt,
    SignedVoucher, Tally, Voucher, VoucherId,
};

/// What is owed on a voucher: all of it, or its arrears.
pub(crate) struct Owed {
    pub id: VoucherId,
    pub valid_until: BlockNumber,
    pub payment: Payment,
    /// `None` if the voucher has never been settled.
    pub receipt: Option<Receipt>,
}

impl Owed {
    pub fn kind(&self) -> Kind {
        if self.receipt.is_some() {
            Kind::Arrears
        } else {
            Kind::Voucher
        }
    }
}

impl<T: Config> Pallet<T> {
    /// What is owed on `voucher` in block `now`. Its signature is the caller's to check.
    pub(crate) fn owed(voucher: &Voucher, id: VoucherId, now: BlockNumber) -> Result<Owed, DispatchError> {
        let Voucher { payer, payee, mut amount, valid_until, .. } = voucher.clone();
        ensure!(now <= valid_until, Error::<T>::VoucherExpired);
        ensure!(valid_until <= now.saturating_add(T::MaxValidity::get()), Error::<T>::VoucherTooFarAhead);
        let receipt = Receipts::<T>::get(Ordered::from(valid_until), id);
        if receipt.is_some() {
            amount = Arrears::<T>::get(&payer, id).ok_or(Error::<T>::VoucherAlreadySettled)?.owed;
        }
        Ok(Owed { id, valid_until, payment: Payment { payer, payee, amount }, receipt })
    }

    /// Checks the payer's signature, and returns the voucher's id.
    pub(crate) fn verify_voucher(
        signed: &SignedVoucher,
        genesis: Hash,
        used: &mut Weight,
    ) -> Result<VoucherId, DispatchError> {
        let payload = signed.voucher.payload(genesis);
        let is_signed = Self::is_signed(&payload, &signed.signature, &signed.voucher.payer, used);
        ensure!(is_signed, Error::<T>::BadVoucherSignature);
        Ok(payload.id())
    }

    pub(crate) fn settle_one(
        submitter: &AccountId,
        signed: &SignedVoucher,
        max_loans: u32,
        used: &mut Weight,
    ) -> DispatchResult {
        let fee = Self::settle_fee(1, Self::take_envelope_fee());
        Self::settle_signed(submitter, signed, &mut Batch::new(max_loans, fee), used)
    }

    fn settle_signed(
        submitter: &AccountId,
        signed: &SignedVoucher,
        batch: &mut Batch<T>,
        used: &mut Weight,
    ) -> DispatchResult {
        used.saturating_accrue(batch.voucher_weight(&signed.voucher.payee));
        let id = Self::verify_voucher(signed, batch.genesis, used)?;
        Self::settle_verified(submitter, &signed.voucher, id, batch, used)
    }

    pub(crate) fn settle_verified(
        submitter: &AccountId,
        voucher: &Voucher,
        id: VoucherId,
        batch: &mut Batch<T>,
        used: &mut Weight,
    ) -> DispatchResult {
        let owed = Self::owed(voucher, id, batch.now)?;
        ensure!(owed.receipt.is_none(), Error::<T>::VoucherAlreadySettled);
        let planned = Self::plan_within(&owed.payment, Kind::Voucher, batch, used)?;
        match &mut batch.till {
            Some(till) => {
                let coins = Self::gather_but_dues(&owed.payment, &planned, batch.now)?;
                till.add(coins, planned.dues(), Self::record_fees(planned.records))?;
            }
            None => Self::pay_out(&owed.payment, &planned, submitter)?,
        }
        Self::record(owed, &planned.plan, submitter, used);
        Ok(())
    }

    /// Settles as much of `bundle` as has room in the weight that it has `declared`.
    pub(crate) fn settle_all(
        submitter: &AccountId,
        bundle: &[SignedVoucher],
        max_loans: u32,
        declared: Weight,
        used: &mut Weight,
    ) -> DispatchResult {
        let mut batch = Batch::of(submitter, bundle.iter().map(|signed| &signed.voucher), max_loans);
        let genesis = batch.genesis;
        Self::run_bundle(
            (bundle, Self::max_settle_weight(max_loans)),
            declared,
            used,
            |signed, used| Self::settle_signed(submitter, signed, &mut batch, used),
            |index, signed, error| {
                Self::deposit_event(Event::VoucherRefused { index, voucher: signed.voucher.id(genesis), error });
            },
        );
        batch.close()
    }

    pub(crate) fn do_collect_arrears(
        submitter: &AccountId,
        payer: AccountId,
        id: VoucherId,
        max_loans: u32,
        used: &mut Weight,
    ) -> DispatchResult {
        used.saturating_accrue(T::WeightInfo::settle_direct());
        let Arrear { payee, owed, valid_until } = Arrears::<T>::get(&payer, id).ok_or(Error::<T>::NoArrears)?;
        ensure!(Self::now() <= valid_until, Error::<T>::VoucherExpired);
        let receipt = Receipts::<T>::get(Ordered::from(valid_until), id).ok_or(Error::<T>::Inconsistent)?;
        let payment = Payment { payer, payee, amount: owed };
        let batch = &mut Batch::new(max_loans, Self::arrears_fee(Self::take_envelope_fee()));
        let planned = Self::plan_within(&payment, Kind::Arrears, batch, used)?;
        ensure!(planned.plan.paid() > 0, Error::<T>::NothingToCollect);
        Self::pay_out(&payment, &planned, submitter)?;
        Self::record(Owed { id, valid_until, payment, receipt: Some(receipt) }, &planned.plan, submitter, used);
        Ok(())
    }

    pub(crate) fn do_pay(
        payer: AccountId,
        payee: AccountId,
        amount: Balance,
        max_loans: u32,
        used: &mut Weight,
    ) -> DispatchResult {
        used.saturating_accrue(T::WeightInfo::settle_direct());
        let payment = Payment { payer, payee, amount };
        // The payer sends this call itself, and has paid for its work already. Its tally is paid for before the payment
        // takes the balance, since an earmark pays no fee.
        Self::charge(&payment.payer, (!Self::has_tally(&payment.payer, &payment.payee, Self::now())).into())?;
        let batch = &mut Batch::new(max_loans, FeeSchedule::default());
        let planned = Self::plan_within(&payment, Kind::Online, batch, used)?;
        let Plan { from_balance, from_loans, short, .. } = planned.plan;
        ensure!(short == 0, Error::<T>::InsufficientFunds);
        Self::give(&payment.payee, Self::gather(&payment, &planned)?)?;

        let Payment { payer, payee, amount } = payment;
        // The payee risked nothing, so this is no evidence. An empty tally still bars a late identity.
        Self::tally(&payer, &payee, Tally::default());
        // The receipt lets a payer whose connection was cut prove, long after, whether it has paid.
        let nonce = Self::current_nonce(&payer);
        let id = OnlinePayment { payer: payer.clone(), payee: payee.clone(), amount, nonce }.id(batch.genesis);
        let kept_until = OnlinePayment::kept_until(Self::now(), T::EpochLength::get());
        Receipts::<T>::insert(
            Ordered::from(kept_until),
            id,
            Receipt { payer: payer.clone(), from_balance, from_loans },
        );
        Self::deposit_event(Event::Paid { payer, payee, from_balance, from_loans });
        Ok(())
    }

    /// Who would pay what if `signed`, or its arrears, were collected in the next block.
    pub fn dry_run(signed: &SignedVoucher) -> Result<Plan, DispatchError> {
        Self::dry_run_settlement(signed).map(|settlement| settlement.plan)
    }

    /// What settling `signed` would do, with the parts that a reserve and a cover would give.
    pub fn dry_run_settlement(signed: &SignedVoucher) -> Result<Settlement<AccountId, LoanId>, DispatchError> {
        let next = Self::now().saturating_add(1);
        let id = Self::verify_voucher(signed, Self::genesis(), &mut Weight::zero())?;
        let owed = Self::owed(&signed.voucher, id, next)?;
        let envelope = T::EnvelopeFee::get();
        let fee = if owed.receipt.is_some() { Self::arrears_fee(envelope) } else { Self::settle_fee(1, envelope) };
        let Planned { plan, from_reserve, from_cover, .. } =
            Self::plan(&owed.payment, owed.kind(), fee, u32::MAX, next)?;
        Ok(Settlement { plan, from_reserve, from_cover })
    }

    /// What `voucher` has paid so far.
    pub fn receipt(voucher: &Voucher) -> Option<Receipt> {
        Receipts::<T>::get(Ordered::from(voucher.valid_until), voucher.id(Self::genesis()))
    }

    /// Plans `payment`, adding the weight of all that it reads and draws to `used`.
    fn plan_within(
        payment: &Payment,
        kind: Kind,
        batch: &mut Batch<T>,
        used: &mut Weight,
    ) -> Result<Planned, DispatchError> {
        let result = Self::plan_in(batch, payment, kind);
        used.saturating_accrue(match &result {
            Ok(planned) => batch.planned_weight(payment, planned),
            Err(error) if *error == Error::<T>::MaxLoansTooLow.into() => {
                let pledges = if kind == Kind::Online { Weight::zero() } else { T::WeightInfo::read_pledges() };
                Self::work_weight(Work { reads: batch.loans, draws: 0 }).saturating_add(pledges)
            }
            Err(_) => Weight::zero(),
        });
        result
    }

    /// The fee that was collected pays for the new records first. The submitter gets the rest, or makes up the lack.
    fn pay_out(payment: &Payment, planned: &Planned, submitter: &AccountId) -> DispatchResult {
        let (for_payee, fee) = Self::gather(payment, planned)?.split(planned.plan.paid());
        Self::give(&payment.payee, for_payee)?;
        let due = Self::record_fees(planned.records);
        let (for_records, refund) = fee.split(due);
        let lack = due.saturating_sub(for_records.peek());
        T::Fees::on_unbalanced(for_records);
        Self::give(submitter, refund)?;
        Self::take_fee(submitter, lack)
    }

    /// Writes down what `plan` did for `owed`: the receipt, the arrears, the tally and the event.
    pub(crate) fn record(owed: Owed, plan: &Plan, submitter: &AccountId, used: &mut Weight) {
        let &Plan { from_balance, from_loans, short, fee, .. } = plan;
        let outcome = match owed.receipt {
            None => Tally { paid: from_balance, covered: from_loans, short, ..Tally::default() },
            Some(_) => Tally { repaid: from_balance, covered: from_loans, ..Tally::default() },
        };
        Self::testify(&owed, outcome, submitter, used);

        let Owed { id, valid_until, payment: Payment { payer, payee, .. }, receipt } = owed;
        if short > 0 || receipt.is_some() {
            used.saturating_accrue(T::WeightInfo::update_arrears());
            Arrears::<T>::set(
                &payer,
                id,
                (short > 0).then(|| Arrear { payee: payee.clone(), owed: short, valid_until }),
            );
        }

        // The parts add up to the voucher's amount at most.
        let mut receipt = receipt.unwrap_or(Receipt { payer: payer.clone(), from_balance: 0, from_loans: 0 });
        receipt.from_balance = receipt.from_balance.saturating_add(from_balance);
        receipt.from_loans = receipt.from_loans.saturating_add(from_loans);
        Receipts::<T>::insert(Ordered::from(valid_until), id, receipt);

        Self::deposit_event(Event::Settled { voucher: id, payer, payee, from_balance, from_loans, short, fee });
    }
}
