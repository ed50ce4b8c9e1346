use overdraft_primitives::*;
use overdraft_risk::{
    assess::{assess, gather_beside, Assessment, Concern, Sale, Unsettled},
    confidence::Method,
    network::{Account, History, Network},
    policy::{Objection, Policy},
};

const ED: Balance = 10;
const PAYER: AccountId = AccountId::new([1; 32]);
const SHOP: AccountId = AccountId::new([2; 32]);
const ALICE: AccountId = AccountId::new([3; 32]);
const CAROL: AccountId = AccountId::new([4; 32]);

/// A network at block 100, and a sale that is settled by block 200.
struct Setup {
    network: Network,
    unsettled: Vec<Unsettled>,
    horizon: Option<BlockNumber>,
}

pub fn bare_network() -> Network {
    setup(0).network
}

fn setup(balance: Balance) -> Setup {
    let rules = Rules {
        block_ms: 2_000,
        existential_deposit: ED,
        max_depth: 9,
        max_loans_read: 128,
        max_loans_per_borrower: 32,
        max_bundle: 100,
        max_validity: 10_000,
        max_duration: 10_000,
        epoch_length: 1_000,
        epochs_kept: 3,
        loan_deposit: 0,
        identity_deposit: 0,
        settle_fee: FeeSchedule::default(),
        claim_fee: FeeSchedule::default(),
    };
    let network = Network { block: 100, time_ms: 0, rules, whole: true, accounts: Default::default() };
    Setup { network, unsettled: Vec::new(), horizon: Some(200) }.has(PAYER, balance).has(SHOP, 0)
}

impl Setup {
    fn account(&mut self, id: AccountId) -> &mut Account {
        self.network.accounts.entry(id).or_default()
    }

    fn has(mut self, id: AccountId, spendable: Balance) -> Self {
        self.account(id).free = ED + spendable;
        self
    }

    fn loan(mut self, lender: AccountId, borrower: AccountId, amount: Balance, change: impl FnOnce(&mut Loan)) -> Self {
        let mut loan = Loan {
            lender,
            amount,
            backstop: 0,
            only_payee: None,
            start: 1,
            end: 1_000,
            repayment_time: 10,
            lock_used: 0,
            backstop_used: 0,
            dues: Default::default(),
            interest: 0,
            interest_paid: 0,
            closing_fee: 0,
            deposit: 0,
            ever_drawn: false,
            closed: false,
        };
        change(&mut loan);
        let id = Hash::repeat_byte(self.network.accounts.values().map(|account| account.loans.len() as u8).sum());
        self.account(borrower).loans.push((id, loan));
        self
    }

    fn earmark(self, amount: Balance) -> Self {
        self.loan(ALICE, PAYER, amount, |loan| loan.only_payee = Some(SHOP))
    }

    fn holding(mut self, payer: AccountId, amount: Balance) -> Self {
        self.unsettled.push(Unsettled { payer, amount });
        self
    }

    fn owing(mut self, payee: AccountId, owed: Balance) -> Self {
        self.account(PAYER).arrears.push((Hash::zero(), Arrear { payee, owed, valid_until: 900 }));
        self
    }

    fn sale(&self, amount: Balance) -> Sale<'_> {
        let (horizon, unsettled) = (self.horizon, &self.unsettled[..]);
        Sale { payer: &PAYER, payee: &SHOP, amount, valid_until: 500, horizon, unsettled, decay: 1.0, max_depth: 9 }
    }

    /// Everyone pays with probability one half.
    fn assess(&self, amount: Balance) -> Assessment {
        assess(&self.network, |_| 0.5, &self.sale(amount), &Method::default()).unwrap()
    }
}

#[test]
fn the_estimate_applies_what_the_snapshot_knows() {
    let plain = |_: &mut Loan| {};
    let drained = |loan: &mut Loan| (loan.backstop, loan.lock_used) = (100, 100);
    let cases = [
        ("a solvent payer pays", setup(100), 50.0),
        ("but no more than its balance", setup(40), 20.0),
        ("and the rest goes to its loans", setup(40).loan(ALICE, PAYER, 100, plain), 0.5 * 70.0 + 0.5 * 50.0),
        ("a loan counts for what is left", setup(0).loan(ALICE, PAYER, 100, |l| l.lock_used = 70), 15.0),
        (
            "a backstop counts as far as the lender has means",
            setup(0).has(ALICE, 30).loan(ALICE, PAYER, 100, drained),
            15.0,
        ),
        (
            "the lender's lenders too",
            setup(0).loan(ALICE, PAYER, 100, drained).loan(CAROL, ALICE, 40, plain),
            0.75 * 40.0,
        ),
        ("earlier vouchers come off the balance", setup(100).holding(PAYER, 70), 15.0),
        ("and then off the loans", setup(20).loan(ALICE, PAYER, 100, plain).holding(PAYER, 80), 20.0),
        ("arrears come off first", setup(100).owing(CAROL, 60), 20.0),
        ("a loan that ends a block too soon", setup(0).loan(ALICE, PAYER, 100, |l| l.end = 199), 0.0),
        ("one that just lasts", setup(0).loan(ALICE, PAYER, 100, |l| l.end = 200), 50.0),
        ("one that has not started", setup(0).loan(ALICE, PAYER, 100, |l| l.start = 150), 0.0),
        ("one from the payee", setup(0).loan(SHOP, PAYER, 100, plain), 0.0),
        ("one earmarked for another", setup(0).loan(ALICE, PAYER, 100, |l| l.only_payee = Some(CAROL)), 0.0),
        ("an earmark is certain", setup(0).earmark(60), 60.0),
    ];
    for (name, setup, expected) in cases {
        assert!(
            (setup.assess(100).estimate.mean - expected).abs() < 1e-6,
            "{name}: {}",
            setup.assess(100).estimate.mean
        );
    }
}

