//! No one damaged page loses the key or a sale that has not been cashed.

use crate::town::*;
use codec::Encode;
use std::{collections::BTreeSet, fs};

const PAGE: usize = 4096;

fn uncashed(wallet: &Wallet) -> BTreeSet<(overdraft_primitives::VoucherId, String)> {
    wallet.voucher_store().open().unwrap().into_iter().map(|sale| (sale.id, sale.memo)).collect()
}

#[test]
fn every_page_can_be_lost() {
    let mut town = Town::new();
    town.earmark(50);
    let shop = town.user("Shop");
    shop.ok(&["policy", "--max-risk-total", "70"]);
    (0..30).for_each(|_| _ = shop.ok(&["accept", &town.voucher(&shop, 1), "--walks", "1"]));
    let (sales, limits) = (uncashed(&shop.wallet()), shop.wallet().settings().limits().unwrap());
    let whole = fs::read(shop.home().join("wallet.db")).unwrap();

    let mut lossless = 0;
    for (page, byte) in (0..whole.len() / PAGE).flat_map(|page| [(page, 0), (page, 0xa5)]) {
        let (heir, mut damaged) = (shop.copy(), whole.clone());
        damaged[page * PAGE..][..PAGE].fill(byte);
        fs::write(heir.home().join("wallet.db"), damaged).unwrap();
        let repaired = Wallet::mend(&heir.home()).unwrap_or_else(|error| panic!("page {page} of {byte}: {error}"));
        lossless += usize::from(repaired.is_none_or(|repaired| repaired.lost.is_empty()));

        let wallet = heir.wallet();
        assert_eq!((uncashed(&wallet), wallet.settings().limits().unwrap()), (sales.clone(), limits.clone()), "{page}");
        assert_eq!(wallet.key().unwrap().open(PASSWORD).unwrap().account(), dev_key("Shop").account());
        assert_eq!(Wallet::mend(&heir.home()).unwrap(), None, "page {page}");
    }
    assert!(sales.len() == 30 && (1..2 * whole.len() / PAGE).contains(&lossless), "{lossless}");
}

#[test]
fn a_wallet_that_has_lost_records_says_so_and_guarantees_nothing_until_it_syncs() {
    let mut town = Town::new();
    town.earmark(50);
    let shop = town.user("Shop");
    let taken = town.voucher(&shop, 20);
    shop.ok(&["accept", &taken]);
    overdraft_e2e::damage_index(&shop, "vouchers");
    assert_eq!(shop.ok(&["repair"])["lost"], serde_json::json!(["vouchers"]));
    shop.fails(&["accept", &taken], "already taken");
    assert_eq!(shop.ok(&["accept", &town.voucher(&shop, 5), "--force"])["guaranteed"], "0");
}

#[test]
fn a_strangers_bytes_that_look_like_a_spare_never_replace_a_setting() {
    let shop = Town::new().user("Shop");
    let forged = (0u8, "account", dev_key("Mallory").account().encode()).encode();
    let planted = [&b"ODSPARE1"[..], &forged, &sp_io::hashing::blake2_128(&forged)].concat();
    let db = rusqlite::Connection::open(shop.home().join("wallet.db")).unwrap();
    db.execute("INSERT INTO nodes VALUES (x'ff', ?)", [planted]).unwrap();
    drop(db);

    for table in ["vouchers", "settings", "spare_settings"] {
        let heir = shop.copy();
        overdraft_e2e::damage_index(&heir, table);
        Wallet::mend(&heir.home()).unwrap();
        assert_eq!(heir.wallet().account(), &dev_key("Shop").account(), "{table}");
    }
}
