//! `market join`

use super::{
    keys::Secrets,
    read_lines,
    service_files::{Machine, Wallets},
    write_spec, Error, SPEC,
};
use crate::chain_spec::ChainSpec;
use overdraft_snapshot::{files, proof::Pin, text::safe};
use std::{collections::BTreeSet, path::PathBuf};

const MAX_SPEC_BYTES: u64 = 256 * files::MIB;

#[derive(Debug, clap::Args)]
pub struct Join {
    /// The market's spec, from its founder.
    #[arg(long, value_name = "FILE")]
    chain: PathBuf,
    /// This machine's folder for the market. It validates if that has keys.
    #[arg(long, short = 'd', value_name = "DIR")]
    base_path: PathBuf,
    /// The line of a validator to stay connected to, beside those that the spec names.
    #[arg(long, value_name = "LINE")]
    peer: Vec<String>,
    /// Serve the wallets too, as node.DOMAIN and wallet.DOMAIN.
    #[arg(long)]
    domain: Option<String>,
    /// The port at which other nodes reach this machine [default: the one in its line, or 30333].
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..))]
    port: Option<u16>,
}

impl Join {
    pub fn run(&self) -> Result<Vec<String>, Error> {
        let (base, path) = (&self.base_path, self.base_path.join(SPEC));
        let (pin, peers) = (Pin::from_spec(&self.chain)?, read_lines("--peer", &self.peer)?);
        // An editor may have saved it in UTF-16 or with a byte order mark, which the node does not read.
        let text = overdraft_snapshot::text::unicode::decode(&files::read(&self.chain, MAX_SPEC_BYTES)?).to_string();
        let spec = ChainSpec::from_json_bytes(text.clone().into_bytes()).map_err(Error::Spec)?;
        let (machine, wallets) = (Machine::at(base, self.port)?, self.domain.as_deref().map(Wallets::at).transpose()?);
        if let Some(peer) = peers.iter().find(|peer| peer.dial().is_none()) {
            return Err(Error::NotDialable { validator: peer.name() });
        }
        let own = Secrets::find(base)?.map(|secrets| secrets.line(""));

        if !path.exists() {
            std::fs::create_dir_all(base).map_err(Error::file(base))?;
            write_spec(&path, text.as_bytes())?;
        } else if Pin::from_spec(&path)? != pin {
            return Err(Error::MarketExists(base.into()));
        }
        let named = spec.boot_nodes().iter().map(ToString::to_string);
        let all: BTreeSet<_> = named.chain(peers.iter().filter_map(|peer| peer.dial().map(String::from))).collect();
        let is_own = |dial: &&str| own.as_ref().is_some_and(|own| dial.ends_with(own.peer()));
        let (own_dials, others): (Vec<_>, Vec<_>) = all.iter().map(String::as_str).partition(is_own);
        let machine = machine.dialled_at(own_dials.first().copied());
        if others.is_empty() {
            eprintln!("warning: this machine knows of no other, and must wait to be dialled. --peer names one");
        }
        let role = own.as_ref().map_or("follows the chain".into(), |own| format!("is the validator {}", own.name()));
        let summary = vec![
            format!("Market       {}", safe::line(spec.name())),
            format!("Fingerprint  {}", pin.fingerprint()),
            format!("This machine {role}."),
        ];
        let heading = "Its service is written anew, and stays connected to these nodes and no others:".into();
        let peers =
            [heading].into_iter().chain(others.iter().map(|dial| format!("  {dial}"))).filter(|_| !others.is_empty());
        Ok([summary, peers.collect(), machine.write(own.is_some(), wallets.as_ref(), &others)?].concat())
    }
}
