//! Loans, vouchers and settlement for offline payments.
//!
//! # Key terms
//!
//! - A **loan** locks a lender's coins behind a borrower for a fixed span of blocks. Nobody can end it early, because
//!   payees with no connection count on it. Its **backstop** is what the lender covers past the lock, and its
//!   **earmark** limits it to one payee.
//! - A **voucher** is a payer's signed promise. Settling it pays the payee from the payer's balance, then through the
//!   payer's loans in random order. What cannot be found stays as **arrears**.
//! - A **reserve** locks a payer's own coins for one payee. A **cover** locks a guarantor's for one payee, behind all
//!   its **members**. Only vouchers draw them, and neither can shrink or end early.
//! - A member has a **total** for all payees together, or else a **limit** at each. It shares a total out as
//!   **allowances**, each for one payee. Any payee may draw the rest, the **spare**. Its **savings** are its own coins,
//!   from which its debts are collected once it has left.
//! - Whatever crosses a loan is a **debt** of its borrower, and whatever a cover pays is a debt of the member.
//! - **Tallies** record how each pair of accounts dealt with each other. Clients compute reputation from them. A
//!   voucher enters one only if its payee submits or **acknowledges** it, and an online payment never does.
//!
//! # Usage
//!
//! | to | call |
//! |---|---|
//! | open a loan signed offline | [`Pallet::open_loan`], [`Pallet::open_loans`] |
//! | open one online | [`Pallet::offer_loan`], then [`Pallet::accept_loan`] |
//! | cash a voucher | [`Pallet::settle`], [`Pallet::settle_bundle`], [`Pallet::settle_bundle_within`], or [`Pallet::claim`] with no balance |
//! | stand behind a voucher that somebody else has settled | [`Pallet::acknowledge`] |
//! | pay online | [`Pallet::pay`] |
//! | get the rest | [`Pallet::collect_arrears`], [`Pallet::collect_overdue`], [`Pallet::claim_interest`] |
//! | end a debt | [`Pallet::repay`], [`Pallet::repay_for`], [`Pallet::write_off`] |
//! | lock coins for one payee | [`Pallet::lock_reserve`], [`Pallet::lock_cover`], [`Pallet::lock_covers`] |
//! | start a membership with a total | [`Pallet::join_with_total`], or [`Pallet::admit_member`] |
//! | share that out, or change it | [`Pallet::set_allowances`], [`Pallet::lower_total`], [`Pallet::raise_total`] |
//! | start one with a limit | [`Pallet::join`], or [`Pallet::offer_membership`] and [`Pallet::accept_membership`] |
//! | extend either kind | [`Pallet::renew_memberships`] |
//! | end one, or cut it down | [`Pallet::give_notice`], [`Pallet::lower_limit`], [`Pallet::void_invitations`] |
//! | end a debt to a guarantor | [`Pallet::repay_cover`], [`Pallet::repay_cover_for`], [`Pallet::collect_cover`], [`Pallet::collect_savings`], [`Pallet::write_off_cover`] |
//! | tell the books that a payment is for cash | [`Pallet::note`] |
//!
//! # What a host runtime must provide
//!
//! Beyond the items of [`Config`]:
//!
//! | the runtime has | because |
//! |---|---|
//! | 32-byte accounts and hashes, and balances of 128 bits | Vouchers are signed with these types. |
//! | [`frame_system::AuthorizeCall`] as its first transaction extension | `claim`, both joins, `set_allowances` and `acknowledge` have no sender, so that somebody with no coins can use them. |
//! | [`KeepNonces`] as the system's `OnKilledAccount` and the balances' `AccountStore` | A payer can be reaped and refunded, and its old transactions must not run again. |
//! | a large `MaxConsumers` | A lender takes one consumer reference for each loan. |
//! | an existential deposit above zero | It keeps a lender alive while it is owed. |
//! | at most one block in each `BlockMs` | A payee with no connection works out the greatest height from its clock. |
//! | a fee multiplier that never falls below one, and `WeightToFee`, `ByteFee` and `EnvelopeFee` equal to its own | Payers refund settlements at those prices. If a transaction cost less, submitting would earn money. |
//! | randomness that a block's author cannot choose, such as `pallet-beacon` | It decides which lender pays first. |
//! | no other pallet that releases or takes this pallet's holds | They are what a payee has been guaranteed. |
//!
//! The pallet's `integrity_test` checks that the worst settlement and the clean-up fit in a block. Overdraft's wallets
//! also expect GRANDPA, the pallet's name `Overdraft` at index 8, and the transaction extensions of `overdraft-runtime`.
//!
//! # A draw is a slash
//!
//! When a payment draws on a lock, a cover or a reserve, the pallet takes the held coins with
//! [`BalancedHold::slash`](frame_support::traits::fungible::BalancedHold::slash), and gives them to the payee. Only a
//! slash takes coins that have been frozen since they were locked, and a later freeze must not undo a promise to an
//! offline payee. Interest and fees that come out of a hold are taken in the same way.
//!
//! Nobody is being punished, and a draw burns nothing. But the currency's `DoneSlashHandler` runs for each one, so do not
//! let it treat this pallet's hold reasons as an offence. Indexers should follow this pallet's own events.
//!
//! # Design
//!
//! Every payment goes through [`overdraft_primitives::planner`], which reads no storage itself; this pallet shows it
//! the ledger and applies its plan. Deadlines are checked where a record is used, so the clean-up in the hooks is
//! housekeeping that nothing waits for. Every record that a snapshot holds is backed by a deposit or has paid
//! `RecordFee`. No call needs a privileged origin. The invariants are listed on [`Pallet::do_try_state`].

