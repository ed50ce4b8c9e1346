//! The RPC methods beyond those that every Substrate node has.

use crate::{
    finality_proof,
    health::Health,
    journal::Journal,
    types::{Backend, Client, Pool},
    wallet_rpc,
};
use jsonrpsee::RpcModule;
use overdraft_runtime::{BlockNumber, Hash, OpaqueBlock as Block};
use pallet_transaction_payment_rpc::{TransactionPayment, TransactionPaymentApiServer};
use sc_consensus_grandpa::{FinalityProofProvider, GrandpaJustificationStream, SharedAuthoritySet, SharedVoterState};
use sc_consensus_grandpa_rpc::{Grandpa, GrandpaApiServer};
use sc_service::Error;
use sp_core::traits::SpawnNamed;
use std::sync::Arc;
use substrate_frame_rpc_system::{System, SystemApiServer};

/// What the methods read from.
pub struct Deps {
    pub client: Arc<Client>,
    pub backend: Arc<Backend>,
    pub health: Arc<Health>,
    pub journal: Option<Arc<Journal>>,
    pub pool: Arc<Pool>,
    pub authority_set: SharedAuthoritySet<Hash, BlockNumber>,
    pub voter_state: SharedVoterState,
    pub justifications: GrandpaJustificationStream<Block>,
}

impl Deps {
    /// Nonces, fee queries, the proofs that offline clients verify, the journal, and the node's health.
    pub fn module(&self, spawner: Arc<dyn SpawnNamed>) -> Result<RpcModule<()>, Error> {
        let proofs = FinalityProofProvider::new_for_service(self.backend.clone(), Some(self.authority_set.clone()));
        let grandpa = Grandpa::new(
            spawner,
            self.authority_set.clone(),
            self.voter_state.clone(),
            self.justifications.clone(),
            proofs.clone(),
        );
        let validators = self.authority_set.clone();
        let is_first_set = move || validators.set_id() == 0;
        let mut module = RpcModule::new(());
        module
            .merge(System::new(self.client.clone(), self.pool.clone()).into_rpc())
            .and_then(|()| module.merge(TransactionPayment::new(self.client.clone()).into_rpc()))
            .and_then(|()| module.merge(grandpa.into_rpc()))
            .and_then(|()| finality_proof::register(&mut module, self.backend.clone(), proofs, is_first_set))
            .and_then(|()| wallet_rpc::register(&mut module, self.client.clone(), self.backend.clone()))
            .and_then(|()| self.health.register(&mut module))
            .and_then(|()| self.journal.iter().try_for_each(|journal| journal.register(&mut module)))
            .map_err(|error| Error::Application(error.into()))?;
        Ok(module)
    }
}
