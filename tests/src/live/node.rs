//! The real node, in a temporary folder and on loopback only.

use super::FragileDisk;
use crate::{eventually, program, proxy::Middleman, Network, Proxy, Sandbox, User};
use offline_client::chain::Node;
use serde_json::json;
use sp_core::Bytes;
use std::{
    collections::BTreeMap,
    fs::File,
    net::TcpListener,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    sync::Mutex,
    time::Duration,
};
use tempfile::TempDir;

/// A loopback port that is free now, and that this process has not handed out before.
pub fn free_port() -> u16 {
    static TAKEN: Mutex<Vec<u16>> = Mutex::new(Vec::new());
    let mut taken = TAKEN.lock().expect("no holder panics");
    let any =
        || TcpListener::bind("127.0.0.1:0").and_then(|listener| listener.local_addr()).expect("loopback works").port();
    let port = std::iter::repeat_with(any).find(|port| !taken.contains(port)).expect("the search has no end");
    taken.push(port);
    port
}

/// A node that is killed when this is dropped.
pub struct LiveNode {
    process: Option<Child>,
    folder: TempDir,
    arguments: Vec<String>,
    rpc_port: u16,
    has_huge_pages: bool,
    disk: Option<FragileDisk>,
    /// What other nodes dial to reach it.
    pub address: String,
}

impl LiveNode {
    /// A node that has not been started.
    pub fn new() -> Self {
        let (folder, rpc_port, p2p_port) = (TempDir::new().expect("a folder can be made"), free_port(), free_port());
        let key = folder.path().join("node-key");
        let made =
            Command::new(program("overdraft-node")).args(["key", "generate-node-key", "--file"]).arg(&key).output();
        let peer = String::from_utf8(made.expect("the node runs").stderr).expect("a peer id is text");
        let listen = format!("/ip4/127.0.0.1/tcp/{p2p_port}");
        let arguments = [
            format!("--base-path={}", folder.path().display()),
            format!("--node-key-file={}", key.display()),
            format!("--listen-addr={listen}"),
            format!("--rpc-port={rpc_port}"),
        ];
        let quiet = ["--reserved-only", "--no-mdns", "--no-telemetry", "--no-prometheus", "--detailed-log-output"];
        let arguments = arguments.into_iter().chain(quiet.map(String::from)).collect();
        Self {
            process: None,
            folder,
            arguments,
            rpc_port,
            has_huge_pages: true,
            disk: None,
            address: format!("{listen}/p2p/{}", peer.trim()),
        }
    }

    /// A node whose [memory](Self::memory_kb) follows what it uses. With huge pages, the kernel spends many
    /// minutes after each start filling in the gaps between the allocator's pages, which would pass for a leak.
    pub fn without_huge_pages() -> Self {
        let mut node = Self::new();
        node.has_huge_pages = false;
        node
    }

    /// This node, on a disk whose [power can be cut](Self::cut_power). Its log is written into the tables every few
    /// blocks, so that a cut can come in the middle of that too.
    pub fn on_fragile_disk(mut self) -> Self {
        self.disk = Some(FragileDisk::at(&self.folder().join("chains")));
        self.arguments.push("--checkpoint-every=256".into());
        self
    }

    /// A node with no key and no flag but its ports on loopback, for a test to set up as an operator would.
    pub fn bare() -> Self {
        let mut node = Self::new();
        node.arguments.retain(|flag| flag.starts_with("--listen-addr") || flag.starts_with("--rpc-port"));
        node
    }

    /// The port at which other nodes reach it.
    pub fn port(&self) -> &str {
        self.address.split('/').nth(4).expect("the address has a port")
    }

    /// Starts it with `arguments` beside those that keep it on loopback, and waits for its RPC.
    pub fn start(mut self, arguments: &[&str]) -> Self {
        self.arguments.extend(arguments.iter().map(ToString::to_string));
        self.restart();
        self
    }

    /// A development chain.
    pub fn dev() -> Self {
        Self::new().start(&["--dev"])
    }

    /// Starts it as the one validator of the spec at `path`, and waits until it has finalized a block.
    pub fn validate(self, path: &str, arguments: &[&str]) -> Self {
        let role = ["--chain", path, "--alice", "--force-authoring", "--rpc-cors", "all"];
        let node = self.start(&[&role, arguments].concat());
        node.rpc().wait_for_finality(1).expect("one validator is a majority");
        node
    }

    /// A validator on the state of `chain`, whose spec is left in the node's folder.
    pub fn validator_of(chain: &mut Sandbox, arguments: &[&str]) -> Self {
        let node = Self::new();
        let spec = chain.write_spec(node.folder());
        node.validate(&spec, arguments)
    }

    /// A node of `chain` for each of `roles`, such as `--alice`, each connected to all others.
    pub fn network(chain: &str, roles: &[&str], arguments: &[&str]) -> Vec<Self> {
        Self::network_of(Self::new, chain, roles, arguments)
    }

