//! Assessing a payment on the wallet's own snapshot.

use super::{share::share_of_paid, strangers};
use crate::{
    clock::{self, Clock},
    text::duration::Span,
    wallet::{Snapshot, Tabs, Wallet},
    Result,
};
use overdraft_primitives::{AccountId, Balance, BlockNumber};
use overdraft_risk::{
    assess::{promise, Assessment, Promise, Sale},
    confidence::{Method, DEFAULT_DECAY, DEFAULT_MAX_DEPTH},
    forecast::{Experience, Model},
    network::DAY_MS,
    policy::{Objection, ShareOfPaid},
};

/// How to assess a payment.
#[derive(Clone, Debug)]
pub struct Query {
    /// How long until the payee is back online.
    pub offline_for: Span,
    /// The least chance of full payment, in place of the saved policy's.
    pub min_confidence: Option<f64>,
    /// The accounts from which reputation is seen, in place of the wallet's.
    pub viewpoint: Option<Vec<AccountId>>,
    /// Which model makes the estimate.
    pub model: Model,
    /// The walk's decay.
    pub decay: f64,
    /// The walk's greatest depth.
    pub max_depth: u32,
    /// How much work to do.
    pub method: Method,
}

impl Default for Query {
    fn default() -> Self {
        Self {
            offline_for: Span::Millis(DAY_MS),
            min_confidence: None,
            viewpoint: None,
            model: Model::default(),
            decay: DEFAULT_DECAY,
            max_depth: DEFAULT_MAX_DEPTH,
            method: Method::default(),
        }
    }
}

impl Query {
    /// How `wallet` judges a sale unless it is told otherwise.
    pub fn of(wallet: &Wallet) -> Result<Self> {
        Ok(Self {
            offline_for: Span::Millis(wallet.settings().limits()?.offline_for_ms.unwrap_or(DAY_MS)),
            ..Self::default()
        })
    }

    fn viewpoint_of(&self, wallet: &Wallet) -> Result<Vec<AccountId>> {
        self.viewpoint.clone().map_or_else(|| wallet.contacts().viewpoint(), Ok)
    }
}

/// An assessment, with what the wallet's policy and clock make of it.
#[derive(Clone, Debug)]
pub struct Appraisal {
    /// The figures.
    pub assessment: Assessment,
    /// The rules of the policy that the payment breaks.
    pub objections: Vec<Objection>,
    /// The last block at which the payee can start its sync, if the clock can be believed. Where there is a floor, this is
    /// when the first of its locks ends, less room for a slow sync.
    pub horizon: Option<BlockNumber>,
    /// The device's clock.
    pub clock: Clock,
    /// The snapshot's block.
    pub snapshot_block: BlockNumber,
    /// The snapshot's age, if the clock can be believed.
    pub snapshot_age_ms: Option<u64>,
    /// Whether the wallet trusts nobody and has dealt with nobody, so that everyone is a stranger to it.
    pub knows_nobody: bool,
}

/// Assesses a payment to this wallet, given as its payer, its amount and its voucher's last block.
///
/// `snapshot` must have been read in the same transaction, or a voucher that a sync has just settled would be neither
/// in the snapshot nor among the unsettled ones.
pub fn appraise(
    wallet: &Wallet,
    snapshot: &Snapshot,
    payment: (&AccountId, Balance, BlockNumber),
    query: &Query,
    reading_ms: u64,
) -> Result<Appraisal> {
    let experience = Experience::new(&snapshot.network, &query.viewpoint_of(wallet)?);
    appraise_with(wallet, (snapshot, &experience, &Tabs::of(wallet)?), payment, query, reading_ms)
        .map(|weighed| weighed.appraisal)
}

/// The snapshot that a payment by `payer` is judged on, which need not be all of it, what has been learnt from all,
/// and what the wallet is owed already.
pub(super) fn grounds(wallet: &Wallet, payer: &AccountId, query: &Query) -> Result<(Snapshot, Experience, Tabs)> {
    let (viewpoint, tabs) = (query.viewpoint_of(wallet)?, Tabs::kept(wallet)?);
    if query.model == Model::Paper {
        let snapshot = wallet.snapshot_store().latest()?;
        let experience = Experience::new(&snapshot.network, &viewpoint);
        return Ok((snapshot, experience, tabs));
    }
    let (snapshot, experience) = wallet.snapshot_store().latest_around(payer, &tabs, &viewpoint)?;
    Ok((snapshot, experience, tabs))
}

