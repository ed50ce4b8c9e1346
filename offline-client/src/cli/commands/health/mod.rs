//! `health`: whether a market is well, and what to do if it is not. It takes each node's word, and needs no wallet.

mod certificate;
mod findings;

use crate::{
    cli::{
        connection::Connection,
        context::Context,
        output::{Output, BAD, BOLD, PLAIN},
    },
    sync::SyncError,
    Result,
};
use findings::Finding;
use overdraft_market::health::{Report, METHOD};
use serde_json::json;

#[derive(clap::Args)]
#[command(mut_arg("url", |url| url.help("A node to check, once for each [default: the wallet's own]")))]
pub struct Health {
    #[command(flatten)]
    connection: Connection,
    /// Also check the certificate of the app at this https address
    #[arg(long, value_name = "URL")]
    app: Option<String>,
}

impl Health {
    fn of_node(&self, context: &Context, url: &str) -> Vec<Finding> {
        let asked = self.connection.connect(context, url).map(|node| {
            let before_ms = context.now_ms();
            node.ask::<Report>(METHOD, json!([])).map(|report| findings::of(&report, before_ms..=context.now_ms()))
        });
        let mut found = match asked {
            Ok(Ok(found)) => found,
            Ok(Err(error)) => {
                vec![Finding::bad("node", error.to_string(), "Update the node, which may be of an earlier release.")]
            }
            Err(error) => vec![Finding::bad("node", error.to_string(), findings::START_NODE)],
        };
        found.extend(url.trim().starts_with("wss://").then(|| certificate::check(url, context.now_ms())));
        found
    }

    pub fn run(self, context: &Context) -> Result<Output> {
        let urls = match self.connection.url.is_empty() {
            true => self.connection.urls(&context.wallet()?)?,
            false => self.connection.url.clone(),
        };
        if urls.is_empty() {
            return Err(SyncError::NoNodeKnown.into());
        }
        let nodes = urls.iter().map(|url| (url, self.of_node(context, url)));
        let app = self.app.iter().map(|url| (url, vec![certificate::check(url, context.now_ms())]));
        let places: Vec<_> =
            nodes.chain(app).map(|(url, found)| (crate::chain::without_credentials(url), found)).collect();

        let problems = places.iter().flat_map(|(_, found)| found).filter(|finding| !finding.ok).count();
        let listed: Vec<_> = places.iter().map(|(url, found)| json!({ "url": url, "checks": found })).collect();
        let mut output = Output::new(json!({ "healthy": problems == 0, "places": listed }));
        for (url, found) in &places {
            output.styled(BOLD, url);
            for finding in found {
                let (style, mark) = if finding.ok { (PLAIN, "ok ") } else { (BAD, "BAD") };
                output.styled(style, format!("  {mark}  {:<12}{}", finding.check, finding.found));
                finding.advice.iter().for_each(|advice| output.line(format!("{:19}{advice}", "")));
            }
            output.line("");
        }
        let verdict = if problems == 0 { "The market is well.".into() } else { format!("Things to mend: {problems}.") };
        if problems > 0 {
            (output.json["code"], output.json["error"]) = ("unhealthy".into(), verdict.as_str().into());
            output.has_failed = true;
        }
        output.line(verdict);
        Ok(output)
    }
}
