//! The RPC methods that a wallet calls, answered as a node answers them.

use super::{pool::already_imported, validator::Validator};
use crate::history::Block;
use codec::Encode;
use overdraft_primitives::{statement::active_blocks, AccountId, BlockNumber, Hash};
use overdraft_runtime::{apis, statement, Header, VERSION};
use overdraft_snapshot::rpc::Fault;
use overdraft_trie::{Link, Malformed};
use serde::de::DeserializeOwned;
use serde_json::{json, Value};
use sp_core::Bytes;

/// The code of any failure of a node's database or runtime, in a `state_` method.
const CLIENT_ERROR: i32 = 4003;
/// The most blocks that `overdraft_activeBlocks` searches.
const MAX_SPAN: BlockNumber = 256;
const METHOD_NOT_FOUND: i32 = -32601;
const INTERNAL_ERROR: i32 = -32603;
const INVALID_PARAMS: i32 = -32602;

pub(super) type Outcome<T> = Result<T, Fault>;

pub(super) fn error(code: i32, message: impl Into<String>) -> Fault {
    Fault::Answer { code, message: message.into(), data: None }
}

/// The parameter at `place`. One that is left out is null.
fn param<T: DeserializeOwned>(params: &Value, place: usize) -> Outcome<T> {
    T::deserialize(&params[place]).map_err(|cause| error(INVALID_PARAMS, format!("Invalid params: {cause}")))
}

impl Validator {
    /// Answers one call. `params` is an array.
    pub fn answer(&mut self, method: &str, params: &Value) -> Outcome<Value> {
        Ok(match method {
            "author_submitExtrinsic" => json!(self.submit(&param::<Bytes>(params, 0)?)?),
            "chain_getBlock" => self.whole_block(param(params, 0)?),
            "chain_getBlockHash" => match param::<Vec<BlockNumber>>(params, 0) {
                Ok(heights) => heights.into_iter().map(|height| json!(self.hash_at(height))).collect(),
                Err(_) => json!(self.hash_at(param::<Option<_>>(params, 0)?.unwrap_or(self.sandbox.head.number))),
            },
            "chain_getFinalizedHead" => json!(self.hash_at(self.finalized)),
            "chain_getHeader" => json!(self.block(param(params, 0)?).map(|block| &block.header)),
            "grandpa_proveFinality" => json!(self.finality_proof(param(params, 0)?)),
            "overdraft_activeBlocks" => json!(self.active(&param(params, 0)?, param(params, 1)?, param(params, 2)?)?),
            // A report that sees nobody, for a proxy to fill in.
            "overdraft_health" => json!({}),
            overdraft_snapshot::journal::METHOD => {
                self.journal.catch_up(self.sandbox.history(), self.finalized, true);
                json!(Bytes(self.journal.extract((param(params, 0)?, param(params, 1)?, param(params, 2)?)).encode()))
            }
            overdraft_trie::METHOD => {
                json!(self.trie_nodes(param(params, 0)?, param(params, 1)?, param(params, 2)?)?)
            }
            "state_call" => json!(self.call(param(params, 0)?, param(params, 1)?, param(params, 2)?)?),
            "state_getReadProof" => self.read_proof(param(params, 0)?, param(params, 1)?)?,
            "state_getRuntimeVersion" => json!(VERSION),
            "state_getStorage" => {
                let key: Bytes = param(params, 0)?;
                json!(self.read(param(params, 1)?, || sp_io::storage::get(&key))?.map(|value| Bytes(value.into())))
            }
            "system_accountNextIndex" => json!(self.pool.next_nonce(&self.sandbox, &param(params, 0)?)),
            _ => return Err(error(METHOD_NOT_FOUND, "Method not found")),
        })
    }

    /// Puts a transaction into the pool, and gives its hash.
    pub fn submit(&mut self, transaction: &[u8]) -> Outcome<Hash> {
        let (hash, now_ms) = (sp_io::hashing::blake2_256(transaction).into(), self.now_ms());
        // A pool keeps a transaction until its block is final.
        if self.block_with(hash).is_some_and(|block| block.header.number > self.finalized) {
            return Err(already_imported());
        }
        self.pool.submit(&self.sandbox, transaction, now_ms)
    }

    /// The block that has the transaction `hash`, if that came through the pool.
    pub fn block_with(&self, hash: Hash) -> Option<&Block> {
        self.block(Some(serde_json::from_value(self.pool.status(hash).get("inBlock")?.clone()).ok()?))
    }

