//! Reading one account's tallies and loans as dealings.

use super::{Account, History, Network};
use crate::{interest::in_tokens, merit::Dealing, sum, FastMap};
use overdraft_primitives::{AccountId, Balance};

/// How much of what `account` has repaid `creditor` can be evidence. It can draw and repay the same coins without end,
/// so each coin of a loan counts once, and not at all if it has been late before. So does each coin of arrears.
fn repayable(account: &Account, creditor: &AccountId) -> Balance {
    let loans = account.loans.iter().filter(|(_, loan)| loan.lender == *creditor);
    let lent = sum(loans.map(|(_, loan)| loan.amount));
    let past = account.history.iter().filter(|past| past.creditor == *creditor);
    let (short, late) = past.fold((0, 0), |(short, late): (Balance, Balance), History { tally, .. }| {
        (short.saturating_add(tally.short), late.saturating_add(tally.overdue))
    });
    lent.saturating_sub(late).saturating_add(short)
}

impl Network {
    /// Adds the dealings of `account`, whose number is `debtor`. `number` gives those of its creditors.
    pub(crate) fn add_dealings<'a>(
        &self,
        debtor: u32,
        account: &'a Account,
        mut number: impl FnMut(&'a AccountId) -> u32,
        to: &mut Vec<Dealing>,
    ) {
        let (epoch, mut uncounted) = (self.rules.epoch(self.block), FastMap::default());
        for History { epoch: then, creditor, tally } in account.history.iter().rev() {
            let mut repaid = 0;
            if tally.repaid > 0 {
                let left = uncounted.entry(creditor).or_insert_with(|| repayable(account, creditor));
                repaid = tally.repaid.min(*left);
                *left -= repaid;
            }
            to.push(Dealing {
                debtor,
                creditor: number(creditor),
                age_days: f64::from(epoch.saturating_sub(*then)) * self.days(self.rules.epoch_length),
                good: in_tokens(tally.paid),
                repaid: in_tokens(repaid),
                leaned: in_tokens(tally.covered),
                failed: in_tokens(tally.short) + in_tokens(tally.overdue),
                lent: 0.0,
            });
        }
        // A debt that is overdue now reaches the tallies only when it ends, and until then does not fade.
        to.extend(account.loans.iter().map(|(_, loan)| Dealing {
            debtor,
            creditor: number(&loan.lender),
            failed: in_tokens(loan.overdue(self.block)),
            lent: if loan.end > self.block { in_tokens(loan.lock_left()) } else { 0.0 },
            ..Dealing::default()
        }));
    }
}
