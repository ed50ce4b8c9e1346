//! What happens to all validators at once.

use crate::*;
use overdraft_e2e::eventually;
use overdraft_runtime::Header;
use rand::{seq::SliceRandom, Rng};
use rand_chacha::ChaCha8Rng;
use std::{thread::sleep, time::Duration};

/// The nodes stop here, as they do at 64 by default. Either keeps a split of any length within the database's 4,096.
pub const MAX_UNFINALIZED: u32 = 8;
/// In this time each of four validators has a slot.
const TURN: Duration = Duration::from_secs(9);

/// The town loses its power. Each node must come back with all that it had called final, before any peer can tell it. So
/// each is frozen before the next starts, and all are left that way.
pub fn cut_all_power(nodes: &mut [LiveNode], rng: &mut ChaCha8Rng) {
    let connections: Vec<_> = nodes.iter().map(LiveNode::rpc).collect();
    sleep(Duration::from_millis(rng.gen_range(0..4_000)));
    let told: Vec<Header> = connections.iter().map(|rpc| rpc.finalized().unwrap()).collect();
    nodes.iter_mut().for_each(LiveNode::kill);
    nodes.iter_mut().for_each(LiveNode::cut_power);
    println!("PowerCut: all nodes, after block {}", told[0].number);

    for (place, (node, told)) in nodes.iter_mut().zip(told).enumerate() {
        node.restart();
        let rpc = node.rpc();
        assert!(rpc.finalized().unwrap().number >= told.number, "node {place} has lost finalized blocks");
        assert_eq!(rpc.block_hash(told.number).unwrap(), told.hash());
        node.signal("STOP");
    }
}

/// Lets `part` run by itself until it has stopped making blocks, and gives its last.
fn run_alone(part: &[&LiveNode]) -> Header {
    let stops = |node: &&LiveNode| node.log().matches("too few validators are voting").count();
    let before: Vec<_> = part.iter().map(stops).collect();
    part.iter().for_each(|node| node.signal("CONT"));
    let have_stopped = || part.iter().map(stops).zip(&before).all(|(now, before)| now > *before);
    eventually("a part to stop making blocks", || have_stopped().then_some(()));
    sleep(TURN);
    let rpc = part[0].rpc();
    let (best, finalized) = (rpc.header(None).unwrap(), rpc.finalized().unwrap());
    assert!(best.number - finalized.number <= MAX_UNFINALIZED + 2, "from {} to {}", finalized.number, best.number);
    part.iter().for_each(|node| node.signal("STOP"));
    best
}

/// Splits the frozen validators two against two, and then joins them again. The parts run one after the other, and have
/// had no connection since they started, so nothing passes between them.
pub fn split(nodes: &[LiveNode], spare: usize, rng: &mut ChaCha8Rng) {
    let mut places: Vec<_> = (0..nodes.len()).filter(|node| *node != spare).collect();
    places.shuffle(rng);
    println!("Split: nodes {:?} from {:?}", &places[..2], &places[2..]);
    let validators: Vec<_> = places.iter().map(|place| &nodes[*place]).collect();
    let forks: Vec<_> = validators.chunks(2).map(run_alone).collect();
    assert_ne!(forks[0], forks[1], "the parts have made no forks");
    nodes.iter().for_each(|node| node.signal("CONT"));
}
