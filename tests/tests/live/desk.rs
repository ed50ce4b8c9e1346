//! The journal of real nodes, and a list whose command is killed.

use crate::*;
use offline_client::text::address;
use overdraft_primitives::AccountId;
use std::io::{BufRead, BufReader};

#[test]
fn the_books_outlast_pruning_a_killed_node_and_a_killed_list() {
    let mut node = LiveNode::new().start(&["--dev", "--state-pruning=8"]);
    let coop = node.user("Alice");
    coop.ok(&["desk", "cash-in", &dev_address("Mia"), "40"]);

    let payee = |number: u32| AccountId::from(sp_io::hashing::blake2_256(&number.to_le_bytes()));
    let rows: String = (0..600).map(|number| format!("{},2\n", address::show(&payee(number)))).collect();
    std::fs::write(coop.path("list.csv"), format!("to,amount\n{rows}")).unwrap();
    let send = ["send", "--csv", "list.csv", "--id", "may"];
    let mut running = coop.command(&send).stderr(std::process::Stdio::piped()).spawn().unwrap();
    let mut told = BufReader::new(running.stderr.take().unwrap()).lines();
    assert!(told.any(|line| line.unwrap().starts_with("Sent 250 of 600")));
    running.kill().unwrap();
    running.wait().unwrap();
    node.kill();
    node.restart();

    assert_eq!(coop.ok(&send)["paid"], "1200");
    let rpc = node.rpc();
    assert!((0..600).all(|number| rpc.account(&payee(number)).unwrap().free == 2 * TOKEN));
    let books = node.user("Auditor").ok(&["books", "--of", &coop.address()]);
    assert_eq!([&books["check"]["result"], &books["closing"]["cash"]], ["reconciled", "40"]);
    let paid = books["movements"].as_array().unwrap().iter().find(|movement| movement["kind"] == "paid").unwrap();
    assert_eq!((paid["count"].as_u64(), &paid["coins"]), (Some(600), &"-1200".into()));
}
