//! Nothing waits for longer than it must. Time here is the chain's own, counted in blocks.

use crate::*;
use offline_client::{message, proof::Silent, sync::Session};
use overdraft_e2e::{Proxy, Relay};
use serde_json::json;

fn height(chain: &Chain) -> u32 {
    chain.rpc().header(None).unwrap().number
}

#[test]
fn sixty_arrears_are_collected_in_a_few_blocks() {
    let chain = Chain::dev();
    let shop = chain.funded("Shop", 1);
    for _ in 0..60 {
        let signed = shop.answer_from(&dev_key("Debtor"), TOKEN, |_| {});
        shop.ok(&["cash", &message::encode(&signed, shop.wallet().pin().genesis).unwrap()]);
        chain.send(&dev_key("Eve"), Call::settle { signed, max_loans: 0 });
    }
    shop.ok(&["sync"]);
    chain.fund("Debtor", 70);
    let before = height(&chain);
    assert_about(&shop.ok(&["sync"])["free"], 61.0);
    assert!(height(&chain) - before <= 12, "{} blocks", height(&chain) - before);
}

#[test]
fn a_send_that_is_run_again_just_after_its_inclusion_does_not_wait_for_it() {
    for blocks_later in 0..4 {
        let chain = Chain::dev();
        let (bob, send) = (chain.user("Bob"), ["send", "--to", &dev_address("Payee"), "--amount", "7"]);
        let proxy = Proxy::relaying(&chain, |_| {}, |_| Relay::PassAndHangUp);
        chain.stall_finality(true);
        bob.run(&[&send[..], &["--url", &proxy.url]].concat()).json(1);
        chain.directly(|sandbox| (0..blocks_later).for_each(|_| sandbox.block(|| {})));
        chain.stall_finality(false);
        let before = height(&chain);
        assert_eq!(bob.ok(&send)["repeated"], true);
        assert!(height(&chain) - before <= 5, "{} blocks", height(&chain) - before);
        assert_eq!(chain.balance("Payee"), 7 * TOKEN);
    }
}

#[test]
fn a_sync_runs_while_another_command_waits_for_its_user() {
    let chain = Chain::dev();
    let (bob, shop) = (chain.user("Bob"), chain.funded("Shop", 9));
    shop.ok(&["accept", &bob.pay(&shop, "5"), "--force"]);
    let (wallet, node, unlock) = (shop.wallet(), chain.rpc(), || Ok(dev_key("Shop")));
    let session = Session::new(&wallet, &node, &Silent, &unlock).unwrap();
    let synced = session.ask_user(|| Ok(shop.ok(&["sync"]))).unwrap();
    assert_eq!((&synced["vouchers"][0]["state"], &synced["uncashed"]), (&json!("settled"), &json!([])));

    // The other command may be the same one, typed again in a second window.
    let overtaken = session.ask_user(|| Ok(shop.ok(&["send", "--to", &bob.address(), "--amount", "1"])));
    assert!(overtaken.unwrap_err().to_string().contains("another command has signed"));
}
