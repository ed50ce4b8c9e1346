//! A refund is a payment back that names the sale: its challenge has a mark, and then the start of the sale's id. So the
//! name is signed, and to the chain it is an ordinary voucher.

use super::{add_request, PaymentError, DEFAULT_REQUEST_LIFE, VOUCHER_NOTICE_MS};
use crate::{
    entropy,
    text::value::Money,
    wallet::{Promised, RequestRecord, VoucherRecord, VoucherState, Wallet},
    warning::Warning,
    Result,
};
use overdraft_primitives::{Balance, BlockNumber, Voucher, VoucherId};
use overdraft_risk::{network::DAY_MS, sum};

const MARK: &[u8] = b"back";
/// How many bytes of a challenge name the sale. The last six stay random.
const NAMING: usize = 6;
/// How long a refund of a sale that has been cashed waits for the shop to be able to pay all of it.
const PATIENCE_MS: u64 = 7 * DAY_MS;

fn name_of(sale: &VoucherId) -> Vec<u8> {
    [MARK, &sale[..NAMING]].concat()
}

/// Whether `voucher` is meant as a refund.
pub fn is_refund(voucher: &Voucher) -> bool {
    voucher.challenge.starts_with(MARK)
}

/// Every refund that `wallet` has given or taken.
pub(crate) fn refunds_of(wallet: &Wallet) -> Result<Vec<VoucherRecord>> {
    wallet.voucher_store().marked(MARK)
}

fn is_named(sale: &VoucherRecord, voucher: &Voucher) -> bool {
    is_refund(voucher)
        && voucher.challenge.starts_with(&name_of(&sale.id))
        && voucher.payer == sale.signed.voucher.payee
}

/// The one of `records` that `voucher` pays back, if it is a refund.
pub fn sale_behind<'a>(records: &'a [VoucherRecord], voucher: &Voucher) -> Option<&'a VoucherRecord> {
    let sales = if is_refund(voucher) { records } else { &[] };
    sales.iter().find(|sale| is_named(sale, voucher) && voucher.payee == sale.signed.voucher.payer)
}

/// What is left of `sale` after the refunds among `records`.
pub fn refundable<'a>(records: impl IntoIterator<Item = &'a VoucherRecord>, sale: &VoucherRecord) -> Balance {
    let refunds = records.into_iter().filter(|record| is_named(sale, &record.signed.voucher));
    // One that this wallet has signed may have been cashed just before it expired, and no record of that is left.
    let given = |record: &VoucherRecord| match record.state {
        VoucherState::Expired if record.incoming => record.paid(),
        _ => record.signed.voucher.amount,
    };
    sale.signed.voucher.amount.saturating_sub(sum(refunds.map(given)))
}

/// How much of what `refund` has paid this wallet goes back to the credit that paid for its sale, or `None` until that
/// sale has been cashed. Credit is paid back before the payer's own coins, so earlier refunds have had their part.
pub(crate) fn owed_back(wallet: &Wallet, refund: &VoucherRecord) -> Result<Option<Balance>> {
    let records = wallet.voucher_store().all()?;
    let Some(sale) = sale_behind(&records, &refund.signed.voucher) else { return Ok(Some(0)) };
    let earlier = records.iter().take_while(|record| record.id != refund.id);
    let given_back = sum(earlier.filter(|record| is_named(sale, &record.signed.voucher)).map(VoucherRecord::paid));
    let borrowed = sale.receipt.as_ref().map_or(0, |receipt| receipt.from_loans);
    Ok((sale.state != VoucherState::Pending).then(|| borrowed.saturating_sub(given_back).min(refund.paid())))
}

fn check_left(left: Balance, amount: Balance) -> Result<()> {
    match amount <= left {
        true => Ok(()),
        false => Err(PaymentError::RefundTooLarge { asked: Money(amount), amount: Money(left) }.into()),
    }
}

