//! `web`

use crate::cli::{
    context::{party, Context, Destination},
    output::Output,
};
use crate::{text::address, web::App, welcome::Welcome, Result};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(args_conflicts_with_subcommands = true)]
pub struct Web {
    /// The loopback port to serve on. A browser keeps a separate wallet for each
    #[arg(long, value_name = "N", default_value_t = 8944)]
    port: u16,
    /// Write the app as static files, for any HTTPS host, and serve nothing
    #[arg(long, value_name = "DIR", conflicts_with = "port")]
    export: Option<PathBuf>,
    /// Where the app's files are [default: beside this program]
    #[arg(long, value_name = "DIR")]
    from: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Make the link that starts a phone wallet on this wallet's chain
    Invite(Invite),
}

#[derive(clap::Args)]
struct Invite {
    /// Where the app is hosted
    #[arg(long, value_name = "HTTPS", default_value = "http://127.0.0.1:8944/")]
    app: String,
    /// A node that phones can reach, such as wss://node.market.example. Give several to have them tried in turn
    /// [default: this wallet's own]
    #[arg(long, value_name = "WSS")]
    url: Vec<String>,
    /// What the market is called
    #[arg(long, value_name = "NAME", default_value = "")]
    market: String,
    /// An account for the new wallet to trust, under the name that it has here [default: those that this wallet trusts]
    #[arg(long, value_name = "ACCOUNT")]
    trust: Vec<String>,
    /// Have the new wallet keep only the neighbourhood of its own business
    #[arg(long)]
    neighbourhood: bool,
    #[command(flatten)]
    destination: Destination,
}

impl Invite {
    fn run(self, context: &Context) -> Result<Output> {
        let (wallet, mut warnings) = (context.wallet()?, Vec::new());
        let chosen = self.trust.iter().map(|typed| party(&wallet, typed, &mut warnings)).collect::<Result<Vec<_>>>()?;
        let (accounts, names) =
            (if chosen.is_empty() { wallet.contacts().trusted()? } else { chosen }, wallet.contacts().names()?);
        let welcome = Welcome {
            market: self.market,
            fingerprint: wallet.pin().fingerprint(),
            nodes: if self.url.is_empty() { wallet.settings().urls()? } else { self.url },
            trusted: accounts.iter().map(|id| (id.clone(), names.name(id).unwrap_or_default().into())).collect(),
            neighbourhood: self.neighbourhood,
        };
        let link = welcome.link(&self.app, wallet.pin())?;
        if self.app.starts_with("https") && welcome.nodes.iter().any(|url| url.starts_with("ws:")) {
            warnings.push("a node on this computer is of no use to a phone; give its public address with --url".into());
        }
        warnings.iter().for_each(|warning| context.warn(warning));
        let json = json!({
            "fingerprint": welcome.fingerprint,
            "nodes": welcome.nodes,
            "trusted": accounts.iter().map(address::show).collect::<Vec<_>>(),
            "warnings": warnings,
        });
        self.destination.deliver_text(context, "link", link, json)
    }
}

impl Web {
    pub fn run(self, context: &Context) -> Result<Output> {
        if let Some(Command::Invite(invite)) = self.command {
            return invite.run(context);
        }
        let app = self.from.as_deref().map_or_else(App::installed, App::read)?;
        if let Some(folder) = self.export {
            let json = json!({ "folder": folder.display().to_string(), "files": app.export(&folder)? });
            return Ok(Output::saying(
                json,
                format!("The phone wallet is in {}, for any HTTPS host.", folder.display()),
            ));
        }
        app.serve(self.port, |url| {
            let line =
                format!("The phone wallet is at {url} until Ctrl-C. `overdraft web invite` makes a link to start it.");
            context.finish(Ok(Output::saying(json!({ "url": url }), line)));
        })?;
        Ok(Output::default())
    }
}
