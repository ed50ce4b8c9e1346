//! Many walks at once, with almost no branch that depends on chance.
//!
//! A single walk spends its time on mispredicted branches and on waiting for memory. Here each of 64 *lanes* holds one
//! walk, and a round crosses one loan in all of them. What a round needs of each lane lies in plain arrays, so the
//! compiler turns its arithmetic into vector instructions, and the processor overlaps the lanes' loads. Only the lanes
//! that enter or leave a lender then touch their [`Stack`].
//!
//! Lanes have fixed sizes. A walk that outgrows them is taken again by the [plain](super::plain) walker from the same
//! random stream. Both make the same choices, so every walk has one outcome whichever of them takes it.

use super::{
    plain::Walker,
    stack::{Pile, Stack, FRAMES, MAX_LOANS},
    Model, Roll,
};
use crate::{random::Stream, Error};
use bytemuck::Zeroable;
use overdraft_primitives::Balance;
use std::{hint::select_unpredictable, ops::Range};

/// One for each bit of a set of lanes.
const LANES: usize = 64;

/// One value for each lane.
type Column = [u64; LANES];

/// The lanes' working state, which is that of each one's top frame.
#[derive(Zeroable)]
#[repr(C, align(64))]
struct Columns {
    stream: [Column; 2],
    /// What the walk has collected at all depths together.
    got: Column,
    /// The `got` at which the frame has enough.
    target: Column,
    /// The frame's [`Pile`].
    order: Column,
    left: Column,
    first_edge: Column,
    /// The scale for the depth of the frame's lenders, and whether a walk may enter them.
    scale: Column,
    may_enter: Column,
    crossings_left: Column,
    /// The loan that is being crossed, and the roll that picked it.
    roll: Column,
    edge: Column,
    lender: Column,
    reputation: Column,
    amount: Column,
    backstop: Column,
    /// The `got` at which its lender's own lenders would have given enough.
    next_target: Column,
    walk: Column,
}

/// The lanes that have something to do after a round, one bit each.
struct Moves {
    enter: u64,
    leave: u64,
    outgrown: u64,
}

fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (set != 0).then(|| set.trailing_zeros() as usize % LANES)?;
        set &= set - 1;
        Some(lane)
    })
}

#[inline(always)]
fn saturated(amount: Balance) -> u64 {
    select_unpredictable(amount >> 64 == 0, amount as u64, u64::MAX)
}

impl Columns {
    /// Takes one loan off each lane's pile. An idle lane takes whichever it took last.
    #[inline(always)]
    fn pick(&mut self, busy: u64) {
        for lane in 0..LANES {
            let mut stream = Stream(self.stream[0][lane], self.stream[1][lane]);
            let (roll, order, left) = (Roll(stream.next()), self.order[lane], self.left[lane]);
            let picked = 4 * u64::from(roll.pick(left as u32)) % 64;
            let (nibble, last) = (order >> picked & 0xf, order >> (left.wrapping_sub(1).wrapping_mul(4) % 64) & 0xf);
            (self.stream[0][lane], self.stream[1][lane], self.roll[lane]) = (stream.0, stream.1, roll.0);
            (self.order[lane], self.left[lane]) = (order ^ (nibble ^ last) << picked, left.wrapping_sub(1));
            self.edge[lane] = if busy >> lane & 1 == 1 { self.first_edge[lane] + nibble } else { self.edge[lane] };
        }
    }

    #[inline(always)]
    fn look_up(&mut self, model: &Model<'_>) -> Result<(), Error> {
        let graph = model.graph;
        for lane in 0..LANES {
            let loan = graph.crossing(self.edge[lane] as u32)?;
            (self.lender[lane], self.reputation[lane]) = (loan.lender.into(), loan.node.reputation.into());
            (self.amount[lane], self.backstop[lane]) = (saturated(loan.terms.amount), saturated(loan.terms.backstop));
        }
        Ok(())
    }

