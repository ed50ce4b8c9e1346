//! Four validators and a spare, and what happens to them.

use super::{disasters, memory::SMALL_CACHE};
use crate::{handovers::set_validators, operators::node_command, *};
use offline_client::chain::storage;
use overdraft_e2e::eventually;
use overdraft_runtime::VERSION;
use rand::{seq::SliceRandom, Rng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;
use std::{
    thread::sleep,
    time::{Duration, Instant},
};

const NAMES: [&str; 5] = ["Alice", "Bob", "Charlie", "Dave", "Eve"];

#[derive(Clone, Copy, Debug)]
enum Outage {
    Killed,
    Frozen,
    Stopped,
    /// Finality has to wait until they are back.
    TwoKilled,
}

/// What root does while a validator is away, which then has to catch up on it.
#[derive(Clone, Copy, Debug)]
enum Change {
    Handover,
    Upgrade,
}

/// The first node is up whenever any is, and root acts through it.
pub struct Validators {
    pub nodes: Vec<LiveNode>,
    /// The node that is not a validator now.
    spare: usize,
    _spec: tempfile::NamedTempFile,
}

impl Validators {
    pub fn start(endowments: &[(String, Balance)]) -> Self {
        let mut spec: Value = serde_json::from_str(&node_command(&["export-chain-spec", "--chain", "local"])).unwrap();
        let balances = spec["genesis"]["runtimeGenesis"]["patch"]["balances"]["balances"].as_array_mut().unwrap();
        balances.extend(endowments.iter().map(|(address, tokens)| json!([address, (tokens * TOKEN) as u64])));
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, spec.to_string()).unwrap();
        let nodes = LiveNode::network_of(
            || LiveNode::without_huge_pages().on_fragile_disk(),
            file.path().to_str().unwrap(),
            &["--alice", "--bob", "--charlie", "--dave", "--eve"],
            &[SMALL_CACHE, &format!("--max-unfinalized={}", disasters::MAX_UNFINALIZED)],
        );
        let network = Self { nodes, spare: 4, _spec: file };
        network.recover();
        network
    }

    pub fn urls(&self) -> Vec<String> {
        self.nodes.iter().map(LiveNode::url).collect()
    }

    /// Waits until every node has finalized a block that is not made yet.
    fn recover(&self) {
        let height = self.nodes[0].rpc().header(None).unwrap().number + 1;
        self.nodes.iter().for_each(|node| _ = node.rpc().wait_for_finality(height).unwrap());
    }

    /// Makes `call` as root, again if its block is retracted, until the finalized block `has_effect`.
    fn as_root(&self, call: RuntimeCall, has_effect: impl Fn(&Node, Hash) -> bool) {
        let rpc = self.nodes[0].rpc();
        eventually("root's call to be final", || {
            let sudo = pallet_sudo::Call::<Runtime>::sudo { call: Box::new(call.clone()) };
            let height = rpc.header(Some(submit(&rpc, &dev_key("Alice"), sudo).block)).unwrap().number;
            let finalized = rpc.wait_for_finality(height + 2).unwrap().number;
            has_effect(&rpc, rpc.block_hash(finalized).unwrap()).then_some(())
        });
    }

    /// The spare takes the place of `leaving`.
    fn hand_over(&mut self, leaving: usize) {
        let set_id = |rpc: &Node, at: Hash| -> Value {
            rpc.ask("state_getStorage", json!([sp_core::Bytes(storage::set_id()), at])).unwrap()
        };
        let rpc = self.nodes[0].rpc();
        let before = set_id(&rpc, rpc.block_hash(rpc.finalized().unwrap().number).unwrap());
        let names: Vec<_> = NAMES.into_iter().filter(|name| *name != NAMES[leaving]).collect();
        self.as_root(set_validators(&names), |rpc, at| set_id(rpc, at) != before);
        self.spare = leaving;
    }

    fn upgrade(&self) {
        let code = overdraft_e2e::next_runtime::WASM_BINARY.unwrap().into();
        self.as_root(frame_system::Call::<Runtime>::set_code { code }.into(), |rpc, at| {
            rpc.ask::<Value>("state_getRuntimeVersion", json!([at])).unwrap()["specVersion"] == VERSION.spec_version + 1
        });
    }

    fn suffer(&mut self, outage: Outage, change: Option<Change>, rng: &mut ChaCha8Rng) {
        let mut others: Vec<_> = (1..NAMES.len()).filter(|node| *node != self.spare).collect();
        others.shuffle(rng);
        let away = &others[..if matches!(outage, Outage::TwoKilled) { 2 } else { 1 }];
        let pause = Duration::from_secs(rng.gen_range(4..20));
        println!("{outage:?}: nodes {away:?} for {pause:?}, and {change:?}");
        for node in away {
            match outage {
                Outage::Killed | Outage::TwoKilled => self.nodes[*node].kill(),
                Outage::Frozen => self.nodes[*node].signal("STOP"),
                Outage::Stopped => self.nodes[*node].stop("TERM"),
            }
        }
        match change {
            Some(Change::Handover) => self.hand_over(*others.choose(rng).unwrap()),
            Some(Change::Upgrade) => self.upgrade(),
            None => sleep(pause),
        }
        for node in away {
            match outage {
                Outage::Frozen => self.nodes[*node].signal("CONT"),
                _ => self.nodes[*node].restart(),
            }
        }
        self.recover();
    }

    /// Has every kind of outage and disaster happen, with a handover in each round and an upgrade in the first, until `span` is over.
    pub fn storm(&mut self, span: Duration, rng: &mut ChaCha8Rng) {
        let (start, mut upgrade) = (Instant::now(), Some(Change::Upgrade));
        while upgrade.is_some() || start.elapsed() < span {
            let mut changes = [Some(Change::Handover), upgrade.take(), None];
            changes.shuffle(rng);
            let mut round: Vec<_> =
                [Outage::Killed, Outage::Frozen, Outage::Stopped].into_iter().zip(changes).collect();
            round.push((Outage::TwoKilled, None));
            round.shuffle(rng);
            round.into_iter().for_each(|(outage, change)| self.suffer(outage, change, rng));
            disasters::cut_all_power(&mut self.nodes, rng);
            disasters::split(&self.nodes, self.spare, rng);
            self.recover();
        }
    }
}
