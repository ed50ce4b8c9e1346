//! A program that was written against the released library still trades.

#![allow(deprecated)]

use offline_client::{
    commitments, covers, lending,
    online::Intent,
    payments::{accept, request, request_refund, Decision, Draft, Presented, Query, DEFAULT_VALIDITY},
    proof::Silent,
    status::Status,
    sync::{Report, Route, Session},
    text::duration::Span,
    wallet::{ActionState, VoucherState},
};
use overdraft_e2e::{dev_key, Chain, Network};
use overdraft_primitives::TOKEN;
use overdraft_risk::{network::DAY_MS, policy::RiskLimits};
use std::time::Duration;

#[test]
fn it_sells_and_cashes_through_a_spare_node() {
    let chain = Chain::dev();
    let [bob, shop] = ["Bob", "Shop"].map(|name| chain.user(name));
    let (payer, till) = (bob.wallet(), shop.wallet());
    let asked = request(&till, 5 * TOKEN, "tea").unwrap();
    let draft = Draft::new(&payer, &asked, DEFAULT_VALIDITY, chain.now_ms()).unwrap();
    let signed = draft.sign(&payer, &dev_key("Bob"), chain.now_ms()).unwrap();
    let again = Draft::new(&payer, &asked, DEFAULT_VALIDITY, chain.now_ms()).unwrap();
    assert!(again.warnings[0].starts_with("you have answered this request"));
    assert!(commitments::warning(&payer, u128::MAX).unwrap().unwrap().contains("still promise 5"));

    let strict = RiskLimits { guaranteed_only: true, max_per_payer: Some(TOKEN), max_total: None };
    till.set_risk_limits(&strict).unwrap();
    till.set_policy(&till.policy().unwrap()).unwrap();
    assert_eq!(till.risk_limits().unwrap(), strict);
    let presented = Presented { signed, proof: None, identity: None };
    let take = |force| accept(&till, &presented, &Query::default(), force, chain.now_ms());
    assert_eq!([false, true].map(|force| take(force).unwrap().decision), [Decision::Declined, Decision::Forced]);
    assert!(take(true).unwrap_err().to_string().contains("it is not new money"));
    let back = request_refund(&payer, payer.vouchers().unwrap()[0].id, TOKEN, "", chain.now_ms()).unwrap().request;
    let refund = Draft::new(&till, &back, DEFAULT_VALIDITY, chain.now_ms()).unwrap();
    let signed = refund.sign(&till, &dev_key("Shop"), chain.now_ms()).unwrap();
    payer.set_risk_limits(&strict).unwrap();
    let refund = Presented { signed, proof: None, identity: None };
    let verdict = accept(&payer, &refund, &Query::default(), false, chain.now_ms()).unwrap();
    assert_eq!(verdict.decision, Decision::Declined, "its policy applies to refunds too");
    let late = Status::of(&till, chain.now_ms() + 85 * DAY_MS).unwrap();
    assert!(late.warnings(&till.names().unwrap())[0].starts_with("the voucher for 5"));

    let urls = ["ws://nobody".to_owned(), till.url().unwrap().unwrap()];
    let connect = |url: &str| chain.connect(url, Duration::from_secs(60)).map(Into::into);
    let sync = |session: &Session<'_>| {
        let report = session.sync(|| chain.now_ms())?;
        Ok(report.after(Report { warnings: vec!["its own".into()], ..Report::default() }))
    };
    let route = Route { urls: &urls, connect: &connect, sleep: &|_| {} };
    let report = route.travel(&till, &Silent, &|| Ok(dev_key("Shop")), sync).unwrap();
    assert_eq!(report.vouchers[0].state, VoucherState::Settled);
    assert!(report.bytes_received > 0);
    assert!(
        matches!(&report.warnings[..], [own, spare] if own == "its own" && spare.starts_with("another node was used"))
    );
}

#[test]
fn it_lends_invites_and_sends_once() {
    let chain = Chain::dev();
    let (alice, bob) = (chain.user("Alice"), dev_key("Bob").account());
    let (wallet, key, month) = (alice.wallet(), dev_key("Alice"), Span::Millis(30 * DAY_MS));
    let proposal = lending::Proposal { backstop: TOKEN, ..lending::Proposal::new(bob.clone(), 9 * TOKEN, month) };
    let loan = lending::Review::of_proposal(&wallet, proposal, chain.now_ms()).unwrap();
    assert_eq!(loan.most_lost(), 10 * TOKEN);
    assert_eq!(loan.sign_as_lender(&wallet, &key, chain.now_ms()).unwrap(), wallet.agreements().unwrap()[0].offer);

    let terms = covers::Terms { notice: Span::Blocks(1), ..covers::Terms::new(bob.clone(), TOKEN, month) };
    let membership = covers::Review::of_terms(&wallet, vec![terms], chain.now_ms()).unwrap().remove(0).unwrap();
    assert!(membership.warnings[0].contains("so short a notice"));
    assert_eq!(
        membership.sign_as_guarantor(&wallet, &key, chain.now_ms()).unwrap(),
        wallet.invitations().unwrap()[0].invite
    );

    let (node, unlock) = (chain.rpc(), || Ok(dev_key("Alice")));
    let session = Session::new(&wallet, &node, &Silent, &unlock).unwrap();
    let intent = Intent { what: "send 1".into(), reference: Some("rent".into()) };
    for _ in 0..2 {
        let plan = |_| Ok(vec![session.plan_send(bob.clone(), TOKEN)?]);
        let performed = session.carry_out(&intent, plan, offline_client::clock::now_ms).unwrap();
        assert!(performed.actions[0].state == ActionState::Done && performed.report.block > 0);
    }
    assert_eq!(wallet.actions().unwrap().len(), 1);
}
