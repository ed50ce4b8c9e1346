//! What a guarantor can do about a member that does not co-operate.

use crate::*;
use overdraft_e2e::{User, DAY};
use overdraft_runtime::{Overdraft, RuntimeOrigin};

fn invite(coop: &User, member: &User, limit: &str) -> String {
    let terms = ["--for", "30d", "--notice", "2d", "--repay-within", "1blocks", "--fee", "0%"];
    coop.message(&[&["cover", "invite", "--to", &member.address(), "--limit", limit], &terms[..]].concat())
}

fn join(member: &User, invitation: &str) -> Value {
    member.ok(&["cover", "join", invitation]);
    member.ok(&["sync"])
}

fn limit_on_chain(chain: &Chain) -> Option<Balance> {
    chain.directly(|sandbox| {
        let height = sandbox.head.number;
        let own = sandbox.read(|| pallet_overdraft::Memberships::<Runtime>::get(dev_key("Member").account()));
        own.filter(|own| own.end >= height).map(|own| own.limit_at(height) / TOKEN)
    })
}

#[test]
fn a_limit_falls_without_the_members_consent_and_no_kept_invitation_raises_it() {
    let chain = Chain::dev();
    let [coop, member] = ["Alice", "Member"].map(|name| chain.user(name));
    join(&member, &invite(&coop, &member, "50"));
    coop.ok(&["sync"]);
    let kept = invite(&coop, &member, "90");
    let lower = |limit| ["cover".into(), "lower".into(), member.address(), "--limit".into(), String::from(limit)];
    coop.fails(&lower("50").each_ref().map(String::as_str), "to raise it, invite the member again");
    member.fails(&lower("5").each_ref().map(String::as_str), "only its guarantor");
    coop.ok(&lower("5").each_ref().map(String::as_str));
    coop.fails(&lower("0").each_ref().map(String::as_str), "can be lowered again after that");
    assert_eq!(limit_on_chain(&chain), Some(50));

    chain.pass(2 * DAY + DAY / 24);
    join(&member, &kept);
    assert_eq!(limit_on_chain(&chain), Some(5));
}

#[test]
fn a_guarantor_voids_its_invitations_after_the_member_has_left_or_before_it_has_joined() {
    let chain = Chain::dev();
    let [coop, member] = ["Alice", "Member"].map(|name| chain.user(name));
    let withdrawn = invite(&coop, &member, "70");
    coop.ok(&["cover", "withdraw", &member.address()]);
    join(&member, &withdrawn);
    assert_eq!(limit_on_chain(&chain), None);

    join(&member, &invite(&coop, &member, "50"));
    coop.ok(&["sync"]);
    let kept = invite(&coop, &member, "90");
    chain.fund("Member", 1);
    member.ok(&["cover", "notice", &member.address()]);
    chain.pass(2 * DAY + DAY / 24);
    coop.ok(&["cover", "notice", &member.address()]);
    member.ok(&["sync"]);
    join(&member, &kept);
    assert_eq!(limit_on_chain(&chain), None);
}

#[test]
fn a_member_cannot_hide_from_its_guarantor_behind_a_thousand_arrears() {
    let chain = Chain::dev();
    let ([member, shop], coop) = (["Member", "Shop"].map(|name| chain.user(name)), chain.newcomer());
    coop.ok(&["init", "--url", &chain.url(), "--suri", "//Alice", "--neighbourhood"]);
    coop.ok(&["cover", "lock", "--payee", &shop.address(), "--amount", "50", "--for", "30d"]);
    join(&member, &invite(&coop, &member, "50"));
    shop.ok(&["accept", &member.pay(&shop, "50"), "--force"]);
    shop.ok(&["sync"]);
    chain.directly(|sandbox| {
        let (payer, friend) = (dev_key("Member"), dev_key("Eve").account());
        let vouchers: Vec<_> = (0..1_100).map(|_| sandbox.voucher(&payer, &friend, TOKEN, 9_999)).collect();
        let settle = |signed| Overdraft::settle(RuntimeOrigin::signed(friend.clone()), signed, 0).unwrap();
        sandbox.block(|| vouchers.into_iter().for_each(|signed| _ = settle(signed)));
    });
    chain.fund("Member", 100);

    coop.ok(&["sync"]);
    assert!(
        !coop.wallet().snapshot_store().latest().unwrap().network.covers(&dev_key("Member").account()),
        "the crowd is too small"
    );
    assert_about(&coop.ok(&["cover", "status"])["members"][0]["overdue"], 50.0);
    assert_about(&coop.ok(&["cover", "collect"])["actions"][0]["amount"], 50.0);
}
