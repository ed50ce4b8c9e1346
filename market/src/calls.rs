//! The calls that a council sends, encoded.
//!
//! Their indices are frozen, so they are written here and not looked up in metadata that a node could falsify. Tests
//! compare each with the runtime's own.

use crate::{council::Council, currency::Currency, validator::Keys};
use codec::{Compact, Decode, Encode};
use overdraft_primitives::{AccountId, Balance, BlockNumber, Hash};
use overdraft_snapshot::storage;

const SET_STORAGE: [u8; 2] = [0, 4];
const AUTHORIZE_UPGRADE: [u8; 2] = [0, 9];
const APPLY_AUTHORIZED_UPGRADE: [u8; 2] = [0, 11];
const SUDO: [u8; 2] = [6, 0];
const SET_KEY: [u8; 2] = [6, 2];
const SET_VALIDATORS: [u8; 2] = [9, 0];
const AS_MULTI: [u8; 2] = [10, 1];
const CANCEL_AS_MULTI: [u8; 2] = [10, 3];
const BATCH_ALL: [u8; 2] = [11, 2];
/// The kind of address that is an account's own id.
const BY_ID: u8 = 0;
/// A limit on the weight of what is approved: 20 ms and a megabyte. The fee for what is not used is paid back.
pub const MAX_WEIGHT: (u64, u64) = (20_000_000_000, 1 << 20);

/// What the chain keeps of a call that some members have approved.
#[derive(Clone, Debug, Decode)]
pub struct Approvals {
    /// The block of the first approval, and its place there.
    pub opened: (BlockNumber, u32),
    /// What the first member has put up.
    pub deposit: Balance,
    /// That member.
    pub first: AccountId,
    /// All who have approved.
    pub members: Vec<AccountId>,
}

/// A call that the upgrade key makes as root.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AsRoot(Vec<u8>);

/// What such a call does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    /// It allows the runtime with this hash.
    Upgrade(Hash),
    /// It makes these the validators.
    Validators(Vec<Keys>),
    /// It names the money.
    Money(Currency),
    /// It hands the upgrade key over.
    HandOver(Council),
}

impl Change {
    /// Its call.
    pub fn call(&self) -> AsRoot {
        match self {
            Self::Upgrade(code) => AsRoot::allow_upgrade(*code),
            Self::Validators(set) => AsRoot::set_validators(set),
            Self::Money(currency) => AsRoot::name_money(currency),
            Self::HandOver(council) => AsRoot::hand_over(council),
        }
    }

    /// The change that `bytes` seem to start with.
    fn guess(bytes: &[u8]) -> Option<Self> {
        let (index, mut rest) = bytes.strip_prefix(&SUDO)?.split_first_chunk()?;
        let stored = |mut items: &[u8]| Some(Vec::<(Vec<u8>, Vec<u8>)>::decode(&mut items).ok()?.pop()?.1);
        match *index {
            AUTHORIZE_UPGRADE => Decode::decode(&mut rest).ok().map(Self::Upgrade),
            SET_VALIDATORS => Decode::decode(&mut rest).ok().map(Self::Validators),
            SET_STORAGE => Currency::from_stored(&stored(rest)?).map(Self::Money),
            // The count of the calls, and the index of the first, come before its items.
            BATCH_ALL => Council::from_stored(&stored(rest.get(1 + SET_STORAGE.len()..)?)?).map(Self::HandOver),
            _ => None,
        }
    }

    /// The change with the hash `call`, if `transaction` holds it. The chain keeps only that hash of what is approved.
    pub fn find(transaction: &[u8], call: Hash) -> Option<Self> {
        (0..transaction.len())
            .filter_map(|at| Self::guess(&transaction[at..]))
            .find(|change| change.call().hash() == call)
    }
}

fn set_storage(key: Vec<u8>, value: Vec<u8>) -> Vec<u8> {
    (SET_STORAGE, vec![(key, value)]).encode()
}

fn others<'a>(council: &'a Council, member: &AccountId) -> Vec<&'a AccountId> {
    council.members().iter().filter(|other| *other != member).collect()
}

impl AsRoot {
    fn of(call: Vec<u8>) -> Self {
        Self([&SUDO[..], &call].concat())
    }

    /// Allows the runtime with this hash.
    pub fn allow_upgrade(code: Hash) -> Self {
        Self::of((AUTHORIZE_UPGRADE, code).encode())
    }

    /// Makes `set` the validators.
    pub fn set_validators(set: &[Keys]) -> Self {
        Self::of((SET_VALIDATORS, set).encode())
    }

    /// Names the money.
    pub fn name_money(currency: &Currency) -> Self {
        Self::of(set_storage(storage::currency(), currency.to_stored()))
    }

    /// Hands the upgrade key to `council`, and records who is in that.
    pub fn hand_over(council: &Council) -> Self {
        let calls =
            [set_storage(storage::council(), council.to_stored()), (SET_KEY, BY_ID, council.account()).encode()];
        Self::of([(BATCH_ALL, Compact(calls.len() as u32)).encode(), calls.concat()].concat())
    }

    /// The hash by which approvals name it.
    pub fn hash(&self) -> Hash {
        sp_crypto_hashing::blake2_256(&self.0).into()
    }

    /// The call by which `member` approves it, after the `earlier` ones. The last approval also carries it out.
    pub fn approval(&self, council: &Council, member: &AccountId, earlier: Option<&Approvals>) -> Vec<u8> {
        if council.members().len() == 1 {
            return self.0.clone();
        }
        let head = (AS_MULTI, council.threshold(), others(council, member), earlier.map(|earlier| earlier.opened));
        [head.encode(), self.0.clone(), (Compact(MAX_WEIGHT.0), Compact(MAX_WEIGHT.1)).encode()].concat()
    }
}

/// The call by which the first member to approve `call` drops all its `approvals`, and gets the deposit back.
pub fn withdrawal(council: &Council, call: Hash, approvals: &Approvals) -> Vec<u8> {
    (CANCEL_AS_MULTI, council.threshold(), others(council, &approvals.first), approvals.opened, call).encode()
}

/// The call that installs a runtime which root has allowed. Anybody may send it.
pub fn install(code: &[u8]) -> Vec<u8> {
    (APPLY_AUTHORIZED_UPGRADE, code).encode()
}
