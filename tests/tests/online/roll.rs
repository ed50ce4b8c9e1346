//! A sale has one state and one deadline, wherever a till shows it.

use crate::{coop::*, *};
use offline_client::{
    payments::request_refund,
    roll::{self, Layout, Line, RowKind, RowState, Zone},
    text::amount,
    view::{HistoryQuery, HistoryView, StatusView},
};
use overdraft_e2e::{User, DAY};
use std::time::Duration;

const NAIROBI: Zone = Zone(|_| 3 * 3_600_000);

fn lines(user: &User, chain: &Chain) -> Vec<Line> {
    roll::lines(&user.wallet(), 0, chain.now_ms()).unwrap()
}

fn states(user: &User, chain: &Chain) -> Vec<RowState> {
    let vouchers = lines(user, chain).into_iter().filter(|line| matches!(line.kind, RowKind::Sale | RowKind::Payment));
    vouchers.map(|line| line.state.state).collect()
}

fn status(user: &User, chain: &Chain) -> StatusView {
    StatusView::of(&user.wallet(), NAIROBI, chain.now_ms()).unwrap()
}

fn history(user: &User, chain: &Chain, search: &str) -> HistoryView {
    let query = HistoryQuery { most: 20, search: search.into(), ..Default::default() };
    HistoryView::of(&user.wallet(), &query, NAIROBI, chain.now_ms()).unwrap()
}

/// The sum of a column of the user's file.
fn column(user: &User, chain: &Chain, name: &str) -> i128 {
    let layout = Layout { words: Default::default(), has_decimal_comma: false };
    let file = String::from_utf8(roll::csv(&user.wallet(), &layout, NAIROBI, chain.now_ms()).unwrap()).unwrap();
    let mut rows = file.lines().map(|row| row.split(',').collect::<Vec<_>>());
    let place = rows.next().unwrap().iter().position(|heading| *heading == name).unwrap();
    rows.filter(|row| !row[place].is_empty()).map(|row| amount::parse_or_zero(row[place]).unwrap() as i128).sum()
}

#[test]
fn a_guarantee_lasts_until_the_one_deadline_that_is_shown_and_is_then_at_risk() {
    let market = Coop::with("--total 60 --allow @Grocer=30 --notice 14d");
    let (grocer, chain) = (&market.shops[0], &market.chain);
    let verdict = market.buy(0, "20");
    market.buy(0, "15");
    let until = lines(grocer, chain)[0].state.until.unwrap();
    assert_eq!(
        verdict["sync_by"].as_str().unwrap().parse::<jiff::Timestamp>().unwrap().as_second(),
        until.0 as i64 / 1_000
    );
    assert!(until.0 > chain.now_ms() + 7 * DAY.as_millis() as u64, "{verdict}");
    assert_eq!(states(grocer, chain), [RowState::Guaranteed, RowState::AtRisk]);
    assert!(!status(grocer, chain).uncashed.is_urgent);

    chain.pass(Duration::from_millis(until.0 - chain.now_ms() - 60_000));
    let uncashed = status(grocer, chain).uncashed;
    assert_eq!((uncashed.until, uncashed.is_urgent, uncashed.at_risk.0), (Some(until), true, 5 * TOKEN));

    chain.pass(Duration::from_secs(120));
    let uncashed = status(grocer, chain).uncashed;
    assert_eq!((uncashed.lapsed, uncashed.guaranteed.0, uncashed.at_risk.0), (2, 0, 35 * TOKEN));
    assert_eq!(states(grocer, chain), [RowState::Lapsed; 2]);
    assert_eq!(column(grocer, chain, "at_risk"), 35 * TOKEN as i128);
}

#[test]
fn a_guarantee_that_ends_before_the_shop_is_back_does_not_count() {
    let market = Coop::with("--total 60 --allow @Grocer=30 --notice 3d");
    assert_eq!(market.buy(0, "5")["guaranteed"], "5");
    ok(&market.shops[0], "policy --offline-for 7d");
    assert_eq!(market.buy(0, "5")["guaranteed"], "0");
}

#[test]
fn each_sale_is_one_line_with_its_fee_and_the_file_sums_to_the_balance() {
    let chain = Chain::dev();
    let (bob, poor, shop) = (chain.funded("Payer", 100), chain.funded("Poor", 4), chain.user("Shop"));
    for (payer, amount) in [(&bob, "30"), (&bob, "7"), (&poor, "10")] {
        shop.ok(&["accept", &payer.pay(&shop, amount), "--force"]);
        chain.pass(Duration::from_secs(1));
    }
    shop.run(&["accept", &poor.pay(&shop, "500")]).json(3);
    shop.ok(&["sync"]);
    let wallet = bob.wallet();
    let back = request_refund(&wallet, wallet.voucher_store().all().unwrap()[1].id, 7 * TOKEN, "", chain.now_ms());
    let back = offline_client::message::encode(&back.unwrap().request, wallet.pin().genesis).unwrap();
    bob.ok(&["accept", &shop.message(&["pay", &back])]);
    [&bob, &shop].into_iter().for_each(|user| _ = user.ok(&["sync"]));

    use RowState::*;
    assert_eq!(states(&shop, &chain), [Settled, Refunded, Short, Declined]);
    assert!(lines(&shop, &chain).iter().all(|line| line.kind != RowKind::Fee));
    for (user, opening) in [(&shop, 0), (&bob, 100 * TOKEN as i128)] {
        let [received, spent, fees] = ["received", "spent", "fee"].map(|name| column(user, &chain, name));
        assert!(fees > 0);
        assert_eq!(opening + received - spent - fees, units(&user.ok(&["status"])["free"]));
    }
    let totals = &history(&shop, &chain, "").days[0].totals;
    assert_eq!((totals.sales, totals.takings.0, totals.refunded.0), (3, 47 * TOKEN, 7 * TOKEN));
}

