//! What the Overdraft chain and its offline client must agree on, with no storage and no I/O.
//!
//! - [`signing`]: how a message becomes the bytes that are signed, and its id.
//! - [`messages`]: the [`Agreement`], [`Voucher`], [`Claim`] and [`Identity`] that people sign.
//! - [`membership`]: the [`Invitation`] that a guarantor and a member sign, and its rules of notice.
//! - [`total`] and [`allowance`]: the kind of membership whose total is shared out among payees.
//! - [`loan`], [`pledges`] and [`records`]: what the chain stores, and a client reads back out of a proof.
//! - [`rules`]: the limits and fees of one chain.
//! - [`handover`]: the mark of a block in which the validators change.
//! - [`planner`]: the pure function that decides who pays what in a settlement.
//!
//! The types are concrete rather than generic over a runtime, because their encoding is signed and must never change.
//!
//! ```
//! use overdraft_primitives::{Message, Voucher};
//! use sp_core::{sr25519, Pair, H256};
//!
//! let payer = sr25519::Pair::from_seed(&[1; 32]);
//! let voucher = Voucher {
//!     payer: payer.public().into(),
//!     payee: [2; 32].into(),
//!     amount: 5,
//!     challenge: [3; 16],
//!     valid_until: 1_000,
//! };
//! let payload = voucher.payload(H256::repeat_byte(9));
//! let signature = payer.sign(payload.bytes()).into();
//! assert!(payload.verify(&signature, &voucher.payer).is_some());
//! ```

#![no_std]
#![deny(
    clippy::arithmetic_side_effects,
    clippy::expect_used,
    clippy::float_arithmetic,
    clippy::indexing_slicing,
    clippy::panic,
    clippy::unwrap_used
)]

extern crate alloc;

pub mod allowance;
pub mod dues;
pub mod handover;
pub mod journal;
pub mod loan;
pub mod membership;
pub mod messages;
pub mod planner;
pub mod pledges;
pub mod records;
pub mod rules;
pub mod signing;
pub mod statement;
pub mod total;

pub use allowance::{Allowance, AllowanceChange, AllowanceError, SignedAllowanceChange};
pub use journal::{DeskNote, Journal};
pub use loan::{Due, Loan, Refill};
pub use membership::{Invitation, InvitationError, LowerLimit, Membership, SignedInvitation};
pub use messages::{
    Acknowledgement, Agreement, Claim, Identity, OnlinePayment, SignedAgreement, SignedVoucher, TermsError, Voucher,
};
#[doc(hidden)]
pub use pledges::Tie;
pub use pledges::{Cover, CoverDebt, PatronKind, Reserve};
pub use records::{Arrear, Ordered, Outcome, Receipt, Slot, Tally};
pub use rules::{FeeSchedule, Rules, Tariff};
pub use signing::{Form, Message, Payload};
pub use statement::{Movement, Statement};
pub use total::{SignedTotalInvitation, TotalInvitation, TotalMembership, TotalSummary};

/// An account: an sr25519 or ed25519 public key, or the hash of an ecdsa one.
pub type AccountId = sp_runtime::AccountId32;
/// Money, in the smallest unit. One token is [`TOKEN`] of them.
pub type Balance = u128;
/// A block's height, or a number of blocks.
pub type BlockNumber = u32;
/// A BLAKE2b-256 hash.
pub type Hash = sp_core::H256;
/// A signature by any of the three kinds of key.
pub type Signature = sp_runtime::MultiSignature;
/// The id of an [`Agreement`], and of the loan that it opens.
pub type LoanId = Hash;
/// The id of a [`Voucher`].
pub type VoucherId = Hash;

/// Decimal places of a token.
pub const DECIMALS: u32 = 12;
/// One token.
pub const TOKEN: Balance = 10u128.pow(DECIMALS);
/// The layout of the pallet's storage that these types describe. It must stay 1: released wallets refuse a chain with a
/// higher one, and are offline when a chain upgrades. New data goes in new storage.
pub const STORAGE_VERSION: u16 = 1;
