//! How likely an offline payment is to be paid. There is no I/O here, no clock and no entropy, so it can run anywhere.
//!
//! From the bottom up:
//!
//! - [`graph`] is a compact loan graph, and [`confidence`] computes the distribution of what a payer on it pays.
//! - [`merit`] turns a history of dealings into each account's probability of paying.
//! - [`network`], [`backing`] and [`totals`] are the [`facts`] that a wallet knows of a chain, and [`assess`] applies
//!   all of the above to one payment on it.
//! - [`forecast`] is the estimate on a chain, which models what the chain and a cheat really do.
//! - [`policy`] turns an assessment into a decision, [`interest`] quotes a loan, and [`habits`] chooses a member's
//!   allowances.
//!
//! Probabilities are floats. Money is always an integer, except in statistics such as a mean.
//!
//! ```
//! use overdraft_risk::{confidence::{estimate, Method, Question}, graph::{GraphBuf, Terms}};
//!
//! // Account 1 lends 60 to account 0, which is to pay 100.
//! let graph = GraphBuf::new(&[0.2, 0.9], &[(1, 0, Terms { amount: 60, backstop: 60 })])?;
//! let result = estimate(graph.view(), &Question::new(0, 100), &Method::default())?;
//! assert!((result.mean - 61.04).abs() < 1e-9);
//! # Ok::<(), overdraft_risk::Error>(())
//! ```

pub mod assess;
pub mod backing;
pub mod confidence;
pub mod facts;
pub mod forecast;
pub mod graph;
pub mod habits;
pub mod interest;
pub mod merit;
pub mod network;
mod parallel;
pub mod policy;
mod random;
pub mod totals;

use overdraft_primitives::Balance;

/// A map with a quicker hash than the standard one, which is still seeded against keys that are chosen to collide.
type FastMap<K, V> = std::collections::HashMap<K, V, foldhash::fast::RandomState>;

/// The total of `amounts`, or the largest amount if it is more than that.
pub fn sum(amounts: impl IntoIterator<Item = Balance>) -> Balance {
    amounts.into_iter().fold(0, Balance::saturating_add)
}

/// Why a figure could not be computed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// A graph refers to an account, a loan or terms that it does not hold.
    #[error("the loan graph is damaged: it points outside itself")]
    Damaged,
    /// A setting is outside its range.
    #[error("{name} is {value}, but must be {range}")]
    OutOfRange {
        /// The setting.
        name: &'static str,
        /// What it was given.
        value: f64,
        /// What it may be.
        range: &'static str,
    },
    /// The walks would take too long.
    #[error("one walk crossed more than {0} loans; lower the greatest depth")]
    TooMuchWork(u32),
}
