//! The shop's side of one schedule: a snapshot, some sales, and a sync in time.

use crate::{
    cheats::{cash, Cheats, GUARANTORS, PAYERS},
    sharing::RIVAL,
};
use frame_support::traits::Hooks;
use offline_client::{
    keys::{Key, Scheme},
    proof::Scope,
};
use overdraft_e2e::Seen;
use overdraft_primitives::{AccountId, Balance, BlockNumber, SignedVoucher, Voucher, TOKEN};
use overdraft_risk::{
    assess::{promise, Memory, Sale, Unsettled},
    backing::Backing,
};
use overdraft_runtime::{Balances, Overdraft, Runtime, System};
use pallet_overdraft::Memberships;
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::{
    cell::{Cell, RefCell},
    collections::HashMap,
};

const SHOP: AccountId = AccountId::new([1; 32]);

/// A tempting simplification.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortcut {
    /// The chain lets a payer have both guarantors, and draws on them in any order.
    TwoGuarantors,
    /// The floor takes off the payer's own earlier vouchers only.
    EachPayerAlone,
    /// The floor takes a voucher to be unsettled in a proof or a snapshot that is newer than its request.
    ProofsAtFaceValue,
    /// The floor counts the spare of a total as a part of the allowance.
    SpareIsGuaranteed,
}

pub struct Outcome {
    pub promised: Balance,
    pub received: Balance,
}

/// A voucher's payer, payee, amount and serial number.
type Contents = (usize, AccountId, Balance, u8);

/// The payers' keys. Signing is slow, so each voucher is signed once and serves many schedules.
pub struct Town {
    keys: Vec<Key>,
    pub payers: Vec<AccountId>,
    signed: RefCell<HashMap<Contents, SignedVoucher>>,
    has_totals: Cell<bool>,
}

impl Town {
    pub fn new() -> Self {
        let keys: Vec<_> = (0..PAYERS).map(|n| Key::from_suri(&format!("//{n}"), Scheme::Ed25519).unwrap()).collect();
        Self {
            payers: keys.iter().map(Key::account).collect(),
            keys,
            signed: RefCell::default(),
            has_totals: Cell::default(),
        }
    }

    fn voucher(&self, payer: usize, payee: AccountId, amount: Balance, serial: u8) -> SignedVoucher {
        let sign = || {
            let (challenge, valid_until) = ([serial; 16], 1_000);
            let voucher =
                Voucher { payer: self.payers[payer].clone(), payee: payee.clone(), amount, challenge, valid_until };
            SignedVoucher { signature: self.keys[payer].sign(&voucher, Overdraft::genesis()), voucher }
        };
        self.signed.borrow_mut().entry((payer, payee.clone(), amount, serial)).or_insert_with(sign).clone()
    }

    /// Gives the chain a past, with debts and arrears in it.
    pub fn build(&self, seed: u64) {
        self.has_totals.set(seed % 2 == 1);
        let mut past = Schedule::new(self, !seed, None);
        past.serial = 128;
        past.found();
        (0..3).for_each(|_| past.step());
    }
}

pub struct Schedule<'a> {
    pub town: &'a Town,
    pub rng: ChaCha8Rng,
    shortcut: Option<Shortcut>,
    serial: u8,
    /// The block by which the shop has said that it will sync.
    pub deadline: BlockNumber,
    pub held: Vec<SignedVoucher>,
    /// The floor of each, and how many of them a sync has settled.
    floors: Vec<Balance>,
    settled: usize,
}

impl Cheats for Schedule<'_> {
    const UNIT: BlockNumber = 1;

    fn rng(&mut self) -> &mut ChaCha8Rng {
        &mut self.rng
    }

    fn shop(&self) -> AccountId {
        SHOP
    }

    fn payer(&self, number: usize) -> AccountId {
        self.town.payers[number].clone()
    }

    fn shown(&self) -> Vec<SignedVoucher> {
        self.held.clone()
    }

    fn voucher(&mut self, payer: usize) -> SignedVoucher {
        self.serial += 1;
        let amount = if self.rng.gen_bool(0.05) { TOKEN / 1_000 } else { self.rng.gen_range(1..=12) * 5 * TOKEN };
        self.town.voucher(payer, SHOP, amount, self.serial)
    }

    fn voucher_to_rival(&mut self, payer: usize) -> SignedVoucher {
        self.serial += 1;
        self.town.voucher(payer, RIVAL, 2 * Self::MOST_LIMIT * TOKEN, self.serial)
    }

    fn has_totals(&self) -> bool {
        self.town.has_totals.get()
    }

    fn cash(&mut self, signed: &SignedVoucher) {
        let change_guarantor = || {
            Memberships::<Runtime>::mutate_extant(&signed.voucher.payer, |own| {
                own.guarantor = GUARANTORS[usize::from(own.guarantor == GUARANTORS[0])].clone();
            })
        };
        if self.shortcut == Some(Shortcut::TwoGuarantors) && self.rng.gen() {
            change_guarantor();
            cash(signed);
            change_guarantor();
        }
        cash(signed);
    }
}

impl<'a> Schedule<'a> {
    pub fn new(town: &'a Town, seed: u64, shortcut: Option<Shortcut>) -> Self {
        let deadline = System::block_number() + 20;
        Self {
            town,
            rng: ChaCha8Rng::seed_from_u64(seed),
            shortcut,
            serial: 0,
            deadline,
            held: Vec::new(),
            floors: Vec::new(),
            settled: 0,
        }
    }

