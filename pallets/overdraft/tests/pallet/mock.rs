//! A runtime with small numbers, so that tests can state exact balances.

use frame_support::{
    derive_impl, parameter_types,
    traits::{ConstU128, ConstU32, ConstU64, Randomness, Time, VariantCount},
    weights::{Weight, WeightToFee},
};
use overdraft_primitives::{AccountId, Balance, Hash};
use sp_runtime::{
    traits::{BlakeTwo256, Hash as _, IdentityLookup},
    BuildStorage, FixedU128,
};

pub const ED: Balance = 10;
pub const DEPOSIT: Balance = 5;
pub const MAX_VALIDITY: u32 = 1_000;
pub const EPOCH: u32 = 100;
pub const SWEEPS: u32 = 32;

frame_support::construct_runtime!(
    pub enum Test {
        System: frame_system,
        Balances: pallet_balances,
        Overdraft: pallet_overdraft,
    }
);

#[derive_impl(frame_system::config_preludes::TestDefaultConfig)]
impl frame_system::Config for Test {
    type Block = frame_system::mocking::MockBlockU32<Self>;
    type AccountId = AccountId;
    type Lookup = IdentityLookup<AccountId>;
    type AccountData = pallet_balances::AccountData<Balance>;
    type MaxConsumers = ConstU32<{ u32::MAX }>;
    type BlockWeights = BlockWeights;
}

#[derive_impl(pallet_balances::config_preludes::TestDefaultConfig)]
impl pallet_balances::Config for Test {
    type Balance = Balance;
    type AccountStore = System;
    type ExistentialDeposit = ConstU128<ED>;
    type FreezeIdentifier = ();
    type MaxFreezes = ConstU32<{ <() as VariantCount>::VARIANT_COUNT + 1 }>;
}

parameter_types! {
    /// The weight of a block.
    pub static Room: u64 = 1_000_000_000;
    pub BlockWeights: frame_system::limits::BlockWeights =
        frame_system::limits::BlockWeights::simple_max(Weight::from_parts(Room::get(), u64::MAX));
    /// The fee for a thousand units of weight. Most tests leave it at zero.
    pub static Price: Balance = 0;
    /// Most tests leave this at zero too.
    pub static RecordFee: Balance = 0;
    pub static Congestion: FixedU128 = FixedU128::from_u32(1);
}

/// Stands in for the beacon and the clock: both change with every block.
pub struct PerBlock;

impl Randomness<Hash, u32> for PerBlock {
    fn random(subject: &[u8]) -> (Hash, u32) {
        (BlakeTwo256::hash_of(&(subject, System::block_number())), 0)
    }
}

impl Time for PerBlock {
    type Moment = u64;

    fn now() -> u64 {
        u64::from(System::block_number()) * 2_000
    }
}

pub struct Fee;

impl WeightToFee for Fee {
    type Balance = Balance;

    fn weight_to_fee(weight: &Weight) -> Balance {
        Balance::from(weight.ref_time()) * Price::get() / 1_000
    }
}

pub struct Weights;

macro_rules! flat {
    ($($name:ident = $weight:expr),* $(,)?) => {
        $(fn $name() -> Weight { Weight::from_parts($weight, 0) })*
    };
}

impl pallet_overdraft::WeightInfo for Weights {
    flat! {
        verify_sr25519 = 1_000, verify_ed25519 = 1_000, verify_ecdsa = 2_000, open_loan = 7_000, offer_loan = 3_000,
        accept_loan = 8_000, withdraw_offer = 3_000, close_loan = 6_000, claim_interest = 3_000, settle_direct = 4_000,
        update_arrears = 1_000, repay = 5_000, set_identity = 3_000, sweep_nothing = 100, sweep_loan = 6_000,
        sweep_agreement = 2_000, sweep_receipt = 1_000, sweep_tally = 500, read_pledges = 0,
        draw_reserve = 1_000, draw_cover = 2_000, lock_cover = 4_000, lock_reserve = 4_000, check_join = 1_000,
        join = 4_000, offer_membership = 3_000, accept_membership = 5_000, withdraw_membership = 3_000,
        give_notice = 3_000, repay_cover = 5_000, sweep_cover = 3_000, sweep_reserve = 3_000, sweep_membership = 2_000,
        sweep_nonce = 500, index_loan = 500,
    }

    fn settle_drawing(d: u32) -> Weight {
        Weight::from_parts(4_000 + 3_000 * u64::from(d), 0)
    }

    fn search(r: u32) -> Weight {
        Weight::from_parts(1_000 + 1_000 * u64::from(r), 0)
    }
}

impl pallet_overdraft::Config for Test {
    type Currency = Balances;
    type RuntimeHoldReason = RuntimeHoldReason;
    type Randomness = PerBlock;
    type Time = PerBlock;
    type Fees = ();
    type WeightToFee = Fee;
    type FeeMultiplier = Congestion;
    type WeightInfo = Weights;
    type RecordFee = RecordFee;
    type ByteFee = ConstU128<0>;
    type EnvelopeFee = ConstU128<0>;
    type BlockMs = ConstU64<2_000>;
    type MaxDepth = ConstU32<9>;
    type MaxLoansRead = ConstU32<128>;
    type MaxLoansPerBorrower = ConstU32<32>;
    type MaxBundle = ConstU32<100>;
    type MaxValidity = ConstU32<MAX_VALIDITY>;
    type MaxDuration = ConstU32<5_000>;
    type EpochLength = ConstU32<EPOCH>;
    type EpochsKept = ConstU32<3>;
    type SweepsPerBlock = ConstU32<SWEEPS>;
    type LoanDeposit = ConstU128<DEPOSIT>;
    type IdentityDeposit = ConstU128<DEPOSIT>;
}

/// The state of the genesis, with a keystore for the benchmarks that sign.
pub fn new_test_ext() -> sp_io::TestExternalities {
    let mut state = sp_io::TestExternalities::new(RuntimeGenesisConfig::default().build_storage().unwrap());
    state.register_extension(sp_keystore::KeystoreExt::new(sp_keystore::testing::MemoryKeystore::new()));
    state
}
