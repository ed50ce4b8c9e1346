//! Fetching only what has changed, over links that drop and from nodes that fail.

use crate::{crowd::*, *};
use offline_client::proof::Pin;
use overdraft_e2e::{free_port, lies::on_nodes, Link, Proxy, Shape, User};

/// A wallet that has pinned the chain of `node` and has no snapshot.
fn unsynced(name: &str, node: &LiveNode) -> User {
    let (user, spec) = (User::default(), node.folder().join("spec.json"));
    user.ok(&["init", "--chain-spec", spec.to_str().unwrap(), "--suri", &format!("//{name}")]);
    assert_eq!(user.wallet().pin(), &Pin::first_use(&node.rpc()).unwrap());
    user
}

fn wallet_bytes(user: &User) -> u64 {
    std::fs::metadata(user.home().join("wallet.db")).unwrap().len()
}

#[test]
fn a_sync_fetches_what_changed_resumes_where_it_broke_and_the_wallet_does_not_grow() {
    let node = LiveNode::validator_of(&mut crowded(), &[]);
    let (shop, clear) = (unsynced("Shop", &node), Link::start(&node.url(), Shape::default()));
    let first = shop.ok(&["sync", "--url", &clear.url]);
    let whole = clear.bytes();
    assert_eq!(first["snapshot"]["loans"], LOANS);
    assert!((whole * 9 / 10..whole).contains(&first["bytes_received"].as_u64().unwrap()), "{whole}: {first}");

    let size = wallet_bytes(&shop);
    for _ in 0..6 {
        node.fund("Payer", 1);
        let before = clear.bytes();
        shop.ok(&["sync", "--url", &clear.url]);
        assert!(clear.bytes() - before < whole / 10, "{} of {whole}", clear.bytes() - before);
    }
    assert!(wallet_bytes(&shop) < size + size / 20, "from {size} to {}", wallet_bytes(&shop));

    let (cafe, stall) = (unsynced("Cafe", &node), unsynced("Stall", &node));
    let dropping = Link::start(&node.url(), Shape { cut_after_bytes: Some(whole / 4), ..Shape::default() });
    cafe.ok(&["sync", "--url", &dropping.url]);
    assert!(dropping.connections() >= 4);
    stall.ok(&["sync", "--url", &Proxy::start(&node, on_nodes(true, |_| {})).url]);
    let accounts = |user: &User| user.wallet().snapshot_store().latest().unwrap().network.accounts;
    assert!(accounts(&cafe) == accounts(&shop) && accounts(&stall) == accounts(&shop));

    // What was fetched in pieces is still a proof that anyone can check.
    cafe.ok(&["snapshot", "export", "-o", "courier"]);
    let other = unsynced("Other", &node);
    other.ok(&["snapshot", "load", &cafe.path("courier")]);
    let before = clear.bytes();
    other.ok(&["sync", "--url", &clear.url]);
    assert!(clear.bytes() - before < whole / 10, "a courier's file spares the first sync");
}

#[test]
fn a_sync_moves_on_from_nodes_that_are_down_lie_or_die() {
    let node = LiveNode::validator_of(&mut crowded(), &[]);
    let (shop, down) = (unsynced("Shop", &node), format!("ws://127.0.0.1:{}", free_port()));
    let liar = Proxy::start(&node, on_nodes(false, |nodes| nodes.iter_mut().for_each(|node| node.push(0))));
    let shape = Shape { cut_after_bytes: Some(150_000), dies_after_bytes: Some(150_000), ..Shape::default() };
    let dying = Link::start(&node.url(), shape);

    let run = shop.run(&["sync", "--url", &down, "--url", &liar.url]);
    let error = run.json(1)["error"].to_string();
    assert!(error.contains("cannot connect") && error.contains("incomplete or altered"), "{error}");

    let urls = [&down, &liar.url, &dying.url, &node.url()].map(|url| ["--url", url.as_str()].map(String::from));
    let arguments: Vec<_> =
        ["sync", "--save-url"].into_iter().chain(urls.iter().flatten().map(String::as_str)).collect();
    let synced = shop.ok(&arguments);
    assert!(synced["snapshot"]["loans"] == LOANS && synced["warnings"].to_string().contains(&liar.url), "{synced}");
    assert_eq!(shop.wallet().settings().urls().unwrap().len(), 4);
    shop.ok(&["sync"]);

    // It never fails and never lies, but would take minutes.
    let dawdling = Link::start(&node.url(), Shape { bits_per_second: Some(80_000), ..Shape::default() });
    let cafe = unsynced("Cafe", &node);
    cafe.ok(&["sync", "--url", &dawdling.url, "--url", &node.url(), "--timeout", "6s"]);
    assert!(dawdling.bytes() < synced["bytes_received"].as_u64().unwrap() / 2);
}
