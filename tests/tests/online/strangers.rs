//! A shop that trusts those of whom it knows nothing, with one sum in all.

use crate::{coop::*, *};
use overdraft_e2e::User;

fn accepts(shop: &User, payer: &User, amount: &str) -> bool {
    let run = shop.run(&["accept", &payer.pay(shop, amount)]);
    assert!(matches!(run.status, Some(0 | 3)), "{run:?}");
    run.status == Some(0)
}

#[test]
fn any_number_of_strangers_share_the_one_sum() {
    let chain = Chain::dev();
    let [shop, one, two] = ["Shop", "One", "Two"].map(|name| chain.user(name));
    assert!(!accepts(&shop, &one, "1"));
    ok(&shop, "policy --max-risk-strangers 10");
    let sales = [(&one, "11"), (&one, "6"), (&two, "5"), (&two, "4"), (&two, "0.1")];
    assert_eq!(sales.map(|(payer, amount)| accepts(&shop, payer, amount)), [false, true, false, true, false]);

    // Neither has paid, so a sync frees nothing.
    shop.ok(&["sync"]);
    assert!(!accepts(&shop, &chain.user("Three"), "1"));
}

#[test]
fn somebody_who_is_known_to_lack_the_money_is_no_stranger() {
    let chain = Chain::dev();
    let (poor, shop) = (chain.funded("Poor", 2), chain.user("Shop"));
    ok(&shop, "policy --max-risk-strangers 100");
    assert_eq!(["50", "1"].map(|amount| accepts(&shop, &poor, amount)), [false, true]);
    ok(&shop, "policy --guaranteed-only");
    assert!(!accepts(&shop, &chain.user("New"), "1"));
}
