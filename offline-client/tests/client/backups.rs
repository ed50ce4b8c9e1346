//! A folder of dated backups, and a backup that was cut short.

use crate::command::Shop;
use std::fs;

#[test]
fn each_backup_into_a_folder_is_kept_and_the_newest_is_restored() {
    let (shop, heir) = (Shop::new(), Shop::without_wallet());
    let folder = shop.path("backups");
    let first = shop.run(&["backup", &format!("{folder}/")]).unwrap();
    shop.wallet().contacts().add("Later", &[7; 32].into()).unwrap();
    let second = shop.run(&["backup", &folder]).unwrap();
    assert!(first["file"] != second["file"] && fs::read_dir(&folder).unwrap().count() == 2);
    assert_eq!(heir.run(&["restore", &folder]).unwrap()["file"], second["file"]);
    assert_eq!(heir.wallet().contacts().resolve("Later").unwrap(), [7; 32].into());

    let other = Shop::without_wallet();
    assert!(other.run(&["restore", &other.path("")]).unwrap_err().contains("holds no dated backup"));
    shop.file("backups/overdraft-5Another-2099-01-01T000000Z.backup", "");
    assert!(other.run(&["restore", &folder]).unwrap_err().contains("several wallets"));
}

#[test]
fn a_backup_that_was_cut_short_is_to_be_copied_again() {
    let (shop, heir) = (Shop::new(), Shop::without_wallet());
    shop.run(&["backup", &shop.path("whole")]).unwrap();
    let bytes = fs::read(shop.path("whole")).unwrap();
    for len in [0, 10, 60, 4_096, bytes.len() / 2, bytes.len() - 1] {
        let error = heir.run(&["restore", &shop.file("cut", &bytes[..len])]).unwrap_err();
        assert!(
            error.contains("is incomplete") && error.contains("Copy it again") && !error.contains("repair"),
            "{error}"
        );
    }
    heir.run(&["restore", &shop.path("whole")]).unwrap();
}
