//! A market's money has its name and its decimals in all that people read, and in nothing that programs do.

use crate::{coop::*, *};
use offline_client::{
    currency::Currency,
    roll::{self, Layout, Zone},
    text::{amount, money, readable, value::Money},
};
use overdraft_e2e::{User, DAY};
use serde_json::json;
use std::collections::{HashMap, HashSet};

fn name_the_money(market: &Coop, code: &str, symbol: &str, decimals: u8) {
    ok(&market.coop, &format!("council money --currency {code} --symbol {symbol} --decimals {decimals}"));
    market.sync_all();
}

/// All that a command says to a person, whether or not it declines a sale.
#[track_caller]
fn said(user: &User, line: &str) -> String {
    let words = words(&format!("--yes {line}"));
    let run = user.run_in_words(&words.iter().map(String::as_str).collect::<Vec<_>>());
    assert!(matches!(run.status, Some(0 | 3)), "{line}: {run:#?}");
    run.stderr + &run.stdout
}

/// The words before a number that is no money.
const BEFORE_OTHERS: [&str; 16] = [
    "block",
    "block:",
    "accounts:",
    "loans:",
    "vouchers:",
    "fees:",
    "entries:",
    "overdue:",
    "reputation",
    "merit",
    "gives",
    "lender",
    "borrower",
    "members:",
    "payees:",
    "settled:",
];
/// The starts of the words after one.
const AFTER_OTHERS: [&str; 27] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec", "second", "minute", "hour",
    "day", "week", "year", "block", "walk", "voucher", "payee", "member", "loan", "cover", "further", "KiB",
];

/// Each number in `text` that must be money, and lacks the symbol `Sh` or has fewer than its `decimals`.
fn bare_amounts(text: &str, decimals: usize) -> Vec<String> {
    let mut bare = Vec::new();
    for line in text.lines() {
        // What stands between backticks is to be typed, and 0.2 is a stranger's reputation.
        let prose =
            line.split('`').step_by(2).collect::<String>().replace("reputation of 0.2", "").replace("at 0.2.", "");
        let words: Vec<_> = prose.split_whitespace().map(|word| word.trim_start_matches('(')).collect();
        for (place, word) in words.iter().enumerate() {
            let number = word.trim_end_matches([',', '.', ';', ':', ')']);
            let (before, after) = (words[..place].last().unwrap_or(&""), words.get(place + 1).unwrap_or(&""));
            let is_id = place == 0 && number.len() == 8;
            let is_other = BEFORE_OTHERS.contains(before)
                || AFTER_OTHERS.iter().any(|start| after.starts_with(start))
                || AFTER_OTHERS[..12].contains(before);
            let is_wrong = match *before {
                _ if is_id || !number.starts_with(|first: char| first.is_ascii_digit()) => false,
                _ if !number.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') => false,
                "Sh" => number.split_once('.').map_or(0, |(_, fraction)| fraction.len()) < decimals,
                _ => !is_other,
            };
            bare.extend(is_wrong.then(|| format!("{number} in {line:?}")));
        }
    }
    bare
}

/// The text of a page, without its style or its tags.
fn text_of(page: &str) -> String {
    let body = page.split_once("<body>").unwrap().1;
    body.split('<').map(|part| part.split_once('>').map_or(part, |(_, text)| text)).collect::<Vec<_>>().join(" ")
}

