//! The runtime API that lets any client sign Overdraft's messages and try a call before it sends it.
//!
//! polkadot-js finds it in the metadata as `api.call.overdraftApi`.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

use alloc::{string::String, vec::Vec};
use codec::{Decode, Encode};
use overdraft_primitives::{
    planner::{Plan, Settlement},
    AccountId, Acknowledgement, Agreement, AllowanceChange, Balance, Claim, Identity, Invitation, Journal, LoanId,
    Receipt, SignedAllowanceChange, SignedInvitation, SignedTotalInvitation, SignedVoucher, Statement, TotalInvitation,
    TotalSummary, Voucher,
};
use scale_info::TypeInfo;
use sp_runtime::{DispatchError, Weight};

/// Why a call fails.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Refusal {
    /// The error as the chain reports it.
    pub error: DispatchError,
    /// Its name, such as `VoucherExpired`, for clients that do not read metadata.
    pub name: String,
}

impl From<DispatchError> for Refusal {
    fn from(error: DispatchError) -> Self {
        Self { error, name: <&'static str>::from(error).into() }
    }
}

sp_api::decl_runtime_apis! {
    /// Bytes to sign, and dry runs. The payloads are refused at block 0, whose state cannot hold its own hash.
    ///
    /// They are a `Result` also because polkadot-js misreads a bare or optional `Vec<u8>` from a runtime API.
    #[api_version(3)]
    pub trait OverdraftApi {
        /// The bytes that a payer signs. Their BLAKE2b-256 hash is the voucher's id.
        fn voucher_payload(voucher: Voucher) -> Result<Vec<u8>, Refusal>;

        /// The bytes that lender and borrower both sign. Their hash is the loan's id.
        fn agreement_payload(agreement: Agreement) -> Result<Vec<u8>, Refusal>;

        /// The bytes that a payee signs to cash a voucher with `claim`.
        fn claim_payload(claim: Claim) -> Result<Vec<u8>, Refusal>;

        /// The bytes whose hash is the commitment for `set_identity`.
        fn identity_payload(identity: Identity) -> Result<Vec<u8>, Refusal>;

        /// Who would pay what if the voucher, or its arrears, were collected in the next block.
        /// That block draws its own order of lenders.
        fn dry_run(voucher: SignedVoucher) -> Result<Plan<AccountId, LoanId>, Refusal>;

        /// What the voucher has paid so far, or `None` if it has not been settled or its record has expired.
        fn receipt(voucher: Voucher) -> Option<Receipt>;

        /// Whether the SCALE-encoded `call` would succeed on this state if `signer` sent it, before fees. Only
        /// calls of the overdraft and balances pallets, and remarks, are tried, and only if they fit a block.
        fn dry_run_call(signer: AccountId, call: Vec<u8>) -> Result<(), Refusal>;

        /// How the extrinsic at `index` in this block ended, or `None` if there is none.
        fn extrinsic_outcome(index: u32) -> Option<Result<(), Refusal>>;

        /// The bytes that guarantor and member both sign. Their hash is the invitation's id.
        fn invitation_payload(invitation: Invitation) -> Result<Vec<u8>, Refusal>;

        /// Whether `join` would register this invitation now.
        fn dry_run_join(signed: SignedInvitation) -> Result<(), Refusal>;

        /// `dry_run`, with the parts that a reserve and a cover would give.
        fn dry_run_settlement(voucher: SignedVoucher) -> Result<Settlement<AccountId, LoanId>, Refusal>;

        /// What the guarantor of `member` can pay `payee` in the next block, within its cover and the member's limit.
        fn cover_room(member: AccountId, payee: AccountId) -> Balance;

        /// What this block did to the coins of `account`.
        fn statement(account: AccountId) -> Statement;

        /// The bytes that a payee signs for `acknowledge`.
        fn acknowledgement_payload(acknowledgement: Acknowledgement) -> Result<Vec<u8>, Refusal>;

        /// The bytes that guarantor and member both sign for a membership with a total. Their hash is its id.
        #[api_version(4)]
        fn total_invitation_payload(invitation: TotalInvitation) -> Result<Vec<u8>, Refusal>;

        /// Whether `join_with_total` would register this invitation now.
        #[api_version(4)]
        fn dry_run_join_with_total(signed: SignedTotalInvitation) -> Result<(), Refusal>;

        /// The bytes that a member signs for `set_allowances`.
        #[api_version(4)]
        fn allowance_change_payload(change: AllowanceChange) -> Result<Vec<u8>, Refusal>;

        /// Whether `set_allowances` would make this change now.
        #[api_version(4)]
        fn dry_run_allowances(signed: SignedAllowanceChange) -> Result<(), Refusal>;

        /// The total, the spare and the savings of `member` in the next block, or `None` if it has no total then.
        #[api_version(4)]
        fn total_summary(member: AccountId) -> Option<TotalSummary>;

        /// The part of `cover_room` that no other payee can take first. It leaves out the spare of a total.
        #[api_version(4)]
        fn kept_room(member: AccountId, payee: AccountId) -> Balance;

        /// What this block did to everybody's books.
        #[api_version(4)]
        fn journal() -> Journal;

        /// How each call of the batch at `index` in this block ended, if the batch went on after a failure.
        #[api_version(4)]
        fn batch_outcomes(index: u32) -> Vec<Result<(), Refusal>>;

        /// `dry_run_call`, with the weight that the call would use. `settle_bundle_within` takes that.
        #[api_version(4)]
        fn call_weight(signer: AccountId, call: Vec<u8>) -> Result<Weight, Refusal>;
    }
}
