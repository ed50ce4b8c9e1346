//! Loans, vouchers and settlement for offline payments.
//!
//! # Key terms
//!
//! - A **loan** locks a lender's coins behind a borrower for a fixed span of blocks. Nobody can end it early, because
//!   payees with no connection count on it. Its **backstop** is what the lender covers past the lock, and its
//!   **earmark** limits it to one payee.
//! - A **voucher** is a payer's signed promise. Settling it pays the payee from the payer's balance, then through the
//!   payer's loans in random order. What cannot be found stays as **arrears**.
//! - Whatever crosses a loan is a **debt** of its borrower.
//! - **Tallies** record how each pair of accounts dealt with each other. Clients compute reputation from them.
//!
//! # Usage
//!
//! | to | call |
//! |---|---|
//! | open a loan signed offline | [`Pallet::open_loan`], [`Pallet::open_loans`] |
//! | open one online | [`Pallet::offer_loan`], then [`Pallet::accept_loan`] |
//! | cash a voucher | [`Pallet::settle`], [`Pallet::settle_bundle`], or [`Pallet::claim`] with no balance |
//! | pay online | [`Pallet::pay`] |
//! | get the rest | [`Pallet::collect_arrears`], [`Pallet::collect_overdue`], [`Pallet::claim_interest`] |
//! | end a debt | [`Pallet::repay`], [`Pallet::write_off`] |
//!
//! # Design
//!
//! Every payment goes through [`overdraft_primitives::planner`], which reads no storage itself; this pallet shows it
//! the ledger and applies its plan. Deadlines are checked where a record is used, so the clean-up in the hooks is
//! housekeeping that nothing waits for. Every record either expires or is backed by a deposit. No call needs a
//! privileged origin. The invariants are listed on [`Pallet::do_try_state`].

#![cfg_attr(not(feature = "std"), no_std)]
#![deny(clippy::arithmetic_side_effects, clippy::float_arithmetic, clippy::indexing_slicing, clippy::unwrap_used)]

extern crate alloc;

#[cfg(feature = "runtime-benchmarks")]
mod benchmarking;
mod claims;
mod costs;
mod debts;
mod funds;
mod housekeeping;
#[cfg(any(feature = "std", feature = "try-runtime"))]
mod invariants;
mod ledger;
mod loans;
mod offers;
mod settlement;
mod standing;
mod weights;

pub use offers::Offer;
pub use pallet::*;
pub use weights::WeightInfo;

const LOG_TARGET: &str = "runtime::overdraft";

#[frame_support::pallet]
#[allow(missing_docs, reason = "the macro generates public items without docs")]
pub mod pallet {
    use crate::{costs::metered, funds::Credit, settlement::Allowance, Offer, WeightInfo};
    use frame_support::{
        pallet_prelude::*,
        traits::{fungible, OnUnbalanced, Randomness, Time},
        weights::WeightToFee,
    };
    use frame_system::pallet_prelude::*;
    use overdraft_primitives::{
        AccountId, Agreement, Arrear, Balance, BlockNumber, Hash, Loan, LoanId, Ordered, Receipt, Rules, Signature,
        SignedAgreement, SignedVoucher, Slot, Tally, VoucherId,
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
        /// The block's timestamp, which is part of that seed.
        type Time: Time;
        /// Takes closing fees and the fees of claims.
        type Fees: OnUnbalanced<Credit<Self>>;
        /// Prices weight, as the transaction fee does. It must be linear.
        type WeightToFee: WeightToFee<Balance = Balance>;
        /// The congestion surcharge on transaction fees, as a factor.
        type FeeMultiplier: Get<sp_runtime::FixedU128>;
        /// Benchmarked weights.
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
        /// Held on a borrower for the record of a loan, and on a lender for an offer.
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
    }

    /// Loans by borrower and id, from opening until they have closed and their debt is gone.
    #[pallet::storage]
    pub type Loans<T> = StorageDoubleMap<_, Blake2_128Concat, AccountId, Identity, LoanId, Loan>;

    /// Each borrower's open loans, in the order of their ids.
    #[pallet::storage]
    pub type Slots<T: Config> =
        StorageMap<_, Blake2_128Concat, AccountId, BoundedVec<Slot, T::MaxLoansPerBorrower>, ValueQuery>;