#![cfg_attr(not(feature = "std"), no_std)]
#![deny(clippy::arithmetic_side_effects, clippy::float_arithmetic, clippy::indexing_slicing, clippy::unwrap_used)]

extern crate alloc;
// The mock names the pallet as the tests in `tests` do.
#[cfg(test)]
extern crate self as pallet_overdraft;

mod allowances;
mod batch;
#[cfg(any(test, feature = "runtime-benchmarks"))]
mod benchmarking;
mod bundles;
mod claims;
mod costs;
mod cover_debts;
mod cover_draws;
mod covers;
mod debts;
mod expiries;
mod fees;
mod funds;
mod housekeeping;
#[cfg(any(feature = "std", feature = "try-runtime"))]
mod invariants;
mod invitations;
mod ledger;
mod loans;
mod memberships;
#[cfg(test)]
#[path = "../tests/pallet/mock.rs"]
#[allow(clippy::arithmetic_side_effects, clippy::unwrap_used, reason = "a mock never runs on a chain")]
mod mock;
mod nonces;
mod offers;
mod openings;
mod reserves;
mod savings;
mod sections;
mod settlement;
mod standing;
mod till;
mod totals;
mod upgrade;
pub mod weights;
mod witnesses;

pub use covers::Pledge;
pub use expiries::Expiring;
pub use invitations::MembershipOffer;
pub use nonces::KeepNonces;
pub use offers::Offer;
pub use pallet::*;
pub use weights::WeightInfo;

use frame_support::pallet_macros::import_section;

const LOG_TARGET: &str = "runtime::overdraft";

#[import_section(sections::storage::storage)]
#[import_section(sections::events::events)]
#[import_section(sections::errors::errors)]
#[import_section(sections::calls::calls)]
#[frame_support::pallet]
#[allow(missing_docs, reason = "the macro generates public items without docs")]
pub mod pallet {
    use crate::{
        costs::{metered, times},
        cover_debts::Debtor,
        funds::Credit,
        housekeeping::Queue,
        Expiring, MembershipOffer, Offer, Pledge, WeightInfo,
    };
    use frame_support::{
        pallet_prelude::*,
        traits::{fungible, OnUnbalanced, Randomness, Time},
        weights::WeightToFee,
    };
    use frame_system::pallet_prelude::*;
    use overdraft_primitives::{
        total::MAX_OLD_DEBTS, AccountId, Acknowledgement, Agreement, Arrear, Balance, BlockNumber, Cover, CoverDebt,
        DeskNote, Hash, Invitation, Loan, LoanId, Membership, Ordered, Outcome, PatronKind, Receipt, Reserve, Rules,
        Signature, SignedAgreement, SignedAllowanceChange, SignedInvitation, SignedTotalInvitation, SignedVoucher,
        Slot, Tally, Tariff, TotalInvitation, TotalMembership, VoucherId,
    };

    const STORAGE_VERSION: StorageVersion = StorageVersion::new(overdraft_primitives::STORAGE_VERSION);

    #[pallet::pallet]
    #[pallet::storage_version(STORAGE_VERSION)]
    pub struct Pallet<T>(_);

    /// An account takes one consumer reference for each loan that it has made, so the runtime's `MaxConsumers` must
    /// be large.
    #[pallet::config]
    pub trait Config: frame_system::Config<AccountId = AccountId, Hash = Hash> {
        /// The coins. A lock pays even if its coins are frozen after it opens.
        type Currency: fungible::Mutate<AccountId, Balance = Balance>
            + fungible::MutateHold<AccountId, Reason = Self::RuntimeHoldReason>
            + fungible::BalancedHold<AccountId>;
        /// The runtime's hold reasons.
        type RuntimeHoldReason: From<HoldReason>;
        /// Seeds the order of lenders.
        type Randomness: Randomness<Hash, BlockNumberFor<Self>>;
        /// The block's timestamp, in Unix milliseconds.
        type Time: Time<Moment = u64>;
        /// Takes closing fees, the fees for records, and those of calls with no sender.
        type Fees: OnUnbalanced<Credit<Self>>;
        /// Prices weight, as the transaction fee does. It must be linear.
        type WeightToFee: WeightToFee<Balance = Balance>;
        /// The congestion surcharge on transaction fees, as a factor.
        type FeeMultiplier: Get<sp_runtime::FixedU128>;
        /// Benchmarked weights, such as [`crate::weights::SubstrateWeight`].
        type WeightInfo: WeightInfo;

