//! A new market's first state, and its spec.

use super::Error;
use crate::chain_spec::{self, ChainSpec};
use overdraft_market::{council::Council, currency::Currency, validator::Validator};
use overdraft_primitives::TOKEN;
use overdraft_runtime::{AccountId, Balance, RuntimeGenesisConfig};
use overdraft_snapshot::storage;
use sc_service::{ChainSpec as _, ChainType};
use sp_core::storage::{well_known_keys, Storage};
use sp_runtime::BuildStorage;

/// What each member of the council starts with: enough for the deposit of an approval, and to send a runtime.
pub const FOR_FEES: Balance = 2 * TOKEN;

/// All that a market starts from, checked.
pub struct Genesis {
    pub name: String,
    pub currency: Currency,
    pub treasurer: AccountId,
    pub funds: Balance,
    pub council: Council,
    pub validators: Vec<Validator>,
}

impl Genesis {
    /// The members of the council who are given [`FOR_FEES`].
    pub fn unfunded(&self) -> impl Iterator<Item = &AccountId> {
        self.council.members().iter().filter(|member| **member != self.treasurer)
    }

    pub fn state(&self) -> Result<Storage, Error> {
        let mut config = RuntimeGenesisConfig::default();
        let for_fees = self.unfunded().map(|member| (member.clone(), FOR_FEES));
        config.balances.balances = [(self.treasurer.clone(), self.funds)].into_iter().chain(for_fees).collect();
        config.aura.authorities = self.validators.iter().map(|own| own.aura().into()).collect();
        config.grandpa.authorities = self.validators.iter().map(|own| (own.grandpa().into(), 1)).collect();
        config.sudo.key = Some(self.council.account());
        let mut state = config.build_storage().map_err(Error::Spec)?;
        state.top.extend([
            (well_known_keys::CODE.into(), code()?.into()),
            (storage::currency(), self.currency.to_stored()),
            (storage::council(), self.council.to_stored()),
        ]);
        Ok(state)
    }

    /// The name of the market's folder under `chains`.
    fn id(&self) -> String {
        let words = self.name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        Some(words.collect::<Vec<_>>().join("-").to_lowercase()).filter(|id| !id.is_empty()).unwrap_or("market".into())
    }

    /// The raw spec, as JSON.
    pub fn spec(&self, state: Storage) -> Result<String, Error> {
        let dialable = self.validators.iter().filter_map(|validator| validator.dial()?.parse().ok());
        let mut spec = ChainSpec::builder(code()?, None)
            .with_name(&self.name)
            .with_id(&self.id())
            .with_chain_type(ChainType::Live)
            .with_properties(chain_spec::properties(&self.currency.code))
            .with_boot_nodes(dialable.collect())
            .build();
        spec.set_storage(state);
        spec.as_json(true).map_err(Error::Spec)
    }
}

fn code() -> Result<&'static [u8], Error> {
    chain_spec::code().map_err(|cause| Error::Spec(cause.into()))
}
