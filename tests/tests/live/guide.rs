//! `docs/starting-a-market.md`, command by command, with each node started as its service file says.

use crate::{operators::node_command, *};
use overdraft_e2e::{eventually, free_port, User};
use serde_json::json;
use std::{
    cell::RefCell,
    fs,
    io::{Read, Write},
    net::TcpStream,
};

const GUIDE: &str = include_str!("../../../docs/starting-a-market.md");
const ALERTS: &str = include_str!("../../../deploy/alerts.yml");
const FOLDER: &str = "/var/lib/overdraft";

/// The guide's commands of our two programs, each with whether it has been run.
struct Guide(RefCell<Vec<(String, bool)>>);

fn split(command: &str) -> Vec<String> {
    let words = |(place, part): (usize, &str)| match place % 2 {
        0 => part.split_whitespace().map(String::from).collect(),
        _ => vec![part.to_owned()],
    };
    command.split('"').enumerate().flat_map(words).collect()
}

impl Guide {
    fn read() -> Self {
        let blocks = GUIDE.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap().replace("\\\n", ""));
        let lines: Vec<String> = blocks.flat_map(|block| block.lines().map(String::from).collect::<Vec<_>>()).collect();
        let bare = lines.iter().map(|line| line.trim_start_matches("sudo -u overdraft ").trim_start_matches("sudo "));
        Self(RefCell::new(bare.filter(|line| line.starts_with("overdraft")).map(|line| (line.into(), false)).collect()))
    }

    /// The arguments of the command that has `phrase`. Each of `values` takes the place of one word, in turn.
    fn arguments(&self, phrase: &str, values: &[(&str, &str)]) -> Vec<String> {
        let mut commands = self.0.borrow_mut();
        let (command, is_run) = commands.iter_mut().find(|(command, _)| command.contains(phrase)).expect(phrase);
        *is_run = true;
        let mut words = split(command).split_off(1);
        for (placeholder, value) in values {
            *words.iter_mut().find(|word| word == placeholder).expect(placeholder) = value.to_string();
        }
        words
    }

    fn node(&self, phrase: &str, values: &[(&str, &str)], more: &[&str]) -> String {
        let words = self.arguments(phrase, values);
        node_command(&words.iter().map(String::as_str).chain(more.iter().copied()).collect::<Vec<_>>())
    }

    #[track_caller]
    fn wallet(&self, user: &User, phrase: &str, values: &[(&str, &str)]) -> Value {
        user.ok(&self.arguments(phrase, values).iter().map(String::as_str).collect::<Vec<_>>())
    }

    /// Two members approve one change.
    fn approve(&self, members: &[User], phrase: &str, values: &[(&str, &str)]) {
        let done: Vec<_> = members.iter().map(|member| self.wallet(member, phrase, values)["done"].clone()).collect();
        assert_eq!(done, [false, true], "{phrase}");
    }
}

fn base(node: &LiveNode) -> &str {
    node.folder().to_str().unwrap()
}

/// Starts `node` with its service's flags, but for its ports.
fn start_service(node: LiveNode, ports: &[&str]) -> LiveNode {
    let service = fs::read_to_string(node.folder().join("overdraft-node.service")).unwrap().replace("\\\n", "");
    let mut flags = split(service.lines().find_map(|line| line.strip_prefix("ExecStart=")).unwrap()).split_off(1);
    while let Some(place) = flags.iter().position(|flag| flag.ends_with("-port")) {
        flags.drain(place..place + 2);
    }
    node.start(&flags.iter().map(String::as_str).chain(ports.iter().copied()).collect::<Vec<_>>())
}

/// Sets up a machine for each of `count` new validators, and gives them with their lines once they have caught up.
fn more_validators(guide: &Guide, count: usize, pilot: &LiveNode) -> (Vec<LiveNode>, Vec<String>) {
    let nodes: Vec<_> = (0..count).map(|_| LiveNode::bare()).collect();
    let keys = |node: &LiveNode| {
        guide.node("market keys", &[(FOLDER, base(node)), ("HOST", "127.0.0.1")], &["--port", node.port()])
    };
    let lines: Vec<_> = nodes.iter().map(|node| keys(node).trim().to_owned()).collect();
    let (spec, height) = (format!("{}/market.json", base(pilot)), pilot.rpc().header(None).unwrap().number);
    let start = |node: LiveNode| {
        let peers = [("LINE", &lines[0][..]), ("LINE", &lines[count / 2]), ("LINE", &lines[count - 1])];
        guide.node("market join", &[&[(FOLDER, base(&node)), ("market.json", &spec)][..], &peers].concat(), &[]);
        start_service(node, &["--no-prometheus"])
    };
    let nodes: Vec<_> = nodes.into_iter().map(start).collect();
    for node in &nodes {
        node.rpc().wait_for_finality(height).unwrap();
        eventually("word of the missing keys", || {
            node.log().contains("no GRANDPA key of the current set").then_some(())
        });
    }
    (nodes, lines)
}

fn assert_alerts_have_their_metrics(port: u16) {
    let (mut socket, mut metrics) = (TcpStream::connect(("127.0.0.1", port)).unwrap(), String::new());
    socket.write_all(b"GET /metrics HTTP/1.0\r\n\r\n").unwrap();
    socket.read_to_string(&mut metrics).unwrap();
    let names: Vec<_> = ALERTS
        .split(|c: char| !c.is_ascii_lowercase() && c != '_')
        .filter(|word| word.starts_with("overdraft_"))
        .collect();
    assert!(
        names.len() >= 5 && names.iter().all(|name| metrics.contains(&format!("\n{name}{{"))),
        "{names:?} in {metrics}"
    );
}

