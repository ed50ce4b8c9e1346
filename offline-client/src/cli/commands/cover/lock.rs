//! `cover lock`

use super::{exposure_json, Online, Plan};
use crate::cli::{
    commands::{
        online::lasting,
        people::{check_names, learn_names, read_list, ListOptions},
    },
    context::{party, Context},
    output::{table, Output},
};
use crate::{
    covers::bulk::{self, Listed},
    online::{CoverChange, CoverGoal, CoverPlan},
    study::BadRows,
    text::{
        address,
        amount::{self, show},
        duration::{describe, Span},
        money::written,
    },
    wallet::{Names, Wallet},
    Error, Result,
};
use codec::Encode;
use overdraft_primitives::{AccountId, Balance};
use serde_json::{json, Value};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Lock {
    /// The one account that it can pay
    #[arg(long, value_name = "ADDRESS", required_unless_present = "csv", requires = "amount")]
    payee: Option<String>,
    /// How much to add to it. With 0 it is only extended
    #[arg(long, value_name = "N", value_parser = amount::parse_or_zero, allow_hyphen_values = true)]
    amount: Option<Balance>,
    /// Many covers at once, from a file with the columns payee and amount
    #[arg(long, value_name = "FILE", conflicts_with_all = ["payee", "amount"])]
    csv: Option<PathBuf>,
    #[command(flatten)]
    list: ListOptions,
    /// Take each amount as the size that its cover should have, and add only what is lacking. A repeat changes nothing
    #[arg(long)]
    target: bool,
    /// For how long from now. Nobody can end it early; what is left then comes back
    #[arg(long = "for", value_name = "DURATION")]
    term: Span,
    #[command(flatten)]
    online: Online,
}

/// The covers that were asked for.
struct Wanted {
    rows: Vec<(AccountId, Balance)>,
    /// The line of each row and the faults so far, if they come from a file.
    file: Option<(Vec<u64>, BadRows)>,
    named: Vec<(AccountId, String)>,
    warnings: Vec<String>,
}

/// The changes, unless any cannot be made. Those of a `file` are its last rows, and every fault is then named.
fn gather(each: Vec<Result<CoverChange>>, file: Option<(Vec<u64>, BadRows)>) -> Result<Vec<CoverChange>> {
    let Some((lines, mut faults)) = file else { return each.into_iter().collect() };
    let lines = &lines[lines.len() - each.len()..];
    let good =
        lines.iter().zip(each).filter_map(|(line, change)| change.map_err(|error| faults.add(*line, error)).ok());
    let changes = good.collect();
    faults.check().map(|()| changes)
}

/// What happens to one cover, with its size before and after.
fn in_words(change: &CoverChange, block_ms: u64) -> String {
    let (after, span) = (written(change.after()), describe(Span::Blocks(change.duration).millis(block_ms)));
    match change.before.map(written) {
        None => format!("new, {after}"),
        Some(before) if change.is_left_alone => format!("already {before} for {span} more, and left as it is"),
        Some(before) if change.added == 0 => format!("already {before}, stays {after}, extended to {span}"),
        Some(before) => format!("already {before}, becomes {after}"),
    }
}

fn change_json(change: &CoverChange) -> Value {
    json!({
        "payee": address::show(&change.payee),
        "before": show(change.before.unwrap_or(0)),
        "after": show(change.after()),
        "changed": !change.is_left_alone,
    })
}

impl Lock {
    fn goal(&self) -> CoverGoal {
        if self.target {
            CoverGoal::Target
        } else {
            CoverGoal::Add
        }
    }

