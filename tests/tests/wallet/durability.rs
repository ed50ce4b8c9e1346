use crate::town::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::{process::Stdio, time::Instant};

#[test]
fn accept_killed_at_random_points_loses_nothing_and_counts_nothing_twice() {
    let (mut town, mut rng) = (Town::new(), ChaCha8Rng::seed_from_u64(1));
    let shop = town.user("Shop");
    let (first, start) = (town.voucher(&shop, 1), Instant::now());
    shop.ok(&["accept", &first, "--force"]);
    let (mut window, mut taken, mut killed) = (start.elapsed(), 1, 0);
    while killed < 200 {
        let voucher = town.voucher(&shop, 1);
        let mut process = shop.command(&["accept", &voucher, "--force"]).stdout(Stdio::piped()).spawn().unwrap();
        std::thread::sleep(window.mul_f64(rng.gen()));
        process.kill().unwrap();
        let output = process.wait_with_output().unwrap();
        let was_killed = output.status.code().is_none();
        // The window follows how long the command takes on this machine, so that kills fall all over it.
        window = window.mul_f64(if was_killed { 1.02 } else { 0.92 });
        killed += usize::from(was_killed);

        let again = shop.run(&["accept", &voucher, "--force"]);
        let was_stored = again.status == Some(1) && again.stderr.contains("already taken");
        assert!(was_stored || again.status == Some(0) && output.stdout.is_empty(), "{output:?} then {again:#?}");
        taken += 1;
    }
    assert_eq!(pending(&shop), taken);
}

#[test]
fn a_full_disk_is_an_error_and_leaves_the_wallet_as_it_was() {
    let mut town = Town::new();
    let shop = town.user("Shop");
    shop.ok(&["accept", &town.voucher(&shop, 1), "--force"]);
    let voucher = town.voucher(&shop, 2);
    // Writes fail past this many blocks of 512 bytes: before the journal, within it, and within the database.
    for blocks in [0, 4, 20, 60] {
        let limit = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$@\"");
        let full = Run::of(&mut shop.command_through(&["sh", "-c", &limit, "sh"], &["accept", &voucher, "--force"]));
        assert!(
            full.status == Some(1) && full.stdout.is_empty() && full.stderr.contains("could not be read or written"),
            "{full:#?}"
        );
        assert_eq!(pending(&shop), 1);
    }
    shop.ok(&["accept", &voucher, "--force"]);
    assert_eq!(pending(&shop), 2);
}

#[test]
fn tills_that_share_a_wallet_take_a_voucher_once_and_an_earmark_once() {
    let mut town = Town::new();
    town.earmark(50);
    let shop = town.user("Shop");
    let vouchers: Vec<_> = (0..6).map(|_| town.voucher(&shop, 20)).collect();
    let runs: Vec<Run> = std::thread::scope(|scope| {
        let tills =
            vouchers.iter().chain(&vouchers).map(|voucher| scope.spawn(|| shop.run(&["accept", voucher, "--force"])));
        tills.collect::<Vec<_>>().into_iter().map(|till| till.join().unwrap()).collect()
    });
    let accepted = runs.iter().filter(|run| !run.stderr.contains("already taken"));
    let mut floors: Vec<_> = accepted.map(|run| run.json(0)["guaranteed"].as_str().unwrap().to_owned()).collect();
    floors.sort();
    assert_eq!(floors, ["0", "0", "0", "10", "20", "20"]);
}

#[test]
fn a_backup_brings_back_the_key_and_the_vouchers_and_overwrites_nothing() {
    let mut town = Town::new();
    let (shop, heir) = (town.user("Shop"), User::default());
    shop.ok(&["accept", &town.voucher(&shop, 7), "--force"]);
    shop.ok(&["backup", "copy"]);
    shop.fails(&["backup", "copy"], "exists");
    shop.fails(&["restore", "copy"], "holds a wallet already");
    std::fs::write(heir.path("junk"), [7; 5_000]).unwrap();
    heir.fails(&["restore", "junk"], "not a wallet");

    heir.ok(&["restore", &shop.path("copy")]);
    assert_eq!(heir.ok(&["history"]), shop.ok(&["history"]));
    assert_eq!(heir.wallet().key().unwrap().open(PASSWORD).unwrap().account(), dev_key("Shop").account());
}
