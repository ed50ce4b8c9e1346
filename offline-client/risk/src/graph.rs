//! A loan graph in three flat arrays, which can be borrowed straight from a mapped file.

use crate::{Error, FastMap};
use bytemuck::{Pod, Zeroable};
use overdraft_primitives::Balance;
use std::ops::Range;

/// A reputation of one, in the units of [`Node::reputation`].
pub const CERTAIN: u32 = 1_000_000_000;

/// An account.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Node {
    /// Where its loans start among the edges. They end where the next account's start.
    pub first_edge: u32,
    /// Its probability of paying, in billionths.
    pub reputation: u32,
}

impl Node {
    /// This account with a reputation given as a probability.
    pub fn with_reputation(self, probability: f64) -> Self {
        Self { reputation: (probability.clamp(0.0, 1.0) * f64::from(CERTAIN)).round() as u32, ..self }
    }

    /// Its probability of paying.
    pub fn probability(self) -> f64 {
        f64::from(self.reputation.min(CERTAIN)) / f64::from(CERTAIN)
    }
}

/// A loan, stored under its borrower.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Edge {
    /// The lender's account.
    pub lender: u32,
    /// Its place among the distinct terms. Sharing them keeps an edge to eight bytes.
    pub terms: u32,
}

/// The size of a loan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(C)]
pub struct Terms {
    /// The most that can cross it.
    pub amount: Balance,
    /// The most that the lender's own lenders are asked for.
    pub backstop: Balance,
}

/// A borrowed graph. Its indices are checked as they are followed, so opening a large one costs nothing.
#[derive(Clone, Copy, Debug)]
pub struct Graph<'a> {
    /// The accounts, and one more entry that ends the last account's loans.
    pub nodes: &'a [Node],
    /// The loans, grouped by borrower.
    pub edges: &'a [Edge],
    /// The distinct terms.
    pub terms: &'a [Terms],
}

/// A loan with its indices followed.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    /// The lender's account.
    pub lender: u32,
    /// The lender.
    pub node: Node,
    /// The loan's size.
    pub terms: Terms,
}

impl Graph<'_> {
    /// How many accounts it has.
    pub fn accounts(&self) -> u32 {
        self.nodes.len().saturating_sub(1) as u32
    }

    /// One account.
    #[inline(always)]
    pub fn node(&self, account: u32) -> Result<Node, Error> {
        self.nodes.get(account as usize).copied().ok_or(Error::Damaged)
    }

    /// The edges of the loans to `borrower`.
    #[inline(always)]
    pub fn loans_to(&self, borrower: u32) -> Result<Range<u32>, Error> {
        match self.nodes.get(borrower as usize..borrower as usize + 2) {
            Some(&[this, next])
                if this.first_edge <= next.first_edge && next.first_edge as usize <= self.edges.len() =>
            {
                Ok(this.first_edge..next.first_edge)
            }
            _ => Err(Error::Damaged),
        }
    }

    /// One loan.
    #[inline(always)]
    pub fn crossing(&self, edge: u32) -> Result<Crossing, Error> {
        let Edge { lender, terms } = *self.edges.get(edge as usize).ok_or(Error::Damaged)?;
        let terms = *self.terms.get(terms as usize).ok_or(Error::Damaged)?;
        Ok(Crossing { lender, node: self.node(lender)?, terms })
    }
}

/// Where each account's items start in a list that is grouped by account, and where the list ends. `owners` names the
/// account of each item, and all are below `accounts`.
pub(crate) fn starts(accounts: usize, owners: impl Iterator<Item = u32>) -> Vec<usize> {
    let mut starts = vec![0; accounts + 1];
    owners.for_each(|owner| starts[owner as usize + 1] += 1);
    (0..accounts).for_each(|account| starts[account + 1] += starts[account]);
    starts
}

/// A graph that owns its arrays.
#[derive(Clone, Debug)]
pub struct GraphBuf {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    terms: Vec<Terms>,
}

/// Collects loans in any order, in twelve bytes each.
#[derive(Default)]
pub struct GraphBuilder {
    loans: Vec<(u32, Edge)>,
    terms: Vec<Terms>,
    places: FastMap<Terms, u32>,
}

impl GraphBuilder {
    /// Adds a loan. One of zero is left out, since crossing it changes nothing.
    pub fn add(&mut self, lender: u32, borrower: u32, terms: Terms) {
        if terms.amount > 0 {
            let terms = *self.places.entry(terms).or_insert_with(|| {
                self.terms.push(terms);
                self.terms.len() as u32 - 1
            });
            self.loans.push((borrower, Edge { lender, terms }));
        }
    }

    /// The graph, in which account `i` has `reputations[i]`.
    pub fn build(self, reputations: &[f64]) -> Result<GraphBuf, Error> {
        let accounts = reputations.len();
        if self.loans.iter().any(|(borrower, edge)| *borrower.max(&edge.lender) as usize >= accounts) {
            return Err(Error::Damaged);
        }
        let mut next = starts(accounts, self.loans.iter().map(|(borrower, _)| *borrower));
        let nodes = next.iter().zip(reputations.iter().chain([&0.0]));
        let nodes =
            nodes.map(|(&first, &p)| Node { first_edge: first as u32, reputation: 0 }.with_reputation(p)).collect();
        let mut edges = vec![Edge::zeroed(); self.loans.len()];
        for (borrower, edge) in self.loans {
            edges[next[borrower as usize]] = edge;
            next[borrower as usize] += 1;
        }
        Ok(GraphBuf { nodes, edges, terms: self.terms })
    }
}

impl GraphBuf {
    /// A graph of `(lender, borrower, terms)`.
    pub fn new(reputations: &[f64], loans: &[(u32, u32, Terms)]) -> Result<Self, Error> {
        let mut builder = GraphBuilder::default();
        loans.iter().for_each(|&(lender, borrower, terms)| builder.add(lender, borrower, terms));
        builder.build(reputations)
    }

    /// Borrows it.
    pub fn view(&self) -> Graph<'_> {
        Graph { nodes: &self.nodes, edges: &self.edges, terms: &self.terms }
    }
}
