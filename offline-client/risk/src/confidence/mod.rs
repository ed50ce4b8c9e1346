//! The distribution of what a payee receives.
//!
//! ```text
//! walk(account, asked, backstop, depth):
//!     with probability reputation(account) · decay^depth: return asked
//!     if depth is max_depth: return 0
//!     need = min(asked, backstop); got = 0
//!     for each loan to the account, in random order, not yet crossed and not lent by the payer:
//!         stop if got = need
//!         mark it crossed
//!         got += walk(lender, min(need − got, loan.amount), loan.backstop, depth + 1)
//!     return got
//! ```
//!
//! The payer's own outcome is never sampled: each of its two cases is a stratum with a known probability. What its
//! loans add is solved exactly where the neighbourhood is small or tree-shaped, and otherwise sampled. The model takes
//! failures to be independent, which those of a deliberate cheat are not.

mod exact;
mod lanes;
mod plain;
mod sampling;
mod stack;
mod summary;

pub(crate) use summary::Z;
pub use summary::{Estimate, Outcome};

use crate::{
    graph::{Graph, CERTAIN},
    Error,
};
use overdraft_primitives::Balance;
use summary::{Spread, Stratum};

/// The paper's decay of reputation with depth.
pub const DEFAULT_DECAY: f64 = 0.95;
/// The paper's greatest depth.
pub const DEFAULT_MAX_DEPTH: u32 = 9;
/// How many walks are taken when a neighbourhood cannot be solved exactly and nothing else is asked for.
pub const DEFAULT_WALKS: u64 = 100_000;
/// The most walks in one estimate.
pub const MAX_WALKS: u64 = 100_000_000;
/// The greatest depth that may be asked for.
pub const DEPTH_LIMIT: u32 = 64;

/// One payment on a graph.
#[derive(Clone, Debug)]
pub struct Question {
    /// The payer's account.
    pub payer: u32,
    /// What it is to pay.
    pub amount: Balance,
    /// The part that is certain, and so is not asked of the graph.
    pub floor: Balance,
    /// The most that the payer pays by itself when it is solvent. The rest goes to its loans.
    pub balance: Balance,
    /// The factor by which reputation falls with each loan crossed.
    pub decay: f64,
    /// How many loans deep a walk goes.
    pub max_depth: u32,
    /// If set, a walk stops with what it has once it has crossed this many loans.
    pub max_crossings: Option<u32>,
}

impl Question {
    /// The paper's question: nothing certain, no known balance and no limit on work.
    pub fn new(payer: u32, amount: Balance) -> Self {
        let (decay, max_depth) = (DEFAULT_DECAY, DEFAULT_MAX_DEPTH);
        Self { payer, amount, floor: 0, balance: Balance::MAX, decay, max_depth, max_crossings: None }
    }
}

/// How much work to do.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Effort {
    /// The exact answer if that is cheap, and otherwise [`DEFAULT_WALKS`] walks.
    #[default]
    Auto,
    /// This many walks, shared between the payer's two cases in proportion to their probability.
    Walks(u64),
    /// The exact answer if that is cheap, and otherwise walks until the mean's 95% interval is at most this wide.
    Precision(Balance),
}

/// How to compute an estimate.
#[derive(Clone, Debug)]
pub struct Method {
    /// How much work to do.
    pub effort: Effort,
    /// The same seed gives the same figures on any number of threads.
    pub seed: u64,
    /// How many threads to use at most.
    pub threads: usize,
}

impl Default for Method {
    fn default() -> Self {
        Self { effort: Effort::Auto, seed: 1, threads: 1 }
    }
}

pub(crate) fn check_decay(decay: f64) -> Result<(), Error> {
    let out_of_range = Error::OutOfRange { name: "the decay", value: decay, range: "from 0 to 1" };
    (0.0..=1.0).contains(&decay).then_some(()).ok_or(out_of_range)
}

pub(crate) fn check_walks(walks: u64) -> Result<u64, Error> {
    let (name, range) = ("the number of walks", "from 1 to 100,000,000");
    (1..=MAX_WALKS).contains(&walks).then_some(walks).ok_or(Error::OutOfRange { name, value: walks as f64, range })
}

/// A question in the form that the solvers use.
struct Model<'a> {
    graph: Graph<'a>,
    payer: u32,
    decay: f64,
    max_depth: u32,
    max_crossings: Option<u32>,
    /// For each depth, `decay^depth · 2^63 / CERTAIN`.
    scales: [u64; DEPTH_LIMIT as usize + 1],
}

impl<'a> Model<'a> {
    fn new(graph: Graph<'a>, question: &Question) -> Result<Self, Error> {
        let &Question { payer, decay, max_depth, max_crossings, .. } = question;
        check_decay(decay)?;
        if max_depth > DEPTH_LIMIT {
            return Err(Error::OutOfRange { name: "the greatest depth", value: max_depth.into(), range: "at most 64" });
        }
        let unit = (1u64 << 63) as f64 / f64::from(CERTAIN);
        let scales = std::array::from_fn(|depth| (decay.powi(depth as i32) * unit).ceil() as u64);
        Ok(Self { graph, payer, decay, max_depth, max_crossings, scales })
    }
}

/// One step's randomness: the high half picks a loan, and the low half decides whether its lender pays.
#[derive(Clone, Copy)]
struct Roll(u64);

impl Roll {
    #[inline(always)]
    fn pick(self, choices: u32) -> u32 {
        (((self.0 >> 32) * u64::from(choices)) >> 32) as u32
    }

    #[inline(always)]
    fn pays(self, reputation: u32, scale: u64) -> bool {
        u64::from(self.0 as u32) << 31 < u64::from(reputation).wrapping_mul(scale)
    }
}

/// Answers `question` on `graph`.
pub fn estimate(graph: Graph<'_>, question: &Question, method: &Method) -> Result<Estimate, Error> {
    let model = Model::new(graph, question)?;
    let solvent = graph.node(question.payer)?.probability();
    let floor = question.floor.min(question.amount);
    let own = question.balance.min(question.amount - floor);
    let has_loans = question.max_depth > 0 && !graph.loans_to(question.payer)?.is_empty();
    let stratum = |weight: f64, certain: Balance| Stratum {
        weight,
        certain,
        need: if has_loans { question.amount - certain } else { 0 },
        spread: Spread::nothing(),
    };
    let mut strata = match own {
        0 => vec![stratum(1.0, floor)],
        _ => vec![stratum(solvent, floor + own), stratum(1.0 - solvent, floor)],
    };
    strata.retain(|stratum| stratum.weight > 0.0);

    let walks = match method.effort {
        Effort::Walks(walks) => sampling::fixed(&model, &mut strata, check_walks(walks)?, method)?,
        _ if exact::solve(&model, &mut strata)? => 0,
        Effort::Auto => sampling::fixed(&model, &mut strata, DEFAULT_WALKS, method)?,
        Effort::Precision(width) => sampling::until(&model, &mut strata, width as f64, method)?,
    };
    Ok(Estimate::new(&strata, question.amount, walks))
}
