//! The change of allowances that a member's recent purchases call for.

use crate::{keys::Key, wallet::Wallet, Result};
use overdraft_primitives::{allowance::Shares, AllowanceChange, BlockNumber, SignedAllowanceChange};
use overdraft_risk::{
    habits::{follow, Purchase, DAYS_REMEMBERED},
    network::DAY_MS,
};

/// For how long a change that was signed with no connection can be sent.
const LIFE_MS: u64 = 30 * DAY_MS;

/// What to change, by the wallet's snapshot. `when` gives the height and the time, and is called only for a member.
pub(crate) fn wanted(
    wallet: &Wallet,
    when: impl FnOnce() -> Result<(BlockNumber, u64)>,
) -> Result<Option<AllowanceChange>> {
    let (snapshots, member) = (wallet.snapshot_store(), wallet.account());
    let Some(own) = snapshots.stored_totals()?.members.remove(member) else { return Ok(None) };
    let (height, now_ms) = when()?;
    if own.terms.under_notice || own.terms.end < height || !wallet.habit_store().are_followed()? {
        return Ok(None);
    }
    let (backing, guarantor) = (snapshots.stored_backing()?, &own.terms.guarantor);
    let signed = wallet.voucher_store().since(false, now_ms.saturating_sub(DAYS_REMEMBERED * DAY_MS))?;
    let purchases = signed.into_iter().filter_map(|record| {
        let (voucher, days_ago) =
            (record.signed.voucher, now_ms.saturating_sub(record.created_ms) as f64 / DAY_MS as f64);
        backing.cover(guarantor, &voucher.payee).filter(|cover| cover.end >= height)?;
        Some(Purchase { payee: voucher.payee, amount: voucher.amount, days_ago })
    });
    let (pinned, drawn) = (wallet.habit_store().pinned(&own)?, |payee: &_| backing.of(member).drawn(guarantor, payee));
    let shares = Shares::truncate_from(follow(&own, &purchases.collect::<Vec<_>>(), &pinned, drawn, height));
    let life = (LIFE_MS / snapshots.rules()?.block_ms.max(1)).try_into().unwrap_or(BlockNumber::MAX);
    let change = AllowanceChange {
        member: member.clone(),
        counter: own.counter,
        valid_until: height.saturating_add(life),
        shares,
    };
    Ok(Some(change).filter(|change| !change.shares.is_empty()))
}

/// Signs what is wanted while the key is at hand. A phone's key is mostly locked again by the time that it syncs.
pub(crate) fn prepare(wallet: &Wallet, key: &Key, now_ms: u64) -> Result<()> {
    let when = || Ok((wallet.snapshot_store().stored_head()?.height_at(now_ms), now_ms));
    let Some(change) = wanted(wallet, when)? else { return Ok(()) };
    let signature = key.sign(&change, wallet.pin().genesis);
    wallet.habit_store().prepare(Some(SignedAllowanceChange { change, signature }))
}
