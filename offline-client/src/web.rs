//! The phone wallet's files: finding them, copying them, and serving them on loopback.

use crate::{Error, Result};
use http_body_util::Full;
use hyper::{body::Bytes, server::conn::http1, service::service_fn, Method, Response};
use hyper_util::rt::TokioIo;
use std::{
    collections::BTreeMap,
    fs,
    net::Ipv4Addr,
    path::{Path, PathBuf},
};
use tokio::net::TcpListener;

/// The response headers that the app asks for, in the form that several static hosts read.
const HEADERS: &str = "_headers";
/// A browser that has this file installs the version that it lists, so it is written last.
const SERVICE_WORKER: &str = "service-worker.js";
/// Where the files are, seen from the program: in a build folder, and in the archive.
const PLACES: [&str; 2] = ["web", "../share/overdraft/web"];

/// The files of one version of the app, by name.
#[derive(Clone)]
pub struct App(BTreeMap<String, Bytes>);

fn content_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("wasm") => "application/wasm",
        Some("webmanifest") => "application/manifest+json",
        Some("svg") => "image/svg+xml",
        Some("png") => "image/png",
        _ => "text/plain; charset=utf-8",
    }
}

impl App {
    /// The app that came with this program.
    pub fn installed() -> Result<Self> {
        let program = std::env::current_exe().and_then(fs::canonicalize).map_err(Error::file("this program"))?;
        let found = PLACES.iter().map(|place| program.with_file_name(place)).find(|f| f.join(SERVICE_WORKER).is_file());
        Self::read(&found.ok_or(Error::Input(
            "this copy of overdraft came without the phone wallet, which cargo alone cannot build. Use the program \
             from the archive that `make dist` packs, or run `make build` in a checkout and give its \
             target/release/web as --from"
                .into(),
        ))?)
    }

    /// The app in `folder`.
    pub fn read(folder: &Path) -> Result<Self> {
        if !folder.join(SERVICE_WORKER).is_file() {
            return Err(Error::Input(format!("{} does not hold the phone wallet", folder.display())));
        }
        let paths = fs::read_dir(folder).and_then(|all| all.map(|entry| Ok(entry?.path())).collect());
        let paths: Vec<PathBuf> = paths.map_err(Error::file(folder))?;
        let read = |path: &PathBuf| {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into();
            Ok((name, fs::read(path).map_err(Error::file(path))?.into()))
        };
        paths.iter().filter(|path| path.is_file()).map(read).collect::<Result<_>>().map(Self)
    }

    /// Writes the files into `folder`, which must be new, empty, or an earlier export. Returns how many there are.
    pub fn export(&self, folder: &Path) -> Result<usize> {
        let has_files = fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some());
        let is_ours = |name: &str| folder.join(name).is_file();
        if has_files && !(is_ours(HEADERS) && is_ours("manifest.webmanifest")) {
            return Err(Error::Refused(format!("{} holds other files; give an empty folder", folder.display())));
        }
        fs::create_dir_all(folder).map_err(Error::file(folder))?;
        let (last, first): (Vec<_>, Vec<_>) = self.0.iter().partition(|(name, _)| *name == SERVICE_WORKER);
        for (name, bytes) in first.into_iter().chain(last) {
            fs::write(folder.join(name), bytes).map_err(Error::file(folder.join(name)))?;
        }
        Ok(self.0.len())
    }

    fn answer(&self, method: &Method, path: &str) -> hyper::http::Result<Response<Full<Bytes>>> {
        // A chat app may have spelled out the `#` of a market's link. The page then finds the link in its address.
        let is_file = |name: &&str| !name.is_empty() && !name.contains("%23");
        let name = Some(path.trim_start_matches('/')).filter(is_file).unwrap_or("index.html");
        let (status, kind, body) = match (method, self.0.get(name)) {
            (&Method::GET | &Method::HEAD, Some(bytes)) => (200, content_type(name), bytes.clone()),
            (&Method::GET | &Method::HEAD, None) => (404, content_type(""), "There is no such file.\n".into()),
            _ => (405, content_type(""), "This serves files only.\n".into()),
        };
        let asked = String::from_utf8_lossy(self.0.get(HEADERS).map_or(&[], |bytes| bytes));
        let own = [("Content-Type", kind), ("Cache-Control", "no-cache")];
        let headers = asked.lines().filter_map(|line| line.trim().split_once(": ")).chain(own);
        let head = headers.fold(Response::builder().status(status), |head, (name, value)| head.header(name, value));
        head.body(body.into())
    }

    /// Serves the files on a loopback `port` for good, and tells `on_ready` the address. Port 0 is any free one.
    pub fn serve(&self, port: u16, on_ready: impl FnOnce(&str)) -> Result<()> {
        let serving = async {
            let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await?;
            on_ready(&format!("http://{}/", listener.local_addr()?));
            loop {
                let (app, (stream, _)) = (self.clone(), listener.accept().await?);
                let service =
                    service_fn(move |asked| std::future::ready(app.answer(asked.method(), asked.uri().path())));
                tokio::spawn(http1::Builder::new().serve_connection(TokioIo::new(stream), service));
            }
        };
        let served =
            tokio::runtime::Builder::new_current_thread().enable_io().build().and_then(|on| on.block_on(serving));
        served.map_err(|cause| Error::Refused(format!("port {port} cannot be used: {cause}; give another with --port")))
    }
}
