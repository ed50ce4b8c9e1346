//! The planner's view of storage, and carrying out its plans.

use crate::{funds::Credit, Config, Error, Event, HoldReason, Loans, Pallet, Slots};
use alloc::vec::Vec;
use frame_support::{
    pallet_prelude::*,
    traits::{Imbalance, Randomness, Time},
};
use frame_system::pallet_prelude::BlockNumberFor;
use overdraft_primitives::{
    planner::{self, BoundTooLow, Draw, Ledger, Limits, Line, Order},
    AccountId, Balance, BlockNumber, FeeSchedule, Hash, LoanId,
};
use sp_runtime::SaturatedConversion;

pub(crate) type Plan = planner::Plan<AccountId, LoanId>;

/// Who owes whom how much.
pub(crate) struct Payment {
    pub payer: AccountId,
    pub payee: AccountId,
    pub amount: Balance,
}

struct Storage<T> {
    now: BlockNumber,
    config: PhantomData<T>,
}

impl<T: Config> Ledger for Storage<T> {
    type Account = AccountId;
    type LoanId = LoanId;

    fn spendable(&self, account: &AccountId) -> Balance {
        Pallet::<T>::spendable(account)
    }

    fn active_loans(&self, borrower: &AccountId) -> Vec<LoanId> {
        let slots = Slots::<T>::get(borrower).into_iter();
        slots.filter(|slot| (slot.start..=slot.end).contains(&self.now)).map(|slot| slot.id).collect()
    }

    fn line(&self, borrower: &AccountId, id: &LoanId) -> Option<Line<AccountId>> {
        Loans::<T>::get(borrower, id).map(|loan| loan.line())
    }
}

impl<T: Config> Pallet<T> {
    pub(crate) fn now() -> BlockNumber {
        frame_system::Pallet::<T>::block_number().saturated_into()
    }

    /// The hash of block 0, which every signed message is bound to.
    pub fn genesis() -> Hash {
        frame_system::Pallet::<T>::block_hash(BlockNumberFor::<T>::default())
    }

    /// The seed for the order of `payer`'s lenders in this block.
    pub fn seed(payer: &AccountId) -> [u8; 32] {
        T::Randomness::random(&(T::Time::now(), payer).encode()).0.into()
    }

    /// Plans `payment` for block `now`, reading at most `max_loans` loans.
    pub(crate) fn plan(
        payment: &Payment,
        fee: FeeSchedule,
        max_loans: u32,
        now: BlockNumber,
    ) -> Result<Plan, DispatchError> {
        ensure!(payment.amount > 0, Error::<T>::ZeroAmount);
        ensure!(payment.payer != payment.payee, Error::<T>::PayerIsPayee);
        let least = Self::least_receivable(&payment.payee);
        ensure!(payment.amount >= least, Error::<T>::BelowExistentialDeposit);
        let order = Order {
            payer: payment.payer.clone(),
            payee: payment.payee.clone(),
            amount: payment.amount,
            least,
            fee,
            seed: Self::seed(&payment.payer),
            limits: Limits {
                max_depth: T::MaxDepth::get(),
                max_loans: T::MaxLoansRead::get(),
                caller_max_loans: max_loans,
            },
        };
        planner::plan(&Storage::<T> { now, config: PhantomData }, &order)
            .map_err(|BoundTooLow| Error::<T>::MaxLoansTooLow.into())
    }

    /// Takes every part of `plan` and records the debts. The parts come back as one sum, because each alone may be
    /// too small to open the payee's account.
    pub(crate) fn gather(plan: &Plan) -> Result<Credit<T>, DispatchError> {
        let mut gathered = Credit::<T>::default();
        // Free balances go first: drawing a lock can leave more of its owner's free balance under a freeze.
        for debit in &plan.debits {
            gathered.subsume(Self::take_free(&debit.account, debit.amount)?);
        }
        for Draw { loan, borrower, lender, from_lock, from_backstop } in plan.draws.iter().cloned() {
            let mut record = Loans::<T>::get(&borrower, loan).ok_or(Error::<T>::Inconsistent)?;
            record.draw(from_lock, from_backstop, Self::now()).ok_or(Error::<T>::Inconsistent)?;
            Loans::<T>::insert(&borrower, loan, record);
            gathered.subsume(Self::take_held(HoldReason::Lock, &lender, from_lock)?);
            Self::deposit_event(Event::Drawn { loan, lender, borrower, from_lock, from_backstop });
        }
        ensure!(Some(gathered.peek()) == plan.paid().checked_add(plan.fee), Error::<T>::Inconsistent);
        Ok(gathered)
    }
}
