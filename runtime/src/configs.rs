//! Every constant of the chain, and how its pallets fit together.

use crate::{weights::machine, *};
use frame_support::{
    derive_impl,
    dispatch::DispatchClass,
    parameter_types,
    traits::{ConstBool, ConstU128, ConstU32, ConstU64, ConstU8, Get, VariantCountOf},
    weights::{constants::WEIGHT_REF_TIME_PER_SECOND, ConstantMultiplier, RuntimeDbWeight, Weight, WeightToFee},
};
use frame_system::limits::BlockWeights;
use overdraft_primitives::TOKEN;
use pallet_overdraft::KeepNonces;
use pallet_transaction_payment::{FungibleAdapter, Multiplier, TargetedFeeAdjustment};
use sp_consensus_aura::sr25519::AuthorityId as AuraId;
use sp_core::sr25519;
use sp_runtime::{FixedPointNumber, Perbill, Perquintill};
use sp_version::RuntimeVersion;

/// The length of a slot.
pub const BLOCK_MS: u64 = 2_000;
/// Blocks in a day.
pub const DAYS: BlockNumber = (24 * 60 * 60 * 1_000 / BLOCK_MS) as BlockNumber;
/// The balance that keeps an account alive.
pub const EXISTENTIAL_DEPOSIT: Balance = TOKEN / 100;
/// The prefix of addresses: the generic Substrate one.
pub const SS58_PREFIX: u16 = 42;

type ExtensionWeights = weights::frame_system_extensions::WeightInfo<Runtime>;
type PaymentWeights = weights::pallet_transaction_payment::WeightInfo<Runtime>;

const MAX_AUTHORITIES: u32 = 32;
const BYTE_FEE: Balance = TOKEN / 1_000_000;
/// The least that a signed transaction adds to its call: version, sender, signature, era, nonce and tip.
const ENVELOPE_BYTES: Balance = 1 + 33 + 65 + 3;

parameter_types! {
    pub const Version: RuntimeVersion = VERSION;
    pub const DbWeight: RuntimeDbWeight = machine::STORAGE;
    pub RuntimeBlockWeights: BlockWeights = block_weights();
}

/// What any transaction costs, but for the extensions that are weighed by themselves.
fn base_weight() -> Weight {
    use frame_system::ExtensionsWeightInfo;
    let extensions = [
        ExtensionWeights::check_non_zero_sender(),
        ExtensionWeights::check_spec_version(),
        ExtensionWeights::check_tx_version(),
        ExtensionWeights::check_genesis(),
        ExtensionWeights::check_mortality_mortal_transaction()
            .min(ExtensionWeights::check_mortality_immortal_transaction()),
        ExtensionWeights::check_nonce(),
        ExtensionWeights::check_weight(),
        <PaymentWeights as pallet_transaction_payment::WeightInfo>::charge_transaction_payment(),
        ExtensionWeights::weight_reclaim(),
    ];
    extensions.into_iter().fold(machine::TRANSACTION, Weight::saturating_sub)
}

/// A block has half of a slot, which leaves the other half for it to travel and be imported.
fn block_weights() -> BlockWeights {
    let second = Weight::from_parts(WEIGHT_REF_TIME_PER_SECOND, u64::MAX);
    let mut weights = BlockWeights::with_sensible_defaults(second, Perbill::from_percent(90));
    weights.base_block = machine::BLOCK;
    for class in DispatchClass::all() {
        weights.per_class.get_mut(*class).base_extrinsic = base_weight();
    }
    weights
}

#[derive_impl(frame_system::config_preludes::SolochainDefaultConfig)]
impl frame_system::Config for Runtime {
    type Block = Block;
    type BlockWeights = RuntimeBlockWeights;
    type BlockHashCount = ConstU32<4096>;
    type DbWeight = DbWeight;
    type Version = Version;
    type AccountData = pallet_balances::AccountData<Balance>;
    type OnKilledAccount = KeepNonces<Runtime>;
    type SS58Prefix = frame_support::traits::ConstU16<SS58_PREFIX>;
    // A lender has one consumer for each of its loans, and each loan has paid a deposit.
    type MaxConsumers = ConstU32<{ u32::MAX }>;
    type SystemWeightInfo = weights::frame_system::WeightInfo<Runtime>;
    type ExtensionsWeightInfo = ExtensionWeights;
}

