//! From CSV files to a study snapshot.

use super::{
    file::{self, Contents, Outcome, Past},
    table::{self, Column, Conventions, Purpose, Reading, Row},
};
use crate::{
    text::{amount, encoding::CodePage, name, safe::quoted},
    Error, Result,
};
use overdraft_primitives::{Balance, TOKEN};
use overdraft_risk::{
    graph::{GraphBuilder, Terms},
    merit::STRANGER,
};
use std::{collections::HashMap, path::Path};

/// The longest name of an account, in bytes.
const MAX_NAME: usize = 256;
/// How many pairs of names that look alike are reported.
const MAX_TWINS: usize = 10;
/// Two floats that were meant to be equal differ by less than one part in this many.
const FLOAT_PARTS: Balance = 100_000_000_000_000;

/// The files to import. At least one must be given.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sources<'a> {
    /// `lender,borrower,amount[,backstop]`
    pub loans: Option<&'a Path>,
    /// `account,reputation`
    pub accounts: Option<&'a Path>,
    /// `payer,payee,amount,outcome,time`
    pub history: Option<&'a Path>,
    /// How to read what they leave ambiguous.
    pub conventions: Conventions,
}

/// What an import found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    /// Accounts named in any file.
    pub accounts: usize,
    /// Rows of loans, those of zero among them.
    pub loans: usize,
    /// Rows of history.
    pub history: usize,
    /// Things that did not stop the import.
    pub warnings: Vec<String>,
}

type RowResult<T> = std::result::Result<T, String>;

/// A probability, which a float's noise may have put just outside 0 to 1.
fn probability(cell: &str) -> RowResult<f64> {
    amount::parse_probability(cell).or_else(|error| match amount::nearest(cell, Some) {
        Ok((0, _)) => Ok(0.0),
        Ok((TOKEN, _)) => Ok(1.0),
        _ => Err(error),
    })
}

#[derive(Default)]
struct Importer {
    numbers: HashMap<Box<str>, u32>,
    given: Vec<Option<f64>>,
    graph: GraphBuilder,
    loans: usize,
    history: Vec<Past>,
}

impl Importer {
    fn account(&mut self, row: &Row<'_>, column: usize) -> RowResult<u32> {
        row.read(column, |name| {
            let name = &*name::canonical(name);
            if let Some(number) = self.numbers.get(name) {
                return Ok(*number);
            }
            if name.len() > MAX_NAME {
                return Err(format!("{} is longer than {MAX_NAME} bytes; is a quote left open?", quoted(name)));
            }
            self.numbers.insert(name.into(), self.given.len() as u32);
            self.given.push(None);
            Ok(self.given.len() as u32 - 1)
        })
    }

    const ACCOUNTS: [Column; 2] = [Column::Name("account"), Column::Number("reputation")];

    fn add_account(&mut self, row: &Row<'_>) -> RowResult<()> {
        let account = self.account(row, 0)?;
        if row.cell(1).is_none() {
            return Ok(());
        }
        let reputation = row.read(1, probability)?;
        match self.given[account as usize].replace(reputation) {
            Some(earlier) if earlier != reputation => Err(format!("an earlier row gives this account {earlier}")),
            _ => Ok(()),
        }
    }

    const LOANS: [Column; 4] = [
        Column::Name("lender"),
        Column::Name("borrower"),
        Column::Number("amount"),
        Column::OptionalNumber("backstop"),
    ];

    fn add_loan(&mut self, row: &Row<'_>) -> RowResult<()> {
        let (lender, borrower, amount) = (self.account(row, 0)?, self.account(row, 1)?, row.amount(2)?);
        let backstop = if row.cell(3).is_some() { row.amount(3)? } else { amount };
        if backstop.saturating_sub(amount) > amount / FLOAT_PARTS {
            return Err(format!(
                "the backstop {} is above the amount {}",
                amount::show(backstop),
                amount::show(amount)
            ));
        }
        self.graph.add(lender, borrower, Terms { amount, backstop: backstop.min(amount) });
        self.loans += 1;
        Ok(())
    }