    fn go_to(&mut self, block: BlockNumber) {
        System::set_block_number(block);
        System::reset_events();
        if self.rng.gen_bool(0.3) {
            Overdraft::on_initialize(block);
        }
    }

    fn next_block(&mut self) {
        self.go_to(System::block_number() + 1);
    }

    /// One hostile move, or some time that goes by.
    fn step(&mut self) {
        match self.rng.gen_ratio(2, 17) {
            true => {
                let block = System::block_number() + self.rng.gen_range(1..8);
                self.go_to(block.min(self.deadline));
            }
            false => self.cheat(),
        }
    }

    /// The payer shows a proof of its neighbourhood as it is now. Some proofs are an older client's.
    fn show_proof(&mut self, payer: &AccountId, Seen { network, backing, totals }: &mut Seen) {
        let Seen { network: mut patch, backing: mut shown, totals: mut newer } =
            Seen::read(&Scope::Around(vec![payer.clone()]));
        patch.accounts.remove(&SHOP);
        if self.rng.gen_bool(0.2) {
            shown = Backing { unproved: patch.accounts.keys().cloned().collect(), ..Backing::default() };
            newer = Default::default();
        }
        totals.overlay(newer, &shown);
        backing.overlay(shown);
        network.block = patch.block;
        network.accounts.extend(patch.accounts);
        self.next_block();
    }

    /// The shop syncs while its request is open, and notes what the wallet does then.
    fn sync_before_the_answer(&mut self, known: &mut Seen) {
        self.cash_all();
        self.settled = self.held.len();
        let paid =
            |signed: &SignedVoucher| Overdraft::receipt(&signed.voucher).map_or(0, |r| r.from_balance + r.from_loans);
        let unmet = self.held.iter().zip(&self.floors).map(|(signed, floor)| floor.saturating_sub(paid(signed))).sum();
        let synced = known.backing.synced;
        *known = Seen::read(&Scope::Whole);
        (known.backing.synced, known.backing.unmet) = (synced, synced.map_or(0, |_| unmet));
        self.next_block();
        // The earlier sales are cashed, so their deadline binds no more.
        self.deadline = self.deadline.max(System::block_number() + 1);
    }

    /// One sale.
    fn sell(&mut self, known: &mut Seen) {
        let number = self.rng.gen_range(0..PAYERS);
        let (signed, payer) = (self.voucher(number), &self.town.payers[number]);
        if self.rng.gen_bool(0.15) {
            self.cash(&signed);
            self.lock_own(number);
            if self.rng.gen() {
                self.show_proof(payer, known);
            } else {
                self.sync_before_the_answer(known);
            }
        } else if self.rng.gen_bool(0.1) {
            self.show_proof(payer, known);
        }
        let is_counted = |other: &AccountId| self.shortcut != Some(Shortcut::EachPayerAlone) || other == payer;
        let held =
            self.held[self.settled..].iter().map(|held| &held.voucher).filter(|voucher| is_counted(&voucher.payer));
        let unsettled: Vec<_> =
            held.map(|voucher| Unsettled { payer: voucher.payer.clone(), amount: voucher.amount }).collect();
        // Each sale may name another time for being back online. The earliest binds the shop.
        let horizon = (self.deadline + self.rng.gen_range(0..12)).saturating_sub(3).max(System::block_number() + 1);
        self.deadline = self.deadline.min(horizon);
        let Voucher { amount, valid_until, .. } = signed.voucher;
        let sale = Sale {
            payer,
            payee: &SHOP,
            amount,
            valid_until,
            horizon: Some(horizon),
            unsettled: &unsettled,
            decay: 1.0,
            max_depth: 0,
        };
        self.held.push(signed);
        if let Some(own) =
            known.totals.members.get_mut(payer).filter(|_| self.shortcut == Some(Shortcut::SpareIsGuaranteed))
        {
            let (drawn, now) = (known.backing.of(payer).drawn(&own.terms.guarantor, &SHOP), System::block_number());
            let _ = own.allow((&SHOP, own.most_for(&SHOP, drawn, now)), drawn, now);
        }
        self.floors.push(promise(known.facts(), &Memory::default(), &sale).0.amount);
    }

    pub fn run(mut self) -> Outcome {
        let (mut known, start) = (Seen::read(&Scope::Whole), Balances::free_balance(SHOP));
        known.backing.synced = (self.shortcut != Some(Shortcut::ProofsAtFaceValue)).then_some(known.network.block);
        self.next_block();
        for _ in 0..self.rng.gen_range(1..=7) {
            (0..self.rng.gen_range(0..3)).for_each(|_| self.step());
            if System::block_number() < self.deadline {
                let settled = self.settled;
                self.sell(&mut known);
                // The next request comes after any sync.
                if self.settled != settled || known.backing.unmet > 0 {
                    (known.backing.synced, known.backing.unmet) =
                        (known.backing.synced.map(|_| known.network.block), 0);
                }
            }
        }
        (0..self.rng.gen_range(0..4)).for_each(|_| self.step());
        if self.rng.gen() {
            self.go_to(self.deadline);
        }
        assert!(System::block_number() <= self.deadline);
        self.cash_all();
        Outcome { promised: self.floors.iter().sum(), received: Balances::free_balance(SHOP) - start }
    }

    fn cash_all(&mut self) {
        let mut held = self.held.clone();
        held.shuffle(&mut self.rng);
        // As in a sync, one that is too small to open the shop's account comes round again.
        held.sort_by_key(|signed| signed.voucher.amount < TOKEN);
        for signed in &held {
            if self.rng.gen_bool(0.3) {
                self.step();
            }
            self.cash(signed);
        }
    }
}
