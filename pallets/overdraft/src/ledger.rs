//! The planner's view of storage, and carrying out its plans.

use crate::{funds::Credit, Config, CoverDebts, Error, Event, HoldReason, Loans, Memberships, Pallet, Reserves, Slots};
use alloc::vec::Vec;
use core::cell::Cell;
use frame_support::{
    pallet_prelude::*,
    traits::{Imbalance, Randomness},
};
use frame_system::pallet_prelude::BlockNumberFor;
use overdraft_primitives::{
    planner::{self, BoundTooLow, Draw, Instrument, Ledger, Limits, Line, Order, Settlement},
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

/// Why a payment is made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A voucher is settled for the first time.
    Voucher,
    Arrears,
    Online,
}

/// All that carrying out a payment will do.
pub(crate) struct Planned {
    pub plan: Plan,
    pub from_reserve: Balance,
    pub from_cover: Balance,
    /// Whether the payer's balance fell short, so that its reserve and its cover were looked up.
    pub read_pledges: bool,
    /// Whether it went past any lock, to a lender's own balance and loans.
    pub tried_backstops: bool,
    /// The one whose cover is drawn.
    pub guarantor: Option<AccountId>,
    /// Whether that draw counts against a total.
    pub is_under_total: bool,
    /// Held on the guarantor for a new record of debt.
    pub debt_deposit: Balance,
    /// The new lasting records that no deposit backs.
    pub records: u32,
}

struct Storage<T> {
    now: BlockNumber,
    /// How many accounts' balances have been read. The first is the payer's.
    balances: Cell<u32>,
    config: PhantomData<T>,
}

impl<T: Config> Ledger for Storage<T> {
    type Account = AccountId;
    type LoanId = LoanId;

    fn spendable(&self, account: &AccountId) -> Balance {
        self.balances.set(self.balances.get().saturating_add(1));
        Pallet::<T>::spendable(account)
    }

    fn active_loans(&self, borrower: &AccountId) -> Vec<LoanId> {
        let slots = Slots::<T>::get(borrower).into_iter();
        slots.filter(|slot| (slot.start..=slot.end).contains(&self.now)).map(|slot| slot.id).collect()
    }

    fn line(&self, borrower: &AccountId, id: &LoanId) -> Option<Line<AccountId>> {
        Loans::<T>::get(borrower, id).map(|loan| loan.line())
    }

    fn reserve(&self, payer: &AccountId, payee: &AccountId) -> Balance {
        Reserves::<T>::get(payer, payee).map_or(0, |reserve| reserve.left_at(self.now))
    }

