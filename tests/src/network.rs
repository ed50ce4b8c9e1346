//! What a test can do with either kind of chain, so that one scenario runs against both.

use crate::{dev_key, proxy::Middleman, Proxy, User};
use codec::Encode;
use offline_client::{
    chain::{calls, Included, Node},
    keys::Key,
};
use overdraft_primitives::{Balance, Hash, TOKEN};
use overdraft_runtime::{Runtime, RuntimeCall};

/// Sends `call` as `key`, and waits until it is in a block.
#[track_caller]
pub fn submit(rpc: &Node, key: &Key, call: impl Into<RuntimeCall>) -> Included {
    rpc.wait_for_finality(1).expect("the chain has started");
    let binding = rpc.genesis().and_then(|genesis| rpc.binding(&key.account(), genesis)).expect("the node is up");
    rpc.submit(calls::signed(&call.into().encode(), key, &binding)).expect("the pool takes the transaction")
}

/// A chain that wallets can reach: a [`LiveNode`](crate::LiveNode) or a [`Chain`](crate::Chain).
pub trait Network {
    /// The node's address.
    fn url(&self) -> String;

    /// A connection to the node.
    fn rpc(&self) -> Node;

    /// A user who can reach the node, and has no wallet yet.
    fn newcomer(&self) -> User;

    /// Puts `middleman` in front of the node. Tests call [`Proxy::start`].
    fn serve(&self, middleman: Middleman) -> Proxy;

    /// A user with a wallet for the key `//name`.
    #[track_caller]
    fn user(&self, name: &str) -> User {
        self.newcomer().with_wallet(name, &self.url())
    }

    /// A user with a wallet for the key `//name`, whose snapshot shows the `tokens` that Alice has given it.
    #[track_caller]
    fn funded(&self, name: &str, tokens: Balance) -> User {
        self.fund(name, tokens);
        self.finalize(0);
        self.user(name)
    }

    /// Sends `call` as `key`, checks that it succeeds, and returns its block.
    #[track_caller]
    fn send(&self, key: &Key, call: impl Into<RuntimeCall>) -> Hash {
        let rpc = self.rpc();
        let included = submit(&rpc, key, call);
        rpc.outcome(&included).expect("the call succeeds");
        included.block
    }

    /// Alice gives `//name` some tokens.
    #[track_caller]
    fn fund(&self, name: &str, tokens: Balance) {
        let (dest, value) = (dev_key(name).account().into(), tokens * TOKEN);
        self.send(&dev_key("Alice"), pallet_balances::Call::<Runtime>::transfer_keep_alive { dest, value });
    }

    /// Waits until the best block, and `more` after it, are final.
    #[track_caller]
    fn finalize(&self, more: u32) {
        let rpc = self.rpc();
        rpc.header(None).and_then(|best| rpc.wait_for_finality(best.number + more)).expect("the chain goes on");
    }

    /// The free balance of `//name` in the best block.
    #[track_caller]
    fn balance(&self, name: &str) -> Balance {
        self.rpc().account(&dev_key(name).account()).expect("the node is up").free
    }
}
