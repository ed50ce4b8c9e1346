//! Sending a transaction and following it into a block.

use super::{
    calls::{self, Binding, Call, TRANSACTION_VERSION},
    storage::{self, AccountInfo},
    Node,
};
use crate::{
    keys::Key,
    text::{address, safe},
    Error, Result,
};
use codec::{Compact, Decode, Encode};
use jsonrpsee::{
    core::{
        client::{Subscription, SubscriptionClientT},
        ClientError,
    },
    rpc_params,
};
use overdraft_primitives::{planner::Plan, AccountId, Balance, Hash, LoanId, SignedVoucher};
use overdraft_risk::network::Account;
use serde::Deserialize;
use serde_json::Value;
use sp_core::Bytes;
use sp_runtime::DispatchError;

const WATCH: &str = "author_submitAndWatchExtrinsic";
/// The error codes with which a pool turns a transaction down.
const POOL_ERRORS: std::ops::RangeInclusive<i32> = 1010..=1030;
/// The one of them that says "Priority is too low": a rival waits with the same nonce, voucher or lane of claims.
const PLACE_TAKEN: i32 = 1014;
/// How often a transaction is offered to a pool in which its place is taken, a block apart.
const TURNS: u32 = 4;

/// A transaction that a node says is in a block. Only a proof at a finalized block makes that certain.
pub struct Included {
    /// The block.
    pub block: Hash,
    transaction: Vec<u8>,
}

/// The runtime API's account of a failure.
#[derive(Decode)]
struct Refusal {
    _error: DispatchError,
    name: String,
}

