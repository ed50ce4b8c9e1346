//! A refund is a payment back that names the sale: its challenge has a mark, and then the start of the sale's id. So the
//! name is signed, and to the chain it is an ordinary voucher.

use super::{add_request, DEFAULT_REQUEST_LIFE};
use crate::{
    entropy,
    text::{amount::show, readable},
    wallet::{RequestRecord, VoucherRecord, VoucherState, Wallet},
    Error, Result,
};
use overdraft_primitives::{Balance, Voucher, VoucherId};
use overdraft_risk::sum;

const MARK: &[u8] = b"back";
/// How many bytes of a challenge name the sale. The last six stay random.
const NAMING: usize = 6;

fn name_of(sale: &VoucherId) -> Vec<u8> {
    [MARK, &sale[..NAMING]].concat()
}

/// Whether `voucher` is meant as a refund.
pub fn is_refund(voucher: &Voucher) -> bool {
    voucher.challenge.starts_with(MARK)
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

fn check_left(left: Balance, amount: Balance) -> Result<()> {
    let cause =
        || format!("this refund is for {}, and only {} of that sale is left to refund", show(amount), show(left));
    (amount <= left).then_some(()).ok_or_else(|| Error::Refused(cause()))
}

/// Makes a request that `amount` of this wallet's payment `sale` be paid back.
pub fn request_refund(
    wallet: &Wallet,
    sale: VoucherId,
    amount: Balance,
    memo: &str,
    now_ms: u64,
) -> Result<RequestRecord> {
    let records = wallet.vouchers()?;
    let record = records.iter().find(|record| record.id == sale && !record.incoming);
    check_left(refundable(&records, record.ok_or(Error::Input("this wallet made no such payment".into()))?), amount)?;
    let mut challenge: [u8; 16] = entropy::random();
    challenge[..MARK.len() + NAMING].copy_from_slice(&name_of(&sale));
    let expires_ms = now_ms.saturating_add(DEFAULT_REQUEST_LIFE.millis(wallet.rules()?.block_ms));
    add_request(wallet, (amount, memo, challenge), Some(now_ms), expires_ms)
}

/// If this wallet would refund a sale by signing `voucher`, checks it against that sale, and says what to know first.
pub(super) fn check(wallet: &Wallet, voucher: &Voucher) -> Result<Option<String>> {
    if !is_refund(voucher) {
        return Ok(None);
    }
    let (records, only_cashed) = (wallet.at_latest(wallet.vouchers()?)?, wallet.only_cashed()?);
    let sale = records.iter().find(|sale| is_named(sale, voucher) && !only_cashed.contains(&sale.id));
    let sale =
        sale.ok_or(Error::Refused("this asks for the refund of a sale that this wallet never accepted".into()))?;
    if voucher.payee != sale.signed.voucher.payer {
        return Err(Error::Refused("this asks for the refund of a sale that somebody else paid for".into()));
    }
    check_left(refundable(records.iter().filter(|record| record.signed.voucher != *voucher), sale), voucher.amount)?;
    Ok((sale.owed() > 0).then(|| {
        let owed = readable::up(sale.owed());
        format!("this refunds a sale of which {owed} has not been paid to you. If it never is, you lose the refund too")
    }))
}
