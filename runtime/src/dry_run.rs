//! Trying a call for anyone who asks, at no charge, and so in bounded work.

use crate::*;
use codec::DecodeLimit;
use frame_support::{
    dispatch::{DispatchClass, GetDispatchInfo},
    ensure,
    storage::{with_transaction, TransactionOutcome},
};
use sp_runtime::{traits::Dispatchable, DispatchError, Weight};

/// Twice the longest call that can be tried, which is a full bundle of loans.
const MAX_BYTES: usize = 384 * 1024;

/// Whether the work of `call` is within its declared weight whoever sends it. The caller can name any sender, and the
/// holder of the upgrade key can wrap any work in a weight of its own choosing.
fn is_bounded(call: &RuntimeCall) -> bool {
    use frame_system::Call::{remark, remark_with_event};
    matches!(
        call,
        RuntimeCall::Overdraft(_)
            | RuntimeCall::Balances(_)
            | RuntimeCall::System(remark { .. } | remark_with_event { .. })
    )
}

/// Whether the encoded `call` would succeed if `signer` sent it. Nothing is changed.
pub fn call(signer: AccountId, call: &[u8]) -> Result<(), DispatchError> {
    weight(signer, call).map(drop)
}

/// The weight that it would then use.
pub fn weight(signer: AccountId, mut call: &[u8]) -> Result<Weight, DispatchError> {
    ensure!(call.len() <= MAX_BYTES, DispatchError::Other("TooLong"));
    let call = RuntimeCall::decode_all_with_depth_limit(frame_support::MAX_EXTRINSIC_DEPTH, &mut call)
        .map_err(|_| DispatchError::Other("UnknownCall"))?;
    ensure!(is_bounded(&call), DispatchError::Other("CannotBeTried"));
    let room = configs::RuntimeBlockWeights::get().get(DispatchClass::Normal).max_extrinsic;
    let weight = call.get_dispatch_info().call_weight;
    ensure!(room.is_some_and(|room| weight.all_lte(room)), DispatchError::Other("TooHeavy"));
    with_transaction(|| {
        let result = call.dispatch(RuntimeOrigin::signed(signer));
        TransactionOutcome::Rollback(
            result.map(|done| done.actual_weight.unwrap_or(weight)).map_err(|failure| failure.error),
        )
    })
}