#[test]
fn days_turn_over_at_the_users_midnight_and_sales_are_found_by_what_is_remembered() {
    let chain = Chain::dev();
    let [bob, shop] = ["Bob", "Shop"].map(|name| chain.user(name));
    shop.ok(&["contact", "add", "Zoë", &bob.address()]);
    let sell = |amount, memo| {
        let voucher = bob.message(&["pay", &shop.message(&["request", amount, "--memo", memo])]);
        shop.ok(&["accept", &voucher, "--force"]);
    };
    let midnight = status(&shop, &chain).changes_at.0;
    assert_eq!(midnight % 86_400_000, 21 * 3_600_000);
    chain.pass(Duration::from_millis(midnight - chain.now_ms() - 1_000));
    sell("2.5", "Café");
    chain.pass(Duration::from_secs(2));
    sell("25", "maize");

    let days = |search| -> Vec<_> {
        history(&shop, &chain, search)
            .days
            .iter()
            .map(|day| (day.is_today, day.totals.takings.0 * 10 / TOKEN))
            .collect()
    };
    assert_eq!(days(""), [(true, 250), (false, 25)]);
    assert_eq!(days("ZOE"), days(""));
    assert_eq!(
        [days("cafe"), days("2.50"), days("zoe 25"), days("rice")],
        [vec![(false, 25)], vec![(false, 25)], vec![(true, 250)], vec![]]
    );
}

#[test]
fn a_declined_payment_is_not_spent_unless_the_shop_cashes_it_after_all() {
    let chain = Chain::dev();
    let (payer, shop) = (chain.funded("Payer", 100), chain.user("Shop"));
    let voucher = payer.pay(&shop, "40");
    assert_eq!(status(&payer, &chain).promised.0, 40 * TOKEN);
    let wallet = payer.wallet();
    wallet.declined_store().set_payment(wallet.voucher_store().all().unwrap()[0].id, true).unwrap();
    assert_eq!((status(&payer, &chain).promised.0, states(&payer, &chain)), (0, vec![RowState::Declined]));

    shop.ok(&["cash", &voucher]);
    shop.ok(&["sync"]);
    assert!(payer.ok(&["sync"])["warnings"].to_string().contains("marked it as declined"));
    assert_eq!(states(&payer, &chain), [RowState::Settled]);
}

#[test]
fn a_member_sees_what_is_left_where_after_spending_offline_and_then_what_is_due() {
    let market = Coop::with("--total 120 --allow @Grocer=50");
    let (mia, chain) = (&market.mia, &market.chain);
    market.buy(0, "20");
    let credit = status(mia, chain).credit;
    let left = credit.places.iter().find(|place| place.who.address == dev_address("Grocer")).unwrap().guaranteed_up_to;
    assert_eq!((left.0.div_ceil(TOKEN), credit.will_owe.0 / TOKEN, credit.owed.0), (30, 20, 0));

    market.shops[0].ok(&["sync"]);
    mia.ok(&["sync"]);
    let credit = status(mia, chain).credit;
    assert!(credit.will_owe.0 == 0 && credit.debts[0].due.0 > chain.now_ms() && !credit.debts[0].is_late);
    chain.fund("Mia", 50);
    mia.ok(&["repay", &amount::show(credit.owed_exactly.0)]);
    assert_eq!(status(mia, chain).credit.owed.0, 0);
}

#[test]
fn a_sale_that_brings_an_earlier_deadline_forward_says_so() {
    let chain = Chain::dev();
    let [bob, shop] = ["Bob", "Shop"].map(|name| chain.user(name));
    bob.ok(&["reserve", "--payee", &shop.address(), "--amount", "200", "--for", "30d"]);
    shop.ok(&["sync"]);
    let sell = |amount: &str, validity: &str| {
        let voucher = bob.message(&["pay", &shop.message(&["request", amount]), "--valid-for", validity]);
        shop.ok(&["accept", &voucher])["warnings"].to_string()
    };
    assert!(!sell("100", "60d").contains("earlier sales") && !sell("20", "60d").contains("earlier sales"));
    assert!(sell("1", "3d").contains("120 of this payer's earlier sales"));
}

#[test]
fn the_lines_since_any_moment_are_the_end_of_the_whole_roll() {
    let chain = Chain::dev();
    let (bob, shop) = (chain.funded("Payer", 100), chain.user("Shop"));
    let sell = |amount| {
        shop.ok(&["accept", &bob.pay(&shop, amount), "--force"]);
        chain.pass(Duration::from_secs(60));
    };
    // One block cashes two sales, and another only one. The payer's fees are for a payment of its own.
    ["3", "4"].into_iter().for_each(sell);
    shop.ok(&["sync"]);
    sell("5");
    bob.ok(&["send", "--to", &shop.address(), "--amount", "2"]);
    [&shop, &bob].into_iter().for_each(|user| _ = user.ok(&["sync"]));

    for user in [&shop, &bob] {
        let figures = |line: &Line| (line.time_ms, line.kind, line.amount, line.fee);
        let whole = lines(user, &chain);
        assert!(whole.iter().any(|line| line.fee > 0));
        for since_ms in whole.iter().flat_map(|line| [line.time_ms, line.time_ms + 1]) {
            let part = roll::lines(&user.wallet(), since_ms, chain.now_ms()).unwrap();
            let end = whole.iter().filter(|line| line.time_ms >= since_ms);
            assert_eq!(part.iter().map(figures).collect::<Vec<_>>(), end.map(figures).collect::<Vec<_>>());
        }
    }
}
