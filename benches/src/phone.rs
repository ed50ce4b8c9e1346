//! The phone wallet. This prepares a shop and a payer on the network of [`crate::scaling`], and a script drives Chromium.

use crate::{
    measure::grouped,
    scaling::{market, LOANS_EACH},
    world,
};
use anyhow::{ensure, Result};
use offline_client::text::address;
use overdraft_e2e::{dev_key, LiveNode, User};
use std::process::Command;

pub fn run(loans: usize) -> Result<()> {
    let account = |number: usize| if number == 0 { dev_key("Payer").account() } else { world::account("user", number) };
    let mut node = LiveNode::validator_of(&mut market(loans, account), &[]);
    let [shop, payer] = ["Shop", "Payer"].map(|name| User::init(name, &node.url()));
    node.kill();
    (10..13).for_each(|number| _ = shop.ok(&["trust", "add", &address::show(&account(number))]));
    // Every sale is then accepted, so that each figure includes storing it.
    shop.ok(&["policy", "--min-confidence", "0"]);
    [&shop, &payer].iter().for_each(|user| _ = user.ok(&["backup", "backup.db"]));

    println!("\n### The phone wallet, at {} loans of {} accounts\n", grouped(loans as f64), loans / LOANS_EACH);
    let mut script = Command::new("npm");
    script.args(["run", "--silent", "--prefix", "offline-client/web", "bench", "--"]);
    ensure!(script.args([shop.path("backup.db"), payer.path("backup.db")]).status()?.success(), "the script failed");
    Ok(())
}