impl pallet_timestamp::Config for Runtime {
    type Moment = u64;
    type OnTimestampSet = Aura;
    type MinimumPeriod = ConstU64<{ BLOCK_MS / 2 }>;
    type WeightInfo = weights::pallet_timestamp::WeightInfo<Runtime>;
}

impl pallet_aura::Config for Runtime {
    type AuthorityId = AuraId;
    type DisabledValidators = ();
    type MaxAuthorities = ConstU32<MAX_AUTHORITIES>;
    // Offline clients rely on this: the height never outruns the clock.
    type AllowMultipleBlocksPerSlot = ConstBool<false>;
    type SlotDuration = ConstU64<BLOCK_MS>;
}

impl pallet_grandpa::Config for Runtime {
    type RuntimeEvent = RuntimeEvent;
    type WeightInfo = weights::pallet_grandpa::WeightInfo<Runtime>;
    type MaxAuthorities = ConstU32<MAX_AUTHORITIES>;
    type MaxNominators = ConstU32<0>;
    type MaxSetIdSessionEntries = ConstU64<0>;
    type KeyOwnerProof = sp_core::Void;
    type EquivocationReportSystem = ();
}

impl pallet_balances::Config for Runtime {
    type RuntimeEvent = RuntimeEvent;
    type RuntimeHoldReason = RuntimeHoldReason;
    type RuntimeFreezeReason = RuntimeFreezeReason;
    type Balance = Balance;
    type DustRemoval = ();
    type ExistentialDeposit = ConstU128<EXISTENTIAL_DEPOSIT>;
    type AccountStore = KeepNonces<Runtime>;
    type ReserveIdentifier = [u8; 8];
    type FreezeIdentifier = RuntimeFreezeReason;
    type MaxLocks = ConstU32<0>;
    type MaxReserves = ConstU32<0>;
    type MaxFreezes = VariantCountOf<RuntimeFreezeReason>;
    type DoneSlashHandler = ();
    type WeightInfo = weights::pallet_balances::WeightInfo<Runtime>;
}

parameter_types! {
    pub const TargetFullness: Perquintill = Perquintill::from_percent(50);
    pub AdjustmentSpeed: Multiplier = Multiplier::saturating_from_rational(5, 100_000);
    /// Payers refund settlements at a multiplier of one. Below that, submitting would earn money.
    pub MinMultiplier: Multiplier = Multiplier::from_u32(1);
    pub FeeMultiplier: Multiplier = TransactionPayment::next_fee_multiplier();
    pub MaxMultiplier: Multiplier = Multiplier::from_u32(1_000_000);
}

/// A second of weight costs half a token.
pub struct WeightPrice;

impl WeightToFee for WeightPrice {
    type Balance = Balance;

    fn weight_to_fee(weight: &Weight) -> Balance {
        Balance::from(weight.ref_time() / 2)
    }
}

/// Fees are burnt.
impl pallet_transaction_payment::Config for Runtime {
    type RuntimeEvent = RuntimeEvent;
    type OnChargeTransaction = FungibleAdapter<Balances, ()>;
    type WeightToFee = WeightPrice;
    type LengthToFee = ConstantMultiplier<Balance, ConstU128<BYTE_FEE>>;
    type FeeMultiplierUpdate =
        TargetedFeeAdjustment<Runtime, TargetFullness, AdjustmentSpeed, MinMultiplier, MaxMultiplier>;
    type OperationalFeeMultiplier = ConstU8<5>;
    type WeightInfo = PaymentWeights;
}

impl pallet_sudo::Config for Runtime {
    type RuntimeEvent = RuntimeEvent;
    type RuntimeCall = RuntimeCall;
    type WeightInfo = weights::pallet_sudo::WeightInfo<Runtime>;
}

