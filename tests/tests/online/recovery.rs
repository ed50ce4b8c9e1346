//! Getting back in, with no password or with no wallet.

use crate::{coop::*, *};
use offline_client::{
    message::{Gathering, Parcel},
    payments::{cash_copies, copies_for},
};

#[test]
fn the_secret_sets_a_new_password_and_keeps_the_sales() {
    let market = Coop::with("--total 60 --allow @Grocer=60");
    let grocer = &market.shops[0];
    market.buy(0, "25");
    let wallet = grocer.wallet();
    let forgotten = offline_client::keys::KeyFile::seal_weakly(&dev_key("Grocer"), "forgotten").unwrap();
    wallet.set_key(&forgotten).unwrap();
    refused(grocer, "sync", "wrong_password", "password");

    refused(grocer, "key recover --suri //Baker", "other_account", "another account");
    ok(grocer, "key recover --suri //Grocer");
    assert_about(&grocer.ok(&["sync"])["free"], 25.0);
}

#[test]
fn a_shop_that_has_lost_everything_is_paid_once_from_its_customers_copies() {
    let market = Coop::with("--total 120 --allow @Grocer=60 --allow @Baker=60");
    market.buy(0, "4");
    market.shops[0].ok(&["sync"]);
    (0..6).for_each(|_| _ = market.buy(0, "5"));
    market.buy(1, "9");

    let (heir, mia) = (market.chain.user("Grocer"), market.mia.wallet());
    let copies = copies_for(&mia, &dev_key("Grocer").account()).unwrap();
    let lines = Parcel::Vouchers(copies).lines(mia.pin().genesis).unwrap();
    let mut gathering = Gathering::default();
    // A camera starts anywhere, and sees some parts twice.
    let mut seen = lines.iter().rev().flat_map(|line| [line, line]);
    let parcel = seen.find_map(|line| gathering.read(line, mia.pin().genesis).unwrap());
    let Some(Parcel::Vouchers(copies)) = parcel.filter(|_| lines.len() > 1) else { panic!("{lines:?}") };

    let keep = || cash_copies(&heir.wallet(), &copies, market.chain.now_ms()).unwrap().len();
    assert_eq!([keep(), keep()], [7, 0]);
    assert_about(&heir.ok(&["sync"])["free"], 34.0);
}
