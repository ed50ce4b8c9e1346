//! Where a wallet stands, by its last snapshot and what it has signed or accepted since.

mod notices;

pub use notices::Notice;
pub(crate) use notices::LOCK_NOTICE_MS;

use crate::{
    clock::Clock,
    covers::{worst_case, Exposure, Overview},
    wallet::{
        ActionRecord, ActionState, AgreementRecord, InvitationRecord, Promised, RequestRecord, Snapshot, VoucherRecord,
        Wallet, WithTotals,
    },
    Result,
};
use overdraft_primitives::{AccountId, BlockNumber, Loan, LoanId, Membership};

/// A loan to which the wallet is a party.
#[derive(Clone, Debug)]
pub struct Position {
    /// Its id.
    pub id: LoanId,
    /// Its borrower.
    pub borrower: AccountId,
    /// The loan.
    pub loan: Loan,
}

/// A wallet's state.
#[derive(Clone, Debug)]
pub struct Status {
    /// The wallet's account.
    pub account: AccountId,
    /// What it knows of the chain.
    pub snapshot: Snapshot,
    /// The device's clock.
    pub clock: Clock,
    /// Its loans as lender and as borrower, closed ones with a debt among them.
    pub positions: Vec<Position>,
    /// Vouchers, to it and from it, on which something can still be collected.
    pub vouchers: Vec<VoucherRecord>,
    /// Agreements that may still open.
    pub agreements: Vec<AgreementRecord>,
    /// Invitations that may still be registered.
    pub invitations: Vec<InvitationRecord>,
    /// Its covers, members, reserves and membership.
    pub overview: Overview,
    /// Requests that wait for a voucher.
    pub requests: Vec<RequestRecord>,
    /// Online actions that may or may not have taken effect.
    pub unconfirmed: Vec<ActionRecord>,
    /// Vouchers to it that expired unpaid, and still count against its limits.
    pub losses: Vec<VoucherRecord>,
}

impl Status {
    /// Reads it, with no network.
    pub fn of(wallet: &Wallet, reading_ms: u64) -> Result<Self> {
        wallet.consistently(|| Self::read(wallet, wallet.snapshot_store().latest()?, reading_ms))
    }

    /// Reads it with only [the wallet's own part](crate::wallet::SnapshotStore::own_part) of the snapshot, which is far
    /// less on a large network.
    pub fn own(wallet: &Wallet, reading_ms: u64) -> Result<Self> {
        wallet.consistently(|| Self::read(wallet, wallet.snapshot_store().own_part()?, reading_ms))
    }

    fn read(wallet: &Wallet, snapshot: Snapshot, reading_ms: u64) -> Result<Self> {
        let (account, mut positions) = (wallet.account().clone(), Vec::new());
        for (borrower, state) in &snapshot.network.accounts {
            let mine = state.loans.iter().filter(|(_, loan)| *borrower == account || loan.lender == account);
            positions.extend(mine.map(|(id, loan)| Position {
                id: *id,
                borrower: borrower.clone(),
                loan: loan.clone(),
            }));
        }
        Ok(Self {
            clock: snapshot.clock(reading_ms),
            overview: Overview::of(&snapshot, &account, snapshot.network.block),
            vouchers: wallet
                .voucher_store()
                .at_latest(wallet.voucher_store().open()?)?
                .into_iter()
                .filter(|record| record.owed() > 0)
                .collect(),
            agreements: wallet
                .agreement_store()
                .all()?
                .into_iter()
                .filter(|record| record.state.is_waiting())
                .collect(),
            invitations: wallet
                .invitation_store()
                .all()?
                .into_iter()
                .filter(|record| record.state.is_waiting())
                .collect(),
            requests: wallet.request_store().open(reading_ms)?,
            unconfirmed: wallet
                .action_store()
                .open()?
                .into_iter()
                .filter(|r| r.state == ActionState::Unconfirmed)
                .collect(),
            losses: wallet.voucher_store().losses()?,
            account,
            snapshot,
            positions,
        })
    }

    /// The least time until block `block` is made, or `None` if it may have been already.
    pub fn time_until(&self, block: BlockNumber) -> Option<u64> {
        let network = &self.snapshot.network;
        let blocks = block.checked_sub(network.height_at(self.clock.now_ms))?;
        Some(network.rules.block_ms.saturating_mul(blocks.into()))
    }

    /// The block by which a sync must start to keep every guarantee, if any has not been paid. It may have passed.
    pub fn sync_by(&self) -> Option<BlockNumber> {
        let is_open = |own: &&Promised| self.vouchers.iter().any(|record| record.id == own.id);
        self.snapshot.open_promises().filter(is_open).map(|own| own.sync_by).min()
    }

    /// The first end of a loan that could pay the vouchers of `payer` to this wallet.
    fn loan_end(&self, payer: &AccountId) -> Option<BlockNumber> {
        let loans = self.snapshot.network.account(payer).loans.iter().map(|(_, loan)| loan);
        let for_us = |loan: &&Loan| loan.only_payee.as_ref().is_none_or(|payee| *payee == self.account);
        loans.filter(|loan| loan.lock_left() > 0).filter(for_us).map(|loan| loan.end).min()
    }

    /// The first block at which a reserve, a membership or a cover behind the vouchers of `payer` could end.
    fn pledge_end(&self, payer: &AccountId) -> Option<BlockNumber> {
        let (backing, me) = (&self.snapshot.backing, &self.account);
        let pledges = backing.of(payer);
        let reserve = pledges.reserve(me).filter(|reserve| reserve.left > 0).map(|reserve| reserve.end);
        let facts = self.snapshot.facts();
        let cover = facts.membership(payer).and_then(|own| {
            let cover = backing.cover(&own.guarantor, me).filter(|cover| cover.left > 0)?;
            let allowance =
                facts.total(payer).and_then(|whole| whole.allowance(me)).filter(|kept| kept.is_falling(pledges.block));
            let falls = own.lower_limit.map(|lower| lower.after).filter(|after| *after >= pledges.block);
            let falls = falls.or(allowance.map(|kept| kept.until));
            Some(falls.into_iter().fold(cover.end.min(own.vouched_until(pledges.block)), BlockNumber::min))
        });
        reserve.into_iter().chain(cover).min()
    }

    /// The wallet's own running membership, of either kind.
    pub fn membership(&self) -> Option<&Membership> {
        self.snapshot.facts().membership(&self.account).filter(|own| own.end >= self.overview.block)
    }

    /// The most that the wallet can lose as a guarantor, to its members and to those that it has invited.
    pub fn exposure(&self, with_totals: &WithTotals) -> Exposure {
        let own = self.invitations.iter().filter(|record| record.invite.invitation.guarantor == self.account);
        worst_case(&self.snapshot, &self.overview, &own.map(|record| with_totals.invite(record)).collect::<Vec<_>>())
    }
}