        /// The transaction fee for one byte.
        #[pallet::constant]
        type ByteFee: Get<Balance>;
        /// The transaction fee for a signed transaction, leaving out its call.
        #[pallet::constant]
        type EnvelopeFee: Get<Balance>;
        /// The least time between two blocks, in milliseconds.
        #[pallet::constant]
        type BlockMs: Get<u64>;
        /// How many loans deep a settlement goes.
        #[pallet::constant]
        type MaxDepth: Get<u32>;
        /// How many loans one settlement reads.
        #[pallet::constant]
        type MaxLoansRead: Get<u32>;
        /// How many loans that have not ended a borrower may have.
        #[pallet::constant]
        type MaxLoansPerBorrower: Get<u32>;
        /// How many items a bundle holds.
        #[pallet::constant]
        type MaxBundle: Get<u32>;
        /// How many blocks ahead a voucher's or an agreement's deadline may lie.
        #[pallet::constant]
        type MaxValidity: Get<BlockNumber>;
        /// The longest term of a loan, and the longest repayment time, in blocks.
        #[pallet::constant]
        type MaxDuration: Get<BlockNumber>;
        /// The length of an epoch of tallies, in blocks. Changing it needs a migration of the tallies.
        #[pallet::constant]
        type EpochLength: Get<BlockNumber>;
        /// How many epochs of tallies before the current one are kept.
        #[pallet::constant]
        type EpochsKept: Get<u32>;
        /// How many expired records of each kind every block removes, however full it is. Idle blocks remove more.
        #[pallet::constant]
        type SweepsPerBlock: Get<u32>;
        /// Charged for each new record that lasts and has no deposit: a tally, arrears, or the note of a notice.
        #[pallet::constant]
        type RecordFee: Get<Balance>;
        /// Held for the record of a loan, an offer, a cover, a reserve or a membership.
        #[pallet::constant]
        type LoanDeposit: Get<Balance>;
        /// Held for good for an identity commitment.
        #[pallet::constant]
        type IdentityDeposit: Get<Balance>;
    }

    #[pallet::composite_enum]
    pub enum HoldReason {
        /// A lender's coins, locked behind a borrower.
        #[codec(index = 0)]
        Lock,
        /// A borrower's unpaid interest and closing fees.
        #[codec(index = 1)]
        Charges,
        /// Storage deposits.
        #[codec(index = 2)]
        Deposit,
        /// A guarantor's coins, locked for one payee.
        #[codec(index = 3)]
        Cover,
        /// A payer's own coins, locked for one payee.
        #[codec(index = 4)]
        Reserve,
        /// A member's own coins, held for its guarantor.
        #[codec(index = 5)]
        Savings,
    }

    #[pallet::genesis_config]
    #[derive(frame_support::DefaultNoBound)]
    pub struct GenesisConfig<T: Config> {
        #[serde(skip)]
        pub _config: PhantomData<T>,
    }

    #[pallet::genesis_build]
    impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
        fn build(&self) {
            Pallet::<T>::publish_constants();
        }
    }

    #[pallet::hooks]
    impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
        fn on_initialize(_: BlockNumberFor<T>) -> Weight {
            Self::sweep_reserved().saturating_add(Self::index_old_loans())
        }

        fn on_finalize(_: BlockNumberFor<T>) {
            LastRefunded::<T>::kill();
            Self::note_start();
        }

        fn on_idle(_: BlockNumberFor<T>, remaining: Weight) -> Weight {
            Self::sweep_idle(remaining)
        }

        fn on_runtime_upgrade() -> Weight {
            Self::upgrade()
        }

        #[cfg(feature = "try-runtime")]
        fn pre_upgrade() -> Result<alloc::vec::Vec<u8>, sp_runtime::TryRuntimeError> {
            Self::check_before_upgrade()
        }

        #[cfg(feature = "try-runtime")]
        fn post_upgrade(before: alloc::vec::Vec<u8>) -> Result<(), sp_runtime::TryRuntimeError> {
            Self::check_after_upgrade(&before)
        }

        #[cfg(feature = "std")]
        fn integrity_test() {
            Self::check_constants();
        }

        #[cfg(feature = "try-runtime")]
        fn try_state(_: BlockNumberFor<T>) -> Result<(), sp_runtime::TryRuntimeError> {
            Self::do_try_state()
        }
    }
}
