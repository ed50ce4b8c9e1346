//! `reputation`

use super::source::{Choice, Source};
use crate::cli::{
    context::Context,
    output::{table, Output, BOLD},
};
use crate::{
    report::TRUSTS_NOBODY,
    text::{address, money, readable::near},
    wallet::Names,
    Error, Result,
};
use overdraft_primitives::{AccountId, Balance, Hash, TOKEN};
use overdraft_risk::{
    backing::Backing,
    merit::{Reputations, Settings},
    network::Network,
};
use serde_json::{json, Value};
use std::collections::BTreeMap;

#[derive(clap::Args)]
pub struct Reputation {
    /// Explain this account: who vouches for it, what it has paid, and what it has not
    account: Option<String>,
    #[command(flatten)]
    choice: Choice,
    /// Seeds the walks that look for bridges
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

/// One account of either kind of snapshot.
struct Row {
    account: String,
    /// Its contact name, or else the same as `account`.
    label: String,
    /// A reputation from the imported files, which overrides the computed one.
    given: Option<f64>,
}

/// All that one witness has seen of an account, in tokens, and how much it counts.
#[derive(Default)]
struct Witness {
    weight: f64,
    support: f64,
    against: f64,
    paid: f64,
    covered: f64,
    failed: f64,
    lent: f64,
}

/// One of the model's sums, which are statistics in `tokens`.
fn about(tokens: f64) -> String {
    match money::in_force() {
        Some(_) => near((tokens * TOKEN as f64).round() as Balance),
        None => format!("{tokens:.2}"),
    }
}

struct Listing<'a> {
    rows: Vec<Row>,
    reputations: &'a Reputations,
    merits: Vec<f64>,
}

impl Reputation {
    pub fn run(self, context: &Context) -> Result<Output> {
        const NO_VIEWPOINT: &str = "nobody is trusted, so every computed reputation is 0.2; name accounts with --from";
        match self.choice.open(context)? {
            Source::Wallet(wallet) => {
                let (names, genesis) = (wallet.contacts().names()?, wallet.pin().genesis);
                let viewpoint =
                    self.choice.viewpoint(&names, genesis)?.map_or_else(|| wallet.contacts().viewpoint(), Ok)?;
                let snapshot = wallet.snapshot_store().latest()?;
                self.on_chain(
                    context,
                    (&snapshot.network, &snapshot.backing),
                    genesis,
                    &viewpoint,
                    &names,
                    TRUSTS_NOBODY,
                )
            }
            Source::Chain(network, backing, genesis) => {
                let names = Names::default();
                let viewpoint = self.choice.viewpoint(&names, genesis)?.unwrap_or_default();
                self.on_chain(context, (&network, &backing), genesis, &viewpoint, &names, NO_VIEWPOINT)
            }
            Source::Study(study) => {
                let trusted = self.choice.trusted_in(&study)?;
                if trusted.is_empty() {
                    context.warn(NO_VIEWPOINT);
                }
                let row = |number: u32| {
                    let name = study.name(number)?;
                    Ok(Row { account: name.into(), label: name.into(), given: study.given_reputation(number)? })
                };
                let rows = (0..study.accounts()).map(row).collect::<Result<_>>()?;
                let reputations = study.reputations(&trusted, Settings { seed: self.seed, ..Settings::default() })?;
                Ok(Listing::new(rows, &reputations).show(self.account.map(|name| study.find(&name)).transpose()?))
            }
        }
    }

    fn on_chain(
        &self,
        context: &Context,
        (network, backing): (&Network, &Backing),
        genesis: Hash,
        viewpoint: &[AccountId],
        names: &Names,
        if_alone: &str,
    ) -> Result<Output> {
        let standing = network.standing_backed(backing, viewpoint, self.seed);
        if standing.reputations.reached() <= 1 {
            context.warn(if_alone);
        }
        let unknown = || Error::Input("the snapshot has nothing on this account, so it is a stranger at 0.2".into());
        let chosen =
            self.account.as_ref().map(|text| standing.number(&names.resolve_on(text, genesis)?).ok_or_else(unknown));
        let rows =
            standing.ids().iter().map(|id| Row { account: address::show(id), label: names.label(id), given: None });
        Ok(Listing::new(rows.collect(), &standing.reputations).show(chosen.transpose()?))
    }
}

