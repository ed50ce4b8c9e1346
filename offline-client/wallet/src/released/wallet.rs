//! The methods that are now on the handles of a wallet.

use crate::{
    proof::{Lineage, Proof, Scope},
    text::value::Money,
    wallet::{
        ActionRecord, AgreementRecord, Books, InvitationRecord, Limits, Names, RequestRecord, Snapshot, Transfer,
        VoucherRecord, VoucherState, Wallet,
    },
    Result,
};
use overdraft_primitives::{AccountId, BlockNumber, Hash, Identity, Rules, VoucherId};
use overdraft_risk::{
    assess::Unsettled,
    network::Network,
    policy::{Policy, RiskLimits},
};

impl Wallet {
    #[deprecated(note = "use `voucher_store().all`")]
    pub fn vouchers(&self) -> Result<Vec<VoucherRecord>> {
        self.voucher_store().all()
    }

    #[deprecated(note = "use `voucher_store().open`")]
    pub fn open_vouchers(&self) -> Result<Vec<VoucherRecord>> {
        self.voucher_store().open()
    }

    #[deprecated(note = "use `voucher_store().only_cashed`")]
    pub fn only_cashed(&self) -> Result<Vec<VoucherId>> {
        self.voucher_store().only_cashed()
    }

    #[deprecated(note = "use `voucher_store().losses`")]
    pub fn losses(&self) -> Result<Vec<VoucherRecord>> {
        self.voucher_store().losses()
    }

    #[deprecated(note = "use `voucher_store().write_off`")]
    pub fn write_off(&self, id: VoucherId) -> Result<()> {
        self.voucher_store().write_off(id)
    }

    #[deprecated(note = "use `voucher_store().answers`")]
    pub fn answers(&self, challenge: [u8; 16]) -> Result<Vec<VoucherRecord>> {
        self.voucher_store().answers(challenge)
    }

    #[deprecated(note = "use `voucher_store().owed`")]
    pub fn owed(&self, state: VoucherState) -> Result<Vec<Unsettled>> {
        self.voucher_store().owed(state)
    }

    #[deprecated(note = "use `voucher_store().at_latest`")]
    pub fn at_latest(&self, records: Vec<VoucherRecord>) -> Result<Vec<VoucherRecord>> {
        self.voucher_store().at_latest(records)
    }

    #[deprecated(note = "use `request_store().open`")]
    pub fn open_requests(&self, now_ms: u64) -> Result<Vec<RequestRecord>> {
        self.request_store().open(now_ms)
    }

    #[deprecated(note = "use `request_store().cancel`")]
    pub fn cancel_request(&self, challenge: [u8; 16]) -> Result<()> {
        self.request_store().cancel(challenge)
    }

    #[deprecated(note = "use `agreement_store().all`")]
    pub fn agreements(&self) -> Result<Vec<AgreementRecord>> {
        self.agreement_store().all()
    }

    #[deprecated(note = "use `invitation_store().all`")]
    pub fn invitations(&self) -> Result<Vec<InvitationRecord>> {
        // These callers would take a total for a limit, and send it as one.
        let (mut all, with_totals) = (self.invitation_store().all()?, self.invitation_store().with_totals()?);
        all.retain(|record| with_totals.of(record).is_none());
        Ok(all)
    }

    #[deprecated(note = "use `action_store().all`")]
    pub fn actions(&self) -> Result<Vec<ActionRecord>> {
        self.action_store().all()
    }

    #[deprecated(note = "use `action_store().open`")]
    pub fn open_actions(&self) -> Result<Vec<ActionRecord>> {
        self.action_store().open()
    }

    #[deprecated(note = "use `snapshot_store().block`")]
    pub fn snapshot_block(&self) -> Result<Option<(BlockNumber, Hash)>> {
        self.snapshot_store().block()
    }

    #[deprecated(note = "use `snapshot_store().latest`")]
    pub fn snapshot(&self) -> Result<Snapshot> {
        self.snapshot_store().latest()
    }

    #[deprecated(note = "use `snapshot_store().rules`")]
    pub fn rules(&self) -> Result<Rules> {
        self.snapshot_store().rules()
    }

    #[deprecated(note = "use `snapshot_store().proof`")]
    pub fn proof(&self) -> Result<Proof> {
        self.snapshot_store().proof()
    }

    #[deprecated(note = "use `snapshot_store().own_proof`")]
    pub fn own_proof(&self) -> Result<Proof> {
        self.snapshot_store().own_proof()
    }

    #[deprecated(note = "use `snapshot_store().check_forward`")]
    pub fn check_forward(&self, offered: BlockNumber, hash: Hash) -> Result<()> {
        self.snapshot_store().check_forward(offered, hash)
    }

    #[deprecated(note = "use `snapshot_store().load_proof`")]
    pub fn load_proof(&self, proof: &Proof) -> Result<Network> {
        self.snapshot_store().load_proof(proof)
    }

