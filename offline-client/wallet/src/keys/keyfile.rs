//! A key at rest, in polkadot-js's JSON format: scrypt, then XSalsa20-Poly1305 over PKCS #8.
//!
//! The wallet stores its key in this format too, so importing and exporting need no second one.

use super::{password, Key, KeyError, Stretch};
use crate::{entropy, text::address, Error, Result};
use base64::{engine::general_purpose::STANDARD, Engine};
use codec::{Decode, Encode};
use crypto_secretbox::{aead::Aead, KeyInit, XSalsa20Poly1305};
use serde::{Deserialize, Serialize};
use serde_json::{json, Value};
use sp_core::Pair;
use zeroize::Zeroizing;

const VERSION: u32 = 3;
const CIPHERS: [&str; 2] = ["scrypt", "xsalsa20-poly1305"];
/// What the content of an "export all" is called. It is a list of key files, sealed once more.
const BATCH: &str = "batch-pkcs8";
/// scrypt's N for a key at rest, and the only one that older releases of polkadot-js take.
const COST: u32 = 1 << 17;
const OLD_COST: u32 = 1 << 15;
const PKCS8_HEADER: [u8; 16] = [48, 83, 2, 1, 1, 48, 5, 6, 3, 43, 101, 112, 4, 34, 4, 32];
const PKCS8_DIVIDER: [u8; 5] = [161, 35, 3, 33, 0];

/// An encrypted key.
#[derive(Clone, Serialize, Deserialize)]
pub struct KeyFile {
    #[serde(default)]
    address: String,
    encoded: String,
    encoding: Encoding,
    #[serde(default)]
    meta: Value,
}

#[derive(Clone, Serialize, Deserialize)]
struct Encoding {
    content: Vec<String>,
    #[serde(rename = "type")]
    ciphers: Vec<String>,
    version: String,
}

/// What stands before the ciphertext.
#[derive(Encode, Decode)]
struct Preamble {
    salt: [u8; 32],
    n: u32,
    p: u32,
    r: u32,
    nonce: [u8; 24],
}

fn unreadable(flaw: &'static str) -> Error {
    KeyError::BadKeyFile { flaw }.into()
}

/// The one account in a list, or `value` itself if it is no list.
fn only(value: Value) -> Result<Value> {
    let Value::Array(mut accounts) = value else { return Ok(value) };
    match accounts.len() {
        0 => Err(unreadable("it holds no account")),
        1 => Ok(accounts.remove(0)),
        _ => Err(unreadable("it holds several accounts; export one on its own")),
    }
}

impl Preamble {
    fn cipher(&self, password: &[u8]) -> Result<XSalsa20Poly1305> {
        // A file must not be able to ask for more than 256 MiB, or for minutes of work.
        let is_sane = self.n.is_power_of_two() && self.n <= 1 << 18 && self.r <= 8 && self.p <= 10;
        if !is_sane || scrypt::Params::new(self.n.ilog2() as u8, self.r, self.p, 32).is_err() {
            return Err(unreadable("its scrypt settings are out of range"));
        }
        let stretch = Stretch { password, salt: &self.salt, log_n: self.n.ilog2() as u8, r: self.r, p: self.p };
        let key = Zeroizing::new(stretch.run().ok_or(KeyError::NoMemoryForKey)?);
        Ok(XSalsa20Poly1305::new(key.as_ref().into()))
    }
}

impl KeyFile {
    /// Encrypts `key`. As in polkadot-js, a password of `0x` and pairs of hex digits stands for those bytes.
    pub fn seal(key: &Key, password: &str) -> Result<Self> {
        Self::seal_at(COST, key, password)
    }

    /// Encrypts `key` so that older releases of polkadot-js open it too. Guessing its password is four times cheaper.
    pub fn seal_compatibly(key: &Key, password: &str) -> Result<Self> {
        Self::seal_at(OLD_COST, key, password)
    }

    /// Encrypts `key` at next to no cost, which is also what a guess at its password then costs.
    #[cfg(feature = "testing")]
    pub fn seal_weakly(key: &Key, password: &str) -> Result<Self> {
        Self::seal_at(2, key, password)
    }

