//! The transaction pool of a [`Chain`](super::Chain). It follows `sc-transaction-pool`, but is never full.

use super::methods::{error, Outcome};
use crate::Sandbox;
use codec::{DecodeAll, Encode};
use overdraft_primitives::{AccountId, Hash};
use overdraft_runtime::{Runtime, System, UncheckedExtrinsic};
use overdraft_snapshot::rpc::Fault;
use serde_json::{json, Value};
use sp_block_builder::runtime_decl_for_block_builder::BlockBuilder;
use sp_runtime::transaction_validity::{
    InvalidTransaction, TransactionSource, TransactionValidity, TransactionValidityError, ValidTransaction,
};
use sp_transaction_pool::runtime_api::runtime_decl_for_tagged_transaction_queue::TaggedTransactionQueue;
use std::collections::HashMap;

/// How long a node refuses a transaction that it has found invalid. One that runs with `--dev` bans nothing.
const BAN_MS: u64 = 30 * 60_000;

struct Waiting {
    hash: Hash,
    transaction: UncheckedExtrinsic,
    validity: ValidTransaction,
}

#[derive(Default)]
pub(super) struct Pool {
    /// In the order of their arrival.
    waiting: Vec<Waiting>,
    /// The status with which each has left the pool.
    ends: HashMap<Hash, Value>,
    /// Until when each is banned.
    bans: HashMap<Hash, u64>,
}

fn validate(chain: &Sandbox, transaction: &UncheckedExtrinsic) -> TransactionValidity {
    let check = || Runtime::validate_transaction(TransactionSource::External, transaction.clone(), chain.head.hash());
    chain.history().read(chain.head.state_root, check)
}

fn refusal(code: i32, message: &str, data: impl Into<Value>) -> Fault {
    Fault::Answer { code, message: message.into(), data: Some(data.into().to_string()) }
}

pub(super) fn already_imported() -> Fault {
    refusal(1013, "Transaction Already Imported", "Any { .. }")
}

fn invalid(cause: TransactionValidityError) -> Fault {
    match cause {
        TransactionValidityError::Invalid(InvalidTransaction::Custom(code)) => {
            refusal(1010, "Invalid Transaction", format!("Custom error: {code}"))
        }
        TransactionValidityError::Invalid(cause) => refusal(1010, "Invalid Transaction", <&str>::from(cause)),
        TransactionValidityError::Unknown(cause) => refusal(1011, "Unknown Transaction Validity", format!("{cause:?}")),
    }
}

/// Applies `transaction` as a block's author does, who takes back whatever an invalid one has done.
fn apply(transaction: UncheckedExtrinsic) -> Result<(), TransactionValidityError> {
    sp_io::storage::start_transaction();
    let applied = Runtime::apply_extrinsic(transaction);
    match applied {
        Ok(_) => sp_io::storage::commit_transaction(),
        Err(_) => sp_io::storage::rollback_transaction(),
    }
    applied.map(drop)
}

impl Pool {
    /// Takes a transaction in, and gives its hash.
    pub fn submit(&mut self, chain: &Sandbox, bytes: &[u8], now_ms: u64) -> Outcome<Hash> {
        let hash = Hash::from(sp_io::hashing::blake2_256(bytes));
        if self.bans.get(&hash).is_some_and(|until| now_ms < *until) {
            return Err(error(1012, "Transaction is temporarily banned"));
        }
        if self.waiting.iter().any(|waiting| waiting.hash == hash) {
            return Err(already_imported());
        }
        let transaction = UncheckedExtrinsic::decode_all(&mut &*bytes)
            .map_err(|cause| error(1002, format!("Verification Error: {cause}")))?;
        let validity = validate(chain, &transaction).map_err(|cause| {
            self.bans.insert(hash, now_ms + BAN_MS);
            invalid(cause)
        })?;
        self.usurp(hash, &validity)?;
        self.ends.remove(&hash);
        self.waiting.push(Waiting { hash, transaction, validity });
        Ok(hash)
    }