#[test]
fn two_vouchers_of_30_against_an_earmark_of_50_are_guaranteed_30_then_20() {
    assert_eq!(setup(1_000).earmark(50).assess(30).guaranteed, 30);
    assert_eq!(setup(1_000).earmark(50).holding(PAYER, 30).assess(30).guaranteed, 20);
}

#[test]
fn the_floor_holds_only_what_nothing_can_take_away() {
    let mut no_account = setup(0).earmark(ED - 1);
    no_account.account(SHOP).free = 0;
    let cases = [
        ("an ordinary loan", setup(0).loan(ALICE, PAYER, 100, |_| {}), 0),
        ("arrears to this payee", setup(1_000).earmark(50).owing(SHOP, 35), 15),
        ("arrears to another", setup(0).earmark(50).owing(CAROL, 35), 50),
        ("another payer's vouchers", setup(0).earmark(50).holding(CAROL, 35), 50),
        (
            "an earmark that ends too soon",
            Setup { horizon: Some(400), ..setup(0) }
                .loan(ALICE, PAYER, 50, |l| (l.only_payee, l.end) = (Some(SHOP), 399)),
            0,
        ),
        ("a voucher that ends too soon", Setup { horizon: Some(501), ..setup(0).earmark(50) }, 0),
        ("an unknown time", Setup { horizon: None, ..setup(0).earmark(50) }, 0),
        ("too little to open the payee's account", no_account, 0),
    ];
    for (name, setup, expected) in cases {
        assert_eq!(setup.assess(100).guaranteed, expected, "{name}");
    }
}

#[test]
fn the_stress_case_ignores_the_balance_and_lets_rivals_go_first() {
    let stress = setup(1_000).loan(ALICE, PAYER, 250, |_| {}).earmark(10).assess(100).stress;
    assert_eq!(stress.iter().map(|case| (case.rivals, case.paid)).collect::<Vec<_>>(), [(1, 100), (2, 60), (5, 10)]);
}

#[test]
fn concerns_name_what_the_figures_do_not_show() {
    let mut setup = setup(0).loan(ALICE, PAYER, 40, |loan| loan.end = 150).owing(CAROL, 7).holding(PAYER, 9);
    setup.account(PAYER).history.push(History {
        epoch: 0,
        creditor: CAROL,
        tally: Tally { paid: 20, ..Tally::default() },
    });
    let expected = [
        Concern::LoanEndsTooSoon { lender: ALICE, amount: 40, end: 150 },
        Concern::Arrears(7),
        Concern::Unsettled(9),
        Concern::UnusualAmount { largest: 20 },
    ];
    assert_eq!(setup.assess(100).concerns, expected);
}

#[test]
fn a_policy_objects_only_past_its_limits() {
    let (setup, arrears) =
        (setup(1_000).holding(PAYER, 20).holding(CAROL, 50), [Unsettled { payer: PAYER, amount: 10 }]);
    let objections = |policy: &Policy, age| policy.objections(&setup.sale(100), &setup.assess(100), &arrears, age);
    let at =
        Policy { min_confidence: 0.5, max_per_payer: Some(130), max_total: Some(180), max_snapshot_age_ms: Some(9) };
    assert_eq!(objections(&at, Some(9)), []);
    assert_eq!(objections(&at, None), [Objection::UnknownTime]);
    let past = Policy { min_confidence: 0.51, max_per_payer: Some(129), max_total: Some(179), ..at };
    let expected = [
        Objection::LowConfidence { least: 0.51 },
        Objection::PayerLimit { total: 130, limit: 129 },
        Objection::TotalLimit { total: 180, limit: 179 },
        Objection::OldSnapshot { limit_ms: 9 },
    ];
    assert_eq!(objections(&past, Some(10)), expected);
}

/// The payer and Carol have drained loans from Alice, whose balance of 340 is behind both backstops.
fn sharing_a_backstop() -> Setup {
    let drained = |loan: &mut Loan| (loan.backstop, loan.lock_used) = (loan.amount, loan.amount);
    setup(0).has(ALICE, 340).loan(ALICE, PAYER, 100, drained).loan(ALICE, CAROL, 400, drained)
}

#[test]
fn many_earlier_vouchers_take_what_a_few_of_the_same_sum_take() {
    let after = |count: Balance| {
        let setup = (0..count).fold(sharing_a_backstop(), |setup, _| setup.holding(CAROL, 300 / count));
        setup.assess(30).stress[0].paid
    };
    assert_eq!([0, 1, 30, 300].map(after), [30, 10, 10, 10]);
}

#[test]
fn another_payers_lenders_are_loaded_only_if_its_balance_is_not_enough() {
    let whole = sharing_a_backstop().has(CAROL, 50).network;
    let loads_alice = |amount| {
        let mut part = Network { accounts: Default::default(), ..whole.clone() };
        let load = |id: &AccountId| Ok::<_, ()>(whole.accounts.get(id).cloned());
        gather_beside(&mut part, [SHOP], vec![Unsettled { payer: CAROL, amount }], load).unwrap();
        assert!(part.accounts.contains_key(&CAROL));
        part.accounts.contains_key(&ALICE)
    };
    assert_eq!([50, 51].map(loads_alice), [false, true]);
}
