//! The exact distribution, where the payer's neighbourhood is small or shaped like a tree.
//!
//! It sums over every order of an account's loans by recursion on the set of those not yet asked. Only the loans of
//! an account that can be entered twice need to be remembered as crossed; in a tree there are none.

use super::{summary::Stratum, Model};
use crate::{graph::Crossing, Error};
use overdraft_primitives::Balance;
use std::{
    collections::{BTreeMap, HashMap, VecDeque},
    rc::Rc,
};

// Past any of these, sampling is quicker.
const MAX_LOANS: usize = 200;
const MAX_LOANS_PER_ACCOUNT: usize = 12;
const MAX_SHARED_LOANS: u32 = 16;
const MAX_STEPS: u32 = 60_000;

/// The probability of each pair of an amount and the shared loans crossed.
type Outcomes = BTreeMap<(Balance, u32), f64>;

struct Account {
    loans: Vec<Crossing>,
    /// If the account can be entered twice, the bit at which its loans start in a set of crossed loans.
    shared_from: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    account: u32,
    /// The account's loans that this visit has not asked.
    unasked: u32,
    need: Balance,
    depth: u32,
    crossed: u32,
}

struct Solver<'a> {
    model: &'a Model<'a>,
    accounts: &'a HashMap<u32, Account>,
    known: HashMap<State, Rc<Outcomes>>,
    steps_left: u32,
}

/// Fills in every stratum and returns `true`, or changes nothing and returns `false`.
pub(super) fn solve(model: &Model<'_>, strata: &mut [Stratum]) -> Result<bool, Error> {
    if strata.iter().all(|stratum| stratum.need == 0) {
        return Ok(true);
    }
    let Some(accounts) = neighbourhood(model)? else { return Ok(false) };
    let mut solver = Solver { model, accounts: &accounts, known: HashMap::new(), steps_left: MAX_STEPS };
    let solved: Option<Vec<_>> = strata.iter().map(|stratum| solver.enter(model.payer, stratum.need, 0, 0)).collect();
    let Some(solved) = solved else { return Ok(false) };
    for (stratum, outcomes) in strata.iter_mut().zip(solved) {
        stratum.spread.mass.clear();
        for (&(got, _), p) in outcomes.iter() {
            *stratum.spread.mass.entry(got).or_default() += p;
        }
    }
    Ok(true)
}

/// The accounts whose loans a walk can cross, or `None` if they are too many or too entangled.
fn neighbourhood(model: &Model<'_>) -> Result<Option<HashMap<u32, Account>>, Error> {
    let most_loans = model.max_crossings.map_or(MAX_LOANS, |most| MAX_LOANS.min(most as usize));
    let (mut accounts, mut total, mut shared) = (HashMap::<u32, Account>::new(), 0, 0);
    let mut entries = VecDeque::from([(model.payer, 0)]);
    while let Some((id, depth)) = entries.pop_front() {
        if let Some(account) = accounts.get_mut(&id) {
            if account.shared_from.is_none() {
                account.shared_from = Some(shared);
                shared += account.loans.len() as u32;
            }
            if shared > MAX_SHARED_LOANS {
                return Ok(None);
            }
            continue;
        }
        let edges = model.graph.loans_to(id)?;
        total += edges.len();
        if edges.len() > MAX_LOANS_PER_ACCOUNT || total + entries.len() > most_loans {
            return Ok(None);
        }
        let mut loans = edges.map(|edge| model.graph.crossing(edge)).collect::<Result<Vec<_>, _>>()?;
        loans.retain(|loan| loan.lender != model.payer);
        if depth + 1 < model.max_depth {
            entries.extend(loans.iter().filter(|loan| loan.terms.backstop > 0).map(|loan| (loan.lender, depth + 1)));
        }
        accounts.insert(id, Account { loans, shared_from: None });
    }
    Ok(Some(accounts))
}

impl Solver<'_> {
    /// What the loans of `account` give towards `need`, or `None` if the steps have run out.
    fn enter(&mut self, account: u32, need: Balance, depth: u32, crossed: u32) -> Option<Rc<Outcomes>> {
        let loans = self.accounts.get(&account).filter(|_| depth < self.model.max_depth);
        let unasked = loans.map_or(0, |account| (1 << account.loans.len()) - 1);
        self.gather(State { account, unasked, need, depth, crossed })
    }

    fn gather(&mut self, mut state: State) -> Option<Rc<Outcomes>> {
        let account = self.accounts.get(&state.account);
        let shared_from = account.and_then(|account| account.shared_from);
        state.unasked &= !shared_from.map_or(0, |bit| state.crossed >> bit);
        let Some(account) = account.filter(|_| state.need > 0 && state.unasked > 0) else {
            return Some(Rc::new(Outcomes::from([((0, state.crossed), 1.0)])));
        };
        if let Some(known) = self.known.get(&state) {
            return Some(known.clone());
        }

        let mut outcomes = Outcomes::new();
        let chance = 1.0 / f64::from(state.unasked.count_ones());
        for (index, loan) in account.loans.iter().enumerate().filter(|(index, _)| state.unasked >> index & 1 == 1) {
            let crossed = state.crossed | shared_from.map_or(0, |bit| 1 << (bit + index as u32));
            let asked = state.need.min(loan.terms.amount);
            let pays = loan.node.probability() * self.model.decay.powi(state.depth as i32 + 1);
            let behind = self.enter(loan.lender, asked.min(loan.terms.backstop), state.depth + 1, crossed)?;
            let first =
                behind.iter().map(|(&outcome, p)| (outcome, p * (1.0 - pays))).chain([((asked, crossed), pays)]);
            for ((got, crossed), p) in first.filter(|(_, p)| *p > 0.0) {
                let unasked = state.unasked & !(1 << index);
                let rest = self.gather(State { unasked, need: state.need - got, crossed, ..state })?;
                self.steps_left = self.steps_left.checked_sub(rest.len() as u32 + 1)?;
                for (&(more, crossed), q) in rest.iter() {
                    *outcomes.entry((got + more, crossed)).or_default() += chance * p * q;
                }
            }
        }
        let outcomes = Rc::new(outcomes);
        self.known.insert(state, outcomes.clone());
        Some(outcomes)
    }
}
