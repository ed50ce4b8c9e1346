//! The payee's side.

use super::{
    appraise::{appraise_with, grounds},
    Appraisal, Query,
};
use crate::{
    identity,
    proof::{Flaw, Proof, Scope},
    status::VOUCHER_NOTICE_MS,
    text::{address, amount::show, duration::describe, readable},
    wallet::{RequestRecord, RequestState, Snapshot, Wallet},
    Error, Result,
};
use overdraft_primitives::{Identity, Message, SignedVoucher, Voucher};
use overdraft_risk::{network::Network, sum};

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
    /// It breaks the policy, and is not stored. Its request stays open.
    Declined,
}

/// The answer to a voucher.
#[derive(Clone, Debug)]
pub struct Verdict {
    /// The decision.
    pub decision: Decision,
    /// Its grounds.
    pub appraisal: Appraisal,
    /// The memo of the request that it answers.
    pub memo: String,
    /// The name that the payer has committed to on the chain, if it showed one.
    pub name: Option<String>,
    /// The id of the request that it answers.
    pub request: String,
    /// Things that did not stop the decision.
    pub warnings: Vec<String>,
}

fn refuse<T>(cause: impl Into<String>) -> Result<T> {
    Err(Error::Refused(cause.into()))
}

fn check_signed(wallet: &Wallet, SignedVoucher { voucher, signature }: &SignedVoucher) -> Result<()> {
    if voucher.payload(wallet.pin().genesis).verify(signature, &voucher.payer).is_none() {
        return refuse("the voucher's signature is not its payer's for this chain, so it is forged or altered");
    }
    if voucher.payee != *wallet.account() {
        return refuse(format!("this voucher pays {}, not this wallet", address::show(&voucher.payee)));
    }
    if voucher.payer == voucher.payee {
        return refuse("this voucher's payer is this wallet; nobody can pay themselves");
    }
    Ok(())
}

const HOW_TO_CASH: &str = "To get whatever it still pays, without taking it as a sale, use `overdraft cash`";

/// Fails if this wallet holds `voucher` already, or if `is_sale` and it holds another answer to the same request.
fn check_new(wallet: &Wallet, voucher: &Voucher, is_sale: bool) -> Result<()> {
    let mut earlier = wallet.answers(voucher.challenge)?;
    earlier.retain(|record| record.incoming && (is_sale || record.signed.voucher == *voucher));
    let same = earlier.iter().find(|record| record.signed.voucher == *voucher);
    let Some(record) = same.or(earlier.first()) else { return Ok(()) };
    let what = if same.is_some() { "this voucher" } else { "another voucher for this request" };
    let (when, state) = (readable::date(record.created_ms), record.state.name());
    let meaning = match is_sale && !wallet.was_shown(record.id)? {
        true => format!(
            ". That sale of {} was accepted, but the wallet was cut off before it could say so. Hand over the goods \
             once, unless you have already",
            show(record.signed.voucher.amount)
        ),
        false if is_sale && !wallet.only_cashed()?.contains(&record.id) => {
            "; it is not new money. That sale was accepted, and its verdict was shown".into()
        }
        false => "; it is not new money".into(),
    };
    refuse(format!("{what} was already taken on {when} and is {state}{meaning}"))
}

fn describe_request(RequestRecord { request, created_ms, .. }: &RequestRecord) -> String {
    let when = created_ms.map(|ms| format!(" of {}", readable::date(ms))).unwrap_or_default();
    format!("the request for {}{when}", show(request.amount))
}

