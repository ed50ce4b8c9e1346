//! What holds for every plan, on random networks with cycles, earmarks and amounts near the maximum.

use overdraft_primitives::{planner::*, Balance, FeeSchedule};
use proptest::{prelude::*, test_runner::RngSeed};
use std::collections::BTreeMap;

const PAYER: u8 = 0;
const PAYEE: u8 = 1;
const ACCOUNTS: u8 = 7;

#[derive(Clone, Debug)]
struct Network {
    balances: Vec<Balance>,
    /// Each loan's borrower, and the loan.
    loans: Vec<(u8, Line<u8>)>,
}

impl Ledger for Network {
    type Account = u8;
    type LoanId = usize;

    fn spendable(&self, account: &u8) -> Balance {
        self.balances[usize::from(*account)]
    }

    fn active_loans(&self, borrower: &u8) -> Vec<usize> {
        (0..self.loans.len()).filter(|id| self.loans[*id].0 == *borrower).collect()
    }

    fn line(&self, _: &u8, id: &usize) -> Option<Line<u8>> {
        Some(self.loans[*id].1.clone())
    }
}

fn money() -> impl Strategy<Value = Balance> {
    prop_oneof![3 => Just(0), 12 => 1..100u128, 1 => Just(Balance::MAX / 64)]
}

fn loan() -> impl Strategy<Value = (u8, Line<u8>)> {
    let borrower = prop_oneof![Just(PAYER), 0..ACCOUNTS];
    let earmark = prop::option::weighted(0.2, 1..3u8);
    (borrower, 0..ACCOUNTS, money(), money(), money(), earmark).prop_map(
        |(borrower, lender, amount, lock, backstop, only_payee)| {
            (
                borrower,
                Line { lender, amount, lock_left: lock.min(amount), backstop_left: backstop.min(amount), only_payee },
            )
        },
    )
}

fn network() -> impl Strategy<Value = Network> {
    (prop::collection::vec(money(), usize::from(ACCOUNTS)), prop::collection::vec(loan(), 0..24))
        .prop_map(|(balances, loans)| Network { balances, loans })
}

fn order() -> impl Strategy<Value = Order<u8>> {
    let amount = prop_oneof![9 => 1..400u128, 1 => Just(Balance::MAX)];
    (amount, 0..3u128, any::<[u8; 32]>(), 0..10u32, 0..30u32).prop_map(|(amount, fee, seed, max_depth, max_loans)| {
        Order {
            payer: PAYER,
            payee: PAYEE,
            amount,
            least: 0,
            fee: FeeSchedule { base: fee, per_read: fee, per_draw: fee },
            seed,
            limits: Limits { max_depth, max_loans, caller_max_loans: u32::MAX },
        }
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn what_reaches_each_account_leaves_it(network in network(), order in order()) {
        let plan = plan(&network, &order).unwrap();
        let (mut reaches, mut leaves) = (BTreeMap::new(), BTreeMap::from([(PAYER, plan.paid() + plan.fee)]));
        for debit in &plan.debits {
            *reaches.entry(debit.account).or_insert(0) += debit.amount;
        }
        for draw in &plan.draws {
            *reaches.entry(draw.borrower).or_insert(0) += draw.from_lock + draw.from_backstop;
            *leaves.entry(draw.lender).or_insert(0) += draw.from_backstop;
        }
        leaves.retain(|_, amount| *amount > 0);
        prop_assert_eq!(reaches, leaves);
        prop_assert_eq!(plan.paid() + plan.short, order.amount);
        prop_assert!(plan.fee <= order.fee.fee(plan.work) && (plan.short == 0 || plan.fee == 0));
    }

    #[test]
    fn nobody_gives_more_than_they_have_or_signed_for(network in network(), order in order()) {
        let plan = plan(&network, &order).unwrap();
        prop_assert!(plan.work.reads <= order.limits.max_loans && plan.work.draws as usize == plan.draws.len());
        for debit in &plan.debits {
            prop_assert!(debit.account != PAYEE && debit.amount <= network.spendable(&debit.account));
        }
        for draw in &plan.draws {
            let line = &network.loans[draw.loan].1;
            prop_assert!(draw.from_lock <= line.lock_left && draw.from_backstop <= line.backstop_left);
            prop_assert!(draw.from_lock + draw.from_backstop <= line.amount);
            prop_assert!(![PAYER, PAYEE].contains(&line.lender));
            prop_assert!(line.only_payee.is_none_or(|payee| payee == PAYEE && draw.borrower == PAYER));
        }
    }

    #[test]
    fn the_balance_and_the_payers_own_locks_always_pay(network in network(), mut order in order()) {
        (order.limits.max_depth, order.limits.max_loans) = (order.limits.max_depth.max(1), 24);
        let usable = |line: &Line<u8>| ![PAYER, PAYEE].contains(&line.lender) && line.only_payee.is_none_or(|p| p == PAYEE);
        let locks: Balance = network.loans.iter().filter(|(to, line)| *to == PAYER && usable(line)).map(|l| l.1.lock_left).sum();
        let plan = plan(&network, &order).unwrap();
        prop_assert_eq!(plan.from_balance, order.amount.min(network.spendable(&PAYER)));
        prop_assert!(plan.paid() >= order.amount.min(network.spendable(&PAYER) + locks));
    }

    #[test]
    fn the_fee_never_lowers_the_payment(network in network(), order in order()) {
        let free = Order { fee: FeeSchedule::default(), ..order.clone() };
        prop_assert_eq!(plan(&network, &order).unwrap().paid(), plan(&network, &free).unwrap().paid());
    }

    #[test]
    fn a_callers_bound_fails_only_a_payment_that_needs_more(network in network(), mut order in order(), bound in 0..30u32) {
        let unbounded = plan(&network, &order).unwrap();
        let needed = plan(&network, &Order { fee: FeeSchedule::default(), ..order.clone() }).unwrap().work.reads;
        order.limits.caller_max_loans = bound;
        let bounded = plan(&network, &order);
        if bound >= unbounded.work.reads {
            prop_assert_eq!(bounded, Ok(unbounded));
        } else if bound >= needed {
            prop_assert_eq!(bounded.map(|plan| (plan.paid(), plan.work.reads)), Ok((unbounded.paid(), bound)));
        } else {
            prop_assert_eq!(bounded, Err(BoundTooLow));
        }
    }
}

/// Consensus depends on this order, so it must be the same on every machine and in every release.
#[test]
fn a_seed_gives_one_order_of_lenders() {
    let line = |lender| Line { lender, amount: 1, lock_left: 1, backstop_left: 0, only_payee: None };
    let network = Network { balances: vec![0; 10], loans: (2..10).map(|lender| (PAYER, line(lender))).collect() };
    let limits = Limits { max_depth: 9, max_loans: 128, caller_max_loans: 128 };
    let order =
        Order { payer: PAYER, payee: PAYEE, amount: 8, least: 0, fee: FeeSchedule::default(), seed: [0; 32], limits };
    let lenders: Vec<u8> = plan(&network, &order).unwrap().draws.iter().map(|draw| draw.lender).collect();
    assert_eq!(lenders, [8, 9, 7, 4, 5, 2, 3, 6]);
}
