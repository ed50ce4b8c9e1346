//! Many walks at once, with no branch that depends on chance.
//!
//! A single walk spends its time on mispredicted branches and on waiting for memory. Here each *lane* holds one walk as
//! an explicit stack, and waits in the queue of its next step: cross a loan, enter a lender, or leave one. A step
//! runs over its whole queue and files each lane onwards by arithmetic, so the processor overlaps many lanes' loads.
//!
//! Lanes have fixed sizes. A walk that outgrows them is taken again by the [plain](super::plain) walker from the same
//! random stream. Both make the same choices, so every walk has one outcome whichever of them takes it.

use super::{plain::Walker, Model, Roll};
use crate::{random::Stream, Error};
use bytemuck::Zeroable;
use overdraft_primitives::Balance;
use std::{hint::select_unpredictable, ops::Range};

const LANES: usize = 64;
/// Frames on a lane's stack. Frame 0 lies under the payer's, and a lane that is back at it has finished.
const FRAMES: usize = 16;
/// Loans to one account: their order is sixteen nibbles.
const MAX_LOANS: u32 = 16;
const IN_ORDER: u64 = 0xfedc_ba98_7654_3210;
/// Accounts that one walk enters. Pile 0 is never used, so that 0 marks a free place in the table.
const PILES: usize = 256;
const TABLE: usize = 512;

/// The loans to an account that this walk has entered. The first `left` nibbles of `order` are not yet crossed.
#[derive(Clone, Copy, Zeroable)]
struct Pile {
    order: u64,
    account: u32,
    first_edge: u32,
    left: u32,
}

#[derive(Zeroable)]
#[repr(C)]
struct Lane {
    stream: Stream,
    /// What the walk has collected at all depths together.
    got: u64,
    /// The `got` at which the lender that is about to be entered would have given enough.
    next_target: u64,
    next_account: u32,
    crossings_left: u32,
    top: usize,
    piles_used: usize,
    walk: u64,
    /// For each frame, the pile that it draws from and the `got` at which it has enough.
    frame_piles: [u8; FRAMES],
    targets: [u64; FRAMES],
    /// Finds an account's pile, by open addressing.
    table: [u8; TABLE],
    piles: [Pile; PILES],
}

/// Lanes that wait for the same step.
#[derive(Clone, Copy)]
struct Queue {
    lanes: [u8; 256],
}

/// The end of a queue, kept apart from it so that it can live in a register.
struct Tail<'q> {
    queue: &'q mut Queue,
    len: u8,
}

impl Tail<'_> {
    #[inline(always)]
    fn push_if(&mut self, lane: u8, condition: bool) {
        self.queue.lanes[usize::from(self.len)] = lane;
        self.len = self.len.wrapping_add(u8::from(condition));
    }
}

pub(super) struct Lanes<'a> {
    model: &'a Model<'a>,
    need: Balance,
    seed: u64,
    lanes: Vec<Lane>,
    plain: Walker<'a>,
}

impl<'a> Lanes<'a> {
    pub fn new(model: &'a Model<'a>, need: Balance, seed: u64) -> Self {
        Self {
            model,
            need,
            seed,
            lanes: std::iter::repeat_with(Lane::zeroed).take(LANES).collect(),
            plain: Walker::new(model),
        }
    }

    /// Appends the outcome of each of `walks`, in no particular order.
    pub fn run(&mut self, walks: Range<u64>, outcomes: &mut Vec<Balance>) -> Result<(), Error> {
        let model = self.model;
        let fits =
            (model.max_depth as usize) < FRAMES && model.graph.loans_to(model.payer)?.len() <= MAX_LOANS as usize;
        let outgrown = match u64::try_from(self.need) {
            Ok(need) if fits => self.run_lanes(need, walks, outcomes),
            _ => walks.collect(),
        };
        for walk in outgrown {
            outcomes.push(self.plain.walk(self.need, Stream::new(self.seed, walk))?);
        }
        Ok(())
    }

