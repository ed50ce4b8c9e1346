//! Lists of members, shops and contacts, and enrolling from a card, through the real command.

use crate::{coop::*, *};
use overdraft_e2e::{Run, User, DAY};
use serde_json::json;
use std::fs;

fn case(name: &str) -> String {
    format!("{}/tests/online/lists/{name}", std::env::var("CARGO_MANIFEST_DIR").unwrap())
}

/// Writes a list in which `@Name` stands for that account's address, and gives its path.
fn list(user: &User, text: &str) -> String {
    let names = ["Alice", "Bob", "Charlie", "Dave", "Mia", "Grocer", "Baker", "Cafe"];
    let text = names.iter().fold(text.to_string(), |text, name| text.replace(&format!("@{name}"), &dev_address(name)));
    fs::write(user.path("list.csv"), text).unwrap();
    user.path("list.csv")
}

fn invite(user: &User, path: &str, more: &[&str]) -> Run {
    user.run(&[&["cover", "invite", "--csv", path, "--folder", &user.path("out"), "--for", "90d"], more].concat())
}

fn lock(user: &User, path: &str, more: &[&str]) -> Run {
    user.run(&[&["cover", "lock", "--csv", path, "--for", "90d"], more].concat())
}

/// One field of each element of `array`.
fn each(array: &Value, field: &str) -> Value {
    array.as_array().unwrap().iter().map(|element| element[field].clone()).collect()
}

fn limits(run: Run) -> Value {
    each(&run.json(0)["invitations"], "limit")
}

/// The lines that a refused list names, and its sentence.
fn bad_lines(run: Run) -> (Value, String) {
    let error = run.json(1);
    assert_eq!(error["code"], "bad_row", "{error}");
    (each(&error["rows"], "line"), error["error"].as_str().unwrap().into())
}

fn signed(user: &User) -> usize {
    user.wallet().invitation_store().all().unwrap().len()
}

fn contacts(user: &User) -> Vec<String> {
    let mut names: Vec<_> = user.wallet().contacts().names().unwrap().0.into_values().collect();
    names.sort();
    names
}

fn sizes(user: &User) -> [Value; 2] {
    let status = user.ok(&["cover", "status"]);
    let covers = status["covers"].as_array().unwrap();
    ["Charlie", "Dave"]
        .map(|name| covers.iter().find(|own| own["payee"] == dev_address(name)).unwrap()["amount"].clone())
}

#[test]
fn a_list_that_could_be_misread_names_its_lines_and_signs_nothing() {
    let coop = Chain::dev().user("Alice");
    for (file, lines, cause) in [
        ("members-open-quote.csv", json!([3]), "a quote opens here"),
        ("members-spare-columns.csv", json!([3]), "\"1,500\" has fallen into two columns"),
        ("members-point-thousands.csv", json!([3, 4]), "--decimal"),
        ("members-three-faults.csv", json!([3, 4, 6]), "on line 2"),
    ] {
        let (named, error) = bad_lines(invite(&coop, &case(file), &[]));
        assert!(named == lines && error.contains(cause), "{file}: {error}");
    }
    assert_eq!(signed(&coop), 0);
    let thousands = invite(&coop, &case("members-point-thousands.csv"), &["--decimal", "comma"]);
    assert_eq!(limits(thousands), json!(["800", "1500", "25000"]));
}

#[test]
fn a_member_that_cannot_be_invited_is_named_with_the_rows_that_cannot_be_read() {
    let Coop { chain, .. } = &Coop::with("--total 50");
    let rival = chain.user("Bob");
    let path = list(&rival, "member,name,total\n@Mia,Mia,5\n@Dave,Dave,five\n@Bob,Me,5\n@Charlie,Charlie,5\n");
    let (lines, error) = bad_lines(invite(&rival, &path, &[]));
    assert_eq!(lines, json!([2, 3, 4]));
    assert!(error.contains("line 2: Mia: the member has another guarantor"), "{error}");
    assert_eq!((signed(&rival), contacts(&rival).len()), (0, 0));
    assert_eq!(invite(&rival, &path, &[]).stderr.matches("list.csv, line").count(), 3);
}

