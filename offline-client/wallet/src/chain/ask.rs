//! What a node is asked before a transaction is sent. None of it is proved.

use super::{
    calls::{self, Binding, Call, LaterCall, TRANSACTION_VERSION},
    storage::{self, AccountInfo},
    Node,
};
use crate::{
    keys::Key,
    text::{address, safe},
    Error, Result,
};
use codec::{Compact, Decode, Encode};
use overdraft_primitives::{
    planner::Plan, AccountId, Balance, BlockNumber, Hash, LoanId, Membership, Receipt, SignedAllowanceChange,
    SignedInvitation, SignedTotalInvitation, SignedVoucher, TotalMembership,
};
use overdraft_risk::network::Account;
use serde::Deserialize;
use serde_json::json;
use sp_core::Bytes;
use sp_crypto_hashing::twox_128;
use sp_runtime::{DispatchError, Weight};

/// The runtime API's account of a failure.
#[derive(Decode)]
pub(super) struct Refusal {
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

/// What collecting on a voucher would do.
pub(crate) struct Trial {
    pub plan: Plan<AccountId, LoanId>,
    /// Whether it has been settled, so that the plan is for its arrears.
    pub is_settled: bool,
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
            self.ask("state_getRuntimeVersion", json!([]))?;
        if found != TRANSACTION_VERSION {
            return Err(Error::Newer { what: "chain's transaction format", found, known: TRANSACTION_VERSION });
        }
        let birth = self.finalized()?;
        let nonce = self.ask("system_accountNextIndex", json!([address::show(account)]))?;
        Ok(Binding { genesis, spec_version, birth: (birth.number, birth.hash()), nonce })
    }

    /// `call` as a transaction that `key` signs.
    pub fn sign(&self, call: &Call, key: &Key, genesis: Hash) -> Result<Vec<u8>> {
        Ok(calls::signed(&call.bytes(), key, &self.binding(&key.account(), genesis)?))
    }

    /// The balance that the node says `account` has now.
    pub fn account(&self, account: &AccountId) -> Result<Account> {
        let info: AccountInfo = self.stored(storage::under(&storage::accounts(), account))?.unwrap_or_default();
        Ok(Account { free: info.free, held: info.reserved, frozen: info.frozen, ..Account::default() })
    }

    /// What the sender of `transaction` must be able to pay before any refund.
    pub fn fee(&self, transaction: &[u8]) -> Result<Balance> {
        self.weight_and_fee(transaction).map(|(_, fee)| fee)
    }

    /// The time that `transaction` declares, in picoseconds.
    pub(crate) fn weight(&self, transaction: &[u8]) -> Result<u64> {
        self.weight_and_fee(transaction).map(|(weight, _)| weight)
    }

    fn weight_and_fee(&self, transaction: &[u8]) -> Result<(u64, Balance)> {
        let arguments = [transaction, &(transaction.len() as u32).encode()].concat();
        let info: Bytes = self.ask("state_call", json!(["TransactionPaymentApi_query_info", Bytes(arguments)]))?;
        let decoded = <(Compact<u64>, Compact<u64>, u8, Balance)>::decode(&mut &info[..]);
        decoded
            .map(|(time, _size, _class, fee)| (time.0, fee))
            .map_err(|_| self.failure("its fee estimate does not decode"))
    }

    /// Fails with [`Error::Rejected`] if `call` would fail now.
    pub fn try_call(&self, sender: &AccountId, call: &Call) -> Result<()> {
        self.try_encoded(sender, &call.bytes())
    }

    pub(crate) fn try_encoded(&self, sender: &AccountId, call: &[u8]) -> Result<()> {
        Ok(self.call::<std::result::Result<(), Refusal>>("OverdraftApi_dry_run_call", (sender, call), None)??)
    }

    /// The weight to declare for the encoded `call`: what it would use now, and a quarter more. The block draws another
    /// order of lenders, and the state may move before it.
    pub fn expected_weight(&self, sender: &AccountId, call: &[u8]) -> Result<Weight> {
        let used =
            self.call::<std::result::Result<Weight, Refusal>>("OverdraftApi_call_weight", (sender, call), None)??;
        Ok(used.saturating_add(used.div(4)))
    }

