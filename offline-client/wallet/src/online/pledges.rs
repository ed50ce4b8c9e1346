//! Planning reserves and covers. Nothing is sent.

use super::{Action, ActionError, Kind};
use crate::{
    chain::{
        calls::{Call, Pledge},
        storage,
    },
    covers::{worst_case, Exposure, Overview},
    sync::Session,
    text::{duration::Span, value::Period},
    wallet::{Names, Snapshot, Wallet, NOBODY},
    Result,
};
use overdraft_primitives::{AccountId, Balance, BlockNumber, Cover, Reserve, Rules};
use overdraft_risk::sum;

/// How much later than was shown a lock may turn out to end, since slots can pass with no block.
const DRIFT_MS: u64 = 3_600_000;

/// Covers that are ready to be shown to their guarantor and locked.
#[derive(Clone, Debug)]
pub struct Locking {
    /// One action for each bundle.
    pub actions: Vec<Action>,
    /// The highest limit of any member, or of any open invitation.
    pub limit: Balance,
    /// What all the guarantor's covers could then lose, to the dearest member and to all.
    pub exposure: Exposure,
}

/// What the amount beside each payee means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CoverGoal {
    /// It is added to the cover.
    Add,
    /// It is the size that the cover should have. One that is as large, and has half the term left, stays as it is.
    Target,
}

/// What is about to happen to one cover.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CoverChange {
    /// The one account that it can pay.
    pub payee: AccountId,
    /// Its size, if it is running.
    pub before: Option<Balance>,
    /// The coins that are added.
    pub added: Balance,
    /// For how many blocks it will run.
    pub duration: BlockNumber,
    /// Whether it stays as it is, so that nothing is sent for it.
    pub is_left_alone: bool,
}

impl CoverChange {
    /// Its size afterwards.
    pub fn after(&self) -> Balance {
        self.added.saturating_add(self.before.unwrap_or(0))
    }

    /// What each of `amounts` does to the covers of `wallet` that `snapshot` shows, at the height `now`, or why it cannot.
    pub fn of_each(
        wallet: &Wallet,
        (snapshot, now): (&Snapshot, BlockNumber),
        amounts: Vec<(AccountId, Balance)>,
        term: Span,
        goal: CoverGoal,
    ) -> Result<Vec<Result<Self>>> {
        let (me, rules, names) = (wallet.account(), &snapshot.network.rules, wallet.contacts().names()?);
        let wanted = term.blocks(rules.block_ms);
        check_term(rules, "cover", wanted)?;
        let change = |(payee, amount): (AccountId, Balance)| {
            let old = snapshot.backing.cover(me, &payee).filter(|old| old.end > now);
            let (before, left) = (old.map(|old| old.amount), old.map_or(0, |old| old.end - now));
            let (added, duration) = match goal {
                CoverGoal::Add => (amount, wanted),
                CoverGoal::Target => (amount.saturating_sub(before.unwrap_or(0)), wanted.max(left.saturating_add(1))),
            };
            if goal == CoverGoal::Target && added == 0 && left >= wanted.div_ceil(2) {
                return Ok(Self { payee, before, added, duration: left, is_left_alone: true });
            }
            check_pledge(
                (me, &names),
                rules,
                "cover",
                &Pledge { payee: payee.clone(), amount: added, duration },
                left,
            )?;
            Ok(Self { payee, before, added, duration, is_left_alone: false })
        };
        Ok(amounts.into_iter().map(change).collect())
    }
}

/// Covers that are ready to be locked, with what happens to each.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CoverPlan {
    /// The actions, and the guarantor's worst case afterwards.
    pub locking: Locking,
    /// One for each payee, in the order given.
    pub changes: Vec<CoverChange>,
    /// The sizes of all its running covers afterwards, together.
    pub locked: Balance,
}

fn check_term(rules: &Rules, lock: &'static str, duration: BlockNumber) -> Result<()> {
    if !(1..=rules.max_duration).contains(&duration) {
        return Err(
            ActionError::BadLockTerm { lock, span: Period::of_blocks(rules.max_duration, rules.block_ms) }.into()
        );
    }
    Ok(())
}

/// Fails, in more words than the chain would, if `pledge` is for its `owner`, or would end before the `left` blocks of
/// what it adds to.
fn check_pledge(
    (owner, names): (&AccountId, &Names),
    rules: &Rules,
    lock: &'static str,
    pledge: &Pledge,
    left: BlockNumber,
) -> Result<()> {
    check_term(rules, lock, pledge.duration)?;
    let error = match () {
        () if pledge.payee == *owner => ActionError::LockForSelf { lock },
        () if pledge.duration <= left => ActionError::LockRunsLonger {
            lock,
            who: names.who(&pledge.payee),
            span: Period::of_blocks(left, rules.block_ms),
        },
        () if pledge.amount == 0 && left == 0 => ActionError::NoLockToExtend { lock },
        () => return Ok(()),
    };
    Err(error.into())
}

