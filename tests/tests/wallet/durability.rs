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
        if was_stored && output.stdout.is_empty() {
            assert!(again.stderr.contains("was cut off before it could say so"), "{again:#?}");
            shop.fails(&["accept", &voucher, "--force"], "it is not new money");
        }
        taken += 1;
    }
    assert_eq!(pending(&shop), taken);
}

/// A limit on files, in blocks of 512 bytes, that lets a sale's journal be written whole, but not the end of the database.
fn blocks_past_the_journal(shop: &User) -> u64 {
    std::fs::metadata(shop.home().join("wallet.db")).unwrap().len() / 512 / 2
}

#[test]
fn a_full_disk_is_an_error_and_leaves_the_wallet_as_it_was() {
    let mut town = Town::new();
    let shop = town.user("Shop");
    shop.ok(&["accept", &town.voucher(&shop, 1), "--force"]);
    let voucher = town.voucher(&shop, 2);
    // Writes fail past this many blocks of 512 bytes: before the journal, within it, and within the database.
    for blocks in [0, 4, 20, 60, blocks_past_the_journal(&shop)] {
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

#[test]
fn a_damaged_wallet_makes_no_backup_and_is_repaired_with_its_vouchers() {
    let mut town = Town::new();
    (0..20).for_each(|_| town.lend(1, |_| {}));
    let (shop, heir) = (town.user("Shop"), User::default());
    shop.ok(&["accept", &town.voucher(&shop, 7), "--force"]);
    assert_eq!(shop.ok(&["repair"])["repaired"], false);
    let (path, proof) = (shop.home().join("wallet.db"), shop.wallet().snapshot_store().proof().unwrap().to_bytes());
    let whole = std::fs::read(&path).unwrap();
    let at = whole.windows(40).rposition(|bytes| bytes == &proof[proof.len() / 2..][..40]).unwrap();

    // SQLite notices a page that has lost its link to the next, and not one whose contents have changed.
    for lost in [at / 4096 * 4096..at / 4096 * 4096 + 4096, at / 4096 * 4096 + 4..at / 4096 * 4096 + 4096] {
        let mut damaged = whole.clone();
        damaged[lost].fill(0);
        std::fs::write(&path, damaged).unwrap();
        shop.fails(&["backup", "copy"], "overdraft repair");
        let kept = shop.ok(&["repair"])["damaged_file"].as_str().unwrap().to_owned();
        heir.fails(&["restore", &kept], "is damaged");
        assert_eq!(shop.ok(&["history"])["history"][0]["amount"], "7");
        shop.wallet().snapshot_store().load_proof(&town.chain.proof()).unwrap();
        assert_eq!(pending(&shop), 1);
    }
    shop.ok(&["backup", "copy"]);
}

#[test]
fn a_journal_that_a_crashed_wallet_left_behind_is_kept_out_of_a_restore() {
    let mut town = Town::new();
    let shop = town.user("Shop");
    shop.ok(&["backup", "copy"]);
    (0..3).for_each(|_| _ = shop.ok(&["accept", &town.voucher(&shop, 1), "--force"]));
    let (voucher, journal) = (town.voucher(&shop, 1), shop.home().join("wallet.db-journal"));
    // The limit ends the process as it writes to the end of the database.
    let limit = format!("ulimit -f {}; exec \"$@\"", blocks_past_the_journal(&shop));
    Run::of(&mut shop.command_through(&["sh", "-c", &limit, "sh"], &["accept", &voucher, "--force"]));
    assert!(std::fs::read(&journal).unwrap().starts_with(&[0xd9, 0xd5]), "the journal is hot");
    std::fs::rename(shop.home().join("wallet.db"), shop.path("crashed.db")).unwrap();

    shop.ok(&["restore", "copy"]);
    assert_eq!((pending(&shop), &shop.ok(&["repair"])["repaired"]), (0, &false.into()));
    assert!(shop.home().join("wallet.db-journal.leftover").exists());
}

#[test]
fn a_backup_to_a_full_disk_blames_the_disk_and_leaves_nothing() {
    let shop = Town::new().user("Shop");
    let limit = ["sh", "-c", "trap '' XFSZ; ulimit -f 20; exec \"$@\"", "sh"];
    let full = Run::of(&mut shop.command_through(&limit, &["backup", "copy"]));
    assert!(full.status == Some(1) && full.stderr.contains("The wallet is sound"), "{full:#?}");
    assert_eq!(std::fs::read_dir(shop.folder()).unwrap().count(), 1);
}

#[test]
fn ctrl_c_during_a_backup_leaves_no_copy_of_the_wallet() {
    use std::os::unix::process::ExitStatusExt;
    let shop = Town::new().user("Shop");
    // The wallet is made large, so that the backup lasts long enough to be caught at it.
    let db = rusqlite::Connection::open(shop.home().join("wallet.db")).unwrap();
    db.execute("INSERT INTO settings VALUES ('ballast', zeroblob(200000000))", []).unwrap();
    let files = || std::fs::read_dir(shop.folder()).unwrap().count();
    // A job in the background, as a test run can be, ignores Ctrl-C unless it is told otherwise.
    let mut process = shop.command_through(&["env", "--default-signal=INT"], &["backup", "copy"]).spawn().unwrap();
    while files() == 1 && process.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    Run::of(std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", process.id())]));
    assert_eq!((process.wait().unwrap().signal(), files()), (Some(2), 1));
}