    /// Drops the transactions whose place a new one wants, if it outbids them all together.
    fn usurp(&mut self, hash: Hash, new: &ValidTransaction) -> Outcome<()> {
        let is_rival = |old: &Waiting| old.validity.provides.iter().any(|tag| new.provides.contains(tag));
        let rivals = self.waiting.iter().filter(|old| is_rival(old));
        match rivals.map(|old| old.validity.priority).reduce(u64::saturating_add) {
            Some(old) if old >= new.priority => Err(refusal(
                1014,
                &format!("Priority is too low: ({old} vs {})", new.priority),
                "The transaction has too low priority to replace another transaction already in the pool.",
            )),
            _ => {
                let usurped = self.waiting.extract_if(.., |old| is_rival(old));
                self.ends.extend(usurped.map(|old| (old.hash, json!({ "usurped": hash }))));
                Ok(())
            }
        }
    }

    /// Those that the next block can have, in its order: the highest priority first, and none before one that it needs.
    fn ready(&self) -> Vec<&Waiting> {
        let mut rest: Vec<_> = self.waiting.iter().collect();
        rest.sort_by_key(|waiting| std::cmp::Reverse(waiting.validity.priority));
        let mut ready = Vec::<&Waiting>::new();
        loop {
            let is_provided = |tag: &Vec<u8>| ready.iter().any(|earlier| earlier.validity.provides.contains(tag));
            match rest.iter().position(|waiting| waiting.validity.requires.iter().all(is_provided)) {
                Some(place) => ready.push(rest.remove(place)),
                None => return ready,
            }
        }
    }

    /// The status of a transaction that the pool has taken, as a subscription gives it.
    pub fn status(&self, hash: Hash) -> Value {
        let is_ready = || self.ready().iter().any(|waiting| waiting.hash == hash);
        self.ends.get(&hash).cloned().unwrap_or_else(|| if is_ready() { "ready" } else { "future" }.into())
    }

    /// The nonce of `account` after its transactions that are ready.
    pub fn next_nonce(&self, chain: &Sandbox, account: &AccountId) -> u32 {
        let stored = chain.history().read(chain.head.state_root, || System::account_nonce(account));
        self.ready().iter().fold(stored, |nonce, waiting| {
            nonce + u32::from(waiting.validity.provides.contains(&(account, nonce).encode()))
        })
    }

    fn end(&mut self, hash: Hash, status: Value, now_ms: u64) {
        self.waiting.retain(|waiting| waiting.hash != hash);
        self.ends.insert(hash, status);
        self.bans.insert(hash, now_ms + BAN_MS);
    }

    /// Makes the next block, of all that is ready and fits.
    pub fn make_block(&mut self, chain: &mut Sandbox, now_ms: u64) {
        let each = |waiting: &Waiting| (waiting.hash, apply(waiting.transaction.clone()));
        let outcomes: Vec<_> = chain.block(|| self.ready().into_iter().map(each).collect());
        let mut is_full = false;
        for (hash, outcome) in outcomes {
            match outcome {
                Ok(()) => self.end(hash, json!({ "inBlock": chain.head.hash() }), now_ms),
                Err(cause) if cause.exhausted_resources() => is_full = true,
                // It waits for one that did not fit.
                Err(TransactionValidityError::Invalid(InvalidTransaction::Future)) if is_full => {}
                Err(_) => self.end(hash, "invalid".into(), now_ms),
            }
        }
        self.revalidate(chain, now_ms);
    }

    /// Drops what the best block has made invalid.
    pub fn revalidate(&mut self, chain: &Sandbox, now_ms: u64) {
        for waiting in std::mem::take(&mut self.waiting) {
            match validate(chain, &waiting.transaction) {
                Ok(validity) => self.waiting.push(Waiting { validity, ..waiting }),
                Err(_) => self.end(waiting.hash, "invalid".into(), now_ms),
            }
        }
    }
}