/// All that a market's people are told in the course of their trade.
fn walk(market: &Coop) -> Vec<String> {
    let Coop { coop, mia, shops: [grocer, baker, _], chain } = market;
    let (bob, mut told) = (chain.user("Bob"), Vec::new());
    let mut say =
        |user: &User, line: &str| told.push(format!("$ {}\n{}", line.split(' ').next().unwrap(), said(user, line)));
    let [request, voucher, offer, invite, page, errand, answer] =
        ["request", "voucher", "offer", "invite", "page.html", "errand", "answer"].map(|name| coop.path(name));

    say(coop, &format!("cover invite --to @Mia --total 300 --for 100d --fee 2% --allow @Grocer=100 -o {invite}"));
    say(mia, &format!("cover join {invite}"));
    say(mia, "sync");
    say(mia, "cover allow --payee @Baker --amount 40");
    say(&bob, &format!("loan offer --to @Mia --amount 50 --backstop 5 --for 60d -o {offer}"));
    say(&bob, "status");
    chain.fund("Mia", 12);
    say(mia, "sync");
    say(mia, &format!("loan accept {offer}"));
    say(mia, "sync");
    say(mia, "reserve --payee @Baker --amount 3 --for 20d");
    say(baker, "policy --max-per-payer 70 --max-risk-total 20");
    for (shop, amount, flag) in [(grocer, "80", "--force"), (baker, "900", ""), (baker, "75", "--force")] {
        say(shop, "sync");
        say(shop, &format!("request {amount} -o {request}"));
        say(shop, "requests");
        say(mia, &format!("pay {request} -o {voucher}"));
        say(shop, &format!("accept {voucher} --report {page} {flag}"));
        if flag.is_empty() {
            say(mia, &format!("declined {voucher}"));
            say(shop, "requests cancel --all");
        }
        [shop, mia].into_iter().for_each(|user| say(user, "status"));
    }
    say(grocer, &format!("assess --payer @Mia --amount 333 --walks 100 --report {page}"));
    say(grocer, &format!("courier send -o {errand}"));
    say(&bob, &format!("courier carry {errand} -o {answer}"));
    say(grocer, &format!("courier receive {answer}"));
    say(baker, "sync");
    chain.pass(40 * DAY);
    chain.fund("Mia", 30);
    say(mia, "sync");
    say(mia, "send --to @Alice --amount 2");
    say(mia, "repay 5");
    say(&bob, "loan interest");
    say(coop, "cover collect");
    say(coop, "cover lock --payee @Cafe --amount 25 --for 300d");
    say(coop, "cover lower @Mia --total 200");
    say(coop, "cover notice @Mia");
    for user in [coop, mia, grocer, &bob] {
        ["sync", "status", "cover status", "history"].into_iter().for_each(|line| say(user, line));
    }
    told.push(text_of(&std::fs::read_to_string(&page).unwrap()));
    told
}

#[test]
fn no_command_shows_a_bare_amount() {
    for decimals in [0, 2, 3] {
        let market = Coop::new();
        name_the_money(&market, "SHILLING", "Sh", decimals);
        let told = walk(&market).join("\n");
        assert_eq!(bare_amounts(&told, decimals.into()), [""; 0], "with {decimals} decimals");
        assert!(!told.to_lowercase().contains("token"), "{told}");
        let eighty = ["Sh 80 ", "", "Sh 80.00 ", "Sh 80.000 "][usize::from(decimals)];
        assert!(told.contains(&format!("Accepted: {eighty}from")), "{told}");

        // A witness's name and weight come before its four amounts.
        let explained = said(&market.coop, "reputation @Mia");
        let witness = explained.lines().last().unwrap().split_whitespace().skip(2).collect::<Vec<_>>().join(" ");
        assert!(
            witness.matches("Sh ").count() == 4 && bare_amounts(&witness, decimals.into()).is_empty(),
            "{explained}"
        );
    }
}

#[test]
fn a_chain_that_names_nothing_shows_bare_amounts() {
    let told = walk(&Coop::new()).join("\n");
    assert!(
        told.contains("Accepted: 80 from") && told.contains("Tokens") && !told.contains("are not listed"),
        "{told}"
    );
    assert!(bare_amounts(&told, 0).len() > 100);
}

#[test]
fn amounts_are_rounded_to_the_decimals_and_never_to_nothing() {
    let units = |text: &str| amount::parse_or_zero(text).unwrap();
    for (symbol, decimals, exact, [written, down, near, up]) in [
        ("USh", 0, "1200", ["USh 1200"; 4]),
        ("USh", 0, "7.5", ["USh 7.5", "USh 7", "USh 8", "USh 8"]),
        ("USh", 0, "0.00123", ["USh 0.00123", "USh 0.0012", "USh 0.0012", "USh 0.0013"]),
        ("$", 2, "0", ["$0.00"; 4]),
        ("$", 2, "12.5", ["$12.50"; 4]),
        ("$", 2, "0.0149", ["$0.0149", "$0.01", "$0.01", "$0.02"]),
        ("$", 2, "0.000000000001", ["$0.000000000001"; 4]),
        ("KD", 3, "1.2344", ["KD 1.2344", "KD 1.234", "KD 1.234", "KD 1.235"]),
        ("Rs.", 3, "25", ["Rs. 25.000"; 4]),
    ] {
        money::put_in_force(Some(Currency::new("XYZ", symbol, decimals).unwrap()));
        let amount = units(exact);
        let shown = [money::written, readable::down, readable::near, readable::up].map(|write| write(amount));
        assert_eq!(shown, [written, down, near, up]);
        assert_eq!((Money(amount).to_string(), json!(Money(amount))), (written.into(), json!(exact)));
        assert_eq!((units(written), readable::part(amount, amount, readable::up)), (amount, written.into()));
    }
}

