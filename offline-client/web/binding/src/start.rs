//! Making a wallet, unlocking it, and removing it.

use crate::{shown::who, socket, state, storage};
use overdraft_snapshot::proof::Pin;
use overdraft_wallet::{
    keys::{Key, KeyFile, Scheme},
    text::{address, safe},
    wallet::{Names, Wallet},
    welcome::Welcome,
    Error, Result,
};
use rusqlite::Connection;
use serde::Deserialize;
use serde_json::{json, Value};

/// Where a new wallet's key comes from.
#[derive(Deserialize)]
#[serde(untagged)]
pub enum Secret {
    Phrase { phrase: String },
    File { file: String, password: String },
}

#[derive(Deserialize)]
#[serde(tag = "what", rename_all = "camelCase")]
pub enum Ask {
    Identify,
    ReadWelcome { text: String },
    NewPhrase,
    CheckSecret { secret: Secret },
    Create { welcome: String, secret: Secret, password: String },
    Unlock { password: String },
    Lock,
    ChangePassword { old: String, new: String },
    Erase,
}

impl Secret {
    fn key(&self) -> Result<Key> {
        match self {
            Self::Phrase { phrase } => Key::from_suri(phrase, Scheme::default()),
            Self::File { file, password } => KeyFile::from_json(file)?.open(password),
        }
    }
}

fn describe(welcome: &Welcome) -> Value {
    let names = Names(welcome.trusted.iter().filter(|(_, name)| !name.is_empty()).cloned().collect());
    json!({
        "market": safe::line(&welcome.market),
        "fingerprint": safe::line(&welcome.fingerprint),
        "nodes": welcome.nodes,
        "trusted": welcome.trusted.iter().map(|(account, _)| who(account, &names)).collect::<Value>(),
    })
}

/// The chain of the first of the nodes that has the right one.
fn pin(welcome: &Welcome) -> Result<Pin> {
    let mut found = Err(Error::Input("a wallet needs a node".into()));
    for url in &welcome.nodes {
        found = found.or_else(|_| {
            let pin = Pin::first_use(&*socket::connect(url)?)?;
            pin.check_fingerprint(&welcome.fingerprint).map(|()| pin)
        });
    }
    found
}

fn create(welcome: &Welcome, key: Key, password: &str) -> Result<()> {
    let (pin, memory) = (pin(welcome)?, Connection::open_in_memory()?);
    let draft = Wallet::create_in(memory, key.account(), &KeyFile::seal(&key, password)?, pin)?;
    welcome.apply(&draft)?;
    storage::keep(&draft).map(|()| state::set_key(Some(key)))
}

impl Ask {
    pub fn answer(self) -> Result<Value> {
        let identity = |wallet: &Wallet| json!({ "address": address::show(wallet.account()), "fingerprint": wallet.pin().fingerprint() });
        match self {
            Self::Identify => return Ok(state::wallet().map_or(Value::Null, |wallet| identity(&wallet))),
            Self::ReadWelcome { text } => return Ok(describe(&Welcome::read(&text)?)),
            Self::NewPhrase => return Ok(json!(*Key::generate(Scheme::default())?.1)),
            Self::CheckSecret { secret } => return Ok(json!(address::show(&secret.key()?.account()))),
            Self::Create { welcome, secret, password } => create(&Welcome::read(&welcome)?, secret.key()?, &password)?,
            Self::Unlock { password } => state::set_key(Some(state::wallet()?.key()?.open(&password)?)),
            Self::Lock => state::set_key(None),
            Self::ChangePassword { old, new } => {
                let wallet = state::wallet()?;
                wallet.set_key(&KeyFile::seal(&wallet.key()?.open(&old)?, &new)?)?
            }
            Self::Erase => storage::erase()?,
        }
        Ok(Value::Null)
    }
}
