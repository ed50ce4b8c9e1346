//! `assess`

use super::{
    source::{Choice, Source},
    verdict::{self, Options},
};
use crate::cli::{
    context::Context,
    output::{Output, BOLD},
};
use crate::{
    payments::{appraise, Query},
    report::{Drawing, Report},
    study::Study,
    text::{amount, money::written},
    wallet::{Names, Wallet},
    Result,
};
use overdraft_primitives::{AccountId, Balance, BlockNumber, Hash};
use overdraft_risk::{
    assess::Sale,
    backing::Backing,
    confidence::{estimate, Question},
    forecast::Experience,
    graph::Graph,
    merit::Settings,
    network::Network,
};
use std::time::{Duration, Instant};

#[derive(clap::Args)]
pub struct Assess {
    /// Who would pay
    #[arg(long, value_name = "ACCOUNT", allow_hyphen_values = true)]
    payer: String,
    /// How much
    #[arg(long, value_name = "N", value_parser = amount::parse, allow_hyphen_values = true)]
    amount: Balance,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    options: Options,
}

impl Assess {
    pub fn run(self, context: &Context) -> Result<Output> {
        let query = self.options.query(Query::default());
        match self.choice.open(context)? {
            Source::Wallet(wallet) => self.on_wallet(context, &wallet, self.options.query(Query::of(&wallet)?)),
            Source::Chain(network, backing, genesis) => self.on_chain(&network, &backing, genesis, &query),
            Source::Study(study) => self.on_study(&study, &query),
        }
    }

    fn on_wallet(&self, context: &Context, wallet: &Wallet, query: Query) -> Result<Output> {
        let names = wallet.contacts().names()?;
        let (payer, query) = (
            wallet.contacts().resolve(&self.payer)?,
            Query { viewpoint: self.choice.viewpoint(&names, wallet.pin().genesis)?, ..query },
        );
        let (start, appraisal) = wallet.consistently(|| {
            let (snapshot, start) = (wallet.snapshot_store().latest()?, Instant::now());
            Ok((start, appraise(wallet, &snapshot, (&payer, self.amount, BlockNumber::MAX), &query, context.now_ms())?))
        })?;
        let report = Report::of_appraisal(&appraisal, self.amount, &names)?;
        self.show(&report, start.elapsed(), || verdict::drawing(&appraisal.assessment.neighbourhood, &names))
    }

    /// The present is the snapshot's own time, and the payee is nobody in particular.
    fn on_chain(&self, network: &Network, backing: &Backing, genesis: Hash, query: &Query) -> Result<Output> {
        let (start, names) = (Instant::now(), Names::default());
        let viewpoint = self.choice.viewpoint(&names, genesis)?.unwrap_or_default();
        let experience = Experience::new(network, &viewpoint);
        let sale = Sale {
            payer: &names.resolve_on(&self.payer, genesis)?,
            payee: &AccountId::new([0; 32]),
            amount: self.amount,
            valid_until: BlockNumber::MAX,
            horizon: Some(network.block.saturating_add(query.offline_for.blocks(network.rules.block_ms))),
            unsettled: &[],
            decay: query.decay,
            max_depth: query.max_depth,
        };
        let assessment = query.model.assess((network, backing), &experience, &sale, &query.method)?;
        let report = Report::of_assessment(&assessment, self.amount, &names)?;
        self.show(&report, start.elapsed(), || verdict::drawing(&assessment.neighbourhood, &names))
    }

    fn on_study(&self, study: &Study, query: &Query) -> Result<Output> {
        let start = Instant::now();
        let (payer, trusted) = (study.find(&self.payer)?, self.choice.trusted_in(study)?);
        // With nobody to trust every computed reputation is a stranger's, which is what the file holds already.
        let settings = Settings { seed: query.method.seed, ..Settings::default() };
        let computed =
            (!trusted.is_empty()).then(|| study.nodes_with(&study.reputations(&trusted, settings)?)).transpose()?;
        let stored = study.graph()?;
        let graph = Graph { nodes: computed.as_deref().unwrap_or(stored.nodes), ..stored };

        let question = Question { decay: query.decay, max_depth: query.max_depth, ..Question::new(payer, self.amount) };
        let name = |account: u32| study.name(account).map(String::from);
        let mut report =
            Report::of_estimate(graph, payer, self.amount, estimate(graph, &question, &query.method)?, name)?;
        if trusted.is_empty() && study.given_reputation(payer)?.is_none() {
            report.reasons.push("Nobody is trusted, so no reputation is computed. Name accounts with --from.".into());
        }
        self.show(&report, start.elapsed(), || Drawing::new(graph, payer, name))
    }

    fn show(&self, report: &Report, took: Duration, drawing: impl FnOnce() -> Result<Drawing>) -> Result<Output> {
        self.options.write_page(report, "Assessment", &[], drawing)?;
        let mut output = verdict::output(report, took);
        output.styled(
            BOLD,
            format!("{} from {} (reputation {:.2})", written(self.amount), report.payer, report.reputation),
        );
        verdict::describe(report, &mut output);
        Ok(output)
    }
}
