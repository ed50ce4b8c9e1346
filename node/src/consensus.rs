//! Aura: checking other validators' blocks, and making this one's.

use crate::{
    backoff::UntilVotesResume,
    beacon::RevealProvider,
    types::{BlockImport, Client, Pool, SelectChain},
    writers::Writers,
};
use overdraft_runtime::OpaqueBlock as Block;
use sc_consensus::DefaultImportQueue;
use sc_consensus_aura::{ImportQueueParams, SlotProportion, StartAuraParams};
use sc_service::{Configuration, Error};
use sc_telemetry::TelemetryHandle;
use sp_consensus_aura::{inherents::InherentDataProvider as SlotProvider, sr25519::AuthorityPair, SlotDuration};
use sp_core::traits::SpawnEssentialNamed;
use sp_keystore::KeystorePtr;
use std::sync::Arc;

/// The slot must come first among the inherent providers: that is where Aura looks for it.
fn slot_and_time(slot_duration: SlotDuration) -> (SlotProvider, sp_timestamp::InherentDataProvider) {
    let time = sp_timestamp::InherentDataProvider::from_system_time();
    (SlotProvider::from_timestamp_and_slot_duration(*time, slot_duration), time)
}

/// The queue that verifies and imports blocks from the network. The runtime itself checks their reveals.
pub fn import_queue(
    config: &Configuration,
    client: Arc<Client>,
    block_import: BlockImport,
    writers: &Writers,
    telemetry: Option<TelemetryHandle>,
) -> Result<DefaultImportQueue<Block>, Error> {
    let slot_duration = sc_consensus_aura::slot_duration(&*client)?;
    Ok(sc_consensus_aura::import_queue::<AuthorityPair, _, _, _, _, _>(ImportQueueParams {
        block_import: block_import.clone(),
        justification_import: Some(Box::new(block_import)),
        client,
        create_inherent_data_providers: move |_, ()| async move { Ok(slot_and_time(slot_duration)) },
        spawner: writers,
        registry: config.prometheus_registry(),
        check_for_equivocation: Default::default(),
        telemetry,
        compatibility_mode: Default::default(),
    })?)
}

/// What a validator needs to make blocks.
pub struct Author {
    pub client: Arc<Client>,
    pub select_chain: SelectChain,
    pub block_import: BlockImport,
    pub proposer_factory: sc_basic_authorship::ProposerFactory<Pool, Client>,
    pub keystore: KeystorePtr,
    pub force_authoring: bool,
    pub backoff: UntilVotesResume,
    pub telemetry: Option<TelemetryHandle>,
}

impl Author {
    /// Starts filling this validator's slots.
    pub fn start(self, sync: Arc<sc_network_sync::SyncingService<Block>>, writers: &Writers) -> Result<(), Error> {
        let slot_duration = sc_consensus_aura::slot_duration(&*self.client)?;
        let (client, keystore) = (self.client.clone(), self.keystore.clone());
        let aura = sc_consensus_aura::start_aura::<AuthorityPair, _, _, _, _, _, _, _, _, _, _>(StartAuraParams {
            slot_duration,
            client: self.client,
            select_chain: self.select_chain,
            block_import: self.block_import,
            proposer_factory: self.proposer_factory,
            create_inherent_data_providers: move |parent, ()| {
                let (client, keystore) = (client.clone(), keystore.clone());
                async move {
                    let (slot, time) = slot_and_time(slot_duration);
                    let reveal = RevealProvider { client, keystore, parent, slot: *slot };
                    Ok((slot, time, reveal))
                }
            },
            force_authoring: self.force_authoring,
            backoff_authoring_blocks: Some(self.backoff),
            keystore: self.keystore,
            sync_oracle: sync.clone(),
            justification_sync_link: sync,
            // Weight ends a block at about half of its slot. One that overruns this portion is thrown away whole, so it
            // is a last resort for a slow moment, and not a budget.
            block_proposal_slot_portion: SlotProportion::new(0.85),
            max_block_proposal_slot_portion: None,
            telemetry: self.telemetry,
            compatibility_mode: Default::default(),
        })?;
        writers.spawn_essential_blocking("aura", Some("block-authoring"), Box::pin(aura));
        Ok(())
    }
}
