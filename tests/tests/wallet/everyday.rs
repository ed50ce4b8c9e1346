use crate::town::*;
use serde_json::json;
use std::{fs, os::unix::fs::PermissionsExt};

const HOSTILE: &str = "=1+1\u{1b}[2J\n<script>alert(1)</script>\u{202e}";

#[test]
fn a_memo_and_a_name_stay_text_in_the_terminal_the_page_and_a_spreadsheet() {
    let mut town = Town::new();
    town.lend(60, |_| {});
    let (shop, bob) = (town.user("Shop"), town.user("Bob"));
    shop.ok(&["contact", "add", HOSTILE, &bob.address()]);
    shop.ok(&["contact", "add", "<img src=x>", &town.user("Alice").address()]);
    let request = shop.message(&["request", "5", "--memo", HOSTILE]);
    let voucher = bob.message(&["pay", &request]);

    let commands = [
        (&bob, &["pay", &request, "--yes"][..]),
        (&shop, &["accept", &voucher, "--force", "--report", "page.html"]),
        (&shop, &["status"]),
        (&shop, &["history"]),
        (&shop, &["contact", "list"]),
        (&shop, &["reputation"]),
    ];
    for (user, arguments) in commands {
        let run = Run::of(user.command_through(&[], arguments).env("CLICOLOR_FORCE", "1"));
        let shown = run.stdout + &run.stderr;
        assert!(
            shown.contains(r"=1+1\u{1b}[2J\n<script>") && !shown.contains("\u{1b}[2J") && !shown.contains('\u{202e}'),
            "{shown}"
        );
    }
    let page = fs::read_to_string(shop.path("page.html")).unwrap();
    assert!(
        page.contains("&lt;script&gt;")
            && page.contains("&lt;img")
            && !page.contains("<script")
            && !page.contains("<img")
    );
    shop.ok(&["history", "--csv", "history.csv"]);
    let csv = fs::read_to_string(shop.path("history.csv")).unwrap();
    assert_eq!((csv.matches(",'=1+1").count(), csv.matches(",=").count(), csv.lines().count()), (2, 0, 2));
    let entry = &shop.ok(&["history"])["history"][0];
    assert_eq!((&entry["memo"], &entry["state"]), (&json!(HOSTILE), &json!("pending")));
}

#[test]
fn colour_is_off_under_no_color() {
    let mut town = Town::new();
    let shop = town.user("Shop");
    let has_colour = |no_color| {
        let mut command = shop.command_through(&[], &["assess", "--payer", &shop.address(), "--amount", "1"]);
        Run::of(command.env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color)).stdout.contains('\u{1b}')
    };
    assert_eq!((has_colour(""), has_colour("1")), (true, false));
}

#[test]
fn a_payment_goes_through_pictures_files_and_pipes() {
    let mut town = Town::new();
    let (shop, bob) = (town.user("Shop"), town.user("Bob"));
    for name in ["code.png", "code.svg", "code.txt"] {
        shop.ok(&["request", "1", "-o", name]);
        bob.ok(&["pay", &shop.path(name), "-o", name]);
        let piped = fs::File::open(bob.path(name)).unwrap();
        Run::of(shop.command(&["accept", "-", "--force"]).stdin(piped)).json(0);
    }
    assert_eq!(pending(&shop), 3);
}

#[test]
fn no_output_overwrites_a_wallet_a_backup_or_a_key() {
    let shop = Town::new().user("Shop");
    shop.ok(&["backup", "copy"]);
    shop.ok(&["key", "export", "key.json"]);
    for name in ["copy", "key.json"] {
        let before = fs::read(shop.path(name)).unwrap();
        for command in [&["request", "1", "-o"][..], &["history", "--csv"], &["snapshot", "export", "-o"]] {
            shop.fails(&[command, &[name]].concat(), "is not overwritten");
        }
        assert_eq!(fs::read(shop.path(name)).unwrap(), before);
    }
    shop.fails(&["request", "1", "-o", "wallet/wallet.db"], "is not overwritten");
    assert_eq!(shop.ok(&["status"])["free"], "1");

    shop.ok(&["request", "1", "-o", "request"]);
    let second = shop.message(&["request", "2", "-o", "request"]);
    assert_eq!(fs::read_to_string(shop.path("request")).unwrap().trim(), second);
}

