//! CSV files as other programs export them: with floats, and in the code pages of their countries.

use crate::command::{case, Shop};
use encoding_rs::{
    Encoding, GBK, KOI8_R, MACINTOSH, SHIFT_JIS, WINDOWS_1250, WINDOWS_1252, WINDOWS_1253, WINDOWS_1256,
};
use offline_client::study::Study;
use overdraft_primitives::{Balance, TOKEN};
use std::fs;

#[derive(Debug)]
struct Imported {
    names: Vec<String>,
    /// The amounts of the loans above zero, from the smallest.
    amounts: Vec<Balance>,
    warnings: String,
}

fn import(options: &[&str], bytes: impl AsRef<[u8]>) -> Result<Imported, String> {
    let shop = Shop::new();
    let (input, output) = (shop.file("in.csv", bytes), shop.path("out"));
    let summary = shop.run(&[&["snapshot", "import", "-o", &output], options, &[&input]].concat())?;
    let study = Study::open(output.as_ref()).unwrap();
    let graph = study.graph().unwrap();
    let mut amounts: Vec<_> =
        graph.edges.iter().zip(0..).map(|(_, at)| graph.crossing(at).unwrap().terms.amount).collect();
    amounts.sort_unstable();
    let names = (0..study.accounts()).map(|account| study.name(account).unwrap().into()).collect();
    let warnings = summary["warnings"].as_array().unwrap().iter().map(|warning| warning.as_str().unwrap()).collect();
    Ok(Imported { names, amounts, warnings })
}

fn sample(name: &str) -> Imported {
    import(&["--loans"], fs::read(case(name)).unwrap()).unwrap()
}

fn loans(rows: &str) -> Result<Imported, String> {
    import(&["--loans"], format!("lender,borrower,amount,backstop\n{rows}\n"))
}

fn lenders(encoding: &'static Encoding, names: &[&str]) -> Vec<u8> {
    let rows: String = names.iter().map(|name| format!("{name};{};5\r\n", names[0])).collect();
    encoding.encode(&format!("lender;borrower;amount\r\n{rows}")).0.into()
}

#[test]
fn a_zero_with_a_sign_is_zero() {
    assert_eq!(sample("loans-negative-zero.csv").amounts, [60 * TOKEN]);
    for zero in ["-0", "(0.00)", "\u{2212}0.0", "-0E+00", "-2.7755575615628914e-17", "5e-324"] {
        assert!(loans(&format!("a,b,{zero}")).unwrap().amounts.is_empty(), "{zero}");
    }
    for negative in ["-0.1", "-1e-12", "-1e30"] {
        assert!(loans(&format!("a,b,{negative}")).unwrap_err().contains("is negative"), "{negative}");
    }
}

#[test]
fn a_floats_noise_is_rounded_away() {
    let noisy = sample("loans-float-noise.csv");
    assert_eq!(noisy.amounts, [20 * TOKEN, 168_323 * TOKEN / 1_000]);
    assert!(noisy.warnings.ends_with("1 row has an amount with more than 12 decimals, which is rounded: line 2"));
    let rounded = loans("a,b,0.30000000000000004\na,b,0.9999999999999999\na,b,5e-13\na,b,1.49e-12").unwrap();
    assert_eq!(rounded.amounts, [1, 1, 3 * TOKEN / 10, TOKEN]);

    assert_eq!(loans("a,b,16832.3,16832.300000000003").unwrap().amounts, [168_323 * TOKEN / 10]);
    assert!(loans("a,b,16832.3,16832.300001").unwrap_err().contains("above the amount"));
    let reputations = |rows: &str| import(&["--accounts"], format!("account,reputation\n{rows}"));
    assert_eq!(reputations("a,1.0000000000000002\na,1\nb,-1e-17\nb,-0.0\nb,0").unwrap().names, ["a", "b"]);
    assert!(reputations("a,1.000001").unwrap_err().contains("above 1"));
}

