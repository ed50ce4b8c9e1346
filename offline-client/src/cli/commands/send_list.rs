//! `send --csv`

use super::{
    people::{learn_names, ListOptions},
    records::action_json,
    sync,
};
use crate::cli::{
    connection::Connection,
    context::Context,
    output::{fields, table, Output, BAD, GOOD},
};
use crate::{
    commitments::{check_spending, Parties},
    covers::bulk,
    desk::{DeskError, ListRow, PayList, RowResult},
    online::{Action, Done, ListPlan},
    text::{address, amount::show, money::written, readable::up, safe::quoted},
    wallet::{Names, Wallet},
    warning::sentences,
    Result,
};
use overdraft_risk::sum;
use serde_json::{json, Value};
use std::path::Path;

/// The list in the file at `path`, and all that its payer should hear first.
fn read(wallet: &Wallet, path: &Path, options: &ListOptions, id: &str) -> Result<(PayList, Vec<String>)> {
    let mut parties = Parties::of(wallet)?;
    let payee = |typed: &str| match parties.read(typed)? {
        own if own == *wallet.account() => Err(DeskError::OwnDesk.into()),
        other => Ok(other),
    };
    let read = bulk::read_payments(path, options.conventions(), payee)?;
    let rows = read.rows.into_iter().map(|row| ListRow::new(row.line, row.to, row.amount, row.name));
    let list = PayList::new(rows.collect(), id);
    let odd = list.oddities(wallet)?.iter().map(ToString::to_string).collect();
    Ok((list, [odd, read.warnings, sentences(&parties.into_warnings())].concat()))
}

fn label(row: &ListRow, names: &Names) -> String {
    names.name(&row.to).or(row.name.as_deref()).map_or_else(|| address::show(&row.to), String::from)
}

/// Shows the total and what is odd, and asks.
fn confirm(
    context: &Context,
    wallet: &Wallet,
    list: &PayList,
    plan: &ListPlan,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let total = sum(plan.actions.iter().map(Action::spends));
    warnings.extend(check_spending(wallet, total)?.map(|warning| warning.to_string()));
    let skipped = list.rows().iter().filter(|row| row.amount == 0).count();
    let rows =
        |count: usize| if count == 0 { String::new() } else { format!("{count} of the {} rows", list.rows().len()) };
    let lines = fields([
        ("Total", written(total)),
        ("Payments", plan.actions.len().to_string()),
        ("Fees", format!("{} at most", up(plan.fees))),
        ("Paid already", rows(plan.paid_before)),
        ("Skipped, as 0", rows(skipped)),
    ]);
    context.confirm(
        "You are signing, and paying transaction fees, to pay this list out of your balance:",
        &lines,
        warnings,
    )
}

/// What has become of each row.
fn results(wallet: &Wallet, list: &PayList) -> Result<Output> {
    let (names, results) = (wallet.contacts().names()?, list.results(wallet)?);
    let rows = || list.rows().iter().zip(&results);
    let row_json = |(row, result): (&ListRow, &RowResult)| {
        let name = names.name(&row.to).or(row.name.as_deref());
        json!({ "line": row.line, "to": address::show(&row.to), "name": name, "amount": show(row.amount), "result": result })
    };
    let paid: Vec<_> = rows().filter(|(_, result)| **result == RowResult::Paid).map(|(row, _)| row.amount).collect();
    let (count, paid) = (paid.len(), sum(paid));
    let mut output = Output::new(
        json!({ "rows": rows().map(row_json).collect::<Value>(), "total": show(list.total()), "paid": show(paid) }),
    );
    let words = |result: &RowResult| match result {
        RowResult::Paid => "paid",
        RowResult::Skipped => "skipped",
        RowResult::Unconfirmed => "UNCONFIRMED",
        _ => "NOT PAID",
    };
    let lines = rows().map(|(row, result)| {
        [format!("line {}", row.line), words(result).into(), written(row.amount), label(row, &names)]
    });
    table(lines).into_iter().for_each(|line| output.line(line));
    let all = list.rows().iter().filter(|row| row.amount > 0).count();
    let summary = format!("Paid {} of {}, in {count} of {all} payments.", written(paid), written(list.total()));
    output.styled(if count == all { GOOD } else { BAD }, summary);
    Ok(output)
}

pub fn run(
    context: &Context,
    connection: &Connection,
    (path, options): (&Path, &ListOptions),
    id: &str,
) -> Result<Output> {
    let wallet = context.wallet()?;
    let (list, mut warnings) = read(&wallet, path, options, id)?;
    let mut is_confirmed = false;
    let outcome = connection.session(context, &wallet, |session, bar| {
        let ask = |plan: &ListPlan| {
            bar.clear();
            confirm(context, &wallet, &list, plan, &mut warnings)?;
            is_confirmed = true;
            let named = list.rows().iter().filter_map(|row| Some((row.to.clone(), row.name.clone()?)));
            learn_names(&wallet, named).map(|more| context.warn_of(&more))
        };
        session.pay_list(&list, ask, || context.now_ms())
    });
    let has_begun =
        list.results(&wallet)?.iter().any(|result| matches!(result, RowResult::Paid | RowResult::Unconfirmed));
    let Done { actions, mut changes, .. } = match outcome {
        Err(error) if !has_begun => return Err(error),
        Err(error) => {
            let mut output = results(&wallet, &list)?;
            output
                .line(format!("Give the same list with --id {} to finish it. Nobody is then paid twice.", quoted(id)));
            return Ok(context.failed_with(&error, output));
        }
        Ok(done) => done,
    };
    let mut output = results(&wallet, &list)?;
    output.json["actions"] = actions.iter().map(action_json).collect();
    output.json["repeated"] = (!is_confirmed && has_begun).into();
    if !is_confirmed {
        context.note("Nothing was sent this time.");
    }
    if actions.is_empty() {
        output.json["warnings"] = json!(warnings);
        return Ok(output);
    }
    changes.actions.retain(|record| record.reference.as_deref() != Some(id));
    sync::describe(context, &wallet, &changes, output).map(|output| output.after_warnings(warnings))
}
