//! `health` on a host's certificate, from a TLS server on loopback.

use overdraft_e2e::{Run, User};
use rcgen::{BasicConstraints, Certificate, CertificateParams, DnType, IsCa};
use rustls::{pki_types::PrivatePkcs8KeyDer, ServerConfig, ServerConnection};
use serde_json::Value;
use std::{net::TcpListener, sync::Arc, time::Duration};

/// Serves one handshake with a certificate for `name` that `authority` has signed for `days`, and gives its address.
fn serve(authority: &Certificate, name: &str, days: u64) -> String {
    let mut params = CertificateParams::new([name.into()]);
    let now_ms = offline_client::clock::now_ms();
    params.not_after = rcgen::date_time_ymd(1970, 1, 1) + Duration::from_millis(now_ms + days * 86_400_000);
    let own = Certificate::from_params(params).unwrap();
    let (chain, key) = (own.serialize_der_with_signer(authority).unwrap(), own.serialize_private_key_der());
    #[allow(deprecated, reason = "it is the provider that the command has")]
    let config = ServerConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()));
    let config = config.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
    let config = config.with_single_cert(vec![chain.into()], PrivatePkcs8KeyDer::from(key).into()).unwrap();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("https://{}/", listener.local_addr().unwrap());
    std::thread::spawn(move || ServerConnection::new(config.into()).unwrap().complete_io(&mut listener.accept()?.0));
    url
}

#[test]
fn one_that_is_good_ends_soon_or_is_not_trusted() {
    let authority = |name: &str| {
        let mut params = CertificateParams::new([]);
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        params.distinguished_name.push(DnType::CommonName, name);
        Certificate::from_params(params).unwrap()
    };
    let (user, trusted, stranger) = (User::default(), authority("Trusted"), authority("Stranger"));
    std::fs::write(user.path("roots.pem"), trusted.serialize_pem().unwrap()).unwrap();
    let no_node = format!("ws://127.0.0.1:{}", overdraft_e2e::free_port());
    for (app, is_ok, words) in [
        (serve(&trusted, "127.0.0.1", 60), true, "good until"),
        (serve(&trusted, "127.0.0.1", 3), false, "It ends in"),
        (serve(&trusted, "other.example", 60), false, "No trusted certificate"),
        (serve(&stranger, "127.0.0.1", 60), false, "No trusted certificate"),
    ] {
        let mut command = user.command(&["health", "--url", &no_node, "--app", &app]);
        let told: Value = Run::of(command.env("SSL_CERT_FILE", user.path("roots.pem"))).json(1);
        let check = &told["places"][1]["checks"][0];
        assert!(check["ok"] == is_ok && check["found"].to_string().contains(words), "{check}");
    }
}