    fn cover(&self, payer: &AccountId, payee: &AccountId) -> Balance {
        Pallet::<T>::cover_room(payer, payee, self.now).unwrap_or(0)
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

    /// The seed for the order of `payer`'s lenders in this block. It takes nothing from the block itself, whose author
    /// could try out timestamps until it liked the order.
    pub fn seed(payer: &AccountId) -> [u8; 32] {
        T::Randomness::random(payer.as_ref()).0.into()
    }

    /// Plans `payment` for block `now`, reading at most `max_loans` loans. The payer owes `fee`, and for a voucher the
    /// fee for a new tally.
    pub(crate) fn plan(
        payment: &Payment,
        kind: Kind,
        fee: FeeSchedule,
        max_loans: u32,
        now: BlockNumber,
    ) -> Result<Planned, DispatchError> {
        ensure!(payment.amount > 0, Error::<T>::ZeroAmount);
        ensure!(payment.payer != payment.payee, Error::<T>::PayerIsPayee);
        let least = Self::least_receivable(&payment.payee);
        ensure!(payment.amount >= least, Error::<T>::BelowExistentialDeposit);
        let new_tallies = u32::from(kind != Kind::Online && !Self::has_tally(&payment.payer, &payment.payee, now));
        let order = Order {
            payer: payment.payer.clone(),
            payee: payment.payee.clone(),
            amount: payment.amount,
            least,
            fee: FeeSchedule { base: fee.base.saturating_add(Self::record_fees(new_tallies)), ..fee },
            seed: Self::seed(&payment.payer),
            limits: Limits {
                max_depth: T::MaxDepth::get(),
                max_loans: T::MaxLoansRead::get(),
                caller_max_loans: max_loans,
            },
        };
        let instrument = if kind == Kind::Online { Instrument::Online } else { Instrument::Voucher };
        let ledger = Storage::<T> { now, balances: Cell::new(0), config: PhantomData };
        let Settlement { plan, from_reserve, from_cover } =
            planner::settle(&ledger, &order, instrument).map_err(|BoundTooLow| Error::<T>::MaxLoansTooLow)?;

        let read_pledges = kind != Kind::Online && plan.from_balance.saturating_sub(from_reserve) < payment.amount;
        let guarantor = (from_cover > 0).then(|| Self::membership(&payment.payer)).flatten().map(|it| it.guarantor);
        let debt_deposit =
            guarantor.as_ref().map_or(Some(0), |guarantor| Self::debt_deposit(payment, guarantor, &plan));
        let new_arrears = kind == Kind::Voucher && plan.short > 0;
        let records = new_tallies.saturating_add(new_arrears.into()).saturating_add(debt_deposit.is_none().into());
        Ok(Planned {
            plan,
            from_reserve,
            from_cover,
            read_pledges,
            tried_backstops: ledger.balances.get() > 1,
            is_under_total: guarantor.is_some() && !Memberships::<T>::contains_key(&payment.payer),
            guarantor,
            debt_deposit: debt_deposit.unwrap_or(0),
            records,
        })
    }

    /// What to hold on the guarantor for a draw on its cover, or `None` if a deposit is due and it has none to give.
    /// That must not stop the draw, so the record is then paid for like any other.
    fn debt_deposit(Payment { payer, payee, .. }: &Payment, guarantor: &AccountId, plan: &Plan) -> Option<Balance> {
        if CoverDebts::<T>::contains_key((payer, guarantor, payee)) {
            return Some(0);
        }
        let debited = plan.debits.iter().find(|debit| debit.account == *guarantor).map_or(0, |debit| debit.amount);
        Some(Self::tariff().debt_deposit).filter(|due| Self::spendable(guarantor).saturating_sub(debited) >= *due)
    }

    /// Takes every part of a plan and records the debts. The parts come back as one sum, because each alone may be too
    /// small to open the payee's account.
    pub(crate) fn gather(payment: &Payment, planned: &Planned) -> Result<Credit<T>, DispatchError> {
        let &Planned { ref plan, from_reserve, from_cover, debt_deposit, .. } = planned;
        let mut gathered = Credit::<T>::default();
        // Free balances go first: drawing a lock can leave more of its owner's free balance under a freeze.
        for debit in &plan.debits {
            gathered.subsume(Self::take_free(&debit.account, debit.amount)?);
        }
        if from_reserve > 0 {
            gathered.subsume(Self::draw_reserve(payment, from_reserve)?);
        }
        for Draw { loan, borrower, lender, from_lock, from_backstop } in plan.draws.iter().cloned() {
            let mut record = Loans::<T>::get(&borrower, loan).ok_or(Error::<T>::Inconsistent)?;
            record.draw(from_lock, from_backstop, Self::now()).ok_or(Error::<T>::Inconsistent)?;
            Loans::<T>::insert(&borrower, loan, record);
            gathered.subsume(Self::take_held(HoldReason::Lock, &lender, from_lock)?);
            Self::deposit_event(Event::Drawn { loan, lender, borrower, from_lock, from_backstop });
        }
        if from_cover > 0 {
            gathered.subsume(Self::draw_cover(payment, from_cover, debt_deposit)?);
        }
        ensure!(Some(gathered.peek()) == plan.paid().checked_add(plan.fee), Error::<T>::Inconsistent);
        Ok(gathered)
    }
}
