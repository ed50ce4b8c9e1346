//! The payee's side.

use super::{
    appraise::{appraise_with, grounds, Weighed},
    is_refund, Appraisal, Query, SaleError, Taken, VOUCHER_NOTICE_MS,
};
use crate::{
    identity,
    proof::{Flaw, Proof, Scope},
    text::value::{Moment, Money, Period, Who},
    wallet::{RequestRecord, RequestState, Snapshot, Tabs, Wallet},
    warning::{Asked, Warning},
    Error, Result,
};
use overdraft_primitives::{Balance, Identity, Message, SignedVoucher, Voucher};
use overdraft_risk::{network::Network, policy::ShareOfPaid};

/// What a payer hands over.
#[derive(Clone, Debug)]
pub struct Presented {
    /// The voucher.
    pub signed: SignedVoucher,
    /// A proof of its own neighbourhood, which may be newer than the payee's snapshot.
    pub proof: Option<Proof>,
    /// The opening of its identity commitment.
    pub identity: Option<Identity>,
}

/// What became of a voucher that passed every check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decision {
    /// It meets the policy, and is stored.
    Accepted,
    /// It breaks the policy, and is stored because the payee insisted.
    Forced,
    /// It breaks the policy, and is never cashed. Its request stays open.
    Declined,
}

/// The answer to a voucher.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judgement {
    /// The decision.
    pub decision: Decision,
    /// Its grounds.
    pub appraisal: Appraisal,
    /// The payee's share of what the payer has paid it, if the sale goes past that. It is then the last objection.
    pub exceeded_share: Option<ShareOfPaid>,
    /// The memo of the request that it answers.
    pub memo: String,
    /// The name that the payer has committed to on the chain, if it showed one.
    pub name: Option<String>,
    /// The id of the request that it answers.
    pub request: String,
    /// Things that did not stop the decision.
    pub warnings: Vec<Warning>,
}

fn check_signed(wallet: &Wallet, SignedVoucher { voucher, signature }: &SignedVoucher) -> Result<()> {
    if voucher.payload(wallet.pin().genesis).verify(signature, &voucher.payer).is_none() {
        return Err(SaleError::ForgedVoucher.into());
    }
    if voucher.payee != *wallet.account() {
        return Err(SaleError::OtherPayee { who: Who::unnamed(&voucher.payee) }.into());
    }
    if voucher.payer == voucher.payee {
        return Err(SaleError::OwnVoucher.into());
    }
    Ok(())
}

/// Fails if this wallet holds `voucher` already, or if `is_sale` and it holds another answer to the same request.
fn check_new(wallet: &Wallet, voucher: &Voucher, is_sale: bool) -> Result<()> {
    let mut earlier = wallet.voucher_store().answers(voucher.challenge)?;
    earlier.retain(|record| record.incoming && (is_sale || record.signed.voucher == *voucher));
    let same = earlier.iter().find(|record| record.signed.voucher == *voucher);
    let Some(record) = same.or(earlier.first()) else { return Ok(()) };
    let are_sales = is_sale && !wallet.voucher_store().only_cashed()?.contains(&record.id);
    let taken = Taken {
        id: record.id,
        amount: Money(record.signed.voucher.amount),
        date: Moment(record.created_ms),
        state: record.state.name(),
        is_same: same.is_some(),
        was_shown: are_sales.then(|| wallet.voucher_store().was_shown(record.id)).transpose()?,
    };
    Err(SaleError::AlreadyTaken { taken }.into())
}

fn asked(record: &RequestRecord) -> Asked {
    Asked { amount: Money(record.request.amount), date: record.created_ms.map(Moment) }
}

/// The open request that `voucher` answers. Without this, one voucher could buy goods twice.
fn answered_request(wallet: &Wallet, voucher: &Voucher, meant: Option<[u8; 16]>, now_ms: u64) -> Result<RequestRecord> {
    check_new(wallet, voucher, true)?;
    let record = wallet.request_store().find(voucher.challenge, now_ms)?.ok_or(SaleError::NoSuchRequest)?;
    let answered = asked(&record);
    let error = match record.state {
        _ if meant.is_some_and(|meant| meant != voucher.challenge) => SaleError::OtherRequest { answered },
        RequestState::Expired => SaleError::RequestExpired { answered },
        RequestState::Cancelled => SaleError::RequestCancelled { answered },
        RequestState::Restored => SaleError::RequestOfBackup { answered },
        RequestState::Open if record.request.amount == voucher.amount => return Ok(record),
        RequestState::Open => SaleError::OtherAmount { given: Money(voucher.amount), asked: answered.amount },
    };
    Err(error.into())
}

