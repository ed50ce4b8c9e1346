//! A seeded state machine: random calls and block advances, with the invariants checked after every step.
//!
//! Beside `try_state`, it keeps books of its own from the events alone, and holds the chain to them.

mod pledges;
mod totals;

use crate::support::*;
use frame_support::{dispatch::GetDispatchInfo, traits::Hooks};
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sp_runtime::StateVersion;
use std::collections::BTreeMap;

const STEPS_PER_RUN: u64 = 500;
const ACCOUNTS: u32 = 7;

#[derive(Default)]
struct Books {
    /// Draws less repayments, for each loan.
    debts: BTreeMap<LoanId, Balance>,
    paid: BTreeMap<VoucherId, Balance>,
    interest: BTreeMap<LoanId, Balance>,
    /// Fees burnt since the issuance was last compared.
    burnt: Balance,
    /// Draws and fees less repayments, for each member, guarantor and payee.
    cover_debts: BTreeMap<(AccountId, AccountId, AccountId), Balance>,
}

struct Machine {
    rng: ChaCha8Rng,
    deals: BTreeMap<LoanId, Deal>,
    vouchers: Vec<(Who, SignedVoucher)>,
    books: Books,
}

/// How often each kind of event came up, to show that the runs reach them all.
type Coverage = BTreeMap<&'static str, u64>;

impl Machine {
    fn who(&mut self) -> Who {
        Who(self.rng.gen_range(1..=ACCOUNTS))
    }

    fn amount(&mut self) -> Balance {
        match self.rng.gen_range(0..20) {
            0..=2 => self.rng.gen_range(0..=ED + 1),
            3 => Balance::MAX - self.rng.gen_range(0..3),
            4 => Balance::MAX / self.rng.gen_range(2..40),
            _ => self.rng.gen_range(ED..300),
        }
    }

    fn rarely(&mut self) -> Balance {
        if self.rng.gen_bool(0.2) {
            self.amount() / 4
        } else {
            0
        }
    }

    fn new_deal(&mut self) -> Deal {
        let mut deal = deal(self.who(), self.who(), self.amount() / 3);
        let terms = &mut deal.terms;
        terms.backstop = terms.amount / 2 * self.rng.gen_range(0..=2);
        terms.only_payee = self.rng.gen_bool(0.15).then(|| self.who().id());
        terms.start = now() + self.rng.gen_range(0..3);
        terms.open_by = now() + self.rng.gen_range(0..20);
        terms.duration = self.rng.gen_range(0..120);
        terms.repayment_time = self.rng.gen_range(0..20);
        (terms.interest, terms.opening_fee, terms.closing_fee) = (self.rarely(), self.rarely() / 8, self.rarely() / 8);
        self.deals.insert(deal.id(), deal.clone());
        deal
    }

    fn old_deal(&mut self) -> Deal {
        let ids: Vec<LoanId> = match self.rng.gen_range(0..10) {
            0..=4 => Loans::<Test>::iter().filter(|(.., loan)| loan.debt() > 0).map(|(_, id, _)| id).collect(),
            5 => Loans::<Test>::iter_keys().map(|(_, id)| id).collect(),
            6..=8 => pallet_overdraft::Offers::<Test>::iter_keys().collect(),
            _ => self.deals.keys().copied().collect(),
        };
        ids.choose(&mut self.rng).map(|id| self.deals[id].clone()).unwrap_or_else(|| self.new_deal())
    }

    fn new_voucher(&mut self) -> (Who, SignedVoucher) {
        let payee = self.who();
        self.voucher_to(payee)
    }

    fn voucher_to(&mut self, payee: Who) -> (Who, SignedVoucher) {
        let (payer, amount) = (self.who(), self.amount());
        self.vouchers.push((payee, voucher_until(payer, payee, amount, now() + self.rng.gen_range(0..80))));
        self.vouchers[self.vouchers.len() - 1].clone()
    }

    fn old_voucher(&mut self) -> (Who, SignedVoucher) {
        let recent = &self.vouchers[self.vouchers.len().saturating_sub(15)..];
        recent.choose(&mut self.rng).cloned().unwrap_or_else(|| self.new_voucher())
    }

    fn any_voucher(&mut self) -> (Who, SignedVoucher) {
        if self.rng.gen_bool(0.7) {
            self.new_voucher()
        } else {
            self.old_voucher()
        }
    }

