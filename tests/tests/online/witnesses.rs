use crate::*;
use offline_client::message;
use overdraft_primitives::SignedVoucher;

#[test]
fn a_payer_cannot_hide_a_default_by_settling_first() {
    let node = Chain::dev();
    let (payer, shop) = (node.user("Payer"), node.user("Shop"));
    let line = payer.pay(&shop, "30");
    shop.ok(&["accept", &line, "--force"]);
    let signed: SignedVoucher = message::decode(&line, node.rpc().genesis().unwrap()).unwrap();
    node.send(&dev_key("Bob"), Call::settle { signed, max_loans: 128 });
    let reputation =
        || shop.ok(&["assess", "--payer", &payer.address(), "--amount", "1"])["reputation"].as_f64().unwrap();

    let locked = shop.run_locked(&["sync"]).json(0);
    assert!(locked["warnings"].to_string().contains("acknowledge them"), "{locked}");
    assert_eq!((&locked["vouchers"][0]["state"], reputation()), (&"short".into(), 0.2));

    let synced = shop.ok(&["sync"]);
    assert!(synced["free"] == "0" && !synced["warnings"].to_string().contains("acknowledge"), "{synced}");
    assert!(reputation() < 0.15);
}