    #[deprecated(note = "use `ledger().books`")]
    pub fn books(&self) -> Result<Option<Books>> {
        self.ledger().books()
    }

    #[deprecated(note = "use `ledger().transfers`")]
    pub fn transfers(&self) -> Result<Vec<Transfer>> {
        self.ledger().transfers()
    }

    #[deprecated(note = "use `contacts().names`")]
    pub fn names(&self) -> Result<Names> {
        self.contacts().names()
    }

    #[deprecated(note = "use `contacts().resolve`")]
    pub fn resolve(&self, text: &str) -> Result<AccountId> {
        self.contacts().resolve(text)
    }

    #[deprecated(note = "use `contacts().add`")]
    pub fn add_contact(&self, name: &str, account: &AccountId) -> Result<()> {
        self.contacts().add(name, account)
    }

    #[deprecated(note = "use `contacts().remove`")]
    pub fn remove_contact(&self, account: &AccountId) -> Result<()> {
        self.contacts().remove(account)
    }

    #[deprecated(note = "use `contacts().trusted`")]
    pub fn trusted(&self) -> Result<Vec<AccountId>> {
        self.contacts().trusted()
    }

    #[deprecated(note = "use `contacts().viewpoint`")]
    pub fn viewpoint(&self) -> Result<Vec<AccountId>> {
        self.contacts().viewpoint()
    }

    #[deprecated(note = "use `contacts().set_trusted`")]
    pub fn set_trusted(&self, account: &AccountId, trusted: bool) -> Result<()> {
        self.contacts().set_trusted(account, trusted)
    }

    #[deprecated(note = "use `settings().url`")]
    pub fn url(&self) -> Result<Option<String>> {
        self.settings().url()
    }

    #[deprecated(note = "use `settings().set_url`")]
    pub fn set_url(&self, url: &str) -> Result<()> {
        self.settings().set_url(url)
    }

    #[deprecated(note = "use `settings().urls`")]
    pub fn urls(&self) -> Result<Vec<String>> {
        self.settings().urls()
    }

    #[deprecated(note = "use `settings().set_urls`")]
    pub fn set_urls(&self, urls: &[String]) -> Result<()> {
        self.settings().set_urls(urls)
    }

    #[deprecated(note = "use `settings().lineage`")]
    pub fn lineage(&self) -> Result<Lineage> {
        self.settings().lineage()
    }

    #[deprecated(note = "use `settings().scope`")]
    pub fn scope(&self) -> Result<Scope> {
        self.settings().scope()
    }

    #[deprecated(note = "use `settings().set_scope`")]
    pub fn set_scope(&self, scope: &Scope) -> Result<()> {
        self.settings().set_scope(scope)
    }

    #[deprecated(note = "use `settings().identities`")]
    pub fn identities(&self) -> Result<Vec<Identity>> {
        self.settings().identities()
    }

    #[deprecated(note = "use `settings().add_identity`")]
    pub fn add_identity(&self, identity: &Identity) -> Result<()> {
        self.settings().add_identity(identity)
    }

    #[deprecated(note = "use `continuity().last_seen_ms`")]
    pub fn last_seen_ms(&self) -> Result<u64> {
        self.continuity().last_seen_ms()
    }

    #[deprecated(note = "use `continuity().set_last_seen_ms`")]
    pub fn set_last_seen_ms(&self, ms: u64) -> Result<()> {
        self.continuity().set_last_seen_ms(ms)
    }

    #[deprecated(note = "use `settings().limits`")]
    pub fn policy(&self) -> Result<Policy> {
        Ok(self.settings().limits()?.policy())
    }

    #[deprecated(note = "use `settings().set_limits`")]
    pub fn set_policy(&self, policy: &Policy) -> Result<()> {
        self.atomically(|| {
            self.settings().write_limits(&Limits {
                min_confidence: policy.min_confidence,
                max_per_payer: policy.max_per_payer.map(Money),
                max_total: policy.max_total.map(Money),
                max_snapshot_age_ms: policy.max_snapshot_age_ms,
                ..self.settings().limits()?
            })
        })
    }

    #[deprecated(note = "use `settings().limits`")]
    pub fn risk_limits(&self) -> Result<RiskLimits> {
        Ok(self.settings().limits()?.risk_limits())
    }

    #[deprecated(note = "use `settings().set_limits`")]
    pub fn set_risk_limits(&self, limits: &RiskLimits) -> Result<()> {
        self.atomically(|| {
            self.settings().write_limits(&Limits {
                guaranteed_only: limits.guaranteed_only,
                max_risk_per_payer: limits.max_per_payer.map(Money),
                max_risk_total: limits.max_total.map(Money),
                ..self.settings().limits()?
            })
        })
    }
}
