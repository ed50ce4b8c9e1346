//! Domain separation: the only way to sign, verify or identify a message is through its [`Payload`].

use crate::{AccountId, Hash, Signature};
use alloc::vec::Vec;
use codec::Encode;
use sp_runtime::traits::Verify;

/// Something that is signed or committed to off-chain.
pub trait Message: Encode {
    /// Names the kind of message. No two kinds share one.
    const KIND: &'static str;
    /// The version of this kind's layout. It does not follow the runtime's, so an upgrade voids no signature.
    const VERSION: u8 = 1;

    /// The SCALE encoding of `(KIND, VERSION, genesis, self)`.
    fn payload(&self, genesis: Hash) -> Payload {
        Payload((Self::KIND, Self::VERSION, genesis, self).encode())
    }

    /// The hash of the payload. Signatures are left out, since one message has many valid ones.
    fn id(&self, genesis: Hash) -> Hash {
        self.payload(genesis).id()
    }
}

/// The bytes to sign for one message on one chain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Payload(Vec<u8>);

/// How a signer presented a payload to its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// As it is. This form is tried first.
    Raw,
    /// Between `<Bytes>` and `</Bytes>`, as browser wallets sign.
    Wrapped,
}

impl Payload {
    /// The raw form.
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// The wrapped form.
    pub fn wrapped(&self) -> Vec<u8> {
        [b"<Bytes>", self.bytes(), b"</Bytes>"].concat()
    }

    /// The message's id.
    pub fn id(&self) -> Hash {
        sp_crypto_hashing::blake2_256(&self.0).into()
    }

    /// The form in which `signer` signed this payload, or `None` if it did not.
    pub fn verify(&self, signature: &Signature, signer: &AccountId) -> Option<Form> {
        // Anyone can sign for the all-zero key, and people send coins to it to burn them.
        if *signer == AccountId::new([0; 32]) {
            None
        } else if signature.verify(self.bytes(), signer) {
            Some(Form::Raw)
        } else {
            signature.verify(self.wrapped().as_slice(), signer).then_some(Form::Wrapped)
        }
    }
}
