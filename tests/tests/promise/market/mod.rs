//! A guarantor, two members and three shops, each with a wallet of its own.
//!
//! There are two ways to fail: a shop has less than it was guaranteed, or a member has cost more than the guarantor's
//! wallet showed. Amounts are in tens of tokens, so that fees do not show.

mod guarantor;
mod members;
mod scenarios;
mod shops;
mod shuffled;

use crate::cheats::RELAY;
use frame_support::traits::fungible::Mutate;
use guarantor::Shown;
use overdraft_e2e::{dev_address, dev_key, Chain, Network, User};
use overdraft_primitives::{AccountId, Balance, SignedVoucher, TOKEN};
use overdraft_runtime::Balances;
use shops::Shop;

const TEN: Balance = 10 * TOKEN;
/// What each shop's cover holds at first.
const COVER: Balance = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Who {
    Mia,
    Tom,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum At {
    /// Its wallet is of a release that knows no totals.
    OldShop,
    Grocer,
    /// Its cover lasts an hour at a time, so the debts through it can be written off.
    Stall,
}

const MEMBERS: [Who; 2] = [Who::Mia, Who::Tom];
const SHOPS: [At; 3] = [At::OldShop, At::Grocer, At::Stall];

fn account(name: impl std::fmt::Debug) -> AccountId {
    dev_key(&format!("{name:?}")).account()
}

fn address(name: impl std::fmt::Debug) -> String {
    dev_address(&format!("{name:?}"))
}

fn typed(tens: Balance) -> String {
    (tens * 10).to_string()
}

/// What an invitation gives.
#[derive(Clone, Copy, Debug)]
enum Credit {
    /// The size of a cover, at every shop.
    Limit,
    /// A total, all of which is named as the allowance for one shop.
    Total(Balance, At),
    /// The same, with savings as large as the total.
    Prepaid(Balance, At),
}

#[derive(Clone, Copy, Debug)]
enum Step {
    /// The guarantor invites the member with two days' notice, and the member joins.
    Join(Who, Credit),
    JoinWithNoNotice(Who, Credit),
    /// The member keeps this invitation back, and joins on one that it has kept before.
    KeepBack(Who, Credit),
    Allow(Who, At, Balance),
    /// The member's wallet syncs, and sets its allowances as it sees fit.
    FollowHabits(Who),
    Reserve(Who, At, Balance),
    /// The member answers a request, keeps the voucher from the shop, and settles it.
    SettleUnseen(Who, At, Balance),
    Repay(Who, At, Balance),
    Notice(Who),
    Lower(Who, Balance),
    Reinstate(Who),
    Renew,
    Forgive(Who),
    /// The guarantor collects from the savings and writes off, as far as it is let.
    Recover(Who, At),
    /// The guarantor syncs, and reads its worst case.
    Look,
    Sell(Who, At, Balance),
    SellWithProof(Who, At, Balance),
    /// The member shows the voucher that it has settled unseen, with a proof.
    ShowSettled(Who, At),
    Sync(At),
    /// Days pass. Each shop syncs at the last moment that it was shown, or else once a day.
    Wait(u32),
}

struct Market {
    chain: Chain,
    guarantor: User,
    shown: Shown,
    members: [User; 2],
    kept_back: [Option<String>; 2],
    shops: [Shop; 3],
    /// All that the shops have been guaranteed.
    guaranteed: Balance,
    /// How often a member has cost exactly its worst case.
    at_the_worst: u64,
    story: Vec<Step>,
}

impl Market {
    fn new(seed: u64) -> Self {
        let chain = Chain::seeded(seed);
        chain.directly(|sandbox| sandbox.block(|| Balances::set_balance(&RELAY, 1_000 * TOKEN)));
        let guarantor = chain.user("Alice");
        let members = MEMBERS.map(|who| chain.user(&format!("{who:?}")));
        members.iter().for_each(|member| _ = member.ok(&["cover", "allow", "--auto", "off"]));
        let shops = SHOPS.map(|at| Shop::open(&chain, at));
        let (shown, kept_back, story) = Default::default();
        let mut market =
            Self { chain, guarantor, shown, members, kept_back, shops, guaranteed: 0, at_the_worst: 0, story };
        SHOPS.into_iter().for_each(|at| market.lock_cover(at));
        SHOPS.into_iter().for_each(|at| market.sync(at));
        market
    }

    /// Makes a block in which `act` runs, with no wallet to hold anybody back, and waits until it is final.
    fn on_chain<T>(&self, act: impl FnOnce() -> T) -> T {
        let done = self.chain.directly(|sandbox| sandbox.block(act));
        self.chain.finalize(0);
        done
    }

    fn read<T>(&self, read: impl FnOnce() -> T) -> T {
        self.chain.directly(|sandbox| sandbox.read(read))
    }

    fn answer(&self, who: Who, at: At, tens: Balance) -> SignedVoucher {
        let member = &self.members[who as usize];
        let line = member.pay(&self.shops[at as usize].user, &typed(tens));
        offline_client::message::decode(&line, member.wallet().pin().genesis).unwrap()
    }

    fn take(&mut self, step: Step) {
        self.story.push(step);
        match step {
            Step::Join(who, credit) => {
                self.invite(who, credit, "2d").into_iter().for_each(|line| self.join(who, &line))
            }
            Step::JoinWithNoNotice(who, credit) => {
                self.invite(who, credit, "1blocks").into_iter().for_each(|line| self.join(who, &line))
            }
            Step::KeepBack(who, credit) => {
                let new = self.invite(who, credit, "2d");
                let old = std::mem::replace(&mut self.kept_back[who as usize], new);
                old.into_iter().for_each(|line| self.join(who, &line));
            }
            Step::Allow(who, at, tens) => self.allow(who, at, tens),
            Step::FollowHabits(who) => self.follow_habits(who),
            Step::Reserve(who, at, tens) => self.reserve(who, at, tens),
            Step::SettleUnseen(who, at, tens) => self.settle_unseen(who, at, tens),
            Step::Repay(who, at, tens) => self.repay(who, at, tens),
            Step::Notice(who) => self.restrict(&["cover", "notice", &address(who)]),
            Step::Lower(who, tens) => self.restrict(&["cover", "lower", &address(who), "--total", &typed(tens)]),
            Step::Reinstate(who) => self.sign(&["cover", "reinstate", &address(who)]),
            Step::Renew => self.restrict(&["cover", "renew", "--for", "60d"]),
            Step::Forgive(who) => self.restrict(&["repay", "--all", "--member", &address(who)]),
            Step::Recover(who, at) => self.recover(who, at),
            Step::Look => self.look(),
            Step::Sell(who, at, tens) => self.sell(at, self.answer(who, at, tens), false),
            Step::SellWithProof(who, at, tens) => self.sell(at, self.answer(who, at, tens), true),
            Step::ShowSettled(who, at) => {
                let settled = self.shops[at as usize].unseen[who as usize].take();
                settled.into_iter().for_each(|signed| self.sell(at, signed, true));
            }
            Step::Sync(at) => self.sync(at),
            Step::Wait(days) => (0..days).for_each(|_| self.wait_a_day()),
        }
        self.check_guarantor();
    }

    /// Takes the `steps`, and has every shop cash what it holds.
    fn play(seed: u64, steps: &[Step]) -> Self {
        let mut market = Self::new(seed);
        steps.iter().copied().chain(SHOPS.map(Step::Sync)).for_each(|step| market.take(step));
        market
    }
}
