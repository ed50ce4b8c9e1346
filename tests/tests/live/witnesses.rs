use crate::*;
use offline_client::message;
use overdraft_e2e::{Run, User};
use overdraft_primitives::SignedVoucher;

#[test]
fn a_payer_cannot_hide_a_default_by_settling_first() {
    let node = LiveNode::dev();
    let (payer, shop) = (User::init("Payer", &node.url()), User::init("Shop", &node.url()));
    let line = payer.pay(&shop, "30");
    shop.ok(&["accept", &line, "--force"]);
    let signed: SignedVoucher = message::decode(&line, node.rpc().genesis().unwrap()).unwrap();
    send(&node, &dev_key("Bob"), Call::settle { signed, max_loans: 128 });
    let reputation =
        || shop.ok(&["assess", "--payer", &payer.address(), "--amount", "1"])["reputation"].as_f64().unwrap();

    let locked = Run::of(shop.command(&["sync"]).env_remove("OVERDRAFT_PASSWORD")).json(0);
    assert!(locked["warnings"].to_string().contains("acknowledge them"), "{locked}");
    assert_eq!((&locked["vouchers"][0]["state"], reputation()), (&"short".into(), 0.2));

    let synced = shop.ok(&["sync"]);
    assert!(synced["free"] == "0" && !synced["warnings"].to_string().contains("acknowledge"), "{synced}");
    assert!(reputation() < 0.15);
}