#[test]
fn the_markets_own_money_is_read_and_another_is_not() {
    let coop = Chain::dev().user("Alice");
    assert_eq!(limits(invite(&coop, &case("members-currency.csv"), &[])), json!(["60", "1200"]));
    assert_eq!(bad_lines(invite(&coop, &list(&coop, "member,limit\n@Bob,$5\n@Dave,€5\n"), &[])).0, json!([3]));

    ok(&coop, "council money --currency KES --symbol Ksh");
    ok(&coop, "sync");
    let path = list(&coop, "member,Limit (KES)\n@Bob,\"Ksh 1,200.50\"\n@Dave,60 kes\n@Mia,Ksh. 70\n@Cafe,80/=\n");
    let run = invite(&coop, &path, &[]);
    assert!(run.stderr.contains("limit Ksh 1200.50"), "{run:?}");
    assert_eq!(limits(run), json!(["1200.5", "60", "70", "80"]));
    let (lines, error) = bad_lines(invite(&coop, &case("members-currency.csv"), &[]));
    assert!(lines == json!([2, 3]) && error.contains("which is KES"), "{error}");
    assert_eq!(bad_lines(invite(&coop, &list(&coop, "member,limit\n@Bob,Ksh.60\n"), &[])).0, json!([2]));
}

#[test]
fn a_contact_is_found_in_any_encoding_and_with_any_apostrophe() {
    let coop = Chain::dev().user("Alice");
    coop.ok(&["contact", "add", "Łucja Wąs", &dev_address("Bob")]);
    coop.ok(&["contact", "add", "Awa N'Diaye", &dev_address("Dave")]);
    let member = |run: Run| run.json(0)["invitations"][0]["member"].clone();
    assert_eq!(member(invite(&coop, &case("members-cp1250.csv"), &["--encoding", "windows-1250"])), dev_address("Bob"));
    assert!(invite(&coop, &case("members-cp1250.csv"), &[]).stderr.contains("--encoding"));
    assert_eq!(member(invite(&coop, &case("members-apostrophe.csv"), &[])), dev_address("Dave"));
}

#[test]
fn a_list_of_covers_says_what_is_there_already_and_a_target_adds_only_what_is_lacking() {
    let chain = Chain::dev();
    let (coop, twice) = (chain.user("Alice"), case("shops-twice.csv"));
    assert_eq!(bad_lines(lock(&coop, &case("shops-extend-only.csv"), &[])).0, json!([2, 3]));
    assert!(!lock(&coop, &twice, &[]).stderr.contains("already"));

    chain.pass(DAY);
    let before = coop.ok(&["sync"])["free"].clone();
    assert_eq!(lock(&coop, &twice, &["--target"]).json(0)["actions"], json!([]));
    assert_eq!((sizes(&coop), &coop.ok(&["sync"])["free"]), (["200", "150"].map(Value::from), &before));

    let again = lock(&coop, &twice, &[]);
    for words in ["already 200, becomes 400", "already 150, becomes 300", "give --target"] {
        assert!(again.stderr.contains(words), "{again:?}");
    }
    let path = list(&coop, "name,address,amount\nCharlie's,@Charlie,450\nDave's,@Dave,100\n");
    let covers = &lock(&coop, &path, &["--target"]).json(0)["covers"];
    assert_eq!([each(covers, "after"), each(covers, "changed")], [json!(["450", "300"]), json!([true, false])]);
    assert_eq!(
        (sizes(&coop), contacts(&coop)),
        (["450", "300"].map(Value::from), ["Charlie's", "Dave's"].map(String::from).into())
    );

    let end = || coop.ok(&["cover", "status"])["covers"][0]["end"].as_u64().unwrap();
    let day = DAY.as_millis() as u64 / coop.wallet().snapshot_store().rules().unwrap().block_ms;
    for (days, path, flags) in [(10, case("shops-extend-only.csv"), &[][..]), (50, twice, &["--target"])] {
        let old = end();
        chain.pass(days * DAY);
        lock(&coop, &path, flags).json(0);
        assert_eq!(((end() - old) / day, sizes(&coop)), (days.into(), ["450", "300"].map(Value::from)));
    }
}

#[test]
fn a_list_of_covers_names_every_row_that_cannot_be_locked() {
    let Coop { coop, .. } = &Coop::new();
    let path = list(coop, "payee,amount\n@Grocer,5\n@Bob,5\n@Alice,5\n@Dave,0\n");
    assert_eq!(bad_lines(lock(coop, &path, &[])).0, json!([2, 4, 5]));
    let path = list(coop, "payee,amount\n@Grocer,5\n@Bob,-5\n@Dave,0\n");
    assert_eq!(bad_lines(lock(coop, &path, &[])).0, json!([2, 3, 4]));
    assert_eq!(ok(coop, "cover status")["covers"].as_array().unwrap().len(), 3);
}

