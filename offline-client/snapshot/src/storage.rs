//! Where the chain keeps what the client reads. Tests compare each key with the runtime's own.

use codec::{Decode, Encode};
use overdraft_primitives::{AccountId, Balance, BlockNumber, Hash, Ordered};
use sp_crypto_hashing::{blake2_128, twox_128, twox_64};

/// The length of the prefix that names a pallet's storage item.
pub const ITEM_LEN: usize = 32;
/// The length of an account in a key: its hash, then itself.
pub const ACCOUNT_LEN: usize = 48;

/// What `System::Account` starts with.
#[derive(Debug, Default, Decode)]
pub struct AccountInfo {
    /// The nonce, and three reference counts.
    pub counters: [u32; 4],
    /// The free balance.
    pub free: Balance,
    /// What is on hold.
    pub reserved: Balance,
    /// What is frozen.
    pub frozen: Balance,
}

fn item(pallet: &str, name: &str) -> Vec<u8> {
    [twox_128(pallet.as_bytes()), twox_128(name.as_bytes())].concat()
}

/// The part of a map under `prefix` that belongs to `account`.
pub fn under(prefix: &[u8], account: &AccountId) -> Vec<u8> {
    let account: &[u8] = account.as_ref();
    [prefix, &blake2_128(account), account].concat()
}

/// Balances, by account.
pub fn accounts() -> Vec<u8> {
    item("System", "Account")
}

/// Loans, by borrower and id.
pub fn loans() -> Vec<u8> {
    item("Overdraft", "Loans")
}

/// Arrears, by payer and voucher.
pub fn arrears() -> Vec<u8> {
    item("Overdraft", "Arrears")
}

/// One epoch's tallies, by debtor and creditor.
pub fn tallies(epoch: u32) -> Vec<u8> {
    [item("Overdraft", "Tallies"), Ordered::from(epoch).encode()].concat()
}

/// Identity commitments, by account.
pub fn identities() -> Vec<u8> {
    item("Overdraft", "Identities")
}

/// Covers, by guarantor and payee.
pub fn covers() -> Vec<u8> {
    item("Overdraft", "Covers")
}

/// Reserves, by payer and payee.
pub fn reserves() -> Vec<u8> {
    item("Overdraft", "Reserves")
}

/// Memberships with a limit, by member.
pub fn memberships() -> Vec<u8> {
    item("Overdraft", "Memberships")
}

/// Memberships with a total, by member.
pub fn totals() -> Vec<u8> {
    item("Overdraft", "Totals")
}

/// Savings, by member and guarantor.
pub fn savings() -> Vec<u8> {
    item("Overdraft", "Savings")
}

/// Debts through covers, by member, guarantor and payee.
pub fn cover_debts() -> Vec<u8> {
    item("Overdraft", "CoverDebts")
}

/// Members and debtors, by guarantor.
pub fn members() -> Vec<u8> {
    item("Overdraft", "Members")
}

/// The block before which the invitations of `guarantor` to `member` are void.
pub fn dismissal(guarantor: &AccountId, member: &AccountId) -> Vec<u8> {
    under(&under(&item("Overdraft", "Dismissals"), guarantor), member)
}

/// The accounts that have an earmark, a reserve or a cover, by its payee.
pub fn patrons() -> Vec<u8> {
    item("Overdraft", "Patrons")
}

/// The price of records.
pub fn tariff() -> Vec<u8> {
    item("Overdraft", "CurrentTariff")
}

/// What tells this run of the chain from another of the same genesis.
pub fn run_id() -> Vec<u8> {
    item("Overdraft", "RunId")
}

/// The receipt of a voucher or an online payment.
pub fn receipt(valid_until: BlockNumber, id: Hash) -> Vec<u8> {
    [item("Overdraft", "Receipts"), (Ordered::from(valid_until), id).encode()].concat()
}

/// The outcome of a voucher that somebody other than its payee has settled, while that waits for the payee's word.
pub fn unwitnessed(valid_until: BlockNumber, id: Hash) -> Vec<u8> {
    [item("Overdraft", "Unwitnessed"), (Ordered::from(valid_until), id).encode()].concat()
}

/// The mark that an agreement or an invitation has been used.
pub fn used_agreement(open_by: BlockNumber, id: Hash) -> Vec<u8> {
    [item("Overdraft", "UsedAgreements"), (Ordered::from(open_by), id).encode()].concat()
}

/// The chain's limits and fees.
pub fn rules() -> Vec<u8> {
    item("Overdraft", "CurrentRules")
}

/// The version of the pallet's storage.
pub fn version() -> Vec<u8> {
    item("Overdraft", ":__STORAGE_VERSION__:")
}

/// The version of the runtime that made the block, as a compact number, and then its name.
pub fn runtime() -> Vec<u8> {
    item("System", "LastRuntimeUpgrade")
}

/// The block's timestamp.
pub fn time() -> Vec<u8> {
    item("Timestamp", "Now")
}

/// The hash of an earlier block. The chain keeps block 0's, and those of the last few hours.
pub fn block_hash(block: BlockNumber) -> Vec<u8> {
    [&item("System", "BlockHash")[..], &twox_64(&block.encode()), &block.encode()].concat()
}

/// The GRANDPA validators of the genesis, once they have been replaced.
pub fn first_validators() -> Vec<u8> {
    item("Validators", "FirstSet")
}

/// The last block of a retired set of validators.
pub fn handover(set_id: u64) -> Vec<u8> {
    [&item("Validators", "Handovers")[..], &twox_64(&set_id.encode()), &set_id.encode()].concat()
}

/// The GRANDPA validators.
pub fn validators() -> Vec<u8> {
    item("Grandpa", "Authorities")
}

/// The number of the current set of validators.
pub fn set_id() -> Vec<u8> {
    item("Grandpa", "CurrentSetId")
}

/// The [name of the money](crate::currency::Currency). No pallet reads it, so a chain of any runtime can be given one.
pub fn currency() -> Vec<u8> {
    b":overdraft:currency".into()
}

/// The members and the threshold of the council. They count only if they come to the [upgrade key](upgrade_key).
pub fn council() -> Vec<u8> {
    b":overdraft:council".into()
}

/// The account that can act as root.
pub fn upgrade_key() -> Vec<u8> {
    item("Sudo", "Key")
}

/// The validators' Aura keys, in the order of their [GRANDPA keys](validators).
pub fn authors() -> Vec<u8> {
    item("Aura", "Authorities")
}

/// The hash of the runtime that root has allowed, until that is installed.
pub fn authorized_upgrade() -> Vec<u8> {
    item("System", "AuthorizedUpgrade")
}

/// The open approvals of the multisig account `council`. Each key ends in the hash of their call.
pub fn approvals(council: &AccountId) -> Vec<u8> {
    let council: &[u8] = council.as_ref();
    [&item("Multisig", "Multisigs")[..], &twox_64(council), council].concat()
}
