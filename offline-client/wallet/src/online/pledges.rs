//! Planning reserves, covers, notice, and a guarantor's dealings with its debtors. Nothing is sent.

use super::{Action, Kind};
use crate::{
    chain::{
        calls::{Call, Pledge},
        storage,
    },
    covers::Exposure,
    proof::{read_patrons, MAX_ROOTS},
    sync::Session,
    text::{
        address,
        duration::{describe, Span},
    },
    wallet::NOBODY,
    Error, Result,
};
use overdraft_primitives::{AccountId, Balance, BlockNumber, Cover, Membership, Reserve};
use overdraft_risk::sum;
use std::collections::BTreeMap;

/// Covers that are ready to be shown to their guarantor and locked.
#[derive(Clone, Debug)]
pub struct Locking {
    /// One action for each bundle.
    pub actions: Vec<Action>,
    /// The highest limit of any member, or of any open invitation.
    pub limit: Balance,
    /// What all the guarantor's covers could then lose, to a member with that limit and to all.
    pub exposure: Exposure,
}

impl Session<'_> {
    /// Fails, in more words than the chain would, if `pledge` would end before `old_end` or is for this wallet.
    fn check_pledge(&self, what: &str, pledge: &Pledge, old_end: Option<BlockNumber>, now: BlockNumber) -> Result<()> {
        let rules = self.rules()?;
        let long = |blocks: BlockNumber| describe(Span::Blocks(blocks).millis(rules.block_ms));
        let left = old_end.map_or(0, |end| end.saturating_sub(now));
        let cause = match () {
            () if pledge.payee == *self.wallet.account() => format!("a {what} cannot be for its own account"),
            () if !(1..=rules.max_duration).contains(&pledge.duration) => {
                format!("a {what} lasts at least one block and at most {}", long(rules.max_duration))
            }
            () if pledge.duration <= left => format!(
                "the {what} for {} runs for {} more, and can never shrink or end early; give a longer --for",
                self.wallet.names()?.label(&pledge.payee),
                long(left)
            ),
            () if pledge.amount == 0 && left == 0 => format!("the amount is zero, and there is no {what} to extend"),
            () => return Ok(()),
        };
        Err(Error::Refused(cause))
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
        self.check_pledge("reserve", &pledge, old.as_ref().map(|old| old.end), now)?;
        let call = Call::LockReserve { pledge };
        self.check_affordable(amount.saturating_add(old.map_or(rules.loan_deposit, |_| 0)), &call)?;
        self.node.try_call(self.wallet.account(), &call)?;
        Ok(Action::new(Kind::Reserve, payee, amount, call))
    }

    /// Adding these amounts to the wallet's covers for these payees, each for `term` from now.
    pub fn plan_covers(&self, amounts: Vec<(AccountId, Balance)>, term: Span) -> Result<Locking> {
        let (me, snapshot) = (self.wallet.account(), self.wallet.snapshot()?);
        let (network, backing) = self.latest(vec![me.clone()])?;
        let (rules, mut covers): (_, BTreeMap<_, Cover>) =
            (&network.rules, backing.covers.get(me).cloned().unwrap_or_default());
        covers.retain(|_, cover| cover.end > network.block);
        let (mut pledges, mut cost) = (Vec::new(), 0);
        for (payee, amount) in amounts {
            let pledge = Pledge { payee: payee.clone(), amount, duration: term.blocks(rules.block_ms) };
            self.check_pledge("cover", &pledge, covers.get(&payee).map(|old| old.end), network.block)?;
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
        let invited = self.wallet.invitations()?.into_iter().filter(|record| record.state.is_waiting());
        let invited = invited.map(|record| record.invite.invitation).filter(|terms| terms.guarantor == *me);
        let members = snapshot.backing.payers.values().filter_map(|pledges| pledges.membership.as_ref());
        let limits = members.filter(|own| own.guarantor == *me).map(|own| own.limit);
        let limit = limits.chain(invited.map(|terms| terms.limit)).max().unwrap_or(0);
        Ok(Locking { actions, limit, exposure: Exposure::of(covers.values().map(|cover| cover.amount), limit) })
    }

    /// Giving notice to `member`, or as that member. Returns the membership too, as the node has it now.
    pub fn plan_notice(&self, member: AccountId) -> Result<(Action, Membership)> {
        let stored = self.node.stored::<Membership>(storage::under(&storage::memberships(), &member))?;
        let is_ours = |own: &Membership| [&own.guarantor, &member].contains(&self.wallet.account());
        let membership = stored.filter(is_ours).ok_or_else(|| {
            Error::Refused(format!(
                "{} is not a member of this wallet's; see `overdraft cover status`",
                address::show(&member)
            ))
        })?;
        // A guarantor's notice also voids its earlier invitations, so it is worth giving after the member's.
        if membership.under_notice && member == *self.wallet.account() {
            return Err(Error::Refused("this membership is under notice already; see `overdraft cover status`".into()));
        }
        let call = Call::GiveNotice { member: member.clone() };
        self.node.try_call(self.wallet.account(), &call)?;
        Ok((Action::new(Kind::Notice, member, 0, call), membership))
    }

    /// Collecting the overdue debts of the wallet's members, or writing off those through covers that have ended. With
    /// `member`, only its own.
    pub fn plan_as_guarantor(&self, kind: Kind, member: Option<AccountId>) -> Result<Vec<Action>> {
        let me = self.wallet.account();
        let members = match member.clone() {
            Some(member) => vec![member],
            None => read_patrons(&mut self.finalized(0)?.0, me)?,
        };
        let (network, backing) = self.latest([me.clone()].into_iter().chain(members).take(MAX_ROOTS).collect())?;
        let mut actions = Vec::new();
        for (debtor, pledges) in backing.payers.iter().filter(|(id, _)| member.as_ref().is_none_or(|only| only == *id))
        {
            let mut spendable = network.account(debtor).spendable(&network.rules);
            for owing in pledges.debts.iter().filter(|owing| owing.guarantor == *me) {
                let (member, payee) = (debtor.clone(), owing.payee.clone());
                let has_ended = backing.cover(me, &payee).is_some_and(|cover| cover.end < network.block);
                let (amount, call) = match kind {
                    Kind::Collect => {
                        let amount = owing.debt.overdue(network.block).min(spendable);
                        spendable -= amount;
                        (amount, Call::CollectCover { member, guarantor: me.clone(), payee })
                    }
                    Kind::WriteOff if has_ended => (owing.debt.owed(), Call::WriteOffCover { member, payee }),
                    _ => continue,
                };
                actions.extend((amount > 0).then(|| Action::new(kind, debtor.clone(), amount, call)));
            }
        }
        Ok(actions)
    }
}
