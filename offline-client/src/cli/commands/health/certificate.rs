//! Whether a host's certificate is trusted here, and for how much longer.

use super::findings::Finding;
use crate::text::{duration::describe, readable::date};
use rustls::{pki_types::ServerName, ClientConfig, ClientConnection};
use rustls_platform_verifier::BuilderVerifierExt;
use std::{
    error::Error,
    net::{TcpStream, ToSocketAddrs},
    sync::Arc,
    time::Duration,
};

const CHECK: &str = "certificate";
const PATIENCE: Duration = Duration::from_secs(15);
/// Caddy renews a certificate long before this little of it is left.
const SOON_MS: u64 = 7 * 24 * 60 * 60 * 1_000;
const HTTPS_PORT: u16 = 443;
const ADVICE: &str = "Read `journalctl -u caddy`. The name must point at the machine, with ports 80 and 443 open.";

/// When the certificate at `url` ends, in Unix milliseconds. Fails unless this computer trusts it for that name.
fn end_ms(url: &str) -> Result<u64, Box<dyn Error>> {
    let uri = url.trim().parse::<hyper::Uri>()?;
    let host = uri.host().ok_or("the address has no host")?.trim_matches(['[', ']']);
    let addresses = (host, uri.port_u16().unwrap_or(HTTPS_PORT)).to_socket_addrs()?;
    let mut tries = addresses.map(|address| TcpStream::connect_timeout(&address, PATIENCE));
    let first = tries.next().ok_or("the host has no address")?;
    let mut socket = first.or_else(|error| tries.find_map(Result::ok).ok_or(error))?;
    socket.set_read_timeout(Some(PATIENCE))?;
    socket.set_write_timeout(Some(PATIENCE))?;
    #[allow(deprecated, reason = "the WebSocket uses this provider too, and nothing secret is sent here")]
    let config = ClientConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()));
    let config = config.with_safe_default_protocol_versions()?.with_platform_verifier().with_no_client_auth();
    let mut connection = ClientConnection::new(Arc::new(config), ServerName::try_from(host.to_owned())?)?;
    connection.complete_io(&mut socket)?;
    let own = connection.peer_certificates().and_then(<[_]>::first).ok_or("the host shows no certificate")?;
    let end = x509_parser::parse_x509_certificate(own).map_err(|error| error.to_string())?.1.validity().not_after;
    Ok(u64::try_from(end.timestamp())?.saturating_mul(1_000))
}

pub fn check(url: &str, now_ms: u64) -> Finding {
    match end_ms(url) {
        Err(cause) => Finding::bad(CHECK, format!("No trusted certificate was found: {cause}."), ADVICE),
        Ok(end_ms) if end_ms < now_ms.saturating_add(SOON_MS) => {
            Finding::bad(CHECK, format!("It ends in {}.", describe(end_ms.saturating_sub(now_ms))), ADVICE)
        }
        Ok(end_ms) => Finding::good(CHECK, format!("It is good until {}.", date(end_ms))),
    }
}
