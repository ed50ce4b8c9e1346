//! Where a wallet stands, by its last snapshot and what it has signed or accepted since.

use crate::{
    clock::Clock,
    text::{amount::show, duration::describe},
    wallet::{AgreementRecord, Names, Snapshot, VoucherRecord, VoucherState, Wallet},
    Result,
};
use overdraft_primitives::{AccountId, BlockNumber, Loan, LoanId};
use overdraft_risk::network::DAY_MS;

/// How long before a voucher expires its payee is warned.
const VOUCHER_NOTICE_MS: u64 = 14 * DAY_MS;
/// How long before a loan ends a payee that counts on it is warned.
const LOAN_NOTICE_MS: u64 = 3 * DAY_MS;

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
}

impl Status {
    /// Reads it, with no network.
    pub fn of(wallet: &Wallet, reading_ms: u64) -> Result<Self> {
        let read = || Ok((wallet.snapshot()?, wallet.open_vouchers()?, wallet.agreements()?));
        let (snapshot, vouchers, mut agreements) = wallet.consistently(read)?;
        agreements.retain(|record| record.state.is_waiting());
        let (account, mut positions) = (wallet.account().clone(), Vec::new());
        for (borrower, state) in &snapshot.network.accounts {
            let mine = state.loans.iter().filter(|(_, loan)| *borrower == account || loan.lender == account);
            positions.extend(mine.map(|(id, loan)| Position {
                id: *id,
                borrower: borrower.clone(),
                loan: loan.clone(),
            }));
        }
        Ok(Self { account, clock: snapshot.clock(reading_ms), snapshot, positions, vouchers, agreements })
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
        for record in self.vouchers.iter().filter(|record| record.incoming) {
            let voucher = &record.signed.voucher;
            let what = format!("the voucher for {} from {}", show(voucher.amount), names.label(&voucher.payer));
            warnings.extend(
                self.soon(voucher.valid_until, VOUCHER_NOTICE_MS).map(|when| format!("{what} {when}; sync soon")),
            );
            let loans = network.account(&voucher.payer).loans.iter().map(|(_, loan)| loan);
            let for_us = |loan: &&Loan| loan.only_payee.as_ref().is_none_or(|payee| *payee == self.account);
            let first_end = loans.filter(|loan| loan.lock_left() > 0).filter(for_us).map(|loan| loan.end).min();
            let ending = first_end.and_then(|end| self.soon(end, LOAN_NOTICE_MS));
            warnings.extend(ending.map(|when| format!("a loan behind {what} {when}; sync soon")));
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
                warnings.push(format!("{} owed to {lender} is overdue; `overdraft repay` pays it", show(overdue)));
            }
        }
        warnings
    }
}
