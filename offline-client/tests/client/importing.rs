use offline_client::{
    study::{import, Conventions, Sources, Study},
    text::amount::Mark,
};
use overdraft_primitives::Balance;
use overdraft_risk::{
    confidence::{estimate, Effort, Method, Question},
    merit::Settings,
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::fs;
use tempfile::TempDir;

const LOANS: &str = "lender,borrower,amount,backstop\nZoë,payer,1234.5,10\nb,Zoë,1100000000,\n";
const HISTORY: &str = "payer,payee,amount,outcome,time\na,b,5,paid,1706659200\nb,a,2.5,defaulted,1706745600\n";

/// The snapshot made from one file, or the error.
fn imported(kind: &str, bytes: impl AsRef<[u8]>, conventions: Conventions) -> Result<Vec<u8>, String> {
    let folder = TempDir::new().unwrap();
    let (input, output) = (folder.path().join("in.csv"), folder.path().join("out"));
    fs::write(&input, bytes).unwrap();
    let given = |wanted| (kind == wanted).then_some(input.as_path());
    let sources =
        Sources { loans: given("loans"), accounts: given("accounts"), history: given("history"), conventions };
    let result = import(sources, &output).map_err(|error| error.to_string());
    assert_eq!(output.exists(), result.is_ok());
    result.map(|_| fs::read(output).unwrap())
}

fn read(kind: &str, bytes: impl AsRef<[u8]>) -> Result<Vec<u8>, String> {
    imported(kind, bytes, Conventions::default())
}

#[test]
fn a_file_as_people_save_it_gives_the_same_snapshot() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let saved: Vec<Vec<u8>> = vec![
        format!("\u{feff}{LOANS}").into(),
        utf16(&format!("\u{feff}{}", LOANS.replace(',', "\t")), u16::to_le_bytes),
        utf16(LOANS, u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(LOANS).0.into(),
        LOANS.replace('\n', "\r\n").into(),
        LOANS.replacen('ë', "e\u{308}", 1).into(),
        format!("```csv\n{LOANS}```\n").into(),
        LOANS.replace('\n', "\r").into(),
        format!("sep=;\n{}", LOANS.replace(',', ";").replace("1234.5", "1.234,5")).into(),
        format!("Loans, March\n\n{}", LOANS.replace('\n', "\n,,,\n\n")).into(),
        LOANS.replace("1100000000", "1.1E9").replace("1234.5", "\"1,234.50\"").into(),
        " Amount , BORROWER,note,Backstop,Lender\n1234.5, payer ,x,10, \"Zoë\"\n1100000000,Zoë,,,b".into(),
    ];
    for bytes in saved {
        assert!(read("loans", &bytes) == read("loans", LOANS), "{}", String::from_utf8_lossy(&bytes));
    }
    for (first, second) in [
        ("2024-01-31", "2024-02-01T00:00:00Z"),
        ("31/01/2024", "01/02/2024"),
        ("1/31/2024", "2/1/2024"),
        ("20240131", "20240201"),
    ] {
        let dated = HISTORY.replace("1706659200", first).replace("1706745600", second).replace("paid", "Paid");
        assert!(read("history", dated) == read("history", HISTORY), "{first}");
    }
}

#[test]
fn an_error_names_the_file_the_line_and_the_cause() {
    let cases = [
        (
            "loans",
            "Title\r\nlender,borrower,amount\r\n\r\na,b,5\r\n\r\na,b,-5\r\n",
            "line 6: amount: \"-5\" is negative",
        ),
        (
            "loans",
            "lender,borrower,amount\na,b,\"1,234\"\n",
            "line 2: amount: \"1,234\" is ambiguous: it could be 1234 or 1.234",
        ),
        ("loans", "lender;borrower;amount\na;b;1.234\n", "line 2: amount: \"1.234\" is ambiguous"),
        ("loans", "lender,borrower,amount\na,b,12,5\n", "line 2: \"5\" is past the last column"),
        ("loans", "lender,borrower,amount\na,,5\n", "line 2: borrower is empty"),
        ("loans", "lender,borrower,amount,backstop\na,b,5,6\n", "line 2: the backstop 6 is above the amount 5"),
        ("loans", "Title\nlender,amount\n", "line 2: the header lacks these columns: borrower"),
        ("loans", "lender,borrower,amount,Amount\n", "line 1: two columns are called amount"),
        ("loans", "", "line 1: the file is empty"),
        ("accounts", "account,reputation\na,1.5\n", "line 2: reputation: \"1.5\" is above 1"),
        ("accounts", "account,reputation\na,0.5\na,0.6\n", "line 3: an earlier row gives this account 0.5"),
        ("history", "payer,payee,amount,outcome,time\na,b,1,lost,5\n", "line 2: outcome: \"lost\" is not paid"),
        (
            "history",
            "payer,payee,amount,outcome,time\na,b,1,paid,01/02/2024\n",
            "line 2: time: \"01/02/2024\" is ambiguous",
        ),
    ];
    for (kind, text, cause) in cases {
        let error = read(kind, text).unwrap_err();
        assert!(error.contains(&format!("in.csv, {cause}")), "{error}");
    }
}

#[test]
fn another_row_or_an_option_settles_an_ambiguous_number() {
    let file = |first: &str, second: &str| format!("lender;borrower;amount\na;b;{first}\nb;c;{second}\n");
    assert!(read("loans", file("1.234", "2,5")) == read("loans", file("1234", "2.5")));
    assert!(read("loans", file("1,234", "2,5")) == read("loans", file("1.2340", "2.5")));
    let comma = Conventions { decimal: Some(Mark::Comma), dates: None };
    assert!(imported("loans", file("1.234", "2"), comma) == read("loans", file("1234", "2")));
}

#[test]
fn mixed_encodings_are_refused_and_names_that_look_alike_are_pointed_out() {
    let mixed = read("loans", [LOANS.as_bytes(), b"Zo\xeb,b,1,\n"].concat());
    assert!(mixed.unwrap_err().contains("line 4: this line is not UTF-8"));

    let folder = TempDir::new().unwrap();
    let path = folder.path().join("in.csv");
    fs::write(&path, "lender,borrower,amount,backstp\nann,Ann,1\nBo,BO.,1\n").unwrap();
    let summary = import(Sources { loans: Some(&path), ..Sources::default() }, &folder.path().join("out")).unwrap();
    let expected = ["\"backstp\" is ignored", "\"ann\" and \"Ann\"", "\"Bo\" and \"BO.\""];
    assert!(
        summary.warnings.len() == 3 && summary.warnings.iter().zip(expected).all(|(found, part)| found.contains(part))
    );
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let folder = TempDir::new().unwrap();
    let huge = folder.path().join("huge.csv");
    fs::File::create(&huge).unwrap().set_len(1 << 36).unwrap();
    let error = import(Sources { loans: Some(&huge), ..Sources::default() }, &folder.path().join("out")).unwrap_err();
    assert!(error.to_string().contains("limit of 512 MiB"));
}

#[test]
fn a_cut_snapshot_is_refused_and_a_corrupt_one_never_panics() {
    let rows: String = (0..40).map(|row| format!("n{},n{},{}\n", row * 7 % 11, row % 9, 5 + row % 3)).collect();
    let bytes = read("loans", format!("lender,borrower,amount\n{rows}")).unwrap();
    let (folder, mut rng) = (TempDir::new().unwrap(), ChaCha8Rng::seed_from_u64(1));
    let path = folder.path().join("study");
    let use_all = |bytes: &[u8], effort| -> offline_client::Result<()> {
        fs::write(&path, bytes).unwrap();
        let study = Study::open(&path)?;
        let payer = study.find("n1")?;
        estimate(study.graph()?, &Question::new(payer, u64::MAX.into()), &Method { effort, ..Method::default() })?;
        study.nodes_with(&study.reputations(&[payer], Settings::default())?)?;
        (0..study.accounts()).try_for_each(|account| study.name(account).map(drop))
    };
    use_all(&bytes, Effort::Walks(20)).unwrap();
    assert!((0..bytes.len()).all(|len| use_all(&bytes[..len], Effort::Walks(1)).is_err()));

    let corrupted = (0..3_000).map(|round| {
        let mut corrupt = bytes.clone();
        (0..1 + round % 3).for_each(|_| corrupt[rng.gen_range(0..bytes.len())] = [0, 1, 0xff, rng.gen()][round % 4]);
        use_all(&corrupt, if round % 2 == 0 { Effort::Walks(20) } else { Effort::Precision(Balance::MAX) })
    });
    assert!(corrupted.filter(Result::is_err).count() > 1_000);
}

#[test]
fn a_spreadsheets_day_numbers_are_dates_unless_the_file_counts_seconds() {
    let expected = read("history", include_str!("cases/history-serial-dates.expected.csv"));
    assert!(expected.is_ok() && read("history", include_str!("cases/history-serial-dates.csv")) == expected);
    let at =
        |first: &str, second: &str| read("history", HISTORY.replace("1706659200", first).replace("1706745600", second));
    assert!(at("45300.5", "2024-02-01") == at("2024-01-09T12:00:00Z", "2024-02-01"));
    assert!(at("0", "86400") == at("1970-01-01", "1970-01-02"));
}

#[test]
fn an_import_names_all_its_bad_rows_up_to_a_hundred() {
    let error = read("loans", "lender,borrower,amount,\na,b,25.000\n\"c,d,1\ne,f,1,500\ng,h,1.234\n").unwrap_err();
    let causes =
        ["line 2: amount: \"25.000\" is ambiguous", "line 3: a quote", "line 4: \"1,500\"", "3 rows are wrong"];
    assert!(causes.iter().all(|cause| error.contains(cause)), "{error}");
    let error = read("loans", format!("lender,borrower,amount\n{}", "a,b,x\n".repeat(500))).unwrap_err();
    assert!(error.contains("100 rows are wrong, and the rest of the file was not read"));
}
