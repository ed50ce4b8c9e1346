//! A treasurer's long jobs on a live node: paying a list, collecting debts, and reading the books of both.

use crate::{
    measure::{grouped, measure, table, Measured},
    world,
};
use anyhow::{ensure, Result};
use offline_client::text::address;
use overdraft_e2e::{debtors, LiveNode, Network, Sandbox};

/// The time and memory of a job whose list `field` must have `count` entries, each with `value` under `key`.
fn cell(job: &Measured, field: &str, (key, value): (&str, &str), count: u32) -> Result<String> {
    let good = job.json[field].as_array().into_iter().flatten().filter(|entry| entry[key] == value).count();
    ensure!(good == count as usize, "{good} of {count} {field} are {value}");
    Ok(format!("{:.1} s, {:.0} MB", job.ms / 1e3, job.megabytes))
}

fn row(count: u32) -> Result<Vec<String>> {
    let node = LiveNode::validator_of(&mut Sandbox::for_node(debtors::balances(), || debtors::prepare(count)), &[]);
    node.rpc().wait_for_finality(3)?;
    let (coop, payer) = (node.user("Alice"), node.user("Bob"));
    let rows = (0..count as usize)
        .map(|number| format!("{},Worker {number},3\n", address::show(&world::account("worker", number))));
    std::fs::write(payer.path("list.csv"), format!("to,name,amount\n{}", rows.collect::<String>()))?;

    let collected = measure(&coop, &["cover", "collect"])?;
    let paid = measure(&payer, &["send", "--csv", "list.csv", "--id", "wages"])?;
    let books = measure(&payer, &["books"])?;
    ensure!(books.json["check"]["result"] == "reconciled", "the books do not reconcile");
    Ok(vec![
        grouped(count.into()),
        cell(&paid, "rows", ("result", "paid"), count)?,
        cell(&collected, "actions", ("state", "done"), count)?,
        cell(&books, "movements", ("kind", "paid"), 1)?,
    ])
}

pub fn run() -> Result<()> {
    let rows = [1_000, 10_000].into_iter().map(row).collect::<Result<Vec<_>>>()?;
    table("The treasurer's desk", &["rows", "`send --csv`", "`cover collect`", "`books`"], &rows);
    Ok(())
}