#[test]
fn locking_lapsed_covers_again_shows_the_worst_case_that_the_status_then_does() {
    for (terms, all_members) in [("--limit 60", "150"), ("--total 120", "120")] {
        let market = Coop::with(terms);
        market.buy(0, "50");
        market.shops[0].ok(&["sync"]);
        market.chain.pass(201 * DAY);
        market.sync_all();
        market.admit(terms);
        let amount = if terms.contains("total") { 500 } else { 100 };
        let shown = ok(&market.coop, &format!("cover lock --payee @Grocer --amount {amount} --for 90d"));
        assert_eq!(shown["worst_case"], ok(&market.coop, "cover status")["worst_case"]);
        assert_eq!(shown["worst_case"]["all_members"], all_members);
    }
}

#[test]
fn a_list_that_could_not_be_written_is_run_again_and_leaves_one_invitation_each() {
    let chain = Chain::dev();
    let [coop, mia] = ["Alice", "Mia"].map(|name| chain.user(name));
    let (path, picture) = (list(&coop, "member,total\n@Bob,5\n@Mia,6\n"), format!("out/{}.png", mia.address()));
    fs::create_dir_all(coop.path(&picture)).unwrap();
    let error = invite(&coop, &path, &[]).json(1);
    assert!(
        error["code"] == "storage_failed" && error["error"].to_string().contains("Everything is signed"),
        "{error}"
    );

    fs::remove_dir(coop.path(&picture)).unwrap();
    chain.pass(DAY);
    coop.ok(&["sync"]);
    let again = invite(&coop, &path, &[]).json(0);
    assert_eq!((each(&again["invitations"], "repeated"), signed(&coop)), (json!([true, true]), 2));
    assert_eq!(again["warnings"], json!([]));
    mia.ok(&["cover", "join", &coop.path(&picture)]);
    assert_eq!(mia.ok(&["sync"])["memberships"][0]["state"], "registered");

    // Other terms, a withdrawal and a deadline that is near each take a new invitation.
    let is_repeated =
        |total| ok(&coop, &format!("cover invite --to @Bob --total {total} --for 90d"))["repeated"].clone();
    assert_eq!([5, 7, 7].map(is_repeated), [true, false, true]);
    ok(&coop, "cover withdraw @Bob");
    assert_eq!([7, 7].map(is_repeated), [false, true]);
    chain.pass(13 * DAY / 2);
    coop.ok(&["sync"]);
    assert_eq!(is_repeated(7), false);
}

#[test]
fn a_lists_confirmation_names_whoever_owes_and_whose_terms_change() {
    let market = Coop::with("--total 120 --fee 2%");
    market.buy(0, "50");
    for user in [&market.shops[0], &market.coop] {
        user.ok(&["sync"]);
    }
    let path = list(&market.coop, "member,name,total\n@Mia,Mia Sol,120\n@Bob,Bob,120\n");
    let warnings = invite(&market.coop, &path, &[]).json(0)["warnings"].to_string();
    assert!(
        warnings.contains("Mia Sol owes you 51") && warnings.contains("Mia Sol: the guarantor's fee"),
        "{warnings}"
    );
    assert!(!warnings.contains("Bob"), "{warnings}");
}

#[test]
fn a_stall_that_syncs_weekly_is_guaranteed_on_its_last_day_offline() {
    for (terms, often, guaranteed) in [("", "3 days", "0"), ("--shops-sync-every 7d", "7 days", "20")] {
        let market = Coop::with(&format!("--limit 60 {terms}"));
        let shown = run(&market.coop, &format!("cover invite --to @Bob --limit 60 --for 9d {terms}")).stderr;
        assert!(shown.contains("Shops must sync") && shown.contains(&format!("at least once in {often}")), "{shown}");
        market.chain.pass(7 * DAY);
        assert_eq!(market.buy(0, "20")["guaranteed"], guaranteed);
    }
}

