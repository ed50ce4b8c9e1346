//! Paying a list. What is left of it is worked out from the wallet's records, so it can be cut off at any moment.

use super::{bundles::MOST_ACTIONS, Action, Done, Kind};
use crate::{
    chain::calls::Call,
    desk::{ListError, ListRow, PayList, RowResult},
    sync::Session,
    text::value::Money,
    Error, Result,
};
use overdraft_primitives::Balance;
use overdraft_risk::sum;

/// The rows of a list that are about to be paid.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ListPlan {
    /// A payment for each.
    pub actions: Vec<Action>,
    /// The most that their fees can come to.
    pub fees: Balance,
    /// How many rows an earlier run has paid.
    pub paid_before: usize,
}

impl Session<'_> {
    /// Fails, and names them all, if any of `rows` is too small to open its payee's account.
    fn check_small_rows(&self, rows: &[&ListRow]) -> Result<()> {
        let (least, mut lines) = (self.rules()?.existential_deposit, Vec::new());
        for row in rows.iter().filter(|row| row.amount < least) {
            lines.extend((self.node.account(&row.to)?.free.saturating_add(row.amount) < least).then_some(row.line));
        }
        lines.is_empty().then_some(()).ok_or(Error::typed(ListError::TooSmall { lines, least: Money(least) }))
    }

    fn plan_rows(&self, rows: &[&ListRow], paid_before: usize) -> Result<ListPlan> {
        self.check_small_rows(rows)?;
        let pay = |row: &&ListRow| {
            let call = Call::Pay { payee: row.to.clone(), amount: row.amount, max_loans: 0 };
            Action::new(Kind::Send, row.to.clone(), row.amount, call)
        };
        let actions: Vec<_> = rows.iter().map(pay).collect();
        let first = self.first_bundle(&actions[..actions.len().min(MOST_ACTIONS)])?;
        // The first payment to each payee in an epoch makes a tally.
        let each = self
            .upfront_fee_of(&first.call())?
            .div_ceil(first.actions.len() as u128)
            .saturating_add(self.record_fee()?);
        let last = self.upfront_fee_of(&actions[0].call.bytes())?;
        let fees = each.saturating_mul(actions.len() as u128).saturating_add(last);
        self.check_spendable(sum(actions.iter().map(Action::spends)).saturating_add(fees))?;
        Ok(ListPlan { actions, fees, paid_before })
    }

    /// Pays the rows of `list` that no earlier run with its id has paid, from the balance alone. `confirm` is shown
    /// them first, unless there are none.
    pub fn pay_list(
        &self,
        list: &PayList,
        confirm: impl FnOnce(&ListPlan) -> Result<()>,
        now_ms: impl Fn() -> u64,
    ) -> Result<Done> {
        let intent = list.intent();
        let mut earlier = self.finish_earlier(&intent, &now_ms)?;
        let results = list.results(self.wallet)?;
        let with =
            |wanted| list.rows().iter().zip(&results).filter(move |(_, result)| **result == wanted).map(|(row, _)| row);
        let unpaid: Vec<_> = with(RowResult::NotPaid).collect();
        if unpaid.is_empty() {
            return Ok(earlier);
        }
        self.freshen(&mut earlier, &now_ms)?;
        let plan = self.plan_rows(&unpaid, with(RowResult::Paid).count())?;
        self.ask_user(|| confirm(&plan))?;
        Ok(self.send_actions(&intent, &plan.actions, |_| {}, now_ms)?.after(earlier))
    }
}