impl Session<'_> {
    /// The key of this wallet's record for `payee` in the map `prefix`.
    fn own_key(&self, prefix: &[u8], payee: &AccountId) -> Vec<u8> {
        storage::under(&storage::under(prefix, self.wallet.account()), payee)
    }

    /// Locking `amount` more of the wallet's own coins for `payee`, for `term` from now.
    pub fn plan_reserve(&self, payee: AccountId, amount: Balance, term: Span) -> Result<Action> {
        let (rules, now) = (self.rules()?, self.node.header(None)?.number);
        let old = self.node.stored::<Reserve>(self.own_key(&storage::reserves(), &payee))?;
        let pledge = Pledge { payee: payee.clone(), amount, duration: term.blocks(rules.block_ms) };
        let left = old.as_ref().map_or(0, |old| old.end.saturating_sub(now));
        check_pledge((self.wallet.account(), &self.wallet.contacts().names()?), &rules, "reserve", &pledge, left)?;
        let call = Call::LockReserve { pledge };
        self.check_affordable(amount.saturating_add(old.map_or(rules.loan_deposit, |_| 0)), &call)?;
        self.node.try_call(self.wallet.account(), &call)?;
        Ok(Action::new(Kind::Reserve, payee, amount, call))
    }

    /// Adding these amounts to the wallet's covers for these payees, each for `term` from now.
    pub fn plan_covers(&self, amounts: Vec<(AccountId, Balance)>, term: Span) -> Result<Locking> {
        let plan = self.plan_cover_changes(amounts, term, CoverGoal::Add, |each| each.into_iter().collect())?;
        Ok(plan.locking)
    }

    /// Bringing the wallet's covers for these payees to `goal`. `gather` is shown each change or why it cannot be made,
    /// so that it can name every fault of a list at once.
    pub fn plan_cover_changes(
        &self,
        amounts: Vec<(AccountId, Balance)>,
        term: Span,
        goal: CoverGoal,
        gather: impl FnOnce(Vec<Result<CoverChange>>) -> Result<Vec<CoverChange>>,
    ) -> Result<CoverPlan> {
        let (me, mut snapshot) = (self.wallet.account(), self.wallet.snapshot_store().latest()?);
        (snapshot.network, snapshot.backing, snapshot.totals) = self.latest_debtors(Vec::new())?;
        let (rules, now) = (snapshot.network.rules.clone(), snapshot.network.block);
        let changes = gather(CoverChange::of_each(self.wallet, (&snapshot, now), amounts, term, goal)?)?;

        let (covers, mut pledges, mut cost) = (snapshot.backing.covers.entry(me.clone()).or_default(), Vec::new(), 0);
        for CoverChange { payee, added, duration, .. } in changes.iter().filter(|own| !own.is_left_alone).cloned() {
            cost = sum([cost, added, if covers.contains_key(&payee) { 0 } else { rules.loan_deposit }]);
            let cover = covers.entry(payee.clone()).or_default();
            let (amount, left) = if cover.end > now { (cover.amount, cover.left) } else { (0, 0) };
            (cover.amount, cover.left) = (amount.saturating_add(added), left.saturating_add(added));
            (cover.end, cover.closed) = (now.saturating_add(duration), false);
            pledges.push(Pledge { payee, amount: added, duration });
        }
        let locked = sum(covers.values().filter(|cover| cover.end > now).map(|cover| cover.amount));

        let mut actions = Vec::new();
        for bundle in pledges.chunks(rules.max_bundle.max(1) as usize) {
            let other = if let [only] = bundle { only.payee.clone() } else { NOBODY };
            let call = Call::LockCovers { bundle: bundle.into() };
            self.check_affordable(cost, &call)?;
            cost = cost.saturating_add(self.upfront_fee(&call)?);
            self.node.try_call(me, &call)?;
            actions.push(Action::new(Kind::Cover, other, sum(bundle.iter().map(|pledge| pledge.amount)), call));
        }
        let (limit, exposure) = self.worst_case_in(&snapshot)?;
        Ok(CoverPlan { locking: Locking { actions, limit, exposure }, changes, locked })
    }

    /// The highest limit that the wallet has given, and its worst case as its status would show it in `snapshot`.
    fn worst_case_in(&self, snapshot: &Snapshot) -> Result<(Balance, Exposure)> {
        let (me, store) = (self.wallet.account(), self.wallet.invitation_store());
        let (mut records, with_totals) = (store.all()?, store.with_totals()?);
        records.retain(|record| record.state.is_waiting() && record.invite.invitation.guarantor == *me);
        let invited: Vec<_> = records.iter().map(|record| with_totals.invite(record)).collect();
        let members = snapshot.backing.payers.values().filter_map(|pledges| pledges.membership.as_ref());
        let limits = members.filter(|own| own.guarantor == *me).map(|own| own.limit);
        let offered = invited.iter().filter(|invite| invite.with_total().is_none()).map(|invite| invite.terms().limit);
        let overview = Overview::of(snapshot, me, snapshot.network.block);
        Ok((limits.chain(offered).max().unwrap_or(0), worst_case(snapshot, &overview, &invited)))
    }

    /// The term with which to add to the wallet's reserve or cover for `payee`. The user was shown that it ends at
    /// `shown_end_ms`, or that there is none, and this fails if the node says otherwise.
    ///
    /// With no term `wanted`, the end stays. The chain counts a term from the block that locks it, so the end moves by
    /// the few blocks that this takes.
    pub fn term_as_shown(
        &self,
        (kind, payee): (Kind, &AccountId),
        wanted: Option<Span>,
        shown_end_ms: Option<u64>,
        now_ms: u64,
    ) -> Result<Span> {
        let end = match kind {
            Kind::Cover => self.node.stored::<Cover>(self.own_key(&storage::covers(), payee))?.map(|own| own.end),
            _ => self.node.stored::<Reserve>(self.own_key(&storage::reserves(), payee))?.map(|own| own.end),
        };
        let left = end.unwrap_or(0).saturating_sub(self.node.header(None)?.number);
        let most_ms = shown_end_ms.map_or(0, |end_ms| end_ms.saturating_sub(now_ms).saturating_add(DRIFT_MS));
        let is_as_shown = Span::Blocks(left).millis(self.rules()?.block_ms) <= most_ms;
        let term = wanted.or((left > 0).then_some(Span::Blocks(left.saturating_add(1))));
        term.filter(|_| is_as_shown).ok_or(ActionError::LockChanged.into())
    }
}