    /// What collecting on `voucher` would do now. Fails with [`Error::Rejected`] if it cannot be collected.
    pub fn dry_run(&self, voucher: &SignedVoucher) -> Result<Plan<AccountId, LoanId>> {
        Ok(self.call::<std::result::Result<_, Refusal>>("OverdraftApi_dry_run", voucher, None)??)
    }

    /// What collecting on each of `vouchers` would do now, asked all at once.
    pub(crate) fn try_vouchers(&self, vouchers: &[&SignedVoucher]) -> Vec<Result<Trial>> {
        let plans = self.call_all::<std::result::Result<_, Refusal>>(
            "OverdraftApi_dry_run",
            vouchers.iter().map(|signed| (signed, None)),
        );
        let plans: Vec<Result<_>> = plans.into_iter().map(|plan| Ok(plan??)).collect();
        let open =
            vouchers.iter().zip(&plans).filter(|(_, plan)| plan.is_ok()).map(|(signed, _)| (&signed.voucher, None));
        let mut receipts = self.call_all::<Option<Receipt>>("OverdraftApi_receipt", open).into_iter();
        let trial =
            |plan: Result<_>| Ok(Trial { plan: plan?, is_settled: receipts.next().transpose()?.flatten().is_some() });
        plans.into_iter().map(trial).collect()
    }

    /// Fails with [`Error::Rejected`] if `signed` could not be registered now.
    pub fn try_join(&self, signed: &SignedInvitation) -> Result<()> {
        Ok(self.call::<std::result::Result<(), Refusal>>("OverdraftApi_dry_run_join", signed, None)??)
    }

    pub(crate) fn try_join_with_total(&self, signed: &SignedTotalInvitation) -> Result<()> {
        Ok(self.call::<std::result::Result<(), Refusal>>("OverdraftApi_dry_run_join_with_total", signed, None)??)
    }

    pub(crate) fn try_allowances(&self, signed: &SignedAllowanceChange) -> Result<()> {
        Ok(self.call::<std::result::Result<(), Refusal>>("OverdraftApi_dry_run_allowances", signed, None)??)
    }

    /// Whether the node says that the block at `height` has no transaction in it.
    pub(crate) fn is_idle_at(&self, height: BlockNumber) -> Result<bool> {
        // What a block weighs starts with the two classes of transaction, each as two compact numbers.
        const NO_WEIGHT: [u8; 4] = [0; 4];
        let key = [twox_128(b"System"), twox_128(b"BlockWeight")].concat();
        let weight: Option<Bytes> = self.ask("state_getStorage", json!([Bytes(key), self.block_hash(height)?]))?;
        Ok(weight.is_some_and(|bytes| bytes.starts_with(&NO_WEIGHT)))
    }

    /// Whether the node says that its runtime has `call`.
    pub(crate) fn has_call(&self, call: &LaterCall) -> Result<bool> {
        Ok(self.spec_version()? >= call.since())
    }

    pub(crate) fn spec_version(&self) -> Result<u32> {
        Ok(self.ask::<RuntimeVersion>("state_getRuntimeVersion", json!([]))?.spec_version)
    }

    /// The terms of the membership that the node says `member` has in the next block, and all of it if it has a total.
    pub(crate) fn running_membership(
        &self,
        member: &AccountId,
    ) -> Result<Option<(Membership, Option<TotalMembership>)>> {
        let found = match self.stored::<Membership>(storage::under(&storage::memberships(), member))? {
            Some(terms) => Some((terms, None)),
            None => {
                let total = self.stored::<TotalMembership>(storage::under(&storage::totals(), member))?;
                total.map(|own| (own.terms.clone(), Some(own)))
            }
        };
        let height = self.header(None)?.number;
        Ok(found.filter(|(terms, _)| terms.end > height))
    }
}