/// Makes a request that `amount` of this wallet's payment `sale` be paid back.
pub fn request_refund(
    wallet: &Wallet,
    sale: VoucherId,
    amount: Balance,
    memo: &str,
    now_ms: u64,
) -> Result<RequestRecord> {
    let records = wallet.voucher_store().all()?;
    let record = records.iter().find(|record| record.id == sale && !record.incoming);
    check_left(refundable(&records, record.ok_or(PaymentError::NoSuchPayment)?), amount)?;
    // Asking again shows the same request, which a shop answers with the same voucher.
    let is_same =
        |open: &RequestRecord| open.request.amount == amount && open.request.challenge.starts_with(&name_of(&sale));
    if let Some(open) = wallet.request_store().open(now_ms)?.into_iter().find(is_same) {
        return Ok(open);
    }
    let mut challenge: [u8; 16] = entropy::random();
    challenge[..MARK.len() + NAMING].copy_from_slice(&name_of(&sale));
    let expires_ms = now_ms.saturating_add(DEFAULT_REQUEST_LIFE.millis(wallet.snapshot_store().rules()?.block_ms));
    add_request(wallet, (amount, memo, challenge), Some(now_ms), expires_ms)
}

/// Whether the wallet should not cash `refund` yet, although the shop can pay only a part of it at `now_ms`. It would
/// put a default on the record of a shop that has only not cashed the sale yet, or lacks that sale's fee.
pub(crate) fn should_wait(wallet: &Wallet, refund: &VoucherRecord, height: BlockNumber, now_ms: u64) -> Result<bool> {
    let (voucher, open) = (&refund.signed.voucher, wallet.voucher_store().open()?);
    let is_uncashed = sale_behind(&open, voucher).is_some_and(|sale| sale.state == VoucherState::Pending);
    let left_ms =
        wallet.snapshot_store().rules()?.block_ms.saturating_mul(voucher.valid_until.saturating_sub(height).into());
    let is_recent = now_ms < refund.created_ms.saturating_add(PATIENCE_MS);
    Ok(is_refund(voucher) && left_ms > VOUCHER_NOTICE_MS && (is_uncashed || is_recent))
}

/// How much of `amount`, which is about to be paid back of `sale`, other sales' guarantees may need.
///
/// The promise is about the sum. What was not guaranteed of `sale` may have been paid out of a lock, and those coins
/// then stand in for a guaranteed sale that finds the lock empty.
fn needed_by_others(wallet: &Wallet, sale: &VoucherRecord, left: Balance, amount: Balance) -> Result<Balance> {
    let unguaranteed = amount.min(left.saturating_sub(sale.guaranteed));
    // Until the snapshot shows this sale settled, later ones can be promised the coins that it has taken.
    if wallet.voucher_store().open()?.iter().any(|open| open.id == sale.id && open.paid() < sale.paid()) {
        return Ok(unguaranteed);
    }
    let asked_at = wallet.request_store().find(sale.signed.voucher.challenge, 0)?.map_or(0, |request| request.synced);
    let shares_locks = |other: &Promised| {
        let is_linked = other.promise.payer == sale.signed.voucher.payer || other.promise.guarantor().is_some();
        other.id != sale.id && is_linked && other.promise.last_block > asked_at
    };
    Ok(unguaranteed.min(sum(wallet
        .promise_store()
        .unpaid()?
        .into_iter()
        .filter(shares_locks)
        .map(|other| other.unpaid))))
}

/// If this wallet would refund a sale by signing `voucher`, checks it against that sale, and says what to know first.
pub(super) fn check(wallet: &Wallet, voucher: &Voucher) -> Result<Vec<Warning>> {
    if !is_refund(voucher) {
        return Ok(Vec::new());
    }
    let (records, only_cashed) =
        (wallet.voucher_store().at_latest(wallet.voucher_store().all()?)?, wallet.voucher_store().only_cashed()?);
    let sale = records.iter().find(|sale| is_named(sale, voucher) && !only_cashed.contains(&sale.id));
    let sale = sale.ok_or(PaymentError::NoSuchSale)?;
    if voucher.payee != sale.signed.voucher.payer {
        return Err(PaymentError::RefundOfOther.into());
    }
    let left = refundable(records.iter().filter(|record| record.signed.voucher != *voucher), sale);
    check_left(left, voucher.amount)?;

    let refunded = sale.signed.voucher.amount - left;
    let needed = needed_by_others(wallet, sale, left, voucher.amount)?;
    let warnings = [
        (refunded > 0, Warning::RefundedBefore { amount: Money(refunded) }),
        (wallet.continuity().is_restored(sale.id)?, Warning::RefundOfRestoredSale),
        (sale.owed() > 0, Warning::RefundOfUnpaidSale { amount: Money::up(sale.owed()) }),
        (needed > 0, Warning::RefundUndoesGuarantees { amount: Money::up(needed) }),
    ];
    Ok(warnings.into_iter().filter_map(|(applies, warning)| applies.then_some(warning)).collect())
}
