//! Repaying, out of a refund, the credit that paid for its sale.

use super::{Changes, Session};
use crate::{
    covers::owing::dues,
    online::{Action, ActionError, Done, Intent, Repayment},
    payments::owed_back,
    text::value::Money,
    wallet::{Rest, Snapshot, VoucherRecord, VoucherState, Wallet},
    warning::Warning,
    Error, Result,
};
use overdraft_primitives::{AccountId, Balance};
use overdraft_risk::{assess::Outlook, sum};

fn debts(snapshot: &Snapshot, debtor: &AccountId) -> Balance {
    sum(dues(snapshot.facts(), debtor).map(|(_, due)| due.amount))
}

/// Whether vouchers that `wallet` has signed would be left shorter if it had `amount` less.
fn is_promised(wallet: &Wallet, snapshot: &Snapshot, amount: Balance) -> Result<bool> {
    let (me, mut signed) = (wallet.account(), wallet.declined_store().leave_out(wallet.voucher_store().open()?)?);
    signed.retain(|record| !record.incoming && record.state == VoucherState::Pending);
    let short_without = |amount| {
        let mut outlook = Outlook::for_payer(snapshot.facts(), snapshot.network.block);
        outlook.spend(me.clone(), amount);
        sum(signed.iter().map(|record| {
            let short = outlook.plan(me, &record.signed.voucher.payee, record.owed(), [0; 32]).short;
            outlook.settle(me, &record.signed.voucher.payee, record.owed(), [0; 32]);
            short
        }))
    };
    Ok(short_without(amount) > short_without(0))
}

impl Session<'_> {
    /// Repayments of `most`, or of as much of that as is owed and as the balance allows.
    fn plan_up_to(&self, most: Balance) -> Result<Vec<Action>> {
        let affordable = self.plan_repayments(Repayment::Affordable, None)?;
        match sum(affordable.iter().map(|action| action.amount)) > most {
            true => self.plan_repayments(Repayment::Amount(most), None),
            false => Ok(affordable),
        }
    }

    /// Repays `amount` out of `refund`. The refund's id names the command, so a sync that was cut repays nothing twice.
    fn repay_once(&self, refund: &VoucherRecord, amount: Balance, now_ms: impl Fn() -> u64) -> Result<Done> {
        let name = format!("refund {:#x}", refund.id);
        let intent = Intent { what: format!("repay out of {name}"), reference: Some(name) };
        self.do_once(&intent, |rest: Option<Rest>| self.plan_up_to(rest.map_or(amount, |rest| rest.amount)), now_ms)
    }

    /// Deals with one cashed `refund`, or leaves it for a later sync. Returns `report` with what it has done.
    fn set_off(&self, refund: &VoucherRecord, mut report: Changes, now_ms: impl Fn() -> u64) -> Result<Changes> {
        let (wallet, me) = (self.wallet, self.wallet.account());
        let Some(amount) = owed_back(wallet, refund)? else { return Ok(report) };
        let snapshot = wallet.snapshot_store().latest()?;
        let amount = amount.min(debts(&snapshot, me));
        let can_spare = snapshot.network.account(me).spendable(&snapshot.network.rules) > 0;
        // The wallet that a restored one was copied from may have repaid already.
        if amount == 0 || !can_spare || wallet.continuity().is_restored(refund.id)? {
            return wallet.voucher_store().set_to_repay(refund.id, false).map(|()| report);
        }
        if is_promised(wallet, &snapshot, amount)? {
            return Ok(report);
        }
        if self.key_if_at_hand()?.is_none() {
            report.warnings.push(Warning::RefundNotRepaid { amount: Money::near(amount) });
            return Ok(Changes { needs_key: true, ..report });
        }
        match self.repay_once(refund, amount, now_ms) {
            Ok(Done { actions, changes }) => {
                wallet.voucher_store().set_to_repay(refund.id, false)?;
                report = changes.after(report);
                let amount = sum(actions.iter().map(|record| record.amount()));
                let owed = Money::up(debts(&wallet.snapshot_store().latest()?, me));
                report
                    .warnings
                    .extend((amount > 0).then(|| Warning::RefundRepaid { amount: Money::near(amount), owed }));
            }
            // The coins have been spent, and those that come later are no refund.
            Err(error) if matches!(error.cause_as(), Some(ActionError::CannotAffordRepayment { .. })) => {
                wallet.voucher_store().set_to_repay(refund.id, false)?
            }
            Err(error @ (Error::Database(_) | Error::File { .. })) => return Err(error),
            // The rest of the sync is done, and what it has found must still be told.
            Err(_) => report.warnings.push(Warning::RefundNotRepaid { amount: Money::near(amount) }),
        }
        Ok(report)
    }

    /// Repays lenders and guarantors out of each refund that has been cashed of a purchase that they paid for.
    pub(super) fn repay_from_refunds(&self, report: Changes, now_ms: impl Fn() -> u64) -> Result<Changes> {
        let refunds = self.wallet.voucher_store().awaiting_repayment()?;
        refunds.iter().try_fold(report, |report, refund| self.set_off(refund, report, &now_ms))
    }
}