impl pallet_validators::Config for Runtime {
    type WeightInfo = weights::pallet_validators::WeightInfo<Runtime>;
}

impl pallet_multisig::Config for Runtime {
    type RuntimeEvent = RuntimeEvent;
    type RuntimeCall = RuntimeCall;
    type Currency = Balances;
    type DepositBase = ConstU128<{ TOKEN / 10 }>;
    type DepositFactor = ConstU128<{ TOKEN / 100 }>;
    type MaxSignatories = ConstU32<100>;
    type BlockNumberProvider = System;
    type WeightInfo = weights::pallet_multisig::WeightInfo<Runtime>;
}

impl pallet_utility::Config for Runtime {
    type RuntimeEvent = RuntimeEvent;
    type RuntimeCall = RuntimeCall;
    type PalletsOrigin = OriginCaller;
    type WeightInfo = weights::pallet_utility::WeightInfo<Runtime>;
}

/// The authority whose turn it is under Aura's round robin.
pub struct AuraAuthor;

impl pallet_beacon::SlotAuthor for AuraAuthor {
    fn current() -> Option<(u64, sr25519::Public)> {
        let slot = u64::from(pallet_aura::CurrentSlot::<Runtime>::get());
        let authorities = pallet_aura::Authorities::<Runtime>::get();
        let turn = slot.checked_rem(authorities.len().try_into().ok()?)?;
        Some((slot, authorities.get(usize::try_from(turn).ok()?)?.clone().into()))
    }

    #[cfg(feature = "runtime-benchmarks")]
    fn set_current(slot: u64, author: sr25519::Public) {
        let authorities = alloc::vec![AuraId::from(author); MAX_AUTHORITIES as usize];
        pallet_aura::Authorities::<Runtime>::put(sp_runtime::BoundedVec::truncate_from(authorities));
        pallet_aura::CurrentSlot::<Runtime>::put(sp_consensus_aura::Slot::from(slot));
    }
}

impl pallet_beacon::Config for Runtime {
    type Author = AuraAuthor;
    type WeightInfo = weights::pallet_beacon::WeightInfo<Runtime>;
}

/// The part of a signed transaction's fee that does not depend on its call.
pub struct EnvelopeFee;

impl Get<Balance> for EnvelopeFee {
    fn get() -> Balance {
        WeightPrice::weight_to_fee(&base_weight()).saturating_add(ENVELOPE_BYTES * BYTE_FEE)
    }
}

impl pallet_overdraft::Config for Runtime {
    type Currency = Balances;
    type RuntimeHoldReason = RuntimeHoldReason;
    type Randomness = Beacon;
    type Time = Timestamp;
    type Fees = ();
    type WeightToFee = WeightPrice;
    type FeeMultiplier = FeeMultiplier;
    type WeightInfo = weights::pallet_overdraft::WeightInfo<Runtime>;
    type ByteFee = ConstU128<BYTE_FEE>;
    type EnvelopeFee = EnvelopeFee;
    type BlockMs = ConstU64<BLOCK_MS>;
    type MaxDepth = ConstU32<9>;
    type MaxLoansRead = ConstU32<128>;
    type MaxLoansPerBorrower = ConstU32<32>;
    type MaxBundle = ConstU32<500>;
    type MaxValidity = ConstU32<{ 366 * DAYS }>;
    type MaxDuration = ConstU32<{ 5 * 366 * DAYS }>;
    type EpochLength = ConstU32<{ 30 * DAYS }>;
    type EpochsKept = ConstU32<24>;
    type SweepsPerBlock = ConstU32<32>;
    // A record adds some 180 bytes to every whole snapshot. This keeps an honest sale that makes one under 0.01.
    type RecordFee = ConstU128<{ 7 * TOKEN / 1_000 }>;
    type LoanDeposit = ConstU128<{ TOKEN / 10 }>;
    type IdentityDeposit = ConstU128<{ TOKEN / 10 }>;
}