impl From<Refusal> for Error {
    /// `LenderLacksFunds` becomes `lender lacks funds (LenderLacksFunds)`.
    fn from(Refusal { name, .. }: Refusal) -> Self {
        let spaced = |c: char| c.is_ascii_uppercase().then_some(' ').into_iter().chain([c.to_ascii_lowercase()]);
        let words: String = name.chars().flat_map(spaced).collect();
        Self::Rejected(safe::line(&format!("{} ({name})", words.trim())))
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct RuntimeVersion {
    spec_version: u32,
    transaction_version: u32,
}

impl Node {
    /// What the next transaction of `account` on the chain `genesis` must be bound to.
    pub fn binding(&self, account: &AccountId, genesis: Hash) -> Result<Binding> {
        let RuntimeVersion { spec_version, transaction_version: found } =
            self.request("state_getRuntimeVersion", rpc_params![])?;
        if found != TRANSACTION_VERSION {
            return Err(Error::Newer { what: "chain's transaction format", found, known: TRANSACTION_VERSION });
        }
        let birth = self.finalized()?;
        let nonce = self.request("system_accountNextIndex", rpc_params![address::show(account)])?;
        Ok(Binding { genesis, spec_version, birth: (birth.number, birth.hash()), nonce })
    }

    /// `call` as a transaction that `key` signs.
    pub fn sign(&self, call: &Call, key: &Key, genesis: Hash) -> Result<Vec<u8>> {
        Ok(calls::signed(&call.bytes(), key, &self.binding(&key.account(), genesis)?))
    }

    /// The balance that the node says `account` has now.
    pub fn account(&self, account: &AccountId) -> Result<Account> {
        let key = Bytes(storage::under(&storage::accounts(), account));
        let stored: Option<Bytes> = self.request("state_getStorage", rpc_params![key])?;
        let info = stored.map(|bytes| AccountInfo::decode(&mut &bytes[..])).transpose();
        let info = info.map_err(|_| self.failure("it gave a balance that does not decode"))?.unwrap_or_default();
        Ok(Account { free: info.free, held: info.reserved, frozen: info.frozen, ..Account::default() })
    }

    /// What the sender of `transaction` must be able to pay before any refund.
    pub fn fee(&self, transaction: &[u8]) -> Result<Balance> {
        let arguments = [transaction, &(transaction.len() as u32).encode()].concat();
        let info: Bytes =
            self.request("state_call", rpc_params!["TransactionPaymentApi_query_info", Bytes(arguments)])?;
        let decoded = <(Compact<u64>, Compact<u64>, u8, Balance)>::decode(&mut &info[..]);
        decoded.map(|(_time, _size, _class, fee)| fee).map_err(|_| self.failure("its fee estimate does not decode"))
    }

    /// Fails with [`Error::Rejected`] if `call` would fail now.
    pub fn try_call(&self, sender: &AccountId, call: &Call) -> Result<()> {
        Ok(self.call::<std::result::Result<(), Refusal>>(
            "OverdraftApi_dry_run_call",
            (sender, call.bytes()),
            None,
        )??)
    }

    /// What collecting on `voucher` would do now. Fails with [`Error::Rejected`] if it cannot be collected.
    pub fn dry_run(&self, voucher: &SignedVoucher) -> Result<Plan<AccountId, LoanId>> {
        Ok(self.call::<std::result::Result<_, Refusal>>("OverdraftApi_dry_run", voucher, None)??)
    }

    /// Sends `transaction` and waits until it is in a block. Fails with [`Error::Rejected`] if the pool will not have
    /// it. If another transaction holds its place in the pool, it waits a few blocks for that one to leave.
    pub fn submit(&self, transaction: Vec<u8>) -> Result<Included> {
        let mut turns = 1..TURNS;
        let updates = loop {
            let params = rpc_params![Bytes(transaction.clone())];
            match self.runtime.block_on(self.client.subscribe(WATCH, params, "author_unwatchExtrinsic")) {
                Err(ClientError::Call(answer)) if answer.code() == PLACE_TAKEN && turns.next().is_some() => {
                    let height = self.header(None)?.number;
                    self.wait("a block", || Ok((self.header(None)?.number > height).then_some(())))?;
                }
                Err(ClientError::Call(answer)) if POOL_ERRORS.contains(&answer.code()) => {
                    let detail = answer.data().map(|data| format!(": {}", data.get().trim_matches('"')));
                    let cause = format!("{}{}", answer.message(), detail.unwrap_or_default());
                    return Err(Error::Rejected(safe::line(&cause)));
                }
                other => break other.map_err(|error| self.explain(WATCH, error))?,
            }
        };
        // A node drops a subscription without a word, so only the deadline tells that from a slow block.
        let block = self.runtime.block_on(async { tokio::time::timeout(self.timeout, self.follow(updates)).await });
        let block = block.map_err(|_| {
            self.failure(format!("it timed out after {:?} while a transaction waited for a block", self.timeout))
        })??;
        Ok(Included { block, transaction })
    }

    /// The first block in which `updates` put their transaction.
    async fn follow(&self, mut updates: Subscription<Value>) -> Result<Hash> {
        while let Some(Ok(update)) = updates.next().await {
            if let Some(block) = update.get("inBlock").or(update.get("finalized")) {
                return Hash::deserialize(block).map_err(|_| self.failure("it named a block that is no hash"));
            }
            if update == "invalid" || update == "dropped" || update.get("usurped").is_some() {
                return Err(Error::Rejected(safe::line(&format!("the transaction left the pool as {update}"))));
            }
        }
        Err(self.failure("the connection was lost while a transaction waited for a block"))
    }

    /// Fails with [`Error::Rejected`] if the call of an included transaction failed.
    pub fn outcome(&self, included: &Included) -> Result<()> {
        let block: Value = self.request("chain_getBlock", rpc_params![included.block])?;
        let wanted = format!("0x{}", hex::encode(&included.transaction));
        let extrinsics = block["block"]["extrinsics"].as_array();
        let index = extrinsics.and_then(|all| all.iter().position(|extrinsic| *extrinsic == wanted));
        let lost = || self.failure("a transaction is not in the block that it named");
        let outcome: Option<std::result::Result<(), Refusal>> =
            self.call("OverdraftApi_extrinsic_outcome", index.ok_or_else(lost)? as u32, Some(included.block))?;
        Ok(outcome.ok_or_else(lost)??)
    }
}
