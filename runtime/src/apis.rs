//! What nodes and clients may call.

use crate::*;
use frame_support::{
    genesis_builder_helper::{build_state, get_preset},
    weights::Weight,
};
use frame_system::Phase;
use overdraft_primitives::{
    planner::{Plan, Settlement},
    Acknowledgement, Agreement, AllowanceChange, Claim, Identity, Invitation, Journal, LoanId, Message, Receipt,
    SignedAllowanceChange, SignedInvitation, SignedTotalInvitation, SignedVoucher, Statement, TotalInvitation,
    TotalSummary, Voucher,
};
use overdraft_runtime_api::Refusal;
use pallet_transaction_payment::{FeeDetails, RuntimeDispatchInfo};
use sp_consensus_aura::sr25519::AuthorityId as AuraId;
use sp_consensus_grandpa::{AuthorityList, EquivocationProof, OpaqueKeyOwnershipProof, SetId};
use sp_core::{crypto::KeyTypeId, OpaqueMetadata};
use sp_genesis_builder::PresetId;
use sp_inherents::{CheckInherentsResult, InherentData};
use sp_runtime::{
    traits::Block as BlockT,
    transaction_validity::{TransactionSource, TransactionValidity},
    ApplyExtrinsicResult, DispatchError, ExtrinsicInclusionMode,
};
use sp_version::RuntimeVersion;

fn payload(message: impl Message) -> Result<Vec<u8>, Refusal> {
    frame_support::ensure!(System::block_number() > 0, DispatchError::Other("ChainNotStarted"));
    Ok(message.payload(Overdraft::genesis()).bytes().to_vec())
}

/// An error that has been through storage has lost its name; the runtime's own error type gives it back.
fn named(error: DispatchError) -> Refusal {
    let restored = match RuntimeError::from_dispatch_error(error) {
        Some(RuntimeError::Overdraft(error)) => error.into(),
        Some(RuntimeError::Balances(error)) => error.into(),
        _ => error,
    };
    restored.into()
}

fn batch_outcomes(index: u32) -> Vec<Result<(), Refusal>> {
    let own = System::read_events_no_consensus()
        .filter(|record| matches!(record.phase, Phase::ApplyExtrinsic(at) if at == index));
    let outcomes = own.filter_map(|record| match record.event {
        RuntimeEvent::Utility(pallet_utility::Event::ItemCompleted) => Some(Ok(())),
        RuntimeEvent::Utility(pallet_utility::Event::ItemFailed { error }) => Some(Err(named(error))),
        _ => None,
    });
    outcomes.collect()
}

fn extrinsic_outcome(index: u32) -> Option<Result<(), Refusal>> {
    let records = System::read_events_no_consensus();
    let own = records.filter(|record| matches!(record.phase, Phase::ApplyExtrinsic(at) if at == index));
    own.map(|record| record.event).find_map(|event| match event {
        RuntimeEvent::System(frame_system::Event::ExtrinsicSuccess { .. }) => Some(Ok(())),
        RuntimeEvent::System(frame_system::Event::ExtrinsicFailed { dispatch_error, .. }) => {
            Some(Err(named(dispatch_error)))
        }
        _ => None,
    })
}