/// The open request that `voucher` answers. Without this, one voucher could buy goods twice.
fn answered_request(wallet: &Wallet, voucher: &Voucher, meant: Option<[u8; 16]>, now_ms: u64) -> Result<RequestRecord> {
    check_new(wallet, voucher, true)?;
    let Some(record) = wallet.request(voucher.challenge, now_ms)? else {
        return refuse(format!(
            "this voucher answers no request of this wallet's; ask with `overdraft request`. {HOW_TO_CASH}"
        ));
    };
    let what = describe_request(&record);
    if meant.is_some_and(|meant| meant != voucher.challenge) {
        return refuse(format!("this voucher answers {what}, not the request that you named"));
    }
    let closed = match record.state {
        RequestState::Open => None,
        RequestState::Expired => Some("which has expired"),
        RequestState::Cancelled => Some("which was cancelled"),
        RequestState::Restored => {
            Some("from before this wallet was restored. It may have been cashed since, and then is not new money")
        }
    };
    if let Some(why) = closed {
        return refuse(format!("this voucher answers {what}, {why}. {HOW_TO_CASH}"));
    }
    if record.request.amount != voucher.amount {
        let (given, asked) = (show(voucher.amount), show(record.request.amount));
        return refuse(format!("this voucher is for {given}, but {asked} was requested"));
    }
    Ok(record)
}

/// A warning if the payee has asked for something else since `answered`, and is still waiting for that.
fn earlier_request_warning(wallet: &Wallet, answered: &RequestRecord, now_ms: u64) -> Result<Option<String>> {
    let latest = wallet.open_requests(now_ms)?.pop().filter(|latest| latest.request != answered.request);
    Ok(latest.map(|latest| {
        format!(
            "this answers {}, not your latest, which is for {}",
            describe_request(answered),
            show(latest.request.amount)
        )
    }))
}

fn check_validity(network: &Network, voucher: &Voucher) -> Result<()> {
    if voucher.valid_until <= network.block {
        let when = readable::date_of(network.calendar(), voucher.valid_until);
        return refuse(format!("this voucher expired by {when}"));
    }
    if voucher.valid_until > network.block.saturating_add(network.rules.max_validity) {
        return refuse("this voucher's last block is further ahead than the chain allows, so it may not settle yet");
    }
    Ok(())
}

/// A warning if the payer has chosen a near deadline.
fn expiry_warning(network: &Network, voucher: &Voucher, now_ms: u64) -> Option<String> {
    let expires_ms = network.calendar().time_of(voucher.valid_until);
    let (left, when) = (expires_ms.saturating_sub(now_ms), readable::date(expires_ms));
    (left <= VOUCHER_NOTICE_MS)
        .then(|| format!("this voucher expires in {}, on {when}. Sync before then, or it pays nothing", describe(left)))
}

/// Tells `snapshot` what the floor must know if the answer to `request` can have been settled before the last sync.
fn allow_for_replay(snapshot: &mut Snapshot, request: &RequestRecord) {
    if snapshot.backing.synced > Some(request.synced) {
        let short = snapshot.promises().filter(|own| own.is_tried && own.promise.last_block > request.synced);
        snapshot.backing.unmet = sum(short.map(|own| own.unpaid));
        snapshot.backing.synced = Some(request.synced);
    }
}

const ANOTHERS_PROOF: &str =
    "the payer's proof is not used: it is another wallet's neighbourhood, which lacks some of \
    the payer's lenders. The payer can make its own with `overdraft snapshot export --mine`";

/// Learns from the payer's proof. Returns a warning if the wallet knows better already, or cannot use it.
fn learn(wallet: &Wallet, proof: &Proof, voucher: &Voucher) -> Result<Option<String>> {
    if matches!(&proof.scope, Scope::Around(roots) if !roots.contains(&voucher.payer)) {
        return refuse("the proof is not of this voucher's payer");
    }
    // The payee decides what is read, so that the payer cannot add the accounts that flatter it and leave out the rest.
    // Nor does a payer replace the snapshot, unless there is none.
    let is_first = proof.scope == Scope::Whole && wallet.snapshot_block()?.is_none();
    let scope = if is_first { Scope::Whole } else { Scope::Around(vec![voucher.payer.clone()]) };
    match wallet.load_proof(&Proof { scope, ..proof.clone() }) {
        Err(Error::Proof(flaw @ (Flaw::Older { .. } | Flaw::OtherRun | Flaw::OtherHistory(_)))) => {
            Ok(Some(format!("the payer's proof is not used: {flaw}")))
        }
        // To make do with less would let any payer choose which of its lenders to show.
        Err(Error::Proof(Flaw::Incomplete)) if proof.scope.roots().first().is_some_and(|own| *own != voucher.payer) => {
            Ok(Some(ANOTHERS_PROOF.into()))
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
        match wallet.snapshot() {
            Err(Error::NoSnapshot) => {}
            known => check_validity(&known?.network, &signed.voucher)?,
        }
        let memo = wallet.request(signed.voucher.challenge, now_ms)?.map(|record| record.request.memo);
        wallet.add_voucher(signed, &memo.unwrap_or_default(), None, now_ms)
    })
}

