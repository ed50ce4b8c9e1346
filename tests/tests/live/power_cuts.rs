//! The database on a disk that loses what was not synced. The bad day cuts the power of whole validators.

use overdraft_database::{Durable, Settings};
use overdraft_e2e::FragileDisk;
use overdraft_primitives::Hash;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sp_database::{Database, Transaction};
use std::{
    fs,
    io::{BufRead, BufReader},
    path::Path,
    process::{Command, Stdio},
    time::Duration,
};
use tempfile::TempDir;

const STATE: u32 = 1;
const HEADER: u32 = 4;
const AUX: u32 = 8;
/// How many commits later a trie node is released, as pruning does.
const KEPT: u32 = 150;

fn open(folder: &Path) -> Box<dyn Database<Hash>> {
    let settings = Settings { checkpoint_bytes: 16 << 10, min_free_bytes: 0, on_failure: |error| panic!("{error}") };
    Box::new(Durable::open(folder, settings).unwrap())
}

/// An empty database that takes a trie node's key as its place in the index, as ParityDB does when its salt is zero.
fn make_unsalted(folder: &Path) {
    drop(open(folder));
    let options = fs::read_to_string(folder.join("metadata")).unwrap();
    let salt = options.lines().find(|line| line.starts_with("salt=")).unwrap();
    fs::write(folder.join("metadata"), options.replace(salt, &format!("salt={}", "00".repeat(32)))).unwrap();
}

/// What commit `number` stores. The sizes differ, so that new tables are made along the way. The keys start alike, so that
/// the index is outgrown too.
fn record(number: u32) -> (Hash, Vec<u8>) {
    let mut key = Hash::from(sp_io::hashing::blake2_256(&number.to_le_bytes()));
    key.0[..2].fill(0);
    (key, key.0.into_iter().cycle().take(1 + number as usize * 37 % 900).collect())
}

fn last(db: &dyn Database<Hash>) -> u32 {
    db.get(AUX, b"last").map_or(0, |bytes| u32::from_le_bytes(bytes.try_into().unwrap()))
}

/// Commits without end, and prints the number of each commit once that has returned.
fn write_for_ever(folder: &Path) {
    let db = open(folder);
    for number in last(&*db) + 1.. {
        let (mut changes, (key, value)) = (Transaction::new(), record(number));
        changes.set(AUX, b"last", &number.to_le_bytes());
        changes.set(HEADER, &key.0, &value);
        changes.store(STATE, key, value);
        number.checked_sub(KEPT).iter().for_each(|old| changes.release(STATE, record(*old).0));
        db.commit(changes).unwrap();
        println!("\ncommitted {number}");
    }
}

#[test]
fn no_commit_that_has_returned_is_lost_or_half_done() {
    if let Some(watched) = std::env::var_os("WATCHED") {
        return write_for_ever(&Path::new(&watched).join("new/db"));
    }
    let (work, mut rng) = (TempDir::new().unwrap(), ChaCha8Rng::seed_from_u64(1));
    let disk = FragileDisk::at(work.path());
    make_unsalted(&work.path().join("new/db"));
    for _ in 0..20 {
        let mut writer = Command::new(std::env::current_exe().unwrap());
        writer.args(["--nocapture", "no_commit_that_has_returned"]).stdout(Stdio::piped());
        let mut writer = disk.mount(&mut writer).spawn().unwrap();
        let lines = BufReader::new(writer.stdout.take().unwrap()).lines().map_while(Result::ok);
        let mut told = lines.filter_map(|line| line.strip_prefix("committed ")?.parse::<u32>().ok());
        let seen = told.nth(rng.gen_range(0..40)).unwrap();
        std::thread::sleep(Duration::from_micros(rng.gen_range(0..20_000)));
        writer.kill().and_then(|()| writer.wait()).unwrap();
        let promised = told.last().unwrap_or(seen);
        disk.cut_power();

        let db = open(&work.path().join("new/db"));
        let kept = last(&*db);
        assert!(kept >= promised, "commit {promised} had returned, and only {kept} are left");
        for number in 1..=kept + 1 {
            let (key, value) = record(number);
            assert_eq!(db.get(HEADER, &key.0), (number <= kept).then(|| value.clone()), "{number} of {kept}");
            assert_eq!(
                db.get(STATE, &key.0),
                (number <= kept && number + KEPT > kept).then_some(value),
                "{number} of {kept}"
            );
        }
    }
    assert!(!work.path().join("new/db/index_01_16").exists(), "the first index was never outgrown");
}

#[test]
fn the_disk_of_these_tests_does_lose_what_was_not_synced() {
    let work = TempDir::new().unwrap();
    let disk = FragileDisk::at(work.path());
    let script = "echo kept > a; echo lost > b; sync a .; echo lost >> a; echo unnamed > c; sync c";
    assert!(disk.mount(Command::new("sh").args(["-c", script]).current_dir(work.path())).status().unwrap().success());
    disk.cut_power();
    let left = ["a", "b", "c"].map(|name| fs::read_to_string(work.path().join(name)).ok());
    assert_eq!(left, [Some("kept\n".into()), Some(String::new()), None]);
}

#[test]
fn a_concluded_round_of_voting_is_not_stored() {
    let work = TempDir::new().unwrap();
    let (db, mut changes) = (open(work.path()), Transaction::new());
    let keys = [&b"grandpa_concluded_rounds\x07\0\0\0\0\0\0\0"[..], b"grandpa_completed_round"];
    keys.iter().for_each(|key| changes.set(AUX, key, b"votes"));
    db.commit(changes).unwrap();
    assert_eq!(keys.map(|key| db.contains(AUX, key)), [false, true]);
}