impl<'a> Listing<'a> {
    fn new(rows: Vec<Row>, reputations: &'a Reputations) -> Self {
        Self { rows, reputations, merits: reputations.merits() }
    }

    fn reputation(&self, number: usize) -> f64 {
        self.rows[number].given.unwrap_or_else(|| self.reputations.reputation(number as u32))
    }

    fn json(&self, number: usize, reputation: f64) -> Value {
        json!({ "account": self.rows[number].account, "merit": self.merits[number], "reputation": reputation })
    }

    fn show(&self, chosen: Option<u32>) -> Output {
        if let Some(number) = chosen {
            return self.explain(number);
        }
        let mut order: Vec<(usize, f64)> =
            (0..self.rows.len()).map(|number| (number, self.reputation(number))).collect();
        order.sort_by(|(a, _), (b, _)| {
            self.merits[*b].total_cmp(&self.merits[*a]).then(self.rows[*a].account.cmp(&self.rows[*b].account))
        });
        let mut output = Output::default();
        output.json["accounts"] = order.iter().map(|&(number, reputation)| self.json(number, reputation)).collect();
        output.styled(BOLD, "reputation  merit     account");
        for (number, reputation) in order {
            output.line(format!("{reputation:<10.3}  {:.6}  {}", self.merits[number], self.rows[number].label));
        }
        output
    }

    /// The witnesses of an account, those that count most first.
    fn witnesses(&self, number: u32) -> Vec<(&Row, Witness)> {
        let mut witnesses = BTreeMap::<u32, Witness>::new();
        for (dealing, said) in self.reputations.dealings_of(number).iter().zip(self.reputations.testimonies(number)) {
            let witness = witnesses.entry(said.witness).or_default();
            witness.weight = said.weight;
            witness.support += said.support;
            witness.against += said.against;
            witness.paid += dealing.good + dealing.repaid;
            witness.covered += dealing.leaned;
            witness.failed += dealing.failed;
            witness.lent += dealing.lent;
        }
        let mut witnesses: Vec<_> =
            witnesses.into_iter().map(|(number, seen)| (&self.rows[number as usize], seen)).collect();
        witnesses.retain(|(_, seen)| seen.paid + seen.covered + seen.failed + seen.lent > 0.0);
        witnesses.sort_by(|(_, a), (_, b)| (b.support + b.against).total_cmp(&(a.support + a.against)));
        witnesses
    }

    fn explain(&self, number: u32) -> Output {
        let (row, reputation) = (&self.rows[number as usize], self.reputation(number as usize));
        let (prior, witnesses) = (self.reputations.prior(number), self.witnesses(number));
        let witness_json = |(row, seen): &(&Row, Witness)| {
            let Witness { weight, support, against, paid, covered, failed, lent } = seen;
            json!({
                "account": row.account, "weight": weight, "support": support, "against": against,
                "paid": paid, "covered": covered, "failed": failed, "lent": lent,
            })
        };
        let mut output = Output::new(json!({
            "accounts": [self.json(number as usize, reputation)],
            "prior": prior,
            "given": row.given,
            "witnesses": witnesses.iter().map(witness_json).collect::<Value>(),
        }));
        output.styled(
            BOLD,
            format!("{}: reputation {reputation:.3}, merit {:.6}", row.label, self.merits[number as usize]),
        );
        output.line(match (row.given, witnesses.is_empty()) {
            (Some(_), _) => "This reputation was given in the imported files.".into(),
            (None, true) => format!("Its merit alone gives {prior:.3}. Nobody has dealt with it."),
            (None, false) => format!("Its merit alone gives {prior:.3}. Each witness moves that by its weight."),
        });
        let heading = ["witness", "weight", "paid", "paid by lenders", "unpaid or late", "lends now"].map(String::from);
        let lines = witnesses.iter().map(|(row, seen)| {
            let [paid, covered, failed, lent] = [seen.paid, seen.covered, seen.failed, seen.lent].map(about);
            [row.label.clone(), format!("{:.2}", seen.weight), paid, covered, failed, lent]
        });
        if !witnesses.is_empty() {
            output.section("Who has dealt with it", table([heading].into_iter().chain(lines)));
        }
        output
    }
}