/// Goes through the motions of judging a sale, and keeps nothing of it. A front end calls this while it waits for the
/// voucher, so that the code and the records that the real verdict needs are loaded by then.
pub fn rehearse(wallet: &Wallet, amount: Balance, reading_ms: u64) -> Result<Appraisal> {
    let (query, me) = (Query::of(wallet)?, wallet.account());
    let payer = wallet.contacts().trusted()?.pop().unwrap_or_else(|| me.clone());
    wallet.atomically(|| {
        let (snapshot, experience, tabs) = grounds(wallet, &payer, &query)?;
        let payment = (&payer, amount, BlockNumber::MAX);
        Ok(appraise_with(wallet, (&snapshot, &experience, &tabs), payment, &query, reading_ms)?.appraisal)
    })
}

/// An appraisal, and what else a judgement needs.
pub(super) struct Weighed {
    pub appraisal: Appraisal,
    /// What to write down if the sale is taken.
    pub promise: Option<Promise>,
    /// The payee's share of what the payer has paid, if the sale goes past that.
    pub exceeded_share: Option<ShareOfPaid>,
    /// Whether it is only the sum for strangers that lets the sale through.
    pub is_to_stranger: bool,
}

pub(super) fn appraise_with(
    wallet: &Wallet,
    (snapshot, experience, tabs): (&Snapshot, &Experience, &Tabs),
    (payer, amount, valid_until): (&AccountId, Balance, BlockNumber),
    query: &Query,
    reading_ms: u64,
) -> Result<Weighed> {
    let (network, clock, unsettled) = (&snapshot.network, snapshot.clock(reading_ms), tabs.unsettled());
    let sale = Sale {
        payer,
        payee: wallet.account(),
        amount,
        valid_until,
        horizon: clock.horizon(network, query.offline_for.millis(network.rules.block_ms)),
        unsettled: &unsettled,
        decay: query.decay,
        max_depth: query.max_depth,
    };
    let (floor, promise) = promise(snapshot.facts(), &snapshot.memory(tabs), &sale);
    let assessment = query.model.assess_above(floor, snapshot.facts(), experience, &sale, &query.method)?;
    let promise = promise.filter(|_| assessment.guaranteed > 0);
    let last_block = promise.as_ref().map(|promise| promise.last_block).or(sale.horizon);
    let horizon = last_block.map(|last| clock::sync_by(network, network.height_at(clock.now_ms), last));

    let limits = wallet.settings().limits()?;
    let mut policy = limits.policy();
    policy.min_confidence = query.min_confidence.unwrap_or(policy.min_confidence);
    let snapshot_age_ms = snapshot.age_of(payer, clock);
    let (unpaid, at_risk) = (tabs.unpaid(), tabs.at_risk(network.height_at(clock.now_ms)));
    let mut objections = policy.objections(&sale, &assessment, &unpaid, snapshot_age_ms);
    objections.extend(limits.risk_limits().objections(&sale, &assessment, &at_risk));
    let share = share_of_paid(wallet, &limits, payer, clock.now_ms)?;
    let by_share = share.and_then(|share| share.objection(&sale, &assessment, &at_risk));
    let is_unlikely = |objection: &Objection| matches!(objection, Objection::LowConfidence { .. });
    let is_to_stranger = (by_share.is_some() || objections.iter().any(is_unlikely))
        && strangers::admits(&limits, (snapshot, clock), (&sale, &assessment), tabs);
    let by_share = by_share.filter(|_| !is_to_stranger);
    objections.retain(|objection| !(is_to_stranger && is_unlikely(objection)));
    let exceeded_share = share.filter(|_| by_share.is_some());
    objections.extend(by_share);
    let appraisal = Appraisal {
        objections,
        horizon,
        assessment,
        clock,
        snapshot_block: snapshot.block,
        snapshot_age_ms,
        knows_nobody: experience.knows_nobody(),
    };
    Ok(Weighed { appraisal, promise, exceeded_share, is_to_stranger })
}
