//! What the pallet stores. Clients read these layouts out of proofs, so none of them may change.

#[frame_support::pallet_macros::pallet_section]
mod storage {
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

    /// Agreements and invitations that have been used or offered, by `open_by` (big-endian) and id, until that block has passed.
    #[pallet::storage]
    pub type UsedAgreements<T> = StorageDoubleMap<_, Identity, Ordered, Identity, LoanId, ()>;

    /// Offers that wait for their borrower.
    #[pallet::storage]
    pub type Offers<T> = StorageMap<_, Identity, LoanId, Offer>;

    /// Settled vouchers and online payments, by last valid block (big-endian) and id, until that block has passed.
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

    /// The outcomes of vouchers that their payees have had no part in settling, keyed and kept like their receipts.
    #[pallet::storage]
    pub type Unwitnessed<T> = StorageDoubleMap<_, Identity, Ordered, Identity, VoucherId, Outcome>;

    /// Identity commitments, each with its deposit.
    #[pallet::storage]
    pub type Identities<T> = StorageMap<_, Blake2_128Concat, AccountId, (Hash, Balance)>;

    /// A copy of the pallet's constants, so that an offline client can check them against a state proof.
    #[pallet::storage]
    pub type CurrentRules<T> = StorageValue<_, Rules>;

    /// A copy of the prices of records, for the same reason.
    #[pallet::storage]
    pub type CurrentTariff<T> = StorageValue<_, Tariff>;

    /// Tells apart two runs of one genesis: a hash of the time and the parent of the first block that kept this.
    #[pallet::storage]
    pub type RunId<T> = StorageValue<_, Hash>;

    /// Covers by guarantor and payee, from locking until they have closed and nothing is owed through them.
    #[pallet::storage]
    pub type Covers<T> = StorageDoubleMap<_, Blake2_128Concat, AccountId, Blake2_128Concat, AccountId, Cover>;

    /// Reserves by payer and payee.
    #[pallet::storage]
    pub type Reserves<T> = StorageDoubleMap<_, Blake2_128Concat, AccountId, Blake2_128Concat, AccountId, Reserve>;

    /// Memberships with a total. A member has one here or in `Memberships`, and never both.
    #[pallet::storage]
    pub type Totals<T> = StorageMap<_, Blake2_128Concat, AccountId, TotalMembership>;

    /// Savings by member and guarantor, from the start of a total until the member neither belongs nor owes. They may be 0.
    #[pallet::storage]
    pub type Savings<T> = StorageDoubleMap<_, Blake2_128Concat, AccountId, Blake2_128Concat, AccountId, Balance>;

    /// Memberships with a limit at each payee.
    #[pallet::storage]
    pub type Memberships<T> = StorageMap<_, Blake2_128Concat, AccountId, Membership>;

    /// Offers of membership that wait for their member.
    #[pallet::storage]
    pub type MembershipOffers<T> = StorageMap<_, Identity, Hash, MembershipOffer>;

    /// What is owed through covers, by member, guarantor and payee.
    #[pallet::storage]
    pub type CoverDebts<T> = StorageNMap<
        _,
        (
            NMapKey<Blake2_128Concat, AccountId>,
            NMapKey<Blake2_128Concat, AccountId>,
            NMapKey<Blake2_128Concat, AccountId>,
        ),
        CoverDebt,
    >;

    /// Each guarantor's members and debtors, with the number of memberships and debts between the two.
    #[pallet::storage]
    pub type Members<T> = StorageDoubleMap<_, Blake2_128Concat, AccountId, Blake2_128Concat, AccountId, u32>;

    /// For each payee, the accounts that have an earmark, a reserve or a cover for it.
    #[pallet::storage]
    pub type Patrons<T> = StorageNMap<
        _,
        (NMapKey<Blake2_128Concat, AccountId>, NMapKey<Blake2_128Concat, AccountId>, NMapKey<Identity, PatronKind>),
        (),
    >;

    /// When a guarantor last gave a member notice, for as long as an earlier invitation could be registered.
    #[pallet::storage]
    pub type Dismissals<T> = StorageDoubleMap<_, Blake2_128Concat, AccountId, Blake2_128Concat, AccountId, BlockNumber>;

    /// The nonces of reaped accounts, each with the last block in which it is kept.
    #[pallet::storage]
    pub type RetiredNonces<T: Config> = StorageMap<_, Blake2_128Concat, AccountId, (T::Nonce, BlockNumber)>;

    /// The accounts of those nonces, by that block (big-endian).
    #[pallet::storage]
    pub type NonceExpiries<T> = StorageDoubleMap<_, Identity, Ordered, Blake2_128Concat, AccountId, ()>;

    /// Covers, reserves, memberships and dismissals, by their last block (big-endian).
    #[pallet::storage]
    pub type Expiries<T> = StorageDoubleMap<_, Identity, Ordered, Blake2_128Concat, Expiring, ()>;

    /// While the earmarks of an earlier runtime are being added to `Patrons`, the storage key that this has reached.
    #[pallet::storage]
    pub type IndexCursor<T> = StorageValue<_, BoundedVec<u8, ConstU32<128>>>;

    /// The index of the last extrinsic in this block that has settled or collected anything. It is gone when the block ends.
    #[pallet::storage]
    #[pallet::whitelist_storage]
    pub type LastRefunded<T> = StorageValue<_, u32>;
}
