//! `market keys`: a validator's three secrets, for Aura, GRANDPA and the network.

use super::{service_files::USUAL_PORT, Error};
use overdraft_market::validator::Validator;
use sc_keystore::LocalKeystore;
use sc_network::config::{ed25519 as network, NodeKeyConfig, Secret};
use sp_core::{
    crypto::key_types::{AURA, GRANDPA},
    ed25519, sr25519, Pair,
};
use sp_keystore::Keystore;
use std::{
    fs::{self, File},
    net::IpAddr,
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
};

const FOLDER: &str = "keys";
const KEYSTORE: &str = "keystore";
const NETWORK: &str = "network";

#[derive(Debug, clap::Args)]
pub struct Keys {
    /// This machine's folder for the market.
    #[arg(long, short = 'd', value_name = "DIR")]
    base_path: PathBuf,
    #[command(flatten)]
    place: Place,
}

/// Where other nodes find this one.
#[derive(Debug, clap::Args)]
pub struct Place {
    /// The name or the IP address at which other nodes reach this machine.
    #[arg(long)]
    host: Option<String>,
    /// The port at which they reach it [default: the one in its line, or 30333].
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..))]
    pub port: Option<u16>,
}

/// `text` in lower case, if it is a host's name. It was given with `flag`.
pub fn host_name(flag: &'static str, text: &str) -> Result<String, Error> {
    let name = text.trim().trim_end_matches('.').to_ascii_lowercase();
    let is_label = |label: &str| {
        let is_plain = label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
        (1..=63).contains(&label.len()) && is_plain && !label.starts_with('-')
    };
    let is_name = name.len() <= 240 && name.split('.').all(is_label) && name.contains(char::is_alphabetic);
    is_name.then_some(name).ok_or_else(|| Error::Host { flag, text: text.into() })
}

impl Place {
    /// What stands before the peer id in this machine's address.
    pub fn prefix(&self) -> Result<String, Error> {
        let Some(host) = &self.host else { return Ok(String::new()) };
        let host = match host.trim().parse() {
            Ok(IpAddr::V4(address)) => format!("ip4/{address}"),
            Ok(IpAddr::V6(address)) => format!("ip6/{address}"),
            Err(_) => format!("dns/{}", host_name("--host", host)?),
        };
        Ok(format!("/{host}/tcp/{}", self.port.unwrap_or(USUAL_PORT)))
    }
}

/// A machine's secrets.
pub struct Secrets {
    aura: sr25519::Pair,
    grandpa: ed25519::Pair,
    network: network::Keypair,
}

fn network_key(folder: &Path) -> std::io::Result<network::Keypair> {
    NodeKeyConfig::Ed25519(Secret::File(folder.join(NETWORK))).into_keypair()
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

/// Fills the empty `folder` with new keys, and syncs them.
fn generate(folder: &Path) -> Result<(), Box<dyn std::error::Error>> {
    let keystore = LocalKeystore::open(folder.join(KEYSTORE), None)?;
    keystore.sr25519_generate_new(AURA, None)?;
    keystore.ed25519_generate_new(GRANDPA, None)?;
    network_key(folder)?;
    let mut all = entries(&folder.join(KEYSTORE)).chain(entries(folder)).chain([folder.into()]);
    Ok(all.try_for_each(|path| File::open(path)?.sync_all())?)
}

fn read(folder: &Path) -> Result<Secrets, Box<dyn std::error::Error>> {
    // Opening either of these would make a new one in the place of one that is missing.
    if !folder.join(KEYSTORE).is_dir() || !folder.join(NETWORK).is_file() {
        return Err("some are missing".into());
    }
    let keystore = LocalKeystore::open(folder.join(KEYSTORE), None)?;
    let ([aura], [grandpa]) = (&keystore.sr25519_public_keys(AURA)[..], &keystore.ed25519_public_keys(GRANDPA)[..])
    else {
        return Err("there is not one Aura key and one GRANDPA key".into());
    };
    let aura = keystore.key_pair::<sp_consensus_aura::sr25519::AuthorityPair>(&(*aura).into())?;
    let grandpa = keystore.key_pair::<sp_consensus_grandpa::AuthorityPair>(&(*grandpa).into())?;
    let (aura, grandpa) = aura.zip(grandpa).ok_or("some are missing")?;
    Ok(Secrets { aura: aura.into(), grandpa: grandpa.into(), network: network_key(folder)? })
}

impl Secrets {
    /// Those under the base path `base`, if it has any.
    pub fn find(base: &Path) -> Result<Option<Self>, Error> {
        let folder = base.join(FOLDER);
        let found = folder.exists().then(|| read(&folder)).transpose();
        found.map_err(|cause| Error::Keys { folder, cause: cause.to_string() })
    }

    /// Those under `base`, which are made first if it has none. They appear whole or not at all.
    pub fn find_or_make(base: &Path) -> Result<Self, Error> {
        if let Some(secrets) = Self::find(base)? {
            return Ok(secrets);
        }
        if entries(&base.join("chains")).any(|chain| entries(&chain.join(KEYSTORE)).next().is_some()) {
            return Err(Error::OtherKeys(base.into()));
        }
        fs::create_dir_all(base).map_err(Error::file(base))?;
        let private = fs::Permissions::from_mode(0o700);
        let draft = tempfile::Builder::new().permissions(private).tempdir_in(base).map_err(Error::file(base))?;
        let folder = base.join(FOLDER);
        let failed = |cause: Box<dyn std::error::Error>| Error::file(&folder)(std::io::Error::other(cause.to_string()));
        generate(draft.path()).map_err(failed)?;
        // A folder is never renamed over one that holds anything.
        fs::rename(draft.path(), &folder).and_then(|()| File::open(base)?.sync_all()).map_err(Error::file(&folder))?;
        read(&folder).map_err(failed)
    }

    /// This machine's line, with the [`prefix`](Place::prefix) of its address.
    pub fn line(&self, prefix: &str) -> Validator {
        Validator::sign(&self.aura, &self.grandpa, &format!("{prefix}/p2p/{}", self.network.public().to_peer_id()))
    }

    /// Whether these are the keys of `validator`.
    pub fn are_of(&self, validator: &Validator) -> bool {
        self.aura.public() == validator.aura()
    }
}

impl Keys {
    pub fn run(&self) -> Result<Vec<String>, Error> {
        let prefix = self.place.prefix()?;
        let line = Secrets::find_or_make(&self.base_path)?.line(&prefix);
        eprintln!(
            "The secret keys stay in {}. Send this line, which is public:",
            self.base_path.join(FOLDER).display()
        );
        if line.dial().is_none() {
            eprintln!(
                "It does not say where this machine is. If other nodes must dial it, run this again with --host."
            );
        }
        Ok(vec![line.to_string()])
    }
}

/// Has a node use the keys in its base path, unless it is given others.
pub fn use_own_keys(run: &mut sc_cli::RunCmd) {
    let folder = run.shared_params.base_path.as_ref().map(|base| base.join(FOLDER));
    let Some(folder) = folder.filter(|folder| folder.join(KEYSTORE).is_dir()) else { return };
    run.keystore_params.keystore_path.get_or_insert(folder.join(KEYSTORE));
    let network = &mut run.network_params.node_key_params;
    if network.node_key.is_none() {
        network.node_key_file.get_or_insert(folder.join(NETWORK));
    }
}
