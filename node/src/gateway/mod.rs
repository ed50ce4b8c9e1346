//! The RPC port for wallets, which a proxy puts on the internet.
//!
//! The SDK's own limits count calls on one connection. But a client can open many, and one call can cost a thousand times
//! another. So here each [client](budget) has a share of the node's time, whatever it asks and however it connects.

mod budget;
mod calls;
mod metered;

use budget::{Budgets, Limits};
use futures::FutureExt;
use hyper::{body::Incoming, Request};
use jsonrpsee::{
    server::{
        self, middleware::rpc::RpcServiceBuilder, stop_channel, BatchRequestConfig, PingConfig, RandomStringIdProvider,
        Server, StopHandle,
    },
    Methods, RpcModule,
};
use metered::{Metered, Occupant};
use sc_service::{Error, TaskManager};
use std::{
    net::{IpAddr, Ipv4Addr},
    sync::Arc,
    time::Duration,
};
use tokio::net::{TcpListener, TcpStream};
use tower::Service;

/// Room for a runtime, which the council sends through here.
const MAX_REQUEST_BYTES: u32 = 4 << 20;
/// The SDK's own limit, within which wallets of every release work.
const MAX_RESPONSE_BYTES: u32 = 15 << 20;
/// No wallet sends a batch.
const MAX_BATCH: u32 = 16;
const MAX_CONNECTIONS: u32 = 4_096;
/// A wallet follows one transaction at a time, and may be slow to let go of the last few.
const MAX_SUBSCRIPTIONS: u32 = 64;

#[derive(Clone, Debug, clap::Args)]
#[group(id = "gateway")]
pub struct Options {
    /// Serve wallets on this port of loopback, for a proxy to pass on. Each client there has its own limits.
    #[arg(long, value_name = "PORT")]
    wallet_rpc_port: Option<u16>,
    /// The part of one core that one client of that port may use, in percent.
    #[arg(long, value_name = "PERCENT", default_value_t = 25, value_parser = clap::value_parser!(u32).range(1..=100))]
    wallet_rpc_share: u32,
    /// How many connections one client of that port may have open. All the phones on one Wi-Fi are one client.
    #[arg(long, value_name = "COUNT", default_value_t = 100)]
    wallet_rpc_connections: u32,
}

/// The client that the proxy names. It adds the address that it saw last, so a client cannot choose its own.
fn forwarded_for(request: &Request<Incoming>) -> Option<IpAddr> {
    let list = request.headers().get_all("x-forwarded-for").iter().next_back()?.to_str().ok()?;
    list.rsplit(',').next()?.trim().parse().ok()
}

fn serve(socket: TcpStream, methods: Methods, budgets: Arc<Budgets>, server: ServerParts, stop: StopHandle) {
    let occupant = Occupant::default();
    let (socket, stopped) = (Metered::new(socket, occupant.clone()), stop.clone().shutdown());
    let service = tower::service_fn(move |mut request: Request<Incoming>| {
        let Some(seat) = budgets.admit(forwarded_for(&request).unwrap_or(Ipv4Addr::LOCALHOST.into())) else {
            return std::future::ready(Ok(server::http::response::too_many_requests())).boxed();
        };
        occupant.set(seat.clone());
        let (budget, seat) = (seat.budget(), Arc::downgrade(&seat));
        request.extensions_mut().insert(sc_rpc_api::DenyUnsafe::Yes);
        let limited =
            RpcServiceBuilder::new().layer_fn(move |inner| calls::Limited::new(inner, budget.clone(), seat.clone()));
        let mut service = server.clone().set_rpc_middleware(limited).build(methods.clone(), stop.clone());
        async move { service.call(request).await.map_err(std::io::Error::other) }.boxed()
    });
    tokio::spawn(server::serve_with_graceful_shutdown(socket, service, stopped));
}

type ServerParts = server::TowerServiceBuilder<tower::layer::util::Identity, tower::layer::util::Identity>;

fn server_parts() -> ServerParts {
    let pings = PingConfig::new().ping_interval(Duration::from_secs(30)).inactive_limit(Duration::from_secs(60));
    Server::builder()
        // A proxy shares a plain HTTP connection among its clients.
        .ws_only()
        .max_request_body_size(MAX_REQUEST_BYTES)
        .max_response_body_size(MAX_RESPONSE_BYTES)
        .max_connections(MAX_CONNECTIONS)
        .max_subscriptions_per_connection(MAX_SUBSCRIPTIONS)
        .set_batch_request_config(BatchRequestConfig::Limit(MAX_BATCH))
        .set_id_provider(RandomStringIdProvider::new(16))
        .enable_ws_ping(pings.max_failures(3))
        .to_service_builder()
}

/// Starts serving what wallets need of `all`, if `options` name a port.
pub fn start(options: &Options, all: &RpcModule<()>, tasks: &TaskManager) -> Result<(), Error> {
    let Some(port) = options.wallet_rpc_port else { return Ok(()) };
    let failed =
        |error: std::io::Error| Error::Other(format!("the port for wallets, {port}, cannot be opened: {error}"));
    let listener = std::net::TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(failed)?;
    listener.set_nonblocking(true).map_err(failed)?;
    log::info!("Serving wallets on ws://{}", listener.local_addr().map_err(failed)?);
    let (listener, methods) = (TcpListener::from_std(listener).map_err(failed)?, calls::for_wallets(all));
    let limits = Limits { percent: options.wallet_rpc_share, connections: options.wallet_rpc_connections };
    let (budgets, parts) = (Arc::new(Budgets::new(limits)), server_parts());
    tasks.spawn_handle().spawn("wallet-rpc", None, async move {
        // Every connection ends once this task does, and drops `_running`.
        let (stop, _running) = stop_channel();
        loop {
            match listener.accept().await.and_then(|(socket, _)| socket.set_nodelay(true).map(|()| socket)) {
                Ok(socket) => serve(socket, methods.clone(), budgets.clone(), parts.clone(), stop.clone()),
                // There is no file descriptor to spare, or the client has gone.
                Err(_) => tokio::time::sleep(Duration::from_millis(50)).await,
            }
        }
    });
    Ok(())
}
