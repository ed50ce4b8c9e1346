//! The digest of what payers owe always says what their vouchers say.

use crate::town::*;
use offline_client::text::address;

fn alter(shop: &User, sql: &str) {
    rusqlite::Connection::open(shop.home().join("wallet.db")).unwrap().execute_batch(sql).unwrap();
}

#[test]
fn a_sale_counts_other_payers_vouchers_whatever_has_become_of_their_tabs() {
    let mut town = Town::new();
    town.cover(100);
    ["Carol", "Dave"].into_iter().for_each(|name| town.admit(name, 100));
    let shop = town.user("Shop");
    let dave = address::show(&dev_key("Dave").account());
    let left_for_dave = || shop.ok(&["assess", "--payer", &dave, "--amount", "100"])["guaranteed"].clone();
    for left in ["80", "60", "40"] {
        shop.ok(&["accept", &town.line(&shop.answer_from(&dev_key("Carol"), 20 * TOKEN, |_| {}))]);
        assert_eq!(left_for_dave(), left);
    }
    // A sale that is declined stores the tabs all the same.
    let keep_tabs = || {
        let voucher = town.line(&shop.answer_from(&dev_key("Dave"), 100 * TOKEN, |_| {}));
        assert_eq!(shop.run(&["accept", &voucher]).json(3)["guaranteed"], left_for_dave());
    };
    for (change, left) in [
        ("UPDATE tabs SET tab = x'00'", "40"),
        ("DELETE FROM vouchers WHERE number = 1; UPDATE vouchers SET promise = NULL", "60"),
        ("UPDATE vouchers SET state = 'settled' WHERE number = 2", "80"),
        ("DELETE FROM vouchers", "100"),
    ] {
        keep_tabs();
        alter(&shop, change);
        assert_eq!(left_for_dave(), left, "after {change}");
    }
}
