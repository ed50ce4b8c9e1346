//! All that the others can do. A call that the chain refuses is simply a move that came to nothing.

use crate::sharing;
use frame_support::traits::fungible::Mutate;
use overdraft_e2e::terms;
use overdraft_primitives::{
    AccountId, Agreement, Balance, BlockNumber, Invitation, Membership, Message, SignedVoucher, TOKEN,
};
use overdraft_runtime::{Balances, Overdraft, Runtime, RuntimeOrigin, System};
use pallet_overdraft::{Memberships, Totals};
use rand::{seq::SliceRandom, Rng};
use rand_chacha::ChaCha8Rng;
use sp_runtime::Permill;

pub const PAYERS: usize = 4;
/// Sends the others' settlements, so that no fee of theirs touches the shop's balance.
pub const RELAY: AccountId = AccountId::new([2; 32]);
const STRANGER: AccountId = AccountId::new([3; 32]);
pub const GUARANTORS: [AccountId; 2] = [AccountId::new([4; 32]), AccountId::new([5; 32])];

/// Settles a voucher, or collects its arrears. It fails if there is nothing to collect.
pub fn cash(signed: &SignedVoucher) {
    let voucher = &signed.voucher;
    let _ = match Overdraft::receipt(voucher) {
        None => Overdraft::settle(as_(&RELAY), signed.clone(), 128),
        Some(_) => {
            Overdraft::collect_arrears(as_(&RELAY), voucher.payer.clone(), voucher.id(Overdraft::genesis()), 128)
        }
    };
}

/// The terms of the membership of `member`, of either kind.
pub fn membership(member: &AccountId) -> Option<Membership> {
    Memberships::<Runtime>::get(member).or_else(|| Totals::<Runtime>::get(member).map(|own| own.terms))
}

pub fn as_(who: &AccountId) -> RuntimeOrigin {
    RuntimeOrigin::signed(who.clone())
}

/// Runs `act` while `who` is rich, and then takes away all that it has free.
pub fn funded(who: &AccountId, act: impl FnOnce()) {
    Balances::set_balance(who, 1_000 * TOKEN);
    act();
    Balances::set_balance(who, TOKEN / 100);
}

/// Payers, guarantors and a stranger, who all work against one shop. Their moves run inside the runtime.
pub trait Cheats {
    /// The blocks in one unit of time. A shop is offline for about twenty of those.
    const UNIT: BlockNumber;
    /// The highest limit that a member is given, in tokens.
    const MOST_LIMIT: Balance = 90;

    fn rng(&mut self) -> &mut ChaCha8Rng;
    fn shop(&self) -> AccountId;
    fn payer(&self, number: usize) -> AccountId;
    /// A new voucher to the shop, which answers no request.
    fn voucher(&mut self, payer: usize) -> SignedVoucher;
    /// A voucher to the [rival](sharing::RIVAL), for more than any total.
    fn voucher_to_rival(&mut self, payer: usize) -> SignedVoucher;
    /// Whether most members in this town have a total. In any other, none has.
    fn has_totals(&self) -> bool;
    /// The vouchers that the shop has been shown.
    fn shown(&self) -> Vec<SignedVoucher>;

    fn cash(&mut self, signed: &SignedVoucher) {
        cash(signed);
    }

    fn tokens(&mut self, most: Balance) -> Balance {
        self.rng().gen_range(0..=most / 5) * 5 * TOKEN
    }

    /// Most things last past the shop's sync, and many end close to it.
    fn duration(&mut self) -> BlockNumber {
        Self::UNIT * if self.rng().gen_bool(0.7) { 200 } else { self.rng().gen_range(1..45) }
    }

    fn cover(&mut self, guarantor: &AccountId, most: Balance) {
        let (amount, duration) = (self.tokens(most), self.duration());
        funded(guarantor, || _ = Overdraft::lock_cover(as_(guarantor), self.shop(), amount, duration));
    }

    /// Joins or renews, on any terms.
    fn join(&mut self, member: &AccountId) {
        self.join_with(member, |_| {});
    }

    /// Gives `member` a guarantor, on terms that `change` alters.
    fn join_with(&mut self, member: &AccountId, change: impl FnOnce(&mut Invitation)) {
        let (guarantor, now) = (GUARANTORS.choose(self.rng()).unwrap().clone(), System::block_number());
        let mut terms = Invitation {
            guarantor,
            member: member.clone(),
            limit: self.tokens(Self::MOST_LIMIT),
            issued: now,
            open_by: now,
            duration: self.duration(),
            notice: Self::UNIT * *[0, 10, 18, 22, 26, 40, 40, 40].choose(self.rng()).unwrap(),
            repayment_time: Self::UNIT * self.rng().gen_range(0..10),
            fee: Permill::from_percent(self.rng().gen_range(0..3) * 10),
            salt: self.rng().gen(),
        };
        change(&mut terms);
        if self.has_totals() && !Memberships::<Runtime>::contains_key(member) && self.rng().gen_bool(0.85) {
            return sharing::join_with_total(self, terms);
        }
        let (id, guarantor) = (terms.id(Overdraft::genesis()), terms.guarantor.clone());
        funded(&guarantor, || {
            let _ = Overdraft::offer_membership(as_(&guarantor), terms)
                .and_then(|()| Overdraft::accept_membership(as_(member), id));
        });
    }

