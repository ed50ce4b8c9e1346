//! The calls that the client sends, and the transactions that carry them.
//!
//! Call indices are frozen, so they are written here rather than looked up in metadata that a server could falsify
//! to make a signature mean something else. Tests compare them with the runtime's own.

use crate::keys::Key;
use codec::{Compact, Decode, Encode};
use overdraft_primitives::{
    AccountId, Acknowledgement, Balance, BlockNumber, DeskNote, Hash, LoanId, Signature, SignedAgreement,
    SignedAllowanceChange, SignedInvitation, SignedTotalInvitation, SignedVoucher,
};
use sp_runtime::{generic::Era, traits::Verify, MultiAddress, Weight};

/// The version of the runtime's calls that this client speaks.
pub const TRANSACTION_VERSION: u32 = 1;

const PALLET_INDEX: u8 = 8;
const UTILITY_INDEX: u8 = 11;
const SIGNED_V4: u8 = 0x84;
const GENERAL_V5: u8 = 0x45;
/// How many blocks a signed transaction stays valid.
pub const MORTALITY: BlockNumber = 512;

/// Coins to lock for one payee.
#[derive(Clone, Debug, PartialEq, Eq, Encode)]
pub struct Pledge {
    /// The one account that they can pay.
    pub payee: AccountId,
    /// How much to add to what is locked already.
    pub amount: Balance,
    /// For how many blocks from now all of it can be drawn.
    pub duration: BlockNumber,
}

/// A call of the overdraft pallet. Its documentation there applies.
#[derive(Clone, Debug, Encode)]
#[allow(missing_docs, reason = "each variant mirrors the pallet's call of the same name")]
pub enum Call {
    #[codec(index = 0)]
    OpenLoan { signed: Box<SignedAgreement> },
    #[codec(index = 1)]
    OpenLoans { bundle: Vec<SignedAgreement> },
    #[codec(index = 5)]
    CloseLoan { borrower: AccountId, loan: LoanId },
    #[codec(index = 6)]
    ClaimInterest { borrower: AccountId, loan: LoanId },
    #[codec(index = 8)]
    SettleBundle { bundle: Vec<SignedVoucher>, max_loans: u32 },
    #[codec(index = 9)]
    Claim { signed: SignedVoucher, payee_signature: Signature },
    #[codec(index = 10)]
    CollectArrears { payer: AccountId, voucher: Hash, max_loans: u32 },
    #[codec(index = 11)]
    Pay { payee: AccountId, amount: Balance, max_loans: u32 },
    #[codec(index = 12)]
    Repay { loan: LoanId, amount: Option<Balance> },
    #[codec(index = 13)]
    CollectOverdue { borrower: AccountId, loan: LoanId },
    #[codec(index = 14)]
    WriteOff { borrower: AccountId, loan: LoanId },
    #[codec(index = 15)]
    SetIdentity { commitment: Hash },
    #[codec(index = 17)]
    LockCovers { bundle: Vec<Pledge> },
    #[codec(index = 18)]
    LockReserve { pledge: Pledge },
    #[codec(index = 19)]
    Join { signed: Box<SignedInvitation> },
    #[codec(index = 23)]
    GiveNotice { member: AccountId },
    #[codec(index = 24)]
    RepayCover { guarantor: AccountId, payee: AccountId, amount: Option<Balance> },
    #[codec(index = 25)]
    CollectCover { member: AccountId, guarantor: AccountId, payee: AccountId },
    #[codec(index = 26)]
    WriteOffCover { member: AccountId, payee: AccountId },
    #[codec(index = 28)]
    Acknowledge { acknowledgement: Acknowledgement, payee_signature: Signature },
}

impl Call {
    /// The call as the runtime encodes it.
    pub fn bytes(&self) -> Vec<u8> {
        (PALLET_INDEX, self).encode()
    }
}

/// A call that the pallet has had since runtime 6 or later. [`Call`] cannot gain a variant without breaking programs that match it.
#[derive(Clone, Debug, Encode)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant mirrors the pallet's call of the same name")]
pub enum LaterCall {
    #[codec(index = 29)]
    LowerLimit { member: AccountId, limit: Balance },
    #[codec(index = 30)]
    VoidInvitations { member: AccountId },
    #[codec(index = 31)]
    JoinWithTotal { signed: Box<SignedTotalInvitation> },
    #[codec(index = 33)]
    SetAllowances { signed: Box<SignedAllowanceChange> },
    #[codec(index = 34)]
    LowerTotal { member: AccountId, total: Balance },
    #[codec(index = 35)]
    RaiseTotal { member: AccountId, total: Balance },
    #[codec(index = 36)]
    RenewMemberships { members: Vec<AccountId>, duration: BlockNumber },
    #[codec(index = 37)]
    CollectSavings { member: AccountId, guarantor: AccountId, payee: AccountId },
    #[codec(index = 38)]
    RepayFor { borrower: AccountId, loan: LoanId, amount: Option<Balance> },
    #[codec(index = 39)]
    RepayCoverFor { member: AccountId, guarantor: AccountId, payee: AccountId, amount: Option<Balance> },
    #[codec(index = 40)]
    Note { note: DeskNote },
    #[codec(index = 41)]
    SettleBundleWithin { bundle: Vec<SignedVoucher>, max_loans: u32, expected: Weight },
}

