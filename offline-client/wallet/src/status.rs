//! Where a wallet stands, by its last snapshot and what it has signed or accepted since.

use crate::{
    clock::Clock,
    covers::{Exposure, Overview},
    text::{
        amount::show,
        duration::describe,
        readable::{down, up},
    },
    wallet::{
        ActionRecord, ActionState, AgreementRecord, InvitationRecord, Names, Promised, RequestRecord, Snapshot,
        VoucherRecord, VoucherState, Wallet,
    },
    Result,
};
use overdraft_primitives::{AccountId, BlockNumber, Loan, LoanId, Voucher};
use overdraft_risk::{assess::Lock, network::DAY_MS};

/// How long before a voucher expires its payee is warned.
pub(crate) const VOUCHER_NOTICE_MS: u64 = 14 * DAY_MS;
/// How long before a loan ends a payee that counts on it is warned.
const LOAN_NOTICE_MS: u64 = 3 * DAY_MS;

/// What a wallet that may have forgotten a sale is told.
pub const MUST_SYNC: &str = "this wallet guarantees no new sale until it has synced and cashed its guaranteed ones, \
    since it was restored or repaired, or its clock went back";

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
        wallet.consistently(|| Self::read(wallet, reading_ms))
    }

    fn read(wallet: &Wallet, reading_ms: u64) -> Result<Self> {
        let snapshot = wallet.snapshot()?;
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
                .at_latest(wallet.open_vouchers()?)?
                .into_iter()
                .filter(|record| record.owed() > 0)
                .collect(),
            agreements: wallet.agreements()?.into_iter().filter(|record| record.state.is_waiting()).collect(),
            invitations: wallet.invitations()?.into_iter().filter(|record| record.state.is_waiting()).collect(),
            requests: wallet.open_requests(reading_ms)?,
            unconfirmed: wallet.open_actions()?.into_iter().filter(|r| r.state == ActionState::Unconfirmed).collect(),
            losses: wallet.losses()?,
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

    /// Words for when `block` comes, if that is within `notice_ms`.
    fn soon(&self, block: BlockNumber, notice_ms: u64) -> Option<String> {
        match self.time_until(block) {
            None => Some("may have run out".into()),
            Some(left) => (left <= notice_ms).then(|| format!("runs out in {}", describe(left))),
        }
    }

    /// What needs the user's attention: a wrong clock, money that is about to lapse, and debts that are overdue.
    pub fn warnings(&self, names: &Names) -> Vec<String> {
        let network = &self.snapshot.network;
        let mut warnings: Vec<String> = self.clock.fault.iter().map(ToString::to_string).collect();
        warnings.extend(self.snapshot.may_have_forgotten().then(|| MUST_SYNC.into()));
        for record in self.vouchers.iter().filter(|record| record.incoming) {
            let voucher = &record.signed.voucher;
            let what = format!("the voucher for {} from {}", show(voucher.amount), names.label(&voucher.payer));
            warnings.extend(
                self.soon(voucher.valid_until, VOUCHER_NOTICE_MS).map(|when| format!("{what} {when}; sync soon")),
            );
            let ends = match self.snapshot.promise_of(voucher) {
                Some(own) if own.promise.charges.iter().all(|(lock, _)| matches!(lock, Lock::Earmark(_))) => {
                    [Some(own.sync_by), None]
                }
                Some(own) => [None, Some(own.sync_by)],
                None => [self.loan_end(&voucher.payer), self.pledge_end(&voucher.payer)],
            };
            for (source, end) in ["a loan", "the reserve or the cover"].into_iter().zip(ends) {
                let ending = end.and_then(|end| self.soon(end, LOAN_NOTICE_MS));
                warnings.extend(ending.map(|when| format!("{source} behind {what} {when}; sync soon")));
            }
            let is_stuck = record.state == VoucherState::Pending;
            warnings
                .extend(record.note.iter().filter(|_| is_stuck).map(|note| format!("{what} is still pending: {note}")));
        }
        for record in &self.agreements {
            let what = format!("the loan of {}", show(record.offer.agreement.amount));
            warnings.extend(record.note.iter().map(|note| format!("{what} is not registered: {note}")));
        }
        for Position { loan, .. } in self.positions.iter().filter(|position| position.borrower == self.account) {
            let overdue = loan.overdue(network.height_at(self.clock.now_ms));
            if overdue > 0 {
                let lender = names.label(&loan.lender);
                warnings.push(format!("{} owed to {lender} is overdue; `overdraft repay` pays it", up(overdue)));
            }
        }
        warnings.extend(self.unconfirmed.iter().map(|record| {
            let (kind, amount) = (record.noun(), show(record.amount()));
            format!(
                "a {kind} of {amount} is unconfirmed: it may or may not have taken effect. `overdraft sync` finds out"
            )
        }));
        warnings.extend(self.cover_warnings(names));
        warnings
    }

    /// The block by which to start a sync for `voucher`, which is to this wallet. That of a guaranteed sale is the one on
    /// its record. Any other should be cashed while it is valid, and has all that stands behind it.
    pub fn cash_by(&self, voucher: &Voucher) -> BlockNumber {
        let ends = || self.loan_end(&voucher.payer).into_iter().chain(self.pledge_end(&voucher.payer));
        let promised = self.snapshot.promise_of(voucher).map(|own| own.sync_by);
        promised.unwrap_or_else(|| ends().fold(voucher.valid_until, BlockNumber::min))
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
        let cover = pledges.membership.as_ref().and_then(|own| {
            let cover = backing.cover(&own.guarantor, me).filter(|cover| cover.left > 0)?;
            let falls = own.lower_limit.map(|lower| lower.after).filter(|after| *after >= pledges.block);
            Some(falls.into_iter().fold(cover.end.min(own.vouched_until(pledges.block)), BlockNumber::min))
        });
        reserve.into_iter().chain(cover).min()
    }

    /// What needs the attention of a member or a guarantor.
    pub fn cover_warnings(&self, names: &Names) -> Vec<String> {
        let (overview, height) = (&self.overview, self.snapshot.network.height_at(self.clock.now_ms));
        let mut warnings = Vec::new();
        for record in &self.invitations {
            let guarantor = names.label(&record.invite.invitation.guarantor);
            warnings.extend(
                record.note.iter().map(|note| format!("the membership with {guarantor} is not registered: {note}")),
            );
        }
        for owing in overview.own.debts.iter().filter(|owing| owing.debt.overdue(height) > 0) {
            let (overdue, guarantor) = (up(owing.debt.overdue(height)), names.label(&owing.guarantor));
            warnings.push(format!("{overdue} owed to {guarantor} is overdue; `overdraft repay` pays it"));
        }
        if let Some(own) = overview.own.membership.as_ref().filter(|own| own.under_notice) {
            warnings.push(format!("your membership with {} is under notice", names.label(&own.guarantor)));
        }
        for (payee, cover) in overview.covers.iter().filter(|(_, cover)| cover.end >= overview.block) {
            let what = format!("the cover for {}", names.label(payee));
            warnings.extend(
                overview
                    .is_low(cover)
                    .then(|| format!("{what} is low: {} of {} is left", down(cover.left), show(cover.amount))),
            );
            warnings.extend(self.soon(cover.end, LOAN_NOTICE_MS).map(|when| format!("{what} {when}")));
        }
        let late = overview.members.iter().filter(|member| member.overdue > 0).count();
        warnings.extend((late > 0).then(|| format!("members that are overdue: {late}; see `overdraft cover status`")));
        warnings
    }

    /// The most that the wallet can lose as a guarantor, to its members and to those that it has invited.
    pub fn worst_case(&self) -> Exposure {
        let invited = self.invitations.iter().map(|record| &record.invite.invitation);
        let limits = invited.filter(|terms| terms.guarantor == self.account).map(|terms| terms.limit);
        self.overview.worst_case(limits.max().unwrap_or(0))
    }
}