/// A warning if the payee has asked for something else since `answered`, and is still waiting for that.
fn earlier_request_warning(wallet: &Wallet, answered: &RequestRecord, now_ms: u64) -> Result<Option<Warning>> {
    let latest = wallet.request_store().latest_open(now_ms)?.filter(|latest| latest.request != answered.request);
    Ok(latest.map(|latest| Warning::EarlierRequest { answered: asked(answered), amount: Money(latest.request.amount) }))
}

fn check_validity(network: &Network, voucher: &Voucher) -> Result<()> {
    if voucher.valid_until <= network.block {
        return Err(SaleError::VoucherExpired { date: Moment(network.calendar().time_of(voucher.valid_until)) }.into());
    }
    if voucher.valid_until > network.block.saturating_add(network.rules.max_validity) {
        return Err(SaleError::VoucherTooFarAhead.into());
    }
    Ok(())
}

/// A warning if the payer has chosen a near deadline.
fn expiry_warning(network: &Network, voucher: &Voucher, now_ms: u64) -> Option<Warning> {
    let expires_ms = network.calendar().time_of(voucher.valid_until);
    let left_ms = expires_ms.saturating_sub(now_ms);
    (left_ms <= VOUCHER_NOTICE_MS).then_some(Warning::ExpiresSoon { span: Period(left_ms), date: Moment(expires_ms) })
}

/// Tells `snapshot` what the floor must know if the answer to `request` can have been settled before the last sync.
fn allow_for_replay(snapshot: &mut Snapshot, tabs: &Tabs, request: &RequestRecord) {
    if snapshot.backing.synced > Some(request.synced) {
        snapshot.backing.unmet = tabs.unmet_after(request.synced);
        snapshot.backing.synced = Some(request.synced);
    }
}

/// Learns from the payer's proof. Returns a warning if the wallet knows better already, or cannot use it.
fn learn(wallet: &Wallet, proof: &Proof, voucher: &Voucher) -> Result<Option<Warning>> {
    if matches!(&proof.scope, Scope::Around(roots) if !roots.contains(&voucher.payer)) {
        return Err(SaleError::ProofOfOtherPayer.into());
    }
    // The payee decides what is read, so that the payer cannot add the accounts that flatter it and leave out the rest.
    // Nor does a payer replace the snapshot, unless there is none.
    let is_first = proof.scope == Scope::Whole && wallet.snapshot_store().block()?.is_none();
    let scope = if is_first { Scope::Whole } else { Scope::Around(vec![voucher.payer.clone()]) };
    match wallet.snapshot_store().load_proof(&Proof { scope, ..proof.clone() }) {
        Err(Error::Proof(flaw @ (Flaw::Older { .. } | Flaw::OtherRun | Flaw::OtherHistory(_)))) => {
            Ok(Some(Warning::ProofNotUsed { flaw }))
        }
        // To make do with less would let any payer choose which of its lenders to show.
        Err(Error::Proof(Flaw::Incomplete)) if proof.scope.roots().first().is_some_and(|own| *own != voucher.payer) => {
            Ok(Some(Warning::ProofOfOtherWallet))
        }
        other => other.map(|_| None),
    }
}

/// Stores a voucher that pays this wallet, for the next sync to cash, whatever request it answers. It is not judged and
/// is no sale: it may have been cashed already.
pub fn cash(wallet: &Wallet, signed: &SignedVoucher, now_ms: u64) -> Result<()> {
    check_signed(wallet, signed)?;
    wallet.atomically(|| {
        check_new(wallet, &signed.voucher, false)?;
        match wallet.snapshot_store().head() {
            Err(Error::NoSnapshot) => {}
            known => check_validity(&known?, &signed.voucher)?,
        }
        let memo = wallet.request_store().find(signed.voucher.challenge, now_ms)?.map(|record| record.request.memo);
        wallet.voucher_store().add(signed, &memo.unwrap_or_default(), None, now_ms)
    })
}

/// Stores those of a payer's `copies` that this wallet lacks, as [`cash`] does. Returns what each of them is for.
pub fn cash_copies(wallet: &Wallet, copies: &[SignedVoucher], now_ms: u64) -> Result<Vec<Balance>> {
    let keep = |signed: &SignedVoucher| match cash(wallet, signed, now_ms) {
        Ok(()) => Some(Ok(signed.voucher.amount)),
        Err(error) => match error.cause_as() {
            Some(SaleError::AlreadyTaken { .. } | SaleError::VoucherExpired { .. }) => None,
            _ => Some(Err(error)),
        },
    };
    wallet.atomically(|| copies.iter().filter_map(keep).collect())
}

