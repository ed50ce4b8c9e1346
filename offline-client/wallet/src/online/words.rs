//! What an action is called, in English.

use super::Action;
use crate::{
    chain::calls::LaterCall,
    text::duration::{describe, Span},
    wallet::{ActionKind, Names},
};
use overdraft_primitives::Balance;

impl Action {
    /// What it does, as the end of a sentence such as "You are signing to…", with its amounts as `written` has them.
    pub fn describe(&self, names: &Names, block_ms: u64, written: fn(Balance) -> String) -> String {
        let (amount, other) = (written(self.amount), names.full(&self.other));
        let (duration, renewed) = match self.later_call() {
            Some(LaterCall::RenewMemberships { members, duration }) => (*duration, members.len()),
            _ => (self.pledges().first().map_or(0, |pledge| pledge.duration), 0),
        };
        let term = describe(Span::Blocks(duration).millis(block_ms));
        let what = match self.what() {
            ActionKind::Send if self.borrows() => format!("pay {amount} to {other}, borrowing what your balance lacks"),
            ActionKind::Send => format!("pay {amount} to {other}"),
            ActionKind::Repay => format!("repay {amount} to {other}"),
            ActionKind::Interest => format!("take the interest accrued, {amount} so far, from {other}"),
            ActionKind::Collect if self.later_call().is_some() => {
                format!("collect {amount} from the savings of {other}")
            }
            ActionKind::Collect => format!("collect {amount} that is overdue from {other}"),
            ActionKind::Close => format!("release {amount} that was locked behind {other}"),
            ActionKind::WriteOff => format!("give up, for good, {amount} that {other} owes"),
            ActionKind::Identity => format!("commit to this name for good, with a deposit of {amount} that stays held"),
            ActionKind::Reserve => format!("add {amount} to your reserve for {other}, and lock all of it for {term}"),
            ActionKind::Cover => match self.pledges().len() {
                1 => format!("add {amount} to your cover for {other}, and lock all of it for {term}"),
                count => format!("add {amount} to your covers for {count} payees, and lock all of them for {term}"),
            },
            ActionKind::Notice => format!("give notice of the end of the membership of {other}"),
            ActionKind::LowerLimit | ActionKind::LowerTotal if self.amount == 0 => format!("suspend {other}"),
            ActionKind::LowerLimit => format!("lower the limit of {other} to {amount}"),
            ActionKind::VoidInvitations => format!("void every invitation that you have given {other} so far"),
            ActionKind::LowerTotal => format!("lower the total of {other} to {amount}"),
            ActionKind::RaiseTotal => format!("raise the total of {other} to {amount}"),
            ActionKind::Renew if renewed == 1 => format!("extend the membership of {other} to {term} from now"),
            ActionKind::Renew => format!("extend {renewed} memberships to {term} from now"),
            ActionKind::RepayFor => format!("repay, out of your own coins, {amount} that {other} owes"),
            ActionKind::CollectFor => format!("collect {amount} from {other} for its guarantor"),
            ActionKind::Forgive => format!("forgive, for good, {amount} that {other} owes you"),
            ActionKind::CashIn => format!("book {amount} in cash from {other}"),
            ActionKind::CashOut => format!("send {amount} to {other}, to be handed that in cash"),
            ActionKind::HandOver => format!("book {amount} in cash as handed to {other}"),
            ActionKind::Link => format!("link the account {other} in your books"),
            ActionKind::SpendSavings => format!("repay {amount} to {other} out of your savings"),
        };
        let loan = self.loan.map(|loan| format!(" on loan {}", hex::encode(&loan[..4])));
        let cover = self.through().map(|payee| format!(", for purchases at {}", names.label(payee)));
        what + &loan.or(cover).unwrap_or_default()
    }
}
