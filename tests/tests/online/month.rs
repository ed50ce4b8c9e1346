//! A treasurer's whole month, through the real command, with books that must balance to the last unit.

use crate::{coop::*, *};
use offline_client::text::amount::parse_or_zero;
use overdraft_e2e::{User, DAY};
use serde_json::json;

const STALLS: [&str; 2] = ["Grocer", "Baker"];
/// One name would run as a formula, and one as a script.
const MEMBERS: [(&str, &str); 5] =
    [("Ana", "Ana"), ("Ben", "=1+1"), ("Cheat", "<script>Cheat</script>"), ("Di", "Di"), ("Eli", "Eli")];

fn signed(text: &str) -> i128 {
    let size = parse_or_zero(text.trim_start_matches('-')).unwrap() as i128;
    if text.starts_with('-') {
        -size
    } else {
        size
    }
}

fn columns(row: &Value) -> [i128; 3] {
    ["coins", "debts", "cash"].map(|column| signed(row[column].as_str().unwrap()))
}

fn sum(rows: impl Iterator<Item = [i128; 3]>) -> [i128; 3] {
    rows.fold([0; 3], |sum, row| std::array::from_fn(|column| sum[column] + row[column]))
}

fn each(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().unwrap().iter()
}

/// The row of `list` for the account `//name`.
fn of<'a>(list: &'a Value, name: &str) -> &'a Value {
    each(list).find(|row| row["address"] == dev_address(name)).unwrap_or_else(|| panic!("{name} is not in {list}"))
}

/// `books` without what depends on its reader: names, and the moment of reading.
fn figures(books: &Value) -> Value {
    let mut books = books.clone();
    for list in ["debtors", "stalls", "losses"] {
        books[list].as_array_mut().unwrap().iter_mut().for_each(|row| row["name"] = Value::Null);
    }
    ["opening", "movements", "closing", "position", "debtors", "debts_by_age", "stalls", "losses"]
        .map(|part| books[part].take())
        .into()
}

/// Those whom `desk debts` lists.
fn people(coop: &User) -> Value {
    each(&ok(coop, "desk debts")["people"]).map(|row| row["who"].clone()).collect()
}

fn buy(member: &User, stall: &User, amount: &str) {
    ok(stall, "sync");
    stall.ok(&["accept", &member.pay(stall, amount), "--force"]);
    ok(stall, "sync");
}

fn join(member: &User, invitation: &Value) {
    ok(member, "sync");
    member.ok(&["cover", "join", invitation["message"].as_str().unwrap()]);
    ok(member, "sync");
}