    const HISTORY: [Column; 5] = [
        Column::Name("payer"),
        Column::Name("payee"),
        Column::Number("amount"),
        Column::Name("outcome"),
        Column::Time("time"),
    ];

    fn add_past(&mut self, row: &Row<'_>) -> RowResult<()> {
        let (payer, payee, amount) = (self.account(row, 0)?, self.account(row, 1)?, row.amount(2)?);
        let outcome = row.read(3, |word| match word.to_ascii_lowercase().as_str() {
            "paid" => Ok(Outcome::Paid),
            "covered" => Ok(Outcome::Covered),
            "defaulted" => Ok(Outcome::Defaulted),
            _ => Err(format!("{} is not paid, covered or defaulted", quoted(word))),
        })?;
        self.history.push(Past { amount, time: row.time(4)?, outcome: outcome as u64, payer, payee, reserved: 0 });
        Ok(())
    }
}

/// Warnings about names that are kept apart, and may have been meant as one.
fn near_twins(names: &[&str], numbers: &HashMap<Box<str>, u32>) -> Vec<String> {
    let (mut seen, mut warnings) = (HashMap::new(), Vec::new());
    let is_plain = |name: &str| name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_'));
    for &name in names.iter().filter(|name| !is_plain(name)) {
        let folded = name::folded(name);
        let plain_twin = numbers.get_key_value(folded.as_str()).map(|(twin, _)| &**twin).filter(|twin| *twin != name);
        if let Some(twin) = seen.insert(folded, name).or(plain_twin).filter(|_| warnings.len() < MAX_TWINS) {
            warnings.push(format!("{} and {} look alike, and are taken as two accounts", quoted(twin), quoted(name)));
        }
    }
    warnings
}

/// Reads `sources` and writes the snapshot to `output`, which is untouched if anything is wrong.
pub fn import(sources: Sources<'_>, output: &Path) -> Result<Summary> {
    import_with_encoding(sources, None, output)
}

/// As [`import`], reading any file that is not Unicode in `encoding` rather than by a guess.
pub fn import_with_encoding(sources: Sources<'_>, encoding: Option<CodePage>, output: &Path) -> Result<Summary> {
    type AddRow = fn(&mut Importer, &Row<'_>) -> RowResult<()>;
    let files: [(_, &[Column], AddRow); 3] = [
        (sources.accounts, &Importer::ACCOUNTS, Importer::add_account),
        (sources.loans, &Importer::LOANS, Importer::add_loan),
        (sources.history, &Importer::HISTORY, Importer::add_past),
    ];
    if files.iter().all(|(path, ..)| path.is_none()) {
        return Err(Error::Input("give at least one of --loans, --accounts and --history".into()));
    }
    let (mut importer, mut warnings) = (Importer::default(), Vec::new());
    for (path, columns, add_row) in files {
        let Some(path) = path else { continue };
        if output.canonicalize().is_ok_and(|output| path.canonicalize().is_ok_and(|path| path == output)) {
            return Err(Error::Input(format!("{} is an input, and would be overwritten", path.display())));
        }
        let reading = Reading { given: sources.conventions, encoding, purpose: Purpose::Study };
        let (remarks, faults) = table::read(path, columns, reading, |row| add_row(&mut importer, row))?;
        faults.check()?;
        warnings.extend(remarks);
    }

    let Importer { numbers, given, graph, loans, history } = importer;
    let graph = graph.build(&given.iter().map(|given| given.unwrap_or(STRANGER)).collect::<Vec<_>>())?;
    let mut names = vec![""; given.len()];
    numbers.iter().for_each(|(name, number)| names[*number as usize] = name);
    warnings.extend(near_twins(&names, &numbers));
    let is_given: Vec<u8> = given.iter().map(|given| given.is_some().into()).collect();
    file::write(output, &Contents { graph: graph.view(), names: &names, is_given: &is_given, history: &history })?;
    Ok(Summary { accounts: names.len(), loans, history: history.len(), warnings })
}
