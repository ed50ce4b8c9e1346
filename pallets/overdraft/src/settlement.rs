//! Vouchers, their arrears, and online payments.

use crate::{
    ledger::{Payment, Plan},
    Arrears, Config, Error, Event, Pallet, Receipts, WeightInfo,
};
use frame_support::{pallet_prelude::*, storage::with_storage_layer, traits::Imbalance};
use overdraft_primitives::{
    planner::Work, AccountId, Arrear, Balance, BlockNumber, FeeSchedule, Message, Ordered, Receipt, SignedVoucher,
    Tally, Voucher, VoucherId,
};

/// What is owed on a voucher: all of it, or its arrears.
pub(crate) struct Owed {
    pub id: VoucherId,
    pub valid_until: BlockNumber,
    pub payment: Payment,
    /// `None` if the voucher has never been settled.
    pub receipt: Option<Receipt>,
}

/// What each voucher of one call may read, and what its payer is charged.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    loans: u32,
    fee: FeeSchedule,
}

impl Allowance {
    pub fn new<T: Config>(max_loans: u32, vouchers: usize) -> Self {
        Self { loans: max_loans, fee: Pallet::<T>::settle_fee(vouchers) }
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
    pub(crate) fn verify_voucher(signed: &SignedVoucher, used: &mut Weight) -> Result<VoucherId, DispatchError> {
        let payload = signed.voucher.payload(Self::genesis());
        let is_signed = Self::is_signed(&payload, &signed.signature, &signed.voucher.payer, used);
        ensure!(is_signed, Error::<T>::BadVoucherSignature);
        Ok(payload.id())
    }

    pub(crate) fn settle_signed(
        submitter: &AccountId,
        signed: &SignedVoucher,
        allowance: Allowance,
        used: &mut Weight,
    ) -> DispatchResult {
        used.saturating_accrue(T::WeightInfo::settle_direct());
        let id = Self::verify_voucher(signed, used)?;
        Self::settle_verified(submitter, &signed.voucher, id, allowance, used)
    }

    pub(crate) fn settle_verified(
        submitter: &AccountId,
        voucher: &Voucher,
        id: VoucherId,
        allowance: Allowance,
        used: &mut Weight,
    ) -> DispatchResult {
        let owed = Self::owed(voucher, id, Self::now())?;
        ensure!(owed.receipt.is_none(), Error::<T>::VoucherAlreadySettled);
        let plan = Self::plan_within(&owed.payment, allowance, used)?;
        Self::pay_out(&plan, &owed.payment.payee, submitter)?;
        Self::record(owed, &plan, used);
        Ok(())
    }

    pub(crate) fn settle_all(submitter: &AccountId, bundle: &[SignedVoucher], max_loans: u32) -> Weight {
        let mut used = Weight::zero();
        let allowance = Allowance::new::<T>(max_loans, bundle.len());
        for (index, signed) in (0..).zip(bundle) {
            let settle = || Self::settle_signed(submitter, signed, allowance, &mut used);
            if let Err(error) = with_storage_layer(settle) {
                let voucher = signed.voucher.id(Self::genesis());
                Self::deposit_event(Event::VoucherRefused { index, voucher, error });
            }
        }
        used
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
        let plan = Self::plan_within(&payment, Allowance { loans: max_loans, fee: Self::arrears_fee() }, used)?;
        ensure!(plan.paid() > 0, Error::<T>::NothingToCollect);
        Self::pay_out(&plan, &payment.payee, submitter)?;
        Self::record(Owed { id, valid_until, payment, receipt: Some(receipt) }, &plan, used);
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
        // The payer sends this call itself, and has paid for it already.
        let plan = Self::plan_within(&payment, Allowance { loans: max_loans, fee: FeeSchedule::default() }, used)?;
        ensure!(plan.short == 0, Error::<T>::InsufficientFunds);
        let (Payment { payer, payee, .. }, Plan { from_balance, from_loans, .. }) = (payment, &plan);
        Self::give(&payee, Self::gather(&plan)?)?;
        Self::tally(&payer, &payee, Tally { paid: *from_balance, covered: *from_loans, ..Tally::default() });
        Self::deposit_event(Event::Paid { payer, payee, from_balance: *from_balance, from_loans: *from_loans });
        Ok(())
    }

    /// Who would pay what if `signed`, or its arrears, were collected in the next block.
    pub fn dry_run(signed: &SignedVoucher) -> Result<Plan, DispatchError> {
        let next = Self::now().saturating_add(1);
        let owed = Self::owed(&signed.voucher, Self::verify_voucher(signed, &mut Weight::zero())?, next)?;
        let fee = if owed.receipt.is_some() { Self::arrears_fee() } else { Self::settle_fee(1) };
        Self::plan(&owed.payment, fee, u32::MAX, next)
    }

    /// What `voucher` has paid so far.
    pub fn receipt(voucher: &Voucher) -> Option<Receipt> {
        Receipts::<T>::get(Ordered::from(voucher.valid_until), voucher.id(Self::genesis()))
    }

    /// Plans `payment`, adding the weight of the loans that it reads to `used`.
    fn plan_within(payment: &Payment, allowance: Allowance, used: &mut Weight) -> Result<Plan, DispatchError> {
        let result = Self::plan(payment, allowance.fee, allowance.loans, Self::now());
        let work = match &result {
            Ok(plan) => plan.work,
            Err(error) if *error == Error::<T>::MaxLoansTooLow.into() => Work { reads: allowance.loans, draws: 0 },
            Err(_) => Work::default(),
        };
        used.saturating_accrue(Self::work_weight(work));
        result
    }

    fn pay_out(plan: &Plan, payee: &AccountId, submitter: &AccountId) -> DispatchResult {
        let (for_payee, fee) = Self::gather(plan)?.split(plan.paid());
        Self::give(payee, for_payee)?;
        Self::give(submitter, fee)
    }

    /// Writes down what `plan` did for `owed`: the receipt, the arrears, the tally and the event.
    pub(crate) fn record(owed: Owed, plan: &Plan, used: &mut Weight) {
        let Owed { id, valid_until, payment: Payment { payer, payee, .. }, receipt } = owed;
        let &Plan { from_balance, from_loans, short, fee, .. } = plan;

        let outcome = match receipt {
            None => Tally { paid: from_balance, covered: from_loans, short, ..Tally::default() },
            Some(_) => Tally { repaid: from_balance, covered: from_loans, ..Tally::default() },
        };
        Self::tally(&payer, &payee, outcome);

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