#[test]
fn the_name_of_the_money_can_be_typed_and_no_other() {
    let market = Coop::new();
    name_the_money(&market, "KES", "Ksh", 2);
    for typed in ["Ksh 12.50", "ksh12,5", "12.5 KES"] {
        assert_eq!(market.mia.ok(&["request", typed])["amount"], "12.5");
    }
    for typed in ["USD 12", "$12", "Ksh.60", "Ksh", "Ksh -5"] {
        assert_eq!(market.mia.run(&["request", typed]).status, Some(2), "{typed}");
    }
    let exact = said(&market.mia, &format!("pay {}", market.shops[0].message(&["request", "1.23456"])));
    assert!(exact.contains("Ksh 1.23456, and"), "{exact}");
}

#[test]
fn a_courier_brings_the_name() {
    let Coop { coop, mia, .. } = &Coop::new();
    let [errand, answer] = ["errand", "answer"].map(|name| mia.path(name));
    ok(coop, "council money --currency KES");
    ok(mia, &format!("courier send -o {errand}"));
    ok(coop, &format!("courier carry {errand} -o {answer}"));
    assert!(said(mia, &format!("courier receive {answer}")).contains("Free balance: Ksh 0.00."));
}

#[test]
fn no_help_speaks_of_tokens() {
    let (user, mut commands) = (User::default(), vec![Vec::<String>::new()]);
    while let Some(command) = commands.pop() {
        let help = user.run_in_words(&command.iter().map(String::as_str).chain(["--help"]).collect::<Vec<_>>()).stdout;
        assert!(help.contains("Usage") && !help.to_lowercase().contains("token"), "{command:?}: {help}");
        let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
        let names = listed.filter(|line| !line.starts_with("   ")).filter_map(|line| line.split_whitespace().next());
        commands.extend(names.filter(|name| *name != "help").map(|name| [&command[..], &[name.into()]].concat()));
    }
}

/// The rows of the history's CSV file, none of whose cells may have a comma.
fn csv_rows(user: &User) -> Vec<HashMap<String, String>> {
    let text = user.run_in_words(&["history", "--csv"]).stdout;
    let heading =
        "time,kind,direction,account,name,amount,paid,state,memo,id,zone,local_time,local_zone,change,currency,row_id";
    assert_eq!(text.lines().next(), Some(heading));
    let row = |line: &str| heading.split(',').map(String::from).zip(line.split(',').map(String::from)).collect();
    text.lines().skip(1).map(row).collect()
}

#[test]
fn the_history_sums_in_a_spreadsheet_and_loses_no_small_fee() {
    let market = Coop::new();
    name_the_money(&market, "UGX", "USh", 0);
    let Coop { coop, .. } = &market;
    ok(coop, "send --to @Mia --amount 7");
    let earlier = csv_rows(coop);
    ok(coop, "send --to @Mia --amount 7");
    ok(&market.mia, "send --to @Alice --amount 2.5");
    coop.ok(&["sync"]);

    let (all, history) = (csv_rows(coop), coop.ok(&["history"]));
    let signed = |cell: &str| cell.strip_prefix('-').map_or_else(|| units(&json!(cell)), |rest| -units(&json!(rest)));
    let change: i128 = all.iter().filter(|row| !row["change"].is_empty()).map(|row| signed(&row["change"])).sum();
    assert_eq!(change, units(&history["balance"]) - units(&history["opening_balance"]));
    let sends: Vec<_> = all.iter().filter(|row| row["kind"] == "send").map(|row| &row["change"]).collect();
    assert_eq!(sends, ["-7", "-7", "2.5"]);
    assert!(all.iter().all(|row| row["zone"] == "UTC" && row["currency"] == "UGX" && row["local_zone"].len() == 9));
    assert_eq!(all.iter().map(|row| &row["row_id"]).collect::<HashSet<_>>().len(), all.len());
    assert!(earlier.iter().all(|row| all.contains(row)));

    let fees: Vec<_> = rows(coop, "fee").iter().map(|row| units(&row["paid"]) as Balance).collect();
    let table = said(coop, "history");
    let total = readable::near(fees.iter().sum());
    assert!(total.starts_with("USh 0.") && !table.contains(" fee "), "{table}");
    assert!(table.contains(&format!("They come to {total} (fees: {})", fees.len())), "{table}");

    let layout = Layout { words: Default::default(), has_decimal_comma: false };
    let file = roll::csv(&coop.wallet(), &layout, Zone(|_| 0), market.chain.now_ms()).unwrap();
    let file = String::from_utf8(file).unwrap();
    assert!(file.lines().skip(1).all(|line| line.ends_with(",UGX")) && !file.contains("USh"), "{file}");
}
