//! Filling in the service and the proxy of `deploy` for one machine.

use super::{keys::host_name, Error, SPEC};
use overdraft_snapshot::files;
use std::{
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
};

const SERVICE: (&str, &str) = ("overdraft-node.service", include_str!("../../../deploy/overdraft-node.service"));
const PROXY: (&str, &str) = ("Caddyfile", include_str!("../../../deploy/Caddyfile"));
pub const USUAL_PORT: u16 = 30_333;
const WALLET_PORT: &str = "9955";
/// A week of state lets wallets itemise their histories that far back.
const STATES_KEPT: &str = "302400";

/// The domain under which a machine serves wallets.
pub struct Wallets(String);

impl Wallets {
    pub fn at(domain: &str) -> Result<Self, Error> {
        let domain = host_name("--domain", domain)?;
        let is_a_host = domain.starts_with("node.") || domain.starts_with("wallet.");
        (!is_a_host).then_some(Self(domain)).ok_or(Error::DomainIsAHost)
    }
}

/// One machine of a market.
pub struct Machine {
    base: PathBuf,
    program: PathBuf,
    /// The port that the user has given.
    port: Option<u16>,
}

fn absolute(path: &Path) -> Result<PathBuf, Error> {
    let path = std::path::absolute(path).map_err(Error::file(path))?;
    match path.to_str() {
        Some(text) if !text.contains(char::is_control) => Ok(path),
        _ => Err(Error::Path(path.to_string_lossy().into())),
    }
}

fn is_plain(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"/._-:".contains(&byte))
}

/// `text` as one word of a setting of systemd.
fn for_systemd(text: &str) -> String {
    match is_plain(text) {
        true => text.into(),
        false => format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('%', "%%")),
    }
}

/// `text` as one word of a command of systemd, which also expands variables.
fn argument(text: &str) -> String {
    for_systemd(text).replace('$', "$$")
}

/// `path` as one word for a shell.
fn for_shell(path: &Path) -> String {
    match path.to_string_lossy() {
        text if is_plain(&text) => text.into(),
        text => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

/// `template` with each `{{name}}` replaced. What is filled in is not looked at again.
fn fill(template: &str, values: &[(&str, String)]) -> String {
    let filled = |part: &str| {
        let (name, rest) = part.split_once("}}")?;
        values.iter().find(|(known, _)| *known == name).map(|(_, value)| format!("{value}{rest}"))
    };
    template.split("{{").map(|part| filled(part).unwrap_or_else(|| part.into())).collect()
}

impl Machine {
    pub fn at(base: &Path, port: Option<u16>) -> Result<Self, Error> {
        let program = std::env::current_exe().map_err(Error::file(Path::new("overdraft-node")))?;
        Ok(Self { base: absolute(base)?, program: absolute(&program)?, port })
    }

    /// This machine, which others dial at `address` if that is known. It listens there, unless it was given a port.
    pub fn dialled_at(self, address: Option<&str>) -> Self {
        let named = address.and_then(|address| address.split_once("/tcp/")?.1.split('/').next()?.parse().ok());
        Self { port: self.port.or(named), ..self }
    }

    /// Writes its files, and says what to do with them. `peers` are the addresses of the nodes to stay connected to.
    pub fn write(&self, is_validator: bool, wallets: Option<&Wallets>, peers: &[&str]) -> Result<Vec<String>, Error> {
        let (base, spec) = (self.base.to_string_lossy(), self.base.join(SPEC));
        // A machine that serves wallets goes on doing so when it is only given more peers.
        let serves_wallets = wallets.is_some() || self.base.join(PROXY.0).exists();
        let flags = [
            Some(format!("--base-path {}", argument(&base))),
            Some(format!("--chain {}", argument(&spec.to_string_lossy()))),
            Some(format!("--port {}", self.port.unwrap_or(USUAL_PORT))),
            is_validator.then(|| "--validator".into()),
            serves_wallets.then(|| format!("--wallet-rpc-port {WALLET_PORT} --state-pruning {STATES_KEPT}")),
        ];
        let peers = peers.iter().map(|peer| format!("--reserved-nodes {}", argument(peer)));
        let values = [
            ("user", self.base.metadata().map_err(Error::file(&self.base))?.uid().to_string()),
            ("program", argument(&self.program.to_string_lossy())),
            ("folder", for_systemd(&base)),
            ("flags", flags.into_iter().flatten().chain(peers).collect::<Vec<_>>().join(" \\\n    ")),
        ];
        let service = self.base.join(SERVICE.0);
        files::write(&service, fill(SERVICE.1, &values).as_bytes())?;

        let role = if is_validator { " --validator" } else { "" };
        let mut lines = vec![
            String::new(),
            format!("The market's spec is {}. It is public, and the same on every machine.", spec.display()),
            "To try this node now:".into(),
            format!("  overdraft-node{role} --base-path {} --chain {}", for_shell(&self.base), for_shell(&spec)),
            "To run it from now on:".into(),
            format!("  sudo cp {} /etc/systemd/system", for_shell(&service)),
            "  sudo systemctl daemon-reload".into(),
            "  sudo systemctl enable --now overdraft-node".into(),
        ];
        if let Some(Wallets(domain)) = wallets {
            let (proxy, values) = (self.base.join(PROXY.0), [("domain", domain.clone()), ("port", WALLET_PORT.into())]);
            files::write(&proxy, fill(PROXY.1, &values).as_bytes())?;
            lines.extend([
                format!("To serve the app at https://wallet.{domain}, and this node at wss://node.{domain}:"),
                "  sudo overdraft web --export /srv/overdraft".into(),
                format!("  sudo cp {} /etc/caddy/Caddyfile", for_shell(&proxy)),
                "  sudo systemctl reload caddy".into(),
            ]);
        }
        Ok(lines)
    }
}
