//! The author's side of the randomness beacon.

use crate::types::Client;
use overdraft_runtime::Hash;
use pallet_beacon::{vrf_input, Reveal, INHERENT_IDENTIFIER};
use sc_consensus_aura::standalone::{fetch_authorities, slot_author};
use sp_consensus_aura::{sr25519::AuthorityPair, Slot};
use sp_core::crypto::key_types::AURA;
use sp_inherents::{Error, InherentData, InherentDataProvider, InherentIdentifier};
use sp_keystore::KeystorePtr;
use std::sync::Arc;

/// Signs the reveal for one slot. Aura asks for it only once this node has claimed that slot.
pub struct RevealProvider {
    /// Knows the genesis hash and the authorities.
    pub client: Arc<Client>,
    /// Holds the author's Aura key.
    pub keystore: KeystorePtr,
    /// The block that is being built on.
    pub parent: Hash,
    /// The slot that is being filled.
    pub slot: Slot,
}

impl RevealProvider {
    fn reveal(&self) -> Result<Reveal, Box<dyn std::error::Error + Send + Sync>> {
        let authorities = fetch_authorities(&*self.client, self.parent)?;
        let author = slot_author::<AuthorityPair>(self.slot, &authorities).ok_or("the chain has no authorities")?;
        let input = vrf_input(self.client.chain_info().genesis_hash.as_ref(), self.slot.into());
        let signature = self.keystore.sr25519_vrf_sign(AURA, author.as_ref(), &input)?;
        Ok(Reveal::new(&signature.ok_or("the keystore does not hold the key of this slot's author")?))
    }
}

#[async_trait::async_trait]
impl InherentDataProvider for RevealProvider {
    async fn provide_inherent_data(&self, data: &mut InherentData) -> Result<(), Error> {
        data.put_data(INHERENT_IDENTIFIER, &self.reveal().map_err(Error::Application)?)
    }

    async fn try_handle_error(&self, identifier: &InherentIdentifier, _: &[u8]) -> Option<Result<(), Error>> {
        (*identifier == INHERENT_IDENTIFIER).then(|| Err(Error::Application("the block has no beacon reveal".into())))
    }
}
