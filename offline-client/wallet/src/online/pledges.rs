//! Planning reserves and covers. Nothing is sent.

use super::{Action, ActionError, Kind};
use crate::{
    chain::{
        calls::{Call, Pledge},
        storage,
    },
    covers::Exposure,
    sync::Session,
    text::{duration::Span, value::Period},
    wallet::NOBODY,
    Result,
};
use overdraft_primitives::{AccountId, Balance, BlockNumber, Cover, Reserve, Rules};
use overdraft_risk::sum;
use std::collections::BTreeMap;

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

impl Session<'_> {
    /// Fails, in more words than the chain would, if `pledge` would end before `old_end` or is for this wallet.
    fn check_pledge(
        &self,
        rules: &Rules,
        lock: &'static str,
        pledge: &Pledge,
        old_end: Option<BlockNumber>,
        now: BlockNumber,
    ) -> Result<()> {
        let span = |blocks| Period::of_blocks(blocks, rules.block_ms);
        let left = old_end.map_or(0, |end| end.saturating_sub(now));
        let error = match () {
            () if pledge.payee == *self.wallet.account() => ActionError::LockForSelf { lock },
            () if !(1..=rules.max_duration).contains(&pledge.duration) => {
                ActionError::BadLockTerm { lock, span: span(rules.max_duration) }
            }
            () if pledge.duration <= left => ActionError::LockRunsLonger {
                lock,
                who: self.wallet.contacts().names()?.who(&pledge.payee),
                span: span(left),
            },
            () if pledge.amount == 0 && left == 0 => ActionError::NoLockToExtend { lock },
            () => return Ok(()),
        };
        Err(error.into())
    }

    /// The key of this wallet's record for `payee` in the map `prefix`.
    fn own_key(&self, prefix: &[u8], payee: &AccountId) -> Vec<u8> {
        storage::under(&storage::under(prefix, self.wallet.account()), payee)
    }

    /// Locking `amount` more of the wallet's own coins for `payee`, for `term` from now.
    pub fn plan_reserve(&self, payee: AccountId, amount: Balance, term: Span) -> Result<Action> {
        let (rules, now) = (self.rules()?, self.node.header(None)?.number);
        let old = self.node.stored::<Reserve>(self.own_key(&storage::reserves(), &payee))?;
        let pledge = Pledge { payee: payee.clone(), amount, duration: term.blocks(rules.block_ms) };
        self.check_pledge(&rules, "reserve", &pledge, old.as_ref().map(|old| old.end), now)?;
        let call = Call::LockReserve { pledge };
        self.check_affordable(amount.saturating_add(old.map_or(rules.loan_deposit, |_| 0)), &call)?;
        self.node.try_call(self.wallet.account(), &call)?;
        Ok(Action::new(Kind::Reserve, payee, amount, call))
    }

    /// Adding these amounts to the wallet's covers for these payees, each for `term` from now.
    pub fn plan_covers(&self, amounts: Vec<(AccountId, Balance)>, term: Span) -> Result<Locking> {
        let (me, snapshot) = (self.wallet.account(), self.wallet.snapshot_store().latest()?);
        let (network, backing) = self.latest(vec![me.clone()])?;
        let (rules, mut covers): (_, BTreeMap<_, Cover>) =
            (&network.rules, backing.covers.get(me).cloned().unwrap_or_default());
        covers.retain(|_, cover| cover.end > network.block);
        let (mut pledges, mut cost) = (Vec::new(), 0);
        for (payee, amount) in amounts {
            let pledge = Pledge { payee: payee.clone(), amount, duration: term.blocks(rules.block_ms) };
            self.check_pledge(rules, "cover", &pledge, covers.get(&payee).map(|old| old.end), network.block)?;
            cost = sum([cost, amount, backing.cover(me, &payee).map_or(rules.loan_deposit, |_| 0)]);
            let cover = covers.entry(payee).or_default();
            cover.amount = cover.amount.saturating_add(amount);
            pledges.push(pledge);
        }

        let mut actions = Vec::new();
        for bundle in pledges.chunks(rules.max_bundle.max(1) as usize) {
            let other = if let [only] = bundle { only.payee.clone() } else { NOBODY };
            let call = Call::LockCovers { bundle: bundle.into() };
            self.check_affordable(cost, &call)?;
            cost = cost.saturating_add(self.upfront_fee(&call)?);
            self.node.try_call(me, &call)?;
            actions.push(Action::new(Kind::Cover, other, sum(bundle.iter().map(|pledge| pledge.amount)), call));
        }
        let (mut invited, with_totals) =
            (self.wallet.invitation_store().all()?, self.wallet.invitation_store().with_totals()?);
        invited.retain(|record| record.state.is_waiting() && record.invite.invitation.guarantor == *me);
        let members = snapshot.backing.payers.values().filter_map(|pledges| pledges.membership.as_ref());
        let limits = members.filter(|own| own.guarantor == *me).map(|own| own.limit);
        let with_limits = invited.iter().filter(|record| with_totals.of(record).is_none());
        let limit = limits.chain(with_limits.map(|record| record.invite.invitation.limit)).max().unwrap_or(0);

        let totals = snapshot.totals.members.iter().filter(|(_, own)| own.terms.guarantor == *me);
        let by_totals = totals.map(|(member, own)| own.worst_case(snapshot.totals.savings(member, me), network.block));
        let by_totals = by_totals.chain(invited.iter().filter_map(|record| Some(with_totals.of(record)?.worst_case())));
        let mut exposure = Exposure::of(covers.values().map(|cover| cover.amount), limit);
        exposure.one_member = by_totals.fold(exposure.one_member, Balance::max).min(exposure.all_members);
        Ok(Locking { actions, limit, exposure })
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
