//! The planner's view of storage, and carrying out its plans.

use crate::{
    batch::Batch,
    cover_draws::{Backer, Dues},
    funds::Credit,
    till::Till,
    Config, Error, Event, HoldReason, Loans, Pallet, Reserves, Slots,
};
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
    /// The records of the cover that is drawn.
    pub backer: Option<Backer>,
    /// Held on the guarantor for a new record of debt.
    pub debt_deposit: Balance,
    /// The new lasting records that no deposit backs.
    pub records: u32,
}

impl Planned {
    /// The one whose cover is drawn, and what that does to its holds.
    pub fn dues(&self) -> Option<(&AccountId, Dues)> {
        let dues = Dues { drawn: self.from_cover, deposits: self.debt_deposit };
        self.backer.as_ref().map(|backer| (&backer.terms.guarantor, dues))
    }

    /// Whether the draw on a cover counts against a total.
    pub fn is_under_total(&self) -> bool {
        self.backer.as_ref().is_some_and(|backer| backer.total.is_some())
    }
}

/// The state, as one plan sees it.
struct Storage<'a, T: Config> {
    now: BlockNumber,
    till: Option<&'a Till<T>>,
    /// How many accounts' balances have been read. The first is the payer's.
    balances: Cell<u32>,
    /// The records of the payer's cover, once the plan has asked for it.
    backer: Cell<Option<Backer>>,
}

impl<'a, T: Config> Storage<'a, T> {
    fn new(now: BlockNumber, till: Option<&'a Till<T>>) -> Self {
        Self { now, till, balances: Cell::new(0), backer: Cell::new(None) }
    }

    /// What `account` could spend if the till were closed now.
    fn unclaimed(&self, account: &AccountId) -> Balance {
        Pallet::<T>::spendable(account).saturating_sub(self.till.map_or(0, |till| till.deposits_due(account)))
    }

    /// What to hold on the guarantor for a draw on its cover, or `None` if a deposit is due and it has none to give.
    /// That must not stop the draw, so the record is then paid for like any other.
    fn debt_deposit(&self, backer: &Backer, plan: &Plan) -> Option<Balance> {
        if backer.debt.is_some() {
            return Some(0);
        }
        let guarantor = &backer.terms.guarantor;
        let debited = plan.debits.iter().find(|debit| debit.account == *guarantor).map_or(0, |debit| debit.amount);
        Some(Pallet::<T>::tariff().debt_deposit).filter(|due| self.unclaimed(guarantor).saturating_sub(debited) >= *due)
    }
}