    fn seal_at(cost: u32, key: &Key, password: &str) -> Result<Self> {
        if password.is_empty() {
            return Err(KeyError::EmptyPassword.into());
        }
        let (scheme, secret) = match key {
            Key::Sr25519(pair) => {
                let pair: &schnorrkel::Keypair = pair.as_ref();
                ("sr25519", pair.secret.to_ed25519_bytes().to_vec())
            }
            Key::Ed25519(pair) => ("ed25519", [pair.seed(), pair.public().0].concat()),
            Key::Ecdsa(pair) => ("ecdsa", pair.seed().to_vec()),
        };
        let secret = Zeroizing::new(secret);
        let plain = Zeroizing::new([&PKCS8_HEADER, &secret[..], &PKCS8_DIVIDER, key.signer().as_ref()].concat());
        let preamble = Preamble { salt: entropy::random(), n: cost, p: 1, r: 8, nonce: entropy::random() };
        let sealed = preamble.cipher(&password::bytes(password))?.encrypt(&preamble.nonce.into(), plain.as_slice());
        let sealed = sealed.map_err(|_| Error::Damaged("the key".into()))?;
        // polkadot-js gives an ecdsa account by its public key, which the address is only a hash of.
        let address = match key {
            Key::Ecdsa(pair) => format!("0x{}", hex::encode(pair.public())),
            _ => address::show(&key.account()),
        };
        Ok(Self {
            address,
            encoded: STANDARD.encode([preamble.encode(), sealed].concat()),
            encoding: Encoding {
                content: vec!["pkcs8".into(), scheme.into()],
                ciphers: CIPHERS.map(String::from).into(),
                version: VERSION.to_string(),
            },
            meta: json!({ "name": "overdraft" }),
        })
    }

    /// Reads the JSON form, of one account or of an "export all" that holds one. Words around it do no harm.
    pub fn from_json(text: &str) -> Result<Self> {
        let object = text.find('{').zip(text.rfind('}')).and_then(|(start, end)| text.get(start..=end));
        let value = serde_json::from_str(text).or_else(|_| serde_json::from_str(object.unwrap_or_default()));
        Self::from_value(only(value.map_err(|_| unreadable("it is not JSON"))?)?)
    }

    fn from_value(value: Value) -> Result<Self> {
        if let Some(accounts) = value.get("accounts") {
            only(accounts.clone())?;
        }
        let file = Self::deserialize(value).map_err(|_| unreadable("a field is missing or of an old version"))?;
        match file.encoding.version.parse() {
            Ok(found) if found > VERSION => Err(Error::Newer { what: "key file", found, known: VERSION }),
            Ok(VERSION) if file.encoding.ciphers == CIPHERS => Ok(file),
            _ => Err(unreadable("it is old or has no password; export it again from polkadot-js, with a password")),
        }
    }

    /// The JSON form, which polkadot-js imports.
    pub fn to_json(&self) -> String {
        json!(self).to_string()
    }

    fn decrypt(&self, password: &str) -> Result<Zeroizing<Vec<u8>>> {
        let bytes = password::as_hex(&self.encoded).or_else(|| STANDARD.decode(&self.encoded).ok().map(Zeroizing::new));
        let bytes = bytes.ok_or_else(|| unreadable("its key is not base64 or hex"))?;
        let mut sealed = bytes.as_slice();
        let preamble = Preamble::decode(&mut sealed).map_err(|_| unreadable("its key is cut short"))?;
        for reading in password::readings(password) {
            if let Ok(plain) = preamble.cipher(&reading)?.decrypt(&preamble.nonce.into(), sealed) {
                return Ok(Zeroizing::new(plain));
            }
        }
        Err(Error::WrongPassword)
    }

    /// The account inside an "export all", which may have a password of its own, or `None` for any other file.
    pub fn unpack(&self, password: &str) -> Result<Option<Self>> {
        if self.encoding.content != [BATCH] {
            return Ok(None);
        }
        let list = serde_json::from_slice(&self.decrypt(password)?);
        Self::from_value(only(list.map_err(|_| unreadable("its list of accounts is malformed"))?)?).map(Some)
    }

    /// This key under the same password, sealed afresh if polkadot-js may read that password otherwise.
    pub fn for_polkadot_js(self, password: &str) -> Result<Self> {
        match password::as_hex(password) {
            Some(_) => Self::seal(&self.open(password)?, password),
            None => Ok(self),
        }
    }

    /// Decrypts the key. The password's accents may be composed or not, and one in hex may have been taken as text.
    pub fn open(&self, password: &str) -> Result<Key> {
        self.unpack(password)?.as_ref().unwrap_or(self).open_single(password)
    }

    fn open_single(&self, password: &str) -> Result<Key> {
        let plain = self.decrypt(password)?;
        let malformed = || unreadable("its key is malformed");
        let body = plain.strip_prefix(&PKCS8_HEADER).ok_or_else(malformed)?;
        let split = |len: usize| Some((body.get(..len)?, body.get(len..)?.strip_prefix(&PKCS8_DIVIDER)?));
        let (secret, public) = split(64).or_else(|| split(32)).ok_or_else(malformed)?;
        let key = match self.encoding.content.get(1).map(String::as_str) {
            Some("sr25519") => {
                schnorrkel::SecretKey::from_ed25519_bytes(secret).ok().map(|key| Key::Sr25519(key.to_keypair().into()))
            }
            Some("ed25519") => Pair::from_seed_slice(&secret[..32]).ok().map(Key::Ed25519),
            Some("ecdsa") => Pair::from_seed_slice(&secret[..32]).ok().map(Key::Ecdsa),
            _ => return Err(unreadable("its key is not sr25519, ed25519 or ecdsa")),
        };
        key.filter(|key| key.signer().as_ref() == public).ok_or_else(malformed)
    }
}
