//! The people who hold a market's upgrade key together.

use codec::{Decode, Encode};
use overdraft_primitives::AccountId;
use serde::Serialize;

/// The first byte of what is stored.
const VERSION: u8 = 1;
/// The runtime's limit for one multisig account.
const MAX_MEMBERS: usize = 100;
/// What `pallet-multisig` hashes before the members and the threshold.
const MULTISIG_PREFIX: &[u8; 16] = b"modlpy/utilisuba";

/// One person, or several of whom some number must agree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Council {
    members: Vec<AccountId>,
    threshold: u16,
}

/// Why some people are no council.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[serde(tag = "code", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence above each variant says what it and its values are")]
pub enum CouncilError {
    #[error("the council names {member} twice")]
    MemberTwice { member: String },
    #[error("a council has 1 to {MAX_MEMBERS} members, not {count}")]
    CouncilSize { count: usize },
    #[error("the threshold of a council of {count} is from {least} to {count}, not {threshold}")]
    BadThreshold { threshold: u16, least: usize, count: usize },
}

impl Council {
    /// The council of `members`, in any order. With no `threshold`, more than half of them must agree.
    pub fn new(mut members: Vec<AccountId>, threshold: Option<u16>) -> Result<Self, CouncilError> {
        let count = members.len();
        if !(1..=MAX_MEMBERS).contains(&count) {
            return Err(CouncilError::CouncilSize { count });
        }
        members.sort();
        if let Some(pair) = members.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(CouncilError::MemberTwice { member: pair[0].to_string() });
        }
        let (threshold, least) = (threshold.unwrap_or(count as u16 / 2 + 1), count.min(2));
        match (least..=count).contains(&threshold.into()) {
            true => Ok(Self { members, threshold }),
            false => Err(CouncilError::BadThreshold { threshold, least, count }),
        }
    }

    /// The council that is `member` alone.
    pub fn of_one(member: AccountId) -> Self {
        Self { members: vec![member], threshold: 1 }
    }

    /// Its members, in the order of their keys.
    pub fn members(&self) -> &[AccountId] {
        &self.members
    }

    /// How many of them must agree.
    pub fn threshold(&self) -> u16 {
        self.threshold
    }

    /// What to say of a council that cannot do without any of its members, though it has several.
    pub fn frailty(&self) -> Option<&'static str> {
        let needs_all = self.members.len() > 1 && self.members.len() == usize::from(self.threshold);
        needs_all.then_some("all of this council must agree, so if one loses a key, nothing can ever be changed again")
    }

    /// The account that holds the upgrade key: a lone member's own, or else the multisig account of them all.
    pub fn account(&self) -> AccountId {
        match &self.members[..] {
            [only] => only.clone(),
            members => sp_crypto_hashing::blake2_256(&(MULTISIG_PREFIX, members, self.threshold).encode()).into(),
        }
    }

    /// The value under [`storage::council`](overdraft_snapshot::storage::council).
    pub fn to_stored(&self) -> Vec<u8> {
        (VERSION, &self.members, self.threshold).encode()
    }

    /// Reads such a value.
    pub fn from_stored(mut bytes: &[u8]) -> Option<Self> {
        let (_version, members, threshold) = <(u8, Vec<AccountId>, u16)>::decode(&mut bytes).ok()?;
        Self::new(members, Some(threshold)).ok()
    }
}
