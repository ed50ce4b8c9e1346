//! A payer that has been given the goods does all it can to keep the shop's real `sync` from cashing its vouchers.

use crate::*;
use jsonrpsee::rpc_params;
use offline_client::message;
use overdraft_e2e::{terms, Proxy, Relay, User};
use overdraft_primitives::{AccountId, Agreement, Claim, Message, SignedAgreement, SignedVoucher, Voucher};
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;
use std::sync::{
    atomic::{AtomicBool, Ordering},
    Arc, Mutex,
};

const SEEDS: u64 = 6;
/// The most that cashing one voucher can cost its payee, as the threat model has it.
const MOST_FEE: f64 = 0.07;

struct Cheat {
    rpc: Node,
    genesis: Hash,
    rng: ChaCha8Rng,
    key: Key,
    /// A rich account that lends, and sends what needs a fee.
    friend: Key,
    shop: AccountId,
    given: Vec<SignedVoucher>,
}

impl Cheat {
    fn loan(&mut self, amount: Balance, only_payee: AccountId) -> SignedAgreement {
        let usual = terms(&self.friend.account(), &self.key.account(), amount);
        let agreement = Agreement { only_payee: Some(only_payee), salt: self.rng.gen(), ..usual };
        let [lender_signature, borrower_signature] =
            [&self.friend, &self.key].map(|key| key.sign(&agreement, self.genesis));
        SignedAgreement { agreement, lender_signature, borrower_signature }
    }

    fn voucher(&mut self, payee: AccountId, amount: Balance) -> SignedVoucher {
        let voucher =
            Voucher { payer: self.key.account(), payee, amount, challenge: self.rng.gen(), valid_until: 9_000 };
        SignedVoucher { signature: self.key.sign(&voucher, self.genesis), voucher }
    }

    fn give(&self, tokens: Balance) {
        let dest = self.key.account().into();
        submit(
            &self.rpc,
            &self.friend,
            pallet_balances::Call::<Runtime>::transfer_keep_alive { dest, value: tokens * TOKEN },
        );
    }

    /// Opens loans that pay the shop nothing, and that every search must read.
    fn plant(&mut self) {
        self.give(3);
        let bundle: Vec<_> = (0..24).map(|_| self.loan(TOKEN / 100, [9; 32].into())).collect();
        submit(&self.rpc, &self.friend, Call::open_loans { bundle: bundle.try_into().unwrap() });
    }

    /// Sends all that it has away, which reaps its account unless it has coins on hold.
    fn vanish(&mut self) {
        if self.rpc.account(&self.key.account()).unwrap().free > TOKEN / 50 {
            let dest = self.friend.account().into();
            submit(&self.rpc, &self.key, pallet_balances::Call::<Runtime>::transfer_all { dest, keep_alive: false });
        }
    }

    /// What it does between the shop's dry run and the shop's transaction.
    fn front_run(&mut self) {
        match self.rng.gen_range(0..5) {
            0 | 1 => {
                self.plant();
                self.vanish();
            }
            2 => self.vanish(),
            3 => {
                let signed = self.given.choose(&mut self.rng).unwrap().clone();
                submit(&self.rpc, &self.friend, Call::settle { signed, max_loans: 128 });
            }
            _ => {
                let signed = self.voucher(self.shop.clone(), TOKEN / 100);
                submit(&self.rpc, &self.friend, Call::settle { signed, max_loans: 128 });
            }
        }
    }

    /// Offers the pool claims of its own in every lane, as small as a claim can be.
    fn flood(&mut self) {
        for _ in 0..48 {
            let signed = self.voucher(self.friend.account(), 1);
            let payee_signature =
                self.friend.sign(&Claim { voucher: signed.voucher.id(self.genesis), owed: 1 }, self.genesis);
            let claim = calls::general(&calls::Call::Claim { signed, payee_signature }.bytes());
            let _ = self.rpc.request::<Hash>("author_submitExtrinsic", rpc_params![sp_core::Bytes(claim)]);
        }
    }
}

/// Backs the cheat with 100 for the shop: by an earmark, a reserve or a cover.
fn back(node: &LiveNode, cheat: &mut Cheat, seed: u64) {
    let (payee, amount, duration) = (cheat.shop.clone(), 100 * TOKEN, 200_000);
    cheat.give(if seed % 3 == 1 { 220 } else { 120 });
    match seed % 3 {
        0 => _ = send(node, &cheat.friend.clone(), Call::open_loan { signed: cheat.loan(amount, payee) }),
        1 => _ = send(node, &cheat.key, Call::lock_reserve { payee, amount, duration }),
        _ => {
            send(node, &cheat.friend, Call::lock_cover { payee, amount, duration });
            let [guarantor, member] = ["Friend", "Cheat"].map(|name| User::init(&format!("{name}{seed}"), &node.url()));
            let invitation =
                guarantor.message(&["cover", "invite", "--to", &member.address(), "--limit", "100", "--for", "9d"]);
            member.ok(&["cover", "join", &invitation]);
            member.ok(&["sync"]);
        }
    }
}

