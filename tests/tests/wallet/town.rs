//! A chain on which Alice is rich, Bob has 50 tokens, and the shop has one.

pub use offline_client::wallet::Wallet;
pub use overdraft_e2e::{dev_key, Run, Sandbox, User, PASSWORD};
pub use overdraft_primitives::{Agreement, SignedVoucher, TOKEN};

use offline_client::{chain::calls, keys::KeyFile, message};
use overdraft_primitives::{Balance, Voucher};

pub type Call = pallet_overdraft::Call<overdraft_runtime::Runtime>;

pub struct Town {
    pub chain: Sandbox,
}

impl Town {
    pub fn new() -> Self {
        let balances = [("Alice", 10_000), ("Bob", 50), ("Shop", 1)]
            .map(|(name, tokens)| (dev_key(name).account(), tokens * TOKEN));
        let mut chain = Sandbox::new(4, balances.into(), || {});
        // Its blocks come faster than the clock, and must not get ahead of it.
        chain.slot -= 20;
        chain.block(|| {});
        Self { chain }
    }

    /// A user with the key `//name` and a snapshot of the latest block.
    pub fn user(&mut self, name: &str) -> User {
        let (user, key, proof) = (User::default(), dev_key(name), self.chain.proof());
        let sealed = KeyFile::seal_weakly(&key, PASSWORD).unwrap();
        Wallet::create(&user.home(), key.account(), &sealed, self.chain.pin(), |wallet| {
            wallet.snapshot_store().load_proof(&proof).map(drop)
        })
        .unwrap();
        user
    }

    /// Alice lends to Bob.
    pub fn lend(&mut self, tokens: Balance, change: impl FnOnce(&mut Agreement)) {
        let signed = self.chain.agreement(&dev_key("Alice"), &dev_key("Bob"), tokens * TOKEN, change);
        self.chain.send(&dev_key("Alice"), Call::open_loan { signed });
    }

    pub fn earmark(&mut self, tokens: Balance) {
        self.lend(tokens, |terms| terms.only_payee = Some(dev_key("Shop").account()));
    }

    /// Alice covers the shop for thirty days.
    pub fn cover(&mut self, tokens: Balance) {
        let (payee, duration) = (dev_key("Shop").account(), 30 * overdraft_runtime::configs::DAYS);
        self.chain.send(&dev_key("Alice"), Call::lock_cover { payee, amount: tokens * TOKEN, duration });
    }

    /// Alice vouches for `//name`.
    pub fn admit(&mut self, name: &str, limit: Balance) {
        let signed = self.chain.invitation(&dev_key("Alice"), &dev_key(name), limit * TOKEN, |_| {}).into();
        assert_eq!(self.chain.apply(&calls::general(&calls::Call::Join { signed }.bytes())), Ok(Ok(())));
    }

    /// Bob's answer to a new request by `shop`, as `change` alters it before he signs.
    pub fn signed(&self, shop: &User, tokens: Balance, change: impl FnOnce(&mut Voucher)) -> SignedVoucher {
        shop.answer_from(&dev_key("Bob"), tokens * TOKEN, change)
    }

    pub fn line(&self, signed: &SignedVoucher) -> String {
        message::encode(signed, self.chain.genesis).unwrap()
    }

    pub fn voucher(&self, shop: &User, tokens: Balance) -> String {
        self.line(&self.signed(shop, tokens, |_| {}))
    }
}

pub fn pending(user: &User) -> usize {
    user.ok(&["status"])["pending"].as_array().unwrap().len()
}