    /// Returns the walks that it could not take.
    fn run_lanes(&mut self, need: u64, mut walks: Range<u64>, outcomes: &mut Vec<Balance>) -> Vec<u64> {
        let (model, lanes) = (self.model, &mut self.lanes[..LANES]);
        let mut outgrown = Vec::new();
        let mut queues = [Queue { lanes: std::array::from_fn(|lane| lane as u8) }; 4];
        let [mut idle, mut enter, mut cross, mut leave] = queues.each_mut().map(|queue| Tail { queue, len: 0 });
        idle.len = LANES as u8;

        // Runs `$body` for each lane of a queue. A lane may be pushed back onto the queue that is being emptied, since
        // the writer never passes the reader.
        macro_rules! drain {
            ($tail:ident, |$id:ident, $lane:ident| $body:block) => {
                for place in 0..std::mem::take(&mut $tail.len) {
                    let $id = $tail.queue.lanes[usize::from(place)];
                    let $lane = &mut lanes[usize::from($id) % LANES];
                    $body
                }
            };
        }

        loop {
            drain!(idle, |id, lane| {
                if let Some(walk) = walks.next() {
                    lane.start(model, need, walk, Stream::new(self.seed, walk));
                    enter.push_if(id, true);
                }
            });
            if enter.len | cross.len | leave.len == 0 {
                return outgrown;
            }
            drain!(enter, |id, lane| {
                let Some(has_loans) = lane.enter(model) else {
                    outgrown.push(lane.walk);
                    idle.push_if(id, true);
                    continue;
                };
                cross.push_if(id, has_loans);
                leave.push_if(id, !has_loans);
            });
            drain!(cross, |id, lane| {
                let Some((descends, goes_on)) = lane.cross(model) else {
                    outgrown.push(lane.walk);
                    idle.push_if(id, true);
                    continue;
                };
                enter.push_if(id, descends);
                cross.push_if(id, !descends & goes_on);
                leave.push_if(id, !descends & !goes_on);
            });
            let first_finished = idle.len;
            drain!(leave, |id, lane| {
                let (finished, goes_on) = lane.leave();
                idle.push_if(id, finished);
                cross.push_if(id, goes_on);
                leave.push_if(id, !finished & !goes_on);
            });
            let finished = &idle.queue.lanes[first_finished.into()..idle.len.into()];
            outcomes.extend(finished.iter().map(|&id| Balance::from(lanes[usize::from(id) % LANES].got)));
        }
    }
}

impl Lane {
    #[inline(always)]
    fn start(&mut self, model: &Model<'_>, need: u64, walk: u64, stream: Stream) {
        self.stream = stream;
        self.walk = walk;
        self.got = 0;
        self.top = 0;
        self.piles_used = 0;
        self.table = [0; TABLE];
        self.crossings_left = model.max_crossings.unwrap_or(u32::MAX);
        self.next_account = model.payer;
        self.next_target = need;
    }

    /// Pushes a frame for the next account. Returns whether it has a loan to cross, or `None` if it does not fit.
    #[inline(always)]
    fn enter(&mut self, model: &Model<'_>) -> Option<bool> {
        let account = self.next_account;
        let loans = model.graph.loans_to(account).ok()?;
        let (first_edge, left) = (loans.start, loans.end - loans.start);
        if left > MAX_LOANS || self.piles_used == PILES - 1 {
            return None;
        }
        let mut place = (account.wrapping_mul(0x9e37_79b1) >> 23) as usize;
        // Pile 0 takes this account's name, so that one comparison ends the search at a free place or at a match.
        self.piles[0].account = account;
        while self.piles[usize::from(self.table[place])].account != account {
            place = (place + 1) % TABLE;
        }
        let (known, fresh) = (self.table[place], (self.piles_used + 1) as u8);
        self.piles[usize::from(fresh)] = Pile { order: IN_ORDER, account, first_edge, left };
        self.piles_used += usize::from(known == 0);
        let pile = select_unpredictable(known == 0, fresh, known);
        self.table[place] = pile;

        self.top = (self.top + 1) % FRAMES;
        self.frame_piles[self.top] = pile;
        self.targets[self.top] = self.next_target;
        Some(self.piles[usize::from(pile)].left > 0)
    }

    /// Crosses one loan of the top frame. Returns whether the walk must enter its lender, and otherwise whether this
    /// frame has another loan to cross. `None` means that the walk does not fit.
    #[inline(always)]
    fn cross(&mut self, model: &Model<'_>) -> Option<(bool, bool)> {
        self.crossings_left = self.crossings_left.checked_sub(1)?;
        let top = self.top % FRAMES;
        let pile = &mut self.piles[usize::from(self.frame_piles[top])];
        let roll = Roll(self.stream.next());
        let picked = 4 * roll.pick(pile.left);
        pile.left -= 1;
        let nibble = pile.order.wrapping_shr(picked) & 0xf;
        let last = pile.order.wrapping_shr(4 * pile.left) & 0xf;
        pile.order ^= (nibble ^ last).wrapping_shl(picked);

        let loan = model.graph.crossing(pile.first_edge + nibble as u32).ok()?;
        let wanted = self.targets[top] - self.got;
        let asked = select_unpredictable(loan.lender == model.payer, 0, at_most(wanted, loan.terms.amount));
        // The payer's frame is number 1, so the lender's depth is the number of this frame.
        let pays = roll.pays(loan.node, model.scales[top]);
        let (paid, passed_on) = (select_unpredictable(pays, asked, 0), at_most(asked, loan.terms.backstop));
        self.next_account = loan.lender;
        self.next_target = self.got + passed_on;
        self.got += paid;
        let descends = !pays & (passed_on > 0) & (top < model.max_depth as usize);
        Some((descends, (pile.left > 0) & (paid < wanted)))
    }

    /// Pops a frame. Returns whether the walk has finished, and whether the frame below has a loan to cross.
    #[inline(always)]
    fn leave(&mut self) -> (bool, bool) {
        self.top = self.top.wrapping_sub(1) % FRAMES;
        let left = self.piles[usize::from(self.frame_piles[self.top])].left;
        (self.top == 0, (left > 0) & (self.got < self.targets[self.top]))
    }
}

#[inline(always)]
fn at_most(value: u64, limit: Balance) -> u64 {
    select_unpredictable(Balance::from(value) < limit, value, limit as u64)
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
