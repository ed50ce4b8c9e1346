//! What a wallet may call, and running each call within its client's budget.

use super::budget::{Budget, Seat};
use futures::{future::BoxFuture, FutureExt};
use jsonrpsee::{
    server::middleware::rpc::RpcServiceT,
    types::{ErrorCode, ErrorObject, Request},
    MethodResponse, Methods, RpcModule,
};
use std::{
    sync::{Arc, Weak},
    time::{Duration, Instant},
};

/// All that the command and the phone of any release call. None does work after it has answered, but to follow one
/// transaction.
const METHODS: [&str; 17] = [
    "author_submitAndWatchExtrinsic",
    "author_unwatchExtrinsic",
    "chain_getBlock",
    "chain_getBlockHash",
    "chain_getFinalizedHead",
    "chain_getHeader",
    "grandpa_proveFinality",
    "overdraft_activeBlocks",
    overdraft_market::health::METHOD,
    overdraft_snapshot::journal::METHOD,
    overdraft_trie::METHOD,
    "state_call",
    "state_getKeysPaged",
    "state_getReadProof",
    "state_getRuntimeVersion",
    "state_getStorage",
    "system_accountNextIndex",
];
/// The runtime APIs that they call. Others, such as `Core_execute_block`, do as much work as the caller likes.
const RUNTIME_APIS: [&str; 2] = ["OverdraftApi_", "TransactionPaymentApi_"];
/// The SDK's answer to a client that asks too often, after which a wallet waits and asks again.
const RATE_LIMITED: i32 = -32999;
/// How often a call looks whether its client has read enough of its earlier answers.
const LOOK_AGAIN: Duration = Duration::from_millis(100);
/// The most that one call is charged. One that takes longer has waited for the node's own work, such as compiling a new
/// runtime, and paying that off would shut an honest wallet out for minutes.
const DEAREST_CALL: Duration = Duration::from_secs(4);

pub fn for_wallets(all: &RpcModule<()>) -> Methods {
    let mut module = all.clone();
    for name in all.method_names().filter(|name| !METHODS.contains(name)) {
        module.remove_method(name);
    }
    module.into()
}

fn is_allowed(request: &Request<'_>) -> bool {
    let is_for_wallets = |function: String| RUNTIME_APIS.iter().any(|api| function.starts_with(api));
    request.method_name() != "state_call" || request.params().sequence().next().is_ok_and(is_for_wallets)
}

/// The methods of `inner`, for one client.
#[derive(Clone)]
pub struct Limited<S> {
    inner: S,
    budget: Arc<Budget>,
    /// The connection, which ends without waiting for its calls.
    seat: Weak<Seat>,
}

impl<S> Limited<S> {
    pub fn new(inner: S, budget: Arc<Budget>, seat: Weak<Seat>) -> Self {
        Self { inner, budget, seat }
    }
}

impl<'a, S: RpcServiceT<'a> + Clone + Send + Sync + 'static> RpcServiceT<'a> for Limited<S> {
    type Future = BoxFuture<'a, MethodResponse>;

    fn call(&self, request: Request<'a>) -> Self::Future {
        let Self { inner, budget, seat } = self.clone();
        async move {
            let Ok(_place) = budget.waiting.try_acquire() else {
                return MethodResponse::error(request.id, ErrorObject::borrowed(RATE_LIMITED, "too many calls", None));
            };
            if !is_allowed(&request) {
                return MethodResponse::error(request.id, ErrorCode::MethodNotFound);
            }
            let _turn = budget.turn.lock().await;
            if let Some(wait) = budget.wait() {
                tokio::time::sleep(wait).await;
            }
            while budget.is_behind_with_reading() && seat.strong_count() > 0 {
                tokio::time::sleep(LOOK_AGAIN).await;
            }
            if seat.strong_count() == 0 {
                return MethodResponse::error(request.id, ErrorCode::ServerIsBusy);
            }
            let start = Instant::now();
            let answer = inner.call(request).await;
            budget.charge(start.elapsed().min(DEAREST_CALL));
            seat.upgrade().iter().for_each(|seat| seat.note_answer(answer.as_result().len()));
            answer
        }
        .boxed()
    }
}