    fn read(&self, context: &Context, wallet: &Wallet, path: &Path) -> Result<Wanted> {
        let list = read_list(wallet, |resolve| bulk::list_covers(path, self.list.conventions(), resolve))?;
        let (named, Listed { entries, faults, warnings }) = (list.named(), list);
        let (lines, rows): (Vec<_>, Vec<_>) =
            entries.into_iter().map(|row| (row.line, (row.account, row.value))).unzip();
        if !faults.rows.is_empty() {
            // A bad list is not worth going online for. The last snapshot shows what else is wrong with it.
            context.warn_of(&warnings);
            let each = wallet.snapshot_store().latest().and_then(|snapshot| {
                let now = snapshot.network.height_at(snapshot.clock(context.now_ms()).now_ms);
                CoverChange::of_each(wallet, (&snapshot, now), rows.clone(), self.term, self.goal())
            });
            gather(each.unwrap_or_default(), Some((lines.clone(), faults.clone())))?;
        }
        Ok(Wanted { rows, file: Some((lines, faults)), named, warnings })
    }

    /// The command in the fixed form by which a repeat of it is known.
    fn intent(&self, rows: &[(AccountId, Balance)]) -> String {
        let what = match rows {
            [(payee, amount)] => format!("{} for {}", show(*amount), address::show(payee)),
            many => format!("the list {}", hex::encode(sp_crypto_hashing::blake2_128(&many.encode()))),
        };
        format!("cover lock {} {what}, {}", if self.target { "up to" } else { "of" }, lasting(self.term))
    }

    fn describe(&self, plan: CoverPlan, names: &Names, block_ms: u64, mut warnings: Vec<String>) -> Plan {
        let CoverPlan { locking, changes, locked, .. } = plan;
        let each =
            changes.iter().map(|change| [format!("  {}", names.full(&change.payee)), in_words(change, block_ms)]);
        let mut details = table(each);
        let [one, all] = [locking.exposure.one_member, locking.exposure.all_members];
        details.push(format!("Your running covers then come to {}.", written(locked)));
        details.push(format!("Your members can then cost you {} at most, with what they owe now.", written(all)));
        details.extend((one > 0).then(|| format!("One member can cost you {} at most.", written(one))));

        let growing = changes.iter().filter(|change| change.before.is_some() && change.added > 0).count();
        if growing > 0 && self.csv.is_some() && !self.target {
            warnings.push(format!(
                "this list adds to covers that are there already ({growing} of {}). If its amounts are the sizes that \
                you want, give --target",
                changes.len()
            ));
        }
        let covers = changes.iter().map(change_json).collect();
        Plan {
            details,
            warnings,
            if_empty: Some(
                "There is nothing to do: each cover is already that large, and has half the time left.".into(),
            ),
            fields: vec![("worst_case", exposure_json(locking.exposure)), ("covers", covers)],
            ..locking.actions.into()
        }
    }

    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let Wanted { mut rows, file, named, mut warnings } = match (&self.csv, self.payee.as_ref().zip(self.amount)) {
            (Some(path), _) => self.read(context, &wallet, path)?,
            (None, Some((payee, amount))) => {
                let mut warnings = Vec::new();
                let account = party(&wallet, payee, &mut warnings)?;
                let named = Vec::from_iter(address::name_in(payee).map(|name| (account.clone(), name)));
                Wanted { rows: vec![(account, amount)], file: None, named, warnings }
            }
            (None, None) => return Err(Error::Input("give --payee and --amount, or --csv".into())),
        };
        let (names, of_names) = check_names(&wallet, named.clone())?;
        warnings.extend(of_names);
        let output = self.online.perform_or_finish(context, &wallet, self.intent(&rows), |session, rest| {
            let rules = wallet.snapshot_store().rules()?;
            // Under a target, the covers that an earlier run has locked are left alone as any others are.
            if let Some(rest) = rest.filter(|_| !self.target) {
                let bundle = rules.max_bundle.max(1) as usize;
                rows.drain(..rows.len().div_ceil(bundle).saturating_sub(rest.actions as usize) * bundle);
            }
            let plan = session.plan_cover_changes(rows, self.term, self.goal(), |each| gather(each, file))?;
            Ok(self.describe(plan, &names, rules.block_ms, warnings))
        })?;
        // The coins are locked by now, so a failure here must not read as if they were not.
        if let Err(error) = learn_names(&wallet, named) {
            context.warn(&format!("the names were not added to the contacts: {error}"));
        }
        Ok(output)
    }
}