sp_api::impl_runtime_apis! {
    #[api_version(4)]
    impl overdraft_runtime_api::OverdraftApi<Block> for Runtime {
        fn voucher_payload(voucher: Voucher) -> Result<Vec<u8>, Refusal> {
            payload(voucher)
        }

        fn agreement_payload(agreement: Agreement) -> Result<Vec<u8>, Refusal> {
            payload(agreement)
        }

        fn claim_payload(claim: Claim) -> Result<Vec<u8>, Refusal> {
            payload(claim)
        }

        fn identity_payload(identity: Identity) -> Result<Vec<u8>, Refusal> {
            payload(identity)
        }

        fn dry_run(voucher: SignedVoucher) -> Result<Plan<AccountId, LoanId>, Refusal> {
            Ok(Overdraft::dry_run(&voucher)?)
        }

        fn receipt(voucher: Voucher) -> Option<Receipt> {
            Overdraft::receipt(&voucher)
        }

        fn dry_run_call(signer: AccountId, call: Vec<u8>) -> Result<(), Refusal> {
            Ok(dry_run::call(signer, &call)?)
        }

        fn extrinsic_outcome(index: u32) -> Option<Result<(), Refusal>> {
            extrinsic_outcome(index)
        }

        fn invitation_payload(invitation: Invitation) -> Result<Vec<u8>, Refusal> {
            payload(invitation)
        }

        fn dry_run_join(signed: SignedInvitation) -> Result<(), Refusal> {
            Ok(Overdraft::dry_run_join(&signed)?)
        }

        fn dry_run_settlement(voucher: SignedVoucher) -> Result<Settlement<AccountId, LoanId>, Refusal> {
            Ok(Overdraft::dry_run_settlement(&voucher)?)
        }

        fn cover_room(member: AccountId, payee: AccountId) -> Balance {
            Overdraft::cover_room(&member, &payee, System::block_number().saturating_add(1)).unwrap_or(0)
        }

        fn statement(account: AccountId) -> Statement {
            statement::of(&account)
        }

        fn acknowledgement_payload(acknowledgement: Acknowledgement) -> Result<Vec<u8>, Refusal> {
            payload(acknowledgement)
        }

        fn total_invitation_payload(invitation: TotalInvitation) -> Result<Vec<u8>, Refusal> {
            payload(invitation)
        }

        fn dry_run_join_with_total(signed: SignedTotalInvitation) -> Result<(), Refusal> {
            Ok(Overdraft::dry_run_join_with_total(&signed)?)
        }

        fn allowance_change_payload(change: AllowanceChange) -> Result<Vec<u8>, Refusal> {
            payload(change)
        }

        fn dry_run_allowances(signed: SignedAllowanceChange) -> Result<(), Refusal> {
            Ok(Overdraft::dry_run_allowances(&signed)?)
        }

        fn total_summary(member: AccountId) -> Option<TotalSummary> {
            Overdraft::total_summary(&member)
        }

        fn kept_room(member: AccountId, payee: AccountId) -> Balance {
            Overdraft::kept_room(&member, &payee, System::block_number().saturating_add(1)).unwrap_or(0)
        }

        fn journal() -> Journal {
            journal::of_block()
        }

        fn batch_outcomes(index: u32) -> Vec<Result<(), Refusal>> {
            batch_outcomes(index)
        }

        fn call_weight(signer: AccountId, call: Vec<u8>) -> Result<Weight, Refusal> {
            Ok(dry_run::weight(signer, &call)?)
        }
    }

    impl sp_api::Core<Block> for Runtime {
        fn version() -> RuntimeVersion {
            VERSION
        }

        fn execute_block(block: <Block as BlockT>::LazyBlock) {
            Executive::execute_block(block);
        }

        fn initialize_block(header: &Header) -> ExtrinsicInclusionMode {
            Executive::initialize_block(header)
        }
    }

    impl sp_api::Metadata<Block> for Runtime {
        fn metadata() -> OpaqueMetadata {
            OpaqueMetadata::new(Runtime::metadata().into())
        }

        fn metadata_at_version(version: u32) -> Option<OpaqueMetadata> {
            Runtime::metadata_at_version(version)
        }

        fn metadata_versions() -> Vec<u32> {
            Runtime::metadata_versions()
        }
    }

    impl sp_block_builder::BlockBuilder<Block> for Runtime {
        fn apply_extrinsic(extrinsic: UncheckedExtrinsic) -> ApplyExtrinsicResult {
            Executive::apply_extrinsic(extrinsic)
        }

        fn finalize_block() -> Header {
            Executive::finalize_block()
        }

        fn inherent_extrinsics(data: InherentData) -> Vec<UncheckedExtrinsic> {
            data.create_extrinsics()
        }

        fn check_inherents(block: <Block as BlockT>::LazyBlock, data: InherentData) -> CheckInherentsResult {
            data.check_extrinsics(&block)
        }
    }

    impl sp_transaction_pool::runtime_api::TaggedTransactionQueue<Block> for Runtime {
        fn validate_transaction(source: TransactionSource, tx: UncheckedExtrinsic, at: Hash) -> TransactionValidity {
            Executive::validate_transaction(source, tx, at)
        }
    }

    impl sp_consensus_aura::AuraApi<Block, AuraId> for Runtime {
        fn slot_duration() -> sp_consensus_aura::SlotDuration {
            sp_consensus_aura::SlotDuration::from_millis(Aura::slot_duration())
        }

        fn authorities() -> Vec<AuraId> {
            pallet_aura::Authorities::<Runtime>::get().into_inner()
        }
    }

    impl sp_session::SessionKeys<Block> for Runtime {
        fn generate_session_keys(owner: Vec<u8>, seed: Option<Vec<u8>>) -> sp_session::OpaqueGeneratedSessionKeys {
            SessionKeys::generate(&owner, seed).into()
        }

        fn decode_session_keys(encoded: Vec<u8>) -> Option<Vec<(Vec<u8>, KeyTypeId)>> {
            SessionKeys::decode_into_raw_public_keys(&encoded)
        }
    }

    impl sp_consensus_grandpa::GrandpaApi<Block> for Runtime {
        fn grandpa_authorities() -> AuthorityList {
            Grandpa::grandpa_authorities()
        }

        fn current_set_id() -> SetId {
            Grandpa::current_set_id()
        }

        // Validators stake nothing, so there is nothing to slash and no report to make.
        fn submit_report_equivocation_unsigned_extrinsic(
            _: EquivocationProof<Hash, BlockNumber>,
            _: OpaqueKeyOwnershipProof,
        ) -> Option<()> {
            None
        }

        fn generate_key_ownership_proof(
            _: SetId,
            _: sp_consensus_grandpa::AuthorityId,
        ) -> Option<OpaqueKeyOwnershipProof> {
            None
        }
    }

    impl frame_system_rpc_runtime_api::AccountNonceApi<Block, AccountId, Nonce> for Runtime {
        fn account_nonce(account: AccountId) -> Nonce {
            System::account_nonce(account)
        }
    }

    impl pallet_transaction_payment_rpc_runtime_api::TransactionPaymentApi<Block, Balance> for Runtime {
        fn query_info(tx: UncheckedExtrinsic, len: u32) -> RuntimeDispatchInfo<Balance> {
            TransactionPayment::query_info(tx, len)
        }

        fn query_fee_details(tx: UncheckedExtrinsic, len: u32) -> FeeDetails<Balance> {
            TransactionPayment::query_fee_details(tx, len)
        }

        fn query_weight_to_fee(weight: Weight) -> Balance {
            TransactionPayment::weight_to_fee(weight)
        }

        fn query_length_to_fee(length: u32) -> Balance {
            TransactionPayment::length_to_fee(length)
        }
    }

    impl sp_genesis_builder::GenesisBuilder<Block> for Runtime {
        fn build_state(config: Vec<u8>) -> sp_genesis_builder::Result {
            build_state::<RuntimeGenesisConfig>(config)
        }

        fn get_preset(id: &Option<PresetId>) -> Option<Vec<u8>> {
            get_preset::<RuntimeGenesisConfig>(id, presets::get)
        }

        fn preset_names() -> Vec<PresetId> {
            presets::names()
        }
    }

    #[cfg(feature = "runtime-benchmarks")]
    impl frame_benchmarking::Benchmark<Block> for Runtime {
        fn benchmark_metadata(
            extra: bool,
        ) -> (Vec<frame_benchmarking::BenchmarkList>, Vec<frame_support::traits::StorageInfo>) {
            benchmarks::metadata(extra)
        }

        fn dispatch_benchmark(
            config: frame_benchmarking::BenchmarkConfig,
        ) -> Result<Vec<frame_benchmarking::BenchmarkBatch>, alloc::string::String> {
            benchmarks::dispatch(config)
        }
    }

    // These two run off-chain only, and the tool that calls them reports a panic as the check's failure.
    #[cfg(feature = "try-runtime")]
    impl frame_try_runtime::TryRuntime<Block> for Runtime {
        fn on_runtime_upgrade(checks: frame_try_runtime::UpgradeCheckSelect) -> (Weight, Weight) {
            let weight = Executive::try_runtime_upgrade(checks).expect("the upgrade's checks failed");
            (weight, configs::RuntimeBlockWeights::get().max_block)
        }

        fn execute_block(
            block: <Block as BlockT>::LazyBlock,
            state_root_check: bool,
            signature_check: bool,
            select: frame_try_runtime::TryStateSelect,
        ) -> Weight {
            Executive::try_execute_block(block, state_root_check, signature_check, select)
                .expect("the block's checks failed")
        }
    }
}
