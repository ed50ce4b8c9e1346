//! The commands of earlier releases, against today's chain. `make test-upgrade` builds them and runs this.
//!
//! Today's library would upgrade their wallets by opening them, so these are reached through their own commands only.

use crate::*;
use overdraft_e2e::User;
use std::path::Path;

fn old_user(commit: &str, name: &str, node: &LiveNode) -> User {
    let folder = std::env::var("RELEASED_CLIENTS").expect("run `make test-upgrade`");
    User::init_with(&Path::new(&folder).join(commit), name, &node.url())
}

fn admit(coop: &User, member: &User, name: &str, terms: &[&str]) {
    let invitation = coop.message(&[&["cover", "invite", "--to", &dev_address(name), "--for", "30d"], terms].concat());
    member.ok(&["cover", "join", &invitation]);
    member.ok(&["sync"]);
}

/// Returns what the release guarantees to a member with a limit of 20.
fn trade(commit: &str) -> f64 {
    let node = LiveNode::dev();
    let ([coop, mia, tom], address) = (["Alice", "Mia", "Tom"].map(|name| node.user(name)), dev_address("Shop"));
    let [shop, bob] = ["Shop", "Bob"].map(|name| old_user(commit, name, &node));
    coop.ok(&["cover", "lock", "--payee", &address, "--amount", "100", "--for", "30d"]);
    admit(&coop, &mia, "Mia", &["--total", "30", "--allow", &format!("{address}=20")]);
    admit(&coop, &tom, "Tom", &["--limit", "20"]);
    mia.ok(&["snapshot", "export", "--mine", "-o", "proof"]);
    shop.ok(&["sync"]);

    let sell = |payer: &User, amount: &str, more: &[&str]| {
        tokens(&shop.ok(&[&["accept", &payer.pay(&shop, amount), "--force"], more].concat())["guaranteed"])
    };
    assert_eq!(
        [sell(&bob, "5", &[]), sell(&mia, "10", &[]), sell(&mia, "10", &["--proof", &mia.path("proof")])],
        [0.0; 3]
    );
    let with_a_limit = sell(&tom, "20", &[]);
    let cashed = shop.ok(&["sync"]);
    assert!(cashed["vouchers"].as_array().unwrap().iter().all(|sale| sale["state"] == "settled"), "{cashed}");
    assert!(tokens(&cashed["free"]) > 44.9, "{cashed}");

    // A member with a total can go on paying from a wallet that knows nothing of it.
    let old_mia = old_user(commit, "Mia", &node);
    assert_eq!(sell(&old_mia, "10", &[]), 0.0);
    assert_eq!(shop.ok(&["sync"])["vouchers"][0]["state"], "settled");
    for user in [&bob, &old_mia, &old_user(commit, "Alice", &node)] {
        user.ok(&["sync"]);
        user.ok(&["status"]);
    }
    with_a_limit
}

#[test]
#[ignore = "needs the commands of earlier releases"]
fn the_first_release_sells_and_cashes_and_guarantees_no_member_anything() {
    assert_eq!(trade("3a20c9d"), 0.0);
}

#[test]
#[ignore = "needs the commands of earlier releases"]
fn the_second_release_sells_and_cashes_and_guarantees_limits_only() {
    assert_eq!(trade("847b7c5"), 20.0);
}