    /// Asks each lane's lender to pay.
    #[inline(always)]
    fn ask(&mut self, payer: u32) -> Moves {
        let mut moves = Moves { enter: 0, leave: 0, outgrown: 0 };
        for lane in 0..LANES {
            let (got, wanted) = (self.got[lane], self.target[lane].wrapping_sub(self.got[lane]));
            let asked = if self.lender[lane] == u64::from(payer) { 0 } else { wanted.min(self.amount[lane]) };
            let pays = Roll(self.roll[lane]).pays(self.reputation[lane] as u32, self.scale[lane]);
            let (paid, passed_on) = (if pays { asked } else { 0 }, asked.min(self.backstop[lane]));
            (self.got[lane], self.next_target[lane]) = (got.wrapping_add(paid), got.wrapping_add(passed_on));
            let enters = !pays & (passed_on > 0) & (self.may_enter[lane] != 0);
            moves.enter |= u64::from(enters) << lane;
            moves.leave |= u64::from(!enters & ((paid == wanted) | (self.left[lane] == 0))) << lane;
            moves.outgrown |= u64::from(self.crossings_left[lane] == 0) << lane;
            self.crossings_left[lane] = self.crossings_left[lane].wrapping_sub(1);
        }
        moves
    }

    #[inline(always)]
    fn save(&self, lane: usize, stack: &mut Stack) {
        let pile = stack.pile();
        (pile.order, pile.left) = (self.order[lane], self.left[lane] as u32);
    }

    /// Makes the stack's top frame the lane's working state. Returns whether it has a loan to cross.
    #[inline(always)]
    fn load(&mut self, lane: usize, stack: &mut Stack, model: &Model<'_>) -> bool {
        let Pile { order, left, first_edge, .. } = *stack.pile();
        (self.order[lane], self.left[lane], self.first_edge[lane]) = (order, left.into(), first_edge.into());
        // The payer's frame is number 1, so the depth of a frame's lenders is its number.
        (self.target[lane], self.scale[lane]) = (stack.target(), model.scales[stack.top()]);
        self.may_enter[lane] = (stack.top() < model.max_depth as usize).into();
        left > 0
    }
}

pub(super) struct Lanes<'a> {
    model: &'a Model<'a>,
    need: Balance,
    seed: u64,
    columns: Box<Columns>,
    stacks: Box<[Stack; LANES]>,
    plain: Walker<'a>,
}

impl<'a> Lanes<'a> {
    pub fn new(model: &'a Model<'a>, need: Balance, seed: u64) -> Self {
        let (columns, stacks) = (bytemuck::zeroed_box(), bytemuck::zeroed_box());
        Self { model, need, seed, columns, stacks, plain: Walker::new(model) }
    }

    /// Appends the outcome of each of `walks`, in no particular order.
    pub fn run(&mut self, walks: Range<u64>, outcomes: &mut Vec<Balance>) -> Result<(), Error> {
        let (model, loans) = (self.model, self.model.graph.loans_to(self.model.payer)?);
        let fits = (1..FRAMES).contains(&(model.max_depth as usize)) && (1..=MAX_LOANS as usize).contains(&loans.len());
        let outgrown = match u64::try_from(self.need) {
            Ok(need @ 1..) if fits => {
                self.columns.edge = [loans.start.into(); LANES];
                self.run_widest(need, walks, outcomes)?
            }
            _ => walks.collect(),
        };
        for walk in outgrown {
            outcomes.push(self.plain.walk(self.need, Stream::new(self.seed, walk))?);
        }
        Ok(())
    }

