//! What a payer has paid this wallet, of which the wallet risks only a share.

use super::{is_refund, refunds_of};
use crate::{
    clock::Clock,
    text::value::Money,
    wallet::{Limits, Snapshot, VoucherRecord, Wallet},
    warning::Warning,
    Result,
};
use overdraft_primitives::{AccountId, Balance, Voucher};
use overdraft_risk::{network::DAY_MS, policy::ShareOfPaid, sum};

/// The rule for `payer` at `now_ms`, if `limits` have a share.
///
/// Only the payer's own coins count, since what a cover or a lender has paid costs a cheat nothing.
pub(super) fn share_of_paid(
    wallet: &Wallet,
    limits: &Limits,
    payer: &AccountId,
    now_ms: u64,
) -> Result<Option<ShareOfPaid>> {
    let Some(millionths) = limits.share_in_millionths() else { return Ok(None) };
    let (vouchers, since_ms) = (wallet.voucher_store(), now_ms.saturating_sub(ShareOfPaid::DAYS * DAY_MS));
    let total = |records: Vec<VoucherRecord>, part: &dyn Fn(&VoucherRecord) -> Option<Balance>| {
        sum(records.iter().filter_map(part))
    };
    let paid = total(vouchers.sales_to(payer, since_ms)?, &|sale| {
        sale.receipt.as_ref().filter(|_| !is_refund(&sale.signed.voucher)).map(|receipt| receipt.from_balance)
    });
    let refunded = total(refunds_of(wallet)?, &|given| {
        let voucher = &given.signed.voucher;
        (!given.incoming && given.created_ms >= since_ms && voucher.payee == *payer).then_some(voucher.amount)
    });
    let written_off =
        total(vouchers.written_off()?, &|loss| (loss.signed.voucher.payer == *payer).then(|| loss.owed()));
    Ok(Some(ShareOfPaid { millionths, paid: paid.saturating_sub(refunded), written_off }))
}

/// A warning if `voucher` is a refund after which its payee would have more at risk than its share. A cheat could
/// otherwise buy, take its share on credit, and return what it had bought.
pub(super) fn check_refund(
    wallet: &Wallet,
    snapshot: &Snapshot,
    voucher: &Voucher,
    clock: Clock,
) -> Result<Option<Warning>> {
    let (customer, vouchers) = (&voucher.payee, wallet.voucher_store());
    if !is_refund(voucher) {
        return Ok(None);
    }
    let Some(share) = share_of_paid(wallet, &wallet.settings().limits()?, customer, clock.now_ms)? else {
        return Ok(None);
    };
    let held = vouchers.open()?.into_iter().chain(vouchers.losses()?);
    let its_own = held.filter(|sale| sale.incoming && sale.signed.voucher.payer == *customer);
    let at_risk = sum(its_own.map(|sale| snapshot.at_risk(&sale, clock)));
    let after = ShareOfPaid { paid: share.paid.saturating_sub(voucher.amount), ..share };
    let is_past = at_risk > after.limit() && after.limit() < share.limit();
    Ok(is_past.then(|| Warning::RefundPastShare { amount: Money::up(at_risk) }))
}
