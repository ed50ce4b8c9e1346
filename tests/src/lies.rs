//! Lies for a [`Proxy`](crate::Proxy) to tell.

use crate::Answer;
use codec::{Decode, Encode};
use offline_client::chain::Header;
use overdraft_primitives::Hash;
use serde_json::{json, Value};
use sp_consensus_grandpa::GrandpaJustification;
use sp_core::Bytes;

/// A change to a node's answers.
pub type Lie = Box<dyn Fn(Answer<'_>) + Send + Sync>;

/// The bytes that `value` holds as hex.
pub fn unhex(value: &Value) -> Vec<u8> {
    serde_json::from_value::<Bytes>(value.clone()).expect("the value is hex").0
}

/// `bytes` as a node gives them.
pub fn hexed(bytes: impl AsRef<[u8]>) -> Value {
    json!(Bytes(bytes.as_ref().into()))
}

/// Changes the answers of `method`. `change` is also given the request's parameters.
pub fn on(method: &'static str, change: impl Fn(&[Value], &mut Value) + Send + Sync + 'static) -> Lie {
    Box::new(move |answer| {
        if answer.method == method {
            change(answer.params, answer.value);
        }
    })
}

/// Changes the trie nodes of every answer. With `is_stock`, the node has only the methods of any Substrate node.
pub fn on_nodes(is_stock: bool, change: impl Fn(&mut Vec<Vec<u8>>) + Send + Sync + 'static) -> Lie {
    Box::new(move |answer| match answer.method {
        "overdraft_trieNodes" | "overdraft_activeBlocks" if is_stock => *answer.value = json!({ "errorCode": -32601 }),
        "overdraft_trieNodes" => {
            let nodes = overdraft_trie::decode_nodes(answer.value.as_str().expect("the answer is text"));
            let mut nodes = nodes.expect("the node is honest");
            change(&mut nodes);
            *answer.value = overdraft_trie::encode_nodes(&nodes).into();
        }
        "state_getReadProof" => {
            let mut nodes = answer.value["proof"].as_array().expect("a proof is a list").iter().map(unhex).collect();
            change(&mut nodes);
            answer.value["proof"] = nodes.into_iter().map(hexed).collect();
        }
        _ => {}
    })
}

fn place_of(marker: &[u8], node: &[u8]) -> Option<usize> {
    node.windows(marker.len()).position(|part| part == marker)
}

/// Leaves out every trie node that has `marker` in it.
pub fn hide(is_stock: bool, marker: Vec<u8>) -> Lie {
    on_nodes(is_stock, move |nodes| nodes.retain(|node| place_of(&marker, node).is_none()))
}

/// Puts `invented` wherever a trie node has `real`.
pub fn replace(is_stock: bool, real: Vec<u8>, invented: Vec<u8>) -> Lie {
    on_nodes(is_stock, move |nodes| {
        for node in nodes {
            if let Some(place) = place_of(&real, node) {
                node.splice(place..place + real.len(), invented.clone());
            }
        }
    })
}

/// Changes the votes of every proof of finality.
pub fn on_votes(change: impl Fn(&mut GrandpaJustification<Header>) + Send + Sync + 'static) -> Lie {
    on("grandpa_proveFinality", move |_, value| {
        let proof = <(Hash, Vec<u8>, Vec<Header>)>::decode(&mut &unhex(value)[..]);
        let (block, votes, headers) = proof.expect("the node is honest");
        let mut justification = Decode::decode(&mut &votes[..]).expect("the node is honest");
        change(&mut justification);
        *value = hexed((block, justification.encode(), headers).encode());
    })
}