impl LaterCall {
    /// The first `spec_version` that has this call.
    pub fn since(&self) -> u32 {
        match self {
            Self::LowerLimit { .. } | Self::VoidInvitations { .. } => 6,
            _ => 7,
        }
    }

    /// The call as the runtime encodes it.
    pub fn bytes(&self) -> Vec<u8> {
        (PALLET_INDEX, self).encode()
    }
}

/// How several calls in one transaction hang together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode)]
#[non_exhaustive]
pub enum Batch {
    /// All take effect, or none does. This is `utility.batchAll`.
    #[codec(index = 2)]
    AllOrNone,
    /// Each takes effect or fails by itself. This is `utility.forceBatch`.
    #[codec(index = 4)]
    Each,
}

impl Batch {
    /// The first `spec_version` that has it, and can say how each call ended.
    pub fn since(self) -> u32 {
        match self {
            Self::AllOrNone => 5,
            Self::Each => 7,
        }
    }
}

/// The encoded `calls` as one.
pub fn batch(batch: Batch, calls: &[Vec<u8>]) -> Vec<u8> {
    [(UTILITY_INDEX, batch, Compact(calls.len() as u64)).encode(), calls.concat()].concat()
}

/// What a signature binds a transaction to.
#[derive(Clone, Debug)]
pub struct Binding {
    /// The chain.
    pub genesis: Hash,
    /// The runtime's version.
    pub spec_version: u32,
    /// A recent finalized block, from which the transaction's life is counted.
    pub birth: (BlockNumber, Hash),
    /// The sender's next nonce.
    pub nonce: u32,
}

/// What the sender of a transaction signs. `birth` is the hash of the block from which its life is counted.
fn payload(call: &[u8], extensions: &[u8], spec_version: u32, genesis: Hash, birth: Hash) -> Vec<u8> {
    let payload = [call, extensions, &(spec_version, TRANSACTION_VERSION, genesis, birth).encode()].concat();
    match payload.len() {
        0..=256 => payload,
        _ => sp_crypto_hashing::blake2_256(&payload).into(),
    }
}

/// A transaction of the encoded `call` that `key` signs and pays for, with no tip.
pub fn signed(call: &[u8], key: &Key, binding: &Binding) -> Vec<u8> {
    let &Binding { genesis, spec_version, birth: (number, hash), nonce } = binding;
    let extensions = (Era::mortal(MORTALITY.into(), number.into()), Compact(nonce), Compact(0u128)).encode();
    let signature = key.sign_bytes(&payload(call, &extensions, spec_version, genesis, hash));
    let sender = MultiAddress::<AccountId, ()>::Id(key.account());
    [&(SIGNED_V4, sender, signature).encode(), &extensions, call].concat().encode()
}

/// All of a [`signed`] transaction that comes before its call.
type Head = (Compact<u32>, u8, MultiAddress<AccountId, ()>, Signature, (Era, Compact<u32>, Compact<u128>));

/// Whether the call of a [`signed`] transaction is this kind of `batch`.
pub(crate) fn is_batch(mut transaction: &[u8], batch: Batch) -> bool {
    Head::decode(&mut transaction).is_ok() && transaction.starts_with(&(UTILITY_INDEX, batch).encode())
}

/// Whether a [`signed`] transaction is for a runtime of this version, which only its signature records.
pub(crate) fn is_signed_for(mut transaction: &[u8], spec_version: u32, genesis: Hash, birth: Hash) -> bool {
    let Ok((_length, SIGNED_V4, MultiAddress::Id(sender), signature, extensions)) = Head::decode(&mut transaction)
    else {
        return false;
    };
    signature.verify(&payload(transaction, &extensions.encode(), spec_version, genesis, birth)[..], &sender)
}

/// A transaction with no sender, for a call that authorizes itself.
pub fn general(call: &[u8]) -> Vec<u8> {
    general_salted(call, 0)
}

/// A [`general`] transaction with `salt` as its nonce, which the chain ignores. A pool bans a transaction that it has refused for half
/// an hour, by its hash, so a call that may have become valid since must be sent with another salt.
pub fn general_salted(call: &[u8], salt: u32) -> Vec<u8> {
    let extension_version = 0u8;
    [&(GENERAL_V5, extension_version, Era::Immortal, Compact(salt), Compact(0u128)).encode(), call].concat().encode()
}
