//! The walk as it is defined: one at a time, recursive, on a graph of any shape.

use super::{Model, Roll};
use crate::{random::Stream, Error, FastMap};
use overdraft_primitives::Balance;

/// Where the caller sets no limit, a walk longer than this is an error rather than a wait of hours.
const LONGEST_WALK: u32 = 100_000;

/// The loans to one account. The first `left` have not been crossed in this walk.
struct Pile {
    edges: Vec<u32>,
    left: usize,
}

pub(super) struct Walker<'a> {
    model: &'a Model<'a>,
    stream: Stream,
    places: FastMap<u32, usize>,
    piles: Vec<Pile>,
    /// The pile and position of each loan crossed, so that the next walk starts from the same order.
    crossed: Vec<(usize, usize)>,
}

impl<'a> Walker<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        Self { model, stream: Stream::default(), places: FastMap::default(), piles: Vec::new(), crossed: Vec::new() }
    }

    /// What the payer's loans give towards `need` in the walk that `stream` decides.
    pub fn walk(&mut self, need: Balance, stream: Stream) -> Result<Balance, Error> {
        for (place, position) in self.crossed.drain(..).rev() {
            let pile = &mut self.piles[place];
            pile.edges.swap(position, pile.left);
            pile.left += 1;
        }
        self.stream = stream;
        self.gather(self.model.payer, need, 0)
    }

    fn gather(&mut self, account: u32, need: Balance, depth: u32) -> Result<Balance, Error> {
        let model = self.model;
        if depth == model.max_depth || need == 0 {
            return Ok(0);
        }
        let loans = model.graph.loans_to(account)?;
        let place = *self.places.entry(account).or_insert_with(|| {
            self.piles.push(Pile { left: loans.len(), edges: loans.collect() });
            self.piles.len() - 1
        });

        let mut got = 0;
        while got < need && self.piles[place].left > 0 {
            match (self.crossed.len() as u32, model.max_crossings) {
                (crossed, Some(most)) if crossed >= most => break,
                (LONGEST_WALK.., None) => return Err(Error::TooMuchWork(LONGEST_WALK)),
                _ => {}
            }
            let roll = Roll(self.stream.next());
            let pile = &mut self.piles[place];
            let position = roll.pick(pile.left as u32) as usize;
            pile.left -= 1;
            pile.edges.swap(position, pile.left);
            self.crossed.push((place, position));

            let loan = model.graph.crossing(pile.edges[pile.left])?;
            if loan.lender != model.payer {
                let asked = (need - got).min(loan.terms.amount);
                got += match roll.pays(loan.node.reputation, model.scales[depth as usize + 1]) {
                    true => asked,
                    false => self.gather(loan.lender, asked.min(loan.terms.backstop), depth + 1)?,
                };
            }
        }
        Ok(got)
    }
}
