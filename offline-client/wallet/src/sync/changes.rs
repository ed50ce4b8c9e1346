//! What a sync tells its caller.

use crate::{
    wallet::{ActionRecord, AgreementRecord, InvitationRecord, VoucherRecord},
    warning::Warning,
};
use overdraft_primitives::{AccountId, Balance, BlockNumber, VoucherId};

/// What a sync changed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Changes {
    /// The new snapshot's block.
    pub block: BlockNumber,
    /// The accounts in it.
    pub accounts: usize,
    /// The loans in it.
    pub loans: usize,
    /// The size of its proof, in bytes.
    pub proof_bytes: usize,
    /// The vouchers that have paid something or changed state.
    pub vouchers: Vec<VoucherRecord>,
    /// The agreements that have changed state.
    pub agreements: Vec<AgreementRecord>,
    /// The invitations that have changed state.
    pub invitations: Vec<InvitationRecord>,
    /// The wallet's own allowances that have changed, each with what it is now set to.
    pub allowances: Vec<(AccountId, Balance)>,
    /// The online actions whose outcome it has found.
    pub actions: Vec<ActionRecord>,
    /// The vouchers that it set out to cash, and that are still pending or have arrears that could be collected.
    pub uncashed: Vec<VoucherRecord>,
    /// Those of `vouchers` that were already paid when it started.
    pub paid_before: Vec<VoucherId>,
    /// What the vouchers to the wallet have paid that it had not seen before, in part or in full.
    pub received: Balance,
    /// The bytes of the answers that it has had from nodes.
    pub bytes_received: u64,
    /// Things that did not stop it.
    pub warnings: Vec<Warning>,
    /// Whether something is still waiting because the key was locked.
    pub needs_key: bool,
}

impl Changes {
    /// These changes, with the `earlier` ones that they do not supersede.
    pub fn after(mut self, mut earlier: Self) -> Self {
        earlier.vouchers.retain(|old| self.vouchers.iter().all(|new| new.id != old.id));
        self.vouchers.splice(..0, earlier.vouchers);
        self.agreements.splice(..0, earlier.agreements);
        self.invitations.splice(..0, earlier.invitations);
        earlier.allowances.retain(|(old, _)| self.allowances.iter().all(|(new, _)| new != old));
        self.allowances.splice(..0, earlier.allowances);
        self.actions.splice(..0, earlier.actions);
        self.paid_before.extend(earlier.paid_before);
        self.received = self.received.saturating_add(earlier.received);
        self.bytes_received += earlier.bytes_received;
        // Two equal warnings about vouchers are about two vouchers.
        let is_about_voucher = |warning: &Warning| {
            matches!(warning, Warning::DeclinedWasCashed { .. } | Warning::GuaranteePaidOtherwise { .. })
        };
        earlier.warnings.retain(|warning| is_about_voucher(warning) || !self.warnings.contains(warning));
        self.warnings.extend(earlier.warnings);
        self
    }
}
