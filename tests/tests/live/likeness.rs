//! One scenario against the real node and against the chain in this process, so that the two cannot drift apart.

use crate::*;
use offline_client::chain::{calls::Binding, storage};
use overdraft_e2e::{Chain, User};
use overdraft_runtime::BlockNumber;
use serde_json::json;
use sp_core::Bytes;

/// Fields that follow from the clock, the height, the genesis hash or chance.
const INCIDENTAL: [&str; 4] = ["id", "row_id", "time", "voucher"];

/// All that the scenario has seen, each with a name.
#[derive(Default)]
struct Record(Vec<(String, Value)>);

/// `value` with each string, number and boolean replaced by the name of its type.
fn shape(value: &Value) -> Value {
    match value {
        // The node keeps the justifications of some blocks only.
        Value::Object(fields) => {
            let kept = fields.iter().filter(|(name, _)| *name != "justifications");
            kept.map(|(name, value)| (name.clone(), shape(value))).collect()
        }
        Value::Array(items) => items.first().map(shape).into_iter().collect(),
        Value::String(_) => "string".into(),
        Value::Number(_) => "number".into(),
        Value::Bool(_) => "boolean".into(),
        Value::Null => Value::Null,
    }
}

/// What a node says to a call. Of an error, the hashes and numbers are left out.
fn reply(rpc: &Node, method: &str, params: Value) -> Result<Value, Value> {
    let words =
        |text: &str| text.split(' ').filter(|word| !word.contains(char::is_numeric)).collect::<Vec<_>>().join(" ");
    match rpc.patiently(|connection| connection.call_all(method, std::slice::from_ref(&params)).remove(0)) {
        Ok(result) => Ok(serde_json::from_str(result.get()).unwrap()),
        Err(overdraft_snapshot::rpc::Fault::Answer { code, message, data }) => {
            Err(json!([code, words(&message), data.as_deref().map(words)]))
        }
        Err(other) => panic!("{other:?}"),
    }
}

impl Record {
    fn note(&mut self, name: impl Into<String>, value: Value) {
        self.0.push((name.into(), value));
    }

    /// Notes the shape of an answer, or the whole of an error.
    fn ask(&mut self, rpc: &Node, name: &str, method: &str, params: Value) {
        self.note(
            format!("{method}: {name}"),
            reply(rpc, method, params).map_or_else(|error| error, |result| shape(&result)),
        );
    }

    /// Notes every row of the user's history, to the last unit, and its balances.
    fn books(&mut self, name: &str, user: &User) {
        user.ok(&["sync"]);
        let mut history = user.ok(&["history"])["history"].clone();
        for row in history.as_array_mut().unwrap() {
            row.as_object_mut().unwrap().retain(|field, _| !INCIDENTAL.contains(&field.as_str()));
        }
        history.as_array_mut().unwrap().sort_by_key(Value::to_string);
        let status = user.ok(&["status"]);
        self.note(name, json!([history, status["free"], status["held"]]));
    }
}

/// A loan, a claim, a bundle, arrears, a cover, a restored wallet, a repayment and an online payment.
fn trade(node: &impl Network, record: &mut Record) {
    let (payer, [bob, shop]) = (node.funded("Payer", 2), ["Bob", "Shop"].map(|name| node.user(name)));
    bob.lend(&payer, &["--amount", "50", "--for", "3d", "--interest", "0", "--only-payee", &shop.address()]);
    bob.ok(&["cover", "lock", "--payee", &shop.address(), "--amount", "10", "--for", "9d"]);
    let invitation = bob.message(&["cover", "invite", "--to", &payer.address(), "--limit", "8", "--for", "9d"]);
    payer.ok(&["cover", "join", &invitation]);
    payer.ok(&["sync"]);
    shop.ok(&["sync"]);
    for amount in ["30", "25", "20"] {
        record.note(amount, shop.ok(&["accept", &payer.pay(&shop, amount), "--force"])["guaranteed"].clone());
    }
    shop.ok(&["backup", &shop.path("copy")]);
    let heir = node.newcomer();
    heir.ok(&["restore", &shop.path("copy")]);
    record.books("the shop, left short", &heir);

    node.fund("Payer", 100);
    record.books("the shop, paid", &heir);
    payer.ok(&["repay", "--all"]);
    payer.ok(&["send", "--to", &bob.address(), "--amount", "1"]);
    record.books("the payer", &payer);
    record.books("the lender", &bob);
}

