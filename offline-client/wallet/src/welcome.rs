//! One link that takes a newcomer to a market: which chain, through which nodes, and whom to trust there.
//!
//! It is not signed, since its reader knows no key yet. It is as good as whoever handed it over.

pub use crate::message::Welcome;

use crate::{
    message,
    proof::{Pin, Scope},
    text::{safe::quoted, InputError},
    wallet::Wallet,
    Result,
};

/// The host of `url` if that has the `scheme`, and no user or password.
fn host_of<'a>(url: &'a str, scheme: &str) -> Option<&'a str> {
    let authority = url.strip_prefix(scheme)?.strip_prefix("://")?.split(['/', '?']).next()?;
    let is_plain = url.bytes().all(|byte| byte.is_ascii_graphic() && !b"@#\\".contains(&byte));
    let host = authority.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(authority, |(h, _)| h);
    (is_plain && !host.is_empty()).then_some(host)
}

/// Fails unless a browser lets a wallet use `url`: with TLS, or else on the device itself.
fn check_url(url: &str, scheme: &'static str, what: &'static str) -> Result<()> {
    let is_local = host_of(url, scheme).is_some_and(|host| ["127.0.0.1", "localhost"].contains(&host));
    (is_local || host_of(url, &format!("{scheme}s")).is_some()).then_some(()).ok_or_else(|| {
        let shown = if url.contains('@') { "an address with a password".into() } else { quoted(url) };
        InputError::UnusableUrl { shown, what, scheme }.into()
    })
}

/// Fails unless there are `nodes`, and a phone can reach each.
pub fn check_nodes(nodes: &[String]) -> Result<()> {
    nodes.first().ok_or(InputError::NoNodeGiven)?;
    nodes.iter().try_for_each(|url| check_url(url, "ws", "a node"))
}

impl Welcome {
    fn check(&self) -> Result<()> {
        let names = self.trusted.iter().map(|(_, name)| name);
        [&self.market, &self.fingerprint]
            .into_iter()
            .chain(names)
            .try_for_each(|name| message::check_text("name", name))?;
        check_nodes(&self.nodes)
    }

    /// The link to the phone wallet at `app`. This stands after the `#`, so that no host sees it.
    pub fn link(&self, app: &str, pin: &Pin) -> Result<String> {
        self.check()?;
        check_url(app, "http", "the app's address")?;
        let has_file = app.ends_with('/') || app.ends_with(".html");
        Ok(format!("{app}{}#{}", if has_file { "" } else { "/" }, message::encode(self, pin.genesis)?))
    }

    /// Finds one in a link, or in a chat's message with a link.
    pub fn read(text: &str) -> Result<Self> {
        let (_, welcome) = message::decode_any::<Self>(text)?;
        welcome.check().map(|()| welcome)
    }

    /// Sets the new `wallet` up as this says, if it has pinned the right chain.
    pub fn apply(&self, wallet: &Wallet) -> Result<()> {
        wallet.pin().check_fingerprint(&self.fingerprint)?;
        wallet.atomically(|| {
            wallet.settings().set_urls(&self.nodes)?;
            if self.neighbourhood {
                wallet.settings().set_scope(&Scope::Around(Vec::new()))?;
            }
            for (account, name) in self.trusted.iter().filter(|(account, _)| account != wallet.account()) {
                wallet.contacts().set_trusted(account, true)?;
                if !name.is_empty() {
                    wallet.contacts().add(name, account)?;
                }
            }
            Ok(())
        })
    }
}
