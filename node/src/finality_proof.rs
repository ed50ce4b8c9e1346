//! `grandpa_proveFinality` for a chain whose validators have never changed.
//!
//! The SDK looks a block up in the history of validator changes, and takes an empty history for missing data. So its
//! own method always fails on such a chain, and this one stands in for it, with the same answer's format.

use crate::types::Backend;
use codec::Encode;
use jsonrpsee::{
    core::RegisterMethodError,
    types::{ErrorCode, ErrorObjectOwned},
    RpcModule,
};
use overdraft_runtime::{BlockNumber, Header, OpaqueBlock as Block};
use sc_consensus_grandpa::{best_justification, FinalityProof, FinalityProofError, FinalityProofProvider};
use sp_core::Bytes;
use std::sync::Arc;

const METHOD: &str = "grandpa_proveFinality";

type Provider = FinalityProofProvider<Backend, Block>;

/// The latest justification if it covers `block`, with none of the headers between the two.
fn latest(backend: &Backend, block: BlockNumber) -> Result<Option<Vec<u8>>, FinalityProofError> {
    let justification = best_justification::<_, Block>(backend)?.filter(|latest| latest.target().0 >= block);
    Ok(justification.map(|latest| {
        FinalityProof::<Header> {
            block: latest.target().1,
            justification: latest.encode(),
            unknown_headers: Vec::new(),
        }
        .encode()
    }))
}

/// Replaces the method in `module`. After a change of validators, which `is_first_set` reports, the SDK answers again.
pub fn register(
    module: &mut RpcModule<()>,
    backend: Arc<Backend>,
    provider: Arc<Provider>,
    is_first_set: impl Fn() -> bool + Clone + Send + Sync + 'static,
) -> Result<(), RegisterMethodError> {
    module.remove_method(METHOD);
    module.register_blocking_method(METHOD, move |params, _, _| {
        let block = params.one()?;
        let proof = if is_first_set() { latest(&backend, block) } else { provider.prove_finality(block) };
        let failed = |error: FinalityProofError| {
            ErrorObjectOwned::owned(ErrorCode::InternalError.code(), error.to_string(), None::<()>)
        };
        proof.map(|proof| proof.map(Bytes)).map_err(failed)
    })?;
    Ok(())
}