#[test]
fn a_pilot_is_founded_trades_grows_to_four_validators_and_is_upgraded() {
    let guide = Guide::read();
    let key = |_| serde_json::from_str::<Value>(&guide.node("key generate", &[], &["--output-type=json"])).unwrap();
    let keys: [Value; 4] = std::array::from_fn(key);
    let [addresses, phrases] =
        ["ss58Address", "secretPhrase"].map(|field| keys.each_ref().map(|key| key[field].as_str().unwrap()));

    let (pilot, wallet_port, metrics_port) = (LiveNode::bare(), free_port(), free_port());
    let place = [("TREASURER", addresses[0]), (FOLDER, base(&pilot)), ("node.market.example", "127.0.0.1")];
    let founded = guide.node("market found", &place, &["--port", pilot.port()]);
    let pilot = start_service(
        pilot,
        &[&format!("--wallet-rpc-port={wallet_port}"), &format!("--prometheus-port={metrics_port}")],
    );
    pilot.rpc().wait_for_finality(1).unwrap();
    let (spec, url) = (format!("{}/market.json", base(&pilot)), format!("ws://127.0.0.1:{wallet_port}"));
    let [treasurer, first, second, _] = phrases.map(|phrase| {
        let user = User::default();
        let made =
            guide.wallet(&user, "init", &[("market.json", &spec), ("wss://node.market.example", &url), ("-", phrase)]);
        assert!(founded.contains(made["fingerprint"].as_str().unwrap()));
        user
    });
    let status = treasurer.ok(&["status"]);
    assert_eq!([&status["free"], &status["currency"]["code"]], ["1000000", "KES"]);
    guide.wallet(&treasurer, "web --export", &[("/srv/overdraft", "site")]);
    guide.wallet(&treasurer, "web invite", &[]);

    let [shop, member] = ["Shop", "Member"].map(|name| User::init(name, &url));
    fs::write(treasurer.path("shops.csv"), format!("payee,amount\n{},5000\n", shop.address())).unwrap();
    fs::write(treasurer.path("members.csv"), format!("member,total\n{},800\n", member.address())).unwrap();
    guide.wallet(&treasurer, "cover lock", &[]);
    guide.wallet(&treasurer, "cover invite", &[]);
    let invitation =
        fs::read_dir(treasurer.path("invitations")).unwrap().map(|entry| entry.unwrap().path()).min().unwrap();
    member.ok(&["cover", "join", invitation.to_str().unwrap()]);
    member.ok(&["sync"]);
    member.ok(&["cover", "allow", "--payee", &shop.address(), "--amount", "300"]);
    shop.ok(&["sync"]);
    assert_eq!(shop.ok(&["accept", &member.pay(&shop, "120")])["guaranteed"], "120");
    for council_member in &addresses[1..3] {
        guide.wallet(&treasurer, "desk cash-in", &[("ADDRESS", council_member)]);
    }
    for weekly in ["overdraft sync", "cover status", "cover collect", "overdraft backup"] {
        guide.wallet(&treasurer, weekly, &[]);
    }
    let books = guide.wallet(&treasurer, "overdraft books", &[]);
    assert_eq!([&books["check"]["result"], &books["closing"]["cash"]], ["reconciled", "100"]);

    assert_eq!(
        guide.wallet(&treasurer, "hand-over", &[("MEMBER,MEMBER,MEMBER", &addresses[1..].join(","))])["done"],
        true
    );
    let (council, (mut nodes, lines)) = ([first, second], more_validators(&guide, 3, &pilot));
    guide.approve(&council, "--add LINE --add", &[("LINE", &lines[0]), ("LINE", &lines[1]), ("LINE", &lines[2])]);
    assert_eq!(guide.wallet(&treasurer, "council status", &[])["validators"].as_array().unwrap().len(), 4);
    let health = guide.arguments("health", &[]);
    assert_eq!(health[1], "--app", "the app's certificate has a test of its own");
    eventually("all to be well", || (treasurer.run(&[&health[0]]).status == Some(0)).then_some(()));
    assert_alerts_have_their_metrics(metrics_port);

    nodes[0].kill();
    let (lost, (_replacement, line)) = (lines[0].split(',').nth(1).unwrap(), more_validators(&guide, 1, &pilot));
    let is_missed = |check: &Value| check["ok"] == false && check["found"].to_string().contains(lost);
    let checks =
        || serde_json::from_str::<Value>(&treasurer.run(&["health"]).stdout).unwrap()["places"][0]["checks"].take();
    eventually("the lost validator to be missed", || checks().as_array()?.iter().any(is_missed).then_some(()));
    guide.approve(&council, "--remove", &[("VALIDATOR", lost), ("LINE", &line[0])]);

    let runtime = treasurer.path("runtime.wasm");
    fs::write(&runtime, overdraft_e2e::next_runtime::WASM_BINARY.unwrap()).unwrap();
    guide.approve(
        &council,
        "council upgrade",
        &[("overdraft/runtime/overdraft_runtime.compact.compressed.wasm", &runtime)],
    );
    assert_eq!(
        treasurer.ok(&["council", "status"])["runtime_version"],
        json!(overdraft_runtime::VERSION.spec_version + 1)
    );

    // The shop has been offline through all of that.
    assert_about(&shop.ok(&["sync"])["free"], 120.0);
    assert_eq!(guide.0.borrow().iter().filter(|(_, is_run)| !is_run).collect::<Vec<_>>(), [&(String::new(), false); 0]);
}
