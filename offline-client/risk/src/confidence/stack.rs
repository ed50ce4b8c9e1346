//! One walk's recursion as data of a fixed size, for a [lane](super::lanes).

use bytemuck::Zeroable;
use std::{hint::select_unpredictable, ops::Range};

/// Frames on a stack. Frame 0 lies under the payer's, and a walk that is back at it has finished.
pub(super) const FRAMES: usize = 16;
/// Loans to one account: their order is sixteen nibbles.
pub(super) const MAX_LOANS: u32 = 16;
const IN_ORDER: u64 = 0xfedc_ba98_7654_3210;
/// Accounts that one walk enters. Pile 0 is no account's, so that 0 marks a free place in the table.
const PILES: usize = 256;
const TABLE: usize = 512;

/// The loans to an account that this walk has entered. The first `left` nibbles of `order` are not yet crossed.
#[derive(Clone, Copy, Zeroable)]
pub(super) struct Pile {
    pub order: u64,
    pub left: u32,
    pub first_edge: u32,
    account: u32,
}

#[derive(Clone, Copy, Zeroable)]
struct Frame {
    /// What the walk must have collected for this frame to have enough. It never rises going up the stack.
    target: u64,
    pile: u8,
    /// The nearest frame below that wants more than this one.
    hungrier: u8,
}

#[derive(Zeroable)]
#[repr(C)]
pub(super) struct Stack {
    top: usize,
    piles_used: usize,
    frames: [Frame; FRAMES],
    /// Finds an account's pile, by open addressing.
    table: [u8; TABLE],
    piles: [Pile; PILES],
}

impl Stack {
    #[inline(always)]
    pub fn clear(&mut self) {
        (self.top, self.piles_used, self.table) = (0, 0, [0; TABLE]);
    }

    #[inline(always)]
    pub fn top(&self) -> usize {
        self.top % FRAMES
    }

    #[inline(always)]
    pub fn target(&self) -> u64 {
        self.frames[self.top()].target
    }

    #[inline(always)]
    pub fn pile(&mut self) -> &mut Pile {
        &mut self.piles[usize::from(self.frames[self.top % FRAMES].pile)]
    }

    /// Enters `account`, whose loans are `edges`. Returns `false` if that does not fit.
    #[inline(always)]
    pub fn push(&mut self, account: u32, edges: Range<u32>, target: u64) -> bool {
        let left = edges.end - edges.start;
        if left > MAX_LOANS || self.piles_used == PILES - 1 {
            return false;
        }
        let mut place = (account.wrapping_mul(0x9e37_79b1) >> 23) as usize;
        // Pile 0 takes this account's name, so that one comparison ends the search at a free place or at a match.
        self.piles[0].account = account;
        while self.piles[usize::from(self.table[place])].account != account {
            place = (place + 1) % TABLE;
        }
        let (known, fresh) = (self.table[place], (self.piles_used + 1) as u8);
        self.piles[usize::from(fresh)] = Pile { order: IN_ORDER, left, first_edge: edges.start, account };
        self.piles_used += usize::from(known == 0);
        let pile = select_unpredictable(known == 0, fresh, known);
        self.table[place] = pile;

        let below = self.frames[self.top()];
        let hungrier = select_unpredictable(below.target == target, below.hungrier, self.top as u8);
        self.top += 1;
        self.frames[self.top % FRAMES] = Frame { target, pile, hungrier };
        true
    }

    /// Leaves the top frame, and with it every frame that `got` is enough for.
    #[inline(always)]
    pub fn pop(&mut self, got: u64) {
        let frame = self.frames[self.top()];
        self.top = select_unpredictable(got == frame.target, frame.hungrier.into(), self.top - 1);
    }
}