    fn call(&mut self) -> (Who, Call) {
        let (anyone, old) = (self.who(), self.old_deal());
        let max_loans = *[0, 1, 3, 128, 128, u32::MAX].choose(&mut self.rng).unwrap();
        match self.rng.gen_range(0..24) {
            0..=3 => (anyone, self.new_deal().call()),
            4 => {
                (anyone, Call::open_loans { bundle: vec![self.new_deal().signed(), old.signed()].try_into().unwrap() })
            }
            5 => {
                let new = self.new_deal();
                (new.lender, Call::offer_loan { agreement: new.terms })
            }
            6 | 7 => (old.borrower, Call::accept_loan { loan: old.id() }),
            8 => (old.lender, Call::withdraw_offer { loan: old.id() }),
            9 => (anyone, old.close()),
            10 => (anyone, old.claim_interest()),
            11..=13 => (anyone, Call::settle { signed: self.any_voucher().1, max_loans }),
            14 => {
                let payee = self.who();
                let bundle: Vec<_> = (0..3).map(|_| self.voucher_to(payee).1).collect();
                let (bundle, expected) = (bundle.try_into().unwrap(), self.rng.gen_range(0..40_000));
                match expected {
                    20_000.. => (payee, Call::settle_bundle { bundle, max_loans }),
                    _ => {
                        let expected = frame_support::weights::Weight::from_parts(expected, 0);
                        (payee, Call::settle_bundle_within { bundle, max_loans, expected })
                    }
                }
            }
            15 => {
                let bundle: Vec<_> = (0..3).map(|_| self.any_voucher().1).collect();
                (anyone, Call::settle_bundle { bundle: bundle.try_into().unwrap(), max_loans })
            }
            16 | 17 => (anyone, collect_arrears(&self.old_voucher().1)),
            18 => (anyone, Call::pay { payee: self.who().id(), amount: self.amount(), max_loans }),
            19 | 20 => (old.borrower, old.repay(self.rng.gen_bool(0.5).then(|| self.amount() / 8))),
            21 => (anyone, old.collect()),
            22 => (old.lender, old.write_off()),
            _ => (anyone, Call::set_identity { commitment: Hash::zero() }),
        }
    }

    fn send(&mut self) {
        let (who, call) = match self.rng.gen_range(0..20) {
            0..=5 => self.pledge_call(),
            6..=8 => self.total_call(),
            _ => self.call(),
        };
        // A transaction's sender always has an account.
        if !System::account_exists(&who.id()) {
            return;
        }
        let (declared, root) = (call.get_dispatch_info().call_weight, sp_io::storage::root(StateVersion::V1));
        let result = who.sends(call.clone());
        let used = result.unwrap_or_else(|failure| failure.post_info).actual_weight;
        assert!(used.unwrap_or(declared).all_lte(declared), "{call:?} used more weight than it declared");
        if let Err(failure) = result {
            assert!(matches!(failure.error, sp_runtime::DispatchError::Module(_)), "{call:?} failed with {failure:?}");
            assert_ne!(failure.error, Error::Inconsistent.into());
            assert_eq!(sp_io::storage::root(StateVersion::V1), root, "{call:?} failed and changed storage");
        }
    }

    fn step(&mut self, coverage: &mut Coverage) {
        System::reset_events();
        if self.rng.gen_bool(0.35) {
            // Income and spending outside the pallet.
            let (who, amount) = (self.who(), self.amount().min(Balance::MAX / 16));
            if Balances::total_issuance() < Balance::MAX / 16 * 14 {
                who.has(amount);
            }
        }
        let issuance = Balances::total_issuance();
        let closing: BTreeMap<_, _> = Loans::<Test>::iter().map(|(_, id, loan)| (id, loan)).collect();
        let (records, promises, vouched) = (pledges::paid_records(), pledges::promises(), totals::vouched());
        match self.rng.gen_range(0..23) {
            0..=2 => {
                jump_to(now() + self.rng.gen_range(1..8));
                if self.rng.gen_bool(0.6) {
                    Overdraft::on_initialize(now());
                    Overdraft::on_idle(now(), Weight::from_parts(self.rng.gen_range(0..50_000), 0));
                }
            }
            3 => {
                let (payee, signed) = self.any_voucher();
                let owed = Some(arrears(&signed)).filter(|owed| *owed > 0).unwrap_or(signed.voucher.amount);
                let _ = include(claim(&signed, payee, owed));
            }
            4 => self.join(),
            5 | 6 => self.share_out(),
            _ => self.send(),
        }
        Overdraft::do_try_state().unwrap();
        for event in events() {
            *coverage.entry(self.enter(event, &closing)).or_default() += 1;
        }
        // A claim's fee includes its records, and a loan's deposit may be too little for its own.
        let for_records = (issuance - Balances::total_issuance()).checked_sub(std::mem::take(&mut self.books.burnt));
        let new_records = pledges::paid_records().difference(&records).count() as Balance;
        assert!(for_records.is_some_and(|paid| paid <= new_records * RecordFee::get()), "coins went missing");
        self.check_pledges(promises);
        totals::check(vouched);
        let stored: BTreeMap<_, _> =
            Loans::<Test>::iter().map(|(_, id, loan)| (id, loan.debt())).filter(|(_, debt)| *debt > 0).collect();
        self.books.debts.retain(|_, debt| *debt > 0);
        assert_eq!(stored, self.books.debts, "debts differ from draws less repayments");
    }