#[test]
fn a_contact_stands_for_its_address_and_is_never_moved_silently() {
    let mut town = Town::new();
    let (shop, bob) = (town.user("Shop"), town.user("Bob").address());
    shop.ok(&["contact", "add", "Zoë", &bob]);
    assert_eq!(shop.ok(&["trust", "add", "ZOË"])["trusted"][0]["address"], bob);
    shop.fails(&["contact", "add", "zoë", &shop.address()], "remove it first");
    shop.fails(&["trust", "add", "Zoe"], "neither an address nor a contact");
    shop.fails(&["trust", "add", &bob.replace('H', "J")], "typo");
}

#[test]
fn a_key_is_encrypted_in_files_that_only_its_owner_reads_and_is_never_printed() {
    const PHRASE: &str = "legal winner thank year wave sausage worth useful legal winner thank yellow";
    let (mut town, user, heir) = (Town::new(), User::default(), User::default());
    fs::write(user.path("spec.json"), Sandbox::for_node(Vec::new(), || {}).raw_spec().to_string()).unwrap();
    let misspelt = user.run(&["init", "--chain-spec", "spec.json", "--suri", &PHRASE.replace("yellow", "yelow")]);
    let made = user.run(&["init", "--chain-spec", "spec.json", "--suri", &format!(" {}\n", PHRASE.to_uppercase())]);
    assert!(misspelt.json(1)["error"].to_string().contains("misspelt"));
    assert!([&misspelt, &made].iter().all(|run| !format!("{run:?}").to_lowercase().contains("sausage")));
    user.fails(&["init", "--chain-spec", "spec.json"], "holds a wallet already");
    user.fails(&["status"], "no snapshot");

    user.ok(&["key", "export", "key.json"]);
    user.ok(&["backup", "copy"]);
    let offline_client::keys::Key::Sr25519(pair) = user.wallet().key().unwrap().open(PASSWORD).unwrap() else {
        panic!()
    };
    let secret = sp_core::Pair::to_raw_vec(&pair);
    for name in ["wallet", "wallet/wallet.db", "key.json", "copy"] {
        assert_eq!(fs::metadata(user.path(name)).unwrap().permissions().mode() & 0o077, 0, "{name}");
        assert!(!fs::read(user.path(name)).unwrap_or_default().windows(32).any(|bytes| bytes == &secret[32..]));
    }
    let imported = heir.ok(&["init", "--chain-spec", &user.path("spec.json"), "--key-file", &user.path("key.json")]);
    assert_eq!(imported["address"], made.json(0)["address"]);

    let bob = town.user("Bob");
    Run::of(bob.command(&["key", "password"]).env("OVERDRAFT_NEW_PASSWORD", "new")).json(0);
    assert!(bob.wallet().key().unwrap().open(PASSWORD).is_err() && bob.wallet().key().unwrap().open("new").is_ok());
}

#[test]
fn offline_commands_open_no_socket() {
    let mut town = Town::new();
    let (shop, bob, alice) = (town.user("Shop"), town.user("Bob"), town.user("Alice"));
    let traced = |user: &User, arguments: &[&str]| {
        let tracer = ["strace", "-f", "-qq", "-e", "trace=%network,execve", "-o", "trace"];
        let run = Run::of(&mut user.command_through(&tracer, &[&["--json", "--yes"], arguments].concat()));
        let trace = fs::read_to_string(user.path("trace")).unwrap();
        assert!(trace.lines().count() == 1 && trace.contains("execve"), "{arguments:?}: {trace}");
        run.json(0)["message"].as_str().unwrap_or_default().to_owned()
    };
    let voucher = traced(&bob, &["pay", &traced(&shop, &["request", "5"])]);
    traced(&shop, &["accept", &voucher, "--force"]);
    traced(
        &bob,
        &[
            "loan",
            "accept",
            &traced(&alice, &["loan", "offer", "--to", &bob.address(), "--amount", "9", "--for", "1d"]),
        ],
    );
    traced(&shop, &["assess", "--payer", &bob.address(), "--amount", "5"]);
    traced(&shop, &["status"]);
    traced(&shop, &["reputation"]);
}

#[test]
fn completions_name_the_commands() {
    let script = Run::of(&mut User::default().command_through(&[], &["completions", "bash"])).stdout;
    assert!(script.contains("--min-confidence") && script.contains("write-off"));
}