/// Verifies a voucher, assesses it, and stores it or declines. When this returns, an accepted voucher is on disk.
/// `force` overrides the policy, never a failed check.
pub fn accept(wallet: &Wallet, presented: &Presented, query: &Query, force: bool, reading_ms: u64) -> Result<Verdict> {
    accept_for(wallet, presented, None, query, force, reading_ms)
}

/// The same. If `request` is given, the voucher must answer the request with that challenge and no other.
pub fn accept_for(
    wallet: &Wallet,
    presented: &Presented,
    request: Option<[u8; 16]>,
    query: &Query,
    force: bool,
    reading_ms: u64,
) -> Result<Verdict> {
    judge(wallet, presented, request, query, (force, false), reading_ms)
}

/// [`accept_for`], for a caller that will [say](Wallet::set_shown) when the verdict on a sale has reached the screen. If
/// it is cut off before that, the payee is told so when it scans the voucher again.
pub fn accept_to_show(
    wallet: &Wallet,
    presented: &Presented,
    request: Option<[u8; 16]>,
    query: &Query,
    force: bool,
    reading_ms: u64,
) -> Result<Verdict> {
    judge(wallet, presented, request, query, (force, true), reading_ms)
}

fn judge(
    wallet: &Wallet,
    presented: &Presented,
    request: Option<[u8; 16]>,
    query: &Query,
    (force, is_shown_later): (bool, bool),
    reading_ms: u64,
) -> Result<Verdict> {
    let voucher = &presented.signed.voucher;
    check_signed(wallet, &presented.signed)?;
    let warning = presented.proof.as_ref().map(|proof| learn(wallet, proof, voucher)).transpose()?.flatten();
    // One transaction, so that two tills on one wallet cannot both count on the same earmark or the same limit.
    wallet.atomically(|| {
        let answered = answered_request(wallet, voucher, request, reading_ms)?;
        let earlier = if request.is_none() { earlier_request_warning(wallet, &answered, reading_ms)? } else { None };
        let (mut snapshot, experience) = grounds(wallet, &voucher.payer, query)?;
        allow_for_replay(&mut snapshot, &answered);
        check_validity(&snapshot.network, voucher)?;
        let check_name = |shown| identity::check(shown, &voucher.payer, &snapshot.network, wallet.pin().genesis);
        let name = presented.identity.as_ref().map(check_name).transpose()?;

        let (appraisal, promise) = appraise_with(
            wallet,
            (&snapshot, &experience),
            (&voucher.payer, voucher.amount, voucher.valid_until),
            query,
            reading_ms,
        )?;
        let decision = match (appraisal.objections.is_empty(), force) {
            (true, _) => Decision::Accepted,
            (false, true) => Decision::Forced,
            (false, false) => Decision::Declined,
        };
        if decision != Decision::Declined {
            let guaranteed = Some(appraisal.assessment.guaranteed);
            wallet.add_voucher(&presented.signed, &answered.request.memo, guaranteed, appraisal.clock.now_ms)?;
            let id = voucher.id(wallet.pin().genesis);
            if let Some((promise, sync_by)) = promise.zip(appraisal.horizon) {
                wallet.add_promise(id, &promise, sync_by, &snapshot.open_promises().cloned().collect::<Vec<_>>())?;
            }
            wallet.set_shown(id, !is_shown_later)?;
        }
        wallet.note_clock(appraisal.clock)?;
        let expiry = expiry_warning(&snapshot.network, voucher, appraisal.clock.now_ms);
        let warnings = [earlier, expiry, warning].into_iter().flatten().collect();
        Ok(Verdict { decision, appraisal, request: answered.id(), memo: answered.request.memo, name, warnings })
    })
}
