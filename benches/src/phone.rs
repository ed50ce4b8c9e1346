//! The phone wallet. This prepares a shop and a payer on the network of [`crate::scaling`], and a script drives Chromium.

use crate::{
    measure::grouped,
    scaling::{market, LOANS_EACH},
    world,
};
use anyhow::{ensure, Result};
use offline_client::{clock::now_ms, keys::Key, payments::cash_copies, text::address, wallet::FILE_NAME};
use overdraft_e2e::{dev_key, LiveNode, User};
use overdraft_primitives::{SignedVoucher, Voucher, TOKEN};
use overdraft_risk::network::DAY_MS;
use std::process::Command;

/// The shop's history has a sale to each of these on each of its days.
const REGULARS: usize = 100;
const DAYS: u64 = 50;

/// Gives `shop` its history, and cashes that.
fn trade(shop: &User, regulars: &[Key]) -> Result<()> {
    let wallet = shop.wallet();
    for day in 0..DAYS {
        let sign = |(number, payer): (u64, &Key)| {
            let challenge = u128::from(day * REGULARS as u64 + number).to_le_bytes();
            let (payee, amount) = (wallet.account().clone(), TOKEN);
            let voucher = Voucher { payer: payer.account(), payee, amount, challenge, valid_until: 100_000 };
            SignedVoucher { signature: payer.sign(&voucher, wallet.pin().genesis), voucher }
        };
        cash_copies(&wallet, &(0..).zip(regulars).map(sign).collect::<Vec<_>>(), now_ms() - (DAYS - day) * DAY_MS)?;
    }
    // A wallet takes no sale with a past date, so these were taken to be cashed.
    rusqlite::Connection::open(shop.home().join(FILE_NAME))?.execute("UPDATE vouchers SET is_sale = 1", [])?;
    shop.ok(&["sync"]);
    ensure!(wallet.voucher_store().open()?.is_empty(), "the shop's history has not been cashed");
    Ok(())
}

pub fn run(loans: usize) -> Result<()> {
    let keys = [vec![dev_key("Payer")], world::keys("regular", REGULARS)].concat();
    let account = |number: usize| keys.get(number).map_or_else(|| world::account("user", number), Key::account);
    let mut node = LiveNode::validator_of(&mut market(loans, account), &[]);
    let [shop, payer] = ["Shop", "Payer"].map(|name| User::init(name, &node.url()));
    trade(&shop, &keys[1..])?;
    payer.ok(&["sync"]);
    node.kill();
    (10..13).for_each(|number| _ = shop.ok(&["trust", "add", &address::show(&account(number))]));
    // Every sale is then accepted, so that each figure includes storing it.
    shop.ok(&["policy", "--min-confidence", "0", "--max-risk-total", "1000"]);
    [&shop, &payer].iter().for_each(|user| _ = user.ok(&["backup", "backup.db"]));

    println!("\n### The phone wallet, at {} loans of {} accounts\n", grouped(loans as f64), loans / LOANS_EACH);
    let mut script = Command::new("npm");
    script.args(["run", "--silent", "--prefix", "offline-client/web", "bench", "--"]);
    ensure!(script.args([shop.path("backup.db"), payer.path("backup.db")]).status()?.success(), "the script failed");
    Ok(())
}