    fn hash_at(&mut self, height: BlockNumber) -> Option<Hash> {
        self.sandbox.history_mut().at(height).map(|block| block.header.hash())
    }

    /// The block `hash`, or the best one.
    pub fn block(&self, hash: Option<Hash>) -> Option<&Block> {
        self.sandbox.history().named(hash.unwrap_or_else(|| self.sandbox.head.hash()))
    }

    /// Whether the block of `header` is not yet final, or is among the last `count` that are.
    fn is_among_last(&self, count: BlockNumber, header: &Header) -> bool {
        header.number.saturating_add(count) > self.finalized
    }

    fn whole_block(&self, hash: Option<Hash>) -> Value {
        let kept = self.block(hash).filter(|block| self.is_among_last(self.bodies_kept, &block.header));
        json!(kept.map(|Block { header, body }| {
            let extrinsics: Vec<_> = body.iter().cloned().map(Bytes).collect();
            json!({ "block": { "header": header, "extrinsics": extrinsics }, "justifications": null })
        }))
    }

    fn finality_proof(&mut self, height: BlockNumber) -> Option<Bytes> {
        let finality = self.justification(height)?;
        Some((finality.header.hash(), finality.justification, Vec::<Header>::new()).encode().into())
    }

    /// The root of the state after the block `at`, or after the best one.
    fn root(&self, at: Option<Hash>) -> Outcome<Hash> {
        let lacking =
            |why: &str| error(CLIENT_ERROR, format!("Client error: UnknownBlock: {why} {:?}", at.unwrap_or_default()));
        let header = &self.block(at).ok_or_else(|| lacking("Header was not found in the database:"))?.header;
        let is_kept = self.is_among_last(self.states_kept, header) && !header.state_root.is_zero();
        is_kept.then_some(header.state_root).ok_or_else(|| lacking("State already discarded for"))
    }

    fn read<T>(&self, at: Option<Hash>, read: impl FnOnce() -> T) -> Outcome<T> {
        Ok(self.sandbox.history().read(self.root(at)?, read))
    }

    fn call(&self, function: String, input: Bytes, at: Option<Hash>) -> Outcome<Bytes> {
        let missing = || format!("Client error: Execution failed: Other: Exported method {function} is not found");
        if self.block(at).is_none() {
            let unknown = format!("Client error: UnknownBlock: Expect block number from id: {at:?}");
            return Err(error(CLIENT_ERROR, unknown));
        }
        let output = self.read(at, || apis::api::dispatch(&function, &input))?;
        output.map(Bytes).ok_or_else(|| error(CLIENT_ERROR, missing()))
    }

    fn read_proof(&self, keys: Vec<Bytes>, at: Option<Hash>) -> Outcome<Value> {
        let trie = self.sandbox.history().trie(self.root(at)?);
        let proof = sp_state_machine::prove_read_on_trie_backend(&trie, keys.iter().map(|key| &key[..]));
        let nodes: Vec<_> = proof.expect("a kept state is whole").into_iter_nodes().map(Bytes).collect();
        Ok(json!({ "at": self.block(at).map(|block| block.header.hash()), "proof": nodes }))
    }

    fn trie_nodes(&self, at: Hash, asks: String, max_bytes: usize) -> Outcome<String> {
        let malformed = |_: Malformed| error(INVALID_PARAMS, "the asks do not decode, or are past their limits");
        let asks = overdraft_trie::decode_asks(&asks).map_err(malformed)?;
        let read = |link: &Link| self.sandbox.history().node(link.hash).map(Vec::from).ok_or(Malformed);
        let root = self.root(Some(at)).map_err(|fault| match fault {
            Fault::Answer { message, .. } => error(INTERNAL_ERROR, message.trim_start_matches("Client error: ")),
            other => other,
        })?;
        let nodes = overdraft_trie::answer(root, &asks, max_bytes, read);
        Ok(overdraft_trie::encode_nodes(&nodes.expect("a kept state is whole")))
    }

    fn active(&mut self, account: &AccountId, from: BlockNumber, to: BlockNumber) -> Outcome<Vec<BlockNumber>> {
        if to.saturating_sub(from) > MAX_SPAN {
            return Err(error(INVALID_PARAMS, format!("the span is over {MAX_SPAN} blocks")));
        }
        Ok(active_blocks(from, to, |height| {
            let block = self.hash_at(height)?;
            self.read(Some(block), || statement::of(account)).ok()
        }))
    }
}