    fn terms(&self, loan: LoanId) -> Agreement {
        self.deals[&loan].terms.clone()
    }

    /// Enters `event` in the books, checks it against what was signed, and names its kind.
    fn enter(&mut self, event: Event<Test>, before: &BTreeMap<LoanId, Loan>) -> &'static str {
        match event {
            Event::Drawn { loan, from_lock, from_backstop, .. } => {
                let terms = self.terms(loan);
                let debt = self.books.debts.entry(loan).or_default();
                *debt += from_lock + from_backstop;
                assert!(*debt <= terms.amount + terms.backstop && from_lock + from_backstop <= terms.amount);
                assert!((before[&loan].start..=before[&loan].end).contains(&now()), "drawn outside its span");
                return if from_backstop > 0 { "backstop drawn" } else { "lock drawn" };
            }
            Event::Repaid { loan, amount, .. } => {
                *self.books.debts.get_mut(&loan).unwrap() -= amount;
                return "repaid";
            }
            Event::WrittenOff { loan, amount, .. } => {
                *self.books.debts.get_mut(&loan).unwrap() -= amount;
                return "written off";
            }
            Event::InterestPaid { loan, amount, .. } => *self.books.interest.entry(loan).or_default() += amount,
            Event::LoanClosed { loan, .. } => {
                assert_eq!(self.books.interest.remove(&loan).unwrap_or(0), self.terms(loan).interest);
                self.books.burnt += if before[&loan].ever_drawn { before[&loan].closing_fee } else { 0 };
                return "closed";
            }
            Event::Settled { voucher, from_balance, from_loans, short, .. } => {
                let signed = self.vouchers.iter().rev().find(|(_, signed)| id_of(signed) == voucher).unwrap();
                let is_again = self.books.paid.contains_key(&voucher);
                let paid = self.books.paid.entry(voucher).or_default();
                *paid += from_balance + from_loans;
                assert_eq!(*paid + short, signed.1.voucher.amount, "a voucher paid other than its amount");
                return if is_again { "arrears collected" } else { "settled" };
            }
            Event::Claimed { fee, .. } => {
                self.books.burnt += fee;
                return "claimed";
            }
            Event::VoucherRefused { error, .. } | Event::LoanRefused { error, .. } => {
                assert_ne!(error, Error::Inconsistent.into());
            }
            other => return self.enter_pledge(other),
        }
        "other"
    }
}

fn explore(seeds: std::ops::Range<u64>) {
    let mut coverage = Coverage::new();
    for seed in seeds.clone() {
        RecordFee::set((seed / 2 % 2).into());
        run_priced((seed % 2).into(), || {
            let rng = ChaCha8Rng::seed_from_u64(seed);
            let mut machine = Machine { rng, deals: BTreeMap::new(), vouchers: Vec::new(), books: Books::default() };
            (1..ACCOUNTS - 1).for_each(|number| _ = Who(number).has(400));
            for step in 0..STEPS_PER_RUN {
                let stepped = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| machine.step(&mut coverage)));
                assert!(stepped.is_ok(), "seed {seed}, step {step}");
            }
        });
    }
    println!("{} steps: {coverage:?}", (seeds.end - seeds.start) * STEPS_PER_RUN);
    let kinds = ["backstop drawn", "lock drawn", "repaid", "written off", "closed", "arrears collected", "claimed"];
    for kind in kinds.into_iter().chain(pledges::KINDS).chain(totals::KINDS) {
        assert!(coverage.contains_key(kind), "no run reached: {kind}");
    }
}

#[test]
fn random_calls_keep_the_invariants() {
    explore(0..24);
}

#[test]
#[ignore = "takes minutes; `make test-long` runs it"]
fn a_million_random_calls_keep_the_invariants() {
    explore(1_000..1_000 + 1_000_000 / STEPS_PER_RUN);
}
