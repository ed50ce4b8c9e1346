//! `desk debts`

use crate::cli::{
    context::Context,
    output::{table, Output},
};
use crate::{
    desk::{Debtors, Owes, Unpaid},
    text::readable::up,
    Result,
};
use serde_json::json;

/// A line for each sale to a member that was paid short.
pub fn unpaid_lines(unpaid: &[Unpaid]) -> Vec<String> {
    table(unpaid.iter().map(|own| {
        [
            own.stall.to_string(),
            format!("is owed {} by {}", up(own.amount.0), own.member),
            format!("until {}", own.until),
        ]
    }))
}

fn row(own: &Owes) -> [String; 4] {
    let due = match own.due {
        Some(due) if own.overdue.0 > 0 => format!("{} overdue, the oldest since {due}", own.overdue),
        Some(due) => format!("due from {due}"),
        None => String::new(),
    };
    let standing = match (own.is_member, own.is_suspended) {
        (true, true) => "suspended",
        (true, false) => "",
        (false, _) => "not a member",
    };
    [own.who.to_string(), own.owed.to_string(), due, standing.into()]
}

pub fn run(context: &Context) -> Result<Output> {
    let debtors = Debtors::of(&context.wallet()?)?;
    let Debtors { date, owed, overdue, people, unpaid, .. } = &debtors;
    let mut output =
        Output::saying(json!(debtors), format!("As of {date}, you are owed {owed}, of which {overdue} is overdue."));
    output.section("Who owes what", table(people.iter().filter(|own| own.owed.0 > 0).map(row)));
    output.section("Stalls that your members have left unpaid", unpaid_lines(unpaid));
    Ok(output)
}
