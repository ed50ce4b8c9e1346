//! A later sync reads only what has changed, and must end where a first sync at the same block does.

use crate::{coop::*, *};
use offline_client::wallet::FILE_NAME;
use overdraft_e2e::{Cut, User, Wire, DAY};
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn database(user: &User) -> rusqlite::Connection {
    rusqlite::Connection::open(user.home().join(FILE_NAME)).unwrap()
}

fn blobs(user: &User, sql: &str) -> Vec<Vec<u8>> {
    database(user).prepare(sql).unwrap().query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
}

/// Checks that `later` has stored what a new wallet with its key and its trust does now.
#[track_caller]
fn assert_as_if_new(chain: &Chain, later: &User) {
    let new = chain.user("Watcher");
    ok(&new, "trust add @Alice");
    database(&new).execute_batch("DELETE FROM snapshot_baseline").unwrap();
    ok(&new, "sync");
    for sql in [
        "SELECT network FROM snapshot",
        "SELECT cast(account || state AS BLOB) FROM snapshot_accounts ORDER BY account",
        "SELECT backing FROM snapshot_backing UNION ALL SELECT totals FROM snapshot_backing",
        "SELECT basis FROM snapshot_summary UNION ALL SELECT summary FROM snapshot_summary",
        "SELECT baseline FROM snapshot_baseline",
        "SELECT key FROM nodes EXCEPT SELECT key FROM loose_nodes",
    ] {
        assert!(blobs(later, sql) == blobs(&new, sql) && !blobs(later, sql).is_empty(), "{sql}");
    }
    assert!(blobs(later, "SELECT key FROM loose_nodes").len() < 40);
    let [own, fresh] = [later, &new].map(|user| user.wallet().snapshot_store().proof().unwrap().to_bytes());
    assert!(own == fresh);
}

fn watcher(chain: &Chain) -> User {
    let watcher = chain.user("Watcher");
    ok(&watcher, "trust add @Alice");
    watcher
}

/// Somebody does something. What the chain refuses is a step too.
fn step(market: &Coop, people: &[User], rng: &mut ChaCha8Rng) {
    let (one, other) = (people.choose(rng).unwrap(), people.choose(rng).unwrap());
    let (shop, amount) = (market.shops.choose(rng).unwrap(), rng.gen_range(1..40).to_string());
    match rng.gen_range(0..11) {
        0 | 1 => {
            let payer = if rng.gen() { &market.mia } else { one };
            shop.ok(&["accept", &payer.pay(shop, &amount), "--force"]);
            ok(shop, "sync");
        }
        2 => {
            // Two loans with equal terms have one stored value between them.
            (0..2).for_each(|_| market.coop.lend(one, &["--amount", "20", "--for", "9d", "--repay-within", "2d"]));
            ok(one, "sync");
        }
        3 => _ = run(one, &format!("send --to {} --amount {amount}", other.address())),
        4 => _ = run(one, &format!("reserve --payee {} --amount 3 --for 4d", shop.address())),
        5 => _ = run(&market.coop, "desk cash-in @Mia 15"),
        6 => _ = run(one, "repay"),
        7 => market.chain.pass(DAY * rng.gen_range(1..8)),
        8 => market.chain.pass(DAY * rng.gen_range(30..400)),
        9 => market.chain.fund("Passer", 2),
        _ => {
            let leave = pallet_balances::Call::<Runtime>::transfer_all {
                dest: dev_key("Bob").account().into(),
                keep_alive: false,
            };
            market.chain.fund("Passer", 1);
            market.chain.send(&dev_key("Passer"), leave);
        }
    }
}

#[test]
fn whatever_happens_and_wherever_it_is_cut_a_later_sync_equals_a_first_one() {
    for seed in 1..=3 {
        let (market, mut rng) =
            (Coop::with("--total 120 --fee 1% --allow @Grocer=40"), ChaCha8Rng::seed_from_u64(seed));
        let (chain, watcher) = (&market.chain, watcher(&market.chain));
        let people = ["Ana", "Ben", "Cy"].map(|name| chain.funded(name, 30));
        for round in 0..14 {
            println!("seed {seed}, round {round}");
            for _ in 0..rng.gen_range(0..3) {
                people
                    .iter()
                    .chain([&market.coop, &market.mia])
                    .chain(&market.shops)
                    .for_each(|user| _ = ok(user, "sync"));
                step(&market, &people, &mut rng);
                if rng.gen() {
                    let cut = Cut::AtCall { number: rng.gen_range(6..22), reaches_node: true, stays_down: true };
                    let wire = Wire::start(chain, &chain.url(), cut);
                    run(&watcher, &format!("sync --url {}", wire.url));
                }
            }
            chain.finalize(1);
            ok(&watcher, "sync");
            assert_as_if_new(chain, &watcher);
        }
    }
}

#[test]
fn a_new_debt_is_seen_that_equals_one_to_another_guarantor() {
    let chain = Chain::dev();
    let watcher = watcher(&chain);
    let owe = |guarantor: &str, payees: &[&str]| {
        let keys = payees.iter().map(|payee| ["Mia", guarantor, payee].map(|name| dev_key(name).account()));
        let debt = overdraft_primitives::CoverDebt { drawn: TOKEN, ..Default::default() };
        let insert = |[member, guarantor, payee]: [_; 3]| {
            pallet_overdraft::CoverDebts::<Runtime>::insert((member, guarantor, payee), &debt)
        };
        chain.directly(|sandbox| sandbox.block(|| keys.for_each(insert)));
        chain.finalize(0);
        ok(&watcher, "sync");
        assert_as_if_new(&chain, &watcher);
    };
    owe("Old", &SHOPS);
    owe("New", &SHOPS[..2]);
    owe("New", &SHOPS[2..]);
}

#[test]
fn a_sync_reads_no_account_that_has_not_changed_and_mends_the_damage_that_it_meets() {
    let chain = Chain::dev();
    let watcher = watcher(&chain);
    ok(&watcher, "sync");
    let spoil = |name: &str| {
        let sql = "UPDATE snapshot_accounts SET state = x'ff' WHERE account = ?";
        assert_eq!(database(&watcher).execute(sql, [AsRef::<[u8]>::as_ref(&dev_key(name).account())]).unwrap(), 1);
    };
    spoil("Dave");
    chain.fund("Bob", 1);
    chain.finalize(0);
    ok(&watcher, "sync");
    assert_eq!(blobs(&watcher, "SELECT account FROM snapshot_accounts WHERE state = x'ff'").len(), 1);

    chain.fund("Dave", 1);
    chain.finalize(0);
    ok(&watcher, "sync");
    assert_as_if_new(&chain, &watcher);
}

#[test]
fn a_sync_with_nothing_to_send_waits_only_for_a_block_with_a_transaction() {
    let chain = Chain::dev();
    let (bob, ana) = (chain.user("Bob"), chain.user("Ana"));
    let start_ms = chain.now_ms();
    ok(&bob, "sync");
    // The chain's clock moves a little with each call, and by whole blocks with a wait.
    assert!(chain.now_ms() - start_ms < 400);
    chain.fund("Ana", 5);
    assert_eq!(ok(&ana, "sync")["free"], "5");
}