    /// The borrowers of the open loans, by last block (big-endian) and id.
    #[pallet::storage]
    pub type Endings<T> = StorageDoubleMap<_, Identity, Ordered, Identity, LoanId, AccountId>;

    /// Agreements that have been opened or offered, by `open_by` (big-endian) and id, until that block has passed.
    #[pallet::storage]
    pub type UsedAgreements<T> = StorageDoubleMap<_, Identity, Ordered, Identity, LoanId, ()>;

    /// Offers that wait for their borrower.
    #[pallet::storage]
    pub type Offers<T> = StorageMap<_, Identity, LoanId, Offer>;

    /// Settled vouchers, by last valid block (big-endian) and id, until that block has passed.
    #[pallet::storage]
    pub type Receipts<T> = StorageDoubleMap<_, Identity, Ordered, Identity, VoucherId, Receipt>;

    /// What settled vouchers still owe, by payer and id.
    #[pallet::storage]
    pub type Arrears<T> = StorageDoubleMap<_, Blake2_128Concat, AccountId, Identity, VoucherId, Arrear>;

    /// Outcomes by epoch (big-endian), the account that owed, and the account that was owed.
    #[pallet::storage]
    pub type Tallies<T> = StorageNMap<
        _,
        (NMapKey<Identity, Ordered>, NMapKey<Blake2_128Concat, AccountId>, NMapKey<Blake2_128Concat, AccountId>),
        Tally,
        ValueQuery,
    >;

    /// Identity commitments, each with its deposit.
    #[pallet::storage]
    pub type Identities<T> = StorageMap<_, Blake2_128Concat, AccountId, (Hash, Balance)>;

    /// A copy of the pallet's constants, so that an offline client can check them against a state proof.
    #[pallet::storage]
    pub type CurrentRules<T> = StorageValue<_, Rules>;

    #[pallet::genesis_config]
    #[derive(frame_support::DefaultNoBound)]
    pub struct GenesisConfig<T: Config> {
        #[serde(skip)]
        pub _config: PhantomData<T>,
    }