/// Verifies a voucher, assesses it, and stores it or declines. When this returns, an accepted voucher is on disk.
///
/// If `request` is given, the voucher must answer the request with that challenge and no other. `force` overrides the
/// policy, never a failed check. No policy applies to a refund, since nothing is handed over for one.
///
/// The caller [says](crate::wallet::VoucherStore::set_shown) when the verdict on a sale has reached the screen. If it is
/// cut off before that, the payee is told so when it scans the voucher again.
pub fn judge(
    wallet: &Wallet,
    presented: &Presented,
    request: Option<[u8; 16]>,
    query: &Query,
    force: bool,
    reading_ms: u64,
) -> Result<Judgement> {
    judge_for(Caller::Current, wallet, presented, request, query, force, reading_ms)
}

/// Which release a caller was written against.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Caller {
    Current,
    /// It applies its policy to refunds too, and never says when it has shown a verdict.
    Released,
}

pub(crate) fn judge_for(
    caller: Caller,
    wallet: &Wallet,
    presented: &Presented,
    request: Option<[u8; 16]>,
    query: &Query,
    force: bool,
    reading_ms: u64,
) -> Result<Judgement> {
    let voucher = &presented.signed.voucher;
    check_signed(wallet, &presented.signed)?;
    let warning = presented.proof.as_ref().map(|proof| learn(wallet, proof, voucher)).transpose()?.flatten();
    // One transaction, so that two tills on one wallet cannot both count on the same earmark or the same limit.
    wallet.atomically(|| {
        let answered = answered_request(wallet, voucher, request, reading_ms)?;
        let earlier = if request.is_none() { earlier_request_warning(wallet, &answered, reading_ms)? } else { None };
        let (mut snapshot, experience, tabs) = grounds(wallet, &voucher.payer, query)?;
        allow_for_replay(&mut snapshot, &tabs, &answered);
        check_validity(&snapshot.network, voucher)?;
        let check_name = |shown| identity::check(shown, &voucher.payer, &snapshot.network, wallet.pin().genesis);
        let name = presented.identity.as_ref().map(check_name).transpose()?;

        let Weighed { mut appraisal, promise, mut exceeded_share, is_to_stranger } = appraise_with(
            wallet,
            (&snapshot, &experience, &tabs),
            (&voucher.payer, voucher.amount, voucher.valid_until),
            query,
            reading_ms,
        )?;
        if is_refund(voucher) && caller == Caller::Current {
            (appraisal.objections, exceeded_share) = (Vec::new(), None);
        }
        let decision = match (appraisal.objections.is_empty(), force) {
            (true, _) => Decision::Accepted,
            (false, true) => Decision::Forced,
            (false, false) => Decision::Declined,
        };
        let mut shortened = 0;
        if decision == Decision::Declined {
            wallet.declined_store().add_sale(voucher, &answered.request.memo, appraisal.clock.now_ms)?;
        } else {
            let guaranteed = Some(appraisal.assessment.guaranteed);
            wallet.voucher_store().add(
                &presented.signed,
                &answered.request.memo,
                guaranteed,
                appraisal.clock.now_ms,
            )?;
            let id = voucher.id(wallet.pin().genesis);
            if let Some((promise, sync_by)) = promise.zip(appraisal.horizon) {
                shortened = wallet.promise_store().add(id, &promise, sync_by, snapshot.backing.synced)?;
            }
            if is_to_stranger && !is_refund(voucher) {
                wallet.voucher_store().set_to_stranger(id)?;
            }
            wallet.voucher_store().set_shown(id, caller == Caller::Released)?;
        }
        wallet.continuity().note_clock(appraisal.clock)?;
        let expiry = expiry_warning(&snapshot.network, voucher, appraisal.clock.now_ms);
        let is_on_trust =
            decision == Decision::Accepted && appraisal.assessment.guaranteed < voucher.amount && !is_refund(voucher);
        let unbounded = (is_on_trust && wallet.settings().must_tell_of_no_bound()?).then_some(Warning::NoBoundOnRisk);
        let moved = (shortened > 0).then_some(Warning::EarlierDeadlineMoved { amount: Money::down(shortened) });
        let warnings = [earlier, expiry, warning, unbounded, moved].into_iter().flatten().collect();
        Ok(Judgement {
            decision,
            appraisal,
            exceeded_share,
            request: answered.id(),
            memo: answered.request.memo,
            name,
            warnings,
        })
    })
}
