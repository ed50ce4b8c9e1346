//! The port for wallets. `make bench BENCH=crowd` measures what one greedy client costs the others.

use crate::*;
use jsonrpsee::{
    core::{client::ClientT, params::BatchRequestBuilder},
    rpc_params,
    ws_client::WsClientBuilder,
};
use overdraft_e2e::{eventually, free_port, front_for, User};
use serde_json::json;
use std::{
    io::{Read, Write},
    net::TcpStream,
    time::Duration,
};

fn node(flags: &[&str]) -> (LiveNode, u16) {
    let port = free_port();
    let node = LiveNode::new().start(&[&["--dev", &format!("--wallet-rpc-port={port}")], flags].concat());
    eventually("the port for wallets", || node.log().contains("Serving wallets").then_some(()));
    (node, port)
}

fn connect(url: &str) -> offline_client::Result<Node> {
    Node::connect(url, Duration::from_secs(10))
}

#[test]
fn it_has_all_that_a_wallet_needs_and_no_more() {
    let (mut node, port) = node(&[]);
    let url = front_for("192.0.2.1", port);
    let [bob, shop] = ["Bob", "Shop"].map(|name| User::init(name, &url));
    shop.ok(&["accept", &bob.pay(&shop, "5"), "--force"]);
    assert_eq!(shop.ok(&["sync"])["free"], "5");
    assert_adds_up(&shop);

    let rpc = connect(&url).unwrap();
    let others = [
        ("author_rotateKeys", json!([])),
        ("state_subscribeStorage", json!([])),
        ("state_call", json!(["Metadata_metadata", "0x"])),
    ];
    for (method, params) in others {
        assert!(rpc.ask::<Value>(method, params).unwrap_err().to_string().contains("not found"), "{method}");
    }
    let batch_of = |count: usize| {
        let mut batch = BatchRequestBuilder::new();
        (0..count).for_each(|_| batch.insert("chain_getFinalizedHead", rpc_params![]).unwrap());
        let send = async {
            WsClientBuilder::new()
                .request_timeout(Duration::from_secs(10))
                .build(&url)
                .await?
                .batch_request::<Hash>(batch)
                .await
        };
        tokio::runtime::Runtime::new().unwrap().block_on(send).map(|answers| answers.num_successful_calls()).ok()
    };
    assert_eq!([batch_of(16), batch_of(17)], [Some(16), None]);
    let of_size = |bytes: usize| {
        connect(&front_for("192.0.2.2", port))?
            .ask::<Value>("state_getStorage", json!([format!("0x{}", "00".repeat(bytes / 2))]))
    };
    assert!(of_size(1 << 10).is_ok() && of_size(5 << 20).is_err());
    node.stop("TERM");
}

#[test]
fn a_client_that_has_had_its_share_waits_on_every_connection_and_holds_up_nobody_else() {
    let (_node, port) = node(&["--wallet-rpc-share=1", "--wallet-rpc-connections=3"]);
    let [greedy, neighbour, other] =
        ["2001:db8::1", "2001:db8::2", "2001:db8:0:1::1"].map(|client| front_for(client, port));
    let open: Vec<_> = [&greedy, &greedy, &neighbour].map(|url| connect(url).unwrap()).into();
    assert!(Node::connect(&neighbour, Duration::from_secs(1)).is_err_and(|error| error.to_string().contains("429")));

    // At a hundredth of a core, what is past the first four megabytes takes minutes to pay off.
    let key = format!("0x{}", "00".repeat(1_500_000));
    let is_answered = |rpc: &Node| rpc.ask::<Value>("state_getStorage", json!([key])).is_ok();
    assert_eq!(open.iter().map(is_answered).collect::<Vec<_>>(), [true, false, false]);
    assert!(is_answered(&connect(&other).unwrap()));
}

#[test]
fn answers_that_are_never_read_do_not_fill_the_memory() {
    let (node, port) = node(&["--wallet-rpc-share=100"]);
    let (mut socket, mut greeting) = (TcpStream::connect(("127.0.0.1", port)).unwrap(), [0; 12]);
    let upgrade = "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==";
    write!(socket, "GET / HTTP/1.1\r\nHost: node\r\nX-Forwarded-For: 192.0.2.9\r\n{upgrade}\r\n\r\n").unwrap();
    socket.read_exact(&mut greeting).unwrap();
    assert_eq!(&greeting, b"HTTP/1.1 101");

    // Each answer is the runtime, of over a megabyte. The frame has its length, and a mask that changes nothing.
    let (before_kb, call) =
        (node.memory_kb(), br#"{"jsonrpc":"2.0","id":1,"method":"state_getStorage","params":["0x3a636f6465"]}"#);
    socket.write_all(&[&[0x81, 0x80 | call.len() as u8, 0, 0, 0, 0][..], call].concat().repeat(900)).unwrap();
    node.finalize(3);
    assert!(node.memory_kb() < before_kb + 300_000, "from {before_kb} kB to {}", node.memory_kb());
    connect(&front_for("192.0.2.10", port)).unwrap().genesis().unwrap();
    drop(socket);
    eventually("the client to be served again", || connect(&front_for("192.0.2.9", port)).ok()?.genesis().ok());
}
