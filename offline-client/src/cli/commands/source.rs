//! What `assess` and `reputation` look at: the wallet's snapshot, or a file of either kind.

use crate::cli::context::Context;
use crate::{
    files,
    proof::{self, Proof},
    study::Study,
    wallet::{Names, Wallet},
    Result,
};
use overdraft_primitives::{AccountId, Hash};
use overdraft_risk::{backing::Backing, network::Network};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Choice {
    /// An imported or exported snapshot, which needs no wallet [default: the wallet's]
    #[arg(long, value_name = "FILE")]
    snapshot: Option<PathBuf>,
    /// The trusted accounts from which reputation is seen [default: the wallet and those that it trusts]
    #[arg(long, value_name = "ACCOUNT,…", value_delimiter = ',')]
    from: Vec<String>,
}

pub enum Source {
    Wallet(Box<Wallet>),
    /// A snapshot of a chain, read for study, and the chain's genesis hash.
    Chain(Box<Network>, Box<Backing>, Hash),
    Study(Box<Study>),
}

impl Choice {
    pub fn open(&self, context: &Context) -> Result<Source> {
        let Some(path) = &self.snapshot else { return Ok(Source::Wallet(context.wallet()?.into())) };
        if files::read_start(path, proof::MAGIC.len() as u64)? != proof::MAGIC {
            return Ok(Source::Study(Study::open(path)?.into()));
        }
        context.warn("this file's validators are not checked here; `overdraft snapshot load` verifies it");
        let proof = Proof::load(path)?;
        let (network, backing) = proof.read_unverified_backed()?;
        Ok(Source::Chain(network.into(), backing.into(), proof.genesis))
    }

    fn chosen(&self) -> impl Iterator<Item = &String> {
        self.from.iter().filter(|name| !name.trim().is_empty())
    }

    /// The accounts of `--from` on a chain, if any were given.
    pub fn viewpoint(&self, names: &Names, genesis: Hash) -> Result<Option<Vec<AccountId>>> {
        let accounts = self.chosen().map(|text| names.resolve_on(text, genesis)).collect::<Result<Vec<_>>>()?;
        Ok(Some(accounts).filter(|accounts| !accounts.is_empty()))
    }

    /// The accounts of `--from` in an imported snapshot.
    pub fn trusted_in(&self, study: &Study) -> Result<Vec<u32>> {
        self.chosen().map(|name| study.find(name)).collect()
    }
}