    fn lend(&mut self, borrower: &AccountId, amount: Balance, only_payee: Option<AccountId>) {
        let lender = [STRANGER, GUARANTORS[0].clone(), self.payer(0)].choose(self.rng()).unwrap().clone();
        let terms = Agreement {
            only_payee,
            backstop: if self.rng().gen() { amount } else { 0 },
            start: System::block_number()
                + if self.rng().gen_bool(0.2) { Self::UNIT * self.rng().gen_range(0..30) } else { 0 },
            duration: self.duration(),
            ..terms(&lender, borrower, amount)
        };
        self.open_loan(terms);
    }

    fn open_loan(&mut self, terms: Agreement) {
        let terms = Agreement { open_by: System::block_number(), salt: self.rng().gen(), ..terms };
        let (id, lender, borrower) = (terms.id(Overdraft::genesis()), terms.lender.clone(), &terms.borrower.clone());
        funded(&lender, || {
            funded(borrower, || {
                _ = Overdraft::offer_loan(as_(&lender), terms).and_then(|()| Overdraft::accept_loan(as_(borrower), id))
            })
        });
    }

    /// Locks a reserve or an earmark for the shop.
    fn lock_own(&mut self, payer: usize) {
        let (payer, amount, duration) = (&self.payer(payer), self.tokens(60), self.duration());
        if self.rng().gen() {
            funded(payer, || _ = Overdraft::lock_reserve(as_(payer), self.shop(), amount, duration));
        } else {
            self.lend(payer, amount, Some(self.shop()));
        }
    }

    /// Sets the town up, with some debts and arrears in it.
    fn found(&mut self) {
        Balances::set_balance(&RELAY, 1_000 * TOKEN);
        if self.rng().gen_bool(0.7) {
            Balances::set_balance(&self.shop(), TOKEN);
        }
        GUARANTORS.iter().for_each(|guarantor| self.cover(guarantor, 100));
        for number in 0..PAYERS {
            if self.rng().gen_bool(0.85) {
                self.join(&self.payer(number));
            }
            if self.rng().gen_bool(0.3) {
                self.lock_own(number);
            }
        }
        (0..self.rng().gen_range(0..8)).for_each(|_| self.cheat());
    }

    /// One hostile move.
    fn cheat(&mut self) {
        let number = self.rng().gen_range(0..PAYERS);
        if self.has_totals() && self.rng().gen_bool(0.4) {
            return sharing::cheat(self, number);
        }
        let payer = &self.payer(number);
        let any = GUARANTORS.choose(self.rng()).unwrap().clone();
        let own = membership(payer).map_or(any.clone(), |own| own.guarantor);
        match self.rng().gen_range(0..16) {
            0 => {
                let unseen = self.voucher(number);
                self.cash(&unseen);
            }
            1 => self.shown().choose(self.rng()).cloned().iter().for_each(|early| self.cash(early)),
            2 | 3 => funded(&own, || _ = Overdraft::give_notice(as_(&own), payer.clone())),
            4..=6 => self.join(payer),
            7 => {
                let amount = self.rng().gen_bool(0.5).then(|| self.tokens(20));
                funded(payer, || _ = Overdraft::repay_cover(as_(payer), own, self.shop(), amount));
            }
            8 => funded(&any, || _ = Overdraft::write_off_cover(as_(&any), payer.clone(), self.shop())),
            9 => self.cover(&any, 20),
            10 => self.lock_own(number),
            11 => {
                for _ in 0..self.rng().gen_range(1..4) {
                    let only_payee = self.rng().gen_bool(0.5).then_some(RELAY);
                    self.lend(payer, TOKEN / 100, only_payee);
                }
            }
            12 => _ = Balances::transfer_all(as_(payer), STRANGER.into(), false),
            13 => {
                _ = Overdraft::pay(
                    as_(payer),
                    if self.rng().gen() { self.shop() } else { STRANGER },
                    self.tokens(20),
                    128,
                )
            }
            14 => _ = Balances::set_balance(payer, self.tokens(20) + TOKEN / 100),
            _ => self.lower_limit(payer),
        }
    }

    /// The guarantor of `member` lowers its limit. Under a total, that or an allowance is lowered.
    fn lower_limit(&mut self, member: &AccountId) {
        if Totals::<Runtime>::contains_key(member) {
            return sharing::lower(self, member);
        }
        let (Some(own), limit) = (Memberships::<Runtime>::get(member), self.tokens(30)) else { return };
        funded(&own.guarantor, || _ = Overdraft::lower_limit(as_(&own.guarantor), member.clone(), limit));
    }
}
