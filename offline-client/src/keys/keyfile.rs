//! A key at rest, in polkadot-js's JSON format: scrypt, then XSalsa20-Poly1305 over PKCS #8.
//!
//! The wallet stores its key in this format too, so importing and exporting need no second one.

use super::Key;
use crate::{text::address, Error, Result};
use base64::{engine::general_purpose::STANDARD, Engine};
use codec::{Decode, Encode};
use crypto_secretbox::{aead::Aead, KeyInit, XSalsa20Poly1305};
use serde::{Deserialize, Serialize};
use serde_json::{json, Value};
use sp_core::Pair;
use zeroize::Zeroizing;

const VERSION: u32 = 3;
const CIPHERS: [&str; 2] = ["scrypt", "xsalsa20-poly1305"];
const PKCS8_HEADER: [u8; 16] = [48, 83, 2, 1, 1, 48, 5, 6, 3, 43, 101, 112, 4, 34, 4, 32];
const PKCS8_DIVIDER: [u8; 5] = [161, 35, 3, 33, 0];

/// An encrypted key.
#[derive(Clone, Serialize, Deserialize)]
pub struct KeyFile {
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

fn unreadable(cause: &str) -> Error {
    Error::Input(format!("this is not a polkadot-js account export that can be read: {cause}"))
}

impl Preamble {
    fn cipher(&self, password: &str) -> Result<XSalsa20Poly1305> {
        // A file must not be able to ask for more than 256 MiB, or for minutes of work.
        let is_sane = self.n.is_power_of_two() && self.n <= 1 << 18 && self.r <= 8 && self.p <= 10;
        let params = is_sane.then(|| scrypt::Params::new(self.n.ilog2() as u8, self.r, self.p, 32).ok()).flatten();
        let params = params.ok_or_else(|| unreadable("its scrypt settings are out of range"))?;
        let mut key = Zeroizing::new([0; 32]);
        scrypt::scrypt(password.as_bytes(), &self.salt, &params, key.as_mut())
            .map_err(|_| unreadable("scrypt failed"))?;
        Ok(XSalsa20Poly1305::new(key.as_ref().into()))
    }
}

impl KeyFile {
    /// Encrypts `key`.
    pub fn seal(key: &Key, password: &str) -> Result<Self> {
        if password.is_empty() {
            return Err(Error::Input("the password is empty".into()));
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
        let preamble = Preamble { salt: rand::random(), n: 1 << 17, p: 1, r: 8, nonce: rand::random() };
        let sealed = preamble.cipher(password)?.encrypt(&preamble.nonce.into(), plain.as_slice());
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

    /// Reads the JSON form.
    pub fn from_json(text: &str) -> Result<Self> {
        let value: Value = serde_json::from_str(text).map_err(|_| unreadable("it is not JSON"))?;
        if value.get("accounts").is_some() {
            return Err(unreadable("it holds several accounts; export one on its own"));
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

    /// Decrypts the key.
    pub fn open(&self, password: &str) -> Result<Key> {
        let bytes = STANDARD.decode(&self.encoded).map_err(|_| unreadable("its key is not base64"))?;
        let mut sealed = bytes.as_slice();
        let preamble = Preamble::decode(&mut sealed).map_err(|_| unreadable("its key is cut short"))?;
        let plain =
            preamble.cipher(password)?.decrypt(&preamble.nonce.into(), sealed).map_err(|_| Error::WrongPassword)?;
        let plain = Zeroizing::new(plain);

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
