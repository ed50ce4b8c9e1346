//! What the shops do, and the promise to each.

use super::{account, At, Market, SHOPS};
use crate::{cheats::cash, life::MOST_FEE};
use offline_client::{
    message,
    proof::{read_backing, read_network, Scope},
};
use overdraft_e2e::{books::units, Chain, Network, Storage, User, DAY};
use overdraft_primitives::{Balance, SignedVoucher, Voucher};
use overdraft_risk::{
    assess::{guarantee, Sale, Unsettled},
    backing::Backing,
    network::Network as Accounts,
};
use overdraft_runtime::{configs::DAYS, Overdraft, System};
use std::time::Duration;

const DAY_MS: u64 = DAY.as_millis() as u64;
/// The room that the old shop leaves for its sync.
const MARGIN_MS: u64 = DAY_MS / 24;

pub struct Shop {
    pub user: User,
    /// The voucher that each member has settled and not shown.
    pub unseen: [Option<SignedVoucher>; 2],
    /// Its sales since its last sync, and what they were guaranteed.
    held: Vec<SignedVoucher>,
    guaranteed: Balance,
    /// Its balance after that sync.
    opening: Balance,
    sync_by_ms: Option<u64>,
    /// What the old shop knows.
    without_totals: Option<(Accounts, Backing)>,
}

impl Shop {
    pub fn open(chain: &Chain, at: At) -> Self {
        let (user, (unseen, held)) = (chain.funded(&format!("{at:?}"), 5), Default::default());
        Self { user, unseen, held, guaranteed: 0, opening: 0, sync_by_ms: None, without_totals: None }
    }
}

/// Reads the state with the functions that were released before totals.
fn read_as_released(scope: &Scope) -> (Accounts, Backing) {
    let network = read_network(&mut Storage, Overdraft::genesis(), System::block_number(), scope).unwrap();
    let backing = read_backing(&mut Storage, &network, scope.roots()).unwrap();
    (network, backing)
}

impl Market {
    /// The floor that those functions give the old shop, and the time by which it must then sync.
    fn judge_as_released(&mut self, voucher: &Voucher, has_proof: bool) -> (Balance, Option<u64>) {
        let (mut patch, shown) = self.read(|| read_as_released(&Scope::Around(vec![voucher.payer.clone()])));
        let (horizon, shop) = (Some(patch.block + DAYS), &mut self.shops[At::OldShop as usize]);
        let (network, backing) = shop.without_totals.as_mut().unwrap();
        if has_proof {
            patch.accounts.remove(&voucher.payee);
            backing.overlay(shown);
            network.block = patch.block;
            network.accounts.extend(patch.accounts);
        }
        let owed = |held: &SignedVoucher| Unsettled { payer: held.voucher.payer.clone(), amount: held.voucher.amount };
        let (unsettled, Voucher { payer, payee, amount, valid_until, .. }) =
            (&Vec::from_iter(shop.held.iter().map(owed)), voucher);
        let (amount, valid_until) = (*amount, *valid_until);
        let sale = Sale { payer, payee, amount, valid_until, horizon, unsettled, decay: 1.0, max_depth: 0 };
        (guarantee(network, backing, &sale).amount, Some(self.chain.now_ms() + DAY_MS - MARGIN_MS))
    }

    fn judge(&self, at: At, signed: &SignedVoucher, has_proof: bool) -> (Balance, Option<u64>) {
        let shop = &self.shops[at as usize].user;
        let (line, proof) = (message::encode(signed, shop.wallet().pin().genesis).unwrap(), shop.path("proof"));
        let mut command = vec!["accept", &line, "--force", "--walks", "1", "--threads", "1"];
        if has_proof {
            let whole = self.chain.directly(|sandbox| sandbox.proof());
            std::fs::write(&proof, whole.narrow(vec![signed.voucher.payer.clone()]).unwrap().to_bytes()).unwrap();
            command.extend(["--proof", &proof]);
        }
        let run = shop.run(&command);
        if run.status == Some(1) {
            assert_eq!(run.json(1)["code"], "request_expired");
            return (0, None);
        }
        let (verdict, time_ms) =
            (run.json(0), |time: &str| time.parse::<jiff::Timestamp>().unwrap().as_millisecond() as u64);
        (units(&verdict["guaranteed"]) as Balance, verdict["sync_by"].as_str().map(time_ms))
    }

    pub(super) fn sell(&mut self, at: At, signed: SignedVoucher, has_proof: bool) {
        let (guaranteed, sync_by_ms) = match at {
            At::OldShop => self.judge_as_released(&signed.voucher, has_proof),
            _ => self.judge(at, &signed, has_proof),
        };
        let shop = &mut self.shops[at as usize];
        shop.sync_by_ms = shop.sync_by_ms.into_iter().chain(sync_by_ms.filter(|_| guaranteed > 0)).min();
        shop.held.push(signed);
        shop.guaranteed += guaranteed;
        self.guaranteed += guaranteed;
    }

    /// The shop cashes what it holds, and must then have what it was guaranteed.
    pub(super) fn sync(&mut self, at: At) {
        if at == At::OldShop {
            self.on_chain(|| self.shops[at as usize].held.iter().rev().for_each(cash));
            let (network, backing) = self.read(|| read_as_released(&Scope::Whole));
            let backing = Backing { synced: Some(network.block), ..backing };
            self.shops[at as usize].without_totals = Some((network, backing));
            self.on_chain(|| {});
        } else {
            self.shops[at as usize].user.ok(&["sync"]);
        }
        let (has, shop) = (self.chain.rpc().account(&account(at)).unwrap().free, &mut self.shops[at as usize]);
        let fees = MOST_FEE * (shop.held.len() + shop.user.wallet().voucher_store().open().unwrap().len()) as Balance;
        let is_kept = shop.guaranteed == 0 || has + fees >= shop.opening + shop.guaranteed;
        assert!(
            is_kept,
            "{at:?} has {has}, from {} and {} guaranteed, after {:#?}",
            shop.opening, shop.guaranteed, self.story
        );
        (shop.opening, shop.guaranteed, shop.sync_by_ms) = (has, 0, None);
        (shop.held, shop.unseen) = Default::default();
    }

    /// Lets `time` pass, in which each shop whose time comes syncs at the last moment.
    pub(super) fn pass(&mut self, time: Duration) {
        let end_ms = self.chain.now_ms() + time.as_millis() as u64;
        let deadlines = SHOPS.into_iter().filter_map(|at| Some((self.shops[at as usize].sync_by_ms?, at)));
        // The steps after this take a few minutes of the chain's time.
        let mut due: Vec<_> = deadlines.filter(|(deadline, _)| *deadline < end_ms + MARGIN_MS).collect();
        due.sort_by_key(|(deadline, _)| *deadline);
        for (time_ms, at) in due.into_iter().map(|(deadline, at)| (deadline, Some(at))).chain([(end_ms, None)]) {
            self.chain.pass(Duration::from_millis(time_ms.saturating_sub(self.chain.now_ms())));
            at.into_iter().for_each(|at| self.sync(at));
        }
    }

    pub(super) fn wait_a_day(&mut self) {
        self.pass(DAY);
        self.check_guarantor();
        for at in SHOPS {
            if self.shops[at as usize].sync_by_ms.is_none() {
                self.sync(at);
            }
        }
    }
}