#[test]
fn a_newcomer_is_enrolled_from_its_card_in_any_form() {
    let chain = Chain::dev();
    let mia = chain.user("Mia");
    for (name, file) in [
        ("Zoë", "a.png"),
        ("فاطمة علي", "b.png"),
        ("Łucja Wąs", "c.png"),
        ("Mia: <b> & 'co'", "d.svg"),
        ("李明", "e.txt"),
    ] {
        let card = mia.message(&["contact", "card", "--name", name, "-o", &mia.path(file)]);
        for source in [mia.path(file), card] {
            let coop = chain.user("Alice");
            let run = coop.run(&["cover", "invite", "--to", &source, "--total", "50", "--for", "30d"]);
            assert!(run.stderr.contains(&format!("{name} ({})", mia.address())), "{run:?}");
            assert_eq!((&run.json(0)["member"], contacts(&coop)), (&json!(mia.address()), vec![name.to_string()]));
        }
    }
    let coop = chain.user("Alice");
    coop.ok(&["contact", "add", "Zoë", &dev_address("Bob")]);
    let invited = coop.ok(&["cover", "invite", "--to", &mia.path("a.png"), "--total", "50", "--for", "30d"]);
    assert!(invited["warnings"].to_string().contains("that is your name for"), "{invited}");
    assert_eq!(coop.wallet().contacts().resolve("Zoë").unwrap(), dev_key("Bob").account());
    mia.ok(&["cover", "join", invited["message"].as_str().unwrap()]);
    coop.fails(&["cover", "invite", "--to", &list(&coop, "nobody"), "--total", "5", "--for", "9d"], "holds no address");
}

#[test]
fn a_lists_names_become_contacts_and_stay_text_on_its_sheet() {
    let coop = Chain::dev().user("Alice");
    coop.ok(&["contact", "add", "Old Dave", &dev_address("Dave")]);
    let path = list(&coop, "Name,Address,Total\n<script>x</script>,@Bob,5\nNew Dave,@Dave,6\n,@Mia,7\n");
    let made = invite(&coop, &path, &[]).json(0);
    assert_eq!(contacts(&coop), ["<script>x</script>", "Old Dave"]);
    assert!(made["warnings"].to_string().contains("keeps its name"), "{made}");
    let sheet = fs::read_to_string(made["sheet"].as_str().unwrap()).unwrap();
    assert_eq!(sheet.matches("<svg").count(), 3);
    assert!(sheet.contains(">&lt;script&gt;x") && sheet.contains(">Old Dave<") && !sheet.contains("<script"));
}

#[test]
fn a_second_name_for_an_address_names_the_first_and_asks() {
    let coop = Chain::dev().user("Alice");
    let text = fs::read_to_string(case("contacts-same-address.txt")).unwrap();
    let add =
        |line: &str| coop.run_in_words(&[&["contact", "add"], &line.split('\t').collect::<Vec<_>>()[..]].concat());
    let runs: Vec<_> = text.lines().map(add).collect();
    assert!(runs[0].status == Some(0) && runs[1].status == Some(1) && runs[1].stderr.contains("Rosa Vega"), "{runs:?}");
    assert_eq!(contacts(&coop), ["Rosa Vega"]);
    assert!(coop.run(&["contact", "add", "Pedro Sol", &dev_address("Bob")]).stderr.contains("Rosa Vega"));
    assert_eq!(contacts(&coop), ["Pedro Sol"]);
}

#[test]
fn contacts_are_imported_all_or_none() {
    let coop = Chain::dev().user("Alice");
    let bad = list(&coop, "name,address\nAnn,@Bob\nANN,@Dave\nBo,@Bob\n,@Mia\nCy,5Fnot\nDi,@Cafe\n");
    assert_eq!(bad_lines(coop.run(&["contact", "import", &bad])).0, json!([3, 4, 5, 6]));
    assert!(contacts(&coop).is_empty());

    let good = list(&coop, "Address;Name\r\n@Bob;Ann  Lee\r\n@Dave;Zoë\r\n@Bob;Ann Lee\r\n");
    assert_eq!([(); 2].map(|()| coop.ok(&["contact", "import", &good])["added"].clone()), [2, 0]);
    let renaming = list(&coop, "name,address\nAnn Ray,@Bob\nCy,@Mia\n");
    assert_eq!(coop.run_in_words(&["--json", "contact", "import", &renaming]).json(1)["code"], "named_already");
    assert_eq!(contacts(&coop), ["Ann Lee", "Zoë"]);
    assert_eq!(coop.ok(&["contact", "import", &renaming])["renamed"], 1);
    assert_eq!(contacts(&coop), ["Ann Ray", "Cy", "Zoë"]);
}