impl<T: Config> Ledger for Storage<'_, T> {
    type Account = AccountId;
    type LoanId = LoanId;

    fn spendable(&self, account: &AccountId) -> Balance {
        self.balances.set(self.balances.get().saturating_add(1));
        self.unclaimed(account)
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
        let backer = Pallet::<T>::backer(payer, payee);
        let room = backer.as_ref().map_or(0, |backer| backer.room(payee, self.now));
        self.backer.set(backer);
        room
    }

    fn seed(&self, order: &Order<AccountId>) -> [u8; 32] {
        Pallet::<T>::seed(&order.payer)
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
        Self::plan_on(Storage::new(now, None), payment, kind, fee, max_loans)
    }

    /// Plans the next payment of `batch`.
    pub(crate) fn plan_in(batch: &Batch<T>, payment: &Payment, kind: Kind) -> Result<Planned, DispatchError> {
        Self::plan_on(Storage::new(batch.now, batch.till.as_ref()), payment, kind, batch.fee, batch.loans)
    }

    fn plan_on(
        ledger: Storage<T>,
        payment: &Payment,
        kind: Kind,
        fee: FeeSchedule,
        max_loans: u32,
    ) -> Result<Planned, DispatchError> {
        ensure!(payment.amount > 0, Error::<T>::ZeroAmount);
        ensure!(payment.payer != payment.payee, Error::<T>::PayerIsPayee);
        // A till is open only for a payee that has an account.
        let least = if ledger.till.is_some() { 0 } else { Self::least_receivable(&payment.payee) };
        ensure!(payment.amount >= least, Error::<T>::BelowExistentialDeposit);
        let is_new_tally = kind != Kind::Online && !Self::has_tally(&payment.payer, &payment.payee, ledger.now);
        let order = Order {
            payer: payment.payer.clone(),
            payee: payment.payee.clone(),
            amount: payment.amount,
            least,
            fee: FeeSchedule { base: fee.base.saturating_add(Self::record_fees(is_new_tally.into())), ..fee },
            // The ledger gives it, when there are lenders to shuffle.
            seed: [0; 32],
            limits: Limits {
                max_depth: T::MaxDepth::get(),
                max_loans: T::MaxLoansRead::get(),
                caller_max_loans: max_loans,
            },
        };
        let instrument = if kind == Kind::Online { Instrument::Online } else { Instrument::Voucher };
        let Settlement { plan, from_reserve, from_cover } =
            planner::settle(&ledger, &order, instrument).map_err(|BoundTooLow| Error::<T>::MaxLoansTooLow)?;

        let read_pledges = kind != Kind::Online && plan.from_balance.saturating_sub(from_reserve) < payment.amount;
        let backer = ledger.backer.take().filter(|_| from_cover > 0);
        let debt_deposit = backer.as_ref().map_or(Some(0), |backer| ledger.debt_deposit(backer, &plan));
        let is_new_arrears = kind == Kind::Voucher && plan.short > 0;
        Ok(Planned {
            plan,
            from_reserve,
            from_cover,
            read_pledges,
            tried_backstops: ledger.balances.get() > 1,
            backer,
            debt_deposit: debt_deposit.unwrap_or(0),
            records: [is_new_tally, is_new_arrears, debt_deposit.is_none()].into_iter().map(u32::from).sum(),
        })
    }

    /// Takes every part of a plan and records the debts. The parts come back as one sum, because each alone may be too
    /// small to open the payee's account.
    pub(crate) fn gather(payment: &Payment, planned: &Planned) -> Result<Credit<T>, DispatchError> {
        let mut gathered = Self::gather_but_dues(payment, planned, Self::now())?;
        if let Some((guarantor, dues)) = planned.dues() {
            gathered.subsume(Self::take_dues(guarantor, dues)?);
        }
        Ok(gathered)
    }

    /// Does all of [`Self::gather`] but to change the guarantor's holds, and so returns none of the cover's coins.
    pub(crate) fn gather_but_dues(
        payment: &Payment,
        planned: &Planned,
        now: BlockNumber,
    ) -> Result<Credit<T>, DispatchError> {
        let &Planned { ref plan, from_reserve, .. } = planned;
        let mut gathered = Credit::<T>::default();
        // Free balances go first: drawing a lock can leave more of its owner's free balance under a freeze.
        for debit in &plan.debits {
            gathered.subsume(Self::take_free(&debit.account, debit.amount)?);
        }
        if from_reserve > 0 {
            gathered.subsume(Self::draw_reserve(payment, from_reserve)?);
        }
        for Draw { loan, borrower, lender, from_lock, from_backstop } in plan.draws.iter().cloned() {
            Loans::<T>::try_mutate(&borrower, loan, |record| {
                let drawn = record.as_mut().and_then(|record| record.draw(from_lock, from_backstop, now));
                drawn.ok_or(Error::<T>::Inconsistent)
            })?;
            gathered.subsume(Self::take_held(HoldReason::Lock, &lender, from_lock)?);
            Self::deposit_event(Event::Drawn { loan, lender, borrower, from_lock, from_backstop });
        }
        let mut in_all = Some(gathered.peek());
        if let Some((backer, (_, dues))) = planned.backer.clone().zip(planned.dues()) {
            Self::book_cover_draw(payment, backer, dues, now)?;
            in_all = gathered.peek().checked_add(dues.drawn);
        }
        ensure!(in_all.is_some() && in_all == plan.paid().checked_add(plan.fee), Error::<T>::Inconsistent);
        Ok(gathered)
    }
}