    /// [`Self::rounds`], compiled for the widest vectors that this processor has.
    #[allow(unsafe_code)]
    fn run_widest(&mut self, need: u64, walks: Range<u64>, outcomes: &mut Vec<Balance>) -> Result<Vec<u64>, Error> {
        macro_rules! if_available {
            ($($feature:tt),+) => {
                #[cfg(target_arch = "x86_64")]
                if $(is_x86_feature_detected!($feature))&&+ {
                    $(#[target_feature(enable = $feature)])+
                    fn rounds(lanes: &mut Lanes<'_>, need: u64, walks: Range<u64>, outcomes: &mut Vec<Balance>) -> Result<Vec<u64>, Error> {
                        lanes.rounds(need, walks, outcomes)
                    }
                    // SAFETY: the function is safe code, and the processor has every feature that it is compiled for.
                    return unsafe { rounds(self, need, walks, outcomes) };
                }
            };
        }
        if_available!("avx512f", "avx512dq", "avx512vl", "avx512bw", "bmi1", "bmi2");
        if_available!("avx2", "bmi1", "bmi2");
        self.rounds(need, walks, outcomes)
    }

    /// Takes `walks`, and returns those that it could not.
    #[inline(always)]
    fn rounds(&mut self, need: u64, mut walks: Range<u64>, outcomes: &mut Vec<Balance>) -> Result<Vec<u64>, Error> {
        let (model, seed, columns, stacks) = (self.model, self.seed, &mut *self.columns, &mut *self.stacks);
        let (graph, mut busy, mut outgrown) = (model.graph, 0u64, Vec::new());
        loop {
            for (lane, walk) in members(!busy).zip(&mut walks) {
                Stream(columns.stream[0][lane], columns.stream[1][lane]) = Stream::new(seed, walk);
                (columns.walk[lane], columns.got[lane]) = (walk, 0);
                columns.crossings_left[lane] = model.max_crossings.map_or(u64::MAX, u64::from);
                stacks[lane].clear();
                stacks[lane].push(model.payer, graph.loans_to(model.payer)?, need);
                busy |= u64::from(columns.load(lane, &mut stacks[lane], model)) << lane;
            }
            if busy == 0 {
                return Ok(outgrown);
            }

            columns.pick(busy);
            columns.look_up(model)?;
            let mut moves = columns.ask(model.payer);

            for lane in members(moves.enter & busy) {
                let (stack, lender) = (&mut stacks[lane], columns.lender[lane] as u32);
                columns.save(lane, stack);
                if stack.push(lender, graph.loans_to(lender)?, columns.next_target[lane]) {
                    moves.leave |= u64::from(!columns.load(lane, stack, model)) << lane;
                } else {
                    moves.outgrown |= 1 << lane;
                }
            }
            outgrown.extend(members(moves.outgrown & busy).map(|lane| columns.walk[lane]));
            busy &= !moves.outgrown;

            // A lane that comes back to a frame with no loan left goes round again.
            let (mut leaving, mut finished) = (moves.leave & busy, 0);
            while leaving != 0 {
                for lane in members(std::mem::take(&mut leaving)) {
                    let stack = &mut stacks[lane];
                    columns.save(lane, stack);
                    stack.pop(columns.got[lane]);
                    leaving |= u64::from(!columns.load(lane, stack, model)) << lane;
                    finished |= u64::from(stack.top() == 0) << lane;
                }
                leaving &= !finished;
            }
            outcomes.extend(members(finished).map(|lane| Balance::from(columns.got[lane])));
            busy &= !finished;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        confidence::Question,
        graph::{GraphBuf, Terms},
    };

    /// Dense and sparse graphs, with accounts too wide and walks too long for a lane among them.
    #[test]
    fn lanes_and_the_plain_walker_agree_on_every_walk() {
        for case in 0..120 {
            let mut random = Stream::new(7, case);
            let mut below = |limit: u64| random.next() % limit;
            let accounts = [3, 12, 60, 900][below(4) as usize];
            let most_reputable = [0.05, 0.5, 1.0][below(3) as usize];
            let reputations: Vec<_> = (0..accounts).map(|_| below(1001) as f64 / 1000.0 * most_reputable).collect();
            let loans: Vec<_> = (0..accounts * (1 + below(14)))
                .map(|_| {
                    let amount = 1 + u128::from(below(30));
                    let backstop = amount * u128::from(below(3)) / 2;
                    (below(accounts) as u32, below(accounts) as u32, Terms { amount, backstop })
                })
                .collect();
            let graph = GraphBuf::new(&reputations, &loans).unwrap();
            let max_crossings = (below(3) == 0).then(|| below(40) as u32);
            let question = Question { max_depth: 1 + below(16) as u32, max_crossings, ..Question::new(0, 100) };
            let model = Model::new(graph.view(), &question).unwrap();

            let (mut fast, mut walker) = (Vec::new(), Walker::new(&model));
            Lanes::new(&model, 100, case).run(0..150, &mut fast).unwrap();
            let mut plain: Vec<_> = (0..150).map(|walk| walker.walk(100, Stream::new(case, walk)).unwrap()).collect();
            fast.sort();
            plain.sort();
            assert_eq!(fast, plain, "case {case}");
        }
    }
}