fn play(node: &LiveNode, seed: u64) {
    let [key, friend] = ["Cheat", "Friend"].map(|name| dev_key(&format!("{name}{seed}")));
    let (shop, rpc) = (User::init(&format!("Shop{seed}"), &node.url()), node.rpc());
    let (genesis, rng) = (rpc.genesis().unwrap(), ChaCha8Rng::seed_from_u64(seed));
    let mut cheat = Cheat { rpc, genesis, rng, key, friend, shop: shop.wallet().account().clone(), given: Vec::new() };
    back(node, &mut cheat, seed);
    let before = tokens(&shop.ok(&["sync"])["free"]);

    let mut promised = 0.0;
    for amount in [50, 30, 40] {
        let signed = shop.answer_from(&cheat.key, amount * TOKEN, |_| {});
        promised += tokens(&shop.ok(&["accept", &message::encode(&signed, genesis).unwrap(), "--force"])["guaranteed"]);
        cheat.given.push(signed);
    }
    assert_eq!(promised, 100.0);

    let (cheat, is_done) = (Arc::new(Mutex::new(cheat)), AtomicBool::new(false));
    // The proxy holds it until the end, since a connection must not be dropped on one of the proxy's threads.
    std::mem::forget(cheat.clone());
    let racer = cheat.clone();
    let proxy = Proxy::relaying(
        node,
        |_| {},
        move |_| {
            let mut cheat = racer.lock().unwrap();
            cheat.front_run();
            Relay::Pass
        },
    );
    let synced = std::thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(Ordering::Relaxed) {
                cheat.lock().unwrap().flood();
                std::thread::sleep(std::time::Duration::from_secs(1));
            }
        });
        let run = shop.run(&["sync", "--url", &proxy.url, "--timeout", "4m"]);
        is_done.store(true, Ordering::Relaxed);
        run.json(0)
    });
    assert!(tokens(&synced["free"]) - before >= promised - 3.0 * MOST_FEE, "seed {seed}: {synced}");
    assert_adds_up(&shop);
}

#[test]
fn a_guaranteed_voucher_is_cashed_whatever_the_payer_does() {
    let node = LiveNode::dev();
    for seed in 0..SEEDS {
        fund(&node, &format!("Friend{seed}"), 1_000);
        // The other shops have no account, and must claim.
        if seed < 3 {
            fund(&node, &format!("Shop{seed}"), 1);
        }
    }
    let node = &node;
    std::thread::scope(|scope| (0..SEEDS).for_each(|seed| _ = scope.spawn(move || play(node, seed))));
}

#[test]
fn the_first_voucher_of_a_bundle_is_sent_again_when_its_payer_spoils_it() {
    let node = LiveNode::dev();
    [("Friend", 1_000), ("Shop", 1)].into_iter().for_each(|(name, tokens)| fund(&node, name, tokens));
    let (shop, rpc, rng) = (User::init("Shop", &node.url()), node.rpc(), ChaCha8Rng::seed_from_u64(0));
    let (genesis, account) = (rpc.genesis().unwrap(), shop.wallet().account().clone());
    let mut cheat =
        Cheat { rpc, genesis, rng, key: dev_key("Cheat"), friend: dev_key("Friend"), shop: account, given: Vec::new() };
    back(&node, &mut cheat, 0);
    shop.ok(&["sync"]);
    // The cheat's balance pays in the dry run, so the first try allows only four loans. Once that balance is gone, it
    // takes every loan to find that 101 is more than the earmark.
    for (payer, amount) in [("Cheat", 101)].into_iter().chain([("Bob", 1); 59]) {
        let signed = shop.answer_from(&dev_key(payer), amount * TOKEN, |_| {});
        shop.ok(&["accept", &message::encode(&signed, genesis).unwrap(), "--force"]);
    }
    let (cheat, bounds) = (&*Box::leak(Box::new(Mutex::new(cheat))), Arc::new(Mutex::new(Vec::new())));
    let seen = bounds.clone();
    let proxy = Proxy::relaying(
        &node,
        |_| {},
        move |transaction| {
            let (mut cheat, mut seen) = (cheat.lock().unwrap(), seen.lock().unwrap());
            if seen.is_empty() {
                cheat.plant();
                cheat.vanish();
            }
            // `max_loans` is the call's last argument.
            seen.push(u32::from_le_bytes(*transaction.last_chunk().unwrap()));
            Relay::Pass
        },
    );
    let synced = shop.ok(&["sync", "--url", &proxy.url]);
    assert_eq!((&synced["uncashed"], &synced["vouchers"][0]["from_loans"]), (&json!([]), &json!("100")));
    assert_eq!(*bounds.lock().unwrap(), [4, 128]);
}