#[test]
fn amounts_that_are_too_large_are_capped_and_counted() {
    let large = sample("loans-too-large.csv");
    assert_eq!(large.amounts, [20 * TOKEN, 60 * TOKEN, Balance::MAX, Balance::MAX]);
    assert!(large
        .warnings
        .ends_with("2 rows have an amount that is too large, which is capped at about 3.4e26: lines 3, 5"));
    let many = loans(&format!("a,b,{:.1},1e40\n", f64::MAX).repeat(25)).unwrap();
    assert!(many.warnings.contains("25 rows") && many.warnings.ends_with("10, 11 and 15 more"), "{many:?}");

    let shop = Shop::new();
    let study = shop.path("study");
    shop.run(&["snapshot", "import", "--loans", &case("loans-too-large.csv"), "-o", &study]).unwrap();
    let lowered = shop.file("in.csv", "lender,borrower,amount\nann,bob,60\ngateway,ann,1e6\ncy,bob,20\ngateway,cy,1e6");
    let expected =
        || shop.run(&["assess", "--snapshot", &study, "--payer", "bob", "--amount", "70"]).unwrap()["expected"].clone();
    let capped = expected();
    shop.run(&["snapshot", "import", "--loans", &lowered, "-o", &study]).unwrap();
    assert_eq!(capped, expected());
}

#[test]
fn another_scripts_code_page_gives_the_right_names_and_is_named() {
    let russian = sample("loans-cp1251.csv");
    assert_eq!(russian.names, ["Пекарня", "Рынок", "Аптека"]);
    assert!(russian.warnings.contains("is read as windows-1251"), "{russian:?}");
    let towns: [(_, &[&str]); 5] = [
        (KOI8_R, &["Пекарня", "Рынок", "Аптека"]),
        (WINDOWS_1253, &["Φούρνος", "Αγορά", "Φαρμακείο"]),
        (WINDOWS_1256, &["المخبز", "السوق", "الصيدلية"]),
        (GBK, &["面包店", "中心市场", "人民药店"]),
        (SHIFT_JIS, &["ふじのくすり", "さくら市場", "やまだ商店"]),
    ];
    for (encoding, names) in towns {
        assert_eq!(import(&["--loans"], lenders(encoding, names)).unwrap().names, names);
    }
}

#[test]
fn a_latin_code_page_is_windows_1252_with_a_warning_unless_it_is_given() {
    for name in ["Zoë", "Müller", "Muñoz", "João", "Conceição", "Søren", "Þórður", "Crème brûlée", "O’Neil", "£5 shop"]
    {
        let western = import(&["--loans"], lenders(WINDOWS_1252, &[name])).unwrap();
        assert!(western.names == [name] && western.warnings.contains("is read as windows-1252"), "{western:?}");
    }
    let polish = ["Małgorzata", "Wałęsa", "Dąbrowski", "Książka"];
    let guessed = import(&["--loans"], lenders(WINDOWS_1250, &polish)).unwrap();
    assert!(guessed.warnings.contains("should be \"Małgorzata\", give --encoding windows-1250"), "{guessed:?}");
    for (label, bytes, names) in [
        ("cp1250", lenders(WINDOWS_1250, &polish), &polish[..]),
        ("macintosh", lenders(MACINTOSH, &["Zoë"]), &["Zoë"]),
        ("cp1250", lenders(encoding_rs::UTF_8, &polish), &polish),
    ] {
        let given = import(&["--encoding", label, "--loans"], bytes).unwrap();
        assert!(given.names == names && given.warnings.is_empty(), "{given:?}");
    }
    let wrong = import(&["--encoding", "utf-8", "--loans"], lenders(WINDOWS_1250, &polish));
    assert!(wrong.unwrap_err().contains("line 2: this line is not UTF-8"));
}

#[test]
fn invisible_characters_around_a_cell_make_no_second_account() {
    assert_eq!(
        loans("ann\0\0,bob,1\n\u{200e}ann\u{2060},bob\u{200d},\u{202a}2\u{202c}").unwrap().names,
        ["ann", "bob"]
    );
}
