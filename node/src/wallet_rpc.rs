//! Two methods that spare a wallet on a thin link. It can do without either, at the cost of more bytes.

use crate::types::{Backend, Client};
use jsonrpsee::{
    core::RegisterMethodError,
    types::{ErrorCode, ErrorObjectOwned},
    RpcModule,
};
use overdraft_runtime::{AccountId, BlockNumber, Hash};
use overdraft_runtime_api::OverdraftApi;
use overdraft_trie::{Link, Malformed};
use sc_client_api::{Backend as _, HeaderBackend, TrieCacheContext};
use sp_api::ProvideRuntimeApi;
use sp_state_machine::{backend::AsTrieBackend, TrieBackendStorage};
use std::sync::Arc;

/// The most blocks that `overdraft_activeBlocks` looks at.
const MAX_SPAN: BlockNumber = 256;

/// Why a request gets no answer.
struct Failure(ErrorCode, String);

impl From<Malformed> for Failure {
    fn from(_: Malformed) -> Self {
        internal("a trie node does not decode")
    }
}

impl From<Failure> for ErrorObjectOwned {
    fn from(Failure(code, message): Failure) -> Self {
        Self::owned(code.code(), message, None::<()>)
    }
}

fn internal(cause: impl ToString) -> Failure {
    Failure(ErrorCode::InternalError, cause.to_string())
}

fn trie_nodes(backend: &Backend, (block, asks, max_bytes): (Hash, String, usize)) -> Result<String, Failure> {
    let asks = overdraft_trie::decode_asks(&asks)
        .map_err(|_| Failure(ErrorCode::InvalidParams, "the asks do not decode, or are past their limits".into()))?;
    let state = backend.state_at(block, TrieCacheContext::Untrusted).map_err(internal)?;
    let trie = state.as_trie_backend();
    let read = |link: &Link| {
        let bytes = overdraft_trie::bytes_of(&link.path);
        let (whole, half) = bytes.split_at(link.path.len() / 2);
        let found = trie.backend_storage().get(&link.hash, (whole, half.first().copied())).map_err(internal)?;
        found.ok_or_else(|| internal("a trie node is missing from the database"))
    };
    Ok(overdraft_trie::encode_nodes(&overdraft_trie::answer(*trie.root(), &asks, max_bytes, read)?))
}

/// The blocks after `from`, through `to`, in which the statement of `account` says anything new.
fn active_blocks(
    client: &Client,
    (account, from, to): (AccountId, BlockNumber, BlockNumber),
) -> Result<Vec<BlockNumber>, Failure> {
    if to.saturating_sub(from) > MAX_SPAN {
        return Err(Failure(ErrorCode::InvalidParams, format!("the span is over {MAX_SPAN} blocks")));
    }
    let hashes = (from..=to).map(|height| client.hash(height)).collect::<Result<Vec<_>, _>>().map_err(internal)?;
    Ok(overdraft_primitives::statement::active_blocks(from, to, |height| {
        client.runtime_api().statement(hashes[(height - from) as usize]?, account.clone()).ok()
    }))
}

/// Adds `overdraft_trieNodes` and `overdraft_activeBlocks` to `module`.
pub fn register(
    module: &mut RpcModule<()>,
    client: Arc<Client>,
    backend: Arc<Backend>,
) -> Result<(), RegisterMethodError> {
    module.register_blocking_method(overdraft_trie::METHOD, move |params, _, _| {
        trie_nodes(&backend, params.parse()?).map_err(ErrorObjectOwned::from)
    })?;
    module.register_blocking_method("overdraft_activeBlocks", move |params, _, _| {
        active_blocks(&client, params.parse()?).map_err(ErrorObjectOwned::from)
    })?;
    Ok(())
}