    #[pallet::genesis_build]
    impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
        fn build(&self) {
            CurrentRules::<T>::put(Pallet::<T>::rules());
        }
    }

    #[pallet::event]
    #[pallet::generate_deposit(pub(crate) fn deposit_event)]
    pub enum Event<T: Config> {
        /// A lender has offered a loan. The borrower can take it with `accept_loan`.
        LoanOffered { loan: LoanId, lender: AccountId, borrower: AccountId, amount: Balance },
        /// An offer was withdrawn, or has expired.
        OfferRemoved { loan: LoanId },
        /// A loan has opened. It can be drawn from block `start` to block `end`, both included.
        LoanOpened {
            loan: LoanId,
            lender: AccountId,
            borrower: AccountId,
            amount: Balance,
            start: BlockNumber,
            end: BlockNumber,
        },
        /// One agreement of a bundle did not open.
        LoanRefused { index: u32, loan: LoanId, error: DispatchError },
        /// A loan has closed: `released` went back to the lender, and `debt` is still owed.
        LoanClosed { loan: LoanId, lender: AccountId, borrower: AccountId, released: Balance, debt: Balance },
        /// A lender has received interest.
        InterestPaid { loan: LoanId, lender: AccountId, amount: Balance },
        /// Coins crossed a loan, for the payment in the next `Settled` or `Paid` event and for its fee.
        /// The borrower now owes them to the lender.
        Drawn { loan: LoanId, lender: AccountId, borrower: AccountId, from_lock: Balance, from_backstop: Balance },
        /// A voucher, or its arrears, paid `from_balance + from_loans`. `short` is still owed, and `fee` was
        /// collected from the payer and its loans on top.
        Settled {
            voucher: VoucherId,
            payer: AccountId,
            payee: AccountId,
            from_balance: Balance,
            from_loans: Balance,
            short: Balance,
            fee: Balance,
        },
        /// One voucher of a bundle was not settled.
        VoucherRefused { index: u32, voucher: VoucherId, error: DispatchError },
        /// A claim cost `fee`. The payee bore whatever part of it the `Settled` event does not show as collected.
        Claimed { voucher: VoucherId, payee: AccountId, fee: Balance },
        /// An online payment was made in full.
        Paid { payer: AccountId, payee: AccountId, from_balance: Balance, from_loans: Balance },
        /// A debt was repaid or collected, and `debt` is left.
        Repaid { loan: LoanId, lender: AccountId, borrower: AccountId, amount: Balance, debt: Balance },
        /// A lender gave up a debt.
        WrittenOff { loan: LoanId, lender: AccountId, borrower: AccountId, amount: Balance },
        /// An account has committed to an identity.
        IdentitySet { account: AccountId, commitment: Hash },
    }

    #[pallet::error]
    pub enum Error<T> {
        /// The lender and the borrower must be different accounts.
        LenderIsBorrower,
        /// `only_payee` is the lender or the borrower, which the loan could never pay.
        EarmarkNamesParty,
        /// A loan must be at least the existential deposit.
        LoanTooSmall,
        /// The backstop cannot exceed the amount.
        BackstopAboveAmount,
        /// The amounts or block numbers are too large to add up.
        TermsOverflow,
        /// The duration is zero, or it or the repayment time exceeds `MaxDuration`.
        BadDuration,
        /// The agreement's `open_by` block has passed.
        AgreementExpired,
        /// `open_by` or `start` is more than `MaxValidity` blocks away.
        AgreementTooFarAhead,
        /// This agreement has been opened or offered before. Make a new one with another salt.
        AgreementAlreadyUsed,
        /// The lender did not sign these terms for this chain.
        BadLenderSignature,
        /// The borrower did not sign these terms for this chain.
        BadBorrowerSignature,
        /// The lender cannot spend the amount and the opening fee, or an offer's deposit, and stay alive.
        LenderLacksFunds,
        /// The borrower cannot spend the interest, both fees and the deposit, and stay alive.
        BorrowerLacksFunds,
        /// The borrower already has `MaxLoansPerBorrower` loans that have not ended.
        TooManyLoans,
        /// Only the lender may do this.
        NotTheLender,
        /// Only the borrower may do this.
        NotTheBorrower,
        /// There is no offer with this id.
        UnknownOffer,
        /// This borrower has no loan with this id.
        UnknownLoan,
        /// The loan's last block has not passed. Nobody can end a loan early.
        LoanNotEnded,
        /// The loan has closed already.
        LoanAlreadyClosed,
        /// No unpaid interest has accrued.
        NoInterestDue,
        /// The amount is zero.
        ZeroAmount,
        /// The payer and the payee must be different accounts.
        PayerIsPayee,
        /// The payer did not sign this voucher for this chain.
        BadVoucherSignature,
        /// The voucher's last valid block has passed.
        VoucherExpired,
        /// The voucher's last valid block is more than `MaxValidity` blocks away.
        VoucherTooFarAhead,
        /// This voucher has been settled. If it was left short, use `collect_arrears`.
        VoucherAlreadySettled,
        /// The payee has no account, and the amount is too small to make one.
        BelowExistentialDeposit,
        /// The search needs more loans than `max_loans`. Nothing was paid; try again with a higher bound.
        MaxLoansTooLow,
        /// The payer's balance and loans do not cover the whole amount.
        InsufficientFunds,
        /// This payer has no arrears on this voucher.
        NoArrears,
        /// The debtor has nothing that can be collected now.
        NothingToCollect,
        /// The payee did not sign this claim for what is owed now.
        BadClaimSignature,
        /// What the claim collects does not cover its fee and leave the payee's account alive.
        ClaimCannotPayFee,
        /// Nothing is owed on this loan.
        NoDebt,
        /// The amount is more than is owed. Give no amount to repay everything.
        RepaymentExceedsDebt,
        /// The sender cannot spend this much and stay alive.
        BalanceTooLow,
        /// No part of this debt is past its due date.
        NotOverdue,
        /// An identity can be set once only.
        IdentityAlreadySet,
        /// An identity must be set before the account's first loan or payment.
        IdentityTooLate,
        /// The pallet's records and the balances disagree. Nothing was changed.
        Inconsistent,
    }

    #[pallet::hooks]
    impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
        fn on_initialize(_: BlockNumberFor<T>) -> Weight {
            Self::sweep_reserved()
        }

        fn on_idle(_: BlockNumberFor<T>, remaining: Weight) -> Weight {
            Self::sweep_idle(remaining)
        }

        fn on_runtime_upgrade() -> Weight {
            CurrentRules::<T>::put(Self::rules());
            T::DbWeight::get().writes(1)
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

    #[pallet::call]
    impl<T: Config> Pallet<T> {
        /// Opens a loan that both parties have signed. Anyone may send it, and receives both opening fees.
        #[pallet::call_index(0)]
        #[pallet::weight(Pallet::<T>::max_open_weight(1))]
        pub fn open_loan(origin: OriginFor<T>, signed: SignedAgreement) -> DispatchResultWithPostInfo {
            let registrar = ensure_signed(origin)?;
            metered(|used| Self::open_signed(&registrar, &signed, used))
        }

        /// Opens several signed loans. One that fails emits `LoanRefused` and spoils nothing else.
        #[pallet::call_index(1)]
        #[pallet::weight(Pallet::<T>::max_open_weight(bundle.len()))]
        pub fn open_loans(
            origin: OriginFor<T>,
            bundle: BoundedVec<SignedAgreement, T::MaxBundle>,
        ) -> DispatchResultWithPostInfo {
            let registrar = ensure_signed(origin)?;
            Ok(Some(Self::open_bundle(&registrar, &bundle)).into())
        }

        /// Offers a loan on these terms; the sender must be their lender. Only a deposit is held until the borrower
        /// accepts. `LoanOffered` gives the id.
        #[pallet::call_index(2)]
        #[pallet::weight(T::WeightInfo::offer_loan())]
        pub fn offer_loan(origin: OriginFor<T>, agreement: Agreement) -> DispatchResult {
            Self::do_offer(&ensure_signed(origin)?, agreement)
        }

        /// Opens a loan that was offered to the sender.
        #[pallet::call_index(3)]
        #[pallet::weight(T::WeightInfo::accept_loan())]
        pub fn accept_loan(origin: OriginFor<T>, loan: LoanId) -> DispatchResult {
            Self::do_accept(&ensure_signed(origin)?, loan)
        }

        /// Withdraws the sender's offer and returns its deposit. The same agreement can never open afterwards.
        #[pallet::call_index(4)]
        #[pallet::weight(T::WeightInfo::withdraw_offer())]
        pub fn withdraw_offer(origin: OriginFor<T>, loan: LoanId) -> DispatchResult {
            Self::do_withdraw(&ensure_signed(origin)?, loan)
        }

        /// Closes a loan whose last block has passed, without waiting for the chain to. Anyone may send it.
        #[pallet::call_index(5)]
        #[pallet::weight(T::WeightInfo::close_loan())]
        pub fn close_loan(origin: OriginFor<T>, borrower: AccountId, loan: LoanId) -> DispatchResult {
            ensure_signed(origin)?;
            Self::do_close(&borrower, loan)
        }

        /// Pays the lender the interest that has accrued so far. Anyone may send it.
        #[pallet::call_index(6)]
        #[pallet::weight(T::WeightInfo::claim_interest())]
        pub fn claim_interest(origin: OriginFor<T>, borrower: AccountId, loan: LoanId) -> DispatchResult {
            ensure_signed(origin)?;
            Self::do_claim_interest(&borrower, loan)
        }

        /// Settles a voucher: the payer's balance first, then its loans. What cannot be found stays as arrears.
        /// Anyone may send it, and gets its fee back from the payer if the payee was paid in full.
        ///
        /// `max_loans` is how many loans it may read; `MaxLoansRead` is always enough. Only those read are charged.
        #[pallet::call_index(7)]
        #[pallet::weight(Pallet::<T>::max_settle_weight(1, *max_loans))]
        pub fn settle(origin: OriginFor<T>, signed: SignedVoucher, max_loans: u32) -> DispatchResultWithPostInfo {
            let submitter = ensure_signed(origin)?;
            metered(|used| Self::settle_signed(&submitter, &signed, Allowance::new::<T>(max_loans, 1), used))
        }

        /// Settles several vouchers in order. One that fails emits `VoucherRefused` and spoils nothing else.
        ///
        /// `max_loans` is how many loans each of them may read.
        #[pallet::call_index(8)]
        #[pallet::weight(Pallet::<T>::max_settle_weight(bundle.len(), *max_loans))]
        pub fn settle_bundle(
            origin: OriginFor<T>,
            bundle: BoundedVec<SignedVoucher, T::MaxBundle>,
            max_loans: u32,
        ) -> DispatchResultWithPostInfo {
            let submitter = ensure_signed(origin)?;
            Ok(Some(Self::settle_all(&submitter, &bundle, max_loans)).into())
        }

        /// Cashes a voucher, or its arrears, for a payee that has no balance. Send it as a general transaction with
        /// no sender; `payee_signature` is over a `Claim`. It is valid only if what it collects covers its fee and
        /// leaves the payee's account alive.
        #[pallet::call_index(9)]
        #[pallet::weight(Pallet::<T>::max_collect_weight(u32::MAX))]
        #[pallet::authorize(|_, signed, payee_signature| Pallet::<T>::authorize_claim(signed, payee_signature))]
        #[pallet::weight_of_authorize(Pallet::<T>::max_authorize_weight())]
        pub fn claim(
            origin: OriginFor<T>,
            signed: SignedVoucher,
            payee_signature: Signature,
        ) -> DispatchResultWithPostInfo {
            ensure_authorized(origin)?;
            // Both signatures were checked when the call was authorized.
            let _ = payee_signature;
            metered(|used| Self::do_claim(&signed.voucher, used))
        }

        /// Collects what a settled voucher still owes, in the same way, until it expires. Anyone may send it.
        #[pallet::call_index(10)]
        #[pallet::weight(Pallet::<T>::max_collect_weight(*max_loans))]
        pub fn collect_arrears(
            origin: OriginFor<T>,
            payer: AccountId,
            voucher: VoucherId,
            max_loans: u32,
        ) -> DispatchResultWithPostInfo {
            let submitter = ensure_signed(origin)?;
            metered(|used| Self::do_collect_arrears(&submitter, payer, voucher, max_loans, used))
        }

        /// Pays `amount` from the sender's balance and then its loans, in full or not at all.
        #[pallet::call_index(11)]
        #[pallet::weight(Pallet::<T>::max_collect_weight(*max_loans))]
        pub fn pay(
            origin: OriginFor<T>,
            payee: AccountId,
            amount: Balance,
            max_loans: u32,
        ) -> DispatchResultWithPostInfo {
            let payer = ensure_signed(origin)?;
            metered(|used| Self::do_pay(payer, payee, amount, max_loans, used))
        }

        /// Repays `amount` of the sender's debt on a loan, or all of it if no amount is given. Until the loan ends,
        /// this makes it available again.
        #[pallet::call_index(12)]
        #[pallet::weight(Pallet::<T>::max_repay_weight())]
        pub fn repay(origin: OriginFor<T>, loan: LoanId, amount: Option<Balance>) -> DispatchResultWithPostInfo {
            let borrower = ensure_signed(origin)?;
            metered(|used| Self::do_repay(&borrower, loan, amount, used))
        }

        /// Collects as much of an overdue debt as the borrower's free balance allows. Anyone may send it.
        #[pallet::call_index(13)]
        #[pallet::weight(Pallet::<T>::max_repay_weight())]
        pub fn collect_overdue(origin: OriginFor<T>, borrower: AccountId, loan: LoanId) -> DispatchResultWithPostInfo {
            ensure_signed(origin)?;
            metered(|used| Self::do_collect_overdue(&borrower, loan, used))
        }

        /// Gives up the debt on the sender's loan after it has ended. The overdue part stays in the tallies.
        #[pallet::call_index(14)]
        #[pallet::weight(Pallet::<T>::max_repay_weight())]
        pub fn write_off(origin: OriginFor<T>, borrower: AccountId, loan: LoanId) -> DispatchResultWithPostInfo {
            let lender = ensure_signed(origin)?;
            metered(|used| Self::do_write_off(&lender, &borrower, loan, used))
        }

        /// Commits the sender, once and for good, to a salted hash of who owns it. This must come before its first
        /// loan or payment. `IdentityDeposit` stays held.
        #[pallet::call_index(15)]
        #[pallet::weight(T::WeightInfo::set_identity())]
        pub fn set_identity(origin: OriginFor<T>, commitment: Hash) -> DispatchResult {
            Self::do_set_identity(ensure_signed(origin)?, commitment)
        }
    }
}