#[test]
fn the_books_of_a_whole_month_balance_to_the_last_unit() {
    let chain = Chain::dev();
    chain.pass(DAY + DAY / 2);
    ok(&chain.user("Alice"), "council money --currency KES");
    let (coop, [grocer, baker]) = (chain.funded("Coop", 100_000), STALLS.map(|name| chain.user(name)));
    let members = MEMBERS.map(|(key, _)| chain.user(key));
    let [ana, ben, cheat, di, eli] = &members;
    let file = |name: &str, text: String| std::fs::write(coop.path(name), text).map(|()| coop.path(name)).unwrap();

    // The first week: enrol, and trade.
    let stalls = STALLS.map(|name| format!("{},{name},20000\n", dev_address(name))).concat();
    ok(&coop, &format!("cover lock --for 90d --csv {}", file("stalls.csv", format!("payee,name,amount\n{stalls}"))));
    let list = MEMBERS.map(|(key, name)| format!("{},{name},3000\n", dev_address(key))).concat();
    let terms = "--for 40d --fee 2% --notice 8d --repay-within 10d";
    let list = file("members.csv", format!("member,name,total\n{list}"));
    let invited = ok(&coop, &format!("cover invite --csv {list} --folder {} {terms}", coop.path("codes")));
    members.iter().zip(each(&invited["invitations"])).for_each(|(member, invitation)| join(member, invitation));
    for (member, stall, amount) in [
        (ana, &grocer, "800"),
        (ben, &grocer, "300"),
        (cheat, &baker, "2500"),
        (di, &baker, "400"),
        (eli, &grocer, "150.55"),
    ] {
        buy(member, stall, amount);
    }

    // The second: cash in and out, and wages.
    chain.pass(7 * DAY);
    assert_eq!(ok(&coop, "desk cash-in Ana --all")["cash_in"]["cash"], "816");
    refused(&coop, "desk cash-in Ana 999.995", "not_cash", "fewer decimals");
    ok(&coop, "desk cash-in Ana 1000");
    buy(ana, &baker, "250");
    ok(&grocer, "desk cash-out 1000 --to @Coop");
    ok(&coop, "desk hand-over Grocer");
    ok(&coop, &format!("send --id wages --csv {}", file("wages.csv", "to,amount\nDi,500\nEli,0\n".into())));

    // The third: the overdue are suspended, a deputy collects, and a key is lost.
    chain.pass(7 * DAY);
    assert_eq!(ok(&coop, "cover suspend --overdue")["actions"].as_array().unwrap().len(), 4);
    refused(&coop, "cover suspend Di", "suspended_already", "Di");
    let deputy = chain.funded("Deputy", 5);
    assert_told_to_name_the_guarantor(&deputy);
    assert_eq!(ok(&deputy, "cover collect --for @Coop")["actions"][0]["amount"], "408");
    assert_adds_up(&deputy);
    assert_eq!(ok(&coop, "cover reinstate --all")["actions"][0]["account"], dev_address("Di"));
    let new_eli = chain.user("NewEli");
    ok(&coop, "cover notice Eli");
    join(&new_eli, &ok(&coop, &format!("cover invite --to @NewEli --total 3000 {terms}")));
    ok(&coop, "desk link Eli --to @NewEli");
    assert_eq!(of(&people(&coop), "NewEli")["name"], "Eli");
    buy(&new_eli, &grocer, "100");
    assert_eq!(ok(&coop, "desk cash-in @NewEli 200")["cash_in"]["still_owes"], "55.561");

    // The fourth: a second till, a leaver, a cheat, and the renewals.
    chain.pass(7 * DAY);
    let till = chain.user("Till");
    ok(&coop, "cover lock --payee @Till --amount 5000 --for 60d");
    ok(&coop, "desk link @Till --to Baker");
    buy(&new_eli, &till, "50");
    ok(&baker, "desk cash-out 700 --to @Coop");
    ok(&coop, "cover notice @Ben");
    ok(&coop, "cover forgive @Ben 106");
    ok(&coop, "cover notice @Cheat");
    assert_eq!(ok(&coop, "cover renew --for 90d")["left_out"].as_array().unwrap().len(), 3);

    // What happens in February is not in January's books.
    chain.pass(12 * DAY);
    ok(&coop, "cover forgive @Cheat --all");
    ok(&coop, "desk hand-over Baker");

    let january = ok(&coop, "books --month last");
    assert_eq!((&january["check"]["result"], &january["currency"]["code"]), (&json!("reconciled"), &json!("KES")));
    let position = json!({ "in_circulation": "3692.55", "cash": "1016", "waiting": "700", "debts": "2856.561", "surplus": "-519.989" });
    assert_eq!(january["position"], position);
    let owed = ["Ben", "Cheat", "NewEli"].map(|name| of(&january["debtors"], name)["owed"].clone());
    assert_eq!(owed, ["200", "2550", "106.561"]);
    assert_eq!(
        (&of(&january["debtors"], "NewEli")["name"], &january["debts_by_age"][1]),
        (&json!("Eli"), &json!("2856.561"))
    );
    assert_eq!(STALLS.map(|name| of(&january["stalls"], name)["drawn"].clone()), ["1350.55", "2950"]);
    assert_eq!(january["losses"].as_array().unwrap().len(), 1);

    let (february, whole) = (ok(&coop, "books --month this"), ok(&coop, "books"));
    assert_eq!([&february["opening"], &february["closing"]], [&january["closing"], &whole["closing"]]);
    assert_eq!(of(&february["losses"], "Cheat")["forgiven"], "2550");
    for books in [&january, &february, &whole] {
        assert_eq!(
            sum([&books["opening"]].into_iter().chain(each(&books["movements"])).map(columns)),
            columns(&books["closing"])
        );
    }

    // They come to what the wallet has proved for itself.
    ok(&coop, "sync");
    let (status, covers) = (ok(&coop, "status"), ok(&coop, "cover status"));
    let owed = each(&covers["members"]).map(|member| units(&member["owed"])).sum();
    assert_eq!(columns(&whole["closing"]), [units(&status["free"]) + units(&status["held"]), owed, signed("316")]);
    assert_adds_up(&coop);

    let auditor = chain.user("Auditor");
    let audited = auditor.run_locked(&["books", "--of", &coop.address(), "--month", "2026-01"]).json(0);
    assert_eq!(figures(&audited), figures(&january));

    let statement = &ok(&coop, "books --member @NewEli")["statement"];
    let kinds: Vec<_> = each(&statement["lines"]).map(|line| line["kind"].as_str().unwrap()).collect();
    assert_eq!(kinds, ["draw", "draw-fee", "draw", "draw-fee", "repaid-in-cash", "repaid-in-cash", "draw", "draw-fee"]);
    assert_eq!(statement["closing"], "106.561");

    // The files sum in a spreadsheet, and names stay text in them.
    let (sheet, page) = (coop.path("february.csv"), coop.path("january.html"));
    ok(&coop, &format!("books --month this --csv {sheet}"));
    ok(&coop, &format!("books --month last --html {page}"));
    let [sheet, page] = [sheet, page].map(|path| std::fs::read_to_string(path).unwrap());
    let cells = sheet.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>());
    assert_eq!(sum(cells.map(|cells| [8, 9, 10].map(|column| signed(cells[column])))), columns(&february["closing"]));
    assert!(sheet.contains(",'=1+1,") && !sheet.contains(",=1+1"), "{sheet}");
    assert!(page.contains("&lt;script&gt;Cheat") && !page.contains("<script") && page.contains("<rect"), "{page}");
    assert!(page.contains("3692.55") && page.contains("Shortfall"), "{page}");
}

/// A deputy that forgets to say whose debts it collects is told how.
fn assert_told_to_name_the_guarantor(deputy: &User) {
    let run = deputy.run_in_words(&["cover", "collect"]);
    assert!(run.stdout.contains("give --for"), "{run:#?}");
}
