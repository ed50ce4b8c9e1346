//! `accept` loads only part of the snapshot, and must come to the figures that `assess` finds in all of it.

use crate::town::*;
use overdraft_primitives::Balance;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[test]
fn a_sale_gets_the_same_figures_from_part_of_the_snapshot_as_from_the_whole() {
    let (keys, mut rng): (Vec<_>, _) =
        ((0..14).map(|n| dev_key(&format!("P{n}"))).collect(), ChaCha8Rng::seed_from_u64(4));
    let mut town = Town { chain: Sandbox::new(1, keys.iter().map(|key| (key.account(), 60 * TOKEN)).collect(), || {}) };
    town.chain.slot -= 100;
    town.chain.block(|| {});
    for (place, lender) in keys.iter().enumerate().flat_map(|pair| [pair; 2]) {
        let (borrower, amount) = (&keys[(place + rng.gen_range(1..14)) % 14], rng.gen_range(5..25) * TOKEN);
        let signed =
            town.chain.agreement(lender, borrower, amount, |terms| terms.backstop = amount * rng.gen_range(0..2));
        town.chain.send(lender, Call::open_loan { signed });
    }
    for payer in 0..7 {
        let (payee, tokens): (_, Balance) = (&keys[13 - payer % 3], rng.gen_range(5..110));
        let signed = town.chain.voucher(&keys[payer], &payee.account(), tokens * TOKEN, 1_000_000);
        town.chain.send(payee, Call::settle { signed, max_loans: 128 });
    }

    let (shop, mut uncertain) = (town.user("P13"), 0);
    for payer in &keys[..13] {
        let tokens: Balance = rng.gen_range(10..70);
        let address = offline_client::text::address::show(&payer.account());
        let whole = shop.ok(&["assess", "--payer", &address, "--amount", &tokens.to_string()]);
        let part = shop.ok(&["accept", &town.line(&shop.answer_from(payer, tokens * TOKEN, |_| {})), "--force"]);
        for field in ["guaranteed", "stress", "reputation", "lenders", "main_reason"] {
            assert_eq!(part[field], whole[field], "{field} of {address}");
        }
        // The clock moves the horizon by a block or so between the two.
        let gap = part["p_full"].as_f64().unwrap() - whole["p_full"].as_f64().unwrap();
        assert!(gap.abs() < 1e-4, "{part} and {whole}");
        uncertain += usize::from(whole["distribution"].as_array().unwrap().len() > 2);
    }
    assert!(uncertain > 3);
}
