//! All that the others can do. A call that the chain refuses is simply a move that came to nothing.

use crate::schedule::{Schedule, GUARANTORS, PAYERS, RELAY, SHOP, STRANGER};
use frame_support::traits::{fungible::Mutate, Hooks};
use overdraft_e2e::terms;
use overdraft_primitives::{AccountId, Agreement, Balance, BlockNumber, Invitation, Message, TOKEN};
use overdraft_runtime::{Balances, Overdraft, Runtime, RuntimeOrigin, System};
use pallet_overdraft::Memberships;
use rand::{seq::SliceRandom, Rng};
use sp_runtime::Permill;

fn as_(who: &AccountId) -> RuntimeOrigin {
    RuntimeOrigin::signed(who.clone())
}

/// Runs `act` while `who` is rich, and then takes away all that it has free.
fn funded(who: &AccountId, act: impl FnOnce()) {
    Balances::set_balance(who, 1_000 * TOKEN);
    act();
    Balances::set_balance(who, TOKEN / 100);
}

impl Schedule<'_> {
    fn tokens(&mut self, most: Balance) -> Balance {
        self.rng.gen_range(0..=most / 5) * 5 * TOKEN
    }

    /// Most things last past the shop's sync, and many end close to it.
    fn duration(&mut self) -> BlockNumber {
        if self.rng.gen_bool(0.7) {
            200
        } else {
            self.rng.gen_range(1..45)
        }
    }

    pub fn go_to(&mut self, block: BlockNumber) {
        System::set_block_number(block);
        System::reset_events();
        if self.rng.gen_bool(0.3) {
            Overdraft::on_initialize(block);
        }
    }

    pub fn next_block(&mut self) {
        self.go_to(System::block_number() + 1);
    }

    fn cover(&mut self, guarantor: &AccountId, most: Balance) {
        let (amount, duration) = (self.tokens(most), self.duration());
        funded(guarantor, || _ = Overdraft::lock_cover(as_(guarantor), SHOP, amount, duration));
    }

    /// Joins or renews, on any terms.
    fn join(&mut self, member: &AccountId) {
        let (guarantor, now) = (GUARANTORS.choose(&mut self.rng).unwrap().clone(), System::block_number());
        let terms = Invitation {
            guarantor: guarantor.clone(),
            member: member.clone(),
            limit: self.tokens(90),
            issued: now,
            open_by: now,
            duration: self.duration(),
            notice: *[0, 10, 18, 22, 26, 40, 40, 40].choose(&mut self.rng).unwrap(),
            repayment_time: self.rng.gen_range(0..10),
            fee: Permill::from_percent(self.rng.gen_range(0..3) * 10),
            salt: self.rng.gen(),
        };
        let id = terms.id(Overdraft::genesis());
        funded(&guarantor, || {
            let _ = Overdraft::offer_membership(as_(&guarantor), terms)
                .and_then(|()| Overdraft::accept_membership(as_(member), id));
        });
    }

    fn lend(&mut self, borrower: &AccountId, amount: Balance, only_payee: Option<AccountId>) {
        let lender = [&STRANGER, &GUARANTORS[0], &self.town.payers[0]].choose(&mut self.rng).copied().unwrap().clone();
        let terms = Agreement {
            only_payee,
            backstop: if self.rng.gen() { amount } else { 0 },
            start: System::block_number() + if self.rng.gen_bool(0.2) { self.rng.gen_range(0..30) } else { 0 },
            duration: self.duration(),
            salt: self.rng.gen(),
            ..terms(&lender, borrower, amount)
        };
        let id = terms.id(Overdraft::genesis());
        funded(&lender, || {
            funded(borrower, || {
                _ = Overdraft::offer_loan(as_(&lender), terms).and_then(|()| Overdraft::accept_loan(as_(borrower), id))
            })
        });
    }

    /// Locks a reserve or an earmark for the shop.
    pub fn lock_own(&mut self, payer: usize) {
        let (payer, amount, duration) = (&self.town.payers[payer], self.tokens(60), self.duration());
        if self.rng.gen() {
            funded(payer, || _ = Overdraft::lock_reserve(as_(payer), SHOP, amount, duration));
        } else {
            self.lend(payer, amount, Some(SHOP));
        }
    }

    /// Sets the town up, and lets some time go by.
    pub fn found(&mut self) {
        Balances::set_balance(&RELAY, 1_000 * TOKEN);
        if self.rng.gen_bool(0.7) {
            Balances::set_balance(&SHOP, TOKEN);
        }
        GUARANTORS.iter().for_each(|guarantor| self.cover(guarantor, 100));
        for (number, payer) in self.town.payers.iter().enumerate() {
            if self.rng.gen_bool(0.85) {
                self.join(payer);
            }
            if self.rng.gen_bool(0.3) {
                self.lock_own(number);
            }
        }
        (0..self.rng.gen_range(0..8)).for_each(|_| self.cheat());
    }

    /// One hostile move.
    pub fn cheat(&mut self) {
        let number = self.rng.gen_range(0..PAYERS);
        let payer = &self.town.payers[number];
        let any = GUARANTORS.choose(&mut self.rng).unwrap().clone();
        let own = Memberships::<Runtime>::get(payer).map_or(any.clone(), |own| own.guarantor);
        match self.rng.gen_range(0..17) {
            0 => {
                let unseen = self.voucher(number);
                self.cash(&unseen);
            }
            1 => self.held.choose(&mut self.rng).cloned().iter().for_each(|early| self.cash(early)),
            2 | 3 => funded(&own, || _ = Overdraft::give_notice(as_(&own), payer.clone())),
            4..=6 => self.join(payer),
            7 => {
                let amount = self.rng.gen_bool(0.5).then(|| self.tokens(20));
                funded(payer, || _ = Overdraft::repay_cover(as_(payer), own, SHOP, amount));
            }
            8 => funded(&any, || _ = Overdraft::write_off_cover(as_(&any), payer.clone(), SHOP)),
            9 => self.cover(&any, 20),
            10 => self.lock_own(number),
            11 => {
                for _ in 0..self.rng.gen_range(1..4) {
                    let only_payee = self.rng.gen_bool(0.5).then_some(RELAY);
                    self.lend(payer, TOKEN / 100, only_payee);
                }
            }
            12 => _ = Balances::transfer_all(as_(payer), STRANGER.into(), false),
            13 => _ = Overdraft::pay(as_(payer), if self.rng.gen() { SHOP } else { STRANGER }, self.tokens(20), 128),
            14 => _ = Balances::set_balance(payer, self.tokens(20) + TOKEN / 100),
            _ => {
                let block = System::block_number() + self.rng.gen_range(1..8);
                self.go_to(block.min(self.deadline));
            }
        }
    }
}
