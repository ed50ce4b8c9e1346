//! A sync's report whose warnings are sentences, and the methods that return one.

use crate::{
    keys::Key,
    proof::Progress,
    sync::{Changes, Route, Session},
    wallet::{ActionRecord, AgreementRecord, InvitationRecord, VoucherRecord, Wallet},
    warning::sentences,
    Result,
};
use overdraft_primitives::{BlockNumber, VoucherId};
use std::cell::Cell;

#[deprecated(note = "use `Changes`")]
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub block: BlockNumber,
    pub accounts: usize,
    pub loans: usize,
    pub proof_bytes: usize,
    pub vouchers: Vec<VoucherRecord>,
    pub agreements: Vec<AgreementRecord>,
    pub invitations: Vec<InvitationRecord>,
    pub actions: Vec<ActionRecord>,
    pub uncashed: Vec<VoucherRecord>,
    pub paid_before: Vec<VoucherId>,
    pub bytes_received: u64,
    pub warnings: Vec<String>,
}

impl Report {
    pub(super) fn of(changes: Changes) -> Self {
        Self {
            block: changes.block,
            accounts: changes.accounts,
            loans: changes.loans,
            proof_bytes: changes.proof_bytes,
            vouchers: changes.vouchers,
            agreements: changes.agreements,
            invitations: changes.invitations,
            actions: changes.actions,
            uncashed: changes.uncashed,
            paid_before: changes.paid_before,
            bytes_received: changes.bytes_received,
            warnings: sentences(&changes.warnings),
        }
    }

    fn without_warnings(self) -> Changes {
        Changes {
            block: self.block,
            accounts: self.accounts,
            loans: self.loans,
            proof_bytes: self.proof_bytes,
            vouchers: self.vouchers,
            agreements: self.agreements,
            invitations: self.invitations,
            actions: self.actions,
            uncashed: self.uncashed,
            paid_before: self.paid_before,
            bytes_received: self.bytes_received,
            ..Changes::default()
        }
    }

    pub fn after(self, earlier: Self) -> Self {
        let mut warnings = self.warnings.clone();
        warnings.extend(earlier.warnings.iter().filter(|warning| !self.warnings.contains(warning)).cloned());
        Self { warnings, ..Self::of(self.without_warnings().after(earlier.without_warnings())) }
    }
}

impl Session<'_> {
    #[deprecated(note = "use `cash_and_refresh`")]
    pub fn sync(&self, reading_ms: impl Fn() -> u64) -> Result<Report> {
        self.cash_and_refresh(reading_ms).map(Report::of)
    }

    #[deprecated(note = "use `claim_and_refresh`")]
    pub fn claim(&self, reading_ms: impl Fn() -> u64) -> Result<Report> {
        self.claim_and_refresh(reading_ms).map(Report::of)
    }

    #[deprecated(note = "use `fetch_snapshot`")]
    pub fn refresh(&self, reading_ms: impl Fn() -> u64) -> Result<Report> {
        self.fetch_snapshot(reading_ms).map(Report::of)
    }

    #[deprecated(note = "use `fetch_first_snapshot`")]
    pub fn refresh_unclocked(&self) -> Result<Report> {
        self.fetch_first_snapshot().map(Report::of)
    }
}

impl Route<'_> {
    #[deprecated(note = "use `run`")]
    pub fn travel(
        &self,
        wallet: &Wallet,
        progress: &dyn Progress,
        unlock: &dyn Fn() -> Result<Key>,
        work: impl Fn(&Session<'_>) -> Result<Report>,
    ) -> Result<Report> {
        let finished = Cell::new(Report::default());
        let keep =
            |session: &Session<'_>| work(session).map(|report| finished.set(report)).map(|()| Changes::default());
        let route = self.run(wallet, progress, unlock, keep)?;
        let mut report = finished.take();
        report.warnings.extend(sentences(&route.warnings));
        Ok(Report { bytes_received: route.bytes_received, ..report })
    }
}