    /// A network of nodes that `make` prepares.
    pub fn network_of(make: fn() -> Self, chain: &str, roles: &[&str], arguments: &[&str]) -> Vec<Self> {
        let idle: Vec<_> = roles.iter().map(|_| make()).collect();
        let addresses: Vec<String> = idle.iter().map(|node| node.address.clone()).collect();
        let start = |(node, role): (Self, &&str)| {
            let others: Vec<_> = addresses.iter().filter(|other| **other != node.address).map(String::as_str).collect();
            node.start(&[&["--chain", chain, role], arguments, &["--reserved-nodes"], &others].concat())
        };
        idle.into_iter().zip(roles).map(start).collect()
    }

    /// Starts it again on the same database.
    pub fn restart(&mut self) {
        self.kill();
        let log = File::options().create(true).append(true).open(self.log_path()).expect("the log opens");
        let mut command = Command::new(program("overdraft-node"));
        command.envs((!self.has_huge_pages).then_some(("MIMALLOC_ALLOW_THP", "0")));
        self.disk.iter().for_each(|disk| _ = disk.mount(&mut command));
        self.process =
            Some(command.args(&self.arguments).stdout(Stdio::null()).stderr(log).spawn().expect("the node starts"));
        eventually("the node's RPC", || {
            let exit = self.process.as_mut().and_then(|process| process.try_wait().ok().flatten());
            assert!(exit.is_none(), "the node stopped:\n{}", self.log());
            Node::connect(&self.url(), Duration::from_secs(5)).ok()
        });
    }

    /// Ends it with SIGKILL.
    pub fn kill(&mut self) {
        if let Some(mut process) = self.process.take() {
            // It may have ended by itself.
            let _ = process.kill().and_then(|()| process.wait());
        }
    }

    /// Kills it, and drops all that it has not synced.
    pub fn cut_power(&mut self) {
        self.kill();
        self.disk.as_ref().expect("it is on a fragile disk").cut_power();
    }

    fn id(&self) -> u32 {
        self.process.as_ref().expect("the node is running").id()
    }

    /// Sends it the signal `name`, such as `STOP`.
    pub fn signal(&self, name: &str) {
        let sent = Command::new("sh").args(["-c", r#"kill -s "$0" "$1""#, name, &self.id().to_string()]).status();
        assert!(sent.expect("there is a shell").success(), "the node took no SIG{name}");
    }

    /// Ends it with the signal `name`, and checks that it leaves with success and logs no error as it goes.
    #[track_caller]
    pub fn stop(&mut self, name: &str) {
        let before = self.log().len();
        self.signal(name);
        let status = eventually("the node to stop", || self.process.as_mut()?.try_wait().ok().flatten());
        self.process = None;
        let last_words = self.log().split_off(before);
        let is_clean = !last_words.contains(" ERROR ") && !last_words.contains("panicked");
        assert!(status.success() && is_clean, "the node ended with {status}:\n{last_words}");
    }

    /// The memory that it holds now, in kB, without mapped files.
    pub fn memory_kb(&self) -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.id())).expect("this is Linux");
        let field = status.lines().find_map(|line| line.strip_prefix("RssAnon:")?.split_whitespace().next());
        field.and_then(|digits| digits.parse().ok()).expect("the node is running")
    }

    /// Its base path.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    fn log_path(&self) -> PathBuf {
        self.folder().join("node.log")
    }

    /// All that it has logged.
    pub fn log(&self) -> String {
        String::from_utf8_lossy(&std::fs::read(self.log_path()).unwrap_or_default()).into()
    }

    /// The whole state of its last finalized block.
    pub fn state(&self) -> BTreeMap<Vec<u8>, Vec<u8>> {
        let rpc = self.rpc();
        let block = rpc.finalized().expect("the node is up").hash();
        let pairs: Vec<(Bytes, Bytes)> = rpc.ask("state_getPairs", json!(["0x", block])).expect("the state is small");
        pairs.into_iter().map(|(key, value)| (key.0, value.0)).collect()
    }

    /// Its RPC address.
    pub fn url(&self) -> String {
        format!("ws://127.0.0.1:{}", self.rpc_port)
    }

    /// A connection to it.
    pub fn rpc(&self) -> Node {
        Node::connect(&self.url(), Duration::from_secs(240)).expect("the node is up")
    }
}

impl Network for LiveNode {
    fn url(&self) -> String {
        Self::url(self)
    }

    fn rpc(&self) -> Node {
        Self::rpc(self)
    }

    fn newcomer(&self) -> User {
        User::default()
    }

    fn serve(&self, middleman: Middleman) -> Proxy {
        super::server::start(self.rpc(), middleman)
    }
}

impl Default for LiveNode {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for LiveNode {
    fn drop(&mut self) {
        self.kill();
        if std::thread::panicking() {
            let log = self.log();
            log.lines().skip(log.lines().count().saturating_sub(5)).for_each(|line| eprintln!("node: {line}"));
        }
    }
}
