//! Reaching a node, for the commands that go online.

use super::{context::Context, progress::Bar};
use crate::{
    chain::Node,
    keys::Key,
    sync::{Changes, Route, Session, SyncError},
    text::duration::Span,
    wallet::Wallet,
    Error, Result,
};
use std::time::Duration;

/// How to reach a node.
#[derive(clap::Args)]
pub struct Connection {
    /// The node, such as ws://127.0.0.1:9944. Give several to have them tried in turn [default: the wallet's own]
    #[arg(long, value_name = "WS")]
    pub url: Vec<String>,
    /// How long to wait for an answer or a block
    #[arg(long, value_name = "DURATION", default_value = "60s")]
    timeout: Span,
}

impl Connection {
    pub fn connect(&self, context: &Context, url: &str) -> Result<Node> {
        // The chain's block time is not known before connecting; this is the usual one.
        context.host.connect(url.trim(), Duration::from_millis(self.timeout.millis(2_000)))
    }

    /// The nodes that were given, or else those of `wallet`.
    pub fn urls(&self, wallet: &Wallet) -> Result<Vec<String>> {
        if self.url.is_empty() {
            wallet.settings().urls()
        } else {
            Ok(self.url.clone())
        }
    }

    /// What `first` makes of the first of `urls` that it succeeds with.
    pub fn with_any<T>(&self, context: &Context, urls: &[String], first: impl Fn(Node) -> Result<T>) -> Result<T> {
        let (last, earlier) = urls.split_last().ok_or(SyncError::NoNodeKnown)?;
        for url in earlier {
            match self.connect(context, url).and_then(&first) {
                Err(error @ (Error::Node { .. } | Error::Proof(_))) => {
                    context.warn(&format!("trying the next node: {error}"))
                }
                other => return other,
            }
        }
        self.connect(context, last).and_then(first)
    }

    /// Runs `work` with the wallet online, once.
    pub fn session<T>(
        &self,
        context: &Context,
        wallet: &Wallet,
        work: impl FnOnce(&Session<'_>, &Bar<'_>) -> Result<T>,
    ) -> Result<T> {
        let node = self.with_any(context, &self.urls(wallet)?, Ok)?;
        with_bar(context, wallet, |bar, unlock| work(&Session::new(wallet, &node, bar, unlock)?, bar))
    }

    /// Runs `work` with the wallet online, again and again over new connections and other nodes until it is done.
    pub fn persist(
        &self,
        context: &Context,
        wallet: &Wallet,
        work: impl Fn(&Session<'_>) -> Result<Changes>,
    ) -> Result<Changes> {
        let connect = |url: &str| self.connect(context, url).map(Into::into);
        let route = Route { urls: &self.urls(wallet)?, connect: &connect, sleep: &|pause| context.host.sleep(pause) };
        with_bar(context, wallet, |bar, unlock| route.run(wallet, bar, unlock, work))
    }
}

/// Runs `work` with a bar, and a way to ask for the password that takes the bar off the screen.
fn with_bar<T>(context: &Context, wallet: &Wallet, work: impl FnOnce(&Bar<'_>, &dyn Fn() -> Result<Key>) -> T) -> T {
    let bar = Bar::new(context);
    let result = work(&bar, &|| {
        bar.clear();
        context.unlock(wallet)
    });
    bar.clear();
    result
}