/// Every method that a wallet reads with, on a block that is there, one that is pruned and one that is not made yet.
fn read(rpc: &Node, record: &mut Record) {
    let (last, account) = (rpc.finalized().unwrap(), dev_key("Bob").account());
    let (key, far) = (Bytes(storage::under(&storage::accounts(), &account)), BlockNumber::MAX / 2);
    let asks = overdraft_trie::encode_asks(&[]);
    for (name, block) in [("kept", last.hash()), ("pruned", rpc.block_hash(1).unwrap()), ("unknown", Hash::zero())] {
        record.ask(rpc, name, "chain_getHeader", json!([block]));
        record.ask(rpc, name, "chain_getBlock", json!([block]));
        record.ask(rpc, name, "state_getStorage", json!([key, block]));
        record.ask(rpc, name, "state_getReadProof", json!([[key], block]));
        record.ask(rpc, name, "state_call", json!(["OverdraftApi_statement", Bytes(account.encode()), block]));
        record.ask(rpc, name, overdraft_trie::METHOD, json!([block, asks, 1_000]));
    }
    for (name, height) in [("final", last.number), ("to come", far)] {
        record.ask(rpc, name, "chain_getBlockHash", json!([height]));
        record.ask(rpc, name, "chain_getBlockHash", json!([[height]]));
        record.ask(rpc, name, "grandpa_proveFinality", json!([height]));
    }
    record.ask(rpc, "too many", "overdraft_activeBlocks", json!([account, 0, 257]));
    record.ask(rpc, "nothing", "state_getStorage", json!(["0x00"]));
    record.ask(rpc, "unknown", "overdraft_nothing", json!([]));
    let mut version = reply(rpc, "state_getRuntimeVersion", json!([])).unwrap();
    version["apis"].as_array_mut().unwrap().sort_by_key(Value::to_string);
    record.note("version", version);
}

/// Each way in which a pool refuses a transaction. None of them is ready at first, so a block cannot come in between.
fn offer(node: &impl Network, record: &mut Record) {
    let (rpc, key) = (node.rpc(), dev_key("Charlie"));
    let binding = rpc.binding(&key.account(), rpc.genesis().unwrap()).unwrap();
    let remark = |key: &offline_client::keys::Key, nonce: u32, text: u8| {
        let call = RuntimeCall::from(frame_system::Call::remark { remark: vec![text] });
        calls::signed(&call.encode(), key, &Binding { nonce, ..binding.clone() })
    };
    let (second, penniless, first) = (remark(&key, 1, 0), remark(&dev_key("Nobody"), 0, 0), remark(&key, 0, 0));
    let mut give = |name: &str, transaction: &[u8]| {
        record.ask(&rpc, name, "author_submitExtrinsic", json!([Bytes(transaction.into())]));
        record.note("nonce", reply(&rpc, "system_accountNextIndex", json!([key.account()])).unwrap());
    };
    give("behind a gap", &second);
    give("twice", &second);
    give("no coins", &penniless);
    give("no coins, twice", &penniless);
    rpc.submit(first.clone()).unwrap();
    node.finalize(1);
    give("included", &first);
    give("stale", &remark(&key, 0, 1));
}

fn scenario(node: &impl Network) -> Record {
    let mut record = Record::default();
    trade(node, &mut record);
    node.rpc().wait_for_finality(STATES_KEPT + 4).unwrap();
    read(&node.rpc(), &mut record);
    offer(node, &mut record);
    record
}

/// More than the blocks between two syncs of the scenario, so that both nodes can itemise all of it.
const STATES_KEPT: BlockNumber = 64;

#[test]
fn the_chain_in_this_process_does_what_the_node_does() {
    let node =
        LiveNode::new().start(&["--dev", "--tx-ban-seconds", "1800", "--state-pruning", &STATES_KEPT.to_string()]);
    let (real, simulated) = (scenario(&node).0, scenario(&Chain::dev().keeping_states(STATES_KEPT)).0);
    let pairs = real.iter().zip(&simulated).filter(|(real, simulated)| real != simulated);
    let differences: String =
        pairs.map(|((name, real), (_, simulated))| format!("\n{name}\n  node: {real}\n  here: {simulated}")).collect();
    assert!(differences.is_empty() && real.len() == simulated.len(), "{differences}");
}
