//! `cover lock`

use super::{exposure_json, read_list, Online, Plan};
use crate::cli::{
    commands::online::lasting,
    context::{party, Context},
    output::{table, Output},
};
use crate::{
    covers::bulk::{self, List},
    online::Locking,
    text::{
        address,
        amount::{self, show, Mark},
        duration::Span,
    },
    Error, Result,
};
use codec::Encode;
use overdraft_primitives::Balance;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Lock {
    /// The one account that it can pay
    #[arg(long, value_name = "ADDRESS", required_unless_present = "csv", requires = "amount")]
    payee: Option<String>,
    /// How much to add to it, in tokens
    #[arg(long, value_name = "N", value_parser = amount::parse_or_zero, allow_hyphen_values = true)]
    amount: Option<Balance>,
    /// Many covers at once, from a file with the columns payee and amount
    #[arg(long, value_name = "FILE", conflicts_with_all = ["payee", "amount"])]
    csv: Option<PathBuf>,
    /// The decimal mark, where the file leaves it ambiguous
    #[arg(long, value_enum, requires = "csv")]
    decimal: Option<Mark>,
    /// For how long from now. Nobody can end it early; what is left then comes back
    #[arg(long = "for", value_name = "DURATION")]
    term: Span,
    #[command(flatten)]
    online: Online,
}

impl Lock {
    pub fn run(self, context: &Context) -> Result<Output> {
        let (wallet, mut warnings) = (context.wallet()?, Vec::new());
        let mut rows = match (&self.csv, self.payee.as_ref().zip(self.amount)) {
            (Some(path), _) => {
                let list = read_list(&wallet, self.decimal, &mut warnings, |conventions, resolve| {
                    bulk::read(path, List::Payees, conventions, resolve)
                })?;
                warnings.extend(list.warnings);
                list.rows
            }
            (None, Some((payee, amount))) => vec![(party(&wallet, payee, &mut warnings)?, amount)],
            (None, None) => return Err(Error::Input("give --payee and --amount, or --csv".into())),
        };
        let names = wallet.contacts().names()?;
        let what = match &rows[..] {
            [(payee, amount)] => format!("{} for {}", show(*amount), address::show(payee)),
            many => format!("the list {}", hex::encode(sp_crypto_hashing::blake2_128(&many.encode()))),
        };
        let what = format!("cover lock of {what}, {}", lasting(self.term));
        self.online.perform_or_finish(context, &wallet, what, |session, rest| {
            if let Some(rest) = rest {
                let bundle = wallet.snapshot_store().rules()?.max_bundle.max(1) as usize;
                rows.drain(..rows.len().div_ceil(bundle).saturating_sub(rest.actions as usize) * bundle);
            }
            let listed = rows.iter().map(|(payee, amount)| [format!("  {}", names.full(payee)), show(*amount)]);
            let mut details = if rows.len() > 1 { table(listed) } else { Vec::new() };
            let Locking { actions, exposure, .. } = session.plan_covers(rows, self.term)?;
            details.push(format!(
                "Your members can then cost you {} at most, which is every cover.",
                show(exposure.all_members)
            ));
            details.extend(
                (exposure.one_member > 0)
                    .then(|| format!("One member can cost you {} at most.", show(exposure.one_member))),
            );
            Ok(Plan { details, warnings, fields: vec![("worst_case", exposure_json(exposure))], ..actions.into() })
        })
    }
}
